"""What the quadrature and the root finder need from a number library."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, log2
from typing import Any, Protocol

Number = Any  # a flint.arb or an mpmath.mpf

# These have the same name in flint and mpmath, and all but the last in SymPy.
PLAIN_FUNCTIONS = (
    *("exp", "log", "sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "coth", "asinh", "acosh", "atanh", "gamma", "erf", "erfc", "erfi"),
    "rgamma",
)


class NotConverged(ArithmeticError):
    """An integral or a root could not be computed. It may not exist."""


@dataclass(frozen=True)
class Precision:
    """Methods aim at `digits`. The arithmetic carries `guard` more bits, for cancellation."""

    digits: int
    guard: int = 64

    @cached_property
    def aim(self) -> int:
        return ceil(self.digits * log2(10))

    @cached_property
    def bits(self) -> int:
        return self.aim + self.guard

    @cached_property
    def nodes(self) -> int:
        """The fewest nodes to a panel: enough for an integrand with no singularity nearby."""
        return min(max(self.digits - self.digits % 4, 16), 120)


@dataclass(frozen=True)
class Fit:
    """What the values at a panel's nodes say of a function on (-1, 1), in orthogonal polynomials."""

    integral: Number
    size: Number  # of the first coefficients
    middle: Number  # of those halfway
    tail: Number  # of the last ones, less what rounding explains
    error: Number  # of the last ones, in full


class Arithmetic(Protocol):
    precision: Precision
    operations: dict[str, Callable[..., Number]]
    nan: Number
    keeps_radius: bool

    def __hash__(self) -> int: ...

    def number(self, value: Fraction | int) -> Number: ...

    def whole(self, x: Number) -> int | None:
        """The integer that x is, if it is exactly one."""

    def floors(self, x: Number) -> tuple[int, ...]:
        """Each whole number that may be the floor of x."""

    def is_same(self, x: Number, y: Number) -> bool:
        """As far as rounding lets us tell."""

    def key(self, x: Number) -> tuple:
        """Equal only for numbers that are the same in every bit."""

    def is_finite(self, x: Number) -> bool: ...

    def mid(self, x: Number) -> Number: ...

    def upper(self, x: Number) -> Number:
        """The most that |x| may be."""

    def lower(self, x: Number) -> Number:
        """The least that |x| may be."""

    def widen(self, x: Number, error: Number) -> Number: ...

    def nodes(self, count: int) -> Sequence[Number]: ...

    def log2(self, x: Number) -> float: ...

    def fit(self, values: list[Number]) -> Fit: ...

    def polynomial(self, values: list[Number], points: list[Number], integrated: bool) -> list[Number]:
        """At the points, the polynomial through the values at the nodes, or an antiderivative of it."""


def probes(count: int) -> list[int]:
    """The coefficients that a `Fit` looks at, in pairs because a symmetric function lacks every other one."""
    return [0, 1, 2, count // 2, count // 2 + 1, count - 2, count - 1]
