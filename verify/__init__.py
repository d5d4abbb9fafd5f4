"""Checks printed formulas against models that never saw them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from derivations.errors import BadInput
from verify.results import Report, Result
from verify.run import check, equation

if TYPE_CHECKING:
    from verify.figures import figure
    from verify.functions import as_function
    from verify.numerics.evaluation import evaluate

__all__ = ["BadInput", "Report", "Result", "as_function", "check", "equation", "evaluate", "figure"]

_HOMES = {"as_function": "functions", "evaluate": "numerics.evaluation", "figure": "figures"}


def __getattr__(name: str) -> Any:
    # The command line starts without SymPy; only its workers need it.
    if name in _HOMES:
        return getattr(import_module(f"verify.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'verify' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
