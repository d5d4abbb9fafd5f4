"""Remainders, inferred points of expansion, and how far an approximation reaches."""

import math
from xml.etree import ElementTree

import pytest

from verify import run
from verify.checks.curves import curves as curves_of


@pytest.mark.parametrize(
    ("latex", "verdict", "around", "order"),
    [
        (r"\ln(1+x) = x - \frac{x^2}{2} + O(x^3)", "approximate", "x = 0", 2),
        (r"\ln(1+x) = x + O(x^3)", "refuted", "x = 0", 1),
        (r"\cos x = 1 + o(x)", "approximate", "x = 0", 1),
        (r"\cos x = 1 + o(x^2)", "refuted", "x = 0", 1),
        (r"\sin x = x (1 + \mathcal{O}(x^2))", "approximate", "x = 0", 2),
        (r"\ln x = x - 1 + O((x-1)^2)", "approximate", "x = 1", 1),
        (r"(1 + 1/n)^n = e - \frac{e}{2n} + O(n^{-2})", "approximate", r"n = \infty", 1),
        (r"\sum_{k=1}^n k = \frac{n^2}{2} + O(n)", "approximate", r"n = \infty", -2),
        (r"\frac{1+g}{1+r} = 1 + g - r + O(g^2, r^2)", "approximate", "g = 0, r = 0", 1),
        (r"e^x + e^y = 2 + x + y + O(x y)", "undecided", None, None),
        (r"(1+x)^n \approx 1 + n x", "approximate", "x = 0", 1),
        (r"(1+x)^n \approx 1 + n x + \frac{n(n+1)}{2} x^2", "refuted", "x = 0", 1),
        (r"\frac{1+i}{1+p} \simeq 1 + i - p", "approximate", "i = 0, p = 0", 1),
        (r"\ln x \approx x - 1", "approximate", "x = 1", 1),
        (r"\ln(1+x) \approx 0.95 x", "undecided", None, None),
        (r"\sin x \approx \frac{16 x (\pi - x)}{5 \pi^2 - 4 x (\pi - x)}", "undecided", None, None),
    ],
)
def test_the_point_and_the_order(judged, latex, verdict, around, order):
    result = judged(latex)
    assert (result.verdict, result.around, result.order) == (verdict, around, order)
    assert ("was inferred" in result.reason) == bool(around and "O" not in latex and "o(" not in latex)


def test_the_reach_ends_where_the_error_passes_one_percent(judged):
    # The relative error of 1 + x for 1/(1 - x) is x**2.
    low, high = judged(r"\frac{1}{1-x} \approx 1 + x").reach.ranges["x"]
    assert -0.1 <= float(low) <= -0.0998
    assert 0.0998 <= float(high) <= 0.1
    assert judged(r"\frac{1}{1-x} \approx 1 + x", "x > 0").reach.ranges["x"][0] == "0"


def test_a_root_with_no_closed_form_is_weighed(judged):
    root = {"latex": r"y + \sin y = 2 a", "seek": "root", "within": "-3 < y < 3"}
    result = judged(r"w \approx a", r"0 \le a \le 0.5", define={"w": root})
    assert (result.order, result.neglected) == (2, r"\frac{a^{3}}{12}")
    assert result.largest_error.at == {"a": "0.5"}
    y = float(result.reach.ranges["a"][1]) / 0.99
    assert (y + math.sin(y)) / 2 / y == pytest.approx(0.99, abs=1e-4)


def test_with_no_sensible_point_the_error_is_still_given(judged):
    result = judged(r"\frac{\ln 2}{\ln(1+r)} \approx \frac{0.72}{r}", r"0.02 \le r \le 0.12")
    assert (result.verdict, result.largest_error.at) == ("undecided", {"r": "0.02"})
    assert float(result.largest_error.value) == pytest.approx(36 * math.log(1.02) / math.log(2) - 1, abs=1e-4)


def test_the_numbers_of_a_map():
    claim = run.formula(
        r"(1+a)(1+b) \approx 1 + a + b", [r"0 \le a \le 1", r"0 \le b \le 2"], None, None, None
    )
    curves = curves_of(claim, run.judge_formula(claim, 60), False, lambda *early: None)
    assert [(axis[0], axis[-1]) for axis in curves.axes.values()] == [(0, 1), (0, 2)]
    assert (curves.exact[-1], curves.approximate[-1], curves.error[-1]) == pytest.approx((6, 4, 1 / 3))


@pytest.mark.parametrize("latex", [r"$\sin x \approx x$", r"e^{a+b} \approx 1 + a + b"])
def test_a_plot_is_written_whole_and_its_title_stays_text(paygcheck, tmp_path, latex):
    assert paygcheck("eq", latex, "--plot", "error.svg").returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["error.svg"]
    assert ElementTree.parse(tmp_path / "error.svg").getroot().tag.endswith("svg")
    assert f"<!-- {latex} -->" in (tmp_path / "error.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("latex", "file", "message"),
    [
        ("x = x", "a.txt", "ends in .png"),
        ("x = x", "nowhere/a.png", "does not exist"),
        (r"\pi \approx 3.14", "a.png", "needs a parameter"),
    ],
)
def test_a_plot_that_cannot_be_made(paygcheck, tmp_path, latex, file, message):
    done = paygcheck("eq", latex, "--plot", file)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert message in done.stderr
