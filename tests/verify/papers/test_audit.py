"""The verdicts on the included papers depend on their models. test_notebooks.py has the audits."""

import pytest
import sympy as sp

from derivations.calculus.nodes import Named
from derivations.deductions import primitives as deduction_primitives
from derivations.demography import survival
from derivations.ndc import primitives
from derivations.returns import primitives as return_primitives
from verify import run
from verify.checks.judge import judge

CLAIMS = {claim.id: claim for claim in run.load("knell-ndc").claims}


@pytest.mark.parametrize(
    ("primitive", "changed", "now_refuted", "untouched"),
    [
        (
            "max_age",
            lambda s, cohort: s.omega + 2 * s.gamma * cohort,
            ["d2-wage/general", "table6", "eq31"],
            "e-cohort",
        ),
        (
            "survival",
            lambda s, cohort: lambda a: (1 - a / primitives.max_age(s, cohort)) ** (2 * s.lam),
            ["e-cohort", "d3-d-approx/series"],
            "eq32",
        ),
        (
            "adjustment_rate",
            lambda s, date: 0 * date,
            ["d1-adjustment", "eq32", "d1-bill-numbers"],
            "d1-mean-closed",
        ),
    ],
)
def test_another_primitive_changes_the_verdicts(monkeypatch, primitive, changed, now_refuted, untouched):
    monkeypatch.setattr(primitives, primitive, changed)
    assert {judge(CLAIMS[id_]).verdict for id_ in now_refuted} == {"refuted"}
    assert judge(CLAIMS[untouched]).verdict == "proved"


def test_the_printed_equation_30_would_hold_under_another_annuity_rule(monkeypatch):
    def divisor(scheme, age, cohort):
        return (primitives.max_age(scheme, cohort) - age) / (1 + scheme.lam - scheme.chi * scheme.gamma)

    monkeypatch.setattr(primitives, "conversion_factor", divisor)
    assert judge(CLAIMS["eq30"]).verdict == "proved"
    assert judge(CLAIMS["eq30"].erratum.corrected).verdict == "refuted"


def claim_of(paper, id_):
    return next(claim for claim in run.load(paper).claims if claim.id == id_)


@pytest.mark.parametrize(
    ("module", "primitive", "changed", "paper", "now_refuted", "untouched"),
    [
        (
            survival,
            "gompertz_survival",
            lambda alpha, beta: lambda a: sp.exp(-alpha * sp.exp(beta * a)),
            "knell-deductions",
            ["fn24-gompertz/hazard", "c42-numbers"],
            "table1/split",
        ),
        (
            deduction_primitives,
            "target_pension",
            lambda scheme: Named(4, sp.Symbol("p")),
            "knell-deductions",
            ["zero-discount", "eq55-56/pensions"],
            "prop1/revenue",
        ),
        (
            return_primitives,
            "cohort_size",
            lambda economy, cohort: sp.exp(2 * economy.n * cohort),
            "knell-return",
            ["eq9/growing", "eq10", "eq16"],
            "eq13",
        ),
    ],
)
def test_other_primitives_change_the_working_papers(
    monkeypatch, module, primitive, changed, paper, now_refuted, untouched
):
    monkeypatch.setattr(module, primitive, changed)
    assert {judge(claim_of(paper, id_)).verdict for id_ in now_refuted} == {"refuted"}
    assert judge(claim_of(paper, untouched)).verdict == "proved"
