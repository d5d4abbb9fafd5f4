"""Whether an integral, a series or a product converges, at one point.

The numbers far out suggest the answer. Divergence then needs algebra too: a limit that SymPy takes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.calculus.differentiation import take_slopes
from derivations.calculus.effort import within_effort
from derivations.calculus.limits import outward
from derivations.calculus.nodes import (
    COUNTING,
    Cases,
    bound,
    in_fixed_order,
    is_explicit,
    is_improper,
    opened,
)
from derivations.errors import Intractable
from verify.numerics.approach import Approach, far_out
from verify.numerics.arithmetic import Precision
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import Estimate, Point, run_fast

_POWERS = (100, 200, 400)
_EFFORT = 15_000_000
_POLES = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin}


@dataclass(frozen=True)
class Fate:
    """`value` is 0 for any finite one, an infinity, nan for none, or zoo for one that is not finite."""

    value: sp.Expr
    why: str = ""
    mpmath_digits: int | None = None

    @property
    def shown(self) -> str:
        return {sp.oo: "infinity", -sp.oo: "-infinity"}.get(self.value, "no finite value")


FINITE = Fate(sp.S.Zero)


def fate_of(side: sp.Expr) -> Fate | None:
    """Of an expression with no variable in it; None if we cannot tell."""
    if side in (sp.oo, -sp.oo):
        return Fate(side, "is infinite")
    side = take_slopes(side)
    if any(node.free_symbols for node in _outermost(side)):  # inside a root or an optimum
        return FINITE if estimate(side).is_finite else None
    fates = {node: _of_operator(node) for node in _outermost(side)}
    fates = {node: own or (FINITE if estimate(node).is_finite else None) for node, own in fates.items()}
    if None in fates.values():
        return None
    diverging = [(node, own) for node, own in fates.items() if own and own != FINITE]
    if not diverging:
        return FINITE if fates or estimate(side).is_finite else None
    (node, fate), holder = diverging[0], bound("c")
    # Two may cancel, and a function of one may be finite.
    hollow = side.xreplace({node: holder})
    rest, moving = hollow.as_independent(holder, as_Add=True)
    factor = moving / holder
    if len(diverging) > 1 or factor.has(holder) or not estimate(rest).is_finite or not estimate(factor).sign:
        return None
    return Fate(fate.value * estimate(factor).sign, fate.why, fate.mpmath_digits)


def without_value(part: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> Fate | None:
    """A sum that starts one index too soon, or a hypergeometric series that diverges at 1."""
    if isinstance(part, sp.Sum):
        term, index, first, last = opened(part)
        has_terms = first.is_Integer and (last - first).xreplace(values).is_extended_nonnegative
        if has_terms and sp.zoo in sp.Mul.make_args(term.xreplace({index: first})):
            return Fate(sp.nan, f"has a term that divides by zero, at {index.name} = {first}")
    if (
        isinstance(part, sp.hyper)
        and len(part.ap) == len(part.bq) + 1
        and part.argument.xreplace(values) == 1
    ):
        tops, bottoms = ([own.xreplace(values) for own in parts] for parts in (part.ap, part.bq))
        ends = any(own.is_integer is not False and not own.is_positive for own in (*tops, *bottoms))
        if not ends and (sp.Add(*bottoms) - sp.Add(*tops)).is_nonpositive:
            return Fate(sp.zoo, "diverges, by Gauss's test")
    return None


def estimate(expr: sp.Expr, point: Point | None = None) -> Estimate:
    return run_fast(compile_expressions([expr]), point or {}, Precision(20)).estimates[0]


def sympy_limit(expr: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """At infinity. It is never believed alone."""
    positive = sp.Dummy("t", positive=True)
    expr = expr.replace(lambda node: isinstance(node, Cases), Cases.as_piecewise).xreplace({t: positive})
    plain = expr.rewrite(sp.binomial, sp.factorial, sp.RisingFactorial, sp.gamma)
    found = within_effort(lambda: sp.limit(plain, positive, sp.oo), _EFFORT)
    return None if found is None or found.has(sp.Limit, sp.nan, sp.zoo, sp.I, positive) else found


def _outermost(expr: sp.Basic) -> list[sp.Expr]:
    if isinstance(expr, (sp.Integral, *COUNTING)):
        return [expr]
    return [node for part in expr.args for node in _outermost(part)] if not is_explicit(expr) else []


def _of_operator(node: sp.Expr) -> Fate | None:
    body, x, low, high = opened(node)
    if not is_explicit(body) or body.has(AppliedUndef):
        return None
    try:
        if isinstance(node, sp.Integral):
            return _of_integral(body, x, low, high)
        if not is_improper(node):
            return None
        term = body if isinstance(node, sp.Sum) else sp.log(body)
        found = _together(
            [_of_series(term.xreplace({x: sp.sign(end) * x}), x) for end in (low, high) if end.is_infinite]
        )
    except Intractable:
        return None
    # A product whose logarithm falls without bound is zero.
    return found if isinstance(node, sp.Sum) or (found and found.value in (0, sp.oo)) else None


def _together(fates: list[Fate | None]) -> Fate | None:
    diverging = [own for own in fates if own and own != FINITE]
    if not diverging:
        return None if None in fates else FINITE
    total = sp.Add(*(own.value for own in diverging))
    # Where a place is unclear, the whole is still not finite, but which infinity it is cannot be said.
    return Fate(
        total if None not in fates else sp.zoo if total is not sp.nan else total,
        diverging[0].why,
        diverging[0].mpmath_digits,
    )


def _of_integral(integrand: sp.Expr, x: sp.Dummy, low: sp.Expr, high: sp.Expr) -> Fate | None:
    way = sp.sign(high - low)
    if way not in (1, -1):
        return None
    low, high = (low, high)[:: int(way)]
    inside = list(_poles(integrand, x, low, high))
    places = [
        (low, 1),
        (high, -1),
        *((pole, side) for pole in inside if pole is not None for side in (1, -1)),
    ]
    t, fates = bound("t"), []
    for at, side in places:
        density = way * outward(integrand, x, at, side, t) / (1 if at.is_infinite else t**2)
        fates.append(_of_tail(density, t, f"at {x.name} = {at}".replace("oo", "infinity")))
    return _together(fates + [None] * (None in inside))


def _poles(integrand: sp.Expr, x: sp.Dummy, low: sp.Expr, high: sp.Expr) -> Iterator[sp.Expr | None]:
    """The zeros of its denominators between the ends, and None for those that cannot be listed."""
    bases = [own.base for own in integrand.atoms(sp.Pow) if not own.exp.is_nonnegative]
    bases += [_POLES[own.func](*own.args) for own in integrand.atoms(*_POLES)]
    bases = [own.args[0] if isinstance(own, sp.Abs) else own for own in bases if own.has(x)]
    yield from [None] * integrand.has(sp.gamma, sp.zeta, sp.polygamma, sp.coth, sp.factorial)
    for base in in_fixed_order(set(bases)):
        positive = sp.Dummy(positive=True)
        if base.is_positive or (low.is_nonnegative and base.xreplace({x: low + positive}).is_positive):
            continue
        zeros = within_effort(partial(sp.solveset, base, x, sp.Interval.open(low, high)))
        yield from zeros.args if isinstance(zeros, sp.FiniteSet) else () if zeros is sp.S.EmptySet else [None]


def _of_series(term: sp.Expr, k: sp.Dummy) -> Fate | None:
    t = bound("t")
    even, odd = by_parity(term, k, t)
    pairs = _of_tail(even + odd, t, "")
    single = _of_tail(even / t / sp.log(t), t, "", by_its_size=True)
    if single is None or (
        single != FINITE and pairs and pairs.value in (sp.oo, -sp.oo) and _same_signs(even, odd, t)
    ):
        return pairs if pairs != FINITE else None
    return (
        pairs
        if single == FINITE
        else Fate(sp.nan, "diverges, for its terms do not tend to zero", single.mpmath_digits)
    )


def by_parity(term: sp.Expr, k: sp.Symbol, t: sp.Symbol) -> list[sp.Expr]:
    """At k = 2t and at k = 2t + 1, where the powers of -1 have known values."""
    whole = sp.Dummy(integer=True, positive=True)
    return [_unsigned(term.xreplace({k: 2 * whole + more})).xreplace({whole: t}) for more in (0, 1)]


def _unsigned(term: sp.Expr) -> sp.Expr:
    """With the sign taken out of each power of a negative number."""
    return term.replace(
        lambda node: node.is_Pow and node.base.is_negative,
        lambda node: sp.S.NegativeOne ** sp.expand(node.exp) * (-node.base) ** node.exp,
    )


def _same_signs(one: sp.Expr, other: sp.Expr, t: sp.Dummy) -> bool:
    signs = {run.estimates[0].sign for own in (one, other) for run in far_out(own, t, (2, 3))}
    return len(signs - {0}) == 1


def _mpmath_digits(expr: sp.Expr, t: sp.Dummy) -> int:
    if not (runs := far_out(expr, t, (2, 3))):
        raise Intractable("the terms cannot be computed")
    return Approach(tuple(runs), None).mpmath_digits()


def _waves(expr: sp.Expr, t: sp.Dummy) -> list[sp.Expr]:
    """The sines and cosines whose argument grows with t."""
    found = (own for own in expr.atoms(sp.sin, sp.cos, *_POLES) if own.has(t))
    return [own for own in found if not abs(estimate(own.args[0], {t: Fraction(10**30)}).value) < 10**4]


def _converges_in_waves(density: sp.Expr, t: sp.Dummy) -> bool:
    """Under an envelope that converges; or by Dirichlet's test, for single waves under one that falls."""
    holders = {wave: sp.Dummy() for wave in _waves(density, t) if isinstance(wave, sp.sin | sp.cos)}
    polynomial = density.xreplace(holders).as_poly(*holders.values(), domain="EX") if holders else None
    if polynomial is None:
        return False
    steady = all(wave.args[0].diff(t).is_Rational for wave in holders)
    return all(
        _of_tail(height / (t * sp.log(t) if steady and sum(powers) == 1 else 1), t, "") == FINITE
        for powers, height in polynomial.terms()
    )


def _of_tail(density: sp.Expr, t: sp.Dummy, place: str, by_its_size: bool = False) -> Fate | None:
    """Of its integral over t, out to infinity. It diverges if it is no smaller than 1 / (t log t)."""
    if _converges_in_waves(density, t):
        return FINITE
    weighted, wavy = density * t * sp.log(t), bool(_waves(density, t))
    runs = far_out(weighted, t, _POWERS)
    # Past the range of floats, what explodes or collapses is told at a shorter distance.
    runs = runs if len(runs) == len(_POWERS) else far_out(weighted, t, (2, 3, 4))
    found = [run.estimates[0] for run in runs]
    if len(found) < len(_POWERS):
        return None
    sizes = [abs(own.value) if own.sign else mpmath.mpf(0) for own in found]
    if all(after <= 0.8 * before for before, after in pairwise(sizes)) or not sizes[-1]:
        return None if wavy else FINITE
    if (
        not wavy
        and sizes[0]
        and sizes[1] / sizes[0] > 1.05 * sizes[2] / sizes[1]
        and sizes[2] < 1.9 * sizes[1]
    ):
        return FINITE  # a very slow power, which the logarithm still hides
    limit = sympy_limit(weighted, t)
    why = f"diverges {place}".strip()
    if limit is not None and limit.has(sp.AccumBounds):
        periodic = sp.periodicity(sp.simplify(weighted if by_its_size else density), t)
        waves = periodic and (not by_its_size or (periodic / sp.pi).is_Rational)
        return Fate(sp.nan, why, _mpmath_digits(weighted, t)) if waves else None
    if limit == 0 and not wavy and sympy_limit(weighted * t ** sp.Rational(1, 1000), t) == 0:
        return FINITE  # it turns down even further out
    if limit is None or not (limit.is_extended_positive or limit.is_extended_negative):
        return None
    if {own.sign for own in found} != {sp.sign(limit)} or sizes[-1] < 0.9 * sizes[-2]:
        return None
    return Fate(sp.sign(limit) * sp.oo, why, _mpmath_digits(weighted, t))
