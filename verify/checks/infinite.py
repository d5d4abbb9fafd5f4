"""Claims in which a side is infinite, or turns out to be."""

from dataclasses import replace
from itertools import islice

import sympy as sp

from derivations.calculus.signs import OF_RELATION
from derivations.errors import Intractable
from verify.checks import stand_ins
from verify.checks.comparison import Comparison, edges_of_series
from verify.checks.divergence import FINITE, Fate, estimate, fate_of
from verify.checks.points import Point, as_rationals
from verify.checks.problem import Problem
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import agreement, decimal, run_mpmath, run_to_digits
from verify.results import Counterexample, Result

Fates = tuple[Fate | None, Fate | None]

_POINTS = 6
_MOST_SIMPLER = 6


def hollow(problem: Problem) -> Comparison:
    """For the points of a problem whose sides cannot be computed."""
    if stand_ins.calls(problem):
        raise Intractable("with an unspecified function, this takes a proof")
    return Comparison(replace(problem, left=sp.S.Zero, right=sp.S.Zero))


def check_infinite(problem: Problem) -> Result:
    """A side is written as infinite."""
    points, digits = hollow(problem), []
    sides = (problem.left, problem.right)
    for _, point in points.points(_POINTS, tuple(edges_of_series(sp.Tuple(*sides)))):
        fates = fates_at(sides, point)
        if (holds := settles(problem.relation, fates)) is None:
            raise Intractable(f"cannot tell whether the other side is finite{points.place(point)}")
        if not holds:
            return refutation(points, sides, point, fates)
        digits += [own.mpmath_digits for own in fates if own and own.mpmath_digits]
    if all(side.is_infinite for side in sides):
        return Result(verdict="proved", reason="it grows without bound")
    how = "converges" if FINITE in fates else "diverges"
    return Result(
        verdict="confirmed", reason=f"it {how} at each point tried", mpmath_digits=min(digits, default=None)
    )


def fates_at(
    sides: tuple[sp.Expr, sp.Expr], point: Point, finite: tuple[bool, bool] = (False, False)
) -> Fates:
    """`finite` says of each side whether it is already known to be so."""
    left, right = (
        FINITE if known else fate_of(_at(side, point)) for side, known in zip(sides, finite, strict=True)
    )
    return left, right


def settles(relation: str, fates: Fates) -> bool | None:
    """Whether the relation holds, where that follows from a side that is not finite."""
    left, right = fates
    if left is None or right is None or left == right == FINITE:
        return None
    ordered = all(own.value.is_extended_real for own in (left, right))
    if relation in "=~" and not ordered:
        return (
            False
            if FINITE in fates
            or (sp.nan in (left.value, right.value) and "is infinite" in (left.why, right.why))
            else None
        )
    if not ordered:
        return None
    sign = 0 if left.value == right.value else 1 if left.value > right.value else -1
    return sign in OF_RELATION.get(relation, {0})


def refutation(points: Comparison, sides: tuple[sp.Expr, sp.Expr], point: Point, fates: Fates) -> Result:
    stand_ins.require_valid(points.stated)
    for span in points.problem.domain.ranges:
        for other in islice(points.sampler.simpler(point, span.symbol), _MOST_SIMPLER):
            found = fates_at(sides, other)
            same = [own and own.value for own in found] == [own and own.value for own in fates]
            if same and all(
                estimate(_at(side, other)).is_finite
                for side, own in zip(sides, found, strict=True)
                if own == FINITE
            ):
                point, fates = other, found
                break
    shown, digits, reasons = [], [], []
    for name, side, fate in zip(("left", "right"), sides, fates, strict=True):
        assert fate
        value, agreed = (
            _cross_checked(_at(side, point)) if fate == FINITE else (fate.shown, fate.mpmath_digits)
        )
        shown.append(value)
        digits += [agreed] if agreed else []
        reasons.append(
            f"the {name} side {f'is {fate.shown}' if side.is_infinite else fate.why or 'is finite'}"
        )
    return Result(
        verdict="refuted",
        reason=", and ".join(reasons),
        counterexample=Counterexample(points.spell(point), *shown),
        mpmath_digits=min(digits, default=None),
    )


def _at(side: sp.Expr, point: Point) -> sp.Expr:
    return side.xreplace(as_rationals(point))


def _cross_checked(side: sp.Expr) -> tuple[str, int]:
    run = run_to_digits(compile_expressions([side]), {}, 16)
    (ours,) = run.estimates
    digits = (
        min(16, agreement(ours, run_mpmath(run, 24, tanh_sinh=True)[0], None if ours.sign else 1))
        if ours.is_finite
        else 0
    )
    if digits < 12:
        raise Intractable("one side is not finite, but the other cannot be computed")
    return decimal(ours, 10), digits
