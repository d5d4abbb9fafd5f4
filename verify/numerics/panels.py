"""The integral over one panel: by a polynomial through fixed nodes, or by tanh-sinh."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from math import ceil
from typing import Protocol

from verify.numerics.arithmetic import Arithmetic, Fit, NotConverged, Number

_MOST_NODES = 3  # times the fewest
_TANH_SINH_LEVELS = 6
_TANH_SINH_REACH = 40  # in steps of a quarter; the last node lies 1e-15000 from its end
_END_BOXES, _END_BOXES_NESTED = 30, 6


class Integrand(Protocol):
    nested: bool  # whether it is one of several integrals inside one another

    def __call__(self, points: list[Number]) -> list[Number]: ...

    def is_tame(self, low: Number, high: Number, allowance: int = 1) -> bool:
        """Whether nothing can hide in this stretch from the last points evaluated."""

    def largest(self, low: Number, high: Number) -> Number:
        """A bound on |f| in a stretch that is not tame. It may be infinite."""


@dataclass(frozen=True)
class Panel:
    low: Number
    high: Number
    value: Number
    size: Number  # about the integral of |f|
    error: Number
    settled: bool
    resolved: bool = True  # as far as the nodes tell
    fall: float = 0.0  # bits by which the coefficients fall from one to the next
    values: list[Number] = field(default_factory=list)  # at the nodes


def tolerance_on(ar: Arithmetic, low: Number, high: Number, aim: int) -> Number:
    """2**-aim, or more on a panel so short that its nodes are known to fewer digits."""
    return max(_power_of_two(ar, -aim), ar.upper(_rounding(ar) * high / (high - low)))


@lru_cache(maxsize=256)
def _power_of_two(ar: Arithmetic, exponent: int) -> Number:
    return ar.number(2) ** exponent


@lru_cache(maxsize=64)
def _rounding(ar: Arithmetic) -> Number:
    return _power_of_two(ar, 12 - ar.precision.bits)


def polynomial_panel(
    ar: Arithmetic, f: Integrand, low: Number, high: Number, tolerance: Number, nodes: int
) -> Panel:
    """Settled if the last coefficients are negligible. It takes more nodes if that promises enough."""
    centre, half = (low + high) / 2, (high - low) / 2
    while True:
        values = f([centre + half * node for node in ar.nodes(nodes)])
        fit = ar.fit(values)
        if not ar.is_finite(fit.integral):
            raise NotConverged("an integrand has no real value somewhere in its range")
        resolved = bool(fit.tail <= ar.upper(tolerance * fit.size))
        fall = 0.0 if resolved else (ar.log2(fit.middle) - ar.log2(fit.tail)) / (nodes / 2 - 2)
        nodes = 0 if resolved else _nodes_needed(ar, fit, nodes, fall, tolerance)
        if not nodes:
            break
    width, tame = ar.upper(high - low), f.is_tame(low, high)
    error = ar.upper(width * (fit.error if tame else f.largest(low, high) + fit.size))
    return Panel(
        low,
        high,
        half * fit.integral,
        ar.upper(width * fit.size),
        error,
        resolved and tame,
        resolved,
        fall,
        values,
    )


def _nodes_needed(ar: Arithmetic, fit: Fit, nodes: int, fall: float, tolerance: Number) -> int:
    missing = ar.log2(fit.tail) - ar.log2(tolerance * fit.size) + 3
    step = ar.precision.nodes // 4
    if not 0 < missing < fall * (_MOST_NODES * ar.precision.nodes - nodes):
        return 0
    return nodes + step * ceil(missing / fall / step)


def ends_are_tame(
    ar: Arithmetic, f: Integrand, panel: Panel, ends: tuple[bool, bool], tolerance: Number
) -> bool:
    """Whether nothing hides in the panel, except in ever shorter stretches at the given ends."""
    return all(
        f.is_tame(start, stop, 2**step)
        or ar.upper(f.largest(start, stop) * (stop - start)) <= ar.lower(tolerance * panel.size)
        for boxes in _boxes(f, panel, ends)
        for step, (start, stop) in enumerate(boxes)
    )


def with_bounded_ends(ar: Arithmetic, f: Integrand, panel: Panel, ends: tuple[bool, bool]) -> Panel:
    """The panel with a finite error, if f has no bound at an end but dies out towards it."""
    masses = [[ar.upper(f.largest(a, b) * (b - a)) for a, b in boxes] for boxes in _boxes(f, panel, ends)]
    # A bound cannot fall below the floor of the interval arithmetic, so there it need not fall.
    floor = _power_of_two(ar, -(10**9))
    if all(len(side) == 1 or side[-1] * 2 ** len(side) <= max(4 * max(side), floor) for side in masses):
        return replace(panel, error=ar.upper(2 * sum(map(sum, masses)) + panel.size))
    return panel


def _boxes(f: Integrand, panel: Panel, ends: tuple[bool, bool]) -> list[list[tuple[Number, Number]]]:
    """Each half of the panel, cut ever finer towards an end of the range."""
    centre, count = (panel.low + panel.high) / 2, _END_BOXES_NESTED if f.nested else _END_BOXES
    return [
        list(pairwise([end + (centre - end) / 2**step for step in range(count)] if at_end else [centre, end]))
        for end, at_end in zip((panel.low, panel.high), ends, strict=True)
    ]


@lru_cache(maxsize=50_000)
def _tanh_sinh_node(ar: Arithmetic, position: int, level: int) -> tuple[Number, Number]:
    """At t = position / 2**level: the distance from the nearer end of (-1, 1), and the weight."""
    exp, pi = ar.operations["exp"], ar.operations["pi"]()
    grown = exp(ar.number(position) / 2**level)
    far = exp(pi * (grown - 1 / grown) / 2)
    distance = 2 / (1 + far)
    return distance, pi * (grown + 1 / grown) / 4 * distance * distance * far


def tanh_sinh_panel(
    ar: Arithmetic, f: Integrand, low: Number, high: Number, tolerance: Number
) -> Panel | None:
    """The integral by tanh-sinh, which bears singular ends; None if that does not settle."""
    half = (high - low) / 2
    sides = ((low, half), (high, -half))

    def terms(end: Number, step: Number, positions: range, level: int) -> list[Number]:
        nodes = [_tanh_sinh_node(ar, position, level) for position in positions]
        values = f([end + step * distance for distance, _ in nodes]) if nodes else []
        return [value * weight for value, (_, weight) in zip(values, nodes, strict=True)]

    found = terms(low, half, range(1), 2)
    reaches, cut_off = [], ar.number(0)
    for end, step in sides:
        # Nodes closer to the end than rounding can tell are of no use.
        nearest = ar.upper(end * _rounding(ar) / half)
        usable = next(
            (k for k in range(1, _TANH_SINH_REACH) if _tanh_sinh_node(ar, k, 2)[0] < nearest),
            _TANH_SINH_REACH,
        )
        side = terms(end, step, range(1, min(usable, 13)), 2)
        while side and len(side) + 1 < usable and not _negligible(ar, side[-1], found + side, tolerance):
            side += terms(end, step, range(len(side) + 1, len(side) + 2), 2)
        if (
            not side
            or not all(map(ar.is_finite, side))
            or not _negligible(ar, side[-1], found + side, 1 / ar.number(1000))
        ):
            return None
        cut_off += ar.upper(side[-1])
        reaches.append(len(side))
        found += side
    total, size = sum(found) / 4, sum(map(ar.upper, found)) / 4
    for level in range(3, 3 + _TANH_SINH_LEVELS + ar.precision.digits.bit_length() - 6):
        fresh = [
            terms(*side, range(1, reach << (level - 2), 2), level)
            for side, reach in zip(sides, reaches, strict=True)
        ]
        total, before = total / 2 + sum(map(sum, fresh)) / 2**level, total
        if not ar.is_finite(total):
            return None
        change = ar.lower(total - before)
        if f.nested and change < size:
            # Each level about doubles the digits. Where the next is dear, count on half as many again.
            change *= ar.operations["power"](change / size, ar.number(1) / 2)
        if ar.lower(change) <= ar.upper(tolerance * size + cut_off):
            error = ar.upper(half * (ar.upper(change) + cut_off + tolerance * size / 2**8))
            return Panel(low, high, half * total, ar.upper(half * size), error, True)
    return None


def _negligible(ar: Arithmetic, term: Number, terms: list[Number], tolerance: Number) -> bool:
    return bool(ar.lower(term) <= ar.upper(tolerance * max(map(ar.upper, terms))))
