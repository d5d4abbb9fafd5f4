"""A formula as it was written, before anything is simplified."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

GOVERNING = ("summation", "multiplication", "limit")  # each runs over the product that follows it
# The second part is bound in the first.
BINDING = ("integral", "antiderivative", "derivative", "evaluation", *GOVERNING)


@dataclass(frozen=True)
class Node:
    """`kind` says what `text` and `parts` are:

    number, name, constant    `text`
    call, function            the user's or our function `text`, of the arguments `parts`
    sum, product              of `parts`
    minus, bracket, percent   of one part
    fraction, power, root     of two parts
    integral                  integrand, variable, lower and upper limit
    derivative                operand, variable and point; `text` is the order
    antiderivative            integrand and variable
    evaluation                operand, variable, and one point or a lower and an upper one
    summation, multiplication term, index, first and last value
    limit                     operand, variable and point; `text` is the side, + or -, if there is one
    remainder                 `text` is O or o, of the parts; or dots, with no part
    truncated                 a decimal with dots after it
    cases                     branches, each a value and its tests; a test compares two parts by `text`
    """

    kind: str
    parts: tuple[Node, ...] = ()
    text: str = ""
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)

    def __hash__(self) -> int:
        if "_hash" not in vars(self):  # trees are keys in many a search
            vars(self)["_hash"] = hash((self.kind, self.parts, self.text))
        return vars(self)["_hash"]

    def __getstate__(self) -> dict[str, object]:
        """Another process hashes text in another way."""
        return {name: value for name, value in vars(self).items() if name != "_hash"}

    def walk(self) -> Iterator[Node]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def with_part(self, path: tuple[int, ...], new: Node) -> Node:
        """With another node at the place to which these indices lead."""
        if not path:
            return new
        parts = list(self.parts)
        parts[path[0]] = parts[path[0]].with_part(path[1:], new)
        return replace(self, parts=tuple(parts))

    def places(self, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Node]]:
        yield path, self
        for index, part in enumerate(self.parts):
            yield from part.places((*path, index))


def number(value: int) -> Node:
    return Node("number", text=str(int(value))) if value >= 0 else Node("minus", (number(-value),))


def shifted(node: Node, by: int) -> Node:
    if by and node.kind == "number" and node.text.isdigit():
        return number(int(node.text) + by)
    return Node("sum", (node, number(by))) if by else node


def is_free(variable: Node, node: Node) -> bool:
    binds = node.kind in BINDING and node.parts[1].text == variable.text
    same = node.kind in ("name", "constant") and node.text == variable.text
    return same or any(is_free(variable, part) for part in node.parts[2 * binds :])


INFINITY = Node("constant", text=r"\infty")


@dataclass(frozen=True)
class Chain:
    """Members joined by =, ~ (approximately), <, <=, >, >= or !=."""

    members: tuple[Node, ...]
    relations: tuple[str, ...]

    def links(self) -> list[tuple[Node, str, Node]]:
        return list(zip(self.members, self.relations, self.members[1:], strict=False))


@dataclass(frozen=True)
class Membership:
    """A variable is an integer (no `choices`), or one of a few values."""

    variable: Node
    choices: tuple[Node, ...] = ()


@dataclass(frozen=True)
class PrintedNumber:
    value: Fraction
    unit: Fraction  # of its last digit
    is_decimal: bool


def printed_number(node: Node) -> PrintedNumber | None:
    """The number, if the node is one as a text prints it: -0.57, 5.5\\%, or 4.29 \\times 10^{-2}."""
    if node.kind == "number":
        decimals = len(node.text.partition(".")[2])
        return PrintedNumber(Fraction(node.text), Fraction(1, 10**decimals), decimals > 0)
    if node.kind == "truncated" and (cut := printed_number(node.parts[0])):
        # Cut off or rounded: from half a unit below to a whole one above, which 0.99... reaches.
        return PrintedNumber(cut.value + cut.unit / 4, cut.unit * Fraction(15_000_001, 10**7), True)
    inner = printed_number(node.parts[0]) if node.kind in ("minus", "percent", "product") else None
    scale = {"minus": Fraction(-1), "percent": Fraction(1, 100)}.get(node.kind) or _power_of_ten(
        node.parts[1:]
    )
    if inner is None or scale is None:
        return None
    return PrintedNumber(inner.value * scale, inner.unit * abs(scale), inner.is_decimal)


def _power_of_ten(factors: tuple[Node, ...]) -> Fraction | None:
    if len(factors) != 1 or factors[0].kind != "power" or factors[0].parts[0].text != "10":
        return None
    exponent = printed_number(factors[0].parts[1])
    usable = exponent and exponent.value.denominator == 1 and abs(exponent.value) <= 1000
    return Fraction(10) ** int(exponent.value) if exponent and usable else None
