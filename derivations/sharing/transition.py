"""The second level, year after year. Until year 0 all is steady, and everyone draws that year's ratio."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from derivations.calculus.nodes import Let, Named, bound, unnamed
from derivations.sharing.second_level import Retirees, best_factor, best_replacement_rate
from derivations.steps import label

MAX_YEAR = 100
OUTPUTS = ("replacement_rate", "factor", "pension")

# In a year: those left of the retirees of year 0, and then those left of each later year's new retirees.
AgeStructure = Callable[[int], list[sp.Expr]]


def geometric_structure(surviving: sp.Expr, growth: sp.Expr, span: int) -> AgeStructure:
    """A fixed share survives each year, up to a last age. New cohorts are of size 1 until year 0."""

    def heads(year: int) -> list[sp.Expr]:
        later = (
            (1 + growth) ** cohort * surviving ** (year - cohort) * int(year - cohort <= span)
            for cohort in range(1, year + 1)
        )
        return [sp.Add(*(surviving**age for age in range(year, span + 1))), *later]

    return heads


def carried_forward(
    structure: Callable[[int], list[Any]],
    first: Any,
    best: Callable[[int, Any, Any], tuple[Any, Any]],
    years: int,
) -> tuple[list[Any], list[Any]]:
    """Each year's replacement rate and factor, as formulas or as arrays. `first` is the ratio of year 0.

    `best` gives both from the year, what fully indexed pensions would take, and the share of new retirees.
    """
    rates, factors = [first], [1]
    for now in range(1, years + 1):
        *old, new = structure(now)
        due = 0
        for heads, rate, factor in zip(old, rates, factors, strict=True):
            due = due * factor + heads * rate
        everyone = sum(old, new)
        rate, factor = best(now, due / everyone, new / everyone)
        rates.append(rate)
        factors.append(factor)
    return rates, factors


def outcome(
    structure: AgeStructure, benefit_ratio: Callable[[int], sp.Expr], eta: sp.Expr, year: int, output: str
) -> Named:
    """`pension` is that of the retirees of year 0, over the wage of the day."""
    values = {}

    def best(now: int, due: sp.Expr, new: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        alpha, rate, factor = (bound(f"{own}_{now}") for own in ("alpha", "deltatilde", "betatilde"))
        retirees = Retirees.canonical(benefit_ratio(now), alpha, new, eta)
        values[alpha] = due
        values[rate] = unnamed(best_replacement_rate(retirees))
        values[factor] = unnamed(best_factor(retirees))
        return rate, factor

    rates, factors = carried_forward(structure, benefit_ratio(0), best, year)
    found = dict(zip(OUTPUTS, (rates[-1], factors[-1], sp.Mul(rates[0], *factors)), strict=True))[output]
    return Named(Let.of(values, found), label("y", year), f"the {output.replace('_', ' ')} in that year")
