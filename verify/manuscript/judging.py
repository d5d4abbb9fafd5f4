"""Has what the search found judged as a claim, and says the result in the manuscript's terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from derivations.errors import Intractable
from verify.checks.judge import judge
from verify.claims import Claim
from verify.latex.printer import RELATION_SIGNS
from verify.latex.syntax import printed_number
from verify.manuscript.accusing import (
    Sides,
    is_offered,
)
from verify.manuscript.as_claim import Posed, posed
from verify.manuscript.atoms import shown
from verify.manuscript.example import with_defined_letters
from verify.manuscript.readings import without_idle_facts
from verify.manuscript.search.agreement import (
    exact_in,
    numbers_in,
    witnesses,
)
from verify.manuscript.search.contexts import Context
from verify.manuscript.search.mending import common_start
from verify.manuscript.steps import Fact, Step
from verify.results import HOLDS, Result

PATIENCE = 4.0  # seconds for a proof, once the numbers agree


@dataclass(frozen=True)
class Found:
    """A verdict, and the facts that it used."""

    result: Result
    facts: tuple[Fact, ...] = ()
    blames_left: bool = False
    instead: "Found | None" = (
        None  # of the right side against an earlier member, for when the left has a slip
    )


Early = Callable[[Found, float], None]  # takes a verdict, and the seconds to wait for a better one


def holding(step: Step, sides: Sides, context: Context, provisional: Early, note: str = "") -> Found | None:
    keys: dict = {}
    world = exact_in(context, *sides)
    if world is None:
        numbers = numbers_in(context, *sides, step.relation == "~")
        size = numbers and max(abs(numbers.left), abs(numbers.right))
        if not (
            numbers
            and size
            and numbers.gap <= numbers.slack
            and (not context.facts or numbers.slack < 0.06 * size)
        ):
            return None
        world = witnesses(context, *sides, most=1)[0][0]
        is_plain = (
            numbers.gap < numbers.digits <= 0.5
            and max(own.unit if (own := printed_number(side)) else 0 for side in sides) >= numbers.digits
        )
        keys = {"rounded": True} if is_plain else {"tolerance": f"{numbers.slack * 1.01:.20f}".rstrip("0")}
    else:
        context = without_idle_facts(step, sides, context)
        world = exact_in(context, *sides) or world
    if not is_offered(step, sides, context):
        reason = "it seems to follow, but the text does not offer it as derived, so it is taken as a premise"
        return Found(Result(verdict="unchecked", reason=reason, kind="premise"), context.facts)
    relation = "~" if "tolerance" in keys else "="
    return judged(posed(sides[0], relation, sides[1], world), keys, sides, step, context, provisional, note)


def judged(
    problem: Posed, keys: dict, sides: Sides, step: Step, context: Context, provisional: Early, note: str = ""
) -> Found | None:
    """On the widest domain on which it holds."""
    for claim in (replace(own, **keys) for own in problem.claims):

        def told(result: Result, claim: Claim = claim) -> Found:
            return Found(restored(result, problem, claim, sides, step, note), context.facts)

        found = judge_safely(claim, lambda early, seconds: provisional(told(early), PATIENCE))
        if found.verdict in HOLDS:
            return told(found)
    return None


def judge_safely(
    claim: Claim, early: Callable = lambda result, seconds: None, check: Callable = judge
) -> Result:
    try:
        return check(claim, early)
    except (Intractable, ValueError) as error:
        return Result(reason=str(error))


def plainest_refutation(claims: Sequence[Claim]) -> tuple[Claim, Result]:
    """On the first domain, or on a narrower one if no letter is negative in the counterexample there."""
    found = []
    for claim in claims:
        result = with_defined_letters(judge_safely(claim), claim)
        found.append((claim, result))
        if not result.counterexample:
            break
        if not any(own.startswith("-") for own in result.counterexample.at.values()):
            return claim, result
    return found[0]


class _Agreed(Exception):
    pass


def holds(claim: Claim) -> bool:
    def stop(early: Result, seconds: float) -> None:
        if early.verdict in HOLDS:
            raise _Agreed

    try:
        return judge_safely(claim, stop).verdict in HOLDS
    except _Agreed:
        return True


def restored(
    result: Result, problem: Posed, claim: Claim, sides: Sides, step: Step, note: str = ""
) -> Result:
    back, example = problem.restored, result.counterexample
    reason = "it holds to the rounding of the numbers in it" if claim.tolerance else back(result.reason or "")
    return replace(
        result,
        read_as=f"{shown(sides[0])} {RELATION_SIGNS.get(step.relation, '=')} {shown(sides[1])}",
        reason=f"{note}{reason}",
        assumed=tuple(map(back, result.assumed)),
        neglected=result.neglected and back(result.neglected),
        corrections=tuple(map(back, result.corrections)),
        counterexample=example
        and replace(example, at={back(name): value for name, value in example.at.items()}),
        holds_if=(),
        _claim=claim,
    )


def blamed(step: Step, result: Result, side: int, text: str | None, context: Context) -> Found:
    member = (step.left, step.right)[side]
    place = member.place(common_start(member.text, text) if text else 0)
    sides = (step.left.text, text) if side else (text, step.right.text)
    mended = f"{sides[0]} {step.sign} {sides[1]}"
    if result.verdict != "refuted":
        return Found(replace(result, note=f"It would follow as {mended}"), context.facts)
    return Found(
        replace(result, corrections=(mended,) if text else (), file=place.file, line=place.line),
        context.facts,
        not side,
    )
