"""The unknowns of a formula: names, indexed variables and values of functions.

An indexed variable or a function's value is a "call" whose text has a # for each argument, as in
`c_{1,#}` and `u'(#)`. So `k_{t+1}` and `k_t` are two values of one sequence.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from verify.latex.printer import write
from verify.latex.syntax import BINDING, Node

SLOT = "#"


def is_atom(node: Node) -> bool:
    return node.kind in ("name", "call")


def bare(node: Node) -> Node:
    return bare(node.parts[0]) if node.kind == "bracket" else node


def index_count(node: Node) -> int:
    """How many of its arguments are indices. They come first."""
    if node.kind != "call":
        return 0
    return (node.text.rpartition("(#")[0] if node.text.endswith("#)") else node.text).count(SLOT)


def atoms(node: Node, bound: frozenset[Node] = frozenset()) -> Iterator[Node]:
    """Each time that one occurs free. What stands in an index does not count."""
    if node in bound:
        return
    if is_atom(node):
        yield node
    parts = node.parts[index_count(node) :]
    if node.kind in BINDING:
        yield from atoms(parts[0], bound | {parts[1]})
        parts = parts[2:] or parts[1:]
    for part in parts:
        yield from atoms(part, bound)


def mapped(node: Node, change: Callable[[Node], Node | None], bound: frozenset[Node] = frozenset()) -> Node:
    """With each free part that `change` gives something for replaced, from the outside in."""
    if node in bound:
        return node
    if (found := change(node)) is not None:
        return found
    inner = bound | {node.parts[1]} if node.kind in BINDING else bound
    parts = tuple(
        mapped(part, change, inner if place < 2 else bound) for place, part in enumerate(node.parts)
    )
    if node.kind == "derivative" and parts[2] != parts[1] and node.parts[2] == node.parts[1]:
        return Node("evaluation", (replace(node, parts=(*parts[:2], parts[1])), *parts[1:]))
    return replace(node, parts=parts) if parts else node


def substituted(node: Node, values: Mapping[Node, Node]) -> Node:
    return mapped(node, values.get) if values else node


def is_same(one: Node, other: Node) -> bool:
    """Apart from the names of bound variables."""
    if (one.kind, one.text, len(one.parts)) != (other.kind, other.text, len(other.parts)):
        return False
    theirs = other.parts
    if one.kind in BINDING and one.parts[1] not in atoms(other):
        theirs = (substituted(theirs[0], {theirs[1]: one.parts[1]}), one.parts[1], *theirs[2:])
    return all(map(is_same, one.parts, theirs))


def unplaced(node: Node) -> Node:
    return Node(node.kind, tuple(map(unplaced, node.parts)), node.text)


def filled(node: Node) -> str:
    """An atom as it is written."""
    first, *others = node.text.split(SLOT) if node.parts else [node.text]
    return first + "".join(shown(part) + rest for part, rest in zip(node.parts, others, strict=True))


def shown(node: Node) -> str:
    """LaTeX in which every choice of the reader can be seen."""

    def named(own: Node) -> Node:
        return (
            Node("name", text=filled(own))
            if is_atom(own)
            else replace(own, parts=tuple(map(named, own.parts)))
        )

    return write(named(node))
