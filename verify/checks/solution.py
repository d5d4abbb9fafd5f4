"""Do the stated values solve the equations?"""

from dataclasses import replace

import sympy as sp

from derivations.calculus.domain import Condition
from derivations.calculus.field import Field
from derivations.calculus.integration import close
from derivations.calculus.tidy import tidy
from derivations.errors import Intractable
from verify.checks.problem import Assumptions, pose
from verify.checks.proof import prove

Link = tuple[sp.Expr, str, sp.Expr]


def substituted(
    values: dict[sp.Symbol, sp.Expr], equations: list[Link], assumed: Assumptions
) -> tuple[list[Link], Assumptions]:
    """What must hold if the values are a solution, and on which domain.

    An assumption about an unknown is a demand on the solution, not a limit on where it is tried.
    """
    unknowns = set(values)
    if any(value.free_symbols & unknowns for value in values.values()):
        raise Intractable("a solution must give each unknown without the unknowns")
    absent = (
        unknowns - sp.Tuple(*(side for left, _, right in equations for side in (left, right))).free_symbols
    )
    if absent:
        raise Intractable(f"the equations do not contain {min(map(str, absent))}")
    if any(
        part.free_symbols & unknowns
        for part in (*assumed.equations, *(value for value, _ in assumed.choices))
    ):
        raise Intractable("an unknown is fixed, or confined to a set, by an assumption")
    demands = [known for known in assumed.conditions if known.excess.free_symbols & unknowns]
    links = [*equations, *((known.excess, known.relation, sp.S.Zero) for known in demands)]
    kept: tuple[Condition, ...] = tuple(known for known in assumed.conditions if known not in demands)
    return [
        (left.xreplace(values), relation, right.xreplace(values)) for left, relation, right in links
    ], replace(assumed, conditions=kept)


def require_unique(unknowns: list[sp.Symbol], equations: list[Link], assumed: Assumptions) -> None:
    """Passes if the equations are linear in the unknowns, with a determinant that is never zero."""
    problems = [pose(*equation, assumed) for equation in equations]
    whole = pose(sp.Tuple(*(left - right for left, _, right in equations)), "=", sp.S.Zero, assumed)
    field = Field(whole.domain)
    residuals = [tidy(field, field.of(close(problem.left - problem.right, field))) for problem in problems]
    rates = [
        [tidy(field, field.of(residual.diff(unknown))) for unknown in unknowns] for residual in residuals
    ]
    matrix = sp.Matrix(rates)
    linear = (
        matrix.is_square
        and not matrix.free_symbols & set(unknowns)
        and not sp.Tuple(*residuals).has(sp.floor, sp.sign)
    )
    if not linear or not prove(replace(whole, left=matrix.det(), relation="!=")).holds:
        raise Intractable("it is a solution, but only a regular linear system can be shown to have no other")
