"""Runs the examples in the README and the manual."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import verify
from verify import run
from verify.checks.scope import Scope
from verify.claims import Setting
from verify.latex.tokens import Ambiguous, Unread

ROOT = Path(__file__).parent.parent
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


NEW_PAPER = PAGES.pop("new-paper.md")


def blocks(language, pages=None):
    return [
        block
        for text in pages or PAGES.values()
        for block in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    ]


def table_after(heading):
    """The formulas in each cell of each row of the table under a heading of the LaTeX page."""
    rows = re.findall(
        r"^\|(.*)\|$", PAGES["latex.md"].split(f"## {heading}")[1].split("\n## ")[0], re.MULTILINE
    )[2:]
    return [[re.findall("`(.+?)`", cell) for cell in row.split("|")] for row in rows]


def commands(pages=None):
    examples = (example for block in blocks("console", pages) for example in block.split("$ paygcheck ")[1:])
    return [example.partition("\n")[::2] for example in examples]


@pytest.fixture(autouse=True)
def files_of_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, name in (("csv", "table.csv"), ("latex", "note.tex")):
        (tmp_path / name).write_text(*blocks(language), encoding="utf-8")


@pytest.mark.parametrize(("command", "shown"), commands(), ids=range(len(commands())))
def test_commands(paygcheck, command, shown):
    output = paygcheck(*shlex.split(command)).stdout
    assert doctest.OutputChecker().check_output(
        shown.replace("\n...\n", "\n..."), output, doctest.ELLIPSIS
    ), output


def test_a_new_paper_is_two_files(paygcheck, tmp_path):
    for package in ("derivations", "verify"):
        shutil.copytree(ROOT / package, tmp_path / package)
    for language, path in (("python", "derivations/annuities.py"), ("toml", "verify/papers/annuities.toml")):
        (tmp_path / path).write_text(*blocks(language, [NEW_PAPER]), encoding="utf-8")
    assert len(commands([NEW_PAPER])) == 3
    for command, shown in commands([NEW_PAPER]):
        test_commands(paygcheck, command, shown)


@pytest.mark.parametrize("text", blocks("toml"), ids=range(len(blocks("toml"))))
def test_claims_files(claims_file, text):
    report = verify.check(claims_file(text))
    assert report.exit_status == 0, report.results


def test_python():
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks("pycon")), {}, "manual", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted
    assert not outcome.failed


def test_the_latex_that_is_read_and_refused():
    read = [text for _, examples in table_after("What is read")[1:] for text in examples]
    refused, better = zip(*table_after("What is refused"), strict=True)
    for text in (*read, *(text for texts in better for text in texts)):
        assert Scope(Setting(readings={"rising": True, "series": True})).read(text).is_commutative
    for text in (text for row in table_after("What has two readings") for text in row[0]):
        with pytest.raises(Ambiguous):
            Scope(Setting()).read(text)
    for (text,) in refused:
        with pytest.raises(Unread):
            Scope(Setting()).read(text)


@pytest.mark.parametrize(
    ("paper", "page"),
    [
        ("knell-ndc", "ndc.md"),
        ("knell-deductions", "deductions.md"),
        ("knell-return", "returns.md"),
        ("ediev", "longevity.md"),
        ("morsomme", "sharing.md"),
    ],
)
def test_the_model_page_lists_our_results(paper, page):
    claims = run.load(paper).claims
    assert all(f"`{claim.id.removeprefix('beyond/')}`" in PAGES[page] for claim in claims if claim.ours)
