"""Candidate antiderivatives. None is trusted: `integration` differentiates each one back.

The rules cover rational functions with linear poles, times powers of up to two linear factors, an
exponential, or a logarithm, and the Gompertz curve. On these `sympy.integrate` hangs, or answers with
logarithms of negative numbers and hypergeometric functions on their branch cut. It gets what the rules leave.
"""

from contextlib import suppress
from dataclasses import dataclass
from math import factorial

import sympy as sp

from derivations.calculus import signs
from derivations.calculus.effort import within_effort
from derivations.calculus.field import Field
from derivations.calculus.ratio import Ratio, coefficients, degree, grouped
from derivations.calculus.tidy import tidy, tidy_exponent
from derivations.errors import Intractable, Undefined

_MAX_DEGREE = 200
_EFFORT = 1_000_000
_LEFT_TO_SYMPY = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.atan, sp.erf)


_FINEST_ROOT = 10_000


class _NoRule(Intractable):
    pass


@dataclass(frozen=True)
class _Variable:
    field: Field
    symbol: sp.Symbol
    index: int

    @property
    def ratio(self) -> Ratio:
        return self.field.of(self.symbol)

    def write(self, ratio: Ratio) -> sp.Expr:
        return tidy(self.field, ratio)

    def moves(self, ratio: Ratio) -> bool:
        return self.symbol in self.field.symbols(ratio)

    def moving_kernels(self, ratio: Ratio) -> list[int]:
        kernels = self.field.kernels
        return [i for i in ratio.variables() if i != self.index and self.symbol in kernels[i].symbols]

    def slope(self, line: Ratio) -> Ratio:
        if self.moving_kernels(line) or degree(line.num, self.index) != 1 or degree(line.den, self.index) > 0:
            raise _NoRule
        return line.derivative(self.index)

    def at_zero_of(self, line: Ratio, ratio: Ratio) -> Ratio:
        return ratio.substitute(self.index, self.ratio - line / self.slope(line))

    def in_powers_of(self, line: Ratio, ratio: Ratio, count: int) -> list[Ratio]:
        """The first Taylor coefficients of `ratio` as a function of `line`."""
        found = []
        for power in range(count):
            found.append(self.at_zero_of(line, ratio) / factorial(power))
            ratio = ratio.derivative(self.index) / self.slope(line)
        return found

    def terms(self, polynomial: Ratio) -> list[Ratio]:
        if degree(polynomial.den, self.index) > 0 or degree(polynomial.num, self.index) > _MAX_DEGREE:
            raise _NoRule
        return [term / Ratio(polynomial.den) for term in coefficients(polynomial.num, self.index)]


def antiderivative(field: Field, integrand: Ratio, symbol: sp.Symbol) -> sp.Expr | None:
    x = _Variable(field, symbol, field.index(symbol))
    try:
        return sp.Add(*(_of_term(x, rational, kernels) for rational, kernels in _terms(x, integrand)))
    except _NoRule:
        return None


def _terms(x: _Variable, integrand: Ratio) -> list[tuple[Ratio, dict[int, int]]]:
    """The integrand as a sum of rational functions of x, each times a product of kernels."""
    moving = x.moving_kernels(integrand)
    bottoms = grouped(integrand.den, moving)
    if len(bottoms) > 1:
        raise _NoRule
    ((below, bottom),) = bottoms.items()
    return [
        (
            Ratio.reduced(top, bottom),
            {i: up - down for i, up, down in zip(moving, above, below, strict=True) if up != down},
        )
        for above, top in grouped(integrand.num, moving).items()
    ]


def _of_term(x: _Variable, rational: Ratio, kernels: dict[int, int]) -> sp.Expr:
    exponent, logarithms = x.field.zero, []
    for index, power in kernels.items():
        kernel = x.field.kernels[index]
        usable = kernel.real and (kernel.kind == "exp" or (kernel.kind == "log" and power == 1))
        if kernel.argument is None or not usable:
            raise _NoRule
        if kernel.kind == "exp":
            exponent = exponent + kernel.argument * power
        else:
            logarithms.append(kernel.argument)
    if not exponent and len(logarithms) < 2:
        return _times_logarithm(x, rational, logarithms[0]) if logarithms else _rational(x, rational)
    if logarithms:
        raise _NoRule
    if not x.moving_kernels(exponent):
        return _times_exponential(x, rational, exponent)
    if all(x.field.kernels[index].kind == "exp" for index in x.moving_kernels(exponent)):
        return _double_exponential(x, rational, exponent)
    powers = []
    for index in x.moving_kernels(exponent):
        kernel, raised = x.field.kernels[index], exponent.derivative(index)
        if kernel.kind != "log" or kernel.argument is None or x.moves(raised):
            raise _NoRule
        powers.append((kernel.argument, raised))
        exponent = exponent - raised * x.field.of(kernel.expr)
    if exponent:
        raise _NoRule
    return _times_powers(x, rational, powers)


def _partial_fractions(x: _Variable, rational: Ratio) -> tuple[Ratio, list[tuple[Ratio, Ratio]]]:
    """An antiderivative of all but the simple poles, and those as (coefficient, line)."""
    primitive, simple, rest = x.field.zero, [], rational
    for line, power in x.field.factorise(Ratio(rational.den))[1]:
        if x.moves(line):
            for step, factor in enumerate(x.in_powers_of(line, rational * line**power, power)):
                order = step - power
                rest = rest - factor * line**order
                if order < -1:
                    primitive = primitive + factor * line ** (order + 1) / (x.slope(line) * (order + 1))
                elif factor:
                    simple.append((factor, line))
    for power, factor in enumerate(x.terms(rest), start=1):
        primitive = primitive + factor * x.ratio**power / power
    return primitive, simple


def _rational(x: _Variable, rational: Ratio) -> sp.Expr:
    primitive, simple = _partial_fractions(x, rational)
    logarithms = (x.write(factor / x.slope(line)) * sp.log(x.write(line)) for factor, line in simple)
    return sp.Add(x.write(primitive), *logarithms)


def _times_logarithm(x: _Variable, rational: Ratio, inner: Ratio) -> sp.Expr:
    """By parts, and with the dilogarithm for the simple poles."""
    primitive, simple = _partial_fractions(x, rational)
    logarithm = sp.log(x.write(inner))
    with suppress(Undefined):  # so that the product has a limit where the logarithm has none
        primitive = primitive - x.at_zero_of(inner, primitive)
    total = x.write(primitive) * logarithm - _rational(x, primitive * x.slope(inner) / inner)
    for factor, line in simple:
        level = x.at_zero_of(line, inner)
        if not level:
            part = logarithm**2 / 2
        elif x.field.sign(level) == signs.POSITIVE:
            part = sp.log(x.write(level)) * sp.log(x.write(line)) - _dilogarithm(x, 1 - inner / level)
        else:
            part = logarithm * sp.log(x.write(1 - inner / level)) + _dilogarithm(x, inner / level)
        total += x.write(factor / x.slope(line)) * part
    return total


def _dilogarithm(x: _Variable, argument: Ratio) -> sp.Expr:
    # Left to itself, SymPy spends seconds on asking whether the argument equals 1.
    return sp.polylog(2, x.write(argument), evaluate=False)


def _times_exponential(x: _Variable, polynomial: Ratio, exponent: Ratio) -> sp.Expr:
    """By parts, and with the exponential integral for the simple poles."""
    rate, factor, tails = x.slope(exponent), x.field.zero, []
    for line, power in x.field.factorise(Ratio(polynomial.den))[1]:
        if x.moves(line) and power == 1:
            residue, level = x.at_zero_of(line, polynomial * line), x.at_zero_of(line, exponent)
            polynomial = polynomial - residue / line
            tails.append(
                x.write(residue * x.field.exp(level) / x.slope(line)) * sp.Ei(x.write(exponent - level))
            )
    for _ in x.terms(polynomial):
        factor = factor + polynomial / rate
        polynomial = -polynomial.derivative(x.index) / rate
    return sp.Add(x.write(factor) * sp.exp(x.write(exponent)), *tails)


def _double_exponential(x: _Variable, factor: Ratio, exponent: Ratio) -> sp.Expr:
    """exp(line - z) with z = c exp(rate x), as on a Gompertz curve: an incomplete gamma function."""
    line = exponent
    for index in x.moving_kernels(exponent):
        if degree(exponent.den, index) > 0:
            raise _NoRule
        line = line.substitute(index, x.field.zero)
    z = line - exponent
    rate = x.field.reduce(x.field.of(x.write(z).diff(x.symbol)) / z)
    if x.moves(factor) or x.moves(rate) or x.field.sign(z) != signs.POSITIVE:
        raise _NoRule
    order = (x.slope(line) if x.moves(line) else x.field.zero) / rate
    if (number := order.constant()) is not None and number.q > _FINEST_ROOT:
        raise Intractable("SymPy would multiply out a number to a power with too many digits")
    scale = -factor * x.field.exp(line - order * x.field.log(z)) / rate
    return x.write(scale) * (sp.uppergamma(x.write(order), x.write(z)) if order else sp.expint(1, x.write(z)))


def _times_powers(x: _Variable, rational: Ratio, powers: list[tuple[Ratio, Ratio]]) -> sp.Expr:
    lines = {line.key: (line, power) for line, power in powers}
    for factor, power in x.field.factorise(rational)[1]:
        if x.moves(factor) and (power < 0 or factor.key in lines):
            lines[factor.key] = factor, lines.get(factor.key, (factor, x.field.zero))[1] + power
            rational = rational / factor**power
    if len(lines) > 2:
        raise _NoRule
    (line, raised), *other = _anchor_first(x, list(lines.values()))
    parts = x.in_powers_of(line, rational, len(x.terms(rational)))
    return sp.Add(
        *(_beta(x, part, line, raised + step + 1, other) for step, part in enumerate(parts) if part)
    )


def _anchor_first(x: _Variable, lines: list[tuple[Ratio, Ratio]]) -> list[tuple[Ratio, Ratio]]:
    """Order two factors so that the integral can start at the zero of the first."""
    if len(lines) == 1:
        return lines
    usable = [
        [first, second]
        for first, second in (lines, lines[::-1])
        if first[1].integer() is None and x.field.sign(x.at_zero_of(first[0], second[0])) == signs.POSITIVE
    ]
    if not usable:
        raise _NoRule
    return min(usable, key=lambda pair: x.field.sign(pair[0][1] + 1) != signs.POSITIVE)


def _beta(x: _Variable, factor: Ratio, line: Ratio, rise: Ratio, other: list[tuple[Ratio, Ratio]]) -> sp.Expr:
    """The antiderivative of factor * line**(rise - 1), times the power of a second line if there is one."""
    exponent = tidy_exponent(x.field, rise)
    primitive = x.write(factor / (x.slope(line) * rise)) * x.write(line) ** exponent
    for second, power in other:
        level = x.at_zero_of(line, second)
        own = tidy_exponent(x.field, power)
        gauss = sp.hyper([-own, exponent], [exponent + 1], x.write(1 - second / level))
        primitive *= x.write(level) ** own * gauss
    return primitive


def antiderivative_by_sympy(field: Field, integrand: Ratio, symbol: sp.Symbol) -> sp.Expr | None:
    x = _Variable(field, symbol, field.index(symbol))
    kernels = [x.field.kernels[index].expr for index in x.moving_kernels(integrand)]
    if not all(isinstance(kernel, _LEFT_TO_SYMPY) for kernel in kernels):
        return None
    doubled = any(isinstance(kernel, sp.exp) and kernel.args[0].has(sp.exp) for kernel in kernels)
    if doubled or sum(isinstance(kernel, sp.log) for kernel in kernels) > 1:
        return None
    found = within_effort(
        lambda: sp.integrate(x.write(integrand), x.symbol, conds="none", meijerg=False, heurisch=False),
        _EFFORT,
    )
    return None if found is None or found.has(sp.Integral) else found
