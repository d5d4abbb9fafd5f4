"""Do the stated values solve the equations?"""

from dataclasses import replace

import sympy as sp

from derivations.calculus.field import Field
from derivations.calculus.integration import close
from derivations.calculus.tidy import tidy
from derivations.errors import Intractable
from verify.checks.problem import Assumptions, pose, spell_condition
from verify.checks.proof import prove
from verify.checks.scope import take_ranges

Link = tuple[sp.Expr, str, sp.Expr]


def substituted(
    values: dict[sp.Symbol, sp.Expr], equations: list[Link], assumed: Assumptions
) -> tuple[list[tuple[str, Link]], Assumptions]:
    """What must hold if the values are a solution, each with a label, and on which domain.

    An assumption or a range for an unknown is a demand on the solution, not a limit on where it is tried.
    """
    unknowns, conditions, choices = set(values), list(assumed.conditions), list(assumed.choices)
    sides = take_ranges(sp.Tuple(*((left, right) for left, _, right in equations)), conditions, choices)
    if any(value.free_symbols & unknowns for value in values.values()):
        raise Intractable("a solution must give each unknown without the unknowns")
    if absent := unknowns - sides.free_symbols:
        raise Intractable(f"the equations do not contain {min(map(str, absent))}")
    if any(part.free_symbols & unknowns for part in (*assumed.equations, *(value for value, _ in choices))):
        raise Intractable("an unknown is fixed, or confined to a set, by an assumption")
    demands = [known for known in dict.fromkeys(conditions) if known.excess.free_symbols & unknowns]
    links = [
        (
            f"for the condition {spell_condition(known)}",
            (known.excess.xreplace(values), known.relation, sp.S.Zero),
        )
        for known in demands
    ]
    for number, ((left, right), (_, relation, _)) in enumerate(
        zip(sides.xreplace(values), equations, strict=True), start=1
    ):
        links.append((f"in equation {number}", (left, relation, right)))
    kept = tuple(known for known in conditions if known not in demands)
    return links, replace(assumed, conditions=kept, choices=tuple(choices))


def require_unique(unknowns: list[sp.Symbol], equations: list[Link], assumed: Assumptions) -> None:
    """Passes if the equations are linear in the unknowns, with a determinant that is never zero."""
    if any(relation != "=" for _, relation, _ in equations):
        raise Intractable("it is a solution, but an inequality has others")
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
