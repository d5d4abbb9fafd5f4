"""Reads a claim, and gives each of its links to the check of its kind."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from derivations.calculus.expansion import check_order
from derivations.errors import BadInput, Intractable
from verify.checks import definedness
from verify.checks.approximation import check_approximation
from verify.checks.centre import Centre
from verify.checks.identity import Provisional, check_identity
from verify.checks.number import check_number
from verify.checks.problem import Assumptions, Problem, constants_as_variables, pose, read_all_assumptions
from verify.checks.scope import Scope, take_ranges
from verify.checks.sign import check_sign
from verify.checks.solution import require_unique, substituted
from verify.checks.table import check_table
from verify.checks.tolerance import check_tolerance
from verify.claims import Claim, Setting
from verify.latex.printer import write_statement
from verify.latex.statements import read_chains, read_expression
from verify.latex.syntax import Chain, Node, PrintedNumber, printed_number
from verify.latex.tokens import Unread
from verify.results import HOLDS, Result, worst

_PATIENCE = 10  # seconds for a proof, once the numbers agree


@dataclass(frozen=True)
class _Link:
    """One comparison that a claim needs."""

    label: str
    problem: Problem
    check: Callable[[Problem, Provisional], Result]


def judge(
    claim: Claim, provisional: Callable[[Result, float], None] = lambda result, seconds: None
) -> Result:
    """The verdict on a claim as it is stated; its erratum is a claim of its own."""
    if claim.unchecked:
        return Result(verdict="unchecked", reason=claim.unchecked)
    if claim.table:
        return check_table(claim, claim.table, judge)
    understood = Result()
    try:
        scope, chains = _read(claim)
        understood = Result(read_as=", ".join(map(write_statement, chains)))
        assumed = read_all_assumptions(scope)
        links = list((_solution_links if claim.solves else _chain_links)(claim, scope, chains, assumed))
        implied = (text for link in links for text in link.problem.implied)
        understood = replace(understood, assumed=tuple(dict.fromkeys((*assumed.written, *implied))))
        _refuse_hidden_dependence(chains, links)
        doubt = _undefined(claim, scope, chains, assumed)

        def early(found: Result) -> None:
            if not (doubt or claim.unique):
                provisional(_as_read(found, understood), _PATIENCE)

        found = _check_all(links, early)
        if doubt and found.verdict in HOLDS:
            raise Intractable(doubt)
        if claim.unique and found.verdict in HOLDS:
            require_unique(list(_solution(claim, scope, chains)), _equations(claim, scope), assumed)
            found = replace(found, reason=f"{found.reason}; the equations have no other solution")
    except Unread as error:
        found = Result(verdict="unread", reason=error.cause, unread_text=error.text, position=error.position)
    except Intractable as error:
        found = Result(reason=str(error))
    return _as_read(found, understood)


def _read(claim: Claim) -> tuple[Scope, list[Chain]]:
    def read(declared: tuple[str, ...]) -> tuple[Scope, list[Chain]]:
        scope = Scope(claim.setting + Setting(declare=declared), (claim.latex, *claim.solves))
        return scope, read_chains(claim.latex, scope.vocabulary, several=bool(claim.solves))

    scope, chains = read(())
    constants = constants_as_variables(scope, chains)
    return read(constants) if constants else (scope, chains)


def _refuse_hidden_dependence(chains: list[Chain], links: list[_Link]) -> None:
    """An assumed y = x**2 says what y is at the point tried, and does not reach inside an integral over x."""
    nodes = (node for chain in chains for member in chain.members for node in member.walk())
    for node in (node for node in nodes if node.kind in ("integral", "derivative")):
        inside, variable = {part.text for part in node.parts[0].walk()}, node.parts[1].text
        for symbol, value in (pair for link in links for pair in link.problem.fixed.items()):
            if symbol.name in inside and variable in {own.name for own in value.free_symbols}:
                raise Intractable(f"{symbol.name} is assumed to depend on {variable}. Define it instead")


def _undefined(claim: Claim, scope: Scope, chains: list[Chain], assumed: Assumptions) -> str | None:
    if claim.around:
        return None  # an expansion is about the points near its centre, whatever value is assumed
    wanted = definedness.needs(scope, chains, claim.latex)
    if claim.solves:
        values = _solution(claim, scope, chains)
        for text in claim.solves:
            wanted += definedness.needs(scope, read_chains(text, scope.vocabulary), text)
        wanted = [replace(need, excess=need.excess.xreplace(values)) for need in wanted]
        assumed = substituted(values, _equations(claim, scope), assumed)[1]
    return definedness.doubt(wanted, assumed, everywhere=bool(claim.solves)) if wanted else None


def _as_read(found: Result, understood: Result) -> Result:
    return replace(found, read_as=understood.read_as, assumed=understood.assumed)


def _check_all(links: list[_Link], provisional: Provisional) -> Result:
    results: list[Result] = []
    for link in links:
        try:
            # Until the last link, an early answer would speak for links that were never tried.
            early = (
                (lambda found: provisional(_joined(links, [*results, found]))) if link is links[-1] else None
            )
            results.append(link.check(link.problem, early or (lambda found: None)))
        except Intractable as error:
            results.append(Result(reason=str(error)))
        if results[-1].verdict == "refuted":
            break
    return _joined(links, results)


def _joined(links: list[_Link], results: list[Result]) -> Result:
    found = worst(results)
    if len(links) == 1:
        return found
    alike = all(result.verdict == found.verdict for result in results) and found.verdict in HOLDS
    label = f"in each of {len(links)} steps" if alike else links[results.index(found)].label
    if found.verdict in HOLDS:
        found = replace(
            found,
            digits=min((result.digits for result in results if result.digits), default=None),
            mpmath_digits=min(
                (result.mpmath_digits for result in results if result.mpmath_digits), default=None
            ),
        )
    return replace(found, reason=f"{label}, {found.reason}")


def _chain_links(claim: Claim, scope: Scope, chains: list[Chain], assumed: Assumptions) -> Iterator[_Link]:
    (chain,) = chains
    members, relations = (
        [scope.meaning(member, claim.latex) for member in chain.members],
        list(chain.relations),
    )
    if (claim.around or claim.tolerance) and "~" not in relations:
        if relations[-1] != "=":
            raise BadInput(
                "a point of expansion or a tolerance belongs to an approximation, not to an inequality"
            )
        relations[-1] = "~"  # texts often write an approximation with a plain =
    numbers = [_rounded(member, claim) for member in chain.members]
    for place, relation in enumerate(relations):
        label = f"between members {place + 1} and {place + 2}"
        # In `x = 0.5 = y` and `x \approx 0.5 < y`, what follows a rounded number is said of the exact value.
        start = next(
            (k for k in range(place, -1, -1) if not (k and numbers[k] and relations[k - 1] in "=~")), 0
        )
        left, right = (
            members[start if relation not in "=~" or numbers[place + 1] else place],
            members[place + 1],
        )
        before, after = numbers[place] if left is members[place] else None, numbers[place + 1]
        if relation not in "=~":
            yield _Link(label, pose(left, relation, right, assumed), check_sign)
        elif relation == "~" and claim.around:
            yield _expansion_link(label, claim, scope, left, right, assumed)
        elif relation == "~" and claim.tolerance:
            yield _tolerance_link(label, claim, scope, pose(left, relation, right, assumed))
        elif after and not (before and before.unit > after.unit):
            yield _number_link(label, pose(left, "=", right, assumed), after, swapped=False)
        elif before:
            yield _number_link(label, pose(right, "=", left, assumed), before, swapped=True)
        else:
            yield _Link(
                label, pose(left, "=", right, assumed), check_identity if relation == "=" else _unweighed
            )


def _rounded(member: Node, claim: Claim) -> PrintedNumber | None:
    number = printed_number(member)
    return number if number and (number.is_decimal or claim.rounded) else None


def _unweighed(problem: Problem, provisional: Provisional) -> Result:
    raise Intractable(
        r"an approximation needs a point of expansion ('around', such as x = 0) or a 'tolerance'"
    )


def _number_link(label: str, problem: Problem, printed: PrintedNumber, swapped: bool) -> _Link:
    def check(problem: Problem, _: Provisional) -> Result:
        result = check_number(problem, printed)
        example = result.counterexample
        return (
            replace(result, counterexample=replace(example, left=example.right, right=example.left))
            if example and swapped
            else result
        )

    return _Link(label, problem, check)


def _expansion_link(
    label: str, claim: Claim, scope: Scope, left: sp.Expr, right: sp.Expr, assumed: Assumptions
) -> _Link:
    centre = Centre(scope.centre(claim.around))
    problem, order = pose(left, "~", right, assumed, keep=set(centre.values)), claim.order
    if order is None:
        # The degree is that of the text: a value put in for a parameter may cancel the last term.
        degrees = (centre.degree(take_ranges(side, [], [])) for side in (right, left))
        order = next((degree for degree in degrees if degree is not None), None)
    check_order(max(order or 0, 0) if claim.order is None else order)
    centre = centre.given(problem.fixed)
    return _Link(label, problem, lambda posed, early: check_approximation(posed, centre, order, early))


def _tolerance_link(label: str, claim: Claim, scope: Scope, problem: Problem) -> _Link:
    node = read_expression(claim.tolerance, scope.vocabulary)
    tolerance = scope.meaning(node, claim.tolerance)
    if not (tolerance.is_Rational and tolerance > 0):
        raise BadInput(rf"the tolerance must be a positive number such as 0.01 or 2\%, not {claim.tolerance}")
    return _Link(
        label, problem, lambda posed, _: check_tolerance(posed, tolerance, relative=node.kind == "percent")
    )


def _solution(claim: Claim, scope: Scope, chains: list[Chain]) -> dict[sp.Symbol, sp.Expr]:
    values = {}
    for chain in chains:
        unknown, value = (scope.meaning(chain.members[end], claim.latex) for end in (0, -1))
        if chain.relations != ("=",) or not unknown.is_Symbol or unknown in values:
            raise Unread(
                "a solution gives each unknown once, as in x = ..., y = ...",
                claim.latex,
                chain.members[0].start,
            )
        if _rounded(chain.members[1], claim):
            raise Intractable("a rounded solution is not supported. Write an exact one as a fraction")
        values[unknown] = value
    return values


def _equations(claim: Claim, scope: Scope) -> list[tuple[sp.Expr, str, sp.Expr]]:
    return [
        (scope.meaning(left, text), relation, scope.meaning(right, text))
        for text in claim.solves
        for left, relation, right in read_chains(text, scope.vocabulary)[0].links()
    ]


def _solution_links(claim: Claim, scope: Scope, chains: list[Chain], assumed: Assumptions) -> Iterator[_Link]:
    values, equations = _solution(claim, scope, chains), _equations(claim, scope)
    links, remaining = substituted(values, equations, assumed)
    for label, (left, relation, right) in links:
        check = {"=": check_identity, "~": _unweighed}.get(relation, check_sign)
        yield _Link(label, pose(left, relation, right, remaining), check)
