"""Reads assumptions, on their own or where they trail a formula."""

import re
from collections.abc import Iterator

from verify.latex.names import read_name, starts_name
from verify.latex.parser import Parser, Vocabulary
from verify.latex.statements import read_chain
from verify.latex.syntax import Chain, Membership, Node, number, printed_number
from verify.latex.tokens import Ambiguous, Unread

Statement = Chain | Membership

_WORD = r"\\(?:text\w*|mathrm|mbox)\s*\{{[\s,~]*(?:{})[\s~]*\}}"
_AND = re.compile(_WORD.format("and") + r"|(?:,\s*|(?<=\s))and(?=\s)|\\(?:land|wedge)\b|(?:,\s*)?\\q?quad\b")
_INTEGER = re.compile(_WORD.format("(?:is )?(?:an )?integers?"))
_FOR = _WORD.format("for all|for every|for any|for|if|when|where|with|as")
_LEAD_IN = re.compile(rf"(?:[,;∀]|\\q?quad\b|\\forall\b|{_FOR}|\\[,; ]|\s)+")
_CLOSING = re.compile(r"(?:[\s.,;$]|\\[\])]|\\end\{\w+\*?\}|\\(?:tag|label)\{[^{}]*\})+$")
_REGIME = re.compile(
    r"\(?\s*\|?(\\?\w+)\|?\s*(?:(?:\\to|\\rightarrow|→)\s*([-+]?\\?\w+|∞)|(\\ll|\\gg|[≪≫])\s*1)\s*\)?"
)
_SETS = re.compile(r"\\mathbb\{([NZR])\}(?:[_^]\{?(.+?)\}?)?")
_MARKS = {  # a relation, and the number that it is to
    **dict.fromkeys((">0", "++"), (">", 0)),
    **dict.fromkeys((r"\ge0", "0"), (">=", 0)),
    r"\ge1": (">=", 1),
    r"\ge2": (">=", 2),
    "<0": ("<", 0),
    r"\le0": ("<=", 0),
}


def read_assumptions(text: str, vocabulary: Vocabulary) -> list[Statement]:
    """Conditions separated by commas. In `a, b > 0` the condition is on both."""
    plain = _AND.sub(lambda found: ",".ljust(len(found[0])), text)
    parser = Parser(_INTEGER.sub(lambda found: "∈ℤ".ljust(len(found[0])), plain), vocabulary)
    found: list[Statement] = []
    while True:
        subjects = [parser.expression()]
        while parser.accept(","):
            subjects.append(parser.expression())
        resume = parser.at
        if parser.peek().text in (r"\in", r"\notin") or _lists_values(parser):
            for subject in subjects:
                parser.at = resume
                found += _membership(parser, subject)
        else:
            chain = read_chain(parser, subjects[0])
            if "~" in chain.relations:
                raise parser.fail(r"\approx cannot be assumed", 0)
            if found and isinstance(found[-1], Chain) and _is_open_ended(found[-1], chain):
                raise parser.fail(
                    "cannot tell whether both bounds are meant for both. Give each its own", subjects[0].start
                )
            found += [Chain((subject, *chain.members[1:]), chain.relations) for subject in subjects]
        if not parser.accept(","):
            parser.finish()
            return found


def trailing_regime(text: str) -> tuple[int, str] | None:
    r"""Where a formula ends, and the point of expansion that follows, as in `... \quad (x \to 0)`."""
    for gap, rest in _endings(text):
        if found := _REGIME.fullmatch(rest):
            return gap, f"{found[1]} = " + (found[2] or (r"\infty" if found[3] in (r"\gg", "≫") else "0"))
    return None


def _endings(text: str) -> Iterator[tuple[int, str]]:
    for gap in _LEAD_IN.finditer(text):
        if re.search(r"[,;∀]|\\[a-z]", re.sub(r"\\[,;]", "", gap[0])):
            yield gap.start(), _CLOSING.sub("", text[gap.end() :])


def trailing_conditions(text: str, vocabulary: Vocabulary) -> Iterator[tuple[int, str]]:
    r"""Where a formula may end, and the conditions after it, as in `... \quad (x > 0)` or `..., n \ge 1`."""
    for end, rest in _endings(text):
        bracketed = re.fullmatch(r"(?:\\left)?\((.*?)(?:\\right)?\)", rest, re.DOTALL)
        for conditions in (rest, bracketed[1]) if bracketed else (rest,):
            try:
                if all(map(_is_a_range, read_assumptions(conditions, vocabulary))):
                    yield end, conditions
            except Ambiguous:
                raise
            except Unread:
                continue


def _is_a_range(statement: Statement) -> bool:
    """What is not, such as an equation, may be a second claim."""
    if isinstance(statement, Membership):
        return True
    sizes = [len(list(member.walk())) for member in statement.members]
    return "=" not in statement.relations and max(sizes) <= 4


def _is_open_ended(before: Chain, after: Chain) -> bool:
    """Whether this is the `0 < a, b < 1` that usually means both, and literally does not."""
    if len(before.relations) + len(after.relations) > 2 or {
        before.relations[0][0],
        after.relations[0][0],
    } not in ({"<"}, {">"}):
        return False
    return before.members[0].kind != "name" and before.members[1].kind == after.members[0].kind == "name"


def _lists_values(parser: Parser) -> bool:
    ahead = "".join(parser.peek(k).text for k in range(12))
    return bool(re.match(r"=-?[\d.]+,(?:-?[\d.]+(?:,|$)|\\dots)", ahead))


def _membership(parser: Parser, subject: Node) -> list[Statement]:
    relation, start = parser.take().text, parser.peek().start
    if relation == r"\notin":
        return _excluded(parser, subject)
    if parser.peek().text in ("(", "["):
        found = _interval(parser, subject)
    elif subject.kind != "name":
        raise parser.fail("only a variable can be put in a set", subject.start)
    elif relation == "=" or parser.accept(r"\{"):
        found = _listed(parser, subject, _members(parser, closed=relation != "="), start)
    else:
        found = _number_set(parser, subject)
    return found + (_excluded(parser, subject) if parser.accept(r"\setminus") else [])


def _interval(parser: Parser, subject: Node) -> list[Statement]:
    lower = "<" if parser.take().text == "(" else "<="
    low = parser.expression()
    parser.expect(",")
    high = parser.expression()
    if parser.peek().text not in (")", "]"):
        raise parser.fail("expected ')' or ']' to end the interval")
    return [Chain((low, subject, high), (lower, "<" if parser.take().text == ")" else "<="))]


def _members(parser: Parser, closed: bool) -> list[Node | None]:
    """None stands for dots."""
    found: list[Node | None] = []
    while not found or parser.accept(","):
        found.append(None if parser.accept(r"\dots") else parser.expression())
    if closed:
        parser.expect(r"\}")
    return found


def _listed(parser: Parser, subject: Node, members: list[Node | None], start: int) -> list[Statement]:
    if None not in members:
        return [Membership(subject, tuple(own for own in members if own))]
    at = members.index(None)
    numbers = [printed_number(own) for own in members[:at] if own]
    values = [own.value for own in numbers if own and own.value.denominator == 1]
    if (
        not at
        or len(values) < at
        or values != [values[0] + k for k in range(at)]
        or None in members[at + 1 :]
    ):
        raise parser.fail("a set with dots is read only if it counts up in ones from a whole number", start)
    last = [own for own in members[at + 1 :][-1:] if own]
    return [Membership(subject), Chain((number(int(values[0])), subject, *last), ("<=",) * (1 + len(last)))]


def _number_set(parser: Parser, subject: Node) -> list[Statement]:
    start = parser.peek().start
    found = _SETS.fullmatch(spelled := read_name(parser, None).spelling if starts_name(parser) else "")
    kind, mark = (found[1], found[2] or "") if found else ("", "?")
    # As economists write them: the plus of R_+ admits 0, and that of R^+ does not.
    plus = {"+": (">=", 0) if "_" in spelled else (">", 0), "*": ("!=", 0)}
    natural = {"": (">=", 1), "+": (">=", 1), "*": (">=", 1)} if kind == "N" else {"": None}
    bounds = _MARKS | plus | natural
    if mark not in bounds:
        raise parser.fail(
            r"expected an interval, \{0, 1\}, \mathbb{Z}, \mathbb{N}, \mathbb{N}_0 or \mathbb{R}", start
        )
    statements: list[Statement] = [Membership(subject)] * (kind != "R")
    if bound := bounds[mark]:
        statements.append(Chain((subject, number(bound[1])), (bound[0],)))
    return statements


def _excluded(parser: Parser, subject: Node) -> list[Statement]:
    start = parser.peek().start
    if parser.accept(r"\{"):
        members = _members(parser, closed=True)
        if None not in members:
            return [Chain((subject, own), ("!=",)) for own in members if own]
    elif starts_name(parser) and read_name(parser, None).spelling == r"\mathbb{Z}":
        return [Chain((subject, Node("function", (subject,), "floor")), ("!=",))]
    raise parser.fail(r"only a finite set or \mathbb{Z} can be left out", start)
