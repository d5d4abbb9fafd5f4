"""Decorated names, such as `\\omega^c`, `R^{*p}` and `\\bar{R}_t`, each with one spelling."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass

from verify.latex.tokens import GREEK, Cursor, spell

_ACCENTS = (r"\bar", r"\hat", r"\tilde", r"\check", r"\dot", r"\underline", r"\mathcal", r"\mathbb")
_LABEL = re.compile(r"\*.*|\\dagger|\\circ|\\max|\\min|\\mathrm ?(?:\{[A-Za-z]+\}|[A-Za-z])")
_GREEK_WORDS = "|".join(sorted(own[1:] for own in GREEK if len(own) > 3))  # mu and pi may well be products
_WORD = re.compile(
    rf"(?<![A-Za-z])(?P<greek>{_GREEK_WORDS})(?![A-Za-z])|(?<=\s)(?:and|or|for|where|when|with|if)(?=\s)"
)


@dataclass(frozen=True)
class Name:
    spelling: str
    index: tuple[str, ...] = ()  # the tokens of its subscript
    power: tuple[int, int] | None = None  # where a superscript that is no label starts and ends
    starred_power: str = ""  # the 2 of x^{*2}
    primes: int = 0


def starts_name(cursor: Cursor, ahead: int = 0) -> bool:
    token = cursor.peek(ahead)
    return token.is_letter or token.text in GREEK or token.text in _ACCENTS or token.text == r"\mathrm"


def refuse_word(cursor: Cursor, declared: Iterable[str]) -> None:
    """As a product of its letters, a word would refute a true formula."""
    found = _WORD.match(cursor.text, cursor.peek().start)
    if found and not any(name.startswith(found[0]) for name in declared):
        raise cursor.fail(
            rf"cannot tell a Greek letter from a product. Write \{found[0]}, or space the factors"
            if found["greek"]
            else "words are not read. Give the formula alone, and each condition on its own"
        )


def read_name(cursor: Cursor, declared: Container[str] | None) -> Name:
    """The longest declared name at the cursor, or else one letter with its decorations.

    With `declared` None this is itself a declaration: letters join, and every superscript is a label.
    """
    start, letters = cursor.at, 0
    while cursor.peek(letters).is_letter and letters < 20:
        letters += 1
    for length in range(letters, 1, -1):
        cursor.at = start
        name = _decorated(cursor, "".join(cursor.take().text for _ in range(length)), declared)
        if declared is None or name.spelling in declared:
            return name
    cursor.at = start
    return _decorated(cursor, _base(cursor), declared)


def is_braced_name(cursor: Cursor) -> bool:
    """Whether this is the `{b}` of `{b}_1`."""
    return (
        cursor.peek().text == "{"
        and starts_name(cursor, 1)
        and [cursor.peek(k).text for k in (2, 3)] == ["}", "_"]
    )


def _base(cursor: Cursor) -> str:
    token = cursor.peek()
    if token.text == "{":
        return spell(cursor.raw_argument())
    if not starts_name(cursor):
        raise cursor.fail("expected a name")
    cursor.take()
    if token.is_letter or token.text in GREEK:
        return token.text
    inner = cursor.raw_argument()
    if token.text == r"\mathrm" and len(inner) == 1 and inner[0].isalpha():
        return inner[0]
    plain = all(text.isalnum() or text in GREEK or text in ("_", "^", "*", "{", "}") for text in inner)
    if (
        not inner
        or inner[0].isdigit()
        or not plain
        or (token.text == r"\mathrm" and not "".join(inner).isalpha())
    ):
        raise cursor.fail(f"{token.text} is read only as part of a name, on letters", token.start)
    return f"{token.text}{{{spell(inner)}}}"


def _decorated(cursor: Cursor, base: str, declared: Container[str] | None) -> Name:
    scripts: dict[str, list[str]] = {}
    power, primes = None, 0
    while (mark := cursor.peek().text) in ("_", "^", "'"):
        if mark in scripts:
            raise cursor.fail(f"a second '{mark}' needs braces")
        cursor.take()
        if mark == "'":
            primes += 1
            continue
        begin = cursor.at
        if mark == "^" and cursor.peek().text in (r"\frac", r"\sqrt", r"\binom"):
            cursor.at -= 1
            break
        scripts[mark] = cursor.raw_argument()
        if cursor.tokens[begin].is_digit and cursor.peek().is_digit:
            raise cursor.fail(f"put braces around all the digits that belong to '{mark}'")
        if mark == "^" and set(scripts[mark]) == {r"\prime"}:
            primes += len(scripts.pop(mark))
            continue
        power = (begin, cursor.at) if mark == "^" else power
    index, raised = tuple(scripts.get("_", ())), scripts.get("^", [])
    lowered = base + _script("_", list(index))
    labelled = lowered + _script("^", raised)
    if power is None or declared is None or labelled in declared:
        return Name(labelled, index, primes=primes)
    upright_letter = raised[:1] == [r"\mathrm"] and len(raised) <= 4
    if not _LABEL.fullmatch(spell(raised)) or (upright_letter and (base == "e" or "e" in raised)):
        return Name(lowered, index, power, primes=primes)
    rest = "".join(raised[1:]) if raised[0] == "*" else ""
    if rest.isdigit():
        return Name(f"{lowered}^*", index, starred_power=rest, primes=primes)
    if rest and not (rest.isascii() and rest.isalpha()) and rest.strip("*"):
        cause = (
            f"cannot tell whether {labelled} is a name or a power. Declare it, or write ({lowered}^*)^{{...}}"
        )
        raise cursor.fail(cause, cursor.tokens[power[0]].start)
    return Name(labelled, index, primes=primes)


def _script(mark: str, texts: list[str]) -> str:
    if not texts:
        return ""
    return mark + texts[0] if len(texts) == 1 and len(texts[0]) == 1 else f"{mark}{{{spell(texts)}}}"
