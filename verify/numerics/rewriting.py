"""Integrals that a quadrature would not settle, as equal expressions that it does."""

import sympy as sp

from derivations.calculus.domain import Condition
from derivations.calculus.nodes import Cases, bound, in_fixed_order, is_explicit
from verify.numerics.lines import as_line

_DISTANCE = "distance from an end"


def from_the_singular_end(integrand: sp.Expr, x: sp.Dummy, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """Each half in the distance from its end. Near 1, the distance 1 - x would be lost to rounding."""
    bases = [
        power.base
        for power in integrand.atoms(sp.Pow)
        if not power.exp.is_Integer and power.exp.as_coeff_Add()[0] < 0 and power.base.has(x)
    ]
    bases = [base for base in bases if is_explicit(base) and base.is_polynomial(x)]
    ends = [
        end for end in (low, high) if end != 0 and any(sp.expand(b.xreplace({x: end})) == 0 for b in bases)
    ]
    if not ends or not is_explicit(integrand) or x.name == _DISTANCE:
        return None
    halves = []
    for end, way in ((low, 1), (high, -1)):
        u = bound(_DISTANCE)
        near = {base: sp.expand(base.xreplace({x: end + way * u})) for base in bases}
        halves.append(sp.Integral(integrand.xreplace(near | {x: end + way * u}), (u, 0, (high - low) / 2)))
    return sp.Add(*halves)


def wave_by_wave(integrand: sp.Expr, x: sp.Dummy, start: sp.Expr) -> sp.Expr | None:
    """An integral to infinity of slowly dying waves, as the series of its half periods."""
    waves = in_fixed_order(own for own in integrand.atoms(sp.sin, sp.cos) if own.has(x))
    damped = any(own.as_base_exp()[1].has(x) for own in integrand.atoms(sp.exp, sp.Pow))
    if not waves or damped or not is_explicit(integrand):
        return None
    lines = [line for wave in waves if (line := as_line(wave.args[0], x))]
    if len(lines) < len(waves):
        power = waves[0].args[0].as_coeff_exponent(x)[1]
        if start != 0 or len(waves) > 1 or not (power.is_Rational and power > 0 and power != 1):
            return None
        u = sp.Dummy("u", positive=True)
        return wave_by_wave(
            integrand.xreplace({x: u ** (1 / power)}) * u ** (1 / power - 1) / power, u, start
        )
    holders = {wave: sp.Dummy() for wave in waves}
    polynomial = integrand.xreplace(holders).as_poly(*holders.values(), domain="EX")
    if polynomial is None:
        return None
    # Half periods of waves that do not die out could still add up to something.
    height = sp.Add(*(own**2 for own in polynomial.coeffs()))
    fading = height.xreplace({x: sp.Integer(10**12)}) * sp.Rational(9, 10) - height.xreplace(
        {x: sp.Integer(10**24)}
    )
    rate = sp.Max(*(sp.Abs(rate) for _, rate in lines))
    period = Cases.of([(sp.pi / rate, [Condition(rate, ">")]), (sp.S.One, [])])
    k, share = bound("k"), bound("u")
    later = sp.Integral(period * integrand.xreplace({x: start + (k + share) * period}), (share, 0, 1))
    total = sp.Integral(integrand, (x, start, start + period)) + sp.Sum(later, (k, 1, sp.oo))
    return Cases.of([(total, [Condition(fading, ">=")])])


def by_its_logarithm(integrand: sp.Expr, x: sp.Dummy, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """What falls like 1 / (x log(x)**2) has weight further out than any node."""
    divides = any(own.base == sp.log(x) and not own.exp.is_nonnegative for own in integrand.atoms(sp.Pow))
    if not (divides and ((high == sp.oo and low.is_positive) or (low == 0 and (1 - high).is_positive))):
        return None
    t = bound("t")
    start = -sp.oo if low == 0 else sp.log(low)
    return sp.Integral((integrand * x).xreplace({x: sp.exp(t)}), (t, start, sp.log(high)))


def with_one_exponential(integrand: sp.Expr, x: sp.Dummy) -> sp.Expr:
    """Far out, bounds on exp(-m x) and on exp(r x) would not show that their product dies out."""
    if integrand.is_Add:
        return sp.Add(*(with_one_exponential(term, x) for term in integrand.args))
    factors = sp.Mul.make_args(integrand)
    lines = {
        own: line
        for own in factors
        if isinstance(own, sp.exp) and own.has(x) and is_explicit(own) and (line := as_line(own.args[0], x))
    }
    if len(lines) < 2:
        return integrand
    level, rate = (sp.Add(*parts) for parts in zip(*lines.values(), strict=True))
    return sp.Mul(*(own for own in factors if own not in lines), sp.exp(level + rate * x))
