"""Runs a compiled program. Each step handles all the nodes of a panel at once."""

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, pairwise, repeat
from math import inf, prod

from verify.numerics.analyticity import Lookout
from verify.numerics.arithmetic import Arithmetic, NotConverged, Number
from verify.numerics.balls import Balls
from verify.numerics.program import Loop, Program, Step
from verify.numerics.quadrature import UNSETTLED, Plan, integrate, integrate_many, is_too_short, tabulate
from verify.numerics.roots import Point, find_root
from verify.numerics.scans import find_optimum, find_sole_root
from verify.numerics.series import MAX_TERMS, infinite_product, infinite_sum
from verify.numerics.tables import exponential_integrals, pieces, table_operation
from verify.numerics.tails import find_reach, grows, negligible_tail

_BITS_A_LEVEL = 3  # an inner result must be smoother than the outer rule can see
_NODES_A_YEAR = 16
_BOX_COST = 30  # of a step on a box or an interval, in steps on a ball
_MOST_REMEMBERED, _MOST_ASKED = 500, 50_000
_WAVES, _STEPS = ("sin", "cos", "tan", "cot", "sec", "csc", "besselj"), ("floor", "ceiling")
_INTEGRALS: dict[tuple, tuple[Number, int]] = {}
_lookout = lru_cache(maxsize=256)(Lookout.of)
_table_operation = lru_cache(maxsize=8)(table_operation)


@lru_cache(maxsize=256)
def _dear_parts(loop: Loop) -> list[Loop]:
    integrals = [step for step in loop.steps if step.operation == "integral"] if loop.depth > 1 else []
    return [loop.leading_to(step.target) for step in integrals]


@lru_cache(maxsize=256)
def _outside(loop: Loop) -> list[int]:
    return sorted((loop.reads | {loop.result, loop.height}) - loop.slots)


@lru_cache(maxsize=256)
def _slope_and_height(loop: Loop) -> tuple[Loop, Loop]:
    return loop.leading_to(loop.result), loop.leading_to(loop.height)


class Machine:
    """One run. What fails becomes nan, and `failure` keeps the reason.

    `hints` has brackets for outermost roots, by slot. With `tanh_sinh`, outermost integrals
    use that rule where they can, as a method of another kind. `cuts` has the places at which outermost
    integrals are halved, by slot; a run starts from those, and adds its own.
    """

    def __init__(
        self,
        program: Program,
        ar: Arithmetic,
        hints: Mapping[int, Point] | None = None,
        tanh_sinh: bool = False,
        most_work: float = inf,
        cuts: dict[int, set[int]] | None = None,
    ) -> None:
        self.most_work, self.cuts = most_work, cuts
        self.program, self.ar, self.hints, self.tanh_sinh = program, ar, hints or {}, tanh_sinh
        self.slots: list[Number] = [None] * program.size
        tables = {name: _table_operation(ar, *own) for name, own in program.tables.items()}
        self.operations = ar.operations | tables if tables else ar.operations
        self.failure: str | None = None
        self.work = len(program.main.steps)  # operations done: a cost that is the same on every run
        self._tables: dict[int, Callable[[list[Number]], list[Number]]] = {}
        self._has_searched = False
        self._asked: dict[tuple, Number] = {}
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
                if step.loop is None:
                    slots[step.target] = self.operations[step.operation](*arguments)
                elif step.operation == "integral" and not step.loop.depth and self.cuts is None:
                    slots[step.target] = self._remembered(step.loop, step, arguments)
                else:
                    slots[step.target] = self._inner(step, 0, *arguments)
            except NotConverged as error:
                slots[step.target], self.failure = ar.nan, str(error)
        return [slots[slot] for slot in self.program.outputs]

    def _remembered(self, loop: Loop, step: Step, limits: list[Number]) -> Number:
        """The cells of a table share most integrals. Their work counts each time, so budgets do not vary."""
        own = {slot: place for place, slot in enumerate((loop.variable, *(s.target for s in loop.steps)))}
        steps = tuple(
            (
                s.operation,
                *(own[slot] if slot in own else self.ar.key(self.slots[slot]) for slot in s.arguments),
            )
            for s in loop.steps
        )
        key = (
            self.ar,
            self.tanh_sinh,
            self.program.depth,
            steps,
            own[loop.result],
            *map(self.ar.key, limits),
        )
        known = _INTEGRALS.get(key)
        if known is None:
            before = self.work
            known = self._inner(step, 0, *limits), self.work - before
            if len(_INTEGRALS) >= _MOST_REMEMBERED:
                _INTEGRALS.clear()
            _INTEGRALS[key], self.work = known, before
        self.work += known[1]
        return known[0]

    def _aim(self, level: int) -> int:
        return self.ar.precision.aim + _BITS_A_LEVEL * level

    def _inner(self, step: Step, level: int, low: Number, high: Number, *more: Number) -> Number:
        """`more` is the guess for a root, for a tail the integral up to it, and for pieces their lines."""
        assert step.loop
        if step.operation.endswith("pieces"):
            return self._in_pieces(step, level, [low], [high], list(more))[0]
        body, given = self._body(step.loop, level + 1), more[0] if more else None
        if self.cuts is not None and not level:
            body.plan.halved = self.cuts.setdefault(step.target, set())
        if step.operation == "integral":
            if self.tanh_sinh and not level:
                body.plan.singular.add(1)
            with self._tabulated(step.loop, level, low, high) if _dear_parts(step.loop) else nullcontext():
                return integrate(self.ar, body, low, high, self._aim(level), body.plan)
        if step.operation == "reach":
            return find_reach(self.ar, body, self._aim(level))
        if step.operation == "tail":
            return self._tail(body, level, self.ar.lower(given))
        if step.operation in ("sum", "product"):
            return self._counted(body, low, high, step.operation == "sum", level)
        self._has_searched = True
        nested = any(inner.loop for inner in step.loop.steps)
        aim = self._aim(level) - 4 if nested else self.ar.precision.bits - 16
        if step.operation == "root":
            return find_root(self.ar, body, low, high, aim, self.hints.get(step.target), given)
        if step.operation == "sole root":
            return find_sole_root(self.ar, body, low, high, aim)
        slope, height = (self._body(own, level + 1) for own in _slope_and_height(step.loop))
        return find_optimum(self.ar, slope, height, low, high, aim)

    def _in_pieces(
        self, step: Step, level: int, lows: list[Number], highs: list[Number], lines: list[Number]
    ) -> list[Number]:
        """Integrals of one function over a life table, between many pairs of limits."""
        ar, points = self.ar, list({id(own): own for own in (*lows, *highs)}.values())
        if not all(map(ar.is_finite, (*points, *lines))):
            return [ar.nan] * len(lows)
        points.sort(key=ar.mid)
        stretches = [pieces(ar, *ends, lines) for ends in pairwise(points)]
        values = iter(self._over(step, level, [span for own in stretches for span in own]))
        sums = accumulate((sum(next(values) for _ in own) for own in stretches), initial=ar.number(0))
        primitive = dict(zip(map(id, points), sums, strict=True))
        return [primitive[id(high)] - primitive[id(low)] for low, high in zip(lows, highs, strict=True)]

    def _over(self, step: Step, level: int, spans: list[tuple[Number, Number]]) -> list[Number]:
        assert step.loop
        ar, body = self.ar, self._body(step.loop, level + 1)
        body.is_exponential = step.operation == "exponential pieces"
        # For a method of another kind, mpmath takes outermost integrals by quadrature.
        if body.is_exponential and (level or (ar.keeps_radius and not self.tanh_sinh)):
            return exponential_integrals(ar, body.factor_and_exponent, spans) if spans else []
        plan = Plan(_NODES_A_YEAR)
        return [integrate(ar, body, *span, self._aim(level), plan) for span in spans]

    def _tail(self, body: "_Body", level: int, near: Number) -> Number:
        ar, aim = self.ar, self._aim(level)
        if not ar.is_finite(near):
            return ar.nan
        known_to_matter = self.cuts is not None and not level and body.plan.halved
        if (
            near > 0
            and not known_to_matter
            and (bound := negligible_tail(ar, body, ar.lower(near / 2**aim))) is not None
        ):
            return ar.widen(ar.number(0), bound)
        if not body.nested and grows(ar, body):
            raise NotConverged(UNSETTLED)
        if self.tanh_sinh and not level:
            body.plan.singular.add(1)
        return integrate(ar, body, ar.number(0), ar.number(1), aim, body.plan, near)

    def _repeatedly(self, step: Step, level: int, limits: tuple[Number, ...]) -> Number:
        """The search for a root asks again and again for those inner integrals that its unknown is not in."""
        assert step.loop
        if not self._has_searched:
            return self._inner(step, level, *limits)
        inputs = (*limits, *(self.slots[slot] for slot in _outside(step.loop)))
        key = (step.target, *map(self.ar.key, inputs))
        if key not in self._asked:
            if len(self._asked) >= _MOST_ASKED:
                self._asked.clear()
            self._asked[key] = self._inner(step, level, *limits)
        return self._asked[key]

    def _counted(self, body: "_Body", low: Number, high: Number, adds: bool, level: int) -> Number:
        ar = self.ar
        first, last = (ar.whole(end) for end in (low, high))
        if first is not None and high == ar.operations["oo"]():
            endless = infinite_sum if adds else infinite_product
            return endless(ar, body, first, self._aim(level), self.tanh_sinh and not level)
        if first is None or last is None:
            return ar.nan
        if last - first >= MAX_TERMS:
            raise NotConverged(f"a sum has more than the limit of {MAX_TERMS:,} terms")
        terms = body([ar.number(k) for k in range(first, last + 1)]) if first <= last else []
        return sum(terms, ar.number(0)) if adds else prod(terms, start=ar.number(1))

    @contextmanager
    def _tabulated(self, loop: Loop, level: int, low: Number, high: Number) -> Iterator[None]:
        """The inner integrals of a triple one are mostly smoother than the whole, and need fewer nodes."""
        parts = _dear_parts(loop)
        try:
            for part in parts if not is_too_short(self.ar, low, high) else ():
                if table := tabulate(self.ar, self._body(part, level + 1), low, high, self._aim(level)):
                    self._tables[part.result] = table
            yield
        finally:
            for part in parts:
                self._tables.pop(part.result, None)

    def columns(self, loop: Loop, points: list[Number], level: int) -> dict[int, list[Number]]:
        """The values of each of the loop's slots at the points."""
        slots, operations, columns = self.slots, self.operations, {loop.variable: points}
        count = len(points)
        self.work += count * (len(loop.steps) + 3) + 100
        if self.work > self.most_work:
            raise NotConverged("it takes more work than is allowed here")
        for step in loop.steps:
            if step.loop is None and len(step.arguments) == 2:  # most steps, so it is spelled out
                one, other = step.arguments
                lefts = columns.get(one) or repeat(slots[one], count)
                rights = columns.get(other) or repeat(slots[other], count)
                columns[step.target] = list(map(operations[step.operation], lefts, rights))
                continue
            arguments = [columns.get(slot) or repeat(slots[slot], count) for slot in step.arguments]
            if step.loop is None:
                columns[step.target] = list(map(operations[step.operation], *arguments))
            elif step.target in self._tables:
                columns[step.target] = self._tables[step.target](points)
            elif step.operation == "integral" and not step.imports and count > 2:
                body, (lows, highs) = self._body(step.loop, level + 1), map(list, arguments)
                columns[step.target] = integrate_many(self.ar, body, lows, highs, self._aim(level), body.plan)
            elif step.operation.endswith("pieces") and columns.keys().isdisjoint(
                (*step.imports, *step.arguments[2:])
            ):
                lows, highs, *lines = map(list, arguments)
                columns[step.target] = self._in_pieces(step, level, lows, highs, [own[0] for own in lines])
            else:
                column = columns[step.target] = []
                for place, limits in enumerate(zip(*arguments, strict=True)):
                    for slot in step.imports:
                        slots[slot] = columns[slot][place]
                    column.append(self._repeatedly(step, level, limits))
        return columns


class _Body:
    """A loop as a function of its variable."""

    def __init__(self, machine: Machine, loop: Loop, level: int) -> None:
        self.machine, self.loop, self.level = machine, loop, level
        nodes, self.nested = machine.ar.precision.nodes, machine.program.depth > 1
        self.plan = Plan(max(16, nodes // 2) if level > 1 and machine.program.depth > 2 else nodes)
        self.columns: dict[int, list[Number]] = {}
        self.is_exponential = False  # then its value is its result times the exponential of its height

    def __call__(self, points: list[Number]) -> list[Number]:
        values, exponents = self.factor_and_exponent(points)
        if self.is_exponential:
            return list(map(operator.mul, values, map(self.machine.operations["exp"], exponents)))
        return values

    def factor_and_exponent(self, points: list[Number]) -> tuple[list[Number], list[Number]]:
        self.columns = self.machine.columns(self.loop, points, self.level)
        return self._column(self.loop.result, points), self._column(self.loop.height, points)

    def _column(self, slot: int, points: list[Number]) -> list[Number]:
        return self.columns.get(slot) or [self.machine.slots[slot]] * len(points)

    def is_tame(self, low: Number, high: Number, allowance: int = 1) -> bool:
        lookout = _lookout(self.loop)
        if not isinstance(self.machine.ar, Balls) or not lookout.parts:
            return True
        self.machine.work += _BOX_COST * len(lookout.steps)
        return lookout.is_tame(
            self.machine.slots, low, high, [self._size(slot) * allowance for slot in lookout.parts]
        )

    def largest(self, low: Number, high: Number) -> Number:
        lookout = _lookout(self.loop)
        self.machine.work += _BOX_COST * len(lookout.steps)
        bounds = lookout.bounds(self.machine.slots, low, high)
        if lookout.parts == (self.loop.result,):
            return bounds[0]
        # The inner integrals are known at the nodes alone, so they are taken to be no larger elsewhere.
        bound = self._size(self.loop.result)
        for largest, slot in zip(bounds, lookout.parts, strict=True):
            bound *= largest / self._size(slot)
        return self.machine.ar.upper(bound)

    @property
    def octaves(self) -> int:
        inner = {step.operation for step in self.loop.steps if step.loop}
        return 8 if inner - {"integral"} else 20 if inner else 60

    @property
    def wavy(self) -> bool:
        return not self.loop.operations.isdisjoint(_WAVES)

    @property
    def stepped(self) -> bool:
        return not self.loop.operations.isdisjoint(_STEPS)

    def switches(self) -> list[list[Number]]:
        restless: set[int] = set()
        found = []
        for step in self.loop.steps:
            if step.operation in (*_WAVES, *_STEPS) or not restless.isdisjoint(
                (*step.arguments, *step.imports)
            ):
                restless.add(step.target)
            elif step.operation in ("add", "log"):
                found.append(self.columns[step.target])
            elif step.operation in ("Max", "Min"):
                one, other = (
                    self.columns.get(own) or repeat(self.machine.slots[own]) for own in step.arguments
                )
                found.append(list(map(operator.sub, one, other)))
        return found

    def _size(self, slot: int) -> Number:
        column, upper = self.columns[slot], self.machine.ar.upper
        return max(upper(column[0]), upper(column[len(column) // 3]), upper(column[-1]))
