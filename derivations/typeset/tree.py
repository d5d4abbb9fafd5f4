"""A formula as rows of atoms, by its looks alone. An unknown command becomes text."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from derivations.typeset import symbols

MAX_DEPTH = 60

Row = tuple["Atom", ...]


class Malformed(ValueError):
    """TeX would stop at it, so it can only be shown as text."""


@dataclass(frozen=True)
class Atom:
    """A fence's name is its two delimiters with a space between. A grid's parts are its cells."""

    kind: str
    name: str = ""
    parts: tuple[Row, ...] = ()
    below: Row | None = None
    above: Row | None = None
    columns: int = 0
    marked: bool = False
    widths: dict[bool, float] = field(default_factory=dict, init=False, compare=False, repr=False)  # a cache

    @property
    def has_scripts(self) -> bool:
        return self.below is not None or self.above is not None


_TOKEN = re.compile(
    r"""\\(?:begin|end)\s*\{[A-Za-z*]+\} | \\\\(?:\[[-\d.]+[a-z]{2}\])? | \\not= | \\operatorname\*
    | \\[A-Za-z]+ | \\. | [<>]= | \.\.\. | .""",
    re.VERBOSE | re.DOTALL,
)
_DROPPED = re.compile(
    r"""\\(?:displaystyle|textstyle|scriptstyle|limits|nolimits|nonumber|notag|allowbreak|mathstrut|rm|middle
        |[bB]igg?[lrm]?(?:\s*\.)?)(?![A-Za-z]) | (?<!\\)(?:\\[!()\[\]]|\$)
    | \\(?:label|tag|hspace|vspace|[hv]?phantom)\*?\s*\{[^{}]*\} | (?<=\{array\})\s*\{[^{}]*\}
    | \\(?:begin|end)
      \s*\{(?:split|aligned|gathered|equation|align|multline|gather|eqnarray|displaymath)\*?\}""",
    re.VERBOSE,
)
_GRIDS = {"cases": r"\{ .", "dcases": r"\{ .", "pmatrix": "( )", "bmatrix": "[ ]", "matrix": "", "array": ""}
_KINDS = {
    "letter": symbols.LETTERS,
    "sign": symbols.SIGNS,
    "punctuation": symbols.PUNCTUATION,
    "operator": symbols.OPERATORS,
    "relation": symbols.RELATIONS,
    "big": symbols.BIG,
    "function": symbols.FUNCTIONS,
    "space": symbols.SPACES,
}
_WITH_PARTS = {
    r"\frac": ("fraction", 2),
    r"\binom": ("binomial", 2),
    r"\overset": ("overset", 2),
    r"\stackrel": ("overset", 2),
    **dict.fromkeys((*symbols.ACCENTS, *symbols.BELOW), ("accent", 1)),
    **dict.fromkeys(symbols.FONTS, ("font", 1)),
}
_NAMES = {r"\mathrm": "upright", r"\operatorname": "function", r"\operatorname*": "stacked", r"\text": "text"}
_COMBINING = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde", "\u0307": "dot"}
_ENDS = ("", "}", r"\right", r"\end")


def parse(latex: str) -> Row:
    reader = _Reader(_TOKEN.findall(_DROPPED.sub(" ", _spelled_out(latex))))
    row = reader.row()
    if reader.peek():
        raise Malformed
    return row


@lru_cache(maxsize=4096)
def known(latex: str) -> Row | None:
    """The tree, unless the formula is malformed or has a command that is not listed."""
    try:
        row = parse(latex)
    except Malformed:
        return None
    return None if any(atom.kind == "text" and "\\" in atom.name for atom in walk(row)) else row


def walk(row: Row) -> Iterator[Atom]:
    for atom in row:
        yield atom
        for part in (*atom.parts, atom.below or (), atom.above or ()):
            yield from walk(part)


def _spelled_out(text: str) -> str:
    """What was pasted from a PDF: raised and lowered characters, italic letters, and accents."""
    if text.isascii():
        return text

    def one(character: str) -> str:
        kind = unicodedata.decomposition(character).partition(" ")[0]
        plain = unicodedata.normalize("NFKC", character)
        if kind in ("<super>", "<sub>"):
            return f"{'^' if kind == '<super>' else '_'}\0{plain}\1"
        return plain if kind in ("<font>", "<fraction>") and character not in symbols.SYNONYMS else character

    text = re.sub("\1[_^]\0", "", "".join(map(one, text))).replace("\0", "{").replace("\1", "}")
    accented = f"(.)([{''.join(_COMBINING)}])"
    return re.sub(accented, lambda found: rf"\{_COMBINING[found[2]]}{{{found[1]}}}", text).replace("⁄", "/")


class _Reader:
    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.at, self.depth = tokens, 0, 0

    def peek(self) -> str:
        while self.at < len(self.tokens) and self.tokens[self.at].isspace():
            self.at += 1
        token = self.tokens[self.at] if self.at < len(self.tokens) else ""
        if token.startswith("\\\\"):
            return "\\\\"
        if token[:1] == "\\" and token[1:].isspace():
            return "\\ "
        return r"\end" if re.match(r"\\end\s*\{", token) else symbols.SYNONYMS.get(token, token)

    def take(self) -> str:
        token = self.peek()
        self.at += 1
        return token

    def row(self, ends: tuple[str, ...] = ()) -> Row:
        atoms: list[Atom] = []
        while (token := self.peek()) not in (*_ENDS, *ends):
            if token in ("^", "_", "'"):
                atoms.append(self._scripted(atoms))
            elif token in ("&", "\\\\"):
                self.take()
                joined = atoms and atoms[-1].kind in ("relation", "operator")
                following = self.tokens[self.at :][:6]
                lead = next((own for own in following if own != "&" and not own.isspace()), "=")
                continues = symbols.SYNONYMS.get(lead, lead) in symbols.RELATIONS | symbols.OPERATORS
                atoms += [Atom("space", r"\quad")] * (token != "&" and not joined and not continues)
            else:
                _append(atoms, self._atom())
        return _with_fences(atoms)

    def _scripted(self, atoms: list[Atom]) -> Atom:
        mark = self.take()
        script = (Atom("sign", r"\prime"),) if mark == "'" else self._argument()
        base = atoms.pop() if atoms and atoms[-1].kind != "space" else Atom("group", parts=((),))
        if mark == "_":
            return replace(base if base.below is None else Atom("group", parts=((base,),)), below=script)
        if base.above is not None and any(own.name != r"\prime" for own in base.above):
            base = Atom("group", parts=((base,),))
        return replace(base, above=(*(base.above or ()), *script))

    def _argument(self) -> Row:
        if self.peek() in (*_ENDS, "^", "_", "&", "\\\\"):
            raise Malformed
        atom = self._atom()
        return atom.parts[0] if atom.kind == "group" else (atom,)

    def _atom(self) -> Atom:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise Malformed
        atom = self._opened_by(self.take())
        self.depth -= 1
        return atom

    def _opened_by(self, token: str) -> Atom:
        if token == "{":
            return Atom("group", parts=(self._closed_by("}"),))
        if token == r"\left":
            opener, inner, closer = self._delimiter(), self._closed_by(r"\right"), self._delimiter()
            return Atom("fence", f"{opener} {closer}", (inner,))
        if token == r"\sqrt":
            degree = self.take() and self._closed_by("]") if self.peek() == "[" else ()
            return Atom("root", parts=(self._argument(), degree or ()))
        if token in _WITH_PARTS:
            kind, count = _WITH_PARTS[token]
            return Atom(kind, token, tuple(self._argument() for _ in range(count)))
        if token in _NAMES:
            return self._named(_NAMES[token])
        if (found := re.fullmatch(r"\\begin\s*\{(\w+)\*?\}", token)) and found[1] in _GRIDS:
            return self._grid(_GRIDS[found[1]])
        if token.isascii() and token.isalnum():
            return Atom("number" if token.isdigit() else "letter", token)
        return Atom(next((kind for kind, known in _KINDS.items() if token in known), "text"), token)

    def _closed_by(self, closer: str) -> Row:
        row = self.row((closer,))
        if self.take() != closer:
            raise Malformed
        return row

    def _delimiter(self) -> str:
        token = {"<": r"\langle", ">": r"\rangle", r"\mid": r"\vert"}.get(own := self.take(), own)
        if token not in symbols.DELIMITERS:
            raise Malformed
        return token

    def _named(self, kind: str) -> Atom:
        if self.peek() != "{":
            return Atom("group", parts=(self._argument(),))
        start, depth = self.at, 0
        for self.at in range(start, len(self.tokens)):  # noqa: B020
            depth += (self.tokens[self.at] == "{") - (self.tokens[self.at] == "}")
            if not depth:
                break
        if depth:
            raise Malformed
        self.at += 1
        words = re.sub(r"\\[, ;]|~|\s+", " ", "".join(self.tokens[start + 1 : self.at - 1]))
        if kind != "text" and not re.fullmatch(r"[A-Za-z0-9 ]+", words):
            self.at = start
            return self._atom()
        return Atom(kind, re.sub(r"\\([%&#_$])", r"\1", words) if kind == "text" else words.strip())

    def _grid(self, fence: str) -> Atom:
        rows: list[list[Row]] = [[]]
        while True:
            rows[-1].append(self.row(("&", "\\\\")))
            if (token := self.take()) == r"\end":
                break
            if token not in ("&", "\\\\"):
                raise Malformed
            rows += [[]] * (token != "&")
        rows = [row for row in rows if any(row)] or [[()]]
        columns = max(map(len, rows))
        cells = tuple(cell for row in rows for cell in (*row, *[()] * (columns - len(row))))
        grid = Atom("grid", parts=cells, columns=columns)
        return Atom("fence", fence, ((grid,),)) if fence else grid


def _append(atoms: list[Atom], atom: Atom) -> None:
    """The digits of a number, and its point, become one atom."""
    plain = [own.name if not own.has_scripts and own.kind in ("number", "sign") else "" for own in atoms[-2:]]
    if atom.kind == "number" and plain[-1:] == ["."] and len(plain) == 2 and plain[0].isdigit():
        atoms[-2:] = [Atom("number", f"{plain[0]}.{atom.name}")]
    elif atom.kind == "number" and plain and plain[-1][:1].isdigit():
        atoms[-1] = Atom("number", plain[-1] + atom.name)
    elif atom.kind == "group" and [own.kind for own in atom.parts[0]] == ["fence"]:
        atoms.append(atom.parts[0][0] if not atom.parts[0][0].has_scripts else atom)
    else:
        atoms.append(atom)


def _with_fences(atoms: list[Atom]) -> Row:
    """Plain brackets that match become fences, so that they grow, and a line breaks outside them first."""
    done: list[Atom] = []
    opened: list[int] = []
    for atom in atoms:
        if atom.kind == "sign" and opened and atom.name == symbols.CLOSERS[done[opened[-1]].name]:
            start = opened.pop()
            name = f"{done[start].name} {atom.name}"
            done[start:] = [replace(atom, kind="fence", name=name, parts=(tuple(done[start + 1 :]),))]
            continue
        if atom.kind == "sign" and atom.name in symbols.CLOSERS and not atom.has_scripts:
            opened.append(len(done))
        if len(opened) > MAX_DEPTH:
            raise Malformed
        done.append(atom)
    return tuple(done)


def is_tall(row: Row) -> bool:
    """Whether brackets around it must grow."""
    return any(
        atom.kind in ("fraction", "binomial", "big", "grid", "delimiter") or any(map(is_tall, atom.parts))
        for atom in row
    )
