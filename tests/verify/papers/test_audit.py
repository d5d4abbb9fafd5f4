"""The included papers: their verdicts, and that those depend on what is printed and on the model."""

from dataclasses import replace

import pytest

import verify
from derivations.ndc import primitives
from verify import run
from verify.checks.judge import judge
from verify.checks.scope import Scope
from verify.latex.printer import write_statement
from verify.latex.statements import read_chains
from verify.latex.syntax import Node

CLAIMS = {claim.id: claim for claim in run.load("knell-ndc").claims}
ERRATA = {
    "d1-accrual",
    "d1-mean-integrand",
    "eq30",
    "d2-wage-cohort-approx",
    "d2-wage-period-approx",
    "d2-theta-one-approx",
    "d3-e-closed",
}
ONE = Node("number", text="1")


def test_the_audit_of_the_ndc_appendix():
    report = verify.check("knell-ndc")
    ids = {
        verdict: {r.id for r in report.results if r.verdict == verdict}
        for verdict in ("refuted", "unchecked", "confirmed")
    }
    assert report.exit_status == 0
    assert ids["refuted"] == ERRATA
    assert ids["unchecked"] == {"table1-entries"}
    assert all(
        CLAIMS[id_].table or id_.startswith("d1-bill-sign") for id_ in ids["confirmed"]
    )  # every identity is proved
    for result in report.results:
        assert result.verdict == "unchecked" or result.mpmath_digits >= 15, result
        assert bool(result.corrections) == (result.id in ERRATA)
        assert bool(result.ours) == result.id.startswith("beyond/")


def first_changed(node, change):
    """The tree with `change` made at the first node that it applies to; None if there is none."""
    if changed := change(node):
        return changed
    # An argument or a limit may be damaged to no effect: under rectangular survival, S(a, t) is 1 for any t.
    parts = {"call": (), "integral": node.parts[:1], "derivative": ()}.get(node.kind, node.parts)
    for place, part in enumerate(parts):
        if changed := first_changed(part, change):
            return replace(node, parts=(*node.parts[:place], changed, *node.parts[place + 1 :]))
    return None


def flip_sign(node):
    if node.kind != "sum":
        return None
    first, second, *others = node.parts
    return replace(
        node, parts=(first, second.parts[0] if second.kind == "minus" else Node("minus", (second,)), *others)
    )


def raise_exponent(node):
    return (
        replace(node, parts=(node.parts[0], Node("sum", (node.parts[1], ONE))))
        if node.kind == "power"
        else None
    )


def raise_coefficient(node):
    return replace(node, text=str(int(node.text) + 1)) if node.kind == "number" else None


def damaged_claims():
    """Each printed formula that holds, and each correction, with one slip on its right side."""
    for claim in CLAIMS.values():
        claim = claim.erratum.corrected if claim.erratum else claim
        if claim.ours or not claim.latex:
            continue
        (chain,) = read_chains(claim.latex, Scope(claim.setting).vocabulary)
        *before, last = chain.members
        if chain.relations[-1] in "<>":
            twins = {"direction": replace(chain, relations=("<" if chain.relations == (">",) else ">",))}
        else:
            slips = {
                "sign": first_changed(last, flip_sign) or Node("minus", (last,)),
                "exponent": first_changed(last, raise_exponent),
                "coefficient": first_changed(last, raise_coefficient)
                or Node("product", (Node("number", text="2"), last)),
            }
            twins = {kind: replace(chain, members=(*before, slip)) for kind, slip in slips.items() if slip}
        for kind, twin in twins.items():
            yield pytest.param(replace(claim, latex=write_statement(twin)), id=f"{claim.id}-{kind}")


@pytest.mark.parametrize("claim", list(damaged_claims()))
def test_a_damaged_formula_is_refuted(claim):
    assert judge(claim).verdict == "refuted"


@pytest.mark.parametrize(
    "claim", [claim for claim in CLAIMS.values() if claim.table], ids=lambda claim: claim.id
)
def test_a_last_digit_that_is_off_by_one_is_refuted(claim):
    def off(cell):
        return cell[:-1] + str(int(cell[-1]) + 1 if cell[-1] < "9" else 8)

    given = len(claim.table.given)
    rows = tuple((*row[:given], *map(off, row[given:])) for row in claim.table.rows)
    result = judge(replace(claim, table=replace(claim.table, rows=rows)))
    assert {cell.verdict for cell in result.cells} == {"refuted"}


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
