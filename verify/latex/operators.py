"""Reads integrals, sums, products and limits."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from verify.latex.derivatives import read_partial
from verify.latex.names import read_name, starts_name
from verify.latex.postfix import read_ends
from verify.latex.syntax import GOVERNING, INFINITY, Node, is_free, number, shifted
from verify.latex.tokens import CLOSERS, Unread
from verify.latex.variables import read_variable, refuse_indexed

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


def read_operator(parser: Parser) -> Node | None:
    start, text = parser.peek().start, parser.peek().text
    if text in (r"\Sigma", r"\Pi") and [parser.peek(k).text for k in (1, 2, 4)] == ["_", "{", "="]:
        text = r"\sum" if text == r"\Sigma" else r"\prod"
    if text in (r"\sum", r"\prod"):
        parser.take()
        return _read_counting(parser, "summation" if text == r"\sum" else "multiplication", start)
    if parser.accept(r"\int"):
        return _read_integral(parser, start)
    if parser.accept(r"\lim") or (parser.text.startswith("lim_", start) and parser.accept(*"lim")):
        return _read_limit(parser, start)
    return read_partial(parser, start) if parser.accept(r"\partial", "_") else None


def _read_integral(parser: Parser, start: int) -> Node:
    if parser.accept("_", "{", r"\mathbb", "{", "R", "}", "}") or parser.accept(
        "_", "{", r"\mathbb", "R", "}"
    ):
        limits = {"_": Node("minus", (INFINITY,)), "^": INFINITY}
    else:
        limits = read_ends(parser)[0]
    if len(limits) == 1:
        raise parser.fail("an integral needs a lower and an upper limit, or neither", start)
    seen = len(parser.indexed)
    integrand, variable = _over_differential(parser) or _before_differential(parser, start)
    refuse_indexed(parser, variable, seen)
    parser.differentials.append(variable)
    if not limits:
        return parser.node("antiderivative", start, integrand, variable)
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
    variable = read_variable(parser)
    is_call = parser.peek().text == "(" and variable not in integrand.walk() and not empty
    if parser.arities.get(variable.text) or is_call:
        raise parser.fail("a differential such as dF(x) is not supported. Write F'(x) dx", variable.start)
    if parser.starts_factor() and differential_length(parser):
        raise parser.fail(
            r"cannot tell where the integral ends. Put the differential last, and a factor d as d \cdot"
        )
    if empty and parser.starts_factor():  # as physicists write it
        integrand = parser.term()
        if not is_free(variable, integrand) and integrand.kind == "bracket":
            raise parser.fail("a differential such as dF(x) is not supported. Write F'(x) dx", variable.start)
    return integrand, variable


def _over_differential(parser: Parser) -> tuple[Node, Node] | None:
    """The integrand of `\\int \\frac{f \\, dx}{g}`."""
    resume, start = parser.at, parser.peek().start
    if parser.peek(2).text != r"\partial" and parser.accept(r"\frac", "{"):
        parser.integrals += 1
        top = Node("number", text="1") if differential_length(parser) else parser.expression()
        parser.integrals -= 1
        if length := differential_length(parser):
            parser.at += length
            variable = read_variable(parser)
            if parser.accept("}") and not _opens_with_d(parser):
                integrand = parser.node("fraction", start, top, parser.argument())
                if not parser.starts_factor():
                    return integrand, variable
    parser.at = resume
    return None


def _opens_with_d(parser: Parser) -> bool:
    return [parser.peek(0).text, parser.peek(1).text] == ["{", "d"] and starts_name(parser, 2)


def _read_counting(parser: Parser, kind: str, start: int) -> Node:
    """It runs over the product that follows, up to the next + or -."""
    sign = r"\sum" if kind == "summation" else r"\prod"
    usage = parser.fail(f"this needs its index and both limits, as in {sign}_{{k=1}}^{{n}}", start)
    high = parser.argument(script=True) if parser.accept("^") else None
    if not parser.accept("_", "{"):
        raise usage
    spans = _spans(parser, usage)
    parser.expect("}")
    high = high or (parser.argument(script=True) if parser.accept("^") else None)
    seen, node = len(parser.indexed), _governed(parser, spans[-1][0])
    for variable, low, own in reversed(spans):
        refuse_indexed(parser, variable, seen)
        if not (last := high if own is None or (own is INFINITY and high) else own):
            raise usage
        node = parser.node(kind, start, node, variable, low, last)
    return node


def _spans(parser: Parser, usage: Unread) -> list[tuple[Node, Node, Node | None]]:
    r"""Each index with its ends, from `i, j = 1`, `k \ge 0`, `k \in \mathbb{Z}` or `1 \le i < j \le n`."""
    resume = parser.at
    indices = [read_variable(parser)] if starts_name(parser) else []
    while indices and parser.accept(",") and starts_name(parser):
        indices.append(read_variable(parser))
    relation = parser.take().text
    if indices and relation in ("=", r"\ge", ">"):
        low = shifted(parser.apart(parser.expression), relation == ">")
        return [(index, low, None if relation == "=" else INFINITY) for index in indices]
    if indices and relation == r"\in" and starts_name(parser):
        least = {r"\mathbb{Z}": Node("minus", (INFINITY,)), r"\mathbb{N}_0": number(0)}
        if (name := read_name(parser, None).spelling) in least:
            return [(index, least[name], INFINITY) for index in indices]
        raise usage
    parser.at = resume
    members, strict = [parser.apart(parser.expression)], []
    while parser.peek().text in ("<", r"\le"):
        strict.append(parser.take().text == "<")
        members.append(parser.apart(parser.expression))
    if len(members) < 3 or any(index.kind != "name" for index in members[1:-1]):
        raise usage
    last = members[-1] if members[-1] == INFINITY else shifted(members[-1], -strict[-1])
    return [(index, shifted(members[k], strict[k]), last) for k, index in enumerate(members[1:-1])]


def _read_limit(parser: Parser, start: int) -> Node:
    usage = parser.fail(r"a limit needs its variable and its point, as in \lim_{x \to 0}", start)
    if not (parser.accept("_", "{") and starts_name(parser)):
        raise usage
    variable = read_variable(parser)
    side = {r"\to": "", r"\downarrow": "+", r"\uparrow": "-"}.get(parser.take().text)
    if side is None:
        raise usage
    side = _take_out_side(parser) or side
    point = parser.apart(parser.expression)
    parser.expect("}")
    side *= INFINITY not in point.walk()
    return parser.node("limit", start, _governed(parser, variable), variable, point, text=side)


def _take_out_side(parser: Parser) -> str:
    """The + of `0^+`, `0^{+}`, `0+`, `+0` or `a+0`. Its tokens are removed."""
    depth, closing = 1, parser.at
    while (text := parser.tokens[closing].text) and (depth := depth + (text == "{") - (text == "}")):
        closing += 1
    written = "".join(token.text[0] for token in parser.tokens[parser.at : closing])
    if written in ("+0", "-0"):
        return parser.tokens.pop(parser.at).text
    if not (found := re.search(r"(?<=.)(?:[_^]\{([+-])\}|[_^]?([+-])0?)$", written)):
        return ""
    del parser.tokens[closing - len(found[0]) : closing]
    return found[1] or found[2]


def _governed(parser: Parser, variable: Node) -> Node:
    seen, operand = len(parser.indexed), parser.signed(parser.term)
    if any(own.kind == "dots" for own in operand.walk()):
        raise parser.fail("dots cannot stand for the whole term here", operand.start)
    refuse_indexed(parser, variable, seen)
    factors = operand.parts if operand.kind == "product" else ()
    for other in factors[1:]:
        if other.kind in GOVERNING and other.parts[1] == variable:
            raise parser.fail(
                "cannot tell where the operator before this one ends. Add brackets", other.start
            )
    return operand


def with_loose_terms(parser: Parser, terms: list[Node]) -> list[Node]:
    """In `\\sum_{k=1}^n k + k^2` the last k is outside the sum, which is hardly what was meant."""
    for place, whole in enumerate(terms):
        term = whole
        while term.kind in ("minus", "product"):
            term = term.parts[-1]
        if term.kind == "evaluation" and parser.text[term.start] not in "[(\\.":
            loose = [other for other in terms[:place] if is_free(term.parts[1], other)]
        elif term.kind in GOVERNING and term.parts[1].end:
            loose = [other for other in terms[place + 1 :] if is_free(term.parts[1], other)]
        else:
            continue
        cause = f"cannot tell whether {term.parts[1].text} is still bound here. Add brackets"
        if loose and (term is not whole or term.kind == "evaluation"):
            raise parser.fail(cause, loose[0].start)
        if loose and parser.either("loose", cause, loose[0].start):
            stop = next(k for k, other in enumerate(terms) if other is loose[-1]) + 1
            body = Node(
                "sum", (term.parts[0], *terms[place + 1 : stop]), "", term.parts[0].start, loose[-1].end
            )
            wider = replace(term, parts=(body, *term.parts[1:]), end=body.end)
            return [*terms[:place], wider, *with_loose_terms(parser, terms[stop:])]
    return terms
