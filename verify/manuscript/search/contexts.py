"""The sets of earlier equations from which a step may follow, the likeliest first.

In a derivation, every unknown stands in at least two places: on both sides of the step, or in the step and
an equation that it uses, or in two of those. So the search adds equations that speak of a lonely unknown.
"""

import heapq
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice

from verify.latex.syntax import BINDING, Node
from verify.manuscript.atoms import atoms, bare, index_count, is_atom, substituted
from verify.manuscript.search.calculus import Undefined
from verify.manuscript.search.rules import general_rule, solutions
from verify.manuscript.search.world import SEEDS, Key, Rule, Setup, World
from verify.manuscript.steps import Fact

_MOST_TRIED, _DEAREST, _MOST_WORK = 60, 6.5, 150_000
_FAILURES = (ArithmeticError, ValueError, TypeError, RecursionError)


@dataclass(frozen=True)
class Context:
    setup: Setup
    facts: tuple[Fact, ...] = ()
    rules: tuple[Rule, ...] = ()
    lonely: tuple[Node, ...] = ()

    @cached_property
    def worlds(self) -> list[World]:
        return [World(self.setup, self.rules, seed) for seed in SEEDS]


@dataclass(frozen=True)
class _Use:
    """A fact, perhaps at other values of its indices."""

    fact: Fact
    left: Node
    right: Node
    unknowns: dict[Key, Node]
    cost: float
    general: Rule | None = None


def contexts(
    left: Node, right: Node, facts: tuple[Fact, ...], setup: Setup, indices: set[str]
) -> Iterator[Context]:
    plain = World(setup, (), 0)
    uses = _Uses(plain, facts, indices)
    sides = [uses.unknowns(side) for side in (left, right)]
    bound = (node.parts[1] for side in (left, right) for node in side.walk() if node.kind in BINDING)
    kept = frozenset(own.text for own in bound) | setup.whole.keys() - {
        bare(own.left).text for own in facts if not any(atoms(own.right))
    }
    order = count()
    waiting: list[tuple[float, int, Context, tuple[_Use, ...]]] = [(0, 0, Context(setup), ())]
    seen: set[frozenset[int]] = set()
    for _ in range(_MOST_TRIED):
        if not waiting or setup.spent[0] > _MOST_WORK:
            return
        _, _, before, used = heapq.heappop(waiting)
        context = _with(before, used[-1], kept) if used else before
        if context is None:
            continue
        groups = [*sides, *(own.unknowns for own in used)]
        counts = Counter(key for group in groups for key in group)
        lonely = sum(own == 1 for own in counts.values())
        yield replace(
            context, lonely=tuple(node for group in groups for key, node in group.items() if counts[key] == 1)
        )
        spent = sum(own.cost for own in used)
        for use in uses.about({key: node for group in groups for key, node in group.items()}):
            met = [counts[key] for key in use.unknowns]
            members = frozenset(map(id, (*used, use)))
            is_linked = (
                1 in met
                or sum(map(bool, met)) > 1
                or (is_atom(bare(use.left)) and counts[next(iter(use.unknowns))])
            )
            if (
                is_linked
                and len(members) > len(used)
                and members not in seen
                and spent + use.cost <= _DEAREST
            ):
                seen.add(members)
                left_lonely = lonely - met.count(1) + met.count(0)
                heapq.heappush(
                    waiting, (spent + use.cost + 0.8 * left_lonely, next(order) + 1, context, (*used, use))
                )


class _Uses:
    def __init__(self, world: World, facts: tuple[Fact, ...], indices: set[str]) -> None:
        self.world, self.indices = world, {own for own in indices if own.islower()}
        self.facts = [(fact, _cost(fact, rank)) for rank, fact in enumerate(facts)]
        # One equation may give all values of these, so they count as one unknown.
        heads = (bare(fact.left) for fact in facts if general_rule(fact.left, fact.right))
        self.functions = world.setup.smooth | {own.text for own in heads if len(own.parts) > index_count(own)}
        self._by_key: dict[Key, list[_Use]] = {}
        self._made: dict[tuple, _Use] = {}

    def unknowns(self, *sides: Node) -> dict[Key, Node]:
        found: dict[Key, Node] = {}
        for own in (own for side in sides for own in atoms(side)):
            try:
                self.world.work = 0
                found.setdefault((own.text,) if own.text in self.functions else self.world.key(own), own)
            except _FAILURES:
                found.setdefault((own.text, None), own)
        return found

    def about(self, unknowns: dict[Key, Node]) -> list[_Use]:
        for key in unknowns.keys() - self._by_key.keys():
            found = (
                use
                for fact, cost in self.facts
                if key[0] in fact.texts
                for use in self._of(fact, cost, unknowns[key])
            )
            self._by_key[key] = [use for use in found if key in use.unknowns]
        return list({id(use): use for key in unknowns for use in self._by_key[key]}.values())

    def _of(self, fact: Fact, cost: float, target: Node) -> Iterator[_Use]:
        head = bare(fact.left)
        if (
            head.text == target.text
            and head.text in self.functions
            and (rule := general_rule(head, fact.right))
        ):
            body = substituted(rule.body, dict(zip(rule.head.parts, target.parts, strict=True)))
            yield self._use(fact, target, body, cost, rule)
            return
        yield self._use(fact, fact.left, fact.right, cost)
        if len(fact.texts) == 1 and not any(atoms(fact.right)) and [own.text for own in head.parts] != ["t"]:
            return  # a value at one place, such as the last age
        for own in dict.fromkeys(
            own for side in (fact.left, fact.right) for own in atoms(side) if own.text == target.text
        ):
            if shift := self._shift(own, target):
                yield self._use(
                    fact, substituted(fact.left, shift), substituted(fact.right, shift), cost + 0.3
                )

    def _shift(self, atom: Node, target: Node) -> dict[Node, Node]:
        """What its indices must be for the atom to be the target."""
        shift = {}
        for place, (own, wanted) in enumerate(zip(atom.parts, target.parts, strict=True)):
            index, *offset = own.parts if own.kind == "sum" else (own,)
            if (
                own != wanted
                and index.kind == "name"
                and index.text in (self.indices if place < index_count(atom) else "t")
                and index not in Node("sum", tuple(offset)).walk()
            ):
                shift[index] = (
                    Node("sum", (wanted, *(Node("minus", (part,)) for part in offset))) if offset else wanted
                )
        return shift

    def _use(self, fact: Fact, left: Node, right: Node, cost: float, general: Rule | None = None) -> _Use:
        unknowns = self.unknowns(left, right)
        return self._made.setdefault(
            (id(fact), bool(general) or (left, right)), _Use(fact, left, right, unknowns, cost, general)
        )


def _cost(fact: Fact, rank: int) -> float:
    is_value = is_atom(bare(fact.left)) and len(fact.texts) == 1
    return (0.45 if is_value else 0.9) + min(rank, 30) * 0.015


def _with(context: Context, use: _Use, kept: frozenset[str]) -> Context | None:
    """None if the equation adds nothing, cannot be solved, or contradicts the others."""
    facts = (*context.facts, use.fact)
    if use.general:
        rivals = [rule for rule in context.rules if rule.head.text == use.general.head.text]
        if not rivals:
            return Context(context.setup, facts, (*context.rules, use.general))
    fallback = None
    with suppress(*_FAILURES):
        if _holds(context, use):
            return None
        world = context.worlds[0]
        world.work = 0
        for rule in islice(solutions(use.left, use.right, world, kept | context.setup.smooth), 6):
            larger = Context(context.setup, facts, (*context.rules, rule))
            values = _values(larger, rule.head)
            if values and _is_forced(values, facts, use):
                return None
            if sum(own > 0 for own in values) > 1 or (
                values and (rule.body in (use.left, use.right) or larger.worlds[0].work > 3000)
            ):
                return larger
            fallback = fallback or (larger if values else None)
    return fallback


def _values(context: Context, node: Node) -> list[float]:
    found = []
    for world in context.worlds[:4]:
        with suppress(Undefined):
            found.append(world.value(node))
        if world.work > 3000:
            break
    return found


def _holds(context: Context, use: _Use) -> bool:
    with suppress(Undefined):
        left, right = (context.worlds[0].value(side) for side in (use.left, use.right))
        return abs(left - right) <= 1e-7 * abs(left)
    return False


def _is_forced(values: list[float], facts: tuple[Fact, ...], use: _Use) -> bool:
    """Two versions of one equation are both true where some unknown is 0 or 1, and there anything follows."""
    is_constant = len(values) > 1 and max(values) - min(values) < 1e-7 * (1 + abs(values[0]))
    has_numbers = any(len(own.texts) == 1 for own in facts)
    is_plain = min(abs(values[0] - own) for own in (0, 1, -1)) < 1e-7 and not is_atom(bare(use.left))
    return (is_constant and len(use.unknowns) > 1 and (is_plain or not has_numbers)) or max(
        map(abs, values)
    ) > 1e12
