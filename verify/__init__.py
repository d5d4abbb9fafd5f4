"""Checks printed formulas against models that never saw them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from derivations.errors import BadInput
from verify.results import Report, Result
from verify.run import check, equation

if TYPE_CHECKING:
    from verify.numerics.evaluation import evaluate

__all__ = ["BadInput", "Report", "Result", "check", "equation", "evaluate"]


def __getattr__(name: str) -> Any:
    # The command line starts without SymPy; only its workers need it.
    if name == "evaluate":
        return import_module("verify.numerics.evaluation").evaluate
    raise AttributeError(f"module 'verify' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
