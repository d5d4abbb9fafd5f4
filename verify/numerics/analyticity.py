"""Looks between the nodes of a panel, where sampling is blind.

A peak, pole or kink that all nodes miss shows when the integrand is evaluated on a complex box
around the panel: there it is huge, or not analytic. The box is taken for each largest part of the
integrand that holds no further integral.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flint import acb, arb

from verify.numerics import intervals
from verify.numerics.arithmetic import PLAIN_FUNCTIONS
from verify.numerics.program import TABLE, Loop, Step

_NAN = acb("nan")
_GROWTH = arb(10**8)  # how much larger than at the nodes a part may be on the box
_BOX = acb(arb(0, 1.125), arb(0, 0.5))  # around the panel (-1, 1)
_SPLITS = 3  # balls overestimate, so a box that fails is tried in halves


def _right_of(start: float, function: Callable[..., acb]) -> Callable[..., acb]:
    """For a function of z, its last argument, whose branch cut is the real line up to `start`."""
    return lambda *args: function(*args) if args[-1].real > start or not args[-1].imag.contains(0) else _NAN


def _left_of_one(function: Callable[..., acb]) -> Callable[..., acb]:
    return lambda *args: function(*args) if args[-1].real < 1 or not args[-1].imag.contains(0) else _NAN


def _power(base: acb, exponent: acb) -> acb:
    whole = exponent.is_exact() and exponent.imag.is_zero() and exponent.real.is_integer()
    return base.pow(exponent, analytic=not whole)


def _if_positive(test: acb, chosen: acb, otherwise: acb) -> acb:
    return chosen if test.real > 0 else otherwise if test.real < 0 or test.is_zero() else _NAN


def _hypergeometric(tops: int, *parts: acb) -> acb:
    *parameters, z = parts
    has_cut = tops > len(parameters) - tops and not z.real < 1
    return _NAN if has_cut else z.hypgeom(parameters[:tops], parameters[tops:])


_OPERATIONS: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in PLAIN_FUNCTIONS},
    "add": operator.add,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": _power,
    "if_positive": _if_positive,
    "log": lambda z: z.log(analytic=True),
    "asin": _right_of(-1, _left_of_one(acb.asin)),
    "acos": _right_of(-1, _left_of_one(acb.acos)),
    "acosh": _right_of(1, acb.acosh),
    "Abs": lambda z: z.real_abs(analytic=True),
    "Max": lambda a, b: a.real_max(b, analytic=True),
    "Min": lambda a, b: a.real_min(b, analytic=True),
    "sign": lambda z: z.real_sgn(analytic=True),
    "floor": lambda z: z.real_floor(analytic=True),
    "ceiling": lambda z: z.real_ceil(analytic=True),
    "factorial": lambda n: (n + 1).gamma(),
    "Ei": lambda z: _NAN if z.contains(0) else z.ei(),
    "LambertW": _right_of(-0.36787944117144228, acb.lambertw),
    "expint": _right_of(0, lambda order, z: z.expint(order)),
    "polylog": _left_of_one(lambda order, z: z.polylog(order)),
    "uppergamma": _right_of(0, lambda a, z: z.gamma_upper(a)),
    "lowergamma": _right_of(0, lambda a, z: z.gamma_lower(a)),
    "hyp2f1": _left_of_one(lambda a, b, c, z: z.hypgeom_2f1(a, b, c)),
    **{f"hyper {tops}": partial(_hypergeometric, tops) for tops in range(6)},
    "lower_lambert": lambda z: z.lambertw(-1, middle=True) if -0.3678 < z.real < 0 else _NAN,
    "zeta": acb.zeta,
    "polygamma": lambda order, z: z.polygamma(order),
    "besselj": lambda order, z: z.bessel_j(order),
    "Si": acb.si,
    "Ci": _right_of(0, acb.ci),
    "li": lambda z: z.li() if z.real > 0 and not z.contains(1) else _NAN,
    "erfinv": lambda z: acb(z.real.erfinv()),  # it is analytic wherever it is real
    "binomial": lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    "RisingFactorial": acb.rising,
}


@dataclass(frozen=True)
class Lookout:
    """The steps of a loop that hold no further loop, and those of their results that the rest uses."""

    variable: int
    steps: tuple[Step, ...]
    constants: tuple[int, ...]
    parts: tuple[int, ...]
    lines: tuple[Step, ...]  # the steps linear in the variable, if two of them may cancel

    @staticmethod
    def of(loop: Loop) -> "Lookout":
        own, plain = loop.slots, {loop.variable}
        steps, used = [], {loop.result}
        for step in loop.steps:
            is_plain = not (step.loop or step.operation.startswith(TABLE))
            if is_plain and all(slot in plain or slot not in own for slot in step.arguments):
                plain.add(step.target)
                steps.append(step)
            else:
                used.update(step.arguments, step.imports)
        constants = {slot for step in steps for slot in step.arguments} - own
        parts = tuple(used & plain - {loop.variable})
        return Lookout(
            loop.variable, tuple(steps), tuple(constants), parts, _lines(loop.variable, steps, own)
        )

    def is_tame(self, slots: list[arb], low: arb, high: arb, sizes: list[arb], splits: int = _SPLITS) -> bool:
        """Whether no part, near the panel, is singular or far above its size at the nodes."""
        centre, half = ((low + high) / 2).mid(), (abs(high - low) / 2).upper()
        values = {slot: acb(slots[slot]) for slot in self.constants}
        values[self.variable] = centre + half * _BOX
        if self.lines:
            # A ball forgets that c and psi c move together, and c - psi c would seem to reach zero.
            middle, edge = (
                {slot: slots[slot] for slot in self.constants} | {self.variable: x}
                for x in (centre, centre + half)
            )
            for step in self.lines:
                for known in (middle, edge):
                    known[step.target] = _OPERATIONS[step.operation](
                        *[known[slot] for slot in step.arguments]
                    )
                values[step.target] = middle[step.target] + (edge[step.target] - middle[step.target]) * _BOX
        parts = self._run(_OPERATIONS, values)
        if all(part.abs_upper() <= _GROWTH * size for part, size in zip(parts, sizes, strict=True)):
            return True
        halves = ((low, centre), (centre, high))
        return splits > 0 and all(self.is_tame(slots, *ends, sizes, splits - 1) for ends in halves)

    def bounds(self, slots: list[arb], low: arb, high: arb) -> list[arb]:
        """The most that each part can be on the panel itself."""
        values = {slot: intervals.enclosing(slots[slot]) for slot in self.constants}
        values[self.variable] = intervals.enclosing(low, high)
        return [max(-bottom, top) for bottom, top in self._run(intervals.OPERATIONS, values)]

    def _run(self, operations: dict[str, Callable], values: dict) -> list:
        value_of = values.__getitem__
        for step in self.steps:
            if step.target not in values:
                values[step.target] = operations[step.operation](*map(value_of, step.arguments))
        return list(map(value_of, self.parts))


def _lines(variable: int, steps: list[Step], own: set[int]) -> tuple[Step, ...]:
    linear, lines, may_cancel = {variable}, [], False
    for step in steps:
        moving = [slot for slot in step.arguments if slot in own]
        scaled = step.operation == "multiply" or (step.operation == "divide" and step.arguments[1] not in own)
        if set(moving) <= linear and (step.operation == "add" or (scaled and len(moving) == 1)):
            linear.add(step.target)
            lines.append(step)
            may_cancel |= len(moving) > 1
    return tuple(lines) if may_cancel else ()
