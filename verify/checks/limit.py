"""Puts the value of each limit in its place: case by case where algebra finds it, and else point by point."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.calculus.expansion import taylor_terms
from derivations.calculus.field import Field
from derivations.calculus.limits import limit_at_infinity, outward
from derivations.calculus.nodes import (
    COUNTING,
    Limit,
    Product,
    bound,
    in_fixed_order,
    is_explicit,
    opened,
    rebound,
)
from derivations.calculus.summation import multiplied
from derivations.calculus.tidy import tidy
from derivations.errors import Intractable
from derivations.printing import as_latex
from verify.checks.comparison import Comparison
from verify.checks.infinite import hollow
from verify.checks.limit_at_points import approaches, at_points, is_near
from verify.checks.points import as_rationals
from verify.checks.problem import Problem
from verify.checks.splitting import by_sign, open_factors
from verify.results import Result

_DEEPEST = 8  # splits and limits taken
_DISTANCES = (10**4, 10**6)
_FIRST_OF_A_SEQUENCE = 12


def with_telescopes_folded(problem: Problem) -> Problem:
    """A series of differences f(k) - f(k + 1) as its first part less a limit, however slowly that comes."""

    def folded(series: sp.Expr) -> sp.Expr:
        term, k, first, last = opened(series)
        for one, other in permutations(term.args) if term.is_Add and len(term.args) == 2 else ():
            smooth = is_explicit(one) and not one.is_rational_function(k) and one.has(sp.log)
            if smooth and last == sp.oo and first.is_finite and one.xreplace({k: k + 1}) == -other:
                return one.xreplace({k: first}) - Limit(one, k, sp.oo)
        return series

    sums = sp.Tuple(problem.left, problem.right).atoms(sp.Sum)
    return _with(problem, {own: folded(own) for own in sums if not own.free_symbols & own.atoms(sp.Dummy)})


def without_limits(problem: Problem, depth: int = 0) -> Iterator[tuple[Problem | Result, bool]]:
    """For each case, a problem with no limit in it or else its result, and whether it is a mere point."""
    limits = in_fixed_order(sp.Tuple(problem.left, problem.right).atoms(Limit))
    if not limits:
        yield problem, False
        return
    innermost = next(own for own in limits if not own.args[0].has(Limit))
    if any(symbol.is_Dummy for symbol in innermost.free_symbols):
        raise Intractable("a limit inside an integral, a sum, a derivative or another limit is not supported")
    try:
        whole = _as_improper(innermost) or _with_products_closed(innermost)
        cases = [_with(problem, {innermost: whole})] if whole else None
        cases = cases or _taken_or_split(problem, innermost, depth)
    except Intractable as error:
        if (series := _as_series(innermost)) is not None:
            cases = [_with(problem, {innermost: series})]
        elif sp.Tuple(problem.left, problem.right).has(AppliedUndef):
            yield Result(reason=str(error)), False
            return
        else:
            yield from ((case, True) for case in at_points(problem))
            return
    for case in cases:
        yield from without_limits(case, depth + 1)


def _with(problem: Problem, values: dict[sp.Expr, sp.Expr]) -> Problem:
    return replace(problem, left=problem.left.xreplace(values), right=problem.right.xreplace(values))


def _as_improper(limit: Limit) -> sp.Expr | None:
    """An integral, a sum or a product whose upper end is the variable that grows."""
    body, x, point, _ = limit.args
    if point != sp.oo or not isinstance(body, (sp.Integral, *COUNTING)):
        return None
    inner, variable, low, high = opened(body)
    plain = not sp.Tuple(inner, low).has(x) and (high - x).is_Integer
    return rebound(body, inner, variable, low, sp.oo) if plain else None


def _with_products_closed(limit: Limit) -> sp.Expr | None:
    body, n, point, _ = limit.args
    growing = (
        own
        for own in body.atoms(Product)
        if point == sp.oo and (own.args[3] - n).is_Integer and not own.args[2].has(n)
    )
    closed = {own: value for own in growing if (value := multiplied(*own.args)) is not None}
    return Limit(body.xreplace(closed), n, point) if closed else None


def _as_series(limit: Limit) -> sp.Expr | None:
    """A sequence that has ever more terms in it, as the series of its steps."""
    body, n, point, _ = limit.args
    if point != sp.oo or not any(sp.Tuple(*opened(own)[2:]).has(n) for own in body.atoms(*COUNTING)):
        return None
    steps = sp.Sum(body.xreplace({n: n + 1}) - body, (n, _FIRST_OF_A_SEQUENCE, sp.oo))
    return body.xreplace({n: sp.Integer(_FIRST_OF_A_SEQUENCE)}) + steps


def _taken_or_split(problem: Problem, limit: Limit, depth: int) -> list[Problem]:
    field = Field(problem.domain)
    try:
        value = _value(limit, field, _real_sides(problem, limit))
    except Intractable:
        if not (switches := open_factors(field, field.switches)):
            raise
    else:
        # What was taken to be other than zero.
        factors = (
            own
            for ratio in field.pivots + field.divisors
            for own, power in field.factorise(ratio)[1]
            if power > 0
        )
        written = (tidy(field, own) for own in factors if 0 in field.sign(own))
        switches = [own for own in written if own.free_symbols or own.has(AppliedUndef)]
    if not switches:
        _confirm(replace(problem, left=limit, right=value))
        return [_with(problem, {limit: value})]
    usable = depth < _DEEPEST and not switches[0].has(AppliedUndef, sp.Dummy)
    cases = by_sign(problem, switches[0]) if usable else None
    if cases is None:
        raise Intractable(f"the limit depends on the sign of {as_latex(switches[0])}, which is not known")
    return cases


def _real_sides(problem: Problem, limit: Limit) -> list[int]:
    """Where the body has a value on one side only, as x ln x has, that side is meant."""
    body, _, point, side = limit.args
    if side or point.is_infinite or not is_explicit(body) or body.has(AppliedUndef):
        return [int(side)] if side else [1] if point.is_infinite else [1, -1]
    return list(approaches(limit.xreplace(_some_values(problem)))) or [1, -1]


def _some_values(problem: Problem) -> dict[sp.Symbol, sp.Rational]:
    return next((as_rationals(point) for _, point in hollow(problem).points(1)), {})


def _value(limit: Limit, field: Field, sides: list[int]) -> sp.Expr:
    body, x, point, _ = limit.args
    if not point.is_infinite:
        step = bound("h")
        with suppress(Intractable):
            return tidy(field, taylor_terms(body.xreplace({x: point + step}), step, 0, field)[0])
    far = field.variable_between(sp.S.Zero, sp.oo, x.name, body.free_symbols)
    first, *others = (limit_at_infinity(field, outward(body, x, point, side, far), far) for side in sides)
    if any(other != first for other in others):
        raise Intractable("the limits from the two sides may differ")
    return first


def _confirm(problem: Problem) -> None:
    """On the definition, at one point."""
    if not problem.right.is_infinite and _closes_in(problem):
        return
    values = _some_values(problem)
    found = approaches(problem.left.xreplace(values)).values()
    if not (found and all(is_near(own, problem.right.xreplace(values)) for own in found)):
        raise Intractable("the numbers are not seen to approach the limit that the algebra gives")


def _closes_in(problem: Problem) -> bool:
    """Whether a step towards the limit closes most of the gap."""
    body, x, point, side = problem.left.args
    # The distance stays a variable, since SymPy would work out (1 + 1/n)**n for a number.
    far, gaps = bound("t"), []
    comparison = Comparison(replace(problem, left=outward(body, x, point, side or 1, far)))
    at = comparison.sampler.ordinary()
    for distance in _DISTANCES:
        found = None if at is None else comparison.measure(at | {far: Fraction(distance)}, 20)
        if found is None or not found.gap.is_finite:
            return False
        gaps.append(abs(found.gap.value) if found.gap.sign else 0)
    return bool(20 * gaps[1] <= gaps[0])
