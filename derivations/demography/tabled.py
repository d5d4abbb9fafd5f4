"""A life table's hazards as SymPy nodes, so that a table is one more survival curve."""

from typing import Any

import sympy as sp

from derivations.demography.mortality import Mortality
from derivations.demography.survival import Curve
from derivations.errors import Intractable
from derivations.printing import latex_of_node


class Data(sp.Atom):
    """Equal to another with the same hazards."""

    __slots__ = ("mortality",)
    mortality: Mortality

    def __new__(cls, mortality: Mortality) -> "Data":
        atom = sp.Atom.__new__(cls)
        atom.mortality = mortality
        return atom

    def __getnewargs__(self) -> tuple[Mortality]:
        return (self.mortality,)

    def _hashable_content(self) -> tuple[str]:
        return (self.mortality.digest,)

    def sort_key(self, order: Any = None) -> tuple:
        return sp.Symbol(self.mortality.digest).sort_key(order)

    def _sympystr(self, printer: Any) -> str:
        return "table"


class Tabled(sp.Expr):
    """Tabled(data, age, cohort, date): it changes its formula where one of the three is whole.

    The date is the sum of the other two. It stands apart since in x + (t - x) rounding would blur a whole t.
    """

    is_commutative = is_real = True
    is_number = False
    letter = ""

    @property
    def mortality(self) -> Mortality:
        return self.args[0].mortality

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        raise Intractable("the hazard of a life table jumps at whole ages and years, and has no derivative")

    def _latex(self, printer: Any) -> str:
        return latex_of_node(self)


class Cumulated(Tabled):
    """The hazard, integrated along a cohort's life from the table's first age."""

    letter = "H"

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        age, cohort = self.args[1:3]
        return Hazard(*self.args) * age.diff(symbol) + Improvement(*self.args) * cohort.diff(symbol)


class Hazard(Tabled):
    """At a whole age or year, that of the one which begins."""

    letter = "mu"


class Improvement(Tabled):
    """The slope of the cumulated hazard from one cohort to the next."""

    letter = "H_c"


def table_survival(mortality: Mortality, cohort: sp.Expr | None = None) -> Curve:
    """Of a cohort, by its date of birth. A single table needs none."""

    def survival(age: sp.Expr) -> sp.Expr:
        born = sp.S.Zero if cohort is None else cohort
        return sp.exp(-Cumulated(Data(mortality), sp.S(age), born, age + born))

    return survival
