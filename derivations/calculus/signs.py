"""Proofs of sign, for the rational functions of a `Field`.

A variable between two bounds is written (low + high p) / (1 + p) with p > 0. If all coefficients
of the resulting polynomial in p have one sign, so has the function. Each coefficient is signed in
the same way, in the variables that remain. A failure proves nothing.
"""

from __future__ import annotations

from itertools import islice, product
from math import comb
from typing import TYPE_CHECKING

from flint import fmpq_mpoly

from derivations.calculus.ratio import Ratio, coefficients, degree, variables

if TYPE_CHECKING:
    from derivations.calculus.field import Field

Signs = frozenset[int]  # the signs that an expression may take
Limit = tuple[Ratio, bool]  # a bound, and whether it is strict

POSITIVE, ZERO, NEGATIVE = Signs({1}), Signs({0}), Signs({-1})
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | ZERO, NEGATIVE | ZERO, POSITIVE | NEGATIVE
ANY = NONZERO | ZERO
OF_RELATION = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE, "!=": NONZERO}

_MAX_DEGREE = 40
_MAX_TERMS = 2000
_MAX_BOUND_PAIRS = 6


def times(left: Signs, right: Signs) -> Signs:
    return Signs(a * b for a in left for b in right)


def sign_of(field: Field, ratio: Ratio) -> Signs:
    """The signs that the function may take where it is defined."""
    ratio = field.reduce(ratio)
    top = polynomial_sign(field, ratio.num)
    if ratio.den.is_one():
        return top
    # A power of a base that may be zero may be infinite, and then the quotient is defined, and zero.
    below = (field.kernels[index] for index in variables(ratio.den))
    may_vanish = any(kernel.kind == "exp" and 0 in kernel.signs for kernel in below)
    return times(top, polynomial_sign(field, ratio.den) - ZERO or NONZERO) | (ZERO if may_vanish else Signs())


def polynomial_sign(field: Field, poly: fmpq_mpoly) -> Signs:
    if poly.is_zero():
        return ZERO
    if len(poly) > _MAX_TERMS:
        return ANY
    content, factors = field.factors(poly)
    signs = POSITIVE if content > 0 else NEGATIVE
    for factor, power in factors:
        own = _irreducible_sign(field, factor)
        squared = power % 2 == 0 and field.is_real(Ratio(factor))
        signs = times(signs, Signs(map(abs, own)) if squared else own)
    return signs


def _irreducible_sign(field: Field, poly: fmpq_mpoly) -> Signs:
    key = str(poly)
    if key not in field.known_signs:
        signs = field.assumed_signs.get(key, ANY)
        field.known_signs[key] = signs  # a bound that leads back here finds no more than this
        present = variables(poly)
        if field.is_real(Ratio(poly)):
            signs &= _by_elimination(field, poly, present[-1])
        elif len(poly) == 1 and field.kernels[present[0]].kind == "exp":
            signs &= field.kernels[present[0]].signs
        field.known_signs[key] = signs or ANY
    return field.known_signs[key]


def _by_elimination(field: Field, poly: fmpq_mpoly, index: int) -> Signs:
    if degree(poly, index) > _MAX_DEGREE:
        return ANY
    terms = coefficients(poly, index)
    lowers, uppers = field.limits(index)
    unbounded: list[Limit | None] = [None]
    pairs = product(lowers or unbounded, uppers or unbounded)
    signs = ANY
    for low, high in islice(pairs, _MAX_BOUND_PAIRS):
        signs &= _between(field, terms, low, high)
        if len(signs) == 1:
            return signs
    return signs & _quadratic(field, terms) if len(terms) == 3 else signs


def _between(field: Field, terms: list[Ratio], low: Limit | None, high: Limit | None) -> Signs:
    if low and high:
        shifted, width = _shift(terms, low[0]), high[0] - low[0]
        top = len(terms) - 1
        scaled = [term * width**power for power, term in enumerate(shifted)]
        parts = [
            sum((scaled[j] * comb(top - j, k - j) for j in range(k + 1)), field.zero) for k in range(top + 1)
        ]
        return _common_sign(field, parts, [end for end, (_, strict) in ((0, low), (-1, high)) if not strict])
    if limit := low or high:
        parts = _shift(terms, limit[0])
        if high:
            parts = [-part if power % 2 else part for power, part in enumerate(parts)]
        return _common_sign(field, parts, [] if limit[1] else [0])
    return ANY if any(terms[1::2]) else _common_sign(field, terms, [0])


def _shift(terms: list[Ratio], origin: Ratio) -> list[Ratio]:
    """The coefficients of p(origin + y)."""
    shifted = list(terms)
    if origin:
        for start in range(len(terms) - 1):
            for power in range(len(terms) - 2, start - 1, -1):
                shifted[power] = shifted[power] + shifted[power + 1] * origin
    return shifted


def _common_sign(field: Field, parts: list[Ratio], attained: list[int]) -> Signs:
    """The sign of a sum of the parts with positive weights, or of an attained part alone."""
    signs: list[Signs] = []
    for part in parts:
        signs.append(sign_of(field, part))
        if Signs().union(*signs) >= NONZERO:
            return ANY
    direction = Signs().union(*signs) - ZERO
    strict = any(0 not in own for own in signs) and all(0 not in signs[end] for end in attained)
    return direction if strict else direction | ZERO


def _quadratic(field: Field, terms: list[Ratio]) -> Signs:
    leading = sign_of(field, terms[2])
    if leading not in (POSITIVE, NEGATIVE):
        return ANY
    discriminant = sign_of(field, terms[1] ** 2 - terms[0] * terms[2] * 4)
    if discriminant == NEGATIVE:
        return leading
    return leading | ZERO if discriminant <= NONPOSITIVE else ANY
