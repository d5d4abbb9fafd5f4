"""Text with formulas in it. A report that typesets asks here which is which."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from derivations.typeset import symbols
from derivations.typeset.changes import marked
from derivations.typeset.tree import Row, known


@dataclass(frozen=True)
class Math:
    latex: str
    text: str = ""  # what the terminal shows, if not the LaTeX
    display: bool = False
    unlike: str = ""  # a formula, the differences from which are marked


@dataclass(frozen=True)
class Verbatim:
    text: str


@dataclass(frozen=True)
class Typeset:
    row: Row
    display: bool


Part = str | Math | Verbatim

_GREEK = "|".join(name[1:] for name, sign in symbols.CHARACTERS.items() if "Α" <= sign <= "ω")
_SPELLED = re.compile(rf"(?<![\\A-Za-z])({_GREEK})(?![A-Za-z])")
_SCIENTIFIC = re.compile(r"(-?\d[\d.]*)e([+-]?\d+)")
_PLAIN_WORD = re.compile(r"\\(?:text|mathrm|operatorname)\{[^{}]*\}|\\[A-Za-z]+|[_^]\{[^{}]*\}")
_SHORT_WORD = re.compile("a|i|an|as|at|be|by|do|if|in|is|it|no|of|on|or|so|to|up|we", re.IGNORECASE)
_SIGN = re.compile(r"[-+=<>/]|<=|>=|\\(?:le|ge|ne|to|approx|cdot)")


def equation(name: str, value: str | None = None) -> Part:
    """A variable, perhaps with its value. A parameter that takes a word stays text."""
    text = name if value is None else f"{name} = {value}"
    if re.fullmatch(r"[a-z_]{3,}", name) and not re.fullmatch(r"[a-z]_[a-z]", name):
        return Verbatim(text)
    if value is not None and (number := _SCIENTIFIC.fullmatch(value)):
        return Math(rf"{name} = {number[1]} \times 10^{{{int(number[2])}}}", text)
    return Math(text)


def joined(parts: Iterable[Part], joint: str = ", ") -> list[Part]:
    return [own for part in parts for own in (joint, part)][1:]


def shown_as_text(parts: Iterable[Part]) -> str:
    return "".join(own if isinstance(own, str) else own.text or getattr(own, "latex", "") for own in parts)


def typeset(parts: Iterable[Part]) -> Iterator[str | Verbatim | Typeset]:
    """A formula with a command that we do not know comes back verbatim."""
    after_display = False
    for part in parts:
        if isinstance(part, str) and after_display:
            part = part.removeprefix(", ")
        after_display = isinstance(part, Math) and part.display
        for own in _formulas_found(part) if isinstance(part, str) else [part]:
            if not isinstance(own, Math):
                yield own
            elif (row := known(own.latex)) is None:
                yield Verbatim(own.text or own.latex) if own is part else own.text
            else:
                other = known(own.unlike) if own.unlike else None
                yield Typeset(marked(row, other) if other else row, own.display)


def _formulas_found(text: str) -> Iterator[str | Math]:
    r"""A formula is a run with no word of English, and a command, a script or a Greek letter in it.

    >>> [getattr(own, "latex", own) for own in _formulas_found(r"about \gamma = 0, a sum of R^* and so on")]
    ['about ', '\\gamma = 0', ', a sum of ', 'R^*', ' and so on']
    """
    words, done, place = _words(text), 0, 0
    while place < len(words):
        end = place
        while end < len(words) and _may_be_math(text, words, end):
            end += 1
            if text[words[end - 1][1] - 1] in ".;:":
                break
        if end > place:
            start, stop = _trimmed(text, words[place][0], words[end - 1][1])
            own = text[start:stop]
            spelled = _SPELLED.search(own) and not text.startswith(" function", stop)
            if spelled or re.search(r"\\[A-Za-z]|[_^]", own):
                yield text[done:start]
                yield replace(Math(_as_latex(own)), text=own)
                done = stop
        place = max(end, place + 1)
    yield text[done:]


def _words(text: str) -> list[tuple[int, int]]:
    """Spaces inside braces do not count."""
    spans: list[tuple[int, int]] = []
    depth = 0
    for found in re.finditer(r"\S+", text):
        spans.append((spans.pop()[0] if depth > 0 else found.start(), found.end()))
        depth = max(0, depth + found[0].count("{") - found[0].count("}"))
    return spans


def _may_be_math(text: str, words: list[tuple[int, int]], place: int) -> bool:
    before, word, after = (
        text[slice(*words[k])] if 0 <= k < len(words) else "" for k in range(place - 1, place + 2)
    )
    bare = _SPELLED.sub(" ", _PLAIN_WORD.sub(" ", word))
    if re.search(r"[A-Za-z]{3}|'s\b|[\"`$]", re.sub(r"_[A-Za-z]+|\b(?:ln|exp|log)(?=\()", "", bare)):
        return False
    beside_a_sign = any(_SIGN.fullmatch(own) for own in (before, after))
    word = word.strip("(),.;:")
    return not _SHORT_WORD.fullmatch(word) or (beside_a_sign and len(word) == 1)


def _trimmed(text: str, start: int, stop: int) -> tuple[int, int]:
    """Without the punctuation and the brackets of the sentence around it."""
    while start < stop:
        excess = text.count("(", start, stop) - text.count(")", start, stop)
        if (text[stop - 1] in ".,;: " and text[stop - 2] != "\\") or (text[stop - 1] == ")" and excess < 0):
            stop -= 1
        elif text[start] == "(" and excess > 0:
            start += 1
        else:
            break
    return start, stop


def _as_latex(text: str) -> str:
    """Notes also spell formulas as one types them: omega^c, x^(1 + y)."""
    text = re.sub(r"\^\(([^()]*)\)", r"^{\1}", _SPELLED.sub(r"\\\1 ", text))
    text = re.sub(r"(?<![\\a-z])(ln|exp|log)(?=\()", r"\\\1", text)
    return re.sub(r"_([A-Za-z]{2,})", r"_{\\mathrm{\1}}", re.sub(r"\^(\d{2,})", r"^{\1}", text))
