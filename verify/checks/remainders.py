"""What a remainder such as O(x^3) says: where the expansion is, and through which order it is right."""

import sympy as sp

from derivations.calculus.domain import Domain
from derivations.calculus.expansion import MAX_ORDER, expand
from derivations.calculus.field import Field
from derivations.calculus.nodes import bound, in_fixed_order, is_explicit
from derivations.errors import Intractable
from verify.checks.centre import Centre
from verify.latex.meaning import Remainder

_COUNTERS = ("n", "m", "N")
_ONLY_POWERS = (
    f"a remainder is read only if it is a whole power up to {MAX_ORDER}, such as O(x^3) or O(1/n^2)"
)


def without_remainders(side: sp.Expr) -> sp.Expr:
    return side.xreplace(dict.fromkeys(side.atoms(Remainder), sp.S.Zero))


def sized_remainders(*sides: sp.Expr) -> list[Remainder]:
    """Those that state a size, which dots do not."""
    return [own for own in in_fixed_order(sp.Tuple(*sides).atoms(Remainder)) if own.args[1:]]


def centre_of(sides: tuple[sp.Expr, sp.Expr], domain: Domain) -> Centre:
    """Where the remainder is smaller than the terms before it."""
    sizes = [term for own in sized_remainders(*sides) for term in _terms(own)]
    bases = {
        factor.as_base_exp()[0] for size in sizes for factor in sp.Mul.make_args(size) if factor.free_symbols
    }
    written = without_remainders(sides[1])
    values = dict(map(_zero_of, in_fixed_order(bases)))
    if not values and len(written.free_symbols) == 1:
        values = dict.fromkeys(written.free_symbols, sp.S.Zero)
    if not values or (len(values) > 1 and len(sizes) == 1):
        raise Intractable("the remainder does not say which parameter is small. Give the point of expansion")
    if len(values) > 1:
        return Centre(values)
    ((small, value),) = values.items()
    near, far = Centre(values), Centre({small: sp.oo})
    span = next((own for own in domain.ranges if own.symbol == small), None)
    if value != 0 or (span and span.uppers):
        return near
    if span and any((own.value - 1).is_nonnegative for own in span.lowers):
        return far
    fitting = [own for own in (near, far) if _follows_the_terms(own, written, sizes)]
    if len(fitting) == 1:
        return fitting[0]
    counts = small.name in _COUNTERS or bool(
        span and (span.integer or any(own.value.is_positive for own in span.lowers))
    )
    power = min(_power(near, size) for size in sizes)
    if not (counts or power < 0 or written != 0):
        raise Intractable(f"cannot tell whether {small.name} is small or large. Give the point of expansion")
    return far if power < 0 or counts else near


def order_of(sides: tuple[sp.Expr, sp.Expr], centre: Centre) -> int:
    gap, orders, sizes = sides[0] - sides[1], [], []
    for own in sized_remainders(*sides):
        holder = bound("c")
        hollow = without_remainders(gap.xreplace({own: holder}))
        moving = hollow.as_independent(holder, as_Add=True)[1]
        if not is_explicit(moving):
            raise Intractable("a remainder inside an integral or a sum is not supported")
        weight = moving.diff(holder).xreplace({holder: sp.S.Zero})
        sizes += _terms(own)
        orders += [_power(centre, weight * size) - (own.args[0].name == "O") for size in _terms(own)]
    # The check is by total degree, which says nothing of O(x y) or of O(x^2) + O(y^3).
    lowest = [size for size, order in zip(sizes, orders, strict=True) if order == min(orders)]
    if centre.is_joint and not all(
        any(size.free_symbols & centre.values.keys() == {small} for size in lowest) for small in centre.values
    ):
        raise Intractable(
            "a remainder in several parameters is checked only if each has the same power in it"
        )
    return min(orders)


def _terms(remainder: Remainder) -> list[sp.Expr]:
    plain = (size.replace(sp.Abs, lambda inner: inner) for size in remainder.args[1:])
    return [term for size in plain for term in (sp.Add.make_args(size) if not _is_distance(size) else [size])]


def _is_distance(size: sp.Expr) -> bool:
    return bool(
        size.is_Add and any(term.could_extract_minus_sign() for term in size.args) and len(size.args) == 2
    )


def _zero_of(base: sp.Expr) -> tuple[sp.Symbol, sp.Expr]:
    """Of x - a, that x is near a."""
    symbols = sorted(base.free_symbols, key=lambda own: (base.diff(own) != 1, own.name))
    rate = base.diff(symbols[0]) if is_explicit(base) else None
    if rate not in (1, -1):
        raise Intractable(_ONLY_POWERS)
    return symbols[0], sp.expand(symbols[0] - base * rate)


def _power(centre: Centre, size: sp.Expr) -> int:
    step = bound("h")
    try:
        series = expand(centre.shifted(size, step), step, 0, Field())
        series = series if series.terms else expand(centre.shifted(size, step), step, MAX_ORDER, Field())
    except Intractable:
        raise Intractable(_ONLY_POWERS) from None
    if not series.terms:
        raise Intractable("the remainder has no effect on its side")
    return series.start


def _follows_the_terms(centre: Centre, written: sp.Expr, sizes: list[sp.Expr]) -> bool:
    degree = centre.degree(written) if written != 0 else None
    return degree is not None and degree < min(_power(centre, size) for size in sizes)
