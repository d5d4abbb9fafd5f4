import xml.etree.ElementTree as ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from derivations import ndc
from derivations.typeset.breaking import lines, width
from derivations.typeset.changes import marked
from derivations.typeset.mathml import math
from derivations.typeset.tex import display, written
from derivations.typeset.tree import known, parse, walk

LONG_SUM = " + ".join(f"a_{{{k}}} x^{{{k}}}" for k in range(30))
PIECES = r"""x 1 + - = { } ( ) ^ _ ' & \\ $ % # < > \frac \sqrt \left( \right) \text{ \input \def \bar \gamma
\begin{cases} \end{cases} \csname ^^5c </math> <b> é \mathrm{ \int \sum"""


def letters(rows):
    return [atom.name for row in rows for atom in walk(row) if atom.kind in ("letter", "number")]


@pytest.mark.parametrize(
    "latex",
    [LONG_SUM, rf"y = \frac{{{LONG_SUM}}}{{1 + x}}", rf"\ln\left({LONG_SUM}\right)^2", f"z ({LONG_SUM})"],
)
def test_a_long_formula_breaks_and_loses_nothing(latex):
    broken = lines(parse(latex), 20)
    assert len(broken) > 3
    assert max(map(width, broken)) <= 22
    assert letters(broken) == letters([parse(latex)])


def test_a_fraction_that_is_opened_keeps_its_meaning():
    text = "".join(map(written, lines(parse(r"\frac{a + b + c + d + f}{g + h + k + m} x"), 7))).replace(
        " ", ""
    )
    assert text.replace(r"\Bigl", "").replace(r"\Bigr", "").replace(r"\Big", "") == "[(a+b+c+d+f)/(g+h+k+m)]x"


@pytest.mark.parametrize(
    ("new", "old", "changed"),
    [
        (r"\frac{1 + \chi\gamma}{x}", r"\frac{1 - \chi\gamma}{x}", ["+"]),
        ("v^{n+1} - v", "v^n - v", ["+", "1"]),
        (r"\left(a + b\right)^2", "(a + b)", ["2"]),
        ("a + b", "a+b", []),
    ],
)
def test_only_the_changed_part_is_marked(new, old, changed):
    assert [atom.name for atom in walk(marked(parse(new), parse(old))) if atom.marked] == changed


@given(st.lists(st.sampled_from(PIECES.split()), max_size=14).map(" ".join))
def test_nothing_but_known_commands_and_tags_comes_out(latex):
    assert not any(own in display(latex) for own in (r"\input", r"\def", r"\csname", "^^"))
    if (row := known(latex)) is not None:
        tree = ElementTree.fromstring(math(row).replace("&nbsp;", " "))
        assert all(element.tag.startswith("m") for element in tree.iter())


def test_a_derivation_shows_the_papers_symbols():
    shown = ndc.deficit_ratio_constant(theta1=-1, theta2=-1, chi=1).result._repr_latex_().replace(" ", "")
    assert r"\omega^{c}(t)" in shown
    assert r"\bar{R}" in shown
