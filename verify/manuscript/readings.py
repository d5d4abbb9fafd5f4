"""The ways to read a step, and the contexts to try each in."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice

from verify.latex.syntax import Node
from verify.latex.tokens import Unread
from verify.manuscript.accusing import Sides, is_in_force
from verify.manuscript.atoms import atoms, unplaced
from verify.manuscript.document.members import Member
from verify.manuscript.reader import Reader
from verify.manuscript.search.agreement import exact_in
from verify.manuscript.search.contexts import Context, contexts
from verify.manuscript.search.world import setup_for
from verify.manuscript.steps import Fact, Step

_MOST_READINGS = 8


@dataclass(frozen=True)
class Reading:
    sides: Sides
    choices: dict[str, bool]
    is_opaque: bool
    ambiguous: set[str]  # the names that may be functions or factors


def readings_of(step: Step, *members: Member) -> tuple[list[Reading], bool]:
    """The likeliest first, and whether these are all."""

    def read(choices: dict[str, bool]) -> tuple[Reading, list[str]]:
        left, right = readers = [Reader(own.text, step.notation, choices) for own in members]
        sides = left.whole(), right.whole()
        kinds = list(dict.fromkeys(kind for reader in readers for kind in reader.asked))
        names = {kind.partition(" ")[2] for kind in kinds} & step.notation.functions
        return Reading(sides, choices, left.opaque or right.opaque, names), kinds

    first, kinds = read({})
    found = {first.sides: first}
    flips = (own for size in range(1, len(kinds) + 1) for own in combinations(kinds, size))
    for flipped in islice(flips, _MOST_READINGS - 1):
        with suppress(Unread):
            reading = read(dict.fromkeys(flipped, False))[0]
            found.setdefault(reading.sides, reading)
    return list(found.values()), len(kinds) < _MOST_READINGS


def read_side(step: Step, reading: Reading, text: str) -> Node:
    return Reader(text, step.notation, reading.choices).whole()


def contexts_of(
    step: Step, sides: Sides, most: int | None = None, facts: tuple[Fact, ...] | None = None
) -> Iterator[Context]:
    facts = tuple(own for own in step.facts if is_in_force(step, own)) if facts is None else facts
    own = {text for side in sides for text in (atom.text for atom in atoms(side))}
    near = [
        side
        for fact in facts[:20]
        if fact.is_implied or own & set(fact.texts)
        for side in (fact.left, fact.right)
    ]
    setup = setup_for([*sides, *near], step.ranges)
    return islice(contexts(unplaced(sides[0]), unplaced(sides[1]), facts, setup, step.notation.indices), most)


def without_idle_facts(step: Step, sides: Sides, context: Context) -> Context:
    """The part of a context that two equal sides need. The rest would lend it a nearness that it lacks."""
    if len(context.facts) < 2:
        return context
    setup, facts = replace(context.setup, spent=[0]), tuple(dict.fromkeys(context.facts))
    smaller = contexts(unplaced(sides[0]), unplaced(sides[1]), facts, setup, step.notation.indices)
    fitting = (
        own for own in islice(smaller, 30) if len(own.facts) < len(context.facts) and exact_in(own, *sides)
    )
    return min(fitting, key=lambda own: len(own.facts), default=context)
