"""A quantity as a numpy function of its open parameters."""

import inspect
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from keyword import iskeyword
from math import isfinite, nan
from typing import Any

import numpy as np
import sympy as sp

from derivations.calculus.nodes import adopt
from derivations.derivation import Derivation
from derivations.errors import BadInput, not_open
from derivations.quantity import Quantity
from verify.numerics.arithmetic import Precision
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import Point, run_fast, run_to_digits

_DIGITS = 13
_EITHER_WAY = inspect.Parameter.POSITIONAL_OR_KEYWORD


def as_function(quantity: Any) -> Callable[..., Any]:
    """A function of the open parameters, by name or in order, that takes and gives numpy arrays.

    `quantity` is a `Derivation`, a quantity, or a SymPy expression, whose symbols are in alphabetical
    order. Values have 13 right digits. Out of range, or with no value, it gives nan and warns.

    >>> from derivations import ndc
    >>> as_function(ndc.deficit_ratio_constant(R_bar=45, omega=60))([0, 0.25]).round(6)
    array([1.      , 0.892574])
    """
    derivation = quantity() if isinstance(quantity, Quantity) else quantity
    if isinstance(derivation, Derivation):
        forms = [derivation.closed_form, derivation.definition]
        # A default may follow another parameter, and then shares its symbol.
        first_names = {symbol: name for name, symbol in reversed(list(derivation.symbols.items()))}
        symbols = {name: own for name, own in derivation.symbols.items() if first_names[own] == name}
        name, in_range = derivation.name, _range_test(derivation)
    else:
        forms = [expr := adopt(derivation)]
        symbols = {own.name: own for own in sorted(expr.free_symbols, key=str)}
        name, in_range = "the expression", lambda point: True
    value_at = _evaluator([form for form in forms if form is not None])
    signature = inspect.Signature([inspect.Parameter(_keyword(own), _EITHER_WAY) for own in symbols])

    def function(*values: Any, **named: Any) -> Any:
        for own in named.keys() - signature.parameters.keys():
            raise BadInput(f"{name}: {not_open(own, signature.parameters)}")
        try:
            given = signature.bind(*values, **named).arguments.values()
            arrays = np.broadcast_arrays(*(np.asarray(own, dtype=float) for own in given))
        except (TypeError, ValueError) as error:
            raise BadInput(f"{name} takes numbers for {', '.join(signature.parameters)}: {error}") from None
        found = np.full(arrays[0].shape if arrays else (), nan)
        for index in np.ndindex(found.shape):
            numbers = [float(array[index]) for array in arrays]
            if all(map(isfinite, numbers)):
                # By way of text, so that 0.1 is one tenth.
                point = {
                    symbol: Fraction(repr(own)) for symbol, own in zip(symbols.values(), numbers, strict=True)
                }
                found[index] = value_at(point) if in_range(point) else nan
        if missing := int(np.isnan(found).sum()):
            message = f"{name} is out of range, or has no value, at {missing} of {found.size} points"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return found[()]

    vars(function).update(__signature__=signature)
    return function


def _keyword(name: str) -> str:
    plain = "".join(own if own.isalnum() else "_" for own in name).strip("_")
    return plain if plain.isidentifier() and not iskeyword(plain) else f"{plain or 'x'}_"


def _evaluator(forms: list[sp.Expr]) -> Callable[[Point], float]:
    """The next form is tried where one fails, as a closed form does at 0/0."""
    compiled = cache(lambda place: compile_expressions([forms[place]]))

    def value_at(point: Point) -> float:
        for place in range(len(forms)):
            (estimate,) = run_to_digits(compiled(place), point, _DIGITS).estimates
            if estimate.digits >= _DIGITS:
                return float(estimate.value)
            if estimate.is_finite and abs(estimate.value) <= estimate.error < 10.0 ** (-2 * _DIGITS):
                return 0.0
        return nan

    return value_at


def _range_test(derivation: Derivation) -> Callable[[Point], bool]:
    conditions = derivation._conditions
    program = compile_expressions([known.excess for known in conditions])

    def in_range(point: Point) -> bool:
        # Balls settle it, except on an edge.
        estimates = run_fast(program, point, Precision(20)).estimates
        doubtful = [known for known, own in zip(conditions, estimates, strict=True) if own.sign <= 0]
        exact = {symbol: sp.Rational(value) for symbol, value in point.items()} if doubtful else {}
        return not any(known.is_violated(exact) for known in doubtful)

    return in_range
