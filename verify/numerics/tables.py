"""Life tables in the numeric route: their values, and integrals that are cut at whole ages and years."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise, product
from math import ceil, floor

import sympy as sp

from derivations.calculus.nodes import bound, in_fixed_order, opened
from derivations.demography.mortality import UNIT, Mortality
from derivations.demography.tabled import Cumulated, Tabled
from derivations.errors import Intractable
from verify.numerics.arithmetic import Arithmetic, NotConverged, Number
from verify.numerics.lines import Line, as_line

_NEAR = 1e-9  # closer than this to a whole number, floats cannot tell the side
_MOST_PIECES = 5000


def table_operation(ar: Arithmetic, mortality: Mortality, letter: str) -> Callable[..., Number]:
    """The function of age, cohort and date that a `Tabled` node with this letter stands for."""
    unit = ar.number(UNIT)

    @lru_cache(maxsize=50_000)
    def plane(age: int, cohort: int, year: int) -> list[Number]:
        if letter == "mu":
            return [ar.number(mortality.hazard(age, year)) / unit]
        found = mortality.plane(age, cohort, min(max(year, age + cohort), age + cohort + 1))
        return [ar.number(own) / unit for own in (found if letter == "H" else found[2:])]

    def on(triangle: tuple[int, ...], age: Number, cohort: Number) -> Number:
        own = plane(*triangle)
        return own[0] + own[1] * age + own[2] * cohort if letter == "H" else own[0]

    def value(age: Number, cohort: Number, date: Number) -> Number:
        x, c, t = float(age), float(cohort), float(date)
        if not abs(x) + abs(c) < 1e6:
            return ar.nan
        if letter == "mu":
            mortality.require(x, t, t + 1e-6)
        else:
            mortality.require(x, c + mortality.first_age, t)
        sides = ar.floors(age), ar.floors(cohort), ar.floors(date)
        first, *others = (on(own, age, cohort) for own in product(*sides))
        # A ball that lies across a whole number may be on either side.
        return ar.widen(first, max(ar.upper(own - first) for own in others)) if others else first

    return value


def whole_lines(integrand: sp.Expr, x: sp.Dummy) -> list[Line]:
    """The integrand is smooth in x wherever none of these is a whole number."""
    lines: dict[Line, None] = {}
    free = integrand.free_symbols  # an edge that moves with a root is left to the quadrature
    for edge in in_fixed_order({own for own in _edges(integrand) if {x} <= own.free_symbols <= free}):
        if (line := as_line(edge, x)) is None:
            raise Intractable("a life table is integrated only along ages and dates that move evenly")
        lines[line[0] - line[0].as_coeff_Add()[0] // 1, line[1]] = None
    return [own for own in lines if own[1] != 0]


def _edges(expr: sp.Basic) -> Iterator[sp.Expr]:
    if isinstance(expr, Tabled):
        yield from expr.args[1:]
    elif isinstance(expr, sp.Integral):
        # A kink of the inner integrand makes one in the integral when it passes an end.
        body, variable, *ends = opened(expr)
        yield from (own.xreplace({variable: end}) for own in set(_edges(body)) for end in ends)
        yield from (own for end in ends for own in _edges(end))
    elif expr.has(Tabled):
        yield from (own for part in expr.args for own in _edges(part))


def as_exponential(integrand: sp.Expr, x: sp.Dummy) -> tuple[sp.Expr, sp.Expr] | None:
    """A factor that is constant on each piece and an exponent that is linear there, if that is all."""
    factor, exponent = sp.S.One, sp.S.Zero
    for own in sp.Mul.make_args(integrand):
        if x not in own.free_symbols or (isinstance(own, Tabled) and not isinstance(own, Cumulated)):
            factor *= own
        elif isinstance(own, sp.exp) and as_line(own.exp.xreplace(_as_lines(own, x)), x):
            exponent += own.exp
        else:
            return None
    return factor, exponent


def _as_lines(expr: sp.Expr, x: sp.Dummy) -> dict[sp.Expr, sp.Expr]:
    return {own: bound("a") + bound("b") * x for own in expr.atoms(Cumulated) if own.has(x)}


def pieces(ar: Arithmetic, low: Number, high: Number, lines: list[Number]) -> list[tuple[Number, Number]]:
    """From `low` up to `high`. `lines` has the level and the slope of each in turn."""
    start, end, cuts = float(low), float(high), {}
    for level, rate in zip(lines[::2], lines[1::2], strict=True):
        first, last = sorted(float(level) + float(rate) * own for own in (start, end))
        if not last - first < _MOST_PIECES:
            raise NotConverged("an integral runs far beyond the ages of its life table")
        for whole in range(ceil(first - _NEAR), floor(last + _NEAR) + 1) if last > first else ():
            cut = (whole - level) / rate
            if low < cut < high:
                cuts[ar.key(cut)] = cut
    ends = [low]
    for cut in sorted(cuts.values(), key=ar.mid):
        if not ar.is_same(cut, ends[-1]):
            ends.append(cut)
    return list(pairwise([*ends[: -1 if len(ends) > 1 and ar.is_same(ends[-1], high) else None], high]))


def exponential_integrals(
    ar: Arithmetic, f: Callable[[list[Number]], tuple[list, list]], spans: list[tuple[Number, Number]]
) -> list[Number]:
    """Exact, from the factor and the exponent at two points of each piece."""
    quarters = [(high - low) / 4 for low, high in spans]
    inner = [x for (low, high), own in zip(spans, quarters, strict=True) for x in (low + own, high - own)]
    factors, exponents = f(inner)
    exp, sinhc = ar.operations["exp"], ar.operations["sinhc"]
    return [
        4 * quarter * factor * exp((one + other) / 2) * sinhc(other - one)
        for quarter, factor, one, other in zip(
            quarters, factors[::2], exponents[::2], exponents[1::2], strict=True
        )
    ]
