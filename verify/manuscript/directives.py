"""What a comment in the manuscript tells us."""

from collections.abc import Iterable
from dataclasses import dataclass

from derivations.errors import BadInput, unknown
from verify.manuscript.document.tex import DIRECTIVE, Token
from verify.results import Place

_TAKES_TEXT = {"skip": False, "derived": False, "assume": True, "function": True, "variable": True}


@dataclass(frozen=True)
class Directive:
    word: str
    text: str
    place: Place


def directives(tokens: Iterable[Token]) -> list[Directive]:
    found = []
    for token in tokens:
        word, text = [*token.text.removeprefix(DIRECTIVE).split(maxsplit=1), "", ""][:2]
        word = word.lower().rstrip(":.,")
        if word not in _TAKES_TEXT:
            raise BadInput(f"{token.place}: {unknown('instruction', word, _TAKES_TEXT)}")
        if _TAKES_TEXT[word] and not text:
            raise BadInput(f"{token.place}: '{word}' needs a formula or a name after it")
        found.append(Directive(word, text.replace("$", ""), token.place))
    return found
