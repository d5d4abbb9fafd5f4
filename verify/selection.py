"""Chooses claims, or their results, by id."""

from collections.abc import Sequence
from typing import Any, TypeVar

from derivations.errors import BadInput, unknown

Item = TypeVar("Item", bound=Any)


def selected(items: Sequence[Item], only: Sequence[str]) -> list[Item]:
    """An id also takes its parts `ID/part`. With no id, all are taken."""

    def matches(item: Item, wanted: str) -> bool:
        return f"{item.id}/".startswith(f"{wanted}/")

    for wanted in only:
        if not any(matches(item, wanted) for item in items):
            ids = (name for item in items for name in (item.id.partition("/")[0], item.id))
            raise BadInput(unknown("claim", str(wanted), dict.fromkeys(ids)))
    return [item for item in items if not only or any(matches(item, wanted) for wanted in only)]
