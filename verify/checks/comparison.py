"""The two sides of a problem as numbers: at which points, to how many digits, and what mpmath says."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import chain, islice

import mpmath
import sympy as sp

from derivations.calculus.domain import Range
from derivations.calculus.nodes import (
    BRANCHING,
    COUNTING,
    branches,
    in_fixed_order,
    is_explicit,
    is_improper,
    opened,
    written_out,
)
from derivations.errors import Intractable
from verify.checks import stand_ins
from verify.checks.points import EDGE, FAR, ORDINARY, SPECIAL, Point, Sampler, as_rationals, spell_point
from verify.checks.problem import Problem
from verify.numerics.arithmetic import Precision
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import (
    Estimate,
    Run,
    agreement,
    decimal,
    digits_between,
    run_fast,
    run_mpmath,
    run_mpmath_on_the_same_panels,
)
from verify.results import Counterexample, Result

DIGITS = 32
ENOUGH = 20  # digits of agreement for a point to count
_BUDGET = 6_000_000  # operations for one search, or some five seconds
BEFORE_A_PROOF = 300_000  # operations; a proof spares the rest of a search
_HEAVY = 400_000  # operations beyond which mpmath repeats a run to fewer digits
_ORDINARY_FIRST = 3
_FEWEST_OF_A_KIND = 4
_MOST_WRITTEN_OUT = 400
_MOST_FAILURES = 4  # integrals that do not settle, before a search gives up
HIGHER = (
    sp.hyper,
    sp.polylog,
    sp.uppergamma,
    sp.lowergamma,
    sp.expint,
    sp.zeta,
    sp.polygamma,
    sp.besselj,
    sp.gamma,
    sp.factorial,
    sp.binomial,
    sp.RisingFactorial,
)


@dataclass(frozen=True)
class Measure:
    """The sides at one point. `state` is "known", "undefined" (a side has no value) or "open" (we failed)."""

    point: Point
    run: Run
    state: str

    @property
    def left(self) -> Estimate:
        return self.run.estimates[0]

    @property
    def right(self) -> Estimate:
        return self.run.estimates[1]

    @property
    def gap(self) -> Estimate:
        return self.run.estimates[2]

    @property
    def scale(self) -> mpmath.mpf:
        """What the gap is compared with: the larger side, or 1 beside an exact zero."""
        sides = (self.left, self.right)
        if any(side.sign for side in sides):
            return max(abs(side.value) for side in sides if side.sign)
        return mpmath.mpf(any(not side.value and not side.error for side in sides))

    @property
    def digits(self) -> int:
        """To how many digits the sides agree."""
        return digits_between(abs(self.gap.value) + self.gap.error, self.scale, self.run.precision.digits)


class Comparison:
    def __init__(self, problem: Problem) -> None:
        self.stated, self.problem = problem, stand_ins.with_stand_ins(problem)
        left, right = self.problem.left, self.problem.right
        self.program = compile_expressions([left, right, left - right])
        # Far out, quadrature and the higher functions take minutes.
        self.is_elementary = not self.program.depth and not sp.Tuple(left, right).has(*HIGHER)
        self.sampler = Sampler(self.problem.domain, 8 if self.is_elementary else 2)
        self.work = self.failures = 0

    def points(self, most: int, switches: tuple[sp.Expr, ...] = ()) -> Iterator[tuple[str, Point]]:
        """Ordinary points, those where a branch changes, landmarks, and then all sorts."""
        if (listed := self.sampler.all_points()) is not None:
            yield from ((ORDINARY, point) for point in listed)
            return
        ordinary = list(islice(self.sampler.points([ORDINARY]), _ORDINARY_FIRST))
        if not ordinary:
            raise Intractable(
                "no point that satisfies all the assumptions was found; they may contradict each other"
            )
        yield from ordinary
        switches = (*switches, *self._switches())
        critical = (
            (SPECIAL, near)
            for _, point in ordinary[:2]
            for near in self.sampler.around_zeros(point, switches)
        )
        landmarks = (
            (SPECIAL if number < 5 else EDGE, point) for number, point in enumerate(self.sampler.landmarks())
        )
        # Each kind has its own budget, so that dear points of one kind do not crowd out the others.
        for kind in (critical, landmarks, self.sampler.points((SPECIAL, EDGE, FAR, ORDINARY))):
            limit = self.work + _BUDGET // 2
            for count, found in enumerate(islice(kind, most)):
                if self.failures >= _MOST_FAILURES:
                    return
                if self.work > limit and count >= _FEWEST_OF_A_KIND:
                    break
                yield found

    def within(self, points: Iterator[tuple[str, Point]], work: int | None) -> Iterator[tuple[str, Point]]:
        """The next of the points, until this much work is done in all; two at least."""
        for count, found in enumerate(points, start=1):
            yield found
            if work is not None and count >= 2 and self.work > work:
                return

    def measure(
        self, point: Point, digits: int = DIGITS, settled: Callable[[Measure], bool] | None = None
    ) -> Measure:
        """Raise the precision until the gap has a sign or the sides agree, or until `settled` is content."""
        settled = settled or (lambda found: bool(found.gap.sign) or found.digits >= min(ENOUGH, digits - 4))
        deepest = max(digits, 3000 if self.is_elementary else (500, 120, 64)[min(self.program.depth, 2)])
        precision = Precision(digits)
        while True:
            run = run_fast(self.program, point, precision)
            self.work += run.work * (1 + precision.digits**2 // 3000)
            found = Measure(point, run, "known")
            finite = all(estimate.is_finite for estimate in run.estimates)
            if finite and settled(found):
                return found
            if precision.digits >= deepest or (
                not finite and (precision.guard > 64 or run.work > _BUDGET // 4)
            ):
                self.failures += self._may_exist(found)
                return Measure(point, run, "open" if finite or self._may_exist(found) else "undefined")
            precision = Precision(
                min(2 * precision.digits, deepest) if finite else digits,
                4 * precision.guard if precision.guard < 1000 else precision.guard,
            )

    def cross_check(self, found: Measure, higher: bool = False) -> int:
        """The digits to which mpmath bears out both sides, and the sign of their gap.

        With `higher` it works at a higher precision than the fast route, and by tanh-sinh where it can.
        """
        digits = found.run.precision.digits
        digits = digits + 6 if higher else ENOUGH if found.run.work > _HEAVY else digits
        # The two cannot be seen to agree to more digits than the fast route has.
        known = digits_between(found.left.error + found.right.error, found.scale or 1) - 1
        tries = [partial(run_mpmath, found.run, own, tanh_sinh=higher) for own in (digits, 2 * digits)]
        tries += [partial(run_mpmath_on_the_same_panels, found.run, digits)] * (self.program.depth == 1)
        for attempt in tries:
            *sides, gap = attempt()
            pairs = zip((found.left, found.right), sides, strict=True)
            reached = min(digits, *(agreement(ours, theirs, found.scale or 1) for ours, theirs in pairs))
            sign_agrees = not (higher and found.gap.sign) or agreement(found.gap, gap) >= 1
            if reached >= min(12, digits - 8, max(known, 8)) and sign_agrees:
                return reached
        raise Intractable(f"flint and mpmath disagree{self.place(found.point)}")

    def refutation(self, found: Measure, fails: Callable[[Measure], bool], reason: str) -> Result:
        """The verdict from a point at which the claim `fails`, made simple and confirmed by mpmath."""
        stand_ins.require_valid(self.stated)
        found = self.simplest(found, fails)
        # Every digit that is shown must be right, and a lower precision makes mpmath's higher one cheap.
        shown = max(10, found.digits + 3) if found.gap.sign else 10
        again = self.measure(
            found.point,
            shown + 6,
            lambda m: fails(m) and all(side.digits >= shown or not side.sign for side in (m.left, m.right)),
        )
        found = again if again.state == "known" else found
        example = Counterexample(
            self.spell(found.point), decimal(found.left, shown), decimal(found.right, shown)
        )
        return Result(
            verdict="refuted",
            reason=reason,
            counterexample=example,
            mpmath_digits=self.cross_check(found, higher=True),
        )

    def simplest(self, found: Measure, fails: Callable[[Measure], bool]) -> Measure:
        """A point with rounder numbers at which the claim fails about as plainly."""
        digits, limit = 16 + (found.digits if found.gap.sign else 0), self.work + _BUDGET // 6
        closest = found.digits + 1
        for span in self.problem.domain.ranges:
            without = [Fraction(0)] * stand_ins.is_coefficient(span.symbol)
            dropped = self.sampler.moved(found.point, span.symbol, without)
            for point in chain(dropped, self.sampler.simpler(found.point, span.symbol)):
                if self.work > limit:
                    break
                other = self.measure(point, digits)
                if other.state == "known" and other.digits <= closest and fails(other):
                    found = other
                    break
        return found

    def spell(self, point: Point) -> dict[str, str]:
        plain, functions = stand_ins.spell_functions(self.stated, point)
        return spell_point(plain, self.problem.fixed) | functions

    def place(self, point: Point) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.spell(point).items())
        return f" at {values}" if values else ""

    def exactly(self, point: Point) -> tuple[sp.Expr, sp.Expr]:
        values = as_rationals(point)
        left, right = (
            _short_sums_written_out(side.xreplace(values)) for side in (self.problem.left, self.problem.right)
        )
        return left, right

    def descend(
        self,
        start: Measure,
        height: Callable[[Measure], mpmath.mpf],
        digits: int,
        budget: int,
        ranges: Sequence[Range] | None = None,
        settled: Callable[[Measure], bool] | None = None,
    ) -> Measure:
        """A pattern search for the lowest `height`, in all variables or in those of `ranges`."""
        best, reach, limit = start, Fraction(1, 2), self.work + budget
        for _ in range(60):
            before = best
            for span in self.problem.domain.ranges if ranges is None else ranges:
                for point in self.sampler.neighbours(best.point, span, reach):
                    if self.work > limit:
                        return best
                    self.work += 1000  # the point itself has a cost
                    found = self.measure(point, digits, settled)
                    if found.state == "known" and height(found) < height(best):
                        best = found
                        break
            reach = reach / 3 if best is before else reach
            if reach < Fraction(1, 10**6):
                break
        return best

    def _may_exist(self, found: Measure) -> bool:
        """Whether the sides that have no value here are integrals that we failed on."""
        sides = zip((self.problem.left, self.problem.right), (found.left, found.right), strict=True)
        lacking = [side for side, estimate in sides if not estimate.is_finite]
        return bool(found.run.failure) and not any(map(is_explicit, lacking))

    def _switches(self) -> list[sp.Expr]:
        """What changes a branch when it changes sign."""
        sides, found = sp.Tuple(self.problem.left, self.problem.right), []
        for node in in_fixed_order(sides.atoms(*BRANCHING, sp.log, sp.Pow, sp.floor)):
            if isinstance(node, BRANCHING):
                found += [test.excess for _, tests in branches(node) for test in tests]
            elif not (node.is_Pow and node.exp.is_Integer):
                found.append(node.args[0])
        found += edges_of_series(sides)
        variables = {span.symbol for span in self.problem.domain.ranges}
        return [
            s
            for s in dict.fromkeys(found)
            if s.free_symbols and s.free_symbols <= variables and is_explicit(s)
        ]


def edges_of_series(sides: sp.Tuple) -> list[sp.Expr]:
    """What decides whether a series converges: a ratio that reaches 1, or a factor that vanishes."""
    found = []
    for term, index, *_ in map(opened, filter(is_improper, in_fixed_order(sides.atoms(*COUNTING)))):
        bases = (own.base for own in in_fixed_order(term.atoms(sp.Pow)) if own.exp.has(index))
        found += [base + way for base in bases for way in (-1, 1)] + in_fixed_order(term.atoms(sp.Add))
    return [own for own in found if own.free_symbols and not own.has(sp.Dummy)]


def _short_sums_written_out(expr: sp.Expr) -> sp.Expr:
    if isinstance(expr, COUNTING):
        first, last = opened(expr)[2:]
        if first.is_Integer and last.is_Integer and last - first <= _MOST_WRITTEN_OUT:
            return _short_sums_written_out(written_out(expr))
    is_plain = expr.is_Add or expr.is_Mul or expr.is_Pow
    return expr.func(*map(_short_sums_written_out, expr.args)) if is_plain and expr.has(*COUNTING) else expr
