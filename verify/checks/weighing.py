"""How large is the error of an approximation, and how far from the centre does it stay small?

These figures inform, and decide nothing. The error is a share of the exact left side.
"""

from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import chain, islice, product
from math import exp, log

import mpmath

from verify.checks.centre import Centre
from verify.checks.comparison import Comparison, Measure
from verify.checks.points import ORDINARY, Point, as_rationals
from verify.results import LargestError, Reach, Result

LEVEL = 0.01
_DIGITS = 10  # to start with
_DESCENT = 300_000
_BUDGET = 1_000_000  # operations for the reach
_NEAREST, _START, _FARTHEST = 1e-9, 0.004, 1e4

ErrorAt = Callable[[float], float | None]  # at a distance from the centre


def weighed(result: Result, comparison: Comparison, centre: Centre | None) -> Result:
    worst = _worst(comparison)
    if worst is None:
        return result
    largest = LargestError(
        mpmath.nstr(relative_error(worst), 3), True, comparison.spell(worst.point), unbounded(comparison)
    )
    return replace(
        result, largest_error=largest, reach=_reach(comparison, centre, worst.point) if centre else None
    )


def share(found: Measure, scale: mpmath.mpf) -> mpmath.mpf:
    if not found.gap.sign:
        return mpmath.mpf(0)
    return abs(found.gap.value / scale) if scale else mpmath.mpf(10) ** 99


def relative_error(found: Measure) -> mpmath.mpf:
    return share(found, found.left.value) if found.left.sign else mpmath.mpf(0)


def unbounded(comparison: Comparison) -> tuple[str, ...]:
    return tuple(
        span.symbol.name for span in comparison.stated.domain.ranges if not (span.lowers and span.uppers)
    )


def _is_clear(found: Measure) -> bool:
    return found.gap.digits >= 4 or found.digits >= 16


def _worst(comparison: Comparison) -> Measure | None:
    # An error that grows with each variable peaks at a corner, and one that changes sign at several.
    sampler, bounded = comparison.sampler, not unbounded(comparison)
    ordinary = islice(sampler.points([ORDINARY]), 40 if bounded and not comparison.program.depth else 4)
    points = chain((point for _, point in ordinary), islice(sampler.landmarks(), 24 * bounded))
    usable = [
        found for point in points if (found := comparison.measure(point, _DIGITS, _is_clear)).state == "known"
    ]
    if not any(found.left.sign for found in usable):
        return None
    ranges = [span for span in comparison.problem.domain.ranges if span.lowers and span.uppers]
    start = max(usable, key=relative_error)
    return comparison.descend(
        start, lambda found: -relative_error(found), _DIGITS, _DESCENT, ranges, _is_clear
    )


def _reach(comparison: Comparison, centre: Centre, others: Point) -> Reach | None:
    """The other parameters stay where the error is largest. Several small ones move within one box."""
    if not centre.values.keys() <= others.keys():
        return None
    limit = comparison.work + _BUDGET
    ends: dict[tuple[int, ...], tuple[float, bool] | None] = {}
    integers = {span.symbol for span in comparison.problem.domain.ranges if span.integer}

    def place(ways: tuple[int, ...], distance: float) -> Point:
        step = Fraction(f"{distance:.6g}")
        point = centre.near(
            others | dict(zip(centre.values, map(Fraction, ways), strict=True)),
            step * (1 if centre.is_joint else ways[0]),
        )
        return point | {own: Fraction(round(point[own])) for own in integers & centre.values.keys()}

    def error_along(ways: tuple[int, ...]) -> ErrorAt:
        def error(distance: float) -> float | None:
            if comparison.work > limit:
                return None
            found = comparison.measure(place(ways, distance), 8, settled=lambda own: own.left.digits > 6)
            return float(min(relative_error(found), 10**9)) if found.state == "known" else None

        return error

    rays = [ways for ways in product((1, -1, 0), repeat=len(centre.values)) if any(ways)][
        : 1 if centre.is_infinite else None
    ]
    for ways in (own for own in rays if _is_open(comparison, centre, others, own)):
        ends[ways] = _crossing(
            error_along(ways), min((own[0] for own in ends.values() if own), default=0) * centre.is_joint
        )
        if ends[ways] is None or comparison.work > limit:
            return None
    known = {ways: own for ways, own in ends.items() if own}
    if not known:
        return None
    if centre.is_joint:
        known = dict.fromkeys(known, min(known.values()))
    corners = [place(ways, distance) for ways, (distance, _) in known.items()]
    middle, ranges = as_rationals(others), {}
    for small, value in centre.values.items():
        values = [point[small] for point in corners]
        values += [] if value.is_infinite else [Fraction(str(value.xreplace(middle).n(12)))]
        low, high = (
            _rounded(min(values), ROUND_CEILING, max(values)),
            _rounded(max(values), ROUND_FLOOR, min(values)),
        )
        ranges[small.name] = (
            ((low, "inf") if value > 0 else ("-inf", high)) if value.is_infinite else (low, high)
        )
    held = comparison.spell(
        {symbol: value for symbol, value in others.items() if symbol not in centre.values}
    )
    return Reach(
        ranges,
        {name: own for name, own in held.items() if name not in ranges},
        not all(passed for _, passed in known.values()),
    )


def _is_open(comparison: Comparison, centre: Centre, others: Point, ways: tuple[int, ...]) -> bool:
    """Whether the assumptions let each small parameter lie on this side of its centre."""
    exact = as_rationals(others)
    for span in (own for own in comparison.problem.domain.ranges if own.symbol in centre.values):
        way, middle = ways[list(centre.values).index(span.symbol)], centre.values[span.symbol].xreplace(exact)
        bounds = [own.value.xreplace(exact) for own in (span.uppers if way > 0 else span.lowers)]
        if way and not middle.is_infinite and any(((own - middle) * way).is_nonpositive for own in bounds):
            return False
    return True


def _crossing(error: ErrorAt, known: float) -> tuple[float, bool] | None:
    """The distance at which the error passes the level, or else the last one tried, and which it is.

    If it is still below at a `known` distance, nothing further out matters.
    """
    near = known or _START
    below = error(near)
    if known and below is not None and below <= LEVEL:
        return known, True
    while below is None or below > LEVEL:
        near /= 8
        if near < _NEAREST:
            return None
        below = error(near)
    while True:
        # Fast while the error is far off, and then in steps that are unlikely to jump over it.
        far = near * (4 if below < LEVEL / 300 else 1.5)
        above = error(far) if far < _FARTHEST else None
        if above is None:
            return near, False
        if above > LEVEL:
            break
        near, below = far, above
    for count in range(16):
        if far < near * 1.0005 or below > LEVEL * 0.9997:
            break
        part = log(LEVEL * 0.9999 / below) / log(above / below) if below and count % 3 < 2 else 0.5
        middle = near * exp(part * log(far / near))
        found = error(middle)
        near, below, far, above = (
            (middle, found, far, above)
            if found is not None and found <= LEVEL
            else (near, below, middle, found or above)
        )
    return near, True


def _rounded(value: Fraction, way: str, other: Fraction) -> str:
    """To three digits of the range's width, and inward."""
    width = abs(value - other) or abs(value) or 1
    digits = 3 + max(0, round(log(abs(value) / width, 10))) if value else 3
    return f"{Context(digits, rounding=way).divide(value.numerator, value.denominator).normalize():f}"
