"""One side of a relation, as text that knows its lines."""

import unicodedata
from dataclasses import dataclass

from verify.manuscript.document.layout import WORDS
from verify.manuscript.document.signs import SPACES
from verify.manuscript.document.tex import Token, is_word_command
from verify.results import Place

_IN_CASES = ("if", "for", "when", "and", "otherwise", "else")


@dataclass(frozen=True)
class Member:
    text: str
    places: tuple[tuple[int, Place], ...]  # from each of these characters on

    def place(self, position: int = 0) -> Place:
        return next(own for start, own in reversed(self.places) if start <= max(position, 0))


def trimmed(tokens: list[Token]) -> list[Token]:
    end = len(tokens)
    while end and (
        tokens[end - 1].text in SPACES
        or (tokens[end - 1].text in ".,;" and "".join(own.text for own in tokens[end - 3 : end]) != "...")
    ):
        end -= 1
    return tokens[:end]


def member_of(tokens: list[Token]) -> Member:
    text, last, in_cases = "", "", 0
    places: list[tuple[int, Place]] = []
    for token in trimmed(tokens):
        own = r"\sharp" if token.text.lstrip("\\")[:1] == "#" else token.text  # a # marks an argument later
        in_cases += (own == r"\begin{cases}") - (own == r"\end{cases}")
        if own.startswith(WORDS):
            words = own.removeprefix(WORDS)
            own = (
                rf"\text{{{words.strip() if in_cases and words.strip() in _IN_CASES else _as_a_name(words)}}}"
            )
        if not places or places[-1][1] != token.place:
            places.append((len(text), token.place))
        if own != " " or last != " ":
            text += " " * (own[0].isalpha() and bool(last) and is_word_command(last)) + own
        last = own
    return Member(text, tuple(places))


def _as_a_name(words: str) -> str:
    plain = unicodedata.normalize("NFKD", words.title() if " " in words.strip() else words)
    return "".join(
        own if own.isascii() else f"u{ord(own):x}" for own in plain if own.isalnum() or own in "*+-"
    )
