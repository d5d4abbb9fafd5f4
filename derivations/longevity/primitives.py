"""What the model assumes: a survival curve that shifts to higher ages from one cohort to the next.

Ages count from birth, and a cohort is named by its date of birth, so those aged x at date t are cohort t - x.
"""

from dataclasses import dataclass

import sympy as sp

from derivations.calculus.nodes import Named
from derivations.calculus.solving import fixed_point
from derivations.demography import survival as curves
from derivations.demography.mortality import Mortality
from derivations.demography.tabled import table_survival
from derivations.errors import BadInput
from derivations.steps import Step, label, those_used

ZERO = sp.S.Zero


@dataclass(frozen=True)
class Surface:
    k: sp.Expr
    M: sp.Expr
    b: sp.Expr
    survival: str | Mortality = "gompertz"
    c_max: sp.Expr | None = None

    def __post_init__(self) -> None:
        if isinstance(self.survival, Mortality) and self.c_max is not None:
            raise BadInput("c_max belongs to the stylised curves, and not to a life table")


def curve(surface: Surface) -> curves.Curve:
    """That of cohort 0."""
    if surface.survival == "gompertz":
        return curves.modal_gompertz_survival(surface.M, surface.b)
    if surface.survival == "general":
        return curves.any_survival(endless=True)
    return curves.power_survival(surface.M, ZERO)


def shift(surface: Surface, cohort: sp.Expr) -> sp.Expr:
    """By how many years a cohort outlives cohort 0."""
    return surface.k * (cohort if surface.c_max is None else sp.Min(cohort, surface.c_max))


def _of_cohort(surface: Surface, cohort: sp.Expr) -> curves.Curve:
    if isinstance(surface.survival, Mortality):
        return table_survival(surface.survival, cohort)
    return lambda age: curve(surface)(age - shift(surface, cohort))


def alive(surface: Surface, age: sp.Expr, cohort: sp.Expr) -> Named:
    return Named(_of_cohort(surface, cohort)(age), label("ell", age, cohort))


def hazard(surface: Surface, age: sp.Expr, cohort: sp.Expr) -> Named:
    return Named(curves.hazard(_of_cohort(surface, cohort), age), label("mu", age, cohort))


def last_age(surface: Surface, cohort: sp.Expr) -> sp.Expr:
    if isinstance(surface.survival, Mortality):
        return sp.Integer(surface.survival.end)
    return surface.M + shift(surface, cohort) if surface.survival == "rectangular" else sp.oo


def oldest_age(surface: Surface, date: sp.Expr) -> sp.Expr:
    """The age of the cohort that reaches its last age at this date."""
    if surface.survival != "rectangular":
        return last_age(surface, date)
    rising = fixed_point(lambda age: surface.M + surface.k * (date - age))
    return rising if surface.c_max is None else sp.Min(rising, last_age(surface, surface.c_max))


def premises(surface: Surface, definition: sp.Expr) -> list[Step]:
    x, c = sp.symbols("x c", real=True)
    kind = surface.survival if isinstance(surface.survival, str) else "H is the tables' cumulated hazard"
    titled = {
        f"survival of cohort c to age x ({kind})": alive(surface, x, c),
        "its hazard, the rate at which survival falls": hazard(surface, x, c),
    }
    return those_used(titled, definition)
