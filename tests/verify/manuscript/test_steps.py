"""What is checked, what is accused, and what is left alone."""

import json

import pytest

import verify
from verify.results import HOLDS

# Each has one slip in ⟦printed|right⟧, on the line of its number.
STEPS = {
    "a link of a chain": (3, "\\[ y = (a+b)^2 - b^2\n = a^2 + 2ab\n = a (a ⟦-|+⟧ 2b) \\]"),
    "a known definition": (3, "Let $W = w L$. Then\n\\[ B = \\tau W (1+g)\n = \\tau w L ⟦|(1+g)⟧ \\]"),
    "a definition that follows": (1, "\\[ x = a^2 - b^2 = ⟦2|⟧ c (a - b) \\]\nwhere $c = a + b$."),
    "an integral": (1, r"\[ \int_0^T e^{-rt} \, dt = \frac{1 - e^{⟦|-⟧rT}}{r} \]"),
    "between limits": (1, r"\[ V = \int_0^T e^{-rt} dt = \left[ ⟦|-⟧\frac{e^{-rt}}{r} \right]_0^T \]"),
    "a sum": (1, r"With $0<\beta<1$, \[ \sum_{t=0}^\infty \beta^{2t} = \frac{1}{1-\beta⟦|^2⟧} \]"),
    "a sum with dots": (1, r"\[ s = 1 + v + \dots + v^{n} = \frac{1 - v^{⟦n|n+1⟧}}{1 - v} \]"),
    "a limit": (1, r"\[ \lim_{m \to \infty} (1 + r/m)^{mt} = e^{⟦-|⟧rt} \]"),
    "a partial derivative": (
        2,
        "\\[ Y = K^\\alpha L^{1-\\alpha} \\]\n"
        "Thus \\[ \\frac{\\partial Y}{\\partial K} = \\alpha (K/L)^{\\alpha⟦|-1⟧} \\]",
    ),
    "a prime": (
        2,
        "\\[ u(c) = \\frac{c^{1-\\sigma}}{1-\\sigma} \\]\nso that \\[ u'(c_t) = c_t^{⟦|-⟧\\sigma} \\]",
    ),
    "a solution": (
        2,
        "\\[ s k^\\alpha = \\delta k \\]\nSolving, \\[ k = (s/\\delta)^{1/(1⟦+|-⟧\\alpha)} \\]",
    ),
    "an arrow": (1, r"\[ \tau w L = b N (1+g) \implies \tau = \frac{b N (1⟦-|+⟧g)}{w L} \]"),
    "a shifted index": (
        2,
        "\\[ a_{t+1} = R a_t + s \\]\nIterating, \\[ a_{t+2} = R⟦|^2⟧ a_t + (1+R) s \\]",
    ),
    "an argument": (
        1,
        r"\[ p = \frac{S(x+t)}{S(x)} = \frac{S(x+t)}{S(x+s)} \frac{S(x⟦-|+⟧s)}{S(x)} \]",
    ),
    "two earlier equations": (
        2,
        "\\[ L + R = D \\] \\[ R = r D \\]\nRearranging, \\[ L = (1 ⟦+|-⟧ r) D \\]",
    ),
    "labels and words": (
        2,
        "\\[ NPV = c^y + c^o, \\quad c^o = \\beta R c^y \\]\n"
        "Substituting, \\[ NPV = (1 ⟦-|+⟧ \\beta R) c^y \\]",
    ),
    "an equation that is referred to": (
        3,
        "\\[ p q = m (1 - x) \\label{one} \\]\n\\[ a = 1 \\] \\[ b = 1 \\] \\[ c = 1 \\]\n"
        "From \\eqref{one}, \\[ q = \\frac{m ⟦+|-⟧ m x}{p} \\]",
    ),
    "arithmetic": (1, r"It grows to $1000 \times 1.02^{10} = ⟦1,291|1,219⟧$."),
    "a percentage": (1, r"\[ i = \frac{150}{1000} = 0.15 = ⟦25|15⟧\% \]"),
    "a precise approximation": (1, r"\[ v = \frac{1000}{1150} \approx ⟦0.8096|0.8696⟧ \]"),
    "a root, rounded": (1, r"\[ 1000 (1+i)^5 = 1200 \implies i = ⟦0.0471|0.0371⟧ \]"),
    "an approximation": (1, r"\[ d = \frac{\ln(1+x)}{x} \approx 1 - \frac{x}{2} + \frac{x^2}{⟦6|3⟧} \]"),
    "a comment": (3, "% paygcheck: assume x = 1 + y\n% paygcheck: derived\n\\[ x^2 = 1 ⟦-|+⟧ 2y + y^2 \\]"),
}


def version(text, right):
    start, rest = text.split("⟦")
    both, end = rest.split("⟧")
    return start + both.split("|")[right] + end


@pytest.mark.parametrize("kind", STEPS)
def test_a_step_passes_and_a_slip_in_it_is_found_on_its_line(checked, kind):
    line, text = STEPS[kind]
    right = checked(version(text, True))
    assert {own.verdict for own in right} - {"unchecked"} <= set(HOLDS), right
    assert any(own.verdict in HOLDS and own.line == line for own in right), right
    (wrong,) = (own for own in checked(version(text, False)) if own.verdict == "refuted")
    assert wrong.line == line
    assert wrong.counterexample
    assert wrong.corrections


@pytest.mark.parametrize(
    "text",
    [
        r"\[ A_{t+1} = (1+r) A_t + s_t \] \[ u'(c_1) = \beta R u'(c_2) \] \[ \tau w L = b N \]",
        r"Thus \[ \frac{\partial U}{\partial c} = u'(c) - \lambda = 0 \]",
        r"The rate $r$ solves \[ \int_0^\infty e^{-ra} l(a) m(a) da = 1 \]",
        r"\[ c = w - s \] Now suppose that there is a tax, so that \[ c = (1-\tau) w - s \]",
        r"\[ k = \frac{s}{\delta + n} \] Without population growth we get \[ k = \frac{s}{\delta} \]",
        r"\begin{align} x_1 &= a + b \\ x_2 &= a - b \end{align}",
        r"\[ d = 1 - g \] In the other case one gets \[ d = 1 + g \]",
        r"\[ x^2 + b x + c = 0 \implies x = \frac{-b - \sqrt{b^2 - 4c}}{2} \]",
        r"\[ z = f(a + y) - f(a) = f a + f y - f(a) \]",
        r"\[ (1+g)(1+n) \approx 1+g+n \] \[ 1.05 \times 1.03 \approx 1.08 \]",
        r"\[ 1000 (1.02)^{10} = 1000 (1.2190) = 1219.00 \] \[ 0.05 \times 100 = 5\% \]",
        r"\begin{align} m_a &= p_a F_a^{M-F} \\ m_{a'} &= p_{a'} F_{a'}^{F-M} \end{align}",
        r"\[ P(R) = q w X(R) \] At the target nothing is deducted, and this gives $P(R^*) = q w$.",
        r"With $N = \frac{a}{1-a}$, $M = m w$ and a cut, we get \[ P = N + M = \frac{k a}{1-a} + m w \]",
        r"Thus \[ \mu_{x+t}^{13} = \mu_{x+t} \] and so \[ mc_t = mc_t[m] \]",
        r"Thus $\psi^{R_Y} = 0.5$ for a year or $\psi^{R_Y} = 0.5/4 = 0.125$ for a quarter, with $R_Y > 0$.",
        r"\[ k_t := \frac{1}{n}\int_0^n K_{t}[h] dh = \frac{1}{n}\int_0^n K^{d}_{t}[m] dm =: k^d_t \]",
        r"\[ z = y - y \frac{1}{n} \int_0^n \left(\frac{P_t[m]}{P_t}\right)^{1-s} dm = 0 \]",
        r"\def\kept{\cancel{u}} \[ G = W / \kept \] Thus \[ y = G / R = \frac{W}{R (1 - u)} \]",
        r"\[ d(xy) = x \, dy + y \, dx \]",
        r"\[ X = E[(Y - m)^2] = E[Y^2] + m^2 \]",
        r"For a matrix $A$ and a matrix $B$, \[ C = (A + B)^2 = A^2 + AB + B^2 \]",
        "% paygcheck: skip\n\\[ y = (a+b)^2 = a^2 - 2ab + b^2 \\]",
    ],
)
def test_no_false_alarm(checked, text):
    results = checked(text)
    assert results
    assert "refuted" not in [own.verdict for own in results]


def test_products_of_matrices_are_not_commuted(checked):
    assert {own.kind for own in checked(r"Then \[ \mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A} \]")} == {
        "out of scope"
    }


@pytest.mark.parametrize(
    "rest", ["= a^2 - 2ab + b^2 \\\\\n&= a(a + 2b) + b^2", "= a^2 - 2ab + b^2 \\\\\n&= a(a - 2b) + b^2"]
)
def test_one_slip_is_one_finding_whether_or_not_it_is_carried_on(checked, rest):
    results = checked(f"\\begin{{align}} y &= (a+b)^2 \\\\\n&{rest} \\end{{align}}")
    assert [(own.line, own.verdict) for own in results] == [(1, "unchecked"), (2, "refuted"), (3, "proved")]


def test_a_member_between_two_equal_ones_needs_no_repair(checked):
    results = checked("\\[ y = a^2 c + 2 a b c + b^2 c\n = c\n = c (a+b)^2 \\]")
    assert [own.line for own in results if own.verdict == "refuted"] == [2]


def test_a_result_names_the_lines_and_ranges_that_it_used(checked):
    text = "Let $0 < s < 1$.\n\\[ y = c + i \\]\n\\[ i = s y \\]\nCombining these, \\[ c = (1 - s) y \\]"
    last = checked(text)[-1]
    assert (last.verdict, last.uses) == ("proved", ("paper.tex:2", "paper.tex:3"))


def test_a_counterexample_gives_the_letters_of_the_step(checked):
    text = r"\[ t = r D \] \[ r = M (1 - t) \] Substituting and solving, \[ t = \frac{M D}{1 - M D} \]"
    example = checked(text)[-1].counterexample
    t, m, d = (float(example.at[own]) for own in "tMD")
    assert min(t, m, d) > 0
    assert (t, m * d / (1 - m * d)) == pytest.approx((float(example.left), float(example.right)))


def test_a_counterexample_gives_no_value_to_an_index(checked):
    result = checked(r"With $0 < v < 1$, \[ a = \sum_{t=0}^{n-1} v^t = \frac{1 - v^{n+1}}{1 - v} \]")[-1]
    assert result.counterexample.at.keys() == {"n", "v"}


def test_an_approximation_that_cannot_be_checked_is_no_premise(checked):
    assert (
        checked(r"\[ V = b (1 - e^{-rT}) / r \] Hence \[ V \approx b T (1 + r T / 2) \]")[-1].verdict
        == "undecided"
    )


def test_a_stated_range_decides(checked):
    step = r"\[ y = \sqrt{x^2} + x^2 = x + x^2 \]"
    assert checked(f"Let $x > 0$. {step}")[-1].assumed == ("x > 0",)
    assert checked(f"Let $x < 0$. {step}")[-1].verdict == "refuted"


PAPER = r"""\[ W = w L \]
\[ B = \tau W (1 + g)
   = \tau w L (1 - g) \]
\[ x = \frac{1}{ \]
\[ E[X] = 0 \] % <script>
\[ q = a (b + c) = a b + a c \label{</b>\input{x}} \]
"""


def test_the_command_reports_as_a_compiler_does(paygcheck, claims_file, tmp_path):
    claims_file(PAPER, "paper.tex")
    done = paygcheck("check", "paper.tex", "--html", "r.html", "--latex", "r.tex")
    assert done.returncode == 1, done.stderr
    assert "paper.tex:3: refuted" in done.stdout
    assert r"correction  \tau W (1 + g) = \tau w L (1 + g)" in done.stdout
    assert "paper.tex:4: unread" in done.stdout
    assert "paper.tex:3" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert r"\input" not in (tmp_path / "r.tex").read_text(encoding="utf-8")
    displays = json.loads(paygcheck("check", "paper.tex", "--json").stdout)["displays"]["paper.tex"]
    assert {kind: count for kind, count in displays.items() if count} == {
        "step": 2,
        "premise": 1,
        "unread": 1,
        "out of scope": 1,
    }


def test_lines_that_are_not_understood_do_not_fail_the_run(claims_file):
    assert (
        verify.check(claims_file(r"\[ x = \frac{1}{ \] Hence \[ a = b + c = d \]", "paper.tex")).exit_status
        == 0
    )


def test_a_draft_gives_the_same_verdicts_and_is_never_overwritten(paygcheck, claims_file, tmp_path):
    text = PAPER + "".join(f"\n\\section{{}}\n{version(own, True)}" for _, own in list(STEPS.values())[8:14])
    path = claims_file(text, "paper.tex")
    assert paygcheck("check", "paper.tex", "--draft", "draft.toml").returncode == 1
    ours, theirs = (
        {own.id: own.verdict for own in verify.check(target).results if own.verdict in (*HOLDS, "refuted")}
        for target in (path, tmp_path / "draft.toml")
    )
    assert len(ours) > 5
    assert ours == theirs
    again = paygcheck("check", "paper.tex", "--draft", "draft.toml")
    assert again.returncode == 2
    assert "Choose another name" in again.stderr


@pytest.mark.parametrize("name", [r"F(t \mid x)", r"\sigma^2(t, x)", r"W^{(i-1)}(0, 1)", r"Q_A^{t-}"])
def test_names_with_conditions_and_marks_are_read(checked, name):
    assert checked(rf"\[ y = 3 {name} - {name} = 2 {name} \]")[-1].verdict == "proved"


def test_a_value_at_the_last_age_proves_nothing_at_other_ages(checked):
    text = r"\[ p_x = \frac{l_{x+1}}{l_x} \] with $l_{\omega+1} = 0$, so "
    text += r"\[ q = 1 - p_x = \frac{l_x + l_{x+1}}{l_x} \]"
    assert checked(text)[-1].verdict == "refuted"


def test_an_empty_manuscript_gets_no_approval(paygcheck, claims_file):
    assert "Nothing to check was found." in paygcheck("check", claims_file("", "empty.tex")).stdout
