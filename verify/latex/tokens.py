"""Splits a formula into tokens, and drops what is only layout."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from verify.latex import pasted

MAX_LENGTH = 20_000

GREEK = frozenset(
    rf"\{name}"
    for name in (
        *("alpha", "beta", "gamma", "delta", "epsilon", "varepsilon", "zeta", "eta", "theta", "vartheta"),
        *("iota", "kappa", "lambda", "mu", "nu", "xi", "pi", "varpi", "rho", "varrho", "sigma", "varsigma"),
        *("tau", "upsilon", "phi", "varphi", "chi", "psi", "omega", "ell", "Gamma", "Delta", "Theta"),
        *("Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
    )
)
RELATIONS = {"=": "=", r"\approx": "~", "<": "<", ">": ">", r"\le": "<=", r"\ge": ">=", r"\ne": "!="}
CLOSERS = {"(": ")", "[": "]", r"\{": r"\}"}
_JOINS = {*RELATIONS, "+", "-", r"\cdot", "/", ","}

_SYNONYMS = {
    spelling: token
    for token, spellings in {
        r"\frac": r"\dfrac \tfrac \cfrac",
        r"\cdot": r"\times \cdotp × · ⋅ ∙ •",
        r"\binom": r"\dbinom \tbinom",
        r"\dots": r"\ldots \cdots \dotsb \dotsc \dotsm … ⋯ ... ···",
        r"\prod": "∏",
        r"\surd": "√",
        r"\lfloor": "⌊",
        r"\rfloor": "⌋",
        r"\lceil": "⌈",
        r"\rceil": "⌉",
        r"\pm": "±",
        r"\notin": "∉",
        r"\setminus": r"\backslash ∖",
        r"\bmod": r"\mod",
        r"\downarrow": r"\searrow ↓",
        r"\uparrow": r"\nearrow ↑",
        r"\Delta": "∆",
        r"\mathcal": r"\mathscr",
        "*": r"\ast \star ∗",
        "-": "− – ‐ ‑ ‒",
        "/": r"\div ÷ ∕ ⁄",
        "=": r"\equiv ≡",
        "<": r"\lt",
        ">": r"\gt",
        r"\le": r"\leq \leqslant <= ≤ ⩽ ≦",
        r"\ge": r"\geq \geqslant >= ≥ ⩾ ≧",
        r"\ne": r"\neq \not= ≠",
        r"\approx": r"\simeq \cong \doteq \approxeq \thickapprox ≈ ≃ ≅ ≐",
        r"\bar": r"\overline",
        r"\hat": r"\widehat",
        r"\tilde": r"\widetilde",
        r"\mathrm": r"\text \textrm \mathit \textit \operatorname \mathop \mbox \textnormal \mathsf",
        r"\infty": "∞",
        r"\int": "∫",
        r"\partial": "∂",
        r"\in": "∈",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\sum": "∑",
        r"\%": "%",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "|": r"\vert \mid ∣",
        "'": "′",
        r"\vartheta": "ϑ",
        r"\phi": "ϕ",
        r"\varphi": "φ",
        r"\epsilon": "ϵ",
        r"\varepsilon": "ε",
        r"\lambda": "λ",
        r"\Lambda": "Λ",
        r"\mu": "µ",
        r"\ell": "ℓ",
    }.items()
    for spelling in spellings.split()
}
_LAYOUT = re.compile(
    r"""\s+ | \\[,;:!>\s] | [~&\u200b\u2061\u2062\ufeff]
    | \\(?:displaystyle|textstyle|scriptstyle|limits|nolimits|nonumber|notag|allowbreak|mathstrut)(?![A-Za-z])
    | \\(?:enspace|thinspace|medspace|thickspace|negthinspace|space)(?![A-Za-z])
    | \\(?:[hm]space\*?|[hv]?phantom)\s*\{[^{}]*\}
    | \\(?:begin|end)\s*\{(?:split|aligned|gathered|equation|align|multline|gather|eqnarray|displaymath)\*?\}
    | \\(?:tag\*?|label)\s*\{[^{}]*\}""",
    re.VERBOSE,
)
_BREAK = re.compile(r"\\\\(?:\[[-\d.]+(?:pt|ex|em|mm)\])?|\\q?quad(?![A-Za-z])")
_CASES = re.compile(r"\\(begin|end)\s*\{d?cases\*?\}")
# Inside cases these are no layout. Each becomes the token that names its group.
_IN_CASES = re.compile(
    r"""(?P<column>&) | (?P<row>\\\\(?:\[[-\d.]+(?:pt|ex|em|mm)\])?) | \\q?quad(?![A-Za-z])
    | \\(?:text\w*|mathrm|mbox)\s*\{\s*
      (?:for|if|when|(?P<and>and)|(?P<otherwise>otherwise|else))[\s.,~]*\}""",
    re.VERBOSE,
)
_SIZE = re.compile(r"\\(left|right|[bB]igg?[lrm]?)(?![A-Za-z])\s*")
_TOKEN = re.compile(r"\\not=|\\[A-Za-z]+|\\.|[<>]=|\.\.\.|···|.[\u0300-\u036f]?", re.DOTALL)
# An older way to write a \mathrm.
_UPRIGHT = re.compile(r"\{\\rm\s+([A-Za-z]+)\s*\}")
_PROSE = re.compile(r"\\(?:text|mathrm|mathit)\w*\s*\{(?:\s+[A-Za-z]{2}|[A-Za-z]{2,}[\s~])")
_WRAPPED = re.compile(r"\s*(?:\$\$?|\\\[|\\\()(.*?)(?:\$\$?|\\\]|\\\))[\s.,;]*", re.DOTALL)


class Unread(ValueError):
    """A formula was not understood. `position` counts characters from 0."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause)
        self.cause, self.text, self.position = cause, text, position


class Ambiguous(Unread):
    """It has two usual readings. A caller may choose one for each `kind` of ambiguity, and read again."""

    def __init__(self, kind: str, cause: str, text: str, position: int) -> None:
        super().__init__(cause, text, position)
        self.kind = kind


@dataclass(frozen=True)
class Token:
    text: str
    start: int
    end: int

    @property
    def is_letter(self) -> bool:
        return len(self.text) == 1 and self.text.isascii() and self.text.isalpha()

    @property
    def is_digit(self) -> bool:
        return len(self.text) == 1 and self.text in "0123456789"


def tokenise(text: str) -> list[Token]:
    """The tokens, and an empty one to mark the end. As in TeX, each digit is a token."""
    if len(text) > MAX_LENGTH:
        raise Unread(f"the formula is longer than the limit of {MAX_LENGTH:,} characters", text, MAX_LENGTH)
    wrapped = _WRAPPED.fullmatch(text)
    position, end = wrapped.span(1) if wrapped else (0, len(text))
    tokens: list[Token] = []
    broken, side, sized, open_cases = False, "", 0, 0
    while position < end:
        if found := _CASES.match(text, position, end):
            open_cases += 1 if found[1] == "begin" else -1
            tokens.append(Token(f"<{found[1]}>", *found.span()))
            broken = False
        elif open_cases > 0 and (found := _IN_CASES.match(text, position, end)):
            tokens += [Token(f"<{found.lastgroup}>", *found.span())] * bool(found.lastgroup)
        elif found := _BREAK.match(text, position, end):
            broken = bool(tokens)
        elif found := _SIZE.match(text, position, end):
            side, sized = {"left": "l", "right": "r"}.get(found[1], found[1][-1]), position
        elif side and text[position] == "." and (found := _TOKEN.match(text, position, end)):
            tokens += [Token("<open>", sized, found.end())] * (side == "l")
            side = ""
        elif found := pasted.SCRIPT.match(text, position, end):
            tokens += _script(found)
        elif found := _UPRIGHT.match(text, position, end):
            tokens += [Token(own, *found.span()) for own in (r"\mathrm", "{", *found[1], "}")]
        elif not (found := _LAYOUT.match(text, position, end)):
            found = _TOKEN.match(text, position, end)
            assert found
            spelled, *more = _spellings(found[0])
            if _PROSE.match(text, position, end) and not (tokens and tokens[-1].text in ("_", "^", "{")):
                raise Unread(
                    "words are not read. Give the formula alone, and each condition on its own",
                    text,
                    position,
                )
            name = rf"\{side}vert" if spelled == "|" and side in ("l", "r") else spelled
            token = Token(name, sized if side else position, found.end())
            if broken and not {token.text, tokens[-1].text} & {*_JOINS, "."}:
                cause = "a new formula seems to start here. Give one at a time, and conditions as assumptions"
                raise Unread(cause, text, position)
            # An operator is often repeated at the start of the next line.
            repeated = broken and token.text == tokens[-1].text and token.text in _JOINS
            if repeated and token.text == "-":
                raise Unread("cannot tell a repeated minus from a second one. Keep one", text, position)
            if not repeated:
                tokens += [token, *(Token(own, *found.span()) for own in more)]
            broken, side = False, ""
        position = found.end()
    if tokens and tokens[-1].text in (".", ",", ";"):
        tokens.pop()
    return [*_with_bracketed_scripts(tokens), Token("", end, end)]


def _with_bracketed_scripts(tokens: list[Token]) -> Iterator[Token]:
    """In plain text, e^(-rt) stands for e^{(-rt)}."""
    opened: list[bool] = []  # for each open bracket, whether it follows a ^
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.text == "(":
            opened.append(before is not None and before.text == "^")
            yield from [Token("{", token.start, token.start)] * opened[-1]
        yield token
        if token.text == ")" and opened and opened.pop():
            yield Token("}", token.end, token.end)


def _script(found: re.Match[str]) -> list[Token]:
    start, end = found.span()
    inner = (
        Token(_canonical(pasted.lowered_to_the_line(own)), place, place + 1)
        for place, own in enumerate(found[0], start)
    )
    return [
        Token(pasted.mark_of(found[0][0]), start, start),
        Token("{", start, start),
        *inner,
        Token("}", end, end),
    ]


def _spellings(text: str) -> list[str]:
    return list(map(_canonical, [text] if text.isascii() or text in _SYNONYMS else pasted.spelled_out(text)))


def _canonical(spelling: str) -> str:
    if spelling in _SYNONYMS:
        return _SYNONYMS[spelling]
    if len(spelling) == 1 and (
        found := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(spelling, ""))
    ):
        command = "\\" + (found[2].lower() if found[1] == "SMALL" else found[2].title())
        return command if command in GREEK else spelling
    return spelling


def spell(texts: list[str]) -> str:
    """Tokens as LaTeX again, with a space only where one is needed."""
    spelled = ""
    for text in texts:
        spelled += f" {text}" if text[:1].isalpha() and re.search(r"\\[A-Za-z]+$", spelled) else text
    return spelled


class Cursor:
    """A place in the tokens of a formula."""

    def __init__(self, text: str) -> None:
        self.text, self.tokens, self.at = text, tokenise(text), 0

    def peek(self, ahead: int = 0) -> Token:
        try:
            return self.tokens[self.at + ahead]
        except IndexError:
            return self.tokens[-1]

    def take(self) -> Token:
        token = self.peek()
        self.at += bool(token.text)
        return token

    def touches(self) -> bool:
        """Whether the next token follows the last one without a space."""
        return self.at > 0 and self.peek().start == self.tokens[self.at - 1].end

    def accept(self, *texts: str) -> bool:
        """Pass these tokens if they come next."""
        for ahead, text in enumerate(texts):
            if self.peek(ahead).text != text:
                return False
        self.at += len(texts)
        return True

    def expect(self, text: str, purpose: str = "") -> None:
        if not self.accept(text):
            found = f"'{self.peek().text}'" if self.peek().text else "the end of the formula"
            raise self.fail(f"expected '{text}'{purpose}, but found {found}")

    def fail(self, cause: str, position: int | None = None) -> Unread:
        return Unread(cause, self.text, self.peek().start if position is None else position)

    def raw_argument(self) -> list[str]:
        """The next token, or the next group in braces, without any braces that change nothing."""
        if self.peek().text != "{":
            if self.peek().text in ("", "}", "^", "_"):
                raise self.fail("an argument is missing")
            token = self.take().text
            return (
                [token, "{", *self.raw_argument(), "}"]
                if token == r"\mathrm" and self.peek().text == "{"
                else [token]
            )
        opening, depth = self.take(), 1
        texts: list[str] = []
        while True:
            text = self.take().text
            if not text:
                raise self.fail("this '{' is never closed", opening.start)
            depth += (text == "{") - (text == "}")
            if not depth:
                return texts
            if text == "}" and texts[-2:-1] == ["{"] and texts[-3:-2] in ([], ["_"], ["^"]):
                del texts[-2]
            else:
                texts.append(text)
