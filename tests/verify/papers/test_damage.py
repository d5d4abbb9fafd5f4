"""A slip in a printed formula or number of the papers is refuted."""

from dataclasses import replace
from decimal import Decimal

import pytest

from verify import run
from verify.checks.scope import Scope
from verify.latex.printer import write_statement
from verify.latex.statements import read_chains, read_expression
from verify.latex.syntax import Chain, Node, printed_number
from verify.workers import Task, run_tasks

ONE, TWO = Node("number", text="1"), Node("number", text="2")
OPPOSITE = {"<": ">", ">": "<", "<=": ">", ">=": "<"}
# Each printed formula that holds, and each correction.
CLAIMS = [
    replace(claim.erratum.corrected if claim.erratum else claim, source=paper)
    for paper in run.papers()
    for claim in run.load(paper).claims
    if not claim.ours and not claim.unchecked
]


def judge(claim):
    """In a worker, as a user's claim is, but with no search for a repair."""
    (outcome,) = run_tasks([Task("verify.checks.judge:judge", (claim,))], 1, 600)
    assert not outcome.fault, outcome.fault
    return outcome.value


def first_changed(node, change):
    """The tree with `change` made at the first node that it applies to; None if there is none."""
    if changed := change(node):
        return changed
    # An argument or a limit may be damaged to no effect: under rectangular survival, S(a, t) is 1 for any t.
    parts = {
        "call": (),
        "derivative": (),
        **dict.fromkeys(("integral", "summation", "limit", "branch"), node.parts[:1]),
    }.get(node.kind, node.parts)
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
    return replace(node, text=str(Decimal(node.text) + 1)) if node.kind == "number" else None


def slips(side):
    if side.text == "0":
        return {"coefficient": ONE}
    found = {
        "sign": first_changed(side, flip_sign) or Node("minus", (side,)),
        "exponent": first_changed(side, raise_exponent),
        "coefficient": first_changed(side, raise_coefficient) or Node("product", (TWO, side)),
    }
    return {kind: slip for kind, slip in found.items() if slip}


def twins(claim):
    """The formula with one slip on its right side, for each kind of slip that applies."""
    chain, *others = read_chains(claim.latex, Scope(claim.setting).vocabulary, several=True)
    *before, last = chain.members
    if chain.relations[-1] in OPPOSITE:
        found = {"direction": Chain(chain.members[-2:], (OPPOSITE[chain.relations[-1]],))}
    elif chain.relations == ("!=",):
        found = {"direction": replace(chain, relations=("=",))}
    else:
        found = {kind: Chain((before[-1], slip), chain.relations[-1:]) for kind, slip in slips(last).items()}
    return {
        kind: replace(claim, latex=", ".join(map(write_statement, (twin, *others))))
        for kind, twin in found.items()
    }


def pytest_generate_tests(metafunc):
    """Every fifth claim, so that the suite stays short; with --all-slips, each one."""
    step = 1 if metafunc.config.getoption("all_slips") else 5
    if "damaged" in metafunc.fixturenames:
        metafunc.parametrize("damaged", list(damaged_claims([own for own in CLAIMS if own.latex][::step])))
    else:
        tables = [own for own in CLAIMS if own.table][::step]
        metafunc.parametrize("claim", tables, ids=lambda claim: f"{claim.source}-{claim.id}")


def damaged_claims(claims):
    """All slips for the appendix. The longer papers take one kind for each claim, by turns."""
    for number, claim in enumerate(claims):
        found = list(twins(claim).items())
        for kind, twin in found if claim.source == "knell-ndc" else [found[number % len(found)]]:
            yield pytest.param(twin, id=f"{claim.source}-{claim.id}-{kind}")


def test_a_damaged_formula_is_refuted(damaged):
    assert judge(damaged).verdict == "refuted"


def damaged_cell(claim, cell):
    """A number is off by one in its last digit. A formula, or a number with a tolerance, is far off."""
    if not cell:
        return cell
    if claim.tolerance or not printed_number(read_expression(cell, Scope(claim.setting).vocabulary)):
        return f"3 ({cell})"
    digits = cell.removesuffix(r"\%")
    return digits[:-1] + str(int(digits[-1]) + 1 if digits[-1] < "9" else 8) + cell[len(digits) :]


def test_damaged_cells_are_refuted(claim):
    given = len(claim.table.given)
    rows = claim.table.rows if claim.source == "knell-ndc" else claim.table.rows[-1:]
    rows = tuple((*row[:given], *(damaged_cell(claim, cell) for cell in row[given:])) for row in rows)
    result = judge(replace(claim, table=replace(claim.table, rows=rows)))
    assert {cell.verdict for cell in result.cells} == {"refuted"}
