import json
import subprocess
import sys

import pytest

import verify
from derivations import longevity, ndc


def claim(id_, latex, extra=""):
    return f"[[claim]]\nid = '{id_}'\nlatex = '{latex}'\n{extra}\n"


def erratum(latex):
    return f"erratum = {{ cause = 'misprint', latex = '{latex}' }}"


@pytest.mark.parametrize(
    ("claims", "status"),
    [
        (claim("a", "x + x = 2x"), 0),
        (claim("a", "x + x = 3x", erratum("x + x = 2x")), 0),
        (claim("a", "x + x = 3x") + claim("b", r"\foo"), 1),
        (claim("a", "x + x = 3x", erratum("x + x = 4x")), 1),
        (claim("a", "x + x = 2x", erratum("2x = x + x")), 1),
        (claim("a", "x = x", "assume = ['x > 0', 'x < 0']") + claim("b", "x = 2x"), 2),
        (claim("a", r"\foo") + claim("b", "x = x"), 3),
        (claim("a", "x + x = 3x", erratum(r"\foo")), 3),
    ],
    ids=range(8),
)
def test_exit_status(claims_file, claims, status):
    assert verify.check(claims_file("format = 1\n" + claims)).exit_status == status


def test_the_report_shows_what_is_wrong_and_only_that(paygcheck, claims_file):
    claims = (
        claim("fine", "x = x")
        + claim("[bold]slip", "x + x = 3x", erratum("x + x = 2x"))
        + claim("odd", r"x = \foo")
    )
    done = paygcheck("check", claims_file('format = 1\ntitle = "a\\u001b[2Jb"\n' + claims).name)
    assert done.returncode == 3
    assert "Claims proved refuted unread claims.toml 1 1 1" in " ".join(done.stdout.split())
    for line in (
        "refuted  [bold]slip  line 7",
        "at          x = 1",
        "left 2, right 3",
        "correction  x + x = 2x",
        "\n" + " " * 18 + "^",
    ):
        assert line in done.stdout
    assert "fine" not in done.stdout
    assert "\x1b" not in done.stdout


def test_the_summary_of_five_sources_fits_one_screen_and_parts_the_causes(paygcheck, claims_file):
    slip = claim("slip", "x + x = 3x", erratum("x + x = 2x")) + claim("own", "x = x", "ours = true")
    causes = ["substance", "substance", "misprint", "misprint", "transcription"]
    files = [
        claims_file("format = 1\n" + slip.replace("misprint", cause), f"{place}.toml").name
        for place, cause in enumerate(causes)
    ]
    lines = paygcheck("check", *files).stdout.splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80
    assert "of substance misprints damage to the text 0.toml 1 - -" in " ".join(" ".join(lines).split())
    assert ["all", "2", "2", "1"] in map(str.split, lines)


def test_json_is_all_that_is_printed(paygcheck):
    done = paygcheck(
        "check", "knell-ndc", "--only", "d2-wage", "--only", "eq33-approx", "--json", "--jobs", "1"
    )
    report = json.loads(done.stdout)
    assert (done.returncode, report["format"]) == (0, 1)
    assert [r["id"] for r in report["results"]] == [
        "d2-wage/general",
        "d2-wage/cohort",
        "d2-wage/period",
        "eq33-approx",
    ]
    assert {r["source"] for r in report["results"]} == {"knell-ndc"}
    assert report["results"][-1]["order"] == 2


def test_a_formula_may_start_with_a_minus_sign(paygcheck):
    done = paygcheck("eq", "-x=|x|", "--assume", "-1<x<0", "--json")
    assert json.loads(done.stdout)["results"][0]["verdict"] == "proved"


def test_eval(paygcheck):
    done = paygcheck(
        "eval", "ndc.life_expectancy", "age=45", "omega=60", "gamma=1/4", "lam=0.5", "basis=period", "--json"
    )
    answer = json.loads(done.stdout)
    assert answer["value"] == "8.57142857142857142857142857143"  # 15 / 1.75
    assert answer["mpmath_digits"] == 30


def test_eval_of_an_exact_zero(paygcheck):
    answer = json.loads(
        paygcheck("eval", "ndc.balancing_elasticity", "psi=2/3", "lam=1", "--digits", "8", "--json").stdout
    )
    assert answer["value"] == "0"
    assert float(answer["zero_within"]) < 1e-16


def test_derive_as_latex_and_json(paygcheck):
    arguments = ("derive", "ndc.deficit_ratio_constant", "--series", "gamma", "--order", "1")
    assert r"\[ d\left(t\right) \approx 1 - \frac{\gamma}{2} \]" in paygcheck(*arguments, "--latex").stdout
    answer = json.loads(paygcheck(*arguments, "--json").stdout)
    assert answer["closed_form"]["text"] == "ln(1 + γ)/γ"
    assert [term["text"] for term in answer["series"]["coefficients"]] == ["1", "-1/2"]


def test_a_terminal_that_knows_only_ascii(paygcheck, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert (
        "d(t) ~ 1 - gamma/2 + gamma^2/3"
        in paygcheck("derive", "ndc.deficit_ratio_constant", "--series", "gamma").stdout
    )


def test_list(paygcheck):
    shown = paygcheck("list").stdout
    assert all(f"ndc.{name} " in shown for name in ndc.__all__)
    assert "knell-ndc" in shown
    assert "elasticity=1-lam" in shown


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check knel-ndc", "Did you mean 'knell-ndc'?"),
        ("check missing.toml", "missing.toml: cannot be read"),
        ("check --only eq300", "Did you mean 'eq30'?"),
        ("check --jobs 0", "jobs must be"),
        ("eq x=x --asume x>0", "Did you mean '--assume'?"),
        ("eq x = x", "put it in quotes"),
        ("eq x=x --assume x>0 --assume x<0", "no point satisfies"),
        ("eval support_ratio", "Did you mean 'ndc.support_ratio'?"),
        ("eval ndc.support_ratio gamma=0.1 phi=0.5", "Did you mean 'psi'?"),
        ("eval ndc.support_ratio gamma=0.1 psi=1.5", "it needs 0 < psi < 1"),
        ("eval ndc.support_ratio gamma=0.1", "needs a value for psi"),
        ("eval ndc.support_ratio gamma=0.1 psi=half", "is not a number"),
        ("eval ndc.support_ratio gamma", "is not NAME=VALUE"),
        ("derive ndc.support_ratio gamma=1 --series gamma", "nothing to expand in"),
    ],
)
def test_bad_input_gets_one_clear_line(paygcheck, arguments, message):
    done = paygcheck(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda: verify.equation("2 \times 3 = 6"),
        lambda: verify.equation("x = x", around=0),
        lambda: verify.check(["knell-ndc"]),
    ],
)
def test_slips_in_python_are_bad_input(call):
    with pytest.raises(verify.BadInput):
        call()


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_does_not_change_the_exit_status(flags):
    command = [sys.executable, "-m", "verify", "eq", "x = x", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_parameter_of_another_choice_is_named(paygcheck):
    done = paygcheck("eval", "deductions.life_expectancy", "age=65", "alpha=0.00003", "--digits", "2")
    assert done.stdout.split() == ["15"]
    assert "alpha has no effect here; it goes with survival=gompertz" in done.stderr
    assert not longevity.poadr.without_effect({"t": 10, "survival": "gompertz"})


def test_list_takes_a_model_or_a_quantity(paygcheck):
    shown = paygcheck("list", "returns.irr").stdout
    assert "returns.irr " in shown
    assert "ndc." not in shown
    assert "Did you mean 'ndc'?" in paygcheck("list", "nd").stderr
