"""Reads expressions by recursive descent.

What a letter means depends on what is declared and on where it stands (`d` may be a variable, a
function or a differential), which a context-free grammar cannot follow. Where a formula can be
read in two ways, the reader asks its vocabulary which is meant. If that has no answer, it says how
to write the formula.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from verify.latex import calls, cases, derivatives, ellipses, operators, postfix
from verify.latex.functions import NAMED
from verify.latex.names import is_braced_name, refuse_word, starts_name
from verify.latex.syntax import Node
from verify.latex.tokens import CLOSERS, Ambiguous, Cursor, Unread

MAX_DEPTH = 60
_OTHER_STARTS = {
    *CLOSERS,
    "{",
    r"\frac",
    r"\sqrt",
    r"\int",
    r"\sum",
    r"\lim",
    r"\prod",
    r"\binom",
    r"\surd",
    r"\lfloor",
    r"\lceil",
    r"\partial",
    "<open>",
    r"\lvert",
    r"\infty",
    ".",
    "<begin>",
}
_ENDS = {
    r"\to",
    r"\cdot",
    r"\in",
    r"\approx",
    r"\le",
    r"\ge",
    r"\ne",
    r"\}",
    r"\rvert",
    r"\rfloor",
    r"\rceil",
    r"\dots",
}
_CONSTANTS = ("e", r"\pi")
_FENCES = {
    "|": ("|", "abs"),
    r"\lvert": (r"\rvert", "abs"),
    r"\lfloor": (r"\rfloor", "floor"),
    r"\lceil": (r"\rceil", "ceiling"),
}
_INFIXES = (r"\over", r"\choose")
_NOT_READ = {
    **dict.fromkeys(
        (r"\begin", r"\iint", r"\oint", r"\limsup", r"\liminf", r"\sup", r"\inf"), "{} is not supported"
    ),
    r"\sim": r"{} has several meanings. Write \approx, or the limit of the quotient",
    ":": "a definition claims nothing. Put it under [define] in a claims file",
    **dict.fromkeys((r"\pm", r"\mp"), "{} makes two formulas. Check each on its own"),
}


@dataclass(frozen=True)
class Vocabulary:
    """The declared names, each with its number of arguments, and the letters known to be variables."""

    arities: Mapping[str, int]
    variables: frozenset[str] = frozenset()
    readings: Mapping[str, bool] = field(default_factory=dict)  # see `Parser.either`


class Parser(Cursor):
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        super().__init__(text)
        self.arities, self.readings = vocabulary.arities, vocabulary.readings
        self.variables = vocabulary.variables | calls.bare_letters(self)
        self.depth = 0
        self.integrals = 0  # those that a differential here could close
        self.in_bars = False
        self.differentials: list[Node] = []  # the variables of the integrals read so far
        self.indexed: list[
            tuple[Node, tuple[str, ...]]
        ] = []  # free names, with the tokens of their subscripts

    def either(self, kind: str, cause: str, position: int | None = None) -> bool:
        """Whether the first of two readings is meant. One choice holds for all places of a kind."""
        if kind not in self.readings:
            raise Ambiguous(kind, cause, self.text, self.peek().start if position is None else position)
        return self.readings[kind]

    def expression(self) -> Node:
        start, terms = self.peek().start, [self.signed(self.term)]
        while self.peek().text in ("+", "-") or (terms[-1].kind == "dots" and self.starts_factor()):
            terms.append(self.signed(self.term))
        terms = operators.with_loose_terms(self, ellipses.filled(self, terms, "summation"))
        node = terms[0] if len(terms) == 1 else self.node("sum", start, *terms)
        if self.peek().text in _INFIXES and self.tokens[self.at - 1].text not in _INFIXES:
            is_fraction = self.take().text == r"\over"
            below = self.expression()
            return (
                self.node("fraction", start, node, below)
                if is_fraction
                else self.node("function", start, node, below, text="binomial")
            )
        return node

    def finish(self) -> None:
        if self.peek().text:
            raise self.unexpected()

    def node(self, kind: str, start: int, *parts: Node, text: str = "") -> Node:
        return Node(kind, parts, text, start, self.tokens[self.at - 1].end)

    def unexpected(self) -> Unread:
        token = self.peek()
        text = (
            self.text[token.start : token.end]
            if token.text[1:-1].isalpha() and "<" in token.text
            else token.text
        )
        if not text:
            return self.fail("the formula ends too early")
        is_command = text[1:].isalpha() and text not in _ENDS
        cause = _NOT_READ.get(text, "unknown command {}" if is_command else "unexpected '{}'")
        return self.fail(cause.format(text))

    def signed(self, operand: Callable[[], Node]) -> Node:
        start, negative = self.peek().start, False
        while self.peek().text in ("+", "-"):
            negative ^= self.take().text == "-"
        node = operand()
        return self.node("minus", start, node) if negative else node

    def term(self) -> Node:
        start = self.peek().start
        if self.accept(r"\dots"):
            return self.node("dots", start)
        factors = [self.factor()]
        while True:
            if self.accept(r"\cdot") or self.accept("*") or self.peek().text == r"\dots":
                at = self.peek().start
                factors.append(self.node("dots", at) if self.accept(r"\dots") else self.signed(self.factor))
            elif self.accept("/"):
                top = self._product(start, factors)
                factors = [self.node("fraction", start, top, self._divisor())]
            elif self.accept(r"\bmod"):
                left = self._product(start, factors)
                factors = [self.node("function", start, left, self.factor(), text="mod")]
            elif postfix.at_evaluation_bar(self):
                factors = [postfix.read_evaluation_bar(self, self._product(start, factors))]
            elif self.starts_factor():
                factors[-1:] = self._juxtaposed(factors[-1])
            else:
                return self._product(start, factors)

    def _product(self, start: int, factors: list[Node]) -> Node:
        factors = ellipses.filled(self, factors, "multiplication")
        return (
            factors[0] if len(factors) == 1 else Node("product", tuple(factors), "", start, factors[-1].end)
        )

    def _divisor(self) -> Node:
        start, factors = self.peek().start, [self.signed(self.factor)]
        cause = r"cannot tell whether this is still under the '/'. Use \frac or brackets"
        while self.starts_factor() and self.either("slash", cause):
            factors.append(self.factor())
        return self._product(start, factors)

    def _juxtaposed(self, before: Node) -> list[Node]:
        factor = self.factor()
        if (
            before.kind == "number"
            and self.text[factor.start : factor.start + 1] in tuple("0123456789.")
            and factor.kind != "power"
        ):
            raise self.fail(r"two numbers in a row. Put \cdot between them, or join them", factor.start)
        if factor.kind == "number" and before.kind in ("name", "bracket") and before.end == factor.start:
            raise self.fail(
                r"this may be a power that has lost its place. Write ^ or \cdot before it", factor.start
            )
        if (
            before.kind == "number"
            and factor.kind == "fraction"
            and {p.kind for p in factor.parts} == {"number"}
            and not self.either(
                "mixed", r"cannot tell a mixed number from a product. Put + or \cdot before it", factor.start
            )
        ):
            return [self.node("sum", before.start, before, factor)]
        return [before, factor]

    def starts_factor(self) -> bool:
        token = self.peek()
        if self.integrals and operators.differential_length(self):
            return False
        if token.text == "|":
            return not self.in_bars and not postfix.at_evaluation_bar(self)
        if token.text == "." and self.peek(1).text in ("<row>", "<end>"):
            return False
        return token.is_digit or token.text in _OTHER_STARTS or starts_name(self) or token.text[1:] in NAMED

    def factor(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"the formula is nested deeper than the limit of {MAX_DEPTH}")
        start = self.peek().start
        node = postfix.read_suffixes(self, self._primary(), start)
        self.depth -= 1
        return node

    def _primary(self) -> Node:
        token = self.peek()
        if token.is_digit or (token.text == "." and self.peek(1).is_digit):
            return self._number()
        if self.accept("{", "}", "_") or self.accept("_") or calls.at_braced_hypergeometric(self):
            return calls.read_hypergeometric(self, token.start)
        if operator := operators.read_operator(self):
            return operator
        if function := calls.function_name(self):
            return calls.read_function(self, function, token.start)
        if starts_name(self) or is_braced_name(self):
            refuse_word(self, self.arities)
            return calls.read_named(self)
        if token.text == "{":
            return replace(self.argument(), start=token.start, end=self.tokens[self.at - 1].end)
        if token.text in CLOSERS:
            (inner,) = self.arguments(1, "")
            return self.node("bracket", token.start, inner)
        if token.text in _FENCES:
            closer, name = _FENCES[self.take().text]
            inner = self.apart(self.expression, in_bars=True)
            self.expect(closer, f" to end the {'absolute value' if name == 'abs' else name}")
            return self.node("function", token.start, inner, text=name)
        if self.accept("<open>"):
            inner = self.apart(self.expression, in_bars=True)
            return (
                postfix.read_evaluation_bar(self, inner, token.start)
                if self.peek().text in ("|", r"\rvert")
                else inner
            )
        if self.accept(r"\binom"):
            return self.node("function", token.start, self.argument(), self.argument(), text="binomial")
        if self.accept(r"\surd"):
            return calls.read_function(self, "sqrt", token.start)
        if self.accept(r"\infty"):
            return self.node("constant", token.start, text=r"\infty")
        if self.accept(r"\sqrt"):
            degree = self.arguments(1, "")[0] if self.peek().text == "[" else Node("number", text="2")
            return self.node("root", token.start, self.argument(), degree)
        if self.accept(r"\frac"):
            return derivatives.read_derivative(self, token.start) or self.node(
                "fraction", token.start, self.argument(), self.argument()
            )
        if self.accept("<begin>"):
            return self.apart(lambda: cases.read_cases(self, token.start))
        raise self.unexpected()

    def apart(self, read: Callable[[], Node], in_bars: bool = False) -> Node:
        """Read inside brackets, where no differential or bar from outside can end anything."""
        outside = self.integrals, self.in_bars
        self.integrals, self.in_bars = 0, in_bars
        node = read()
        self.integrals, self.in_bars = outside
        return node

    def argument(self, script: bool = False) -> Node:
        """A TeX argument: a group in braces, or one token."""
        token = self.peek()
        if self.accept("{"):
            node = self.apart(self.expression)
            if self.peek().text != "}":
                raise (
                    self.unexpected()
                    if self.peek().text
                    else self.fail("this '{' is never closed", token.start)
                )
            self.take()
            return node
        if token.is_digit:
            self.take()
            more = self.peek().is_digit or (self.peek().text == "." and self.peek(1).is_digit)
            if script and more and self.touches():
                raise self.fail("put braces around all the digits of this number")
            return self.node("number", token.start, text=token.text)
        if (
            starts_name(self)
            and len(spelled := self.raw_argument()) == 1
            and not spelled[0].startswith(r"\bar")
        ):
            if self.arities.get(spelled[0]):
                raise self.fail(
                    f"{spelled[0]} is a function. Put braces around it and its arguments", token.start
                )
            return self.symbol(spelled[0], token.start)
        self.at = self.tokens.index(token)
        if token.text in (r"\infty", r"\frac", r"\sqrt", r"\binom"):
            return self._primary()
        raise self.fail("expected an argument in braces")

    def arguments(self, count: int | None, name: str, separators: str = ",;") -> list[Node]:
        opening = self.peek()
        if opening.text not in CLOSERS:
            raise self.fail(f"{name} is a function, and needs its arguments in brackets")
        self.take()
        found = [self.apart(self.expression)]
        while self.peek().text and self.peek().text in separators:
            if not name:
                raise self.fail(
                    "a list in brackets is read only after a function. Declare or define the function"
                )
            self.take()
            found.append(self.apart(self.expression))
        if not self.accept(CLOSERS[opening.text]):
            closing = self.peek().text in ("", "}", "=", *CLOSERS.values())
            raise (
                self.fail(f"this '{opening.text}' is never closed", opening.start)
                if closing
                else self.unexpected()
            )
        if len(found) < 2 if count is None else 0 < count != len(found):
            raise self.fail(
                f"{name} takes {count or 'several'} argument{'s' * (count != 1)}, not {len(found)}",
                opening.start,
            )
        return found

    def _number(self) -> Node:
        start, text = self.peek().start, ""
        while self.peek().is_digit or (self.peek().text == "." and "." not in text and self.peek(1).is_digit):
            if text and not self.touches() and not self._is_grouped(text):
                break
            text += self.take().text
            if [self.peek(k).text for k in range(3)] == ["{", ",", "}"] and self.peek(3).is_digit:
                self.at += 3
                thousands = self._digits_ahead() == 3 and text != "0"
                text += "" if thousands else "."
        if len(text) > 1000:
            raise self.fail("a number is longer than the limit of 1,000 digits", start)
        after = self.text[self.tokens[self.at - 1].end :][:3]
        if after[:1] in ("e", "E") and after[1:].lstrip("+-")[:1].isdigit():
            raise self.fail(r"cannot tell a power of ten from a factor e. Write \times 10^{...}, or \cdot e")
        if text.count(".") > 1:
            raise self.fail("this number has two decimal marks", start)
        node = self.node("number", start, text=text)
        if "." in text and self.peek().text == r"\dots" and not self.peek(1).is_digit:
            self.take()
            return self.node("truncated", start, node)
        return node

    def _digits_ahead(self) -> int:
        return len(re.split(r"\D", self.text[self.peek().start :][:20], maxsplit=1)[0])

    def _is_grouped(self, before: str) -> bool:
        """Whether a thin space here only parts groups of digits, as in 10\\,000 and 0.57721\\,56649."""
        gap = self.text[self.tokens[self.at - 1].end : self.peek().start].strip(" ")
        thin = gap in (r"\,", r"\;", "\u2009", "\u202f") and self.peek().is_digit
        return thin and ("." in before or self._digits_ahead() == 3)

    def symbol(self, spelling: str, start: int) -> Node:
        named = spelling in _CONSTANTS or (spelling == r"\gamma" and self.readings.get("euler", False))
        constant = named and spelling not in self.arities
        return self.node("constant" if constant else "name", start, text=spelling)
