"""Series, products, improper integrals and limits: known values, and the traps beside them."""

import itertools

import pytest
import sympy as sp

from derivations.calculus.effort import within_effort
from verify.checks.further_proofs import further_proof
from verify.checks.problem import Assumptions, pose
from verify.checks.scope import Scope
from verify.claims import Setting


@pytest.mark.parametrize(
    ("verdict", "latex", "assume"),
    [
        ("proved", r"\sum_{k=0}^\infty k x^k = \frac{x}{(1-x)^2}", ["|x| < 1"]),
        ("proved", r"\sum_{k=0}^\infty k^2 \frac{a^k}{k!} = (a + a^2) e^a", ["a > 0"]),
        ("proved", r"\sum_{n=2}^\infty (\frac{1}{\ln n} - \frac{1}{\ln(n+1)}) = \frac{1}{\ln 2}", []),
        ("proved", r"\sum_{k=1}^n k \cdot k! = (n+1)! - 1", []),
        ("proved", r"\prod_{k=2}^n (1 - 1/k^2) = \frac{n+1}{2n}", []),
        ("refuted", r"\prod_{k=2}^n (1 - 1/k^2) = \frac{n+1}{2n} + \max(n - 50, 0)", []),
        ("proved", r"\sum_{k=1}^\infty \frac{(-1)^{k+1}}{k} = \ln 2", []),
        ("confirmed", r"\sum_{k=1}^\infty \frac{\ln k}{k^2} = 0.9375482543", []),
        ("confirmed", r"\sum_{k=1}^\infty \frac{\sin k}{k} = \frac{\pi - 1}{2}", []),
        ("proved", r"\sum_{n=-\infty}^\infty \frac{1}{1 + n^2} = \pi \coth \pi", []),
        ("confirmed", r"\prod_{n=2}^\infty \frac{n^3 - 1}{n^3 + 1} = \frac{2}{3}", []),
        ("confirmed", r"\sum_{k=0}^\infty \binom{a}{k} 2^{-k} = (3/2)^a", [r"a \in \{-1, 0.5\}"]),
        ("confirmed", r"\sum_{k=0}^{n-1} \lfloor x + \frac{k}{n} \rfloor = \lfloor n x \rfloor", []),
        ("refuted", r"\sum_{k=0}^\infty \frac{\sin(\pi k/2)}{k!} = 0", []),
        ("refuted", r"\sum_{k=0}^\infty (2^{-k} + e^{-(k-1000)^2}) = 2", []),
        ("refuted", r"\sum_{n=1}^\infty \frac{\lfloor n \tanh \pi \rfloor}{10^n} = \frac{1}{81}", []),
        ("proved", r"\int_{-\infty}^\infty x^2 e^{-(x-m)^2} dx = \sqrt{\pi} (m^2 + \frac{1}{2})", []),
        ("proved", r"\int_0^\infty x^{a-1} e^{-b x} dx = \frac{\Gamma(a)}{b^a}", ["a > 1", "b > 0"]),
        ("proved", r"\int_0^1 t^{a-1} (1-t)^{b-1} dt = B(a, b)", ["a > 0", "b > 0"]),
        ("proved", r"\int_0^\infty \frac{\sin x}{x} dx = \frac{\pi}{2}", []),
        ("proved", r"\int_0^\infty \sin(x^2) dx = \sqrt{\pi/8}", []),
        ("proved", r"\int_2^\infty \frac{dx}{x \ln^2 x} = \frac{1}{\ln 2}", []),
        ("proved", r"\int x e^x dx = (x-1) e^x + C", []),
        ("refuted", r"\int x e^x dx = (x+1) e^x + C", []),
        ("undecided", r"x \int x \,dx = \frac{x^3}{2}", []),
        ("proved", r"\Gamma(x+2) = x (x+1) \Gamma(x)", ["x > 0"]),
        ("proved", r"\tan 2x = \frac{2 \tan x}{1 - \tan^2 x}", []),
        ("proved", r"\arctan x + \arctan(1/x) = \frac{\pi}{2}", ["x > 0"]),
        ("proved", r"e^x \ge 1 + x", []),
        ("refuted", r"e^x > 1 + x", []),
        ("proved", r"\sum_{k=0}^n \binom{n}{k} x^k = (1 + x)^n", ["x > 0"]),
        ("proved", r"\int_0^\infty e^{-a x} \cos(b x) dx = \frac{a}{a^2 + b^2}", ["a > 0"]),
        ("confirmed", r"\prod_{n=0}^\infty (1 + x^{2^n}) = \frac{1}{1-x}", ["|x| < 1"]),
        ("proved", r"\psi(x+1) = \psi(x) + 1/x", ["x > 0"]),
        ("proved", r"{}_1F_1(1; 2; z) = \frac{e^z - 1}{z}", []),
        ("confirmed", r"W_{-1}(x e^x) = x", ["x < -1"]),
        ("proved", r"\lim_{x \to 0^+} x \ln x = 0", []),
        ("proved", r"\lim_{x \to 0} x^x = 1", []),
        ("proved", r"\lim_{x \uparrow 0} \frac{|x|}{x} = -1", []),
        ("proved", r"\lim_{x \to 0} \frac{|x|}{x} = 1", ["x > 0"]),
        ("proved", r"\lim_{x \to 0^+} \frac{1}{x} = +\infty", []),
        ("refuted", r"\lim_{x \to 0^+} \ln x = \infty", []),
        ("proved", r"\lim_{n \to \infty} (1 + \frac{r}{n})^{n t} = e^{r t}", []),
        ("proved", r"\lim_{c \to \infty} c^{1-a} = 0", ["a > 1"]),
        ("refuted", r"\lim_{n \to \infty} x^n = 0", [r"0 \le x \le 1"]),
        ("refuted", r"\lim_{n \to \infty} (-1)^n = 1", []),
        ("undecided", r"\lim_{n \to \infty} \sin(\pi n) = 0", []),
        ("confirmed", r"\lim_{n \to \infty} \frac{n!}{\sqrt{2 \pi n} (n/e)^n} = 1", []),
        ("refuted", r"\lim_{n \to \infty} \frac{n!}{\sqrt{\pi n} (n/e)^n} = 1", []),
        ("confirmed", r"\lim_{n \to \infty} \sum_{k=1}^n \frac{1}{n + k} = \ln 2", []),
        ("confirmed", r"\sum_{k=1}^\infty \frac{1}{k} = \infty", []),
        ("confirmed", r"\sum_{k=1}^\infty \frac{1}{k^2} < \infty", []),
        ("refuted", r"\sum_{k=1}^\infty \frac{1}{k^2} = \infty", []),
    ],
)
def test_verdicts(judged, verdict, latex, assume):
    assert judged(latex, *assume).verdict == verdict


@pytest.mark.parametrize(
    ("latex", "assume", "said"),
    [
        (r"\sum_{k=1}^\infty k = -\frac{1}{12}", [], "diverges"),
        (r"\sum_{k=0}^\infty (-1)^k = \frac{1}{2}", [], "do not tend to zero"),
        (r"\sum_{k=2}^\infty \frac{1}{k \ln k} = 5", [], "diverges"),
        (r"\sum_{n=1}^\infty n^{-s} = \zeta(s)", ["s > 0"], "diverges"),
        (r"\sum_{k=0}^\infty \frac{1}{k^2} = \frac{\pi^2}{6}", [], "divides by zero, at k = 0"),
        (r"\int_{-1}^1 \frac{dx}{x} = 0", [], "diverges at x = 0"),
        (r"\int_0^\pi \tan x \,dx = 0", [], "diverges at x = pi/2"),
        (r"\int_0^\infty \cos x \,dx = 0", [], "diverges at x = infinity"),
    ],
)
def test_a_divergent_side_gets_no_value(judged, latex, assume, said):
    result = judged(latex, *assume)
    assert result.verdict == "refuted"
    assert said in result.reason


@pytest.mark.parametrize(
    "latex", [r"e^{-\int_1^\infty \frac{dx}{x}} = 0", r"\sum_{k=1}^\infty \frac{1}{k} > 5"]
)
def test_divergence_alone_refutes_nothing(judged, latex):
    assert judged(latex).verdict != "refuted"


def test_divergence_needs_both_algebra_and_numbers(judged, monkeypatch):
    monkeypatch.setattr("verify.checks.divergence.sympy_limit", lambda expr, t: None)
    assert judged(r"\sum_{k=1}^\infty \frac{1}{k} = 5").verdict == "undecided"


def test_a_limit_that_the_numbers_contradict_is_not_believed(judged, monkeypatch):
    monkeypatch.setattr("verify.checks.limit.limit_at_infinity", lambda field, expr, t: sp.Integer(3))
    assert judged(r"\lim_{n \to \infty} (1 + 1/n)^n = 3").verdict == "refuted"


@pytest.mark.parametrize(
    ("verdict", "latex", "read_as"),
    [
        ("proved", "1/2x + 1/2x = 1/x", r"\frac{1}{2 \cdot x}"),
        ("proved", "1/2x + 1/2x = x", r"\frac{1}{2} \cdot x"),
        ("refuted", "1/2x + 1/2x = 2", ""),
        ("proved", r"\psi(1+r)(1-r) = \psi(1-r^2)", r"\psi \cdot"),
        ("refuted", "sin(x + y) = sin(x) + sin(y)", r"\sin(x + y)"),
        ("proved", r"\frac{1}{1-x} = 1 + x + x^2 + \cdots, \quad |x| < 1", r"\sum_{k=0}^{\infty}"),
        ("approximate", r"e^{\sin x} = 1 + x + \frac{x^2}{2} + \cdots", r"\dots"),
        ("refuted", r"\tan x = x + \frac{x^3}{6} + \cdots", r"\dots"),
        ("confirmed", r"\psi(1) = -\gamma", ""),
        ("confirmed", r"\pi = 3.1415\ldots", ""),
        ("refuted", r"\pi = 3.1417\ldots", ""),
        ("unread", "a = b, c = d", ""),
    ],
)
def test_two_readings_and_trailing_conditions(judged, verdict, latex, read_as):
    result = judged(latex)
    assert result.verdict in (("proved", "confirmed") if verdict == "confirmed" else (verdict,))
    assert read_as in (result.read_as or "")


@pytest.mark.parametrize(
    ("left", "relation", "right"),
    [(r"\arctan x + \arctan(1/x)", "=", r"\pi/2"), (r"\sin x", "<=", "x"), ("e^x", ">", "1 + x")],
)
def test_the_proof_by_slopes_fails_on_what_is_false_without_any_numbers(left, relation, right):
    scope = Scope(Setting())
    assert further_proof(pose(scope.read(left), relation, scope.read(right), Assumptions())) is None


def test_a_call_that_never_ends_is_stopped():
    assert within_effort(lambda: all(n >= 0 for n in itertools.count()), 1000) is None
    assert within_effort(lambda: 5) == 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("most", range(10, 14))
def test_the_effort_may_run_out_while_a_generator_is_dropped(most):
    done = []

    def work():
        for _ in range(1000):
            done.append(any(own for own in (1, 2)))
        return "finished"

    assert within_effort(work, most) is None
    assert len(done) < most


@pytest.mark.parametrize(
    ("verdict", "latex", "assume"),
    [
        ("proved", r"\frac{d}{dx} x^3 \Big|_{x=2} = 12", []),
        ("refuted", r"\frac{d}{dx} \sin x \bigg|_{x=0} = 0", []),
        ("undecided", r"\sin x \approx x", ["x > 10"]),
        ("refuted", r"1 + x + x^2 + \cdots = \frac{1}{1-x}", ["x > 2"]),
        ("refuted", r"1 + \dots + n^2 = n(n+1)(2n+1)/6 + 1", []),
        ("unread", r"2 + 3 + 5 + \dots + 11 = 28", []),
        ("refuted", r"{}_2F_1(a, 1; 2; 1) = \frac{1}{1-a}", ["a > 0"]),
        ("proved", r"\lim_{x \to -0} \frac{|x|}{x} = -1", []),
        ("confirmed", r"\lim_{x \to 1-0} \lfloor x \rfloor = 0", []),
        ("undecided", r"\int \frac{dx}{1-x^2} = \operatorname{artanh} x + C", ["x > 1"]),
        ("refuted", r"\sum_{n=0}^\infty (x/1000)^n = \frac{1000}{1000-x}", ["x > 0"]),
        ("refuted", r"\sum_{n=1}^\infty \frac{(a-3)^2}{n} = \infty", []),
        ("refuted", r"\ln(1+z) = z - \frac{z^2}{2} + \frac{z^3}{3} - \cdots", ["z > -1"]),
        ("proved", r"\lim_{x \to 0} -\frac{\sin x}{x} = -1", []),
        ("unread", r"(x + 1)2 = x2 + 2x + 1", []),
        ("refuted", r"e^{a x} \approx 1 + x", []),
        ("approximate", r"\sin x \approx x \quad (x \to 0)", []),
        ("approximate", r"\frac{n}{n+1} \approx 1 - \frac{1}{n}, n \gg 1", []),
    ],
)
def test_notation_and_ranges_that_invite_a_wrong_verdict(judged, verdict, latex, assume):
    assert judged(latex, *assume).verdict == verdict
