"""A step between formulas that does not hold: is there a small repair, or nothing left to explain it?"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from verify.latex.syntax import Node
from verify.latex.tokens import Unread
from verify.manuscript.accusing import (
    Repair,
    Sides,
    is_closed,
    is_in_force,
    is_offered,
    is_one_name,
    is_worth_a_hint,
    may_accuse,
)
from verify.manuscript.as_claim import posed
from verify.manuscript.atoms import atoms, bare, is_atom
from verify.manuscript.judging import Found, blamed, holds, judge_safely, plainest_refutation, restored
from verify.manuscript.readings import Reading, contexts_of, read_side, without_idle_facts
from verify.manuscript.search.agreement import (
    exact_in,
    has_calculus,
    is_close,
    numbers_in,
    unshared,
    witnesses,
)
from verify.manuscript.search.calculus import Undefined
from verify.manuscript.search.contexts import Context
from verify.manuscript.search.mending import Change, changes, moves_unknowns
from verify.manuscript.search.world import World
from verify.manuscript.steps import Step
from verify.results import Result

_Target = tuple[Context, World, float, float]  # with the values of both sides there

_LIKELIEST, _MOST_MENDED = 2, 16  # contexts
_MOST_WORK = 300_000


def mended_step(
    step: Step, readings: list[Reading], tried: list[list[Context]], is_complete: bool, left_is_suspect: bool
) -> Found | None:
    repairs = list(islice(_repairs(step, readings[0], tried[0]), 12))
    for reading, found in zip(readings[1:3], tried[1:], strict=False):
        # In a less likely reading, a lost factor is too easily found.
        is_forced = any(kind.startswith("call") for kind in reading.choices)
        others = islice(_repairs(step, reading, found[:8]), 0 if is_forced else 12)
        repairs += [own for own in others if not any(moves_unknowns(own.sides[own.side], own.change.node))]
    repairs.sort(
        key=lambda own: (
            len(own.context.facts),
            own.change.size + (own.side if left_is_suspect else 0.25 * (not own.side)),
        )
    )
    for repair in [
        own
        for own in repairs
        if is_complete and may_accuse(step, own, readings[0].is_opaque, readings[0].ambiguous)
    ][:3]:
        is_special_case = any(moves_unknowns(repair.sides[repair.side], repair.change.node))
        if other := _acquittal(step, readings[0].sides, len(repair.context.facts), is_special_case):
            reason = "it seems to follow, though from equations that the text does not name here"
            return Found(Result(reason=reason), other.facts)
        world = exact_in(repair.context, *repair.mended)
        assert world
        # Both in one claim, so that they share their names and their domain.
        problem = posed(Node("sum", repair.sides), "=", repair.change.node, world)
        right, wrong = (posed(one, "=", other, world) for one, other in (repair.mended, repair.sides))
        for width in range(len(problem.claims)):
            if holds(right.claims[min(width, len(right.claims) - 1)]):
                claim, result = plainest_refutation(wrong.claims[min(width, len(wrong.claims) - 1) :])
                if result.verdict == "refuted":
                    return blamed(
                        step,
                        restored(result, wrong, claim, repair.sides, step),
                        repair.side,
                        repair.change.text(),
                        repair.context,
                    )
                break
    if near := next((own for own in repairs if is_worth_a_hint(step, own)), None):
        hint = Result(
            reason="it does not follow as printed, but it may rest on something that we have not read"
        )
        return blamed(step, hint, near.side, near.change.text(), near.context)
    return None


def _repairs(step: Step, reading: Reading, tried: list[Context]) -> Iterator[Repair]:
    sides = reading.sides
    if is_one_name(step.left.text, sides[0]) and "(" in step.left.text and not is_atom(bare(sides[0])):
        return  # f(x) alone on the left is no product
    ranked: list[tuple[int, int, _Target]] = []
    for context in tried:
        if (
            len({own.text for own in context.lonely}) <= 3 + 3 * (not context.facts)
            and is_offered(step, sides, context)
            and context.setup.spent[0] < _MOST_WORK
        ):
            for world, *values in witnesses(context, *sides, most=1):
                count = unshared(context, world, sides, values)
                count = 0 if count is None and not numbers_in(context, *sides, False) else count
                # A slip in an argument leaves two values of one function.
                twins = len(context.lonely) - len({own.text for own in context.lonely})
                if count is not None and (count := min(count, len(context.lonely))) <= 2 + bool(twins):
                    ranked.append(
                        (count + len(context.facts), len(ranked), (context, world, values[0], values[1]))
                    )
    targets = [own[2] for own in sorted(ranked)[:_MOST_MENDED]]
    # A changed exponent may make a side converge, or real.
    is_undefined = (
        is_offered(step, sides, tried[0])
        and len(tried[0].lonely) <= 2
        and not witnesses(tried[0], *sides, most=1)
    )
    nearby = [side for own in targets[:3] for fact in own[0].facts for side in (fact.left, fact.right)]
    for side, member in ((1, step.right), (0, step.left)):
        spare = _one_sided(tried[0], sides[1 - side]) if is_undefined else []
        if is_one_name(member.text, sides[side]) or not (spare or targets):
            continue
        read = partial(read_side, step, reading)
        found = sorted(
            changes(member.text, sides[side], read, [sides[1 - side], *nearby]), key=lambda own: own.size
        )
        # Every change gets its chance in the likeliest contexts before the others use up the work.
        for some, few in ((targets[:_LIKELIEST], spare), (targets[_LIKELIEST:], [])):
            for change, context in _agreeing(found, sides, side, some, few):
                with suppress(Unread):
                    repair = Repair(sides, side, replace(change, node=read(change.text())), context)
                    if _holds_everywhere(repair):
                        yield replace(repair, context=without_idle_facts(step, repair.mended, context))


def _agreeing(
    found: list[Change], sides: Sides, side: int, targets: list[_Target], spare: list[_Target]
) -> Iterator[tuple[Change, Context]]:
    """Each change, with the first context at whose point it gives the other side's value."""
    budget = _MOST_WORK
    for change in found:
        for context, world, *values in (*spare * (change.size < 1.3), *targets):
            try:
                value, target = world.value(change.node), values[1 - side]
            except Undefined:
                continue
            finally:
                budget -= world.work
            if abs(value - target) <= 1e-6 * abs(target) + 1e-9 and (target or sides[1 - side].text == "0"):
                yield change, context
                break
        if budget < 0:
            return


def _one_sided(context: Context, side: Node) -> list[_Target]:
    return [(context, *found) for found in witnesses(context, side, side, most=1)]


def _holds_everywhere(repair: Repair) -> bool:
    found, rough = witnesses(repair.context, *repair.mended), has_calculus(repair.context, *repair.mended)
    return bool(found) and all(
        is_close(world, repair.mended, (left, right), rough) for world, left, right in found
    )


def _acquittal(step: Step, sides: Sides, facts: int, is_special_case: bool) -> Context | None:
    """A context from anywhere in which it holds as printed, if that is about as plain as one of `facts`."""
    # Who has set a letter to a number does not go on writing it on both sides.
    in_use = set.intersection(*({own.text for own in atoms(side)} for side in sides))
    for context in contexts_of(step, sides, 60, step.facts):
        old = {own.texts[0] for own in context.facts if len(own.texts) == 1 and not is_in_force(step, own)}
        is_plain = len(context.facts) <= facts + 1 and not (old & in_use if is_special_case else old)
        if is_plain and exact_in(context, *sides):
            return context
    return None


def false_as_it_stands(step: Step, readings: list[Reading], context: Context) -> Found | None:
    if readings[0].is_opaque or not is_closed(step, readings[0].sides):
        return None
    return _false_in_each(step, [(own, context) for own in readings], 1)


def odd_one_out(
    step: Step, readings: list[Reading], tried: list[list[Context]], instead: Found
) -> Found | None:
    """Where A = C is shown in A = B = C, a B with none but their letters is wrong, even with no repair."""
    first, letters = readings[0], set()
    with suppress(Unread):
        letters = {own.text for own in atoms(read_side(step, first, step.earlier[0].text))}
    middle, last = ({own.text for own in atoms(side)} for side in first.sides)
    is_doubtful = first.is_opaque or step.words.is_hedged or step.is_unsure
    if (
        is_doubtful
        or not set() < middle <= letters | last
        or _acquittal(step, first.sides, len(instead.facts), True)
    ):
        return None
    matches = [[own for own in some if set(own.facts) == set(instead.facts)] for some in tried]
    contexts = [some[0] for some in matches if some]
    if len(contexts) != len(readings):
        return None
    return _false_in_each(step, list(zip(readings, contexts, strict=True)), 0)


def _false_in_each(step: Step, cases: list[tuple[Reading, Context]], side: int) -> Found | None:
    found = None
    for reading, context in cases[::-1]:
        if not (seen := witnesses(context, *reading.sides, most=1)):
            return None
        problem = posed(reading.sides[0], "=", reading.sides[1], seen[0][0])
        if (result := judge_safely(problem.claims[-1])).verdict != "refuted":
            return None
        result = restored(result, problem, problem.claims[-1], reading.sides, step)
        found = blamed(step, result, side, None, context)
    return found
