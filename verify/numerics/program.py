"""What the compiler makes and the machine runs: steps over numbered slots, in nested loops."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import sympy as sp

from derivations.demography.mortality import Mortality

TABLE = "table "  # how the names of their operations start


@dataclass(frozen=True)
class Step:
    target: int
    operation: str
    arguments: tuple[int, ...] = ()
    loop: Loop | None = None  # of an integral, a sum, a root or an optimum, whose arguments are its limits
    imports: tuple[int, ...] = ()  # the slots of this step's own loop that the inner loop reads


@dataclass(eq=False)
class Loop:
    """The steps that depend on one bound variable."""

    variable: int
    steps: list[Step] = field(default_factory=list)
    result: int = -1
    height: int = -1  # of an optimum: the objective, whose slope is the result; of pieces: an exponent
    reads: set[int] = field(default_factory=set)  # every slot read here or further in

    @property
    def slots(self) -> set[int]:
        return {self.variable, *(step.target for step in self.steps)}

    @property
    def depth(self) -> int:
        """How many integrals and roots lie inside one another, within this loop."""
        return max((1 + step.loop.depth for step in self.steps if step.loop), default=0)

    @cached_property
    def operations(self) -> set[str]:
        """Those here and further in."""
        inner = (step.loop.operations for step in self.steps if step.loop)
        return {step.operation for step in self.steps}.union(*inner)

    def leading_to(self, slot: int) -> Loop:
        """The same loop with only the steps that this slot needs, and the slot as its result."""
        needed, steps = {slot}, []
        for step in reversed(self.steps):
            if step.target in needed:
                needed.update(step.arguments, step.imports)
                steps.append(step)
        return Loop(self.variable, steps[::-1], slot)


@dataclass(frozen=True)
class Program:
    inputs: dict[sp.Symbol, int]
    constants: dict[int, Fraction]
    main: Loop
    outputs: tuple[int, ...]
    size: int
    depth: int  # how many integrals and roots lie inside one another
    tables: dict[str, tuple[Mortality, str]]  # by operation, with the letter of what is looked up
