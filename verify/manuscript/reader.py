"""Reads one side of a manuscript's formula. Where the strict reader would refuse, the notation decides."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from verify.latex import calls, operators
from verify.latex.derivatives import looks_like_derivative
from verify.latex.functions import NAMED
from verify.latex.parser import Parser, Vocabulary
from verify.latex.syntax import Node, number
from verify.latex.tokens import CLOSERS, Unread, spell
from verify.manuscript import names
from verify.manuscript.atoms import bare, is_atom, shown, unplaced
from verify.manuscript.notation import Notation

_DIFFERENCES = (r"\Delta", r"\partial", r"\nabla", "d")


class Reader(Parser):
    """`asked` lists the choices between two readings that it met. By default it takes the first."""

    def __init__(
        self,
        text: str,
        notation: Notation,
        readings: Mapping[str, bool] | None = None,
        seen: Notation | None = None,
    ) -> None:
        super().__init__(text, Vocabulary({}, readings=readings or {}))
        self.notation, self.seen = notation, seen or Notation()
        self.asked: dict[str, None] = {}
        self.labels: list[str] = []
        self.powers: list[str] = []
        self.slopes: dict[Node, tuple[Node, Node]] = {}  # a name such as dY/dK, with its Y and its K
        self.opaque = False  # whether an operator was taken as one unknown, with all that it holds

    def whole(self) -> Node:
        node = self.expression()
        self.finish()
        return node

    def part(self, text: str) -> Node:
        return unplaced(Reader(text, self.notation, self.readings, self.seen).whole())

    def either(self, kind: str, cause: str, position: int | None = None) -> bool:
        self.asked[kind] = None
        return self.readings.get(kind, True)

    def word(self) -> str:
        letters = ""
        while self.peek(len(letters)).is_letter and self.peek(len(letters)).start == self.peek().start + len(
            letters
        ):
            letters += self.peek(len(letters)).text
        return letters if letters in self.notation.words else ""

    def starts_factor(self) -> bool:
        return super().starts_factor() or (names.starts(self) and not self._at_differential())

    def symbol(self, spelling: str, start: int) -> Node:
        is_constant = spelling in ("e", r"\pi") and spelling not in self.notation.alone
        return self.node("constant" if is_constant else "name", start, text=spelling)

    def unopened(self, start: int, skip: Callable[[], object]) -> Node:
        """One unknown for all that `skip` passes, which is equal only to what is spelled the same."""
        skip()
        self.opaque = True
        texts = [own.text for own in self.tokens[: self.at] if own.start >= start]
        return self.node("name", start, text=spell(texts))

    def skip_brackets(self) -> None:
        opening, depth = self.take(), 1
        while depth:
            if not (text := self.take().text):
                raise self.fail(f"this '{opening.text}' is never closed", opening.start)
            depth += (text in CLOSERS) - (text in CLOSERS.values())

    def _at_differential(self) -> bool:
        return bool(self.integrals and operators.differential_length(self))

    def _primary(self) -> Node:
        token, resume = self.peek(), self.at
        if token.text in (r"\sum", r"\prod", r"\int"):
            return self._operator(token.start)
        if token.text in (r"\lim", "<begin>"):
            try:
                return super()._primary()
            except Unread:
                self.at = resume
                return self.unopened(
                    token.start, self._skip_operator if token.text == r"\lim" else self._skip_cases
                )
        if token.text == r"\frac":
            self.take()
            if looks_like_derivative(self):
                return self._derivative(token.start)
            self.at = resume
        if difference := self._difference(token.start):
            return difference
        is_word = token.text == r"\mathrm" and self._upright_word() not in NAMED
        if names.at_prescript(self) or names.at_marked_bracket(self) or self.word() or is_word:
            return names.read_atom(self)
        if names.starts(self) and not self.text.startswith("lim_", token.start):
            function = calls.function_name(self)
            return calls.read_function(self, function, token.start) if function else names.read_atom(self)
        return super()._primary()

    def _upright_word(self) -> str:
        resume = self.at
        self.take()
        word, self.at = "".join(self.raw_argument()), resume
        return word

    def _operator(self, start: int) -> Node:
        resume, open_integrals, sign = self.at, self.integrals, self.peek().text
        try:
            node = super()._primary()
            if (
                sign == r"\int"
                and node.parts[1] not in node.parts[0].walk()
                and node.parts[0].kind != "number"
                and node.kind == "antiderivative"
            ):
                raise self.fail("what it integrates depends on its variable in a way that is not written")
            if node.kind == "antiderivative" and any(own.kind == "call" for own in node.walk()):
                node = replace(
                    node, kind="integral", parts=(*node.parts, number(0), Node("name", text=r"\Omega_{\int}"))
                )
                self.opaque = True
        except Unread:
            self.at, self.integrals = resume, open_integrals
            node = self._over_all(start, sign) or self.unopened(start, self._skip_operator)
        if node.parts:
            letters = (own.text for end in node.parts[1:] for own in end.walk() if own.kind == "name")
            self.seen.indices |= {own for own in letters if own == node.parts[1].text or own in "Tn"}
        return node

    def _over_all(self, start: int, sign: str) -> Node | None:
        r"""`\sum_i` and `\sum_{i \in I}` run over some number of values."""
        resume = self.at
        self.take()
        texts = self.raw_argument() if sign != r"\int" and self.accept("_") else []
        if not texts and sign != r"\int" and self.peek().text != "^":
            texts = re.findall(r"_\{?([ijk])\b", self.text[start:])[:1]
        if texts and texts[0].isalpha() and texts[1:2] in ([], [r"\in"]) and self.peek().text != "^":
            count = Node("name", text="N_{" + (spell(texts[2:]) or r"\Sigma") + "}")
            kind = "summation" if sign == r"\sum" else "multiplication"
            return self.node(
                kind, start, self.signed(self.term), Node("name", text=texts[0]), number(1), count
            )
        self.at = resume
        return None

    def _skip_operator(self) -> None:
        self.take()
        while self.accept("_") or self.accept("^"):
            self.raw_argument()
        self.apart(lambda: self.signed(self.term))

    def _skip_cases(self) -> None:
        while self.take().text not in ("<end>", ""):
            pass

    def _d(self) -> str:
        spellings = {(r"\partial",): r"\partial ", ("d",): "d ", (r"\mathrm", "{", "d", "}"): "d "}
        return next((name for tokens, name in spellings.items() if self.accept(*tokens)), "")

    def _order(self) -> int:
        text = "".join(self.raw_argument()) if self.accept("^") else "1"
        if not (text.isdigit() and 0 < int(text[:2]) < 10):
            raise self.fail("the order of this derivative is no number")
        return int(text)

    def _derivative(self, start: int) -> Node:
        resume = self.at
        try:
            self.expect("{")
            sign, order = self._d(), self._order()
            operand = None if self.peek().text == "}" else self.apart(self.expression)
            self.expect("}")
            self.expect("{")
            below = []
            while self._d():
                variable = bare(self.apart(self.factor))
                count = (
                    int(variable.parts[1].text)
                    if variable.kind == "power" and variable.parts[1].text.isdigit()
                    else 1
                )
                below += [
                    replace(variable.parts[0] if variable.kind == "power" else variable, start=0, end=0)
                ] * min(count, 10)
            self.expect("}")
            if len(below) != order or not all(own.kind in ("name", "call", "constant") for own in below):
                raise self.fail("this is no plain derivative")
        except Unread:
            self.at = resume
            is_operator = len(self.raw_argument()) == 1
            self.raw_argument()
            return self.unopened(start, self.term if is_operator and self.starts_factor() else list)
        node = operand or self.signed(self.term)
        for variable in reversed(below):
            if variable in node.walk():
                node = self.node("derivative", start, node, variable, variable, text="1")
            else:
                slope = self.node(
                    "name", start, text=rf"\frac{{{sign}{shown(node)}}}{{{sign}{shown(variable)}}}"
                )
                self.slopes[slope], self.opaque = (node, variable), self.opaque or not is_atom(node)
                node = slope
        if node.kind == "name" and operand and self.peek().text == "(" and self.either("point", ""):
            return self.unopened(start, self.skip_brackets)
        return node

    def _difference(self, start: int) -> Node | None:
        r"""`\Delta x` and `dx` are unknowns of their own."""
        resume = self.at
        sign = self._d().strip() or (self.take().text if self.peek().text in _DIFFERENCES else "")
        is_letter = (
            self.at == resume + 1
            and sign != r"\partial"
            and (sign in self.notation.variables or sign in self.notation.functions)
        )
        follows = (
            names.starts(self)
            or (sign == r"\partial" and names.at_prescript(self))
            or self.peek().text[1:] in NAMED
            or (self.peek().text in CLOSERS and sign != "d")
        )
        is_plain = sign == "d" and sign in self.notation.alone
        self.at, after = resume, self.at
        if not (sign and follows) or self.word() or (is_letter and is_plain):
            return None
        if is_letter and self.either(f"factor {sign}", "") == (sign != r"\Delta"):
            return None
        self.at = after
        operand = self.factor()
        self.opaque = True
        if is_atom(operand):
            return replace(operand, text=f"{sign} {operand.text}", start=start)
        return self.unopened(start, list)
