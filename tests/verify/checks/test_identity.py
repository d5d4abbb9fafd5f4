from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify import BadInput
from verify.checks import comparison, identity
from verify.checks.proof import Proof

INTEGERS = r"m, n \in \mathbb{Z}"
D = {"d": {"quantity": "ndc.deficit_ratio_proportional", "arguments": {"theta1": "3", "theta2": "2"}}}


@pytest.mark.parametrize(
    ("verdict", "latex", "assume"),
    [
        ("proved", r"\frac{1}{r(1+r)} = \frac{1}{r} - \frac{1}{1+r}", ["r > 0"]),
        ("proved", r"(x^a)^b = x^{ab}", ["x > 0"]),
        ("proved", r"\int_0^1 x^{a} dx = \frac{1}{1+a}", ["a > -1"]),
        ("proved", r"\frac{d}{dx} \int_0^{x^2} e^{t} dt = 2x e^{x^2}", []),
        ("proved", r"\chi^2 x = \chi x", [r"\chi \in \{0, 1\}"]),
        ("proved", r"a^2 - b^2 = a - b", ["a + b = 1"]),
        ("proved", r"e^2 = e \cdot e", ["0 < e < 1"]),
        ("proved", r"\sin 2x = 2 \sin x \cos x", []),
        ("proved", r"\int_0^\infty x e^{-ax} dx = a^{-2}", ["a > 0"]),
        ("refuted", r"\ln(xy) = \ln x + \ln y", []),
        ("refuted", r"\sqrt{x}\sqrt{y} = \sqrt{xy}", []),
        ("refuted", r"|x - 123456789012| = 123456789012 - x", []),
        ("refuted", r"\frac{1}{2^{99}} = \frac{1}{2^{98}}", []),
        ("refuted", r"1 + e^{-5000} = 1", []),
        ("refuted", r"\pi = \frac{\ln(640320^3+744)}{\sqrt{163}}", []),
        ("refuted", r"\int_0^1 \frac{dx}{1+x} = \ln 2 + 10^{-200}", []),
        ("refuted", r"\int_0^1 \frac{a}{(x+a)^2} dx = \frac{1}{1+a}", [r"a \ge 0"]),
        ("refuted", r"\int_0^\pi \cos(mt)\cos(nt) dt = 0", [INTEGERS, r"m \ne n"]),
        ("refuted", r"\int_{-1}^1 \frac{dx}{x^2} = -2", []),
        ("refuted", r"\int_0^1 x^{a} dx = \frac{1}{1+a}", []),
        ("proved", r"\frac{\partial}{\partial e}(w e - e^2) = w - 2e", []),
        ("proved", r"\frac{d}{dx} |x| = \frac{x}{|x|}", ["x \\le 0"]),
        ("refuted", r"\arctan(\tan x) = x", ["|x| < 1.58"]),
        ("undecided", r"\frac{d}{dx} \max(x, 0) = \frac{1}{2}", ["x = 0"]),
        ("undecided", r"\frac{x}{x} = 1", ["x = 0"]),
        ("undecided", r"\sqrt{x}^2 = x", ["x < 0"]),
        ("undecided", r"\sqrt[n]{x^n} = x", [r"n \in \{1, 3\}"]),
        ("refuted", r"\int_0^\infty e^{-rt} dt = \frac{1}{r}", ["r > -0.01"]),
        ("undecided", r"(x^3)^{1/3} = x", []),
        ("undecided", r"x = 0", ["x y = 0"]),
        ("undecided", r"\int_0^1 y \,dx = y", ["y = x^2"]),
        ("undecided", r"\frac{1}{x - 1} = 2", ["x = 1"]),
    ],
)
def test_verdicts(judged, verdict, latex, assume):
    assert judged(latex, *assume).verdict == verdict


def test_a_narrow_peak_is_not_missed(judged):
    integral = r"\int_0^1 (1 + e^{-10^{12} (x - 0.3)^2}) dx"
    assert judged(f"{integral} = 1").verdict == "refuted"
    assert judged(integral + r" = 1 + \frac{\sqrt{\pi}}{10^6}").verdict == "confirmed"


def test_a_counterexample_is_simple_and_inside_the_assumptions(judged):
    result = judged("(x + y)^2 = x^2 + y^2", "x > 1", "0 < y < 1")
    assert result.counterexample.at == {"x": "2", "y": "0.5"}
    assert (result.counterexample.left, result.counterexample.right) == ("6.25", "4.25")
    assert result.mpmath_digits >= 16


def test_a_chain_names_the_link_that_fails(judged):
    result = judged("(x+1)^2 = x^2 + 2x + 1 = x(x+2) - 1")
    assert (result.verdict, result.reason) == ("refuted", "between members 2 and 3, the two sides differ")


def test_a_division_by_zero_is_named(judged):
    assert judged(r"\frac{x^2-1}{x-1} = x+1").reason.endswith("divides by zero: x - 1 = 0")


@pytest.mark.parametrize(
    "assume", [["x > 1", "x < 0"], ["x = 1", "x = 2"], ["x = 1", "x > 1"], ["y > 1", "y < 0"]]
)
def test_assumptions_that_nothing_satisfies_are_an_error(judged, assume):
    with pytest.raises(BadInput, match="no point satisfies"):
        judged("x = x", *assume)


def test_assumptions_that_we_cannot_satisfy_are_no_pass(judged):
    assert judged("x = x + 1", r"\sin x > 2").verdict == "undecided"


def test_unspecified_functions(judged):
    assert judged(r"\frac{d}{dx} f(x)^2 = 2 f(x) f'(x)", declare=["f(x)"]).verdict in ("proved", "confirmed")
    assert judged(r"\int_a^b f'(x) dx = f(b) - f(a)", declare=["f(x)"]).verdict == "proved"
    assert judged("f(2) > f(1)", "f'(c) > 0", declare=["f(x)"]).verdict == "undecided"
    result = judged("f(x + y) = f(x) + f(y)", declare=["f(x)"])
    assert result.verdict == "refuted"
    assert "f(x)" in result.counterexample.at
    assert judged(r"\int_0^9 f(t) dt > 0", "f(x) > 0", declare=["f(x)"]).verdict != "refuted"


def test_definitions_do_not_capture_an_argument(judged):
    assert judged("f(t) = t^2", define={"f(x)": r"\int_0^1 2 x^2 t \,dt"}).verdict == "proved"


def test_a_definition_in_a_circle(judged):
    with pytest.raises(BadInput, match="a uses b uses a"):
        judged("a = 1", define={"a": "b", "b": "a + 1"})


@pytest.mark.parametrize(
    ("error", "verdict"), [("", "proved"), ("+ 10^{-18}", "refuted"), ("- 10^{-60}", "refuted")]
)
def test_a_claim_that_the_paper_never_made(judged, error, verdict):
    result = judged(rf"d = 1 + \frac{{\gamma\psi}}{{2}} {error}", define=D)
    assert result.verdict == verdict
    assert r"\gamma \ge 0" in result.assumed


@pytest.mark.parametrize(("error", "verdict"), [("", "confirmed"), ("+ 10^{-18}", "refuted")])
def test_a_claim_about_an_integral_with_no_closed_form(judged, error, verdict):
    def constant(scale):
        arguments = {"theta1": "1/2", "theta2": "1/3", "R_bar": f"{40 * scale}", "omega": f"{60 * scale}"}
        return {"quantity": "ndc.deficit_ratio_constant", "arguments": arguments}

    assert judged(f"A = B {error}", define={"A": constant(1), "B": constant(2)}).verdict == verdict


def test_a_derivative_keeps_the_range_of_its_quantity(judged):
    result = judged(r"\frac{d}{d\psi} d = \frac{\gamma}{2}", define=D)
    assert (result.verdict, result.assumed) == ("proved", (r"\gamma \ge 0", r"\psi > 0", r"\psi < 1"))


def test_a_root_is_proved_by_putting_it_in(judged):
    assert judged(r"\theta = 2", define={r"\theta": {"quantity": "ndc.balancing_theta"}}).verdict == "proved"


def test_a_quantity_outside_its_range_is_an_error(judged):
    with pytest.raises(BadInput, match="no point satisfies"):
        judged("d = 1", r"\psi = 2", define=D)


@pytest.mark.parametrize("latex", ["x + 1 = 1 + x", "x + 1 = x"])
def test_no_verdict_stands_if_mpmath_disagrees(judged, monkeypatch, latex):
    honest = comparison.run_mpmath
    monkeypatch.setattr(comparison, "run_mpmath", lambda *a, **k: [v + 0.001 for v in honest(*a, **k)])
    result = judged(latex)
    assert result.verdict == "undecided"
    assert "disagree" in result.reason


def test_a_false_proof_does_not_outweigh_the_numbers(judged, monkeypatch):
    monkeypatch.setattr(identity, "prove", lambda problem: Proof(True))
    assert judged(r"d = 1 + \gamma\psi", define=D).verdict == "refuted"


def test_a_closed_form_that_contradicts_the_quadrature_decides_nothing(judged, monkeypatch):
    honest = identity.prove
    monkeypatch.setattr(identity, "prove", lambda problem: honest(replace(problem, right=problem.right + 1)))
    assert judged(r"\int_0^1 x \,dx = \frac{1}{2}").verdict == "undecided"


@settings(max_examples=12)
@given(st.integers(1, 5), st.integers(1, 5), st.integers(2, 4), st.integers(1, 40))
def test_built_identities_hold_and_their_damaged_twins_fail(judged, p, q, n, places):
    integral = rf"\int_0^y {n} \cdot {q} ({p} + {q}x)^{{{n} a - 1}} dx"
    latex = rf"{integral} = \frac{{({p} + {q}y)^{{{n}a}} - {p}^{{{n}a}}}}{{a}}"
    assert judged(latex, "y > 0", "a > 0").verdict == "proved"
    assert judged(latex + f" + 10^{{-{places}}}", "y > 0", "a > 0").verdict == "refuted"


def test_a_plain_and_joins_assumptions(judged):
    assert judged("e^{-rT} <= 1", "r >= 0 and T >= 0").verdict == "proved"


@pytest.mark.parametrize(
    ("latex", "assume"),
    [
        (r"(1+gamma)^2 = 1 + 2\gamma + \gamma^2", ()),
        ("x^2 > 0", ("x > 0 or x < 0",)),
        ("|x| = x for x > 0", ()),
        (r"\sum_{1 \le i < j \le n} \dots = x", ()),
    ],
)
def test_words_and_lone_dots_are_not_taken_for_factors(judged, latex, assume):
    assert judged(latex, *assume).verdict == "unread"


def test_a_declared_word_is_a_name(judged):
    assert judged("beta + beta = 2 beta", declare=["beta"]).verdict == "proved"
