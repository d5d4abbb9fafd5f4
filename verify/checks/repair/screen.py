"""A quick test of changed sides: do they meet the other side, at a few points?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice
from math import inf

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.calculus.nodes import IMPLICIT, Limit
from derivations.errors import BadInput, Intractable
from verify.checks import stand_ins
from verify.checks.comparison import HIGHER
from verify.checks.indefinite import derivative_of
from verify.checks.limit_at_points import approaches
from verify.checks.link import Link
from verify.checks.points import EDGE, FAR, ORDINARY, Point, Sampler, as_rationals
from verify.checks.remainders import without_remainders
from verify.checks.scope import Scope, take_ranges
from verify.latex.syntax import Node
from verify.latex.tokens import Unread
from verify.numerics.arithmetic import Precision
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import run_fast, to_fraction
from verify.numerics.program import Program
from verify.results import Result

_POINTS = 3
_PLACES = 12  # an approximation is tried at 10**-places of the usual distance from its centre
_DIGITS = 24
_LEAST_WORK, _MOST_WORK = 60_000, 3_000_000
_MOST_DEAR_WORK = 2_500_000
_DEARER = 5  # an operation, where there are higher functions
_COST_OF_A_SIDE, _COST_OF_A_LIMIT = 1500, 30_000  # in operations


@dataclass
class Screen:
    scope: Scope
    link: Link
    points: list[Point]
    digits: int
    slack: mpmath.mpf | None  # the gap that an approximation may leave
    integrated: sp.Symbol | None  # the variable of its indefinite integrals
    work: int = 0
    most_work: float = inf  # for one value; a changed integral often diverges, which is slow to show
    _programs: dict[sp.Expr, Program] = field(default_factory=dict)
    _hollowed: dict[sp.Expr, tuple[sp.Expr, dict[sp.Expr, sp.Symbol]]] = field(default_factory=dict)
    _dear_work: float = -inf  # the other side is computed whatever it costs
    _known: dict[tuple, mpmath.mpf | None] = field(default_factory=dict)

    @staticmethod
    def of(
        scope: Scope, link: Link, found: Result, integrated: sp.Symbol | None, count: int = _POINTS
    ) -> "Screen":
        problem = stand_ins.with_stand_ins(link.problem)
        sampler = Sampler(problem.domain, 2)
        styles = [ORDINARY] if count == _POINTS else [ORDINARY, EDGE, FAR]
        points = [point for _, point in islice(sampler.points(styles), 3 * count)]
        # At 0 and 1, too much agrees.
        points = sorted(
            points,
            key=lambda point: sum(abs(value) <= 1 and value.denominator == 1 for value in point.values()),
        )[:count]
        if link.centre:
            places = 3 if link.centre.is_infinite and problem.left.has(sp.Sum) else _PLACES
            order = 1 if link.order is None else link.order
            points = [link.centre.towards(point, Fraction(1, 10**places)) for point in points]
            slack = mpmath.mpf(10) ** (-places * (order + 0.5))
            return Screen(scope, link, points, _DIGITS + places * (abs(order) + 1), slack, integrated)
        at = found.counterexample.at if found.counterexample else {}
        if points and all(symbol.name in at for symbol in points[0]):
            points.append({symbol: Fraction(at[symbol.name]) for symbol in points[0]})
        return Screen(scope, link, points[: None if problem.domain.ranges else 1], _DIGITS, None, integrated)

    def meaning(self, node: Node, as_side: bool = True) -> sp.Expr | None:
        self.work += _COST_OF_A_SIDE
        try:
            expr = take_ranges(without_remainders(self.scope.meaning(node, "")), [], [])
            expr = derivative_of(expr, self.integrated) if self.integrated and as_side else expr
            expr = expr.xreplace(self.link.problem.fixed)
            if expr.has(AppliedUndef):
                expr = stand_ins.with_stand_ins(replace(self.link.problem, left=expr)).left
        except (Unread, Intractable, BadInput):
            return None
        return expr

    def value(self, expr: sp.Expr, point: Point) -> mpmath.mpf | None:
        """Most edits leave the integrals of a side alone, so each is computed once."""
        if expr not in self._hollowed:
            dear = _dear_parts(expr)
            holders = {own: sp.Symbol(sp.sstr(own, order="none"), real=True) for own in dear}
            self._hollowed[expr] = expr.xreplace(holders), holders
        hollow, holders = self._hollowed[expr]
        given = dict(point)
        for part, holder in holders.items():
            key = (holder, *(point.get(own) for own in sorted(part.free_symbols, key=str)))
            if key not in self._known:
                if self._dear_work > _MOST_DEAR_WORK:
                    return None  # what is left goes to the edits that need no new integral
                before, self._known[key] = self.work, self._computed(part, point)
                self._dear_work += self.work - before
            if (found := self._known[key]) is None:
                return None
            given[holder] = to_fraction(found)
        return self._computed(hollow, given)

    def _computed(self, expr: sp.Expr, point: Point) -> mpmath.mpf | None:
        try:
            if expr.has(Limit):
                expr = self._with_limits_taken(expr.xreplace(as_rationals(point)))
            if expr not in self._programs:
                self._programs[expr] = compile_expressions([expr])
            if not self._programs[expr].inputs.keys() <= point.keys():
                return None
            run = run_fast(self._programs[expr], point, Precision(self.digits), self.most_work)
        except (Intractable, ValueError, TypeError, ArithmeticError):
            return None
        self.work += run.work * (_DEARER if expr.has(*HIGHER) else 1) + 100
        (found,) = run.estimates
        if not found.is_finite or abs(mpmath.mag(found.value or 1)) > 10**4:
            return None
        is_zero = found.error < 10.0 ** -min(self.digits - 8, 300)
        return found.value if found.sign else mpmath.mpf(0) if is_zero else None

    def limit_to_the_cost_of(self, side: Node) -> None:
        expr, self.work = self.meaning(side), 0
        self.most_work = _MOST_WORK
        usual = expr is not None and self.value(expr, self.points[0]) is not None
        self._dear_work = 0
        self.most_work, self.work = max(4 * self.work * usual, _LEAST_WORK), 0

    def targets(self, side: Node) -> list[tuple[Point, mpmath.mpf]]:
        expr = self.meaning(side)
        values = [(point, self.value(expr, point)) for point in self.points] if expr is not None else []
        return [(point, value) for point, value in values if value is not None]

    def margins(self, expr: sp.Expr, targets: list[tuple[Point, mpmath.mpf]], way: int) -> list[float]:
        """By what share it lies above each target, or with `way` -1 below. Empty if it does not."""
        found = []
        for point, target in targets:
            value = self.value(expr, point)
            if value is None or (margin := way * (value - target) / (abs(value) + abs(target) or 1)) < -1e-14:
                return []
            found.append(float(margin))
        return found

    def meets(self, expr: sp.Expr, targets: list[tuple[Point, mpmath.mpf]]) -> bool:
        for point, target in targets:
            value = self.value(expr, point)
            if value is None or not self.is_close(value, target):
                return False
        return True

    def is_close(self, value: mpmath.mpf, target: mpmath.mpf) -> bool:
        gap = abs(mpmath.fsub(value, target, prec=53))
        return bool(gap <= (1e-14 * abs(target) + 1e-20 * (not target) if self.slack is None else self.slack))

    def _with_limits_taken(self, expr: sp.Expr) -> sp.Expr:
        values = {}
        for limit in expr.atoms(Limit):
            self.work += _COST_OF_A_LIMIT
            found = [way.limit for way in approaches(limit).values()] if not limit.free_symbols else []
            values[limit] = found[0] if found and found[0] is not None else sp.nan
        return expr.xreplace(values)


def _dear_parts(expr: sp.Basic) -> list[sp.Expr]:
    if isinstance(expr, IMPLICIT):
        return [expr]
    return [own for part in expr.args for own in _dear_parts(part)] if expr.has(*IMPLICIT) else []
