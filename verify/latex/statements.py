"""Reads whole statements: formulas, assumptions and declarations."""

from verify.latex.names import read_name, starts_name
from verify.latex.parser import Parser, Vocabulary
from verify.latex.syntax import Chain, Membership, Node
from verify.latex.tokens import RELATIONS, Cursor

_ZERO, _ONE = Node("number", text="0"), Node("number", text="1")


def read_expression(text: str, vocabulary: Vocabulary) -> Node:
    parser = Parser(text, vocabulary)
    node = parser.expression()
    parser.finish()
    return node


def read_chains(text: str, vocabulary: Vocabulary, several: bool = False) -> list[Chain]:
    """An equation, an inequality or a chain of them; with `several`, a list separated by commas."""
    parser = Parser(text, vocabulary)
    chains = [_chain(parser, parser.expression())]
    while parser.peek().text == ",":
        if not several:
            raise parser.fail("unexpected ','. Give one formula at a time, and its conditions as assumptions")
        parser.take()
        chains.append(_chain(parser, parser.expression()))
    parser.finish()
    return chains


def read_assumptions(text: str, vocabulary: Vocabulary) -> list[Chain | Membership]:
    """Conditions separated by commas. In `a, b > 0` the condition is on both."""
    parser = Parser(text, vocabulary)
    found: list[Chain | Membership] = []
    while True:
        subjects = [parser.expression()]
        while parser.accept(","):
            subjects.append(parser.expression())
        last = found[-1] if found else None
        if parser.accept(r"\in"):
            resume = parser.at
            for subject in subjects:
                parser.at = resume
                found += _membership(parser, subject)
        else:
            chain = _chain(parser, subjects[0])
            if "~" in chain.relations:
                raise parser.fail(r"\approx cannot be assumed", 0)
            if isinstance(last, Chain) and _is_open_ended(last, chain):
                raise parser.fail(
                    "cannot tell whether both bounds are meant for both. Give each its own", subjects[0].start
                )
            found += [Chain((subject, *chain.members[1:]), chain.relations) for subject in subjects]
        if not parser.accept(","):
            parser.finish()
            return found


def read_declaration(text: str) -> tuple[str, tuple[str, ...]]:
    r"""A name and its arguments.

    >>> read_declaration(r"R^{\ast p} (t)")
    ('R^{*p}', ('t',))
    """
    cursor = Cursor(text)

    def name() -> str:
        if not starts_name(cursor):
            raise cursor.fail("expected a name, such as d, \\omega^c or f(x)")
        found = read_name(cursor, None)
        return found.spelling + "'" * found.primes

    spelling, arguments = name(), []
    if cursor.accept("("):
        arguments.append(name())
        while cursor.accept(",") or cursor.accept(";"):
            arguments.append(name())
        cursor.expect(")")
    if cursor.peek().text:
        raise cursor.fail(f"unexpected '{cursor.peek().text}' after the name")
    if len(set(arguments)) < len(arguments):
        raise cursor.fail("two arguments have one name", 0)
    return spelling, tuple(arguments)


def _chain(parser: Parser, first: Node) -> Chain:
    members, relations = [first], []
    while parser.peek().text in RELATIONS:
        relations.append(RELATIONS[parser.take().text])
        members.append(parser.expression())
    if not relations:
        parser.finish()
        raise parser.fail(r"there is no =, \approx or inequality sign, so nothing is claimed")
    return Chain(tuple(members), tuple(relations))


def _is_open_ended(before: Chain, after: Chain) -> bool:
    """Whether this is the `0 < a, b < 1` that usually means both, and literally does not."""
    if len(before.relations) + len(after.relations) > 2 or {
        before.relations[0][0],
        after.relations[0][0],
    } not in ({"<"}, {">"}):
        return False
    return before.members[0].kind != "name" and before.members[1].kind == after.members[0].kind == "name"


def _membership(parser: Parser, subject: Node) -> list[Chain | Membership]:
    if parser.peek().text in ("(", "["):
        lower = "<" if parser.take().text == "(" else "<="
        low = parser.expression()
        parser.expect(",")
        high = parser.expression()
        if parser.peek().text not in (")", "]"):
            raise parser.fail("expected ')' or ']' to end the interval")
        return [Chain((low, subject, high), (lower, "<" if parser.take().text == ")" else "<="))]
    if subject.kind != "name":
        raise parser.fail("only a variable can be put in a set", subject.start)
    if parser.accept(r"\{"):
        choices = [parser.expression()]
        while parser.accept(","):
            choices.append(parser.expression())
        parser.expect(r"\}")
        return [Membership(subject, tuple(choices))]
    start = parser.peek().start
    name = read_name(parser, None).spelling if starts_name(parser) else ""
    least = {r"\mathbb{N}": _ONE, r"\mathbb{N}_0": _ZERO}.get(name)
    if least:
        return [Membership(subject), Chain((subject, least), (">=",))]
    if name not in (r"\mathbb{Z}", r"\mathbb{R}"):
        raise parser.fail(
            r"expected an interval, \{0, 1\}, \mathbb{Z}, \mathbb{N}, \mathbb{N}_0 or \mathbb{R}", start
        )
    return [Membership(subject)] if name == r"\mathbb{Z}" else []
