"""A counterexample names the free variables. An author needs the letters that the step itself has."""

from contextlib import suppress
from dataclasses import replace

import mpmath
import sympy as sp

from verify.checks.problem import read_all_assumptions
from verify.checks.scope import Scope
from verify.claims import Claim
from verify.latex.meaning import variable
from verify.numerics.evaluation import evaluate
from verify.results import Result

_IDLE_VALUES = (sp.S.One, sp.S.Half)  # for a variable that cancels in the step


def with_defined_letters(result: Result, claim: Claim) -> Result:
    """Adds those that earlier equations give, where they have values."""
    example = result.counterexample
    if example is None or example.of:
        return result
    scope = Scope(claim.setting, (claim.latex,))
    with suppress(ValueError, ArithmeticError):
        names = dict.fromkeys(scope.names_in(claim.latex))
        letters = {own: scope.read(own) for own in names if not scope.definitions.get(own, ((),))[0]}
        needed = sp.Tuple(*(own for name, own in letters.items() if own != variable(name))).free_symbols
        # Any other plain letter is in the example already, or cancels, or is the index of a sum.
        letters = {name: own for name, own in letters.items() if own.free_symbols <= needed}
        point = {variable(name): scope.read(value) for name, value in example.at.items()}
        conditions = read_all_assumptions(scope).conditions
        for idle in needed - point.keys():
            fitting = (own for own in _IDLE_VALUES if not any(c.is_violated({idle: own}) for c in conditions))
            point[idle] = next(fitting, sp.nan)
        values = {name: evaluate(own, point, 12) for name, own in letters.items() if name not in example.at}
        shown = {name: mpmath.nstr(own, 10).removesuffix(".0") for name, own in values.items()}
        return replace(result, counterexample=replace(example, at={**example.at, **shown}))
    return result
