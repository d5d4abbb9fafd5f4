"""Input past a limit gets a refusal that names the limit. A worker's memory is capped, and so is its time."""

from itertools import pairwise

import pytest

import verify

SQUARES = "".join(f"'a_{{{k + 1}}}' = 'a_{{{k}}} a_{{{k}}} + 1'\n" for k in range(60))


@pytest.mark.parametrize(
    ("latex", "assume"),
    [
        ("9^{9^{9^9}} = 1", []),
        ("(10^9)! = 1", []),
        ("e^{e^{e^{e^{e^5}}}} = 1", []),
        (r"e^{10^{12} \ln 2} = 1", []),
        (r"\lfloor e^{10^9} \rfloor = 1", []),
        ("x^{x^{x^x}} = 1", ["x = 9"]),
        (r"\sum_{k=1}^{10^{12}} \frac{1}{k^2 + \sin k} = 1", []),
        pytest.param("(" * 500 + "x" + ")" * 500 + " = x", [], id="deep"),
        pytest.param("x + " * 15_000 + "x = 1", [], id="long"),
        pytest.param("1" * 5000 + " = x", [], id="digits"),
    ],
)
def test_a_formula_past_a_limit(latex, assume):
    result = verify.equation(latex, assume, timeout=60)
    assert result.verdict in ("unread", "undecided")
    assert "the limit o" in result.reason
    assert not result.timed_out


@pytest.mark.parametrize("latex", ["(a + b + c + d)^{100000} = a", "(x + 1)^{10^9} = x^{10^9} + 1"])
def test_a_high_power_is_not_multiplied_out(latex):
    result = verify.equation(latex)
    assert (result.verdict, result.timed_out) == ("refuted", None)


def test_a_number_that_grows_through_definitions(claims_file):
    path = claims_file(
        f"format = 1\n[define]\na_0 = '2'\n{SQUARES}[[claim]]\nid = 'a'\nlatex = 'a_{{60}} = 1'"
    )
    assert "beyond the limit" in verify.check(path).results[0].reason


def test_macros_that_multiply(claims_file):
    names = [rf"\m{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
    text = "".join(rf"\def{one}{{{other * 3}}}" for one, other in pairwise(names))
    with pytest.raises(verify.BadInput, match=r"note\.tex:2: the macros here grow beyond the limit"):
        verify.check(claims_file(text + "\n$$\\ma = 1$$", "note.tex"))
