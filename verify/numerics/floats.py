"""The cross-checking arithmetic: mpmath's floats, with Chebyshev panels. It shares no number with flint."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath
from mpmath.libmp import NoConvergence

from verify.numerics.arithmetic import PLAIN_FUNCTIONS, Fit, Number, Precision, probes

_SAME_NAME = (
    *PLAIN_FUNCTIONS,
    *("polylog", "expint", "factorial", "hyp2f1", "floor", "sign", "zeta", "besselj", "li", "erfinv"),
)
_OTHER_NAME = {
    "Ei": "ei",
    "LambertW": "lambertw",
    "ceiling": "ceil",
    "Si": "si",
    "Ci": "ci",
    "RisingFactorial": "rf",
}
_MAX_EXPONENT_BITS = 200  # beyond this, exp would not return


class Floats:
    """It has its own mpmath context, so the global precision is left alone.

    With `real` false, values off the real line are kept, on their principal branches.
    """

    keeps_radius = False

    def __init__(self, precision: Precision, real: bool = True) -> None:
        self.precision, self.real = precision, real
        self.mp = mp = mpmath.mp.clone()
        mp.prec = precision.bits
        self.nan, self.is_finite = mp.nan, mp.isfinite
        partial = {
            **{name: getattr(mp, name) for name in _SAME_NAME},
            **{name: getattr(mp, own) for name, own in _OTHER_NAME.items()},
            "divide": operator.truediv,
            "power": self._power,
            "exp": self._exp,
            "uppergamma": mp.gammainc,
            "lowergamma": lambda a, z: mp.gammainc(a, 0, z),
            "lower_lambert": lambda z: mp.lambertw(z, -1),
            "polygamma": lambda order, z: mp.psi(int(order), z),
            "binomial": lambda n, k: mp.zero if mp.isint(k) and k < 0 else mp.binomial(n, k),
            **{f"hyper {tops}": self._hypergeometric(tops) for tops in range(6)},
            "Max": lambda a, b: a if a >= b else b if a < b else mp.nan,
            "Min": lambda a, b: a if a <= b else b if a > b else mp.nan,
            "if_positive": lambda test, chosen, otherwise: (
                chosen if test > 0 else otherwise if test <= 0 else mp.nan
            ),
        }
        self.operations: dict[str, Callable[..., Number]] = {
            **{name: self._total(function) for name, function in partial.items()},
            "add": operator.add,
            "multiply": operator.mul,
            "Abs": abs,
            "sinhc": lambda z: mp.sinh(z) / z if z else mp.one,
            "undefined": lambda: mp.nan,
            "oo": lambda: mp.inf,
            "-oo": lambda: mp.ninf,
            "pi": lambda: +mp.pi,
            "e": lambda: +mp.e,
            "euler": lambda: +mp.euler,
            "catalan": lambda: +mp.catalan,
        }

    def number(self, value: Fraction | int) -> Number:
        return self.mp.mpf(value.numerator) / value.denominator

    def whole(self, x: Number) -> int | None:
        return int(x) if self.mp.isint(x) else None

    def floors(self, x: Number) -> tuple[int, ...]:
        return (mpmath.libmp.to_int(x._mpf_, "f"),)

    def is_same(self, x: Number, y: Number) -> bool:
        return x == y

    def key(self, x: Number) -> tuple:
        return x._mpc_ if hasattr(x, "_mpc_") else x._mpf_

    def mid(self, x: Number) -> Number:
        return x

    def upper(self, x: Number) -> Number:
        return abs(x)

    lower = upper

    def widen(self, x: Number, error: Number) -> Number:
        return x

    def log2(self, x: Number) -> float:
        return float(max(min(self.mp.mag(x), 10**9), -(10**9)))

    def nodes(self, count: int) -> list[Number]:
        return _chebyshev(self, count).nodes

    def fit(self, values: list[Number]) -> Fit:
        if not all(map(self.is_finite, values)):
            return Fit(*[self.nan] * 5)
        rule = _chebyshev(self, len(values))
        totals, exponent = self._apply([rule.weights, *(rule.rows[k] for k in probes(len(values)))], values)
        sizes = [abs(total) for total in totals[1:]]
        parts = (totals[0], max(sizes[:3]), max(sizes[3:5]), max(sizes[5:]), sum(sizes[5:]))
        return Fit(*(self.mp.mpf((part, exponent)) for part in parts))

    def polynomial(self, values: list[Number], points: list[Number], integrated: bool) -> list[Number]:
        found, exponent = self._apply(_chebyshev(self, len(values)).rows, values)
        c, bits = [2 * found[0], *found[1:], 0, 0], self.precision.bits
        if integrated:
            found = [0, *((c[k - 1] - c[k + 1]) // (2 * k) for k in range(1, len(values) + 1))]
        falling = found[:0:-1]

        def clenshaw(x: Number) -> Number:
            point, latest, before = x.to_fixed(bits), 0, 0
            for term in falling:
                latest, before = term + (point * latest >> (bits - 1)) - before, latest
            return self.mp.mpf((found[0] + (point * latest >> bits) - before, exponent))

        return list(map(clenshaw, points))

    def _apply(self, rows: list[list[int]], values: list[Number]) -> tuple[list[int], int]:
        """A matrix product in fixed point, which is some thirty times as fast as in `mpf`."""
        bits = self.precision.bits
        shift = bits - max((self.mp.mag(value) for value in values if value), default=0)
        fixed = [value.to_fixed(shift) for value in values]
        return [sum(map(operator.mul, row, fixed)) >> bits for row in rows], -shift

    def _total(self, function: Callable[..., Any]) -> Callable[..., Number]:
        """The function, with nan where it has no value."""
        nan, complex_type = self.nan, self.mp.mpc if self.real else ()

        def total(*arguments: Number) -> Number:
            try:
                value = function(*arguments)
            except (ZeroDivisionError, ValueError, TypeError, OverflowError, NoConvergence):
                return nan
            if isinstance(value, complex_type):
                return value.real if abs(value.imag) <= self.mp.eps * 1024 * abs(value.real) else nan
            return value

        return total

    def _hypergeometric(self, tops: int) -> Callable[..., Number]:
        return lambda *parts: self.mp.hyper(parts[:tops], parts[tops:-1], parts[-1])

    def _power(self, base: Number, exponent: Number) -> Number:
        if (
            self.real
            and base < 0 < exponent
            and self.mp.mag(base) < 16 - self.precision.bits
            and exponent % 1
        ):
            return self.mp.zero  # rounding has pushed a vanishing base below zero
        if self.mp.mag(exponent) > _MAX_EXPONENT_BITS and base > 0:
            return self._exp(exponent * self.mp.log(base))
        return base**exponent

    def _exp(self, x: Number) -> Number:
        if self.mp.mag(x) > _MAX_EXPONENT_BITS:
            return self.mp.zero if x.real < 0 else self.mp.inf
        return self.mp.exp(x)


class _Chebyshev:
    """The nodes, and fixed-point rows that turn values there into coefficients and the integral."""

    def __init__(self, ar: Floats, count: int) -> None:
        cosines = [ar.mp.cospi(ar.mp.mpf(k) / (2 * count)) for k in range(4 * count)]
        table = [(cosine / count).to_fixed(ar.precision.bits) for cosine in cosines]
        self.nodes = cosines[1 : 2 * count : 2]
        self.rows = [
            [table[k * (2 * j + 1) % (4 * count)] * (2 if k else 1) for j in range(count)]
            for k in range(count)
        ]
        self.weights = [
            sum(2 * self.rows[k][j] // (1 - k * k) for k in range(0, count, 2)) for j in range(count)
        ]


_chebyshev = lru_cache(maxsize=64)(_Chebyshev)
floats = lru_cache(maxsize=32)(Floats)
