"""TeX's tokens, each with the place that it came from."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from verify.results import Place

DIRECTIVE = "%paygcheck:"
PARAGRAPH = r"\par"

_TOKEN = re.compile(
    r"""\\verb\*?([^A-Za-z\s*]).*?\1
    | \\(?:url|href)\{[^{}\n]*\}
    | (?s:\\begin\{(?P<raw>[vV]erbatim\w*\*?|lstlisting|minted|comment|filecontents\*?|alltt)\}
      .*?\\end\{(?P=raw)\})
    | (?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t]*\n)|(?=\n)|$))
    | (?P<token>\\(?:begin|end)\s*\{[A-Za-z*]+\} | \\[A-Za-z@]+ | \\(?s:.) | \#+\d | [A-Za-z]+ | \$\$ | \S)
    | (?P<space>\s+)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """A run of letters is one token, and so is `\\begin{name}`. `depth` counts the macros that made it."""

    text: str
    place: Place
    depth: int = 0


def tokenise(text: str, file: str, most: int | None = None) -> list[Token]:
    tokens, place = [], Place(file, 1)
    for found in _TOKEN.finditer(text):
        own = found[0]
        if found["token"]:
            tokens.append(Token("\\ " if own[1:].isspace() else own.replace(" ", ""), place))
        elif found["space"]:
            tokens.append(Token(PARAGRAPH if own.count("\n") > 1 else " ", place))
        elif found["comment"] and (said := re.match(r"%+\s*paygcheck\s*:(.*)", own, re.IGNORECASE)):
            tokens.append(Token(DIRECTIVE + said[1].strip(), place))
        if len(tokens) == most:
            break
        if breaks := own.count("\n"):
            place = Place(file, place.line + breaks)
    return tokens


def spelled(tokens: Iterable[Token]) -> str:
    parts: list[str] = []
    for token in tokens:
        parts += [" "] * (token.text[0].isalpha() and bool(parts) and is_word_command(parts[-1]))
        parts.append(token.text)
    return "".join(parts)


def is_word_command(text: str) -> bool:
    return text[0] == "\\" and text[-1].isalpha()


class Stream:
    """Tokens still to be read. An expansion is pushed back in front."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self.rest = list(tokens)[::-1]

    def __bool__(self) -> bool:
        return bool(self.rest)

    def push(self, tokens: list[Token]) -> None:
        self.rest += tokens[::-1]

    def take(self) -> Token:
        return self.rest.pop()

    def peek(self) -> str:
        """The next token that is no space."""
        return next((token.text for token in reversed(self.rest) if token.text != " "), "")

    def accept(self, text: str) -> bool:
        if found := self.peek() == text:
            while self.take().text == " ":
                pass
        return found

    def argument(self) -> list[Token]:
        """A group without its braces, or one token; nothing if there is neither."""
        if self.accept("{"):
            return self.until("}")
        if self.peek() in ("", "}", PARAGRAPH):
            return []
        while (token := self.take()).text == " ":
            pass
        if token.text.isalpha() and len(token.text) > 1:
            self.rest.append(token._replace(text=token.text[1:]))
            return [token._replace(text=token.text[0])]
        return [token]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.accept("[") else None

    def until(self, closer: str) -> list[Token]:
        """Up to this token outside braces, which is dropped."""
        found, depth = [], 0
        while self.rest and ((token := self.take()).text != closer or depth > 0):
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        return found
