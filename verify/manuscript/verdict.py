"""The verdict on one step: the search says what to try, and the checks proper say what holds."""

from contextlib import suppress
from dataclasses import replace

from verify.checks.explain import judge_and_explain
from verify.latex.tokens import Unread
from verify.manuscript.accusing import Sides, is_closed, is_offered
from verify.manuscript.arithmetic import wrong_number
from verify.manuscript.as_claim import posed
from verify.manuscript.atoms import atoms, bare, is_atom, unplaced
from verify.manuscript.cues import Offer
from verify.manuscript.judging import PATIENCE, Early, Found, holding, judge_safely, judged, restored
from verify.manuscript.readings import Reading, contexts_of, readings_of
from verify.manuscript.search.agreement import exact_in, has_calculus, numbers_in, witnesses
from verify.manuscript.search.contexts import Context
from verify.manuscript.search.world import Rule, setup_for
from verify.manuscript.slips import false_as_it_stands, mended_step, odd_one_out
from verify.manuscript.steps import Step
from verify.results import HOLDS, Result


def judge_step(step: Step, provisional: Early = lambda found, seconds: None) -> Found:
    readings, is_complete = readings_of(step, step.left, step.right)
    if step.relation not in ("=", ":=", "~"):
        return _inequality(step, readings[0])
    tried: list[list[Context]] = []
    unoffered = None
    for reading in readings:
        most = 1 if step.words.offer == Offer.NONE else 12 if tried else None
        tried.append([])
        for context in contexts_of(step, reading.sides, most):
            tried[-1].append(context)
            is_hopeless = len(context.lonely) > 2 and context.facts and has_calculus(context, *reading.sides)
            found = None if is_hopeless else holding(step, reading.sides, context, provisional)
            if found and found.result.verdict in HOLDS:
                return found
            unoffered = unoffered or found
    if found := unoffered or _as_a_solution(step, readings[0].sides, provisional):
        return found
    instead = _against_earlier(step)
    found = _failing(step, readings, tried, is_complete, instead, provisional)
    return replace(found or _unexplained(step), instead=instead)


def _failing(
    step: Step,
    readings: list[Reading],
    tried: list[list[Context]],
    is_complete: bool,
    instead: Found | None,
    provisional: Early,
) -> Found | None:
    first = readings[0]
    if step.relation == "~" or not witnesses(tried[0][0], *first.sides, most=1):
        provisional(Found(Result(reason="no quick way to check it was found")), 3 * PATIENCE)
        if found := _by_the_checks_alone(step, first, tried[0], len(readings) == 1, provisional):
            return found
    if found := wrong_number(step, first, tried[0]):
        return found
    if step.relation == "~" or (step.words.offer == Offer.NONE and step.words.is_premise):
        return None
    found = mended_step(step, readings, tried, is_complete, bool(instead))
    if instead and is_complete and not (found and found.result.verdict == "refuted"):
        found = odd_one_out(step, readings, tried, instead) or found
    return found or false_as_it_stands(step, readings, tried[0][0])


def _unexplained(step: Step) -> Found:
    least = Offer.CHAIN if step.words.is_premise or step.words.is_next_row else Offer.REWRITTEN
    if step.relation == "~" and step.words.offer > Offer.NONE and not step.words.is_premise:
        return Found(Result(reason="no way was found to check this approximation"))
    if step.words.offer < least or step.relation == ":=":
        return Found(Result(verdict="unchecked", reason="it is taken as a premise", kind="premise"))
    return Found(Result(reason="it does not follow from the equations that we found"))


def _against_earlier(step: Step) -> Found | None:
    for member in step.earlier:
        with suppress(Unread):
            sides = readings_of(step, member, step.right)[0][0].sides
            for context in contexts_of(step, sides, 12):
                found = holding(
                    step, sides, context, lambda early, seconds: None, "with the faulty member left out, "
                )
                if found and found.result.verdict in HOLDS:
                    return replace(
                        found,
                        result=replace(found.result, latex=f"{member.text} {step.sign} {step.right.text}"),
                    )
    return None


def _as_a_solution(step: Step, sides: Sides, provisional: Early) -> Found | None:
    """An equation may have other roots, so a solution need not follow from it."""
    unknown = bare(unplaced(sides[0]))
    if not is_atom(unknown) or unknown in sides[1].walk() or step.words.offer == Offer.NONE:
        return None
    for fact in [own for own in step.facts if unknown.text in own.texts and not own.is_implied][:3]:
        equation = fact.left, fact.right
        context = Context(
            setup_for([*sides, *equation], step.ranges), (fact,), (Rule(unknown, unplaced(sides[1])),)
        )
        if unknown not in map(bare, equation) and (world := exact_in(context, *equation)):
            return judged(
                posed(fact.left, "=", fact.right, world),
                {},
                sides,
                step,
                context,
                provisional,
                "it solves the earlier equation: put in, ",
            )
    return None


def _by_the_checks_alone(
    step: Step, reading: Reading, tried: list[Context], is_plain: bool, provisional: Early
) -> Found | None:
    """Approximations, and what floats cannot evaluate."""
    sides, relation = reading.sides, "~" if step.relation == "~" else "="
    left, right = ({own.text for own in atoms(side)} for side in sides)
    is_free = (
        bool(left) and (right <= left or left <= right) and not any(is_atom(bare(side)) for side in sides)
    )
    closed = [
        own
        for own in tried[1:40]
        if not own.lonely and all(fact.display >= step.itself.display - 3 for fact in own.facts)
    ]
    for context in [tried[0]] * (is_free or not left | right) + closed[:2] * (step.words.offer > Offer.NONE):
        is_unspecified = context.setup.smooth & (left | right) - {rule.head.text for rule in context.rules}
        if not is_offered(step, sides, context) or is_unspecified or numbers_in(context, *sides, True):
            continue
        problem = posed(sides[0], relation, sides[1], context.worlds[0])
        problem = replace(problem, claims=problem.claims[: 1 if relation == "~" else 2])
        if found := judged(problem, {}, sides, step, context, provisional):
            return found
        if not context.facts and is_plain and not reading.is_opaque and left == right:
            claim = problem.claims[-1]
            result = judge_safely(claim, check=judge_and_explain)
            if result.verdict == "refuted" and (
                (result.corrections and (step.words.offer > Offer.NONE or not step.words.is_premise))
                or is_closed(step, sides)
            ):
                return Found(restored(result, problem, claim, sides, step))
    return None


def _inequality(step: Step, reading: Reading) -> Found:
    """It may rest on any condition in the prose, so only one of numbers can be refuted."""
    sides, unknowns = reading.sides, {own.text for side in reading.sides for own in atoms(side)}
    context = Context(setup_for(list(sides), step.ranges))
    problem = posed(sides[0], step.relation, sides[1], context.worlds[0])
    if (
        unknowns <= step.ranges.keys()
        and not reading.is_opaque
        and not any(is_atom(bare(side)) for side in sides)
    ):
        result = judge_safely(problem.claims[0])
        is_wrong = result.verdict == "refuted" and not (
            unknowns or step.is_unsure or step.words.is_premise or step.words.is_hedged
        )
        if is_wrong or (result.verdict in HOLDS and not unknowns) or result.verdict == "proved":
            return Found(restored(result, problem, problem.claims[0], sides, step))
    return Found(Result(verdict="unchecked", reason="an inequality is taken as a condition", kind="premise"))
