"""Refuses an expansion under the integral sign that cannot hold over the whole range.

The integral of x / (x**2 + s**2) over (0, 1) tends to pi / 2, though the integrand tends to 0 at
every s. These tests find such cases where a factor can be seen to vanish. They prove nothing.
"""

from collections.abc import Sequence
from functools import reduce

import sympy as sp

from derivations.calculus import signs
from derivations.calculus.field import Field
from derivations.calculus.ratio import Ratio
from derivations.calculus.series import Series
from derivations.errors import Intractable

Span = tuple[sp.Dummy, sp.Expr, sp.Expr]  # an enclosing integral's variable and limits

_GRID = 32


def check_base(series: Series, spans: Sequence[Span]) -> None:
    """The base of a power or a logarithm must not lose its leading term, unless all terms vanish with it."""
    if spans and series.terms:
        common = reduce(lambda found, term: found.gcd(term.num), series.terms, series.leading.num)
        _refuse_zeros(series.field, Ratio(series.leading.num / common), spans)


def check_argument(series: Series, spans: Sequence[Span]) -> None:
    """The moving part of a function's argument must be small everywhere, which x / s is not."""
    for power, term in enumerate(series.terms if spans else (), start=series.start):
        if power:
            _refuse_zeros(series.field, Ratio(term.den), spans)


def check_integrand(series: Series, span: Span) -> None:
    """No coefficient may have a plain pole."""
    field = series.field
    for term in series.terms:
        kinds = {
            field.kernels[i].kind for i in Ratio(term.num).variables() if span[0] in field.kernels[i].symbols
        }
        if kinds <= {"symbol"}:
            _refuse_zeros(field, Ratio(term.den), [span])


def _refuse_zeros(field: Field, ratio: Ratio, spans: Sequence[Span]) -> None:
    for factor, _ in field.factorise(ratio)[1]:
        kernel = field.lone_kernel(factor)
        if kernel and kernel.kind == "exp":
            continue  # a power with an unknown exponent, which may be integrable
        if any(span[0] in field.symbols(factor) and _vanishes(field, factor, *span) for span in spans):
            raise Intractable("the expansion does not hold over the whole range of an integral")


def _vanishes(field: Field, factor: Ratio, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> bool:
    written = field.expression(factor)
    ends = [field.sign(field.of(written, {variable: field.of(end)})) for end in (low, high)]
    if signs.ZERO in ends or signs.times(*ends) == signs.NEGATIVE:
        return True
    if not (written.free_symbols == {variable} and low.is_number and high.is_number):
        return False
    if written.is_polynomial() and low.is_Rational and high.is_Rational:
        return bool(sp.Poly(written).count_roots(*sorted((low, high))))
    values = (
        written.xreplace({variable: low + (high - low) * sp.Rational(k, _GRID)}).n() for k in range(_GRID + 1)
    )
    return len({sp.sign(value) for value in values if value.is_real}) > 1
