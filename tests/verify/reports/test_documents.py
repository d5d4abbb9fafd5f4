"""The LaTeX report, the files that reports go to, and what a notebook shows."""

import shutil
import subprocess

import pytest

import verify

TRUE = "format = 1\n[[claim]]\nid = 'sum'\nlatex = '1 + 1 = 2'\n"


def test_users_text_is_no_command_in_the_document(report, tmp_path):
    report.save(tmp_path / "report.tex")
    text = (tmp_path / "report.tex").read_text(encoding="utf-8")
    assert r"\textbackslash{}input\{secret\}" in text
    assert r"\input" not in text
    assert "^^" not in text
    assert text.count(r"\end{document}") == 1
    assert r"\boxed{3}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
def test_the_document_compiles(report, tmp_path):
    report.save(tmp_path / "report.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


def test_the_command_writes_both_reports_and_a_plot(paygcheck, claims_file, tmp_path):
    claims_file("format = 1\n[[claim]]\nid = 'a'\nlatex = 'e^x \\approx 1 + x'\naround = 'x = 0'\n")
    for _ in range(2):  # a report of ours may be replaced
        done = paygcheck("check", "claims.toml", "--html", "r.html", "--latex", "r.tex", "--plot", "p.png")
        assert done.returncode == 0, done.stderr
    assert "image/svg+xml" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--html", "claims.toml"], "would be overwritten"),
        (["--latex", "paper.tex"], "is not a report of ours"),
        (["--html", "missing/r.html"], "does not exist"),
        (["--html", "."], "is a folder"),
        (["--html", "r", "--latex", "r"], "a file of their own"),
    ],
)
def test_a_report_destroys_nothing(paygcheck, claims_file, options, cause):
    files = {claims_file(TRUE): TRUE, claims_file("my paper", "paper.tex"): "my paper"}
    done = paygcheck("check", "claims.toml", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert {path: path.read_text() for path in files} == files


def test_results_tables_and_reports_show_themselves(report):
    (series,), (squares,) = (report.only(own).results for own in ("series", "squares"))
    assert r"\boxed{3}" in series._repr_markdown_()
    assert r"\boxed{3}" in series._repr_latex_()
    assert "| 1.5 | $x^{2}$ | $2.35$ | 2.25 | **differs** |" in squares.cells._repr_markdown_()
    assert "$d$ is `ndc.deficit_ratio_constant`" in report._repr_markdown_()
    with pytest.raises(verify.BadInput, match="serie"):
        report.only("serie")


def test_users_text_is_no_markup_in_a_notebook(report):
    outside_code = "".join(report._repr_markdown_().split("\n    ")[0].split("`")[::2])
    assert "end{document}" in outside_code
    assert not any(own in outside_code for own in ("<script", "<b>", r"\input", "$x$"))
