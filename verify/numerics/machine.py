"""Runs a compiled program. Each step handles all the nodes of a panel at once."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, lru_cache
from itertools import repeat

from verify.numerics.analyticity import Lookout
from verify.numerics.arithmetic import Arithmetic, NotConverged, Number
from verify.numerics.balls import Balls
from verify.numerics.program import Loop, Program, Step
from verify.numerics.quadrature import Plan, integrate, integrate_many, is_too_short, tabulate
from verify.numerics.roots import Point, find_root

_BITS_A_LEVEL = 3  # an inner result must be smoother than the outer rule can see
_lookout = lru_cache(maxsize=256)(Lookout.of)


@lru_cache(maxsize=256)
def _dear_parts(loop: Loop) -> list[Loop]:
    integrals = [step for step in loop.steps if step.operation == "integral"] if loop.depth > 1 else []
    return [loop.leading_to(step.target) for step in integrals]


class Machine:
    """One run. What fails becomes nan, and `failure` keeps the reason.

    `hints` has brackets for outermost roots, by slot. With `tanh_sinh`, outermost integrals
    use that rule where they can, as a method of another kind.
    """

    def __init__(
        self,
        program: Program,
        ar: Arithmetic,
        hints: Mapping[int, Point] | None = None,
        tanh_sinh: bool = False,
    ) -> None:
        self.program, self.ar, self.hints, self.tanh_sinh = program, ar, hints or {}, tanh_sinh
        self.slots: list[Number] = [None] * program.size
        self.failure: str | None = None
        self.work = len(program.main.steps)  # operations done: a cost that is the same on every run
        self._tables: dict[int, Callable[[list[Number]], list[Number]]] = {}
        self._body = cache(lambda loop, level: _Body(self, loop, level))

    def run(self, point: Mapping[object, Fraction]) -> list[Number]:
        ar, slots = self.ar, self.slots
        for slot, value in self.program.constants.items():
            slots[slot] = ar.number(value)
        for symbol, slot in self.program.inputs.items():
            slots[slot] = ar.number(point[symbol])
        for step in self.program.main.steps:
            arguments = [slots[slot] for slot in step.arguments]
            try:
                slots[step.target] = (
                    self._inner(step, 0, *arguments)
                    if step.loop
                    else ar.operations[step.operation](*arguments)
                )
            except NotConverged as error:
                slots[step.target], self.failure = ar.nan, str(error)
        return [slots[slot] for slot in self.program.outputs]

    def _aim(self, level: int) -> int:
        return self.ar.precision.aim + _BITS_A_LEVEL * level

    def _inner(self, step: Step, level: int, low: Number, high: Number) -> Number:
        assert step.loop
        body = self._body(step.loop, level + 1)
        if step.operation == "integral":
            if self.tanh_sinh and not level:
                body.plan.singular.add(1)
            with self._tabulated(step.loop, level, low, high):
                return integrate(self.ar, body, low, high, self._aim(level), body.plan)
        nested = any(inner.loop for inner in step.loop.steps)
        aim = self._aim(level) - 4 if nested else self.ar.precision.bits - 16
        return find_root(self.ar, lambda x: body([x])[0], low, high, aim, self.hints.get(step.target))

    @contextmanager
    def _tabulated(self, loop: Loop, level: int, low: Number, high: Number) -> Iterator[None]:
        """The inner integrals of a triple one are mostly smoother than the whole, and need fewer nodes."""
        parts = _dear_parts(loop)
        try:
            for part in parts if parts and not is_too_short(self.ar, low, high) else ():
                if table := tabulate(self.ar, self._body(part, level + 1), low, high, self._aim(level)):
                    self._tables[part.result] = table
            yield
        finally:
            for part in parts:
                self._tables.pop(part.result, None)

    def columns(self, loop: Loop, points: list[Number], level: int) -> dict[int, list[Number]]:
        """The values of each of the loop's slots at the points."""
        slots, operations, columns = self.slots, self.ar.operations, {loop.variable: points}
        self.work += len(points) * (len(loop.steps) + 3) + 100
        for step in loop.steps:
            arguments = [columns.get(slot) or repeat(slots[slot], len(points)) for slot in step.arguments]
            if step.loop is None:
                columns[step.target] = list(map(operations[step.operation], *arguments))
            elif step.target in self._tables:
                columns[step.target] = self._tables[step.target](points)
            elif step.operation == "integral" and not step.imports and len(points) > 2:
                body, (lows, highs) = self._body(step.loop, level + 1), map(list, arguments)
                columns[step.target] = integrate_many(self.ar, body, lows, highs, self._aim(level), body.plan)
            else:
                column = columns[step.target] = []
                for place, (low, high) in enumerate(zip(*arguments, strict=True)):
                    for slot in step.imports:
                        slots[slot] = columns[slot][place]
                    column.append(self._inner(step, level, low, high))
        return columns


class _Body:
    """A loop as a function of its variable."""

    def __init__(self, machine: Machine, loop: Loop, level: int) -> None:
        self.machine, self.loop, self.level = machine, loop, level
        nodes, self.nested = machine.ar.precision.nodes, machine.program.depth > 1
        self.plan = Plan(max(16, nodes // 2) if level > 1 and machine.program.depth > 2 else nodes)
        self.columns: dict[int, list[Number]] = {}

    def __call__(self, points: list[Number]) -> list[Number]:
        self.columns = self.machine.columns(self.loop, points, self.level)
        return self.columns.get(self.loop.result) or [self.machine.slots[self.loop.result]] * len(points)

    def is_tame(self, low: Number, high: Number, allowance: int = 1) -> bool:
        lookout = _lookout(self.loop)
        if not isinstance(self.machine.ar, Balls) or not lookout.parts:
            return True
        return lookout.is_tame(
            self.machine.slots, low, high, [self._size(slot) * allowance for slot in lookout.parts]
        )

    def largest(self, low: Number, high: Number) -> Number:
        lookout = _lookout(self.loop)
        bounds = lookout.bounds(self.machine.slots, low, high)
        if lookout.parts == (self.loop.result,):
            return bounds[0]
        # The inner integrals are known at the nodes alone, so they are taken to be no larger elsewhere.
        bound = self._size(self.loop.result)
        for largest, slot in zip(bounds, lookout.parts, strict=True):
            bound *= largest / self._size(slot)
        return self.machine.ar.upper(bound)

    def _size(self, slot: int) -> Number:
        column, upper = self.columns[slot], self.machine.ar.upper
        return max(upper(column[0]), upper(column[len(column) // 3]), upper(column[-1]))
