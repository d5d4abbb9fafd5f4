"""The quantities of all models, by name."""

from importlib import import_module

from derivations.errors import BadInput, unknown
from derivations.quantity import Quantity

MODELS = ("ndc",)


def quantities() -> dict[str, Quantity]:
    """The public quantities."""
    models = (import_module(f"derivations.{model}") for model in MODELS)
    return {quantity.name: quantity for model in models for quantity in model.QUANTITIES}


def parts() -> dict[str, Quantity]:
    """The inner parts of the models, to which a claim may refer."""
    models = (import_module(f"derivations.{model}") for model in MODELS)
    return {part.name: part for model in models for part in model.PARTS}


def find(name: str) -> Quantity:
    known = quantities() | parts()
    if name in known:
        return known[name]
    without_model = [full for full in known if full.partition(".")[2] == name]
    raise BadInput(unknown("quantity", name, without_model or known))
