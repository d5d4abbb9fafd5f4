"""Reading a manuscript as its author saved it."""

import pytest

from verify import BadInput


def links(entries):
    return [(own.result.line, own.result.latex.replace(" ", "")) for own in entries if own.result.latex]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\\begin{align}\na &= b \\\\\n  &= c\n\\end{align}", [(2, "a=b"), (3, "b=c")]),
        (
            "\\begin{eqnarray*}\na &=& b \\\\\n&& + c \\\\ d &=& f\n\\end{eqnarray*}",
            [(2, "a=b+c"), (3, "d=f")],
        ),
        ("\\begin{multline}\na = b + \\\\\n+ c\n\\end{multline}", [(2, "a=b+c")]),
        (r"\begin{alignat}{2} a &= b &\quad c &= d \end{alignat}", [(1, "a=b"), (1, "c=d")]),
        (r"\[ a = b, \qquad c \le d \text{ for all } t. \]", [(1, "a=b"), (1, r"c\led")]),
        (r"$$ a = \underbrace{b + c}_{= x} \label{one} \tag{1} $$", [(1, "a={b+c}")]),
        (
            r"\[ a = {\color{red} b} \textcolor{blue}{- c} \implies d = 1,000 \]",
            [(1, "a=b-c"), (1, "d=1000")],
        ),
        (
            "\\begin{align}a &= b && \\text{since } x = 1 \\\\\n\\intertext{and so}\n&= c\\end{align}",
            [(1, "a=b"), (3, "b=c"), (1, "x=1")],
        ),
        ("\\[ a = b \\]\nwhich is\n\\[ = c \\]", [(1, "a=b"), (3, "b=c")]),
        ("% \\[ x = y \\]\n\\[ a = % b\n c \\]\n\\iffalse \\[ u = v \\] \\fi", [(3, "a=c")]),
        ("\\begin{verbatim}\n\\[ x = y \\]\n\\end{verbatim}\n\\[ a = b \\]", [(4, "a=b")]),
        (r"\[ \left\{ \begin{array}{rl} a &= b \\ c &= d \end{array} \right. \]", [(1, "a=b"), (1, "c=d")]),
    ],
)
def test_rows_and_columns(read, text, expected):
    assert links(read(text)) == expected


@pytest.mark.parametrize(
    ("definition", "use", "meant"),
    [
        (r"\newcommand{\g}[2][r]{(1+#1)^{#2}}", r"\g{t} \g[n]2", "(1+r)^{t}(1+n)^{2}"),
        (r"\def\p#1/#2;{\frac{#1}{#2}}", r"\p x/y;", r"\frac{x}{y}"),
        (r"\let\old\sqrt \newcommand\s{\old}", r"\s{x}", r"\sqrt{x}"),
        (r"\newcommand{\R}{\ensuremath{R}}\providecommand{\R}{Q}", r"\R_t", "R_t"),
        (r"\NewDocumentCommand{\w}{o m}{#2\IfValueT{#1}{_{#1}}}", r"\w[t]{k} \w{x}", "k_{t}x"),
        (r"\DeclareMathOperator{\PV}{PV}", r"\PV", r"\operatorname{PV}"),
        (r"\usepackage{actuarialsymbol}", r"\px[t]{x} \ax**{x}", r"{}_{t}p_{x}\ddot{a}_{x}"),
    ],
)
def test_macros(read, definition, use, meant):
    assert links(read(f"{definition}\n\\begin{{document}}\n\\[ y = {use} \\]")) == [(3, f"y={meant}")]


def test_files_are_read_inside_the_folder_only(read, tmp_path):
    (tmp_path / "secret.tex").write_text(r"\[ s = 1 \]")
    files = {"own/defs.sty": r"\newcommand{\half}{\frac12}", "own/part.tex": "\n\\[ a = \\half \\]"}
    text = r"\def\style{defs}\usepackage{\style}\begin{document}\input{part} \input{../secret} \include{gone}"
    outside, missing, found = (own.result for own in read(text, "own/paper.tex", **files))
    assert (found.file.rpartition("/")[2], found.line, found.latex) == ("part.tex", 2, r"a = \frac{1}{2}")
    assert "outside the manuscript's folder" in outside.reason
    assert "not found" in missing.reason


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "\\newcommand{\\a}{x\\b}\\newcommand{\\b}{\\a}\n\\[ y = \\a \\]",
            r"paper.tex:2: the macro \\[ab] includes itself",
        ),
        ("\n\\input{paper}", "paper.tex:2: the file paper includes itself"),
        ("% paygcheck: asume x > 0", "paper.tex:1: .*assume"),
        ("% paygcheck: assume x > \\frac{1}", "paper.tex:1: the assumption is not understood"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(BadInput, match=cause):
        read(text)


def test_a_macro_that_doubles_itself_meets_the_limit(read, monkeypatch):
    monkeypatch.setattr("verify.manuscript.document.expansion.MAX_TOKENS", 10_000)
    names = [f"\\m{letter}" for letter in "abcdefghijklmnopqrstuvwxyz"]
    with pytest.raises(BadInput, match="limit"):
        read("".join(f"\\def{one}{{{other}{other}}}" for one, other in zip(names, names[1:])) + r"$\ma$")  # noqa: B905, RUF007


def test_a_display_that_cannot_be_read_is_reported_and_the_rest_go_on(read):
    text = "\\[ a =\n (b + c \\]\n\\begin{equation} x = 1\n"
    text += "\\begin{equation} y = \\unknown \\end{equation}\n\\[ z = 2 \\]"
    assert [(own.result.line, own.result.verdict) for own in read(text)] == [
        (2, "unread"),
        (3, "unread"),
        (4, "unread"),
        (5, "unchecked"),
    ]


def test_markdown(read):
    text = r"""---
title: "$$ t = 1 $$"
---
It costs $5 or $10.
```python
x = "$$ u = v $$"
```
<!-- $$ p = q $$ -->
$$
a = 5%
$$
````{note}
```{math}
:label: one
b = c
```
````
```math
d = f
```"""
    assert links(read(text, "notes.md")) == [(10, r"a=5\%"), (15, "b=c"), (19, "d=f")]


@pytest.mark.parametrize(
    ("encoding", "newline"), [("latin-1", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_any_way_of_saving_gives_the_same_result(checked, encoding, newline):
    text = "Général, d'où\n\\[ µ(1 + x)² = µ × (1 + 2x + x²)\n = µ + 2µx - µx² \\]\n"
    clean = checked(text)
    assert [(own.line, own.verdict) for own in clean] == [(2, "proved"), (3, "refuted")]
    assert checked(text.replace("\n", newline).encode(encoding)) == clean
