r"""Finds the terms that dots leave out, as in `1 + v + \dots + v^n` and `n (n - 1) \cdots 1`.

A rule for the terms is taken from a general term, or guessed from two neighbours. It counts only if it
gives the terms that are written, which is tested at numbers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice, pairwise, product, takewhile
from math import factorial
from zlib import crc32

import sympy as sp

from verify.latex.meaning import meaning
from verify.latex.syntax import BINDING, INFINITY, Node, number, shifted
from verify.latex.tokens import Unread

_NEAR = (*range(9), -1, -2, -3)  # indices at which a rule may meet the term before the dots
_FEWEST_FOR_A_GUESS = 3  # terms before the dots; two will do if they are all, and a last term fits
_MOST_WRITTEN = 6  # terms on each side of the dots that are looked at
_MOST_NODES = 120


@dataclass(frozen=True)
class Run:
    """`term` for the index from `first` to `last` gives this many terms `before` the dots, and `after`."""

    term: Node
    first: Node
    last: Node
    before: int
    after: int


def runs(before: Sequence[Node], after: Sequence[Node], index: Node, endless: bool) -> list[Run]:
    """The rules that explain the most terms and differ in value. With `endless`, more dots come last."""
    lead, trail = list(before[-_MOST_WRITTEN:]), list(after[:_MOST_WRITTEN])
    if any(not _is_plain(term) for term in (*lead[-1:], *trail[:1])):
        return []
    found = list(_from_general_term(lead, trail, index, endless))
    if trail and not endless:
        backward = _from_general_term(trail[::-1], lead[::-1], index, endless)
        found += [Run(own.term, own.first, own.last, own.after, own.before) for own in backward]
    found += _from_neighbours(lead, trail, index) if not (endless and trail) else []
    if len(before) == len(after) == 1 and not endless and before[0].text.isdigit() and _counts(after[0]):
        found.append(Run(index, before[0], after[0], 1, 1))
    most = max((own.before + own.after for own in found), default=0)
    best = {_fingerprint(own, index): own for own in reversed(found) if own.before + own.after == most}
    return sorted(best.values(), key=found.index)


def _counts(term: Node) -> bool:
    """Whether it could be the last of the whole numbers, as in 1 + ... + 2n."""
    values = [_value(term, trial) for trial in (0, 1)]
    return all(own is not None and own.is_Integer and 0 < own < 10**5 for own in values)


def _is_plain(term: Node) -> bool:
    nodes = list(term.walk())
    return len(nodes) <= _MOST_NODES and not any(node.kind == "remainder" for node in nodes)


def _from_general_term(lead: list[Node], trail: list[Node], index: Node, endless: bool) -> Iterator[Run]:
    for place, general in enumerate(trail):
        for name, term in _templates(general, index) if _is_plain(general) else ():
            if not all(_gives(term, index, shifted(name, -k), trail[place - k]) for k in range(1, place + 1)):
                continue
            for start in _NEAR:
                matched = _matched(term, index, start, lead)
                if matched >= min(2, len(lead)) and not (endless and place < len(trail) - 1):
                    last = INFINITY if endless else name
                    yield Run(term, number(start - matched + 1), last, matched, place + 1)
                    break


def _templates(general: Node, index: Node) -> Iterator[tuple[Node, Node]]:
    """A name, and the term with the index in all its places or in some, as in a binomial n over n."""
    for name in dict.fromkeys(node for node in general.walk() if node.kind == "name"):
        paths = [path for path, node in general.places() if node == name]
        subsets = (own for size in range(len(paths), 0, -1) for own in combinations(paths, size))
        for subset in islice(subsets, 16):
            term = general
            for path in subset:
                term = term.with_part(path, index)
            yield name, term


def _from_neighbours(lead: list[Node], trail: list[Node], index: Node) -> Iterator[Run]:
    """Each rule gives two neighbours before the dots at the indices 0 and 1."""
    for place, (one, other) in enumerate(pairwise(lead)):
        latest = len(lead) - 1 - place
        for term in _guesses(one, other, index) if _is_plain(one) and _is_plain(other) else ():
            matched = _matched(term, index, latest, lead)
            first = number(latest + 1 - matched)
            if not trail and matched >= _FEWEST_FOR_A_GUESS:
                yield Run(term, first, INFINITY, matched, 0)
            elif (
                trail
                and matched >= min(len(lead), _FEWEST_FOR_A_GUESS)
                and (ending := _ending(term, index, trail))
            ):
                yield Run(term, first, ending[0], matched, ending[1])


def _ending(term: Node, index: Node, trail: list[Node]) -> tuple[Node, int] | None:
    """The last index, and how many terms after the dots the rule gives."""
    for end in (own for own in _ends(trail[0]) if _gives(term, index, own, trail[0])):
        given = (_gives(term, index, shifted(end, place), own) for place, own in enumerate(trail))
        count = len(list(takewhile(bool, given)))
        return shifted(end, count - 1), count
    return None


def _guesses(one: Node, other: Node, index: Node) -> Iterator[Node]:
    signs = [term.kind == "minus" for term in (one, other)]
    plain = [term.parts[0] if negative else term for term, negative in zip((one, other), signs, strict=True)]
    if (leaves := _differing_numbers(*plain)) and len(leaves) <= 4:
        for rules in product(*(_sequences(first, second, index) for _, first, second in leaves)):
            term = plain[0]
            for (path, *_), rule in zip(leaves, rules, strict=True):
                term = term.with_part(path, rule)
            if signs[0] != signs[1]:
                term = Node("product", (Node("power", (number(-1), index)), term))
            yield Node("minus", (term,)) if signs[0] else term
    ratio = other if one == number(1) else Node("fraction", (other, one))
    raised = Node("power", (ratio, index))
    yield raised if one == number(1) else Node("product", (one, raised))
    yield Node("sum", (one, Node("product", (index, Node("sum", (other, Node("minus", (one,))))))))


def _differing_numbers(one: Node, other: Node) -> list[tuple[tuple[int, ...], int, int]]:
    """Where two terms of one shape have different whole numbers. Empty if their shapes differ."""
    pairs = list(zip(one.places(), other.places(), strict=False))
    found = []
    for (path, first), (place, second) in pairs:
        if (path, first.kind, len(first.parts)) != (place, second.kind, len(second.parts)):
            return []
        if first.text != second.text:
            if first.kind != "number" or not (first.text + second.text).isdigit():
                return []
            found.append((path, int(first.text), int(second.text)))
    return found


def _sequences(first: int, second: int, index: Node) -> Iterator[Node]:
    def line(start: int, then: int) -> Node:
        step = index if abs(then - start) == 1 else Node("product", (number(abs(then - start)), index))
        return Node("sum", (number(start), step if then > start else Node("minus", (step,))))

    yield line(first, second)
    if first and second % first == 0 and second > first:
        yield Node("product", (number(first), Node("power", (number(second // first), index))))
    for power in (0, 2, 3, 4):
        roots = {m**power if power else factorial(m): m for m in range(1, 30)}
        if first in roots and second in roots:
            inner = line(roots[first], roots[second])
            yield Node("power", (inner, number(power))) if power else Node("function", (inner,), "factorial")


def _ends(last: Node) -> Iterator[Node]:
    """What the index of a last term may be."""
    parts = list(dict.fromkeys(node for node in last.walk() if node.kind in ("name", "sum", "product")))
    names = [node for node in parts if node.kind == "name"]
    differences = [
        Node("sum", (one, Node("minus", (other,)))) for one in names for other in names if one != other
    ]
    for part in (*parts[:12], *differences[:6]):
        if any(node.kind == "name" for node in part.walk()):
            yield from (shifted(part, by) for by in range(-8, 3))
    wholes = [int(node.text) for node in last.walk() if node.kind == "number" and node.text.isdigit()]
    near = (whole // step + by for whole in wholes for step in range(1, 6) for by in range(-8, 2))
    yield from (number(own) for own in dict.fromkeys((*range(2, 65), *near)) if 2 <= own <= 10**5)


def _matched(term: Node, index: Node, start: int, lead: list[Node]) -> int:
    """How many terms the rule gives, going back from the dots and from this index."""
    given = (_gives(term, index, number(start - back), own) for back, own in enumerate(reversed(lead)))
    return len(list(takewhile(bool, given)))


def _gives(term: Node, index: Node, at: Node, written: Node) -> bool:
    for trial in (0, 1):
        place = _value(at, trial)
        if place is None or not place.is_Integer or abs(place) > 10**5:
            return False
        ours, theirs = _value(term, trial, index.text, place), _value(written, trial)
        if ours is None or theirs is None or not abs(ours - theirs) <= abs(theirs) / 10**20:
            return False
    return True


def _fingerprint(run: Run, index: Node) -> tuple[object, ...]:
    """Equal for runs that have the same terms, in either order."""
    first, last = (_value(end, 0) for end in (run.first, run.last))
    assert first is not None
    places = [first + 7] if last is None else [first + 2, last - 2]
    values = (_value(run.term, 0, index.text, place) for place in places)
    return None if last is None else last - first, *sorted(str(own and own.n(12)) for own in values)


@lru_cache(maxsize=4096)
def _value(node: Node, trial: int, index: str = "", at: sp.Expr | None = None) -> sp.Expr | None:
    """With a whole number for each name, since any of them may count the terms."""

    def lookup(name: str, arguments: list[sp.Expr]) -> sp.Expr:
        own = sp.Integer(11 + crc32(f"{name} {trial}".encode()) % 47)
        own = sp.Float(own, 40) if has_roots else own  # SymPy would factorise whole numbers to take them
        if arguments:
            return own + sum(((own + place) * x**3 + x for place, x in enumerate(arguments)), sp.S.Zero)
        return at if name == index and at is not None else own

    if any(part.kind in BINDING for part in node.walk()):
        return None
    exponents = (own for part in node.walk() if part.kind == "power" for own in part.parts[1].walk())
    has_roots = any(own.kind == "fraction" for own in exponents)
    try:
        value = meaning(node, "", lookup)
    except Unread:
        return None
    value = value if value.is_Rational else value.n(30)
    return value if value.is_Number and value.is_finite else None
