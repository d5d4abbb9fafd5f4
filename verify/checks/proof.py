"""The symbolic route: carry out the integrals, and bring the difference of the sides to normal form."""

from dataclasses import dataclass
from itertools import product
from math import prod

import sympy as sp

from derivations.calculus import signs
from derivations.calculus.domain import Domain
from derivations.calculus.elimination import EmptyDomain
from derivations.calculus.field import Field
from derivations.calculus.integration import close
from derivations.calculus.nodes import Root, is_explicit
from derivations.calculus.ratio import Ratio
from derivations.calculus.tidy import tidy
from derivations.errors import Intractable
from derivations.printing import as_latex
from verify.checks.problem import Problem, special_case

_MOST_CASES = 16


@dataclass(frozen=True)
class Proof:
    """`residual` is left less right in closed form, where that was found and is not zero."""

    holds: bool
    residual: sp.Expr | None = None


def prove(problem: Problem) -> Proof:
    """For all values at once, or else for each value of the variables that have few."""
    general = _attempt(problem)
    sets = {span.symbol: span.choices for span in problem.domain.ranges if span.choices}
    if general.holds or not sets or prod(map(len, sets.values())) > _MOST_CASES:
        return general
    for values in product(*sets.values()):
        try:
            special = special_case(problem, dict(zip(sets, values, strict=True)))
        except EmptyDomain:
            continue
        if not _attempt(special).holds:
            return general
    return Proof(True)


def is_zero(expr: sp.Expr) -> bool:
    """Whether an expression with no variable in it is proved to be zero."""
    return _attempt(Problem(expr, "=", sp.S.Zero, Domain(), {})).holds


def where_defined(problem: Problem) -> str:
    """Names the points of the domain at which the formula divides by zero, if there may be any."""
    field, found = Field(problem.domain), []
    variables = {span.symbol for span in problem.domain.ranges}
    for power in sorted(sp.Tuple(problem.left, problem.right).atoms(sp.Pow), key=sp.default_sort_key):
        if (
            power.exp.is_negative
            and power.base.free_symbols <= variables
            and power.base.is_rational_function()
        ):
            factors = field.factorise(Ratio(field.of(power.base).num))[1] if is_explicit(power.base) else []
            found += [
                f"{as_latex(tidy(field, factor))} = 0" for factor, _ in factors if 0 in field.sign(factor)
            ]
    return f", except where it divides by zero: {' or '.join(dict.fromkeys(found))}" if found else ""


def _attempt(problem: Problem) -> Proof:
    try:
        field = Field(problem.domain)
        gap = field.of(close(problem.left, field)) - field.of(close(problem.right, field))
        wanted = signs.ZERO if problem.relation == "=" else signs.OF_RELATION[problem.relation]
        holds = field.is_zero(gap) and 0 in wanted
        if problem.relation == "=":
            holds = (
                holds
                or _is_the_root(field, problem.left, problem.right)
                or _is_the_root(field, problem.right, problem.left)
            )
        else:
            holds = holds or field.sign(gap) <= wanted
        if not _divisions_are_harmless(field, strict=0 not in wanted):
            return Proof(False)
        residual = None if holds else field.expression(gap)
        return Proof(holds, residual if residual is not None and is_explicit(residual) else None)
    except Intractable:
        return Proof(False)


def _is_the_root(field: Field, root: sp.Expr, candidate: sp.Expr) -> bool:
    if not isinstance(root, Root):
        return False
    residual, unknown, low, high = root.args
    rooms = [room for end, room in ((low, candidate - low), (high, high - candidate)) if not end.is_infinite]
    inside = all(field.sign(field.of(close(room, field))) == signs.POSITIVE for room in rooms)
    return inside and field.is_zero(field.of(close(residual.xreplace({unknown: candidate}), field)))


def _divisions_are_harmless(field: Field, strict: bool) -> bool:
    """Whether the result extends to the points at which integration divided by zero.

    It does by continuity, if those are the zeros of a polynomial in variables that have room to
    move. A strict inequality does not survive a limit.
    """
    roomy = {
        span.symbol for span in field.domain.ranges if not span.discrete and _has_room(field, span.symbol)
    }
    variables = {span.symbol for span in field.domain.ranges}
    for divisor in field.divisors:
        for factor, power in field.factorise(divisor)[1]:
            if power > 0 and 0 in field.sign(factor):
                polynomial = all(field.kernels[index].kind == "symbol" for index in factor.variables())
                if strict or not polynomial or not field.symbols(factor) & variables <= roomy:
                    return False
    return True


def _has_room(field: Field, symbol: sp.Symbol) -> bool:
    lowers, uppers = field.limits(field.index(symbol))
    return not any(field.is_zero(high - low) for low, _ in lowers for high, _ in uppers)
