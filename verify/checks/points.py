"""Points of a domain to try a claim at, from a fixed seed."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, count, cycle, pairwise, product
from math import ceil, floor, log10, prod
from random import Random

import sympy as sp

from derivations.calculus.domain import Bound, Condition, Domain, Range
from derivations.calculus.signs import OF_RELATION
from derivations.errors import Intractable
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import as_fraction, run_to_digits, to_fraction
from verify.numerics.program import Program
from verify.provenance import SEED

Point = dict[sp.Symbol, Fraction]
End = tuple[Fraction, bool] | None  # a bound, and whether it is strict

_TRIES = 400
_MOST_LISTED = 500
_SIMPLE = tuple(
    map(Fraction, ("1", "2", "-1", "1/2", "3", "-2", "1/4", "3/4", "0", "1/10", "5", "10", "-1/2", "100"))
)
_COMMON = tuple(map(Fraction, ("0", "1", "-1", "2", "1/2")))

# Ordinary points avoid special values; the others go to them, to the edges, and far out.
ORDINARY, SPECIAL, EDGE, FAR = "ordinary", "special", "edge", "far"


class Sampler:
    def __init__(self, domain: Domain, reach: int = 8) -> None:
        """Far points go out to 10**reach, and as close as 10**-reach to an edge."""
        self.domain, self.reach = domain, reach
        self.random = Random(SEED)
        self._programs: dict[sp.Expr, Program] = {}
        self._seen: set[tuple[Fraction, ...]] = set()

    def points(self, styles: Iterable[str]) -> Iterator[tuple[str, Point]]:
        """New points in these styles by turns, until no more are found."""
        misses = 0
        for style in cycle(styles):
            # Where ordinary values keep missing the domain, any will do.
            point = self._draw(
                style if misses < _TRIES // 4 else self.random.choice((SPECIAL, EDGE, FAR, ORDINARY))
            )
            if point is not None and self.is_new(point) and self.contains(point):
                misses = 0
                yield style, point
            elif (misses := misses + 1) > (_TRIES if self.domain.ranges else 1):
                return

    def all_points(self) -> list[Point] | None:
        """The whole domain, if its variables take a few listed values each and some point meets it."""
        sets = {span.symbol: list(map(as_fraction, span.choices)) for span in self.domain.ranges}
        if not 0 < prod(map(len, sets.values())) <= _MOST_LISTED:
            return None
        points = (dict(zip(sets, values, strict=True)) for values in product(*sets.values()))
        return list(filter(self.contains, points)) or None

    def is_new(self, point: Point) -> bool:
        key = tuple(point[span.symbol] for span in self.domain.ranges)
        known = key in self._seen
        self._seen.add(key)
        return not known

    def contains(self, point: Point) -> bool:
        for span in self.domain.ranges:
            value = point[span.symbol]
            if (span.integer and value.denominator > 1) or (
                span.choices and value not in map(as_fraction, span.choices)
            ):
                return False
        return all(self.meets(condition, point) for condition in self.domain.conditions)

    def meets(self, condition: Condition, point: Point) -> bool:
        excess = self._value(condition.excess, point)
        return excess is not None and (excess > 0) - (excess < 0) in OF_RELATION[condition.relation]

    def hugs_an_edge(self, point: Point, others: list[Point]) -> bool:
        """Whether the point lies far closer than all the others to an edge that is not in the domain."""
        edges = (known.excess for known in self.domain.conditions if known.relation != ">=")
        rooms = ([abs(self._value(edge, own) or Fraction(0)) for own in (point, *others)] for edge in edges)
        return any(1000 * own < min(theirs) for own, *theirs in rooms)

    def landmarks(self) -> Iterator[Point]:
        """The points that a person would try first: all variables equal, and the corners of the domain."""
        size = len(self.domain.ranges)
        corners = product((0, 1), repeat=size) if size <= 4 else ((0,) * size, (1,) * size)
        drawn = chain(
            (self._draw(ORDINARY, partial(_always, value)) for value in _COMMON),
            (self._draw(ORDINARY, partial(self._near_end, sides)) for sides in corners),
        )
        return (point for point in drawn if point is not None and self.is_new(point) and self.contains(point))

    def _near_end(self, sides: tuple[int, ...], place: int, ends: tuple[End, End]) -> Fraction | None:
        end, other = ends[sides[place]], ends[1 - sides[place]]
        if end is None or not end[1]:
            return end[0] if end else None
        room = min(abs(other[0] - end[0]), Fraction(1)) if other else Fraction(1)
        step = room * 3 / 10 ** (1 + min(3, self.reach))
        return _rounded(end[0] + (-step if sides[place] else step), step, 2)

    def ordinary(self) -> Point | None:
        """Some point of moderate size."""
        return next((point for _, point in self.points([ORDINARY])), None)

    def moved(self, point: Point, symbol: sp.Symbol, values: Iterable[Fraction]) -> Iterator[Point]:
        """The points of the domain that differ from this one in one value."""
        return (
            other
            for value in values
            if value != point[symbol] and self.contains(other := {**point, symbol: value})
        )

    def simpler(self, point: Point, symbol: sp.Symbol) -> Iterator[Point]:
        value = point[symbol]
        options = (
            _SIMPLE[: _SIMPLE.index(value)]
            if value in _SIMPLE
            else (*_SIMPLE, _rounded(value, abs(value), 1))
        )
        return self.moved(point, symbol, options)

    def neighbours(self, point: Point, span: Range, reach: Fraction) -> Iterator[Point]:
        """A step each way, by `reach` of the room that there is, and to a bound if that is allowed."""
        if span.choices:
            return self.moved(point, span.symbol, map(as_fraction, span.choices))
        closed = [end[0] for end in self._ends(span, point) if end and not end[1]]
        return chain(self.moved(point, span.symbol, closed), self.beside(point, span, reach))

    def beside(self, point: Point, span: Range, reach: Fraction) -> Iterator[Point]:
        value, values = point[span.symbol], []
        for end, direction in zip(self._ends(span, point), (-1, 1), strict=True):
            room = abs(end[0] - value) if end else 2 * abs(value) + 1
            step = max(1, round(room * reach)) if span.integer else room * reach
            values += [_rounded(value + direction * step, step, 2)] if step else []
        tried = (self._carrying(point, span.symbol, other) for other in values if other != value)
        return filter(self.contains, tried)

    def _carrying(self, point: Point, symbol: sp.Symbol, value: Fraction) -> Point:
        """The point with one value changed. A variable that this would push out of its range moves along."""
        moved = {**point, symbol: value}
        for span in self.domain.ranges:
            new = self._ends(span, moved)
            if span.symbol == symbol or span.discrete or _allows(span, new, moved[span.symbol]):
                continue
            was, now = ([end[0] for end in ends if end] for ends in (self._ends(span, point), new))
            if was and len(was) == len(now):
                scale = (now[-1] - now[0]) / (was[-1] - was[0]) if was[-1] != was[0] else Fraction(1)
                offset = (point[span.symbol] - was[0]) * scale
                moved[span.symbol] = _rounded(now[0] + offset, abs(offset), 4)
        return moved

    def around_zeros(self, point: Point, switches: Iterable[sp.Expr]) -> Iterator[Point]:
        """Points at, between and beside the zeros of rational expressions, one variable at a time."""
        switches = list(switches)
        # All switches together first, since a narrow case lies between the zeros of two.
        for group in (switches, *([switch] for switch in switches)):
            for symbol in sorted(sp.Tuple(*group).free_symbols, key=str):
                others = {known: sp.Rational(value) for known, value in point.items() if known != symbol}
                zeros = sorted({zero for own in group for zero in _real_zeros(own.xreplace(others), symbol)})
                between = [(low + high) / 2 for low, high in pairwise(zeros)]
                beside = [
                    zero + side * step
                    for zero in zeros
                    for side in (-1, 1)
                    for step in (1, Fraction(1, 1000))
                ]
                whole = [Fraction(nearest(zero)) for zero in zeros for nearest in (floor, ceil)]
                yield from filter(
                    self.is_new,
                    self.moved(
                        point, symbol, dict.fromkeys(zeros + between + (beside + whole) * (len(group) == 1))
                    ),
                )

    def _draw(
        self, style: str, wish: Callable[[int, tuple[End, End]], Fraction | None] | None = None
    ) -> Point | None:
        """A point inside the ranges. Each variable takes the value wished for it, if its range allows."""
        point: Point = {}
        for span in self.domain.ranges:
            ends = self._ends(span, point)
            wished = wish(len(point), ends) if wish else None
            if wished is not None and _allows(span, ends, wished):
                point[span.symbol] = wished
            elif span.choices:
                point[span.symbol] = as_fraction(self.random.choice(span.choices))
            elif ends[0] and ends[1] and ends[0][0] > ends[1][0]:
                return None
            else:
                own = style if style == ORDINARY or self.random.random() < 0.65 else ORDINARY
                value = self._between(*ends, own, list(point.values()), span.integer)
                point[span.symbol] = Fraction(round(value)) if span.integer else value
        return point

    def _between(self, low: End, high: End, style: str, earlier: list[Fraction], integer: bool) -> Fraction:
        random = self.random
        if style == SPECIAL:
            options = [*_SIMPLE[:9], *earlier, *(-value for value in earlier)]
            options += [end[0] for end in (low, high) if end and not end[1]] * 4
            inside = [v for v in options if (not low or v >= low[0]) and (not high or v <= high[0])]
            if inside:
                return random.choice(inside)
        if low and high:
            if style not in (EDGE, FAR):
                width = high[0] - low[0]
                return _rounded(low[0] + width * Fraction(random.randint(12, 88), 100), width, 2)
            (end, strict), other = random.choice(((low, high[0]), (high, low[0])))
            gap = (
                0
                if not strict and random.random() < 0.6
                else (other - end)
                / 10 ** random.randint(1, min(3, self.reach) if style == EDGE else self.reach)
            )
            return _rounded(end + gap, abs(gap), 2) if gap else end
        near = min(3, self.reach)
        far = (-self.reach, self.reach) if random.random() < 0.3 else (0.5, near)
        powers = {EDGE: (-near, near / 2), FAR: far}.get(style, (-0.7, 0.5))
        size = Fraction(10 ** random.uniform(*powers))
        size = Fraction(min(round(3 * size), 5000)) if integer else _rounded(size, size, 2)
        if bound := low or high:
            distance = size * max(Fraction(1), abs(bound[0]) / 4) if not integer else size
            return _rounded(bound[0] + (distance if low else -distance), distance, 2)
        return size * random.choice((1, -1))

    def _ends(self, span: Range, point: Point) -> tuple[End, End]:
        def tightest(bounds: tuple[Bound, ...], direction: int) -> End:
            found = [
                (value, end.strict) for end in bounds if (value := self._value(end.value, point)) is not None
            ]
            return max(found, key=lambda end: (direction * end[0], end[1]), default=None)

        return tightest(span.lowers, 1), tightest(span.uppers, -1)

    def _value(self, expr: sp.Expr, point: Point) -> Fraction | None:
        """Exact for a rational expression. Otherwise close, and None if not even the sign is sure."""
        try:
            return _exactly(expr, point)
        except ZeroDivisionError:
            return None
        except Intractable:
            if expr not in self._programs:
                self._programs[expr] = compile_expressions([expr])
        (estimate,) = run_to_digits(self._programs[expr], point, 14).estimates
        if not estimate.sign:
            return Fraction(0) if estimate.is_finite and not (estimate.value or estimate.error) else None
        return to_fraction(estimate.value)


def _always(value: Fraction, *_: object) -> Fraction:
    return value


def _allows(span: Range, ends: tuple[End, End], value: Fraction) -> bool:
    if span.discrete and not (
        value in map(as_fraction, span.choices) if span.choices else value.denominator == 1
    ):
        return False
    rooms = (
        (direction * (value - end[0]), end[1]) for end, direction in zip(ends, (1, -1), strict=True) if end
    )
    return all(room > 0 or (room == 0 and not strict) for room, strict in rooms)


def _exactly(expr: sp.Expr, point: Point) -> Fraction:
    if expr.is_Rational:
        return as_fraction(expr)
    if expr.is_Symbol:
        return point[expr]
    if expr.is_Pow and expr.exp.is_Integer and abs(expr.exp) < 1000:
        return _exactly(expr.base, point) ** int(expr.exp)
    if not (expr.is_Add or expr.is_Mul):
        raise Intractable("not a rational expression")
    total = Fraction(expr.is_Mul)
    for part in expr.args:
        total = total + _exactly(part, point) if expr.is_Add else total * _exactly(part, point)
    return total


def _rounded(value: Fraction, scale: Fraction | int, digits: int) -> Fraction:
    """The value, to the decimal place that gives `scale` this many digits."""
    if not scale:
        return value
    unit = Fraction(10) ** (floor(log10(scale.numerator) - log10(scale.denominator)) - digits + 1)
    return round(value / unit) * unit


def _real_zeros(expr: sp.Expr, symbol: sp.Symbol) -> list[Fraction]:
    if not expr.is_rational_function(symbol) or any(
        abs(power.exp) > 12 for power in expr.atoms(sp.Pow) if power.exp.is_Integer
    ):
        return []
    top = sp.numer(
        sp.together(expr.xreplace({c: sp.Rational(str(c.n(30))) for c in expr.atoms(sp.NumberSymbol)}))
    )
    poly = top.as_poly(symbol)
    if poly is None or poly.domain not in (sp.ZZ, sp.QQ) or not 0 < poly.degree() <= 12:
        return []
    zeros: list[Fraction] = []
    for factor, _ in poly.factor_list()[1]:
        ends = (
            [-factor.TC() / factor.LC()]
            if factor.degree() == 1
            else [low for (low, _), _ in factor.intervals(eps=1e-24)]
        )
        zeros += map(as_fraction, ends)
    return sorted(zeros)


def as_rationals(point: Point) -> dict[sp.Symbol, sp.Rational]:
    """The point as a substitution for SymPy."""
    return {symbol: sp.Rational(value) for symbol, value in point.items()}


def spell_point(point: Point, fixed: dict[sp.Symbol, sp.Expr]) -> dict[str, str]:
    values = as_rationals(point)
    values |= {symbol: value.xreplace(values) for symbol, value in fixed.items()}
    return {symbol.name: spell_number(value) for symbol, value in values.items() if value.is_Rational}


def spell_number(value: sp.Rational) -> str:
    """A decimal if that is exact, and otherwise a fraction."""
    places = next((n for n in count() if (value * 10**n).is_Integer or n > 40), 0)
    if places > 40 or not places:
        return str(value)
    digits = str(abs(value * 10**places)).rjust(places + 1, "0")
    return f"{'-' * bool(value < 0)}{digits[:-places]}.{digits[-places:]}"
