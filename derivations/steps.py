"""The steps of a derivation, and the labels by which they name the parts of a model."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.calculus.nodes import Named
from derivations.printing import as_latex, as_text
from derivations.typeset.tex import display

TODAY = sp.Symbol("t")


@dataclass(frozen=True)
class Step:
    """One equation, and what it is. With `small`, the right side is a series in these symbols."""

    title: str
    left: sp.Expr
    right: sp.Expr
    small: tuple[sp.Symbol, ...] = ()
    span: tuple[sp.Expr, ...] = ()  # a lower end, a variable and an upper end, if it holds only there
    notation: Mapping[sp.Symbol, str] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        where = f"  for {' < '.join(map(as_text, self.span))}" if self.span else ""
        return f"{as_text(self.left)} {'≈' if self.small else '='} {as_text(self.right, self.small)}{where}"

    def latex(self) -> str:
        relation = r"\approx" if self.small else "="
        left, *span = (as_latex(own, (), self.notation) for own in (self.left, *self.span))
        where = rf", \quad {' < '.join(span)}" if span else ""
        return f"{left} {relation} {as_latex(self.right, self.small, self.notation)}{where}"

    def _repr_latex_(self) -> str:
        return display(self.latex())


class Steps(tuple[Step, ...]):
    """A tuple that shows itself in a notebook, as do its slices."""

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return Steps(found) if isinstance(index, slice) else found

    def __str__(self) -> str:
        return "\n".join(f"{step.title}: {step}" for step in self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_latex_(self) -> str:
        return "\n".join(
            f"{title[:1].upper()}{title[1:]}:\n" + "\n".join(step._repr_latex_() for step in steps)
            for title, steps in groupby(self, key=lambda step: step.title)
        )


def label(name: str, *arguments: sp.Expr) -> sp.Expr:
    return sp.Function(name)(*(by_labels(sp.S(own)) for own in arguments)) if arguments else sp.Symbol(name)


def by_labels(expr: sp.Expr) -> sp.Expr:
    return expr.replace(lambda node: isinstance(node, Named), lambda node: node.args[1])


def titled_parts(definition: sp.Expr) -> list[Named]:
    """The parts that are steps of their own, innermost first."""
    nodes = sp.postorder_traversal(definition)
    return _in_order(
        list(dict.fromkeys(node for node in nodes if isinstance(node, Named) and node.args[2].name))
    )


def those_used(titled: Mapping[str, Named], definition: sp.Expr) -> list[Step]:
    """A step for each of these primitives that the definition calls by its label."""
    used = {call.func for call in definition.atoms(AppliedUndef)}
    return [
        Step(title, part.args[1], by_labels(part.args[0]))
        for title, part in titled.items()
        if any(call.func in used for call in part.args[1].atoms(AppliedUndef))
    ]


def distinct(steps: Iterable[Step]) -> list[Step]:
    # A part that is used twice has other dummies each time, but reads the same.
    found = list({str(replace(step, span=())): step for step in steps}.values())
    # A range is shown only for a part that has several formulas.
    uses = Counter(as_text(step.left) for step in found if step.span)
    return [step if uses[as_text(step.left)] > 1 else replace(step, span=()) for step in found]


def _in_order(parts: list[Named]) -> list[Named]:
    """Parts of one kind together, as far as each still comes after those that it uses."""
    ordered: list[Named] = []
    for part in parts:
        places = [k for k, other in enumerate(ordered) if other.args[2] == part.args[2]]
        movable = places and not any(part.has(other) for other in ordered[places[-1] + 1 :])
        ordered.insert(places[-1] + 1 if movable else len(ordered), part)
    return ordered
