"""The numbers of one series, by age group."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, pairwise

from derivations.demography.files.cells import Ages, ages_of, decimal_mark, is_missing, number_of
from derivations.demography.files.headings import per_of
from derivations.demography.files.records import Column, Records, Series
from derivations.errors import BadInput


@dataclass(frozen=True)
class Group:
    age: int
    width: int
    is_open: bool
    value: Fraction | None
    place: str
    text: str


def mark_of(records: Records, series: Iterable[Series]) -> str:
    texts = (cell.text for own in series for column in own.values() for cell in column.cells)
    return decimal_mark(islice(texts, 5000), records.separator)


def groups_of(records: Records, column: Column, mark: str) -> list[Group]:
    """In order, with no age twice and none left out."""
    cells = sorted(((ages_of(own.age) or Ages(0), own) for own in column.cells), key=lambda own: own[0].first)
    steps = [later.first - ages.first for (ages, _), (later, _) in pairwise(cells)]
    if not cells:
        raise BadInput(f"{records.name}: the column {column.heading[:40]!r} has no ages beside it")
    # In "0-1, 1-5" each group ends before its second number.
    inclusive = not (steps and all(a.last == b.first for (a, _), (b, _) in pairwise(cells)))
    found = []
    for place, (ages, cell) in enumerate(cells):
        where, is_last = records.place(cell), place == len(steps)
        stated = ages.last - ages.first + inclusive if ages.last is not None else None
        width = (stated or 1) if is_last else steps[place]
        if not is_last:
            _require_joined(ages, stated, steps, place, records.place(cells[place + 1][1]))
        value = None if is_missing(cell.text) else number_of(cell.text, mark)
        if value is None and not is_missing(cell.text):
            raise BadInput(
                f"{where}: at age {cell.age}, {cell.text[:40]!r} is not a number "
                f"with the decimal {'point' if mark == '.' else 'comma'} that the others have"
            )
        is_open = ages.is_open or (is_last and not stated and bool(steps) and steps[-1] > 1)
        found.append(Group(ages.first, width, is_open, value, where, cell.text))
    # A title's "per 100,000" may be about the survivors.
    is_scaled = per_of(column.heading) > 1 or any((own.value or 0) > 1 for own in found)
    return [replace(own, value=own.value and own.value / column.per) for own in found] if is_scaled else found


def _require_joined(ages: Ages, stated: int | None, steps: list[int], place: int, where: str) -> None:
    step, following = steps[place], ages.first + steps[place]
    if not step or ages.is_open or (stated and step < stated):
        raise BadInput(
            f"{where}: age {following} comes a second time. If there are several tables, "
            "give them a column for the year, the sex or the country"
        )
    # First ages alone, as in 0, 1, 5, 10, stand for groups if these are regular.
    later = {own for own in steps[place - (ages.first > 10) :] if own} if place else set(steps[2:] or [1])
    is_regular = (ages.first, step) == (1, 4) and steps[place + 1 :][:1] != [1]
    is_regular |= step in (5, 10) and not ages.first % 5 and min(later) >= 5 and len(steps) > 1
    if step != (stated or 1) and (stated or not is_regular):
        raise BadInput(
            f"{where}: there is a gap: age {ages.first + (stated or 1)} is missing before {following}. "
            "Write a group of ages with both ends, as in 20-39"
        )
