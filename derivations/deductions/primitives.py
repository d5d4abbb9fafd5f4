"""What the model assumes: who lives how long, and the pension formula of each system.

Ages count from birth. Money is in units of a year's contribution tau W, at the wage of its date.
"""

from dataclasses import dataclass

import sympy as sp

from derivations.calculus.nodes import Named
from derivations.demography import survival as curves
from derivations.demography.mortality import Mortality
from derivations.demography.tabled import table_survival
from derivations.steps import Step, label, those_used

ZERO, ONE = sp.S.Zero, sp.S.One


@dataclass(frozen=True)
class Scheme:
    system: str = "ndc"
    A: sp.Expr = ZERO
    R_star: sp.Expr = ZERO
    delta: sp.Expr = ZERO
    survival: str | Mortality = "rectangular"
    omega: sp.Expr = ZERO
    alpha: sp.Expr = ZERO
    beta: sp.Expr = ZERO

    @property
    def end(self) -> sp.Expr:
        if isinstance(self.survival, Mortality):
            return sp.Integer(self.survival.end)
        return sp.oo if self.survival == "gompertz" else self.omega


def curve(scheme: Scheme) -> curves.Curve:
    if isinstance(scheme.survival, Mortality):
        return table_survival(scheme.survival)
    if scheme.survival == "gompertz":
        return curves.gompertz_survival(scheme.alpha, scheme.beta)
    return (
        curves.any_survival() if scheme.survival == "general" else curves.power_survival(scheme.omega, ZERO)
    )


def alive(scheme: Scheme) -> curves.Curve:
    return lambda age: Named(curve(scheme)(age), label("S", age))


def years(scheme: Scheme, start: sp.Expr, end: sp.Expr) -> Named:
    lived = curves.years_lived(alive(scheme), start, end, "a")
    return Named(lived, label("T", start, end), "the years lived between two ages, per birth")


def discounted_years(scheme: Scheme, start: sp.Expr, end: sp.Expr, rate: sp.Expr, name: str = "J") -> Named:
    lived = curves.present_value(alive(scheme), rate, start, end)
    return Named(lived, label(name, start, end), "the years lived between two ages, discounted")


def years_left(scheme: Scheme, age: sp.Expr) -> sp.Expr:
    """T(age, end). Inside an integral over retirement ages, the endless part is then the same for all."""
    if scheme.end.is_infinite and age.has(sp.Dummy):
        return years(scheme, age, scheme.R_star) + years(scheme, scheme.R_star, scheme.end)
    return years(scheme, age, scheme.end)


def target_pension(scheme: Scheme) -> Named:
    level = years(scheme, scheme.A, scheme.R_star) / years_left(scheme, scheme.R_star)
    return Named(level, label("p^*"), "the pension that balances the budget if all retire at the target age")


def formula_pension(scheme: Scheme, age: sp.Expr) -> Named:
    """What the system's formula gives to those who retire at this age, before any deduction."""
    if scheme.system == "ndc":
        level, rule = (
            years(scheme, scheme.A, age) / years_left(scheme, age),
            "the account over the years left",
        )
    elif scheme.system == "ar":
        level = target_pension(scheme) * (age - scheme.A) / (scheme.R_star - scheme.A)
        rule = "in proportion to the years worked"
    else:
        level, rule = target_pension(scheme), "the same at every age"
    return Named(level, label("p", age), f"the formula pension: {rule}")


def premises(scheme: Scheme, definition: sp.Expr) -> list[Step]:
    kind = scheme.survival if isinstance(scheme.survival, str) else "H is the table's cumulated hazard"
    titled = {f"survival to age a ({kind})": alive(scheme)(sp.Symbol("a", real=True))}
    return [] if scheme.survival == "general" else those_used(titled, definition)
