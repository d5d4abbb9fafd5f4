"""Executes the notebooks. Each paper's checks the whole paper, so these are also the audits."""

import re

import nbformat
import pytest

import verify
from derivations.typeset.tree import known
from tools.errata_page import section
from tools.notebooks import NOTEBOOKS, ROOT, executed

# Rows of claims, errata, and unchecked claims.
COUNTS = {
    "knell-ndc": (60, 7, 1),
    "knell-deductions": (109, 23, 4),
    "knell-return": (83, 7, 0),
    "ediev": (46, 5, 9),
    "morsomme": (100, 18, 11),
}
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def shown(notebook, kind):
    return [output.data[kind] for output in outputs(notebook) if kind in output.get("data", ())]


@every_notebook
def test_a_notebook_executes_and_is_stored_as_it_runs(path):
    notebook, audit = executed(path)
    assert not [output for output in outputs(notebook) if output.get("name") == "stderr"]
    stored = nbformat.read(path, as_version=4)
    assert len(shown(stored, "image/png")) == len(shown(notebook, "image/png"))
    assert shown(stored, "text/latex") == shown(notebook, "text/latex"), "run: python run.py refresh"
    assert bool(audit) == (path in NOTEBOOKS[1:6])
    if audit:
        assert_as_recorded(audit)


def assert_as_recorded(audit):
    (paper,) = audit.titles
    theirs = [result for result in audit.results if not result.ours]
    assert audit.exit_status == 0, [result for result in audit.results if result.exit_status]
    assert (
        len({result.id.partition("/")[0] for result in theirs}),
        sum(result.verdict == "refuted" for result in theirs),
        sum(result.verdict == "unchecked" for result in theirs),
    ) == COUNTS[paper]
    for result in audit.results:
        assert result.verdict == "unchecked" or result.mpmath_digits >= 12, result
        assert result.ours or "no proof was found" not in result.reason, result  # every identity is proved
        assert bool(result.erratum) == (result.verdict == "refuted")
        assert bool(result.ours) == result.id.startswith("beyond/")
    page = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
    (printed,) = (own for own in re.split(r"\n\n(?=## )", page.strip()) if own.startswith(f"## {paper}\n"))
    assert printed == section(audit), "run: python run.py refresh"


@every_notebook
def test_a_notebook_reads_well_as_stored(path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert len(NOTEBOOKS) == 8
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "Something to vary" in notebook.cells[-2].source
    source = "\n".join(cell.source for cell in code)
    assert set(re.findall(r"\bverify\.(\w+)", source)) <= set(verify.__all__)
    assert not re.search(r"(?:from|import) (?:verify|derivations)\.|\._[a-z]", source)
    formulas = [own for text in shown(notebook, "text/latex") for own in re.findall(r"\$\$(.+?)\$\$", text)]
    assert formulas
    for formula in formulas:
        assert known(re.sub(r"\\color\{blue\}|\\(?:boxed|mathbin|mathrel)", "", formula)), formula
        assert not re.search(r"R_\{?bar|R_\{?star|\\mathrm\{(?:omega|lam|theta)", formula)
