"""Reads integrals and derivatives."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from verify.latex.names import read_name, starts_name
from verify.latex.syntax import Node
from verify.latex.tokens import CLOSERS

if TYPE_CHECKING:
    from verify.latex.parser import Parser


def differential_length(parser: Parser) -> int:
    """How many tokens the `d` of a differential at the cursor has, or 0."""
    texts = [parser.peek(ahead).text for ahead in range(4)]
    length = (
        4
        if texts == [r"\mathrm", "{", "d", "}"]
        else 2
        if texts[:2] == [r"\mathrm", "d"]
        else texts[0] == "d"
    )
    return length if length and starts_name(parser, length) else 0


def read_integral(parser: Parser, start: int) -> Node:
    limits: dict[str, Node] = {}
    while parser.peek().text in ("_", "^") and parser.peek().text not in limits:
        mark = parser.take().text
        limits[mark] = parser.argument()
    if len(limits) < 2:
        raise parser.fail("an integral needs a lower and an upper limit", start)
    seen = len(parser.indexed)
    integrand, variable = _over_differential(parser) or _before_differential(parser, start)
    _refuse_indexed(parser, variable, seen)
    return parser.node("integral", start, integrand, variable, limits["_"], limits["^"])


def _before_differential(parser: Parser, start: int) -> tuple[Node, Node]:
    parser.integrals += 1
    empty = bool(differential_length(parser))
    integrand = Node("number", text="1") if empty else parser.expression()
    parser.integrals -= 1
    if not (length := differential_length(parser)):
        closing = parser.peek().text in ("", "}", "=", r"\approx", *CLOSERS.values())
        raise (
            parser.fail("this integral has no differential, such as dx", start)
            if closing
            else parser.unexpected()
        )
    parser.at += length
    variable = _variable(parser)
    if parser.starts_factor() and (empty or differential_length(parser)):
        raise parser.fail(
            r"cannot tell where the integral ends. Put the differential last, and a factor d as d \cdot"
        )
    return integrand, variable


def _over_differential(parser: Parser) -> tuple[Node, Node] | None:
    """The integrand of `\\int \\frac{f \\, dx}{g}`."""
    resume, start = parser.at, parser.peek().start
    if parser.accept(r"\frac", "{"):
        parser.integrals += 1
        top = Node("number", text="1") if differential_length(parser) else parser.expression()
        parser.integrals -= 1
        if length := differential_length(parser):
            parser.at += length
            variable = _variable(parser)
            if parser.accept("}") and not _opens_with_d(parser):
                integrand = parser.node("fraction", start, top, parser.argument())
                if not parser.starts_factor():
                    return integrand, variable
    parser.at = resume
    return None


def _opens_with_d(parser: Parser) -> bool:
    return [parser.peek(0).text, parser.peek(1).text] == ["{", "d"] and starts_name(parser, 2)


def _variable(parser: Parser) -> Node:
    start, name = parser.peek().start, read_name(parser, parser.arities)
    if name.power:
        parser.at = name.power[0] - 1
    return parser.node("name", start, text=name.spelling + "'" * name.primes)


def read_derivative(parser: Parser, start: int) -> Node | None:
    """After `\\frac`: a derivative, if both parts start with a d."""
    resume, seen = parser.at, len(parser.indexed)
    if parser.accept("{") and _d(parser):
        order = _order(parser)
        inside = parser.peek().text != "}" and parser.starts_factor()
        operand = parser.apart(parser.term) if inside else None
        if parser.accept("}", "{") and _d(parser) and starts_name(parser):
            variable = _variable(parser)
            if _order(parser) == order and parser.accept("}") and (operand or parser.starts_factor()):
                if not (order.isdigit() and 0 < int(order[:3]) <= 20):
                    raise parser.fail("the order of a derivative must be a number from 1 to 20", start)
                operand = operand or _operand(parser, variable)
                _refuse_indexed(parser, variable, seen)
                return parser.node("derivative", start, operand, variable, replace(variable), text=order)
    parser.at = resume
    return None


def _d(parser: Parser) -> bool:
    return parser.accept(r"\partial") or parser.accept("d") or parser.accept(r"\mathrm", "{", "d", "}")


def _order(parser: Parser) -> str:
    return "".join(parser.raw_argument()) if parser.accept("^") else "1"


def _operand(parser: Parser, variable: Node) -> Node:
    operand = parser.term()
    first, *others = operand.parts if operand.kind == "product" else (operand,)
    if first.kind == "bracket" and any(variable in other.walk() for other in others):
        raise parser.fail("cannot tell whether this is still differentiated. Add brackets", others[0].start)
    return operand


def _refuse_indexed(parser: Parser, variable: Node, seen: int) -> None:
    for node, index in parser.indexed[seen:]:
        if variable.text in index:
            cause = f"{node.text} seems to depend on {variable.text}. Write it as a declared function"
            raise parser.fail(cause, node.start)
