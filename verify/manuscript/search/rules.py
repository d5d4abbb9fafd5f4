"""Turns an equation into a rule, by solving it for one of its unknowns."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from verify.latex.syntax import Node, number
from verify.manuscript.atoms import atoms, bare, index_count, is_atom, mapped, substituted
from verify.manuscript.search.calculus import Undefined
from verify.manuscript.search.world import Key, Rule, World

_LARGEST = 600  # nodes in an equation with the earlier rules put in


def general_rule(head: Node, body: Node) -> Rule | None:
    """From `f(k_t, x) = ...`, if the arguments are different unknowns and f is not on the right."""
    head = bare(head)
    arguments = tuple(map(bare, head.parts))
    if head.kind != "call" or not all(map(is_atom, arguments)) or len(set(arguments)) < len(arguments):
        return None
    if (
        body.text == "0"
        or any(own.text == head.text for own in body.walk())
        or (
            not set(arguments[index_count(head) :]) & set(body.walk())
            and len(arguments) > index_count(head)
            and any(atoms(body))
        )
    ):
        return None
    names = tuple(Node("name", text=rf"\xi_{{{place}}}") for place in range(1, len(arguments) + 1))
    return Rule(replace(head, parts=names), substituted(body, dict(zip(arguments, names, strict=True))), True)


def expanded(node: Node, world: World, depth: int = 0) -> Node:
    """With all that the rules give put in."""

    def put_in(own: Node) -> Node | None:
        rule = (
            world.rule_for(world.key(own))
            if is_atom(own) and any(r.head.text == own.text for r in world.rules)
            else None
        )
        if rule is None:
            return None
        body = (
            substituted(rule.body, dict(zip(rule.head.parts, own.parts, strict=True)))
            if rule.general
            else rule.body
        )
        return Node("bracket", (expanded(body, world, depth + 1),))

    if depth > len(world.rules) + 4:
        raise Undefined
    return mapped(node, put_in)


def solutions(left: Node, right: Node, world: World, kept: frozenset[str]) -> Iterator[Rule]:
    """The plainest first. An unknown whose pattern is in `kept` is not solved for."""
    whole = Node("sum", (expanded(left, world), Node("minus", (expanded(right, world),))))
    if sum(1 for _ in whole.walk()) > _LARGEST:
        return
    places: dict[Key, list[Node]] = {}
    for own in atoms(whole):
        places.setdefault(world.key(own), []).append(own)
    free = {key: own for key, own in places.items() if key[0] not in kept}
    for side, other in ((bare(left), right), (bare(right), left)):
        if is_atom(side) and len(free.get(world.key(side), ())) == 1 and not world.rule_for(world.key(side)):
            yield Rule(side, other)
    once = [
        _isolated(own[0], whole.parts[0], whole.parts[1].parts[0]) for own in free.values() if len(own) == 1
    ]
    yield from (rule for _, rule in sorted(filter(None, once), key=lambda own: own[0]))
    for key, spellings in free.items():
        with suppress(Undefined):
            low, middle, high = (world.value(whole, {key: x}) for x in (0.0, 0.7, 1.0))
            if len(spellings) > 1 and abs(middle - 0.3 * low - 0.7 * high) < 1e-11 * abs(high - low) > 1e-20:
                at_zero, at_one = (substituted(whole, dict.fromkeys(spellings, number(x))) for x in (0, 1))
                yield Rule(spellings[0], Node("fraction", (at_zero, _less(at_zero, at_one))))


def _less(one: Node, other: Node) -> Node:
    return Node("sum", (one, Node("minus", (other,))))


def _isolated(unknown: Node, left: Node, right: Node) -> tuple[int, Rule] | None:
    """Undoes the operations around it. The cost prefers those that keep values positive and real."""
    node, value = (left, right) if unknown in left.walk() else (right, left)
    cost = 0
    while node != unknown:
        place = next((k for k, part in enumerate(node.parts) if unknown in part.walk()), None)
        if place is None:
            return None
        others = node.parts[:place] + node.parts[place + 1 :]
        value = Node("bracket", (value,))
        match node.kind, place:
            case "bracket" | "sum" | "product", _ if not others:
                pass
            case "minus", _:
                value = Node("minus", (value,))
            case "sum", _:
                value, cost = _less(value, Node("sum", others)), cost + 2
            case "product", _:
                value, cost = Node("fraction", (value, Node("product", others))), cost + 1
            case "fraction", _:
                value, cost = (
                    Node("fraction", (*others, value)) if place else Node("product", (value, *others)),
                    cost + 1,
                )
            case "power", 0:
                value, cost = Node("power", (value, Node("fraction", (number(1), *others)))), cost + 3
            case "power", 1:
                value, cost = (
                    Node("fraction", tuple(Node("function", (own,), "ln") for own in (value, *others))),
                    cost + 8,
                )
            case "root", 0:
                value, cost = Node("power", (value, *others)), cost + 3
            case "function", 0 if node.text in ("ln", "log", "exp"):
                value, cost = Node("function", (value,), "ln" if node.text == "exp" else "exp"), cost + 2
            case _:
                return None
        node = node.parts[place]
    return cost, Rule(unknown, value)
