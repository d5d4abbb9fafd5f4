"""Pension models, each derived from the integrals that define it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from derivations.errors import BadInput

if TYPE_CHECKING:
    from derivations import deductions, longevity, ndc, returns, sharing
    from derivations.calculus.expansion import taylor
    from derivations.demography.life_tables import LifeTable, life_table
    from derivations.derivation import Derivation

__all__ = [
    "BadInput",
    "Derivation",
    "LifeTable",
    "deductions",
    "life_table",
    "longevity",
    "ndc",
    "returns",
    "sharing",
    "taylor",
]

_HOMES = {
    "Derivation": "derivations.derivation",
    "taylor": "derivations.calculus.expansion",
    "LifeTable": "derivations.demography.life_tables",
    "life_table": "derivations.demography.life_tables",
}


def __getattr__(name: str) -> Any:
    # Importing SymPy takes longer than many commands do, so it waits for the first use.
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    if name in __all__:
        return import_module(f"derivations.{name}")
    raise AttributeError(f"module 'derivations' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
