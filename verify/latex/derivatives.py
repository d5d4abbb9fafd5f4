"""Reads derivatives."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from verify.latex.names import starts_name
from verify.latex.syntax import Node
from verify.latex.tokens import spell
from verify.latex.variables import read_variable, refuse_indexed

if TYPE_CHECKING:
    from verify.latex.parser import Parser


def read_partial(parser: Parser, start: int) -> Node:
    r"""After `\partial_`."""
    variable = parser.argument(script=True)
    if variable.kind != "name":
        raise parser.fail("expected the variable of this derivative", variable.start)
    order = _checked_order(parser, _order(parser), start)
    return _derivative(parser, start, _operand(parser, variable), variable, order)


def read_derivative(parser: Parser, start: int) -> Node | None:
    """After `\\frac`: a derivative, if both parts start with a d. The d's are never left to cancel."""
    if not looks_like_derivative(parser):
        return None
    _ungroup_differentials(parser)
    seen, braced = len(parser.indexed), parser.accept("{")
    _d(parser)
    order = _order(parser) if braced else "1"
    operand = parser.apart(parser.term) if braced and parser.starts_factor() else None
    below = []
    if (not braced or parser.accept("}")) and parser.accept("{"):
        while _d(parser) and starts_name(parser):
            below.append((read_variable(parser), _checked_order(parser, _order(parser), start)))
    if str(sum(int(own) for _, own in below)) != order or not (
        parser.accept("}") and (operand or parser.starts_factor())
    ):
        raise parser.fail(r"a derivative is read as \frac{d}{dx}(...). Write a factor d as d \cdot", start)
    node = operand or _operand(parser, below[0][0])
    for variable, own in reversed(below):
        refuse_indexed(parser, variable, seen)
        node = _derivative(parser, start, node, variable, own)
    return node


def _derivative(parser: Parser, start: int, operand: Node, variable: Node, order: str) -> Node:
    """A point after the operand is where the derivative is taken, so it is put in last."""
    if operand.kind == "evaluation" and operand.parts[1] == variable:
        inner = _derivative(parser, start, operand.parts[0], variable, order)
        return replace(
            operand, parts=(replace(inner, end=operand.parts[0].end), *operand.parts[1:]), start=start
        )
    for part in operand.parts if operand.kind == "product" else ():
        if part.kind == "evaluation" and part.parts[1] == variable:
            raise parser.fail(r"cannot tell what is evaluated here. Use \left. and \right|", part.start)
    return parser.node("derivative", start, operand, variable, replace(variable), text=order)


def _checked_order(parser: Parser, order: str, start: int) -> str:
    if not (order.isdigit() and 0 < int(order[:3]) <= 20):
        raise parser.fail("the order of a derivative must be a number from 1 to 20", start)
    return order


def looks_like_derivative(parser: Parser) -> bool:
    resume = parser.at
    top, bottom = (re.sub(r"[{}]|^[({]+", "", spell(parser.raw_argument())) for _ in range(2))
    parser.at = resume
    d = r"(?:\\partial|\\mathrm ?d|d)"
    is_call = parser.arities.get("d") and bottom.startswith("d(")
    opens = re.match(rf"{d}(?![_+)-]|\\cdot)", top) and re.match(rf"{d}(?![_^+)-]|\\cdot|$)", bottom)
    return bool(opens and not is_call)


def _ungroup_differentials(parser: Parser) -> None:
    """Takes the braces or brackets off `{d}^2`, `{d z}^2` and `(dz)^2`, in both parts of the fraction."""
    resume, loose = parser.at, []
    for _ in range(2):
        begin = parser.at
        parser.raw_argument()
        stop = parser.at
        for place in range(begin + 1, stop - 1):
            opening, before = parser.tokens[place].text, parser.tokens[place - 1].text
            parser.at = place + 1
            if opening in ("{", "(") and before not in (r"\mathrm", "^", "_", r"\frac") and _d(parser):
                if starts_name(parser):
                    read_variable(parser)
                loose += [place, parser.at] * (parser.peek().text == {"{": "}", "(": ")"}[opening])
        parser.at = stop
    for place in sorted(loose, reverse=True):
        del parser.tokens[place]
    parser.at = resume


def _d(parser: Parser) -> bool:
    spellings = ((r"\partial",), ("d",), (r"\mathrm", "{", "d", "}"), (r"\mathrm", "d"))
    return any(parser.accept(*spelling) for spelling in spellings)


def _order(parser: Parser) -> str:
    return "".join(parser.raw_argument()) if parser.accept("^") else "1"


def _operand(parser: Parser, variable: Node) -> Node:
    operand = parser.signed(parser.term)
    first, *others = operand.parts if operand.kind == "product" else (operand,)
    for before, other in zip((first, *others), others, strict=False):
        apart = (
            first.kind == "bracket"
            or other.kind == "derivative"
            or "\\" in parser.text[before.end : other.start]
        )
        cause = "cannot tell whether this is still differentiated. Add brackets"
        if apart and variable in other.walk() and not parser.either("operand", cause, other.start):
            parser.at = next(
                place
                for place, token in enumerate(parser.tokens)
                if token.start >= before.end and token.end > before.end
            )
            kept = operand.parts[: next(k for k, own in enumerate(operand.parts) if own is other)]
            return kept[0] if len(kept) == 1 else parser.node("product", first.start, *kept)
    return operand
