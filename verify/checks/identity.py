"""Is left = right on the whole domain?"""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from derivations.calculus.nodes import is_explicit
from verify.checks import stand_ins
from verify.checks.comparison import BEFORE_A_PROOF, Comparison, Measure
from verify.checks.further_proofs import further_proof
from verify.checks.points import Point
from verify.checks.problem import Problem
from verify.checks.proof import is_zero, prove, where_defined
from verify.checks.survey import Survey, counted
from verify.results import Result

Provisional = Callable[[Result], None]

_POINTS = (120, 30, 24)  # by how deeply integrals are nested
_DEEP_DIGITS = (300, 80, 0)
_CHEAP = 10_000_000  # operations times digits
_DIFFERENT = "the two sides differ"


def check_identity(problem: Problem, provisional: Provisional) -> Result:
    comparison = Comparison(problem)
    depth, survey = min(comparison.program.depth, 2), Survey(comparison)
    points = comparison.points(_POINTS[depth])

    def search(work: int | None = None) -> Result | None:
        for style, point in comparison.within(points, work):
            found = _measure(comparison, point, first=not survey.passed)
            if found is None:
                continue
            if found.state == "known" and differ(found):
                return comparison.refutation(found, differ, _DIFFERENT)
            if refuted := survey.note(style, found):
                return refuted
        return None

    def agreed(verdict: str, reason: str) -> Result:
        result = survey.evidence(verdict, reason)
        return replace(result, digits=min(found.digits for found in survey.passed))

    def confirmed() -> Result:
        tried = counted(len(survey.passed), "point") + " with trial functions" * bool(
            stand_ins.calls(problem)
        )
        return agreed("confirmed", f"the sides agree at {tried}, but no proof was found")

    if refuted := search(BEFORE_A_PROOF):
        return refuted
    if comparison.work <= BEFORE_A_PROOF and survey.passed and not survey.doubt:
        provisional(confirmed())
    proof = prove(problem)
    if not (proof.holds and survey.passed) and (refuted := search()):
        return refuted
    if proof.holds:
        return agreed("proved", f"the sides have the same normal form{where_defined(problem)}")
    if proof.residual is not None and (refuted := _by_residual(survey, proof.residual)):
        return refuted
    provisional(found := confirmed())
    how = (
        further_proof(problem) if not survey.undefined or is_explicit(problem.left - problem.right) else None
    )
    return replace(found, verdict="proved", reason=f"{how}{where_defined(problem)}") if how else found


def differ(found: Measure) -> bool:
    return bool(found.gap.sign)


def _measure(comparison: Comparison, point: Point, first: bool) -> Measure | None:
    """At the first point, as deep as is cheap: near-identities agree to 40 digits and more."""
    found = comparison.measure(point)
    has_integrals = not comparison.program.main.operations.isdisjoint(
        ("integral", "pieces", "exponential pieces", "root", "sole root", "optimum")
    )
    if found.state == "open" and not found.run.failure and not has_integrals:
        # A jump at a point that balls cannot hit exactly.
        left, right = comparison.exactly(point)
        return None if is_zero(left - right) else found
    if not first or found.state != "known" or differ(found):
        return found
    deeper, depth = found, min(comparison.program.depth, 2)
    sure = 1000 if comparison.is_elementary else _DEEP_DIGITS[depth]
    for digits in (own for own in (80, 300, 1000) if own >= sure):
        if digits > sure and (depth > 1 or has_integrals or deeper.run.work * digits > _CHEAP):
            break
        deeper = comparison.measure(point, digits)
        if deeper.state != "known" or differ(deeper):
            return deeper if deeper.state == "known" else found
    return found


def _by_residual(survey: Survey, residual: sp.Expr) -> Result | None:
    """A gap too small for the quadrature shows in the closed form, which can be followed much further."""
    comparison = survey.comparison
    if not is_explicit(residual) or residual.has(sp.Derivative, sp.Subs):
        return None
    closed = Comparison(replace(comparison.stated, left=residual, right=sp.S.Zero))
    for found in survey.passed[:12]:
        if not closed.program.inputs.keys() <= found.point.keys():
            return None
        small = closed.measure(found.point, 300)
        if small.state == "known" and differ(small):
            if abs(small.gap.value) > 1000 * (abs(found.gap.value) + found.gap.error):
                survey.doubt = f"the closed form and the quadrature disagree{comparison.place(found.point)}"
                return None
            result = closed.refutation(small, differ, f"{_DIFFERENT}, by less than the quadrature resolves")
            assert result.counterexample
            example = replace(result.counterexample, of="the difference of the sides, in closed form")
            return replace(result, counterexample=example)
    return None
