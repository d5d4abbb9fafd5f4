"""The fast arithmetic: flint's balls, with Gauss-Legendre panels."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, lru_cache
from math import inf
from threading import RLock

from flint import acb, arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly

from verify.numerics.arithmetic import PLAIN_FUNCTIONS, Fit, Precision, probes

_NAN, _ZERO = arb("nan"), arb(0)
_PRECISION_IN_USE = RLock()  # flint has one precision for all threads


def _power(base: arb, exponent: arb) -> arb:
    value = base**exponent
    if value.is_finite() or not (base.contains(0) and exponent > 0):
        return value
    # Rounding has pushed a vanishing base to either side of zero.
    return arb(0, base.abs_upper() ** exponent.lower()) if base.abs_upper() < 1 else value


def _if_positive(test: arb, chosen: arb, otherwise: arb) -> arb:
    if not test.is_finite():
        return _NAN
    return chosen if test > 0 else otherwise if test <= 0 else chosen.union(otherwise)


def _gauss(a: arb, b: arb, c: arb, z: arb) -> arb:
    value = z.hypgeom_2f1(a, b, c)
    if value.is_finite():
        return value
    # Balls cannot see that a - b or a + b - c is a whole number, as it is with exact parameters.
    whole = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    return z.hypgeom_2f1(a, b, c, **{name: gap.contains_integer() for name, gap in whole.items()})


def _binomial(n: arb, k: arb) -> arb:
    if k.is_integer() and k < 30:
        return arb(0) if k < 0 else (n - k + 1).rising(k) * (k + 1).rgamma()
    if k.is_integer() and n < 0:
        return (-1) ** k * (k - n).gamma() * (-n).rgamma() * (k + 1).rgamma()
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _erfc(x: arb) -> arb:
    """Far out, flint's own loses all digits to the radius of its argument."""
    return (x * x).gamma_upper(arb(0.5)) / arb.const_sqrt_pi() if x > 1000 else x.erfc()


def _sinhc(z: arb) -> arb:
    """sinh(z) / z"""
    return z.sinh() / z if abs(z) > 1e-6 else acb(0, z).sinc().real


def _polygamma(order: arb, z: arb) -> arb:
    return acb(z).polygamma(acb(order)).real if order.is_integer() and order >= 0 else _NAN


def _hypergeometric(tops: int) -> Callable[..., arb]:
    return lambda *parts: parts[-1].hypgeom(list(parts[:tops]), list(parts[tops:-1]))


OPERATIONS: dict[str, Callable[..., arb]] = {
    **{name: getattr(arb, name) for name in PLAIN_FUNCTIONS},
    "add": operator.add,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": _power,
    "if_positive": _if_positive,
    "undefined": lambda: _NAN,
    "oo": arb.pos_inf,
    "-oo": arb.neg_inf,
    "pi": arb.pi,
    "e": arb.const_e,
    "euler": arb.const_euler,
    "Abs": abs,
    "Max": arb.max,
    "Min": arb.min,
    "sign": arb.sgn,
    "floor": arb.floor,
    "ceiling": arb.ceil,
    "factorial": lambda n: (n + 1).gamma(),
    "Ei": arb.ei,
    "LambertW": arb.lambertw,
    "expint": lambda order, z: z.expint(order),
    "polylog": lambda order, z: z.polylog(order),
    "uppergamma": lambda a, z: z.gamma_upper(a),
    "lowergamma": lambda a, z: z.gamma_lower(a),
    "hyp2f1": _gauss,
    **{f"hyper {tops}": _hypergeometric(tops) for tops in range(6)},
    "erfc": _erfc,
    "sinhc": _sinhc,
    "catalan": arb.const_catalan,
    "lower_lambert": lambda z: z.lambertw(-1),
    "zeta": arb.zeta,
    "polygamma": _polygamma,
    "besselj": lambda order, z: z.bessel_j(order),
    "Si": arb.si,
    "Ci": arb.ci,
    "li": arb.li,
    "erfinv": arb.erfinv,
    "binomial": _binomial,
    "RisingFactorial": arb.rising,
}


class Balls:
    """Use it inside `balls(precision)`, which sets flint's global precision."""

    operations = OPERATIONS
    nan = _NAN
    keeps_radius = True
    is_finite = staticmethod(arb.is_finite)
    mid = staticmethod(arb.mid)
    upper = staticmethod(arb.abs_upper)
    lower = staticmethod(arb.abs_lower)

    def __init__(self, precision: Precision) -> None:
        self.precision = precision

    def number(self, value: Fraction | int) -> arb:
        return _ZERO if not value else arb(fmpq(value.numerator, value.denominator))

    def whole(self, x: arb) -> int | None:
        return int(x.unique_fmpz()) if x.is_integer() else None

    def floors(self, x: arb) -> tuple[int, ...]:
        if (whole := x.floor().unique_fmpz()) is not None:
            return (int(whole),)
        return tuple(int(own.floor().unique_fmpz()) for own in (x.lower(), x.upper()))

    def is_same(self, x: arb, y: arb) -> bool:
        return x.overlaps(y)

    def key(self, x: arb) -> tuple:
        return (x.mid().man_exp(), x.rad().man_exp()) if x.is_finite() else (str(x),)

    def widen(self, x: arb, error: arb) -> arb:
        return x + arb(0, error)

    def log2(self, x: arb) -> float:
        mantissa, exponent = x.mid().man_exp()
        return float(max(min(exponent + mantissa.bit_length(), 10**9), -(10**9))) if mantissa else -inf

    def nodes(self, count: int) -> list[arb]:
        return _gauss_legendre(count, self.precision.bits).nodes

    def fit(self, values: list[arb]) -> Fit:
        rule = _gauss_legendre(len(values), self.precision.bits)
        found = (rule.probing * arb_mat(len(values), 1, values)).entries()
        sizes = list(map(arb.abs_upper, found))
        tail = max(found[5].abs_lower(), found[6].abs_lower())
        return Fit(2 * found[0], max(sizes[:3]), max(sizes[3:5]), tail, sizes[5] + sizes[6])

    def polynomial(self, values: list[arb], points: list[arb], integrated: bool) -> list[arb]:
        # The radii of the values count in the fit's error. Here they would be blown up for nothing.
        rule = _gauss_legendre(len(values), self.precision.bits)
        with ctx.workprec(rule.bits):
            column = rule.integrating * arb_mat(len(values), 1, list(map(arb.mid, values)))
            primitive = arb_poly(column.entries())
            return list(map(primitive if integrated else primitive.derivative(), points))


class _GaussLegendre:
    """The nodes, and the matrices that turn values at the nodes into coefficients."""

    def __init__(self, count: int, bits: int) -> None:
        self.count, self.bits = count, bits + 3 * count // 2  # monomials lose 1.3 bits a degree
        with ctx.workprec(self.bits + 3 * count // 2):
            self._exact = [arb.legendre_p_root(count, k, weight=True) for k in range(count)]
            rows = [self._row(k) for k in probes(count)]
        with ctx.workprec(bits):
            self.nodes = [+node for node, _ in self._exact]
            self.probing = arb_mat([[+entry for entry in row] for row in rows])

    def _row(self, degree: int) -> list[arb]:
        polynomial = arb_poly(fmpq_poly.legendre_p(degree))
        return [weight * polynomial(node) * (2 * degree + 1) / 2 for node, weight in self._exact]

    @cached_property
    def integrating(self) -> arb_mat:
        """To the coefficients of an antiderivative, in powers of the variable."""
        primitives = [fmpq_poly.legendre_p(k).integral() for k in range(self.count)]
        in_monomials = fmpq_mat([[p[power] for p in primitives] for power in range(self.count + 1)])
        with ctx.workprec(self.bits + 3 * self.count // 2):
            product = arb_mat(in_monomials) * arb_mat([self._row(k) for k in range(self.count)])
        with ctx.workprec(self.bits):
            return product * 1


_gauss_legendre = lru_cache(maxsize=256)(_GaussLegendre)
_shared = lru_cache(maxsize=32)(Balls)


@contextmanager
def balls(precision: Precision) -> Iterator[Balls]:
    with _PRECISION_IN_USE, ctx.workprec(precision.bits):
        yield _shared(precision)
