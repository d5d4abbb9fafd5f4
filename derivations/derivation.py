"""The way from a definition to a result, in steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from derivations.calculus.domain import Condition, in_the_limit
from derivations.calculus.elimination import domain_of
from derivations.calculus.expansion import check_order, taylor_terms
from derivations.calculus.field import Field
from derivations.calculus.integration import close
from derivations.calculus.nodes import Named, is_explicit, unnamed
from derivations.calculus.ratio import Ratio
from derivations.calculus.tidy import tidy
from derivations.errors import BadInput, Intractable, unknown
from derivations.printing import as_latex, as_text


@dataclass(frozen=True)
class Step:
    """One equation, and what it is."""

    title: str
    left: sp.Expr
    right: sp.Expr

    def __str__(self) -> str:
        return f"{as_text(self.left)} = {as_text(self.right)}"

    def latex(self) -> str:
        return f"{as_latex(self.left)} = {as_latex(self.right)}"


@dataclass(frozen=True, repr=False)
class Derivation:
    """A quantity at given parameters: its definition, its closed form, and the steps between.

    `symbols` has the parameters that were left open, by name. Nothing is integrated until
    `closed_form` or `steps` is asked for.
    """

    name: str
    symbols: Mapping[str, sp.Symbol]
    _named: Named
    _premises: tuple[Step, ...] = field(compare=False)
    _conditions: tuple[Condition, ...]

    @cached_property
    def definition(self) -> sp.Expr:
        """The unevaluated integrals and roots that define the quantity."""
        return unnamed(self._named)

    @property
    def closed_form(self) -> sp.Expr | None:
        """The result with no integral or root left in it, or None if we find none."""
        return self._worked[0]

    @property
    def singular(self) -> tuple[sp.Expr, ...]:
        """Where one of these is zero the closed form is 0/0. Derive again with that value put in."""
        return self._worked[2]

    @property
    def steps(self) -> tuple[Step, ...]:
        return (*self.defining_steps, *self._worked[1])

    @cached_property
    def defining_steps(self) -> tuple[Step, ...]:
        """The first of the `steps`: the primitives, and the definition part by part."""
        parts = [node for node in sp.postorder_traversal(self._named) if isinstance(node, Named)]
        steps = (
            Step(part.args[2].name, part.args[1], _by_labels(part.args[0]))
            for part in parts
            if part.args[2].name
        )
        return (*self._premises, *_distinct(list(steps)))

    def series(self, parameter: str, order: int = 2) -> sp.Expr:
        """The Taylor polynomial of the definition about `parameter` = 0."""
        small = self._open(parameter)
        return sp.Add(
            *(term * small**power for power, term in enumerate(self.series_terms(parameter, order)))
        )

    def series_terms(self, parameter: str, order: int = 2) -> list[sp.Expr]:
        """The coefficients of `series`, from the constant term on."""
        check_order(order)
        small = self._open(parameter)
        try:
            scope = Field(domain_of(in_the_limit(self._conditions, small)))
            return [tidy(scope, term) for term in taylor_terms(self.definition, small, order, scope)]
        except (Intractable, BadInput) as error:
            raise BadInput(
                f"{self.name} has no Taylor series that we can find about {parameter} = 0: {error}"
            ) from None

    def _open(self, parameter: str) -> sp.Symbol:
        if parameter not in self.symbols:
            raise BadInput(f"{self.name}: {unknown('open parameter', parameter, self.symbols)}")
        return self.symbols[parameter]

    @cached_property
    def _worked(self) -> tuple[sp.Expr | None, list[Step], tuple[sp.Expr, ...]]:
        steps: list[Step] = []
        try:
            scope = Field(domain_of(self._conditions))
            result = close(self._named, scope, lambda *parts: steps.append(Step(*parts)))
        except Intractable:
            return None, _distinct(steps), ()
        if not is_explicit(result):
            return None, _distinct(steps), ()
        divisors = [factor for factor, _ in scope.factorise(Ratio(scope.of(result).den))[1]]
        vanishing = [tidy(scope, factor) for factor in divisors if 0 in scope.sign(factor)]
        return result, _distinct(steps), tuple(factor for factor in vanishing if factor.is_polynomial())

    def _sympy_(self) -> sp.Expr:
        return self.definition

    def __repr__(self) -> str:
        return f"<Derivation of {self.name} in {', '.join(self.symbols) or 'no open parameter'}>"

    def __str__(self) -> str:
        return "\n".join(f"{step.title}: {step}" for step in self.steps)

    def _repr_latex_(self) -> str:
        rows = (rf"&\text{{{step.title}:}} \\ &\quad {step.latex()}" for step in self.steps)
        return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"


def _by_labels(expr: sp.Expr) -> sp.Expr:
    return expr.replace(lambda node: isinstance(node, Named), lambda node: node.args[1])


def _distinct(steps: list[Step]) -> list[Step]:
    # A part that is used twice has other dummies each time, but reads the same.
    return list({str(step): step for step in steps}.values())
