"""When a step that fails may be called wrong. The rest of such steps are undecided, or premises."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations

from verify.latex.syntax import BINDING, Node
from verify.manuscript.atoms import atoms, bare, index_count, is_atom, is_same, unplaced
from verify.manuscript.cues import Offer
from verify.manuscript.search.contexts import Context
from verify.manuscript.search.mending import Change, moves_unknowns
from verify.manuscript.search.world import World
from verify.manuscript.steps import Fact, Step

Sides = tuple[Node, Node]

_NEAR, _MOST_FACTS = 2, 4  # displays back; equations that a step may rest on, values aside
_MOST_FOR_A_LETTER = 3  # among more, some letter is too easily found to be lost
_ONE_NAME = re.compile(
    r"(?:\\[a-z]+\{\\?\w+\}|\\[A-Za-z]+|[A-Za-z]+)\s*"
    r"(?:(?:_\w|\^[A-Za-z*]|_\{[^{}]*\}|\^\{[A-Za-z*_]+\})\s*)*(?:\([\w, ]*\))?"
)


@dataclass(frozen=True)
class Repair:
    """`side` is 0 for the left one."""

    sides: Sides
    side: int
    change: Change
    context: Context

    @property
    def mended(self) -> Sides:
        return (self.sides[0], self.change.node) if self.side else (self.change.node, self.sides[1])


def is_offered(step: Step, sides: Sides, context: Context) -> bool:
    """Whether the text gives it as following from that context. Only then would a slip in it be reported."""
    if step.is_unsure:
        return False
    if not context.facts:
        is_arithmetic = not any(atoms(Node("sum", sides)))
        return step.words.offer > Offer.NONE or is_arithmetic or not step.words.is_premise
    near = [own for own in context.facts if _is_near(step, own)]
    equations = [own for own in context.facts if len(own.texts) > 1]
    if len(equations) > _MOST_FACTS or not all(is_in_force(step, own) for own in context.facts):
        return False
    if step.words.offer == Offer.CHAIN:
        return True
    if (
        step.words.follows_on
        and all(own.chain != step.itself.chain - 1 for own in context.facts)
        and _repeats(sides, context)
    ):
        return False
    if _repeats(sides, context):
        if step.words.is_next_row and bare(unplaced(sides[0])) != bare(context.facts[0].left):
            return False  # parallel rows, one for each index
        return bool(near) and step.words.offer == Offer.REWRITTEN and not step.words.is_hedged
    return step.words.offer > Offer.NONE and bool(near or all(own.is_implied for own in equations))


def is_in_force(step: Step, fact: Fact) -> bool:
    """From far back only a quantity's last formula counts. A value there is that of another example."""
    is_exact = not fact.is_approximate and fact.chain != step.itself.chain
    return is_exact and (
        _is_near(step, fact) or ((fact.is_latest or fact.is_implied) and len(fact.texts) > 1)
    )


def _is_near(step: Step, fact: Fact) -> bool:
    is_named = fact.id in step.words.refers_to or fact.id.rpartition("/")[0] in step.words.refers_to
    return (
        is_named
        or fact.is_stated
        or (step.itself.display - fact.display <= _NEAR and fact.section == step.itself.section)
    )


def _repeats(sides: Sides, context: Context) -> bool:
    """Whether it gives a second formula for what one earlier equation gives. That may be a new case."""
    (fact, *others), own = context.facts, {bare(unplaced(side)) for side in sides}
    return (
        not others
        and not fact.is_implied
        and (
            bool(own & {bare(fact.left), bare(fact.right)})
            or (is_atom(bare(sides[0])) and bare(sides[0]).text == bare(fact.left).text)
        )
    )


def is_one_name(text: str, side: Node) -> bool:
    return is_atom(bare(side)) or bool(
        _ONE_NAME.fullmatch(text) and not re.match(r"e\^|[a-z]{2}|[A-Za-z][a-z]$", text)
    )


def may_accuse(step: Step, repair: Repair, is_opaque: bool, ambiguous: set[str]) -> bool:
    """`ambiguous` are the names that may be functions or factors."""
    if not is_offered(step, repair.mended, repair.context):
        return False
    change = _Effect.of(repair)
    doubts = _doubts_in_context if repair.context.facts else _doubts_alone
    return not (any(_doubts(step, repair, change, is_opaque, ambiguous)) or any(doubts(step, repair, change)))


def is_worth_a_hint(step: Step, repair: Repair) -> bool:
    """Whether a repair that is no ground to accuse may still interest the author."""
    change = _Effect.of(repair)
    is_small = (
        not change.changes_letters and len(set(atoms(change.printed))) > 1 and change.mended != change.other
    )
    return (
        is_small
        and step.words.offer > Offer.NONE
        and not step.words.is_next_row
        and not _is_degenerate(repair, change)
    )


@dataclass(frozen=True)
class _Effect:
    """What a repair does to the unknowns of its side."""

    printed: Node
    mended: Node
    other: Node
    fewer: set[Node]
    more: set[Node]
    cancelled: set[Node]  # the side depended on them, and no longer does
    surplus: set[Node]  # of those, the ones that the other side lacks too
    lost: set[Node]  # the side depends on them only now
    one_sided: set[Node]

    @staticmethod
    def of(repair: Repair) -> "_Effect":
        sides = (repair.sides[repair.side], repair.change.node, repair.sides[1 - repair.side])
        printed, mended, other = (bare(unplaced(own)) for own in sides)
        plain = World(repair.context.setup, (), 0)
        before, after, beside = (_essential(own, plain) for own in (printed, mended, other))
        fewer, more = moves_unknowns(printed, mended)
        if _apart_from_arguments(fewer) == _apart_from_arguments(more):
            fewer, more, after = set(), set(), before if fewer else after
        gone = before - after
        return _Effect(
            printed,
            mended,
            other,
            fewer,
            more,
            gone,
            gone - beside,
            after - before,
            before ^ beside,
        )

    @property
    def moved(self) -> set[Node]:
        return self.fewer | self.more

    @property
    def changes_letters(self) -> bool:
        """Such a letter may be 0 or 1 by some word in the prose."""
        return bool(self.surplus or self.lost)


def _doubts(
    step: Step, repair: Repair, change: _Effect, is_opaque: bool, ambiguous: set[str]
) -> Iterator[object]:
    """Each is true if the repair could as well stand for something that the author knows, and we do not."""
    yield change.moved and (is_opaque or any(own.text in ambiguous for own in change.moved))
    mended = change.mended
    is_first_power = mended.kind == "power" and mended.parts[1].text == "1"
    yield is_same(mended.parts[0] if is_first_power else mended, change.other)  # nobody writes such a step
    yield _divides_by_itself(mended) and not _divides_by_itself(change.printed)
    # In x_t = x_t[m], the bracket is one more index.
    shorter, longer = sorted((step.left.text, step.right.text), key=len)
    yield re.fullmatch(rf"{re.escape(shorter)}\s*[(\[]\s*\\?[A-Za-z]+\s*[)\]]", longer)
    yield change.changes_letters and step.words.is_special
    # One letter for another, or for a number: the two may be equal.
    yield change.fewer and change.more and (change.changes_letters or repair.context.facts)
    yield _trades_a_number(change.printed, change.mended, change.fewer, change.more)
    # A factor that cancels, that is the other side, or that is zero, mends too much.
    yield change.more and change.cancelled
    yield change.more and change.other in change.mended.walk() and change.other not in change.printed.walk()
    yield (
        change.other.text == "0"
        and change.mended.kind == "product"
        and (change.printed.kind == "sum" or change.printed in map(bare, change.mended.parts))
    )


def _doubts_in_context(step: Step, repair: Repair, change: _Effect) -> Iterator[object]:
    left = bare(repair.sides[0])
    yield change.surplus
    # A letter that is new on the right is a surplus there, even if it could be put on the left instead.
    known = {text for own in repair.context.facts for text in own.texts}
    yield repair.side == 0 and any(own.text not in known for own in change.lost)
    yield change.lost and step.words.is_aside and step.words.offer < Offer.CHAIN  # prose names special cases
    yield change.moved and (
        sum(len(own.texts) > 1 for own in repair.context.facts) > _MOST_FOR_A_LETTER
        or "." in change.other.text
    )
    yield not any(atoms(change.printed)) and (change.more or is_one_name(step.left.text, left))
    yield any(
        bare(unplaced(own)) in map(bare, other.parts)
        for own, other in permutations(repair.sides)
        if other.kind == "sum"
    )
    # A second formula for the same quantity, with other letters in it, is as likely to be a new case.
    renews = is_atom(left) and any(bare(own.left).text == left.text for own in repair.context.facts)
    is_rewritten = step.words.offer >= Offer.REWRITTEN and not (
        step.words.is_hedged or step.words.is_next_row
    )
    yield change.moved and change.changes_letters and renews and not is_rewritten
    yield change.lost and _repeats(repair.mended, repair.context)
    yield _is_degenerate(repair, change) or (change.more and _cancels(repair))


def _doubts_alone(step: Step, repair: Repair, change: _Effect) -> Iterator[object]:
    is_condition = not any(atoms(change.other)) or not any(atoms(change.printed))
    yield any(own.text.endswith("#)") for own in change.moved & change.one_sided)  # its value may be known
    if step.words.offer == Offer.CHAIN:
        yield is_condition and change.moved
        return
    left, right = repair.sides
    is_expanded = step.words.offer > Offer.NONE and set(atoms(left)) <= set(atoms(right))
    yield is_condition
    yield (is_one_name(step.left.text, left) or is_one_name(step.right.text, right)) and not is_expanded
    yield change.changes_letters and not any(own.kind in BINDING for own in left.walk())


def _divides_by_itself(side: Node) -> bool:
    return any(own.kind == "fraction" and bare(own.parts[0]) == bare(own.parts[1]) for own in side.walk())


def _apart_from_arguments(unknowns: set[Node]) -> set[tuple]:
    """Arguments do not count if they are formulas, since a slip may be in them. f(k) and f(k^*) differ."""
    found = set()
    for own in unknowns:
        is_formula = not all(is_atom(part) or part.kind == "number" for part in own.parts[index_count(own) :])
        found.add((own.text, *own.parts[: index_count(own) if is_formula else None]))
    return found


def _trades_a_number(printed: Node, mended: Node, fewer: set[Node], more: set[Node]) -> bool:
    """A value may have been put in for a letter."""
    before, after = (sum(own.kind == "number" for own in side.walk()) for side in (printed, mended))
    return bool((more and after < before) or (fewer and after > before))


def _essential(node: Node, world: World) -> set[Node]:
    """The unknowns on which its value depends; all, if it has no value here."""
    found = set(atoms(node))
    with suppress(ArithmeticError, ValueError):
        value = world.value(node)
        steady = {
            own for own in found if own.text not in world.setup.smooth and own.text not in world.setup.whole
        }
        return found - {
            own
            for own in steady
            if abs(world.value(node, {world.key(own): 1.01 * world.value(own)}) - value) <= 1e-11 * abs(value)
        }
    return found


def _is_degenerate(repair: Repair, change: _Effect) -> bool:
    """Where an unknown is 0 or 1, many changes are true."""
    unknowns = {*atoms(Node("sum", repair.sides)), *atoms(change.mended)}
    is_given = any(len(own.texts) == 1 for own in repair.context.facts)
    for world in repair.context.worlds:
        with suppress(ArithmeticError, ValueError):
            values = [abs(world.value(own)) for own in unknowns if own.text not in world.setup.whole]
            is_special = any(min(own, abs(own - 1)) < 1e-9 for own in values)
            return is_special and bool(change.moved or not is_given or repair.change.size > 1)
    return True


def _cancels(repair: Repair) -> bool:
    """Whether it works by hiding an unknown of which the context says nothing."""
    lonely = {own for own in repair.context.lonely if sum(own in atoms(side) for side in repair.mended) == 1}
    lonely = {own for own in lonely if not any(own.text in fact.texts for fact in repair.context.facts)}
    return bool(
        lonely
        & _essential(
            Node("sum", (repair.sides[0], Node("minus", (repair.sides[1],)))), repair.context.worlds[0]
        )
    )


def is_closed(step: Step, sides: Sides) -> bool:
    """Whether nothing is left undefined: the same variables on both sides, and no word on them elsewhere."""
    left, right = (set(atoms(side)) for side in sides)
    evaluates = any(own.kind in BINDING for own in sides[0].walk())
    is_derived = step.words.offer == Offer.CHAIN or (evaluates and not step.words.is_premise)
    texts = {own.text for own in left}
    others = (fact for fact in step.facts if fact.chain != step.itself.chain)
    is_tied = any(set(fact.texts) <= texts or bare(fact.left).text in texts for fact in others)
    is_plain = all(re.fullmatch(r"\\?[A-Za-z]+(?:_.*)?", own.text) and "(#" not in own.text for own in left)
    return (
        bool(left)
        and left == right
        and is_plain
        and is_derived
        and not (is_tied or step.words.is_hedged or step.is_unsure)
    )
