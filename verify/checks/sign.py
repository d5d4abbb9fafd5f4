"""Does an inequality hold on the whole domain?"""

from dataclasses import replace
from fractions import Fraction

import mpmath
import sympy as sp

from derivations.calculus.nodes import is_explicit
from derivations.calculus.signs import OF_RELATION
from derivations.errors import Intractable
from verify.checks import stand_ins
from verify.checks.comparison import BEFORE_A_PROOF, Comparison, Measure
from verify.checks.further_proofs import further_proof
from verify.checks.identity import Provisional
from verify.checks.points import EDGE, FAR
from verify.checks.problem import Problem
from verify.checks.proof import is_zero, prove, where_defined
from verify.checks.survey import Survey, counted
from verify.results import Result

_POINTS = (200, 60, 40)  # by how deeply integrals are nested
_DIGITS = 20
_DESCENT = 300_000


def check_sign(problem: Problem, provisional: Provisional) -> Result:
    comparison, allowed = Comparison(problem), OF_RELATION[problem.relation]
    survey, gap = Survey(comparison), comparison.problem.left - comparison.problem.right

    def fails(found: Measure) -> bool:
        if found.gap.sign:
            return has_wrong_sign(found, problem.relation)
        left, right = comparison.exactly(found.point)
        return 0 not in allowed and is_zero(left - right)

    def search(work: int | None = None) -> Result | None:
        for style, point in comparison.within(points, work):
            found = comparison.measure(point, _DIGITS)
            if found.state != "undefined" and found.gap.is_finite and not found.gap.sign and 0 not in allowed:
                if fails(found):
                    return comparison.refutation(
                        found, lambda own: not own.gap.sign and fails(own), "the two sides are equal here"
                    )
                if style in (EDGE, FAR):
                    continue  # out there, a true inequality may be tighter than any precision
                found = comparison.measure(point, _DIGITS, settled=lambda closer: bool(closer.gap.sign))
            if found.state == "known" and fails(found):
                return comparison.refutation(found, fails, "the inequality fails")
            if refuted := survey.note(style, found):
                return refuted
        return None

    def proved() -> Result:
        return survey.evidence("proved", f"the sign follows from the assumptions{where_defined(problem)}")

    points = comparison.points(_POINTS[min(comparison.program.depth, 2)], (gap,) * is_explicit(gap))
    if refuted := search(BEFORE_A_PROOF):
        return refuted
    # A proof for rational functions is quick. Any other may hang, and waits until the numbers have spoken.
    quick = bool(survey.passed) and _is_rational(problem)
    if quick and prove(problem).holds:
        return proved()
    if refuted := search():
        return refuted
    seen = {found.gap.sign for found in survey.passed} - {0}
    if (
        comparison.sampler.all_points()
        and not stand_ins.calls(problem)
        and not (survey.doubt or survey.undefined or comparison.program.depth == 0)
    ):
        every = (
            f"it holds at each of the {len(survey.passed)} points"
            if len(survey.passed) > 1
            else "the two numbers are in this order"
        )
        return survey.evidence("confirmed", every)
    for lowest in _closest_calls(survey, min(seen, default=1)) if len(seen) == 1 else ():
        if lowest.gap.sign and fails(lowest):
            return comparison.refutation(lowest, fails, "the inequality fails")
        seen |= {lowest.gap.sign} - {0}
        if 0 not in allowed and _may_touch(comparison, lowest):
            survey.doubt = (
                f"the sides may be equal near the point{comparison.place(lowest.point).removeprefix(' at')}"
            )
    reason = f"it holds at {counted(len(survey.passed), 'point')} and around the closest, but has no proof"
    if survey.passed and not survey.doubt and len(seen) < 2 and not stand_ins.calls(problem):
        provisional(survey.evidence("confirmed", reason))
    if not quick and prove(problem).holds:
        return proved()
    if len(seen) > 1:
        raise Intractable("each side is the larger somewhere, so they may be equal in between")
    stand_ins.require_proof(problem)
    if not problem.domain.ranges and seen:
        reason = "the two numbers are in this order"
    found = survey.evidence("confirmed", reason)
    how = further_proof(problem) if problem.domain.ranges else None
    return replace(found, verdict="proved", reason=how) if how else found


def _is_rational(problem: Problem) -> bool:
    sides = sp.Tuple(problem.left, problem.right)
    return not sides.has(sp.Function, sp.Integral, sp.Sum) and all(
        own.exp.is_Integer for own in sides.atoms(sp.Pow)
    )


def has_wrong_sign(found: Measure, relation: str) -> bool:
    """Sides that cannot be told apart count as equal."""
    return found.gap.sign not in OF_RELATION[relation]


def _closest_calls(survey: Survey, direction: int) -> list[Measure]:
    """Where searches for the smallest margin end, be it absolute or relative."""

    def absolute(found: Measure) -> mpmath.mpf:
        return direction * found.gap.value

    def relative(found: Measure) -> mpmath.mpf:
        return absolute(found) / (found.scale or 1)

    comparison, ends = survey.comparison, []
    for height in (relative, absolute):
        apart = [found for found in survey.passed if found.gap.sign]
        starts = [min(apart, key=height), *survey.ordinary[: 1 if comparison.program.depth else 3]]
        for start in {id(own): own for own in starts}.values():
            ends.append(comparison.descend(start, height, _DIGITS, _DESCENT * (1 + comparison.program.depth)))
    return ends


def _may_touch(comparison: Comparison, lowest: Measure) -> bool:
    """Whether the margin falls steeply to almost nothing from both sides, as that of sin x < 1 does."""
    margin = abs(lowest.gap.value) + lowest.gap.error
    for span in comparison.problem.domain.ranges:
        steps = [] if span.discrete else list(comparison.sampler.beside(lowest.point, span, Fraction(1, 10)))
        around = [comparison.measure(point, _DIGITS) for point in steps]
        steep = len(around) == 2 and all(m.gap.sign and abs(m.gap.value) > 10**4 * margin for m in around)
        # At an open edge of the domain the sides may meet.
        if steep and not comparison.sampler.hugs_an_edge(lowest.point, steps):
            return True
    return False
