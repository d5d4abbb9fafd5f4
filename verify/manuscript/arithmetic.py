"""A step between numbers that does not hold."""

import re
from contextlib import suppress
from functools import partial
from math import log10

from verify.latex.syntax import printed_number
from verify.manuscript.accusing import (
    Sides,
    is_offered,
    is_one_name,
)
from verify.manuscript.as_claim import posed
from verify.manuscript.atoms import bare, is_atom, unplaced
from verify.manuscript.cues import Offer
from verify.manuscript.judging import Found, blamed, judge_safely, restored
from verify.manuscript.readings import Reading, read_side
from verify.manuscript.search.agreement import Numbers, numbers_in
from verify.manuscript.search.calculus import Undefined
from verify.manuscript.search.contexts import Context
from verify.manuscript.search.mending import changes
from verify.manuscript.steps import Step
from verify.results import Result

_FRESH = (3, 10)  # lines within which a value is taken to be still meant, outside a chain and in one


def wrong_number(step: Step, reading: Reading, tried: list[Context]) -> Found | None:
    sides = reading.sides
    for context in tried:
        numbers = None if len(context.lonely) > 1 else numbers_in(context, *sides, step.relation == "~")
        if numbers is None:
            continue
        is_value = any(
            (len(own.texts) == 1 and is_atom(bare(own.left))) or own.left == unplaced(sides[0])
            for own in context.facts
        )
        lines = (abs(own.place.line - step.itself.place.line) for own in context.facts if len(own.texts) == 1)
        is_new_value = is_value and is_one_name(step.left.text, sides[0]) and len(context.facts) == 1
        if context.facts and (
            is_new_value
            or max(lines, default=0) > _FRESH[step.words.offer == Offer.CHAIN]
            or not is_offered(step, sides, context)
        ):
            return None
        if doubt := _excuse(step, sides, numbers):
            return Found(
                Result(reason=f"the sides are {numbers.left:.10g} and {numbers.right:.10g}, but {doubt}"),
                context.facts,
            )
        problem = posed(sides[0], "=", sides[1], context.worlds[0])
        result = judge_safely(problem.claims[0])
        if result.verdict != "refuted":
            return None
        side, text = _right_number(step, reading, context, numbers)
        return blamed(step, restored(result, problem, problem.claims[0], sides, step), side, text, context)
    return None


def _excuse(step: Step, sides: Sides, numbers: Numbers) -> str:
    ratio = abs(numbers.left / numbers.right) if numbers.left and numbers.right else 0
    size = max(abs(numbers.left), abs(numbers.right))
    is_precise = 0 < 1000 * numbers.digits < size  # to three digits or more
    is_conversion = step.words.offer == Offer.CHAIN and [own.kind for own in sides].count("percent") == 1
    excuses = {
        "where a side starts or ends is a guess": step.is_unsure,
        "that may be rounding": numbers.gap <= 3 * numbers.doubt or numbers.gap < 2e-4 * size,
        "it is only said to be approximate": step.relation == "~"
        and (numbers.gap < (0.01 if is_precise else 0.1) * size or not any(map(printed_number, sides))),
        "they may be in different units": ratio
        and round(log10(ratio))
        and abs(log10(ratio) - round(log10(ratio))) < 0.01,
        "the logarithm may have another base": any(
            own.text == "log" for side in sides for own in side.walk()
        ),
        "the text may mean a contradiction": (all(map(printed_number, sides)) and not is_conversion)
        or (step.words.is_premise and step.words.offer < Offer.CHAIN and step.words.is_hedged),
    }
    return next((excuse for excuse, applies in excuses.items() if applies), "")


def _right_number(step: Step, reading: Reading, context: Context, numbers: Numbers) -> tuple[int, str | None]:
    """The faulty side: one that a small change mends to many digits, or else the printed result."""
    sides, world, values = reading.sides, context.worlds[0], (numbers.left, numbers.right)
    mends = []
    for side, member in (
        enumerate((step.left, step.right)) if numbers.slack < 2e-3 * abs(numbers.right) else ()
    ):
        read = partial(read_side, step, reading)
        for change in changes(member.text, sides[side], read, [sides[1 - side]]):
            with suppress(Undefined):
                if abs(world.value(change.node) - values[1 - side]) <= numbers.slack + 1e-10 * abs(
                    values[1 - side]
                ):
                    mends.append((change.size, -side, change.text()))
    printed = printed_number(sides[1])
    result = None
    if printed and sides[1].kind in ("number", "percent", "minus"):
        is_percent = any(own.kind == "percent" for own in sides[1].walk())
        places = max(0, round(-log10(printed.unit * (100 if is_percent else 1))))
        result = f"{numbers.left * (100 if is_percent else 1):.{places}f}" + r"\%" * is_percent
    if mends and not (result and _differ_in_one_digit(result, step.right.text)):
        return -min(mends)[1], min(mends)[2]
    return 1, result


def _differ_in_one_digit(one: str, other: str) -> bool:
    ours, theirs = (re.sub(r"\D", "", own) for own in (one, other))
    return len(ours) == len(theirs) > 2 and sum(map(str.__ne__, ours, theirs)) == 1
