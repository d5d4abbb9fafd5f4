"""Rational functions in many variables, on flint's polynomials."""

from __future__ import annotations

from itertools import compress, count
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from derivations.errors import Undefined

_MAX_FACTORED_DEGREES = 600  # the product of the two highest


class Ratio:
    """A quotient of polynomials in lowest terms, with a monic denominator."""

    __slots__ = ("_variables", "den", "num")

    def __init__(self, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        self.num = num
        self.den = num.context().constant(1) if den is None else den
        self._variables: list[int] | None = None

    @staticmethod
    def reduced(num: fmpq_mpoly, den: fmpq_mpoly) -> Ratio:
        if den.is_zero():
            raise Undefined("division by zero")
        if not den.is_constant():
            common = num.gcd(den)
            if not common.is_one():
                num, den = num / common, den / common
        lead = den.leading_coefficient()
        return Ratio(num, den) if lead == 1 else Ratio(num / lead, den / lead)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __neg__(self) -> Ratio:
        return Ratio(-self.num, self.den)

    def __add__(self, other: Any) -> Ratio:
        if not isinstance(other, Ratio):
            return Ratio(self.num + self.den * other, self.den)
        if not self or not other:
            return self or other
        if self.den == other.den:
            return Ratio.reduced(self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        return Ratio.reduced(self.num * theirs + other.num * mine, mine * other.den)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Ratio:
        return self + -other

    def __rsub__(self, other: Any) -> Ratio:
        return -self + other

    def __mul__(self, other: Any) -> Ratio:
        if not isinstance(other, Ratio):
            return Ratio(self.num * other, self.den if other else None)
        if self.den.is_one() and other.den.is_one():
            return Ratio(self.num * other.num, self.den)
        # Cancelling crosswise keeps the polynomials small.
        left, right = Ratio.reduced(self.num, other.den), Ratio.reduced(other.num, self.den)
        return Ratio(left.num * right.num, left.den * right.den if self and other else None)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Ratio:
        return self * (other**-1 if isinstance(other, Ratio) else 1 / fmpq(other))

    def __pow__(self, exponent: int) -> Ratio:
        if exponent >= 0:
            return Ratio(self.num**exponent, self.den**exponent)
        if not self:
            raise Undefined("division by zero")
        lead = self.num.leading_coefficient()
        return Ratio((self.den / lead) ** -exponent, (self.num / lead) ** -exponent)

    @property
    def key(self) -> str:
        """Equal for equal functions."""
        return f"{self.num}|{self.den}"

    def constant(self) -> fmpq | None:
        """The value, if this is a rational number."""
        if not self:
            return fmpq(0)
        return self.num.leading_coefficient() if self.num.is_constant() and self.den.is_one() else None

    def integer(self) -> int | None:
        value = self.constant()
        return int(value.p) if value is not None and value.q == 1 else None

    def variables(self) -> list[int]:
        if self._variables is None:
            self._variables = sorted({*variables(self.num), *variables(self.den)})
        return self._variables

    def derivative(self, index: int) -> Ratio:
        top = self.num.derivative(index) * self.den - self.num * self.den.derivative(index)
        return Ratio.reduced(top, self.den**2)

    def substitute(self, index: int, value: Ratio) -> Ratio:
        top, bottom = (horner(coefficients(part, index), value) for part in (self.num, self.den))
        return top / bottom


def rational(value: fmpq) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))


def variables(poly: fmpq_mpoly) -> list[int]:
    return [] if poly.is_constant() else list(compress(count(), poly.degrees()))


def degree(poly: fmpq_mpoly, index: int) -> int:
    return int(poly.degrees()[index])


def factored(poly: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Among its own variables alone, since flint spends time on each one that a context has."""
    if len(poly) == 1:
        return poly.factor()
    present = variables(poly)
    few = fmpq_mpoly_ctx.get(("k", len(present)), "lex")
    small = poly.project_to_context(few, {index: place for place, index in enumerate(present)})
    # A factor that is left whole costs a proof at most, while splitting it may take minutes.
    highest = sorted(map(int, small.degrees()))[-2:]
    dear = max(prod(highest), 2 * highest[-1]) > _MAX_FACTORED_DEGREES
    content, found = small.factor_squarefree() if dear else small.factor()
    back = dict(enumerate(present))
    return content, [(factor.project_to_context(poly.context(), back), power) for factor, power in found]


def coefficients(poly: fmpq_mpoly, index: int) -> list[Ratio]:
    """The coefficients of the powers of one variable, lowest first."""
    variable = poly.context().gen(index)
    found = []
    while True:
        constant = poly.subs({index: 0})
        found.append(Ratio(constant))
        poly = poly - constant
        if poly.is_zero():
            return found
        poly = poly / variable


def horner(terms: list[Ratio], value: Ratio) -> Ratio:
    total = terms[-1]
    for term in reversed(terms[:-1]):
        total = total * value + term
    return total


def monomials(poly: fmpq_mpoly) -> list[tuple[fmpq, fmpq_mpoly]]:
    context = poly.context()
    return [(factor, context.term(exp_vec=powers)) for powers, factor in poly.terms()]


def grouped(poly: fmpq_mpoly, indices: list[int]) -> dict[tuple[int, ...], fmpq_mpoly]:
    """The polynomial as one in the given variables: their powers, and each coefficient."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    for powers, factor in poly.terms():
        rest = tuple(0 if index in indices else power for index, power in enumerate(powers))
        groups.setdefault(tuple(int(powers[index]) for index in indices), {})[rest] = factor
    return {powers: poly.context().from_dict(terms) for powers, terms in groups.items()}
