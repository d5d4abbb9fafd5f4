"""The small changes of one side that make a step hold in some context."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from verify.checks.repair.edits import Text, is_placed
from verify.checks.repair.slips import is_term, slips
from verify.latex.syntax import BINDING, Node, number
from verify.latex.tokens import Unread
from verify.manuscript.atoms import atoms, bare, index_count, is_atom, shown, unplaced

_LARGEST = 1.8
_MOST_FACTORS = 14


@dataclass(frozen=True)
class Change:
    """A side as it may have been meant. Most never hold, so the text is made on demand."""

    node: Node
    size: float
    text: Callable[[], str]


def changes(text: str, side: Node, read: Callable[[str], Node], nearby: list[Node]) -> Iterator[Change]:
    """`nearby` are the formulas from which a lost factor or exponent may come."""
    whole, seen = Text(text), {text}
    for edit in slips(whole, _without_indices(side), []):
        if edit.size <= _LARGEST and edit.text not in seen:
            seen.add(edit.text)
            try:
                yield Change(_edited(text, side, edit.text, read), edit.size, partial(str, edit.text))
            except Unread:
                continue
    bound = {own.parts[1] for own in side.walk() if own.kind in BINDING}
    factors = _factors([side, *nearby])
    exponents = list(
        dict.fromkeys(
            unplaced(own.parts[1]) for node in (side, *nearby) for own in node.walk() if own.kind == "power"
        )
    )
    for path, node, parent in _places(side):

        def put(
            size: float,
            new: Node,
            written: Callable[[], str],
            path: tuple[int, ...] = path,
            node: Node = node,
        ) -> Change:
            return Change(side.with_part(path, new), size, lambda: whole.swap(size, node, written()).text)

        if is_term(node, parent) and node != number(1):
            for factor in (number(2), number(3), *factors):
                yield put(1.5, Node("product", (factor, node)), partial(_times, whole, factor, node))
                yield put(1.75, Node("fraction", (node, factor)), partial(_over, whole, factor, node))
        if node.kind == "number" and node.text.isdigit():
            yield from (put(1.5, number(own), partial(str, own)) for own in range(1, 13))
        if node.kind in ("name", "call", "bracket", "constant") and not (
            parent and parent.kind == "power" and parent.parts[0] is node
        ):
            for exponent in exponents[:6]:
                yield put(1.6, Node("power", (node, exponent)), partial(_raised, whole, exponent, node))
        if is_atom(node) and node not in bound:
            yield from (put(1.7, own, partial(shown, own)) for own in factors if is_atom(own) and own != node)
        if parent and parent.kind == "power" and parent.parts[1] is node:
            yield from (put(1.7, own, partial(shown, own)) for own in exponents[:6] if own != node)
            for step in (1, -1):
                yield put(1.3, Node("sum", (node, number(step))), partial(_plus, whole, step, node))
    if side.kind == "sum":
        for factor in (number(2), *factors):
            yield Change(Node("product", (factor, side)), 1.7, partial(_times, whole, factor, side))


def common_start(one: str, other: str) -> int:
    return next(
        (k for k, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]),
        min(len(one), len(other)),
    )


def _edited(text: str, side: Node, edited: str, read: Callable[[str], Node]) -> Node:
    """Only the innermost whole expression around the edit is read again."""
    start = common_start(text, edited)
    end = len(text) - common_start(text[start:][::-1], edited[start:][::-1])
    path: tuple[int, ...] = ()
    found, inner = [(path, side)], side
    while around := [(k, own) for k, own in enumerate(inner.parts) if own.start < start and end < own.end]:
        path = (*path, around[0][0])
        found += [(path, around[0][1])] * (inner.kind in ("sum", "bracket", "fraction"))
        inner = around[0][1]
    path, node = found[-1]
    if not path:
        return read(edited)
    return side.with_part(path, read(edited[node.start : node.end + len(edited) - len(text)]))


def _times(text: Text, factor: Node, node: Node) -> str:
    own = text.factor(node)
    return (
        shown(factor)
        + (r" \cdot " if own[:1].isdigit() or (is_atom(factor) and own.startswith(("(", r"\left"))) else " ")
        + own
    )


def _over(text: Text, factor: Node, node: Node) -> str:
    return rf"\frac{{{text.of(node)}}}{{{shown(bare(factor))}}}"


def _raised(text: Text, exponent: Node, node: Node) -> str:
    own = text.of(node)
    return (f"({own})" if is_atom(node) and "^" in own else own) + f"^{{{shown(exponent)}}}"


def _plus(text: Text, step: int, node: Node) -> str:
    return f"{text.of(node)}{step:+}"


def _factors(nodes: list[Node]) -> list[Node]:
    found: dict[Node, None] = {}
    for node in nodes:
        for _, own, parent in _places(node, placed=False):
            is_factor = (
                parent is not None
                and parent.kind in ("product", "fraction")
                and own.kind not in ("product", "minus")
            )
            if (
                (is_atom(own) or is_factor)
                and own != number(1)
                and own.kind not in BINDING
                and sum(1 for _ in own.walk()) < 16
            ):
                found[unplaced(Node("bracket", (own,)) if own.kind == "sum" else own)] = None
    return list(found)[: 2 * _MOST_FACTORS]


def _places(
    node: Node, parent: Node | None = None, path: tuple[int, ...] = (), placed: bool = True
) -> Iterator[tuple[tuple[int, ...], Node, Node | None]]:
    if (is_placed(node) or not placed) and node.kind not in ("branch", "test"):
        yield path, node, parent
    for place, part in list(enumerate(node.parts))[index_count(node) :]:
        if not (node.kind in BINDING and (place == 1 or (place == 2 and node.kind == "derivative"))):
            yield from _places(part, node, (*path, place), placed)


def _without_indices(node: Node) -> Node:
    """To `slips`, an indexed variable is a name."""
    if node.kind == "call" and index_count(node) == len(node.parts):
        return replace(node, kind="name", parts=())
    return replace(node, parts=tuple(map(_without_indices, node.parts[index_count(node) :])))


def moves_unknowns(printed: Node, mended: Node) -> tuple[set[Node], set[Node]]:
    """The unknowns that stand less often after the change, and those that stand more often."""
    before, after = Counter(atoms(printed)), Counter(atoms(mended))
    return set(before - after), set(after - before)
