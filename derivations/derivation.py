"""The way from a definition to a result, in steps."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from derivations.calculus.domain import Condition
from derivations.calculus.elimination import domain_of
from derivations.calculus.expansion import check_order
from derivations.calculus.field import Field
from derivations.calculus.integration import close
from derivations.calculus.nodes import Cases, Named, is_explicit, unnamed
from derivations.calculus.ratio import Ratio
from derivations.calculus.tidy import tidy
from derivations.demography.tabled import Tabled
from derivations.errors import BadInput, Intractable, not_open
from derivations.expanded import Expanded
from derivations.implicit_steps import implicit_slope, linear_solutions
from derivations.steps import Step, Steps, by_labels, distinct, titled_parts


@dataclass(frozen=True, repr=False)
class Derivation:
    """A quantity at given parameters: its definition, its closed form, and the steps between.

    `symbols` has the parameters that were left open, by name. Nothing is integrated until
    `closed_form` or `steps` is asked for.
    """

    name: str
    symbols: Mapping[str, sp.Symbol]
    _named: Named
    _premises: Callable[[], list[Step]] = field(compare=False)
    _conditions: tuple[Condition, ...]
    _notation: Mapping[sp.Symbol, str] = field(default_factory=dict, compare=False)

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
    def steps(self) -> Steps:
        return Steps((*self.defining_steps, *self.working_steps))

    @property
    def working_steps(self) -> Steps:
        """The rest of the `steps`: each integration and solution."""
        return self._shown(self._worked[1])

    @property
    def result(self) -> Step:
        """The closed form as an equation, or else the last of the defining steps."""
        last = self.defining_steps[-1]
        return last if self.closed_form is None else replace(last, right=self.closed_form)

    @cached_property
    def defining_steps(self) -> Steps:
        """The first of the `steps`: the primitives, and the definition part by part."""
        steps = (
            Step(own.args[2].name, own.args[1], by_labels(own.args[0])) for own in titled_parts(self._named)
        )
        return self._shown((*self._premises(), *distinct(steps)))

    def series(self, parameter: str | Sequence[str], order: int = 2) -> sp.Expr:
        """The Taylor polynomial of the definition about `parameter` = 0.

        With several parameters, as in ["gamma", "n"], the order is the total degree in them.
        """
        with self._expanded(parameter, order) as expanded:
            return expanded.polynomial(expanded.terms(self.definition))

    def series_terms(self, parameter: str | Sequence[str], order: int = 2) -> list[sp.Expr]:
        """The coefficients of `series` from the constant term on; in several parameters, its parts."""
        with self._expanded(parameter, order) as expanded:
            return expanded.terms(self.definition)

    def series_steps(self, parameter: str | Sequence[str], order: int = 2) -> Steps:
        """The series of the parts, for a root the equation of each order, and last the `series` itself."""
        with self._expanded(parameter, order) as expanded:
            title = f"through order {order}, from the definition, by expanding under the integral signs"
            whole = expanded.polynomial(expanded.terms(self.definition))
            last = Step(title, self._named.args[1], whole, expanded.small)
            return self._shown((*expanded.steps(self._named), last))

    def _shown(self, steps: Iterable[Step]) -> Steps:
        return Steps(replace(step, notation=self._notation) for step in steps)

    @contextmanager
    def _expanded(self, parameter: str | Sequence[str], order: int) -> Iterator[Expanded]:
        check_order(order)
        names = (
            list(dict.fromkeys(parameter))
            if isinstance(parameter, list | tuple) and parameter
            else [parameter]
        )
        small = [self._open(str(name)) for name in names]
        try:
            yield Expanded(small, order, self._conditions)
        except (Intractable, BadInput) as error:
            centre = " = ".join(map(str, names))
            raise BadInput(
                f"{self.name} has no Taylor series that we can find about {centre} = 0: {error}"
            ) from None

    def _open(self, parameter: str) -> sp.Symbol:
        if parameter not in self.symbols:
            raise BadInput(f"{self.name}: {not_open(parameter, self.symbols)}")
        return self.symbols[parameter]

    @cached_property
    def _worked(self) -> tuple[sp.Expr | None, list[Step], tuple[sp.Expr, ...]]:
        steps = list(linear_solutions(self._named))
        if self._named.has(Tabled) and not is_explicit(self._named):
            return None, steps, ()

        def record(title: str, left: sp.Expr, right: sp.Expr, span: tuple[sp.Expr, ...] = ()) -> None:
            steps.append(Step(title, by_labels(left), right, span=span))

        try:
            scope = Field(domain_of(self._conditions), to_show=True)
            # The plain integrals first, so that they stand together.
            for part in titled_parts(self._named):
                plain = isinstance(part.args[0], sp.Integral) and len(titled_parts(part)) == 1
                if plain and not any(symbol.is_Dummy for symbol in part.free_symbols):
                    close(part, scope, record)
            implicit = list(implicit_slope(self._named, scope))
            steps += implicit
            result = close(self._named, scope, None if implicit else record)
            if implicit and is_explicit(result):
                record(self._named.args[2].name, self._named.args[1], result)
        except Intractable:
            return None, distinct(steps), ()
        if not is_explicit(result):
            return None, distinct(steps), ()
        divisors = [factor for factor, _ in scope.factorise(Ratio(scope.of(result).den))[1]]
        vanishing = [tidy(scope, factor) for factor in divisors if 0 in scope.sign(factor)]
        result = result.replace(lambda node: isinstance(node, Cases), Cases.as_piecewise)
        return (
            result,
            distinct(steps),
            tuple(factor for factor in vanishing if factor.free_symbols and factor.is_polynomial()),
        )

    def _sympy_(self) -> sp.Expr:
        return self.definition

    def __repr__(self) -> str:
        return f"<Derivation of {self.name} in {', '.join(self.symbols) or 'no open parameter'}>"

    def __str__(self) -> str:
        return str(self.steps)

    def _repr_latex_(self) -> str:
        return self.steps._repr_latex_()
