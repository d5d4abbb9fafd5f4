"""The point of expansion of an approximation that names none, from where its sides draw together."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice

import mpmath
import sympy as sp

from derivations.calculus.nodes import COUNTING, in_fixed_order, is_explicit
from verify.checks.centre import Centre
from verify.checks.comparison import Comparison
from verify.checks.points import Point
from verify.checks.problem import Problem

_MOST_VARIABLES = 8


@dataclass(frozen=True)
class Contact:
    """Near the centre, the gap goes with the power `gap` of the distance, and the left side with `side`."""

    centre: Centre
    gap: int
    side: int
    degree: int | None  # of a side that is a polynomial there
    in_range: bool

    @property
    def closeness(self) -> int:
        return self.gap - self.side

    @property
    def passes(self) -> bool:
        return self.closeness > 0 and self.gap > (self.side + 1 if self.degree is None else self.degree)


def likely_centres(problem: Problem) -> list[Contact]:
    """The simplest at which it holds. If there is none, all those at which the sides meet, closest first."""
    comparison = Comparison(problem)
    base = comparison.sampler.ordinary()
    found = [own for centre in _candidates(problem) if base and (own := _contact(comparison, centre, base))]
    alone = len(problem.domain.ranges) == 1
    found = [
        own
        for own in found
        if own.closeness > 0 or (alone and own.gap > 0 and (own.degree or not own.centre.is_infinite))
    ]
    found = [own for own in found if own.in_range] or [own for own in found if _is_near(problem, own.centre)]
    passing = [own for own in found if own.passes]
    passing = [
        own
        for own in passing
        if not any(other.centre.values.items() < own.centre.values.items() for other in passing)
    ]
    singles = [own.closeness for own in found if not own.passes and not own.centre.is_joint]
    if passing:
        # A wrong second-order term is not made right by a first-order contact elsewhere.
        closest = max(own.closeness for own in passing)
        # Nor is a wrong term made right by a point at which the right side happens to be the left.
        by_chance = all(own.degree == 0 for own in passing) and any(own.degree for own in found)
        if by_chance or closest < max(singles, default=0):
            return []
        return sorted(
            passing, key=lambda own: (own.centre.is_infinite, -own.closeness, _in_exponents(problem, own))
        )

    def shortfall(own: Contact) -> tuple[int, ...]:
        degree = own.degree or 0
        return (
            own.degree is None,
            degree - own.gap,
            degree,
            _in_exponents(problem, own),
            -len(own.centre.values),
        )

    return sorted(found, key=shortfall)


def _is_near(problem: Problem, centre: Centre) -> bool:
    """Whether a range that leaves the centre out, as 0.01 < r < 0.1 does, is still one of small values."""
    for span in (own for own in problem.domain.ranges if own.symbol in centre.values):
        ends = [own.value for own in (*span.lowers, *span.uppers) if own.value.is_number]
        if centre.is_infinite or not (span.lowers and span.uppers and ends):
            return False
        if not any((1 - abs(end - centre.values[span.symbol])).is_positive for end in ends):
            return False
    return True


def _in_exponents(problem: Problem, contact: Contact) -> bool:
    """The n of (1 + x)**n is seldom the small one."""
    return any(own.exp.has(*contact.centre.values) for own in problem.left.atoms(sp.Pow))


def _candidates(problem: Problem) -> Iterator[Centre]:
    sides = sp.Tuple(problem.left, problem.right)
    spans = [span for span in problem.domain.ranges if span.symbol in sides.free_symbols and not span.choices]
    spans = sorted(spans, key=lambda span: span.symbol.name)[:_MOST_VARIABLES]
    shifts = [
        own for own in in_fixed_order(sides.atoms(sp.Add)) if is_explicit(own) and not own.has(sp.Dummy)
    ]
    powers = {own.base for own in problem.right.atoms(sp.Pow) if own.exp.is_positive}
    nearest: dict[sp.Symbol, sp.Expr] = {}
    for span in spans:
        x = span.symbol
        named = [x - own for own in shifts if own.diff(x) == 1 and len(own.args) == 2 and own in powers]
        values = [*named, sp.S.Zero, *[sp.S.One] * sides.has(sp.log(x))] * (not span.integer)
        values += [x - own for own in shifts if own - x == -1 and len(spans) == 1 and not span.integer]
        values += [sp.oo] * (not span.uppers)
        yield from (Centre({x: value}) for value in dict.fromkeys(values))
        nearest |= {x: values[0]} if values and values[0].is_number and values[0].is_finite else {}
    nearest = {x: value for x, value in nearest.items() if problem.left.has(x) and problem.right.has(x)}
    for size in sorted({2, 3, len(nearest)} - {0, 1}):
        yield from (Centre(dict(own)) for own in islice(combinations(nearest.items(), size), 30))


def _contact(comparison: Comparison, centre: Centre, base: Point) -> Contact | None:
    problem = comparison.problem
    counted = centre.is_infinite and sp.Tuple(problem.left, problem.right).has(*COUNTING)
    places = (2, 3) if counted else (5, 8) if comparison.program.depth else (10, 20)
    points = [centre.towards(base, Fraction(1, 10**own)) for own in places]
    near, nearer = (comparison.measure(point, 20 + 3 * places[1]) for point in points)
    if not all(own.state == "known" and own.left.sign for own in (near, nearer)):
        return None
    if not nearer.gap.sign:
        nearer = comparison.measure(points[1], 20 + 12 * places[1])
    if not (near.gap.sign and nearer.gap.sign):
        return None
    gap, side = (
        mpmath.log10(abs(one.value / other.value)) / (places[1] - places[0])
        for one, other in ((near.gap, nearer.gap), (near.left, nearer.left))
    )
    if max(abs(gap), abs(side)) > 100:
        return None
    degrees = (centre.degree(own) for own in (comparison.stated.right, comparison.stated.left))
    degree = next((own for own in degrees if own is not None), None)
    return Contact(centre, round(gap), round(side), degree, comparison.sampler.contains(points[1]))
