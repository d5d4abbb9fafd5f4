"""Arithmetic on truncated power series whose coefficients lie in a `Field`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from derivations.calculus.field import Field
from derivations.calculus.ratio import Ratio
from derivations.errors import Intractable


class TooShort(Intractable):
    """Cancellation has used up every known term. More terms may help."""


@dataclass(frozen=True)
class Series:
    """terms[0] x**start + terms[1] x**(start + 1) + ... + O(x**end), where terms[0] is not zero."""

    field: Field
    start: int
    terms: tuple[Ratio, ...]

    @staticmethod
    def of(field: Field, terms: Iterable[Ratio], start: int = 0) -> Series:
        reduced = [field.reduce(term) for term in terms]
        zeros = next((place for place, term in enumerate(reduced) if term), len(reduced))
        return Series(field, start + zeros, tuple(reduced[zeros:]))

    @staticmethod
    def constant(field: Field, value: Ratio, length: int) -> Series:
        return Series.of(field, [value, *[field.zero] * (length - 1)])

    @property
    def end(self) -> int:
        return self.start + len(self.terms)

    @property
    def leading(self) -> Ratio:
        if not self.terms:
            raise TooShort("a series has no term left")
        return self.terms[0]

    def coefficient(self, power: int) -> Ratio:
        if power >= self.end:
            raise TooShort("a series has too few terms")
        return self.terms[power - self.start] if power >= self.start else self.field.zero

    def __add__(self, other: Series) -> Series:
        start, end = min(self.start, other.start), min(self.end, other.end)
        sums = (self.coefficient(power) + other.coefficient(power) for power in range(start, end))
        return Series.of(self.field, sums, start)

    def __mul__(self, other: Series) -> Series:
        length = min(len(self.terms), len(other.terms))
        products = (self._dot(self.terms[: n + 1], other.terms[n::-1]) for n in range(length))
        return Series.of(self.field, products, self.start + other.start)

    def scaled(self, factor: Ratio) -> Series:
        if factor.constant() == 1:
            return self
        return Series.of(self.field, (term * factor for term in self.terms), self.start)

    def plus(self, constant: Ratio) -> Series:
        if self.end <= 0:
            return self
        return self + Series.constant(self.field, constant, self.end)

    def power(self, exponent: Ratio) -> Series:
        """By Miller's recurrence, which follows from f g' = exponent f' g for g = f**exponent."""
        whole = exponent.integer()
        if whole is not None and whole > 0 and not self.terms:
            return Series(self.field, self.start * whole, ())
        leading = self.leading
        if self.start and whole is None:
            raise Intractable("it has a fractional power of zero in it")
        if whole is None or whole < 0:
            self.field.pivots.append(leading)
        unit, found = [term / leading for term in self.terms], [self.field.one]
        for n in range(1, len(unit)):
            weighted = [unit[k] * ((exponent + 1) * k - n) for k in range(1, n + 1)]
            found.append(self._dot(weighted, found[::-1]) / n)
        start = self.start * (whole or 0)
        return Series.of(self.field, found, start).scaled(self.field.power(leading, exponent))

    def exp(self) -> Series:
        terms, found = self.regular_terms(), [self.field.one]
        slopes = [term * k for k, term in enumerate(terms)]
        for n in range(1, len(terms)):
            found.append(self._dot(slopes[1 : n + 1], found[::-1]) / n)
        return Series.of(self.field, found).scaled(self.field.exp(terms[0]))

    def log(self) -> Series:
        leading = self.leading
        if self.start:
            raise Intractable("it has the logarithm of zero in it")
        self.field.pivots.append(leading)
        unit = [term / leading for term in self.terms]
        slopes: list[Ratio] = []
        for n in range(1, len(unit)):
            slopes.append(unit[n] * n - self._dot(unit[1:n], slopes[::-1]))
        return Series.of(
            self.field, [self.field.log(leading), *(s / n for n, s in enumerate(slopes, start=1))]
        )

    def into(self, polynomial: list[Ratio]) -> Series:
        """The polynomial with these coefficients, lowest first, at this series."""
        total = Series.constant(self.field, polynomial[-1], max(self.end, 1))
        for term in reversed(polynomial[:-1]):
            total = (total * self).plus(term)
        return total

    def regular_terms(self) -> list[Ratio]:
        """The coefficients from the constant one on, of a series with no pole."""
        if self.start < 0 and self.terms:
            raise Intractable("there is a pole at the point of expansion")
        return [self.coefficient(power) for power in range(max(self.end, 1))]

    def _dot(self, left: Iterable[Ratio], right: Iterable[Ratio]) -> Ratio:
        return sum((a * b for a, b in zip(left, right, strict=True) if a and b), self.field.zero)
