"""A normal form in which equal expressions cancel.

Each expression becomes a rational function of *kernels*: the variables, logarithms of irreducible
factors, exponentials of single terms, and whatever else cannot be taken apart. A power is
exp(exponent * log(base)). A logarithm is split only over factors whose sign is proved on the domain.

A zero here is a proof, at every point where the expression is defined. A result other than zero is
no disproof, since kernels may be related in ways that we do not see.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass
from functools import cache, cmp_to_key
from itertools import count
from math import comb, lcm

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from derivations.calculus import signs, special
from derivations.calculus.domain import Domain
from derivations.calculus.ratio import Ratio, degree, factored, grouped, monomials, rational, variables
from derivations.calculus.signs import Limit, Signs
from derivations.errors import Intractable, Undefined

Limits = tuple[list[Limit], list[Limit]]
Values = Mapping[sp.Symbol, Ratio]
Place = Ratio | int  # a point, or 1 and -1 for the two infinities

_MAX_KERNELS = 96
_MAX_DEGREE = 240  # of a kernel; flint factors much higher powers very slowly
_MAX_POWER = 10**8  # its terms times its exponent
_MAX_FACTORED_BITS = 128


@dataclass
class Kernel:
    """One generator of the field. Its bounds involve earlier kernels only."""

    expr: sp.Expr
    kind: str  # symbol, log, exp, lambert, accumulated (an integral from the origin) or opaque
    symbols: frozenset[sp.Symbol]
    real: bool
    limits: Limits | Callable[[], Limits]
    argument: Ratio | None = None  # of a log, an exp or Lambert's W
    signs: Signs = signs.ANY


class Field:
    """The kernels met so far on one domain, and the way in and out of SymPy."""

    def __init__(self, domain: Domain | None = None, size: int = _MAX_KERNELS, to_show: bool = False) -> None:
        """`to_show` keeps exp(3/10) from becoming a power of exp(1/50), which proves more and reads worse."""
        self.to_show = to_show
        self.origin: sp.Expr = sp.S.Zero  # of the accumulated kernels
        self.picks_origin = to_show  # whether the first of them may move it, to keep results short
        self.domain = domain or Domain()
        self.context = fmpq_mpoly_ctx.get(("k", size), "lex")
        self.one = Ratio(self.context.constant(1))
        self.zero = self.one * 0
        self.kernels: list[Kernel] = []
        self.known_signs: dict[str, Signs] = {}
        self.assumed_signs: dict[str, Signs] = {}
        self.hypergeometric: list[special.EulerIntegral] = []
        # What integration and recurrences divided by. Results hold where none of these vanishes.
        self.divisors: list[Ratio] = []
        self.pivots: list[Ratio] = []  # leading terms that a series took to be other than zero
        self.switches: list[Ratio] = []  # what would have settled a branch, had its sign been known
        self.integrals: dict[object, Ratio] = {}  # those carried out so far
        self.monotone: dict[object, list[tuple[Place, Ratio]]] = {}  # each function's arguments and values
        self._normal: dict[sp.Basic, Ratio] = {}
        self._by_key: dict[object, Ratio] = {}
        self._factors: dict[str, tuple[fmpq, list[tuple[fmpq_mpoly, int]]]] = {}
        self._exponentials: dict[str, tuple[Ratio, int]] = {}
        self._relations: list[tuple[int, int, Ratio]] = []  # kernel ** power = value
        for span in self.domain.ranges:
            lowers, uppers = (
                [(self.of(end.value), end.strict) for end in ends] for ends in (span.lowers, span.uppers)
            )
            self.kernel(span.symbol, span.symbol, "symbol", limits=(lowers, uppers))
        for condition in self.domain.conditions:
            self._assume(condition.excess, signs.OF_RELATION[condition.relation])

    def of(self, expr: sp.Basic, values: Values | None = None) -> Ratio:
        """The normal form of an expression, with `values` put in for some of its symbols."""
        if values and not expr.free_symbols.isdisjoint(values):
            return values[expr] if expr in values else self._convert(expr, values)
        if expr not in self._normal:
            self._normal[expr] = self._convert(expr, None)
        return self._normal[expr]

    def expression(self, ratio: Ratio) -> sp.Expr:
        """Back to SymPy, with numerator and denominator multiplied out."""
        ratio = self.reduce(ratio)
        return self.polynomial(ratio.num) / self.polynomial(ratio.den)

    def polynomial(self, poly: fmpq_mpoly) -> sp.Expr:
        present = variables(poly)
        raised = cache(lambda index, power: self.kernels[index].expr ** int(power))
        terms = [
            (rational(factor), [raised(index, powers[index]) for index in present if powers[index]])
            for powers, factor in poly.terms()
        ]
        if any(self.kernels[index].kind != "symbol" for index in present):
            return sp.Add(*(sp.Mul(factor, *parts) for factor, parts in terms))
        # Powers of different symbols cannot combine, so SymPy's order is all that its Mul would add.
        order = sorted({part for _, parts in terms for part in parts}, key=cmp_to_key(sp.Basic.compare))
        rank = {part: place for place, part in enumerate(order)}.__getitem__
        return sp.Add(
            *(
                sp.Mul(*[factor] * (factor != 1), *sorted(parts, key=rank), evaluate=False)
                for factor, parts in terms
            )
        )

    def is_zero(self, ratio: Ratio) -> bool:
        return not self.reduce(ratio)

    def sign(self, ratio: Ratio) -> Signs:
        return signs.sign_of(self, ratio)

    def is_real(self, ratio: Ratio) -> bool:
        return all(self.kernels[index].real for index in ratio.variables())

    def symbols(self, ratio: Ratio) -> frozenset[sp.Symbol]:
        return frozenset().union(*(self.kernels[index].symbols for index in ratio.variables()))

    def index(self, symbol: sp.Symbol) -> int:
        return variables(self.of(symbol).num)[0]

    def inverse(self, ratio: Ratio) -> Ratio:
        return self.reduce(ratio) ** -1

    def divide(self, top: Ratio, divisor: Ratio) -> Ratio:
        """A division that the formula itself does not contain, and that is therefore recorded."""
        inverse = self.inverse(divisor)
        self.divisors.append(divisor)
        return top * inverse

    def factors(self, poly: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        if poly.is_constant():
            return poly.leading_coefficient(), []
        key = str(poly)
        if key not in self._factors:
            self._factors[key] = factored(poly)
        return self._factors[key]

    def factorise(self, ratio: Ratio) -> tuple[fmpq, list[tuple[Ratio, int]]]:
        """A number and irreducible factors with their powers; those of known sign are not negative."""
        ratio = self.reduce(ratio)
        (content, top), (scale, bottom) = self.factors(ratio.num), self.factors(ratio.den)
        content, found = content / scale, []
        for factor, power in [*top, *((factor, -power) for factor, power in bottom)]:
            if signs.polynomial_sign(self, factor) <= signs.NONPOSITIVE:
                content, factor = -content if power % 2 else content, -factor
            found.append((Ratio(factor), int(power)))
        return content, found

    def split(self, ratio: Ratio, symbol: sp.Symbol) -> tuple[Ratio, Ratio]:
        """Two factors: one free of the symbol, and one with no such factor left."""
        varying = self.one
        for factor, power in self.factorise(ratio)[1]:
            if symbol in self.symbols(factor):
                varying = varying * factor**power
        return self.reduce(ratio) / varying, varying

    def limits(self, index: int) -> Limits:
        kernel = self.kernels[index]
        if callable(kernel.limits):
            kernel.limits = kernel.limits()
        return kernel.limits

    def kernel(
        self,
        key: object,
        expr: sp.Expr,
        kind: str = "opaque",
        *,
        real: bool = True,
        limits: Limits | Callable[[], Limits] | None = None,
        argument: Ratio | None = None,
    ) -> Ratio:
        """The kernel with this key, which is made if it is new."""
        if key not in self._by_key:
            if len(self.kernels) == self.context.nvars():
                raise Intractable("the formula has too many different parts")
            self._by_key[key] = Ratio(self.context.gen(len(self.kernels)))
            self.kernels.append(
                Kernel(expr, kind, frozenset(expr.free_symbols), real, limits or ([], []), argument)
            )
            self._normal.setdefault(expr, self._by_key[key])
        return self._by_key[key]

    def monotone_kernel(
        self,
        family: object,
        argument: Place,
        rising: Signs,
        key: object,
        expr: sp.Expr,
        kind: str = "opaque",
        *,
        real: bool = True,
        sign: Signs = signs.ANY,
    ) -> Ratio:
        """A value of a function whose slope has the signs `rising`, bounded by its values met so far."""
        known = self.monotone.setdefault(family, [])
        earlier = list(known)

        def beyond(at: Place) -> Signs:
            if isinstance(argument, int):
                return Signs({argument})
            return Signs({-at}) if isinstance(at, int) else self.sign(argument - at)

        def limits() -> Limits:
            steps = [(signs.times(beyond(at), rising), value) for at, value in reversed(earlier)]
            bounds = [self.limits_from_sign(*step) for step in (*steps, (sign, self.zero))]
            return [end for own in bounds for end in own[0]], [end for own in bounds for end in own[1]]

        if key not in self._by_key:
            known.append((argument, self.kernel(key, expr, kind, real=real, limits=limits)))
        return self._by_key[key]

    def variable_between(
        self, low: sp.Expr, high: sp.Expr, name: str, taken: Set[sp.Symbol], by_name: bool = False
    ) -> sp.Dummy:
        """A bound variable strictly between two ends, in either order, that is not in `taken`.

        Integrals over one range share their variable, so that equal ones get one kernel.
        With `by_name`, only those that call it by the same name do, as steps that are shown need.
        """
        if low == sp.oo or high == -sp.oo:
            low, high = high, low
        lowers, uppers = ([] if end.is_infinite else [(self.of(end), True)] for end in (low, high))
        ends = tuple(limits[0][0].key if limits else None for limits in (lowers, uppers))
        for number in count():
            ratio = self.kernel(
                (ends, number, name * by_name), sp.Dummy(name, real=True), "symbol", limits=(lowers, uppers)
            )
            variable = self.kernels[ratio.variables()[0]].expr
            if variable not in taken:
                break
        return variable

    def reduce(self, ratio: Ratio) -> Ratio:
        """Apply what is known of roots, such as sqrt(x)**2 = x."""
        for _ in range(len(self._relations) + 1):
            due = [
                relation
                for relation in self._relations
                if max(degree(ratio.num, relation[0]), degree(ratio.den, relation[0])) >= relation[1]
            ]
            if not due:
                break
            for relation in due:
                ratio = self._lower(ratio.num, *relation) / self._lower(ratio.den, *relation)
        return ratio

    def log(self, ratio: Ratio) -> Ratio:
        if self.is_zero(ratio):
            raise Undefined("the logarithm of zero")
        content, factors = self.factorise(ratio)
        total = self._log_of_number(abs(content))
        rest = self.one if content > 0 else -self.one
        for factor, power in factors:
            if self.sign(factor) <= signs.NONNEGATIVE:
                total = total + self._log_kernel(factor) * power
            else:
                rest = rest * factor**power
        return total if rest.constant() == 1 else total + self._log_kernel(rest)

    def exp(self, ratio: Ratio) -> Ratio:
        ratio = self.reduce(ratio)
        # Division with remainder is linear and unique, so equal exponents split alike.
        whole, remainder = divmod(ratio.num, ratio.den)
        terms = [(factor, Ratio(term)) for factor, term in monomials(whole)]
        terms += [(factor, Ratio.reduced(term, ratio.den)) for factor, term in monomials(remainder)]
        total = self.one
        for factor, term in terms:
            total = total * self._exp_of_term(factor, term)
        return total

    def power(self, base: Ratio, exponent: Ratio) -> Ratio:
        whole = exponent.integer()
        if whole is not None:
            base = self.reduce(base)
            terms = max(len(base.num), len(base.den), 1)
            if (
                terms > 1
                and whole**2 > 100
                and comb(abs(whole) + terms - 1, terms - 1) * abs(whole) > _MAX_POWER
            ):
                raise Intractable("a power is too high to be multiplied out")
            return base**whole
        if not self.is_zero(base):
            return self.exp(exponent * self.log(base))
        if self.sign(exponent) != signs.POSITIVE:
            raise Undefined("a power of zero")
        return self.zero

    def _convert(self, expr: sp.Basic, values: Values | None) -> Ratio:
        if expr.is_Rational:
            return self.one * fmpq(expr.p, expr.q)
        if expr.is_Symbol:
            return self.kernel(expr, expr, "symbol")
        if expr is sp.E:
            return self.exp(self.one)
        if expr.is_NumberSymbol:
            below, above = (self.of(sp.Rational(sp.floor(expr * 1000) + step, 1000)) for step in (0, 1))
            return self.kernel(expr, expr, limits=([(below, True)], [(above, True)]))
        if expr.is_Atom and expr is not sp.I:
            raise Undefined(f"{expr} is not a real number")
        if not isinstance(expr, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.log):
            return special.normal_form(self, expr, values)
        first, *others = (self.of(part, values) for part in expr.args)
        if expr.is_Pow:
            return self.power(first, others[0])
        if not others:
            return self.exp(first) if isinstance(expr, sp.exp) else self.log(first)
        for other in others:
            first = first + other if expr.is_Add else first * other
        return first

    def _assume(self, excess: sp.Expr, possible: Signs) -> None:
        try:
            ratio = self.of(excess)
        except Undefined:
            return
        if not ratio:
            return
        content, factors = self.factors(ratio.num * ratio.den)
        rest = signs.POSITIVE if content > 0 else signs.NEGATIVE
        unsigned = []
        for factor, power in factors:
            if 0 not in possible:
                self._record_sign(factor, signs.NONZERO)
            own = signs.polynomial_sign(self, factor)
            if own in (signs.POSITIVE, signs.NEGATIVE):
                rest = signs.times(rest, own if power % 2 else signs.POSITIVE)
            else:
                unsigned.append((factor, power))
        if len(unsigned) == 1 and unsigned[0][1] % 2:
            self._record_sign(unsigned[0][0], signs.times(rest, possible))

    def _record_sign(self, factor: fmpq_mpoly, possible: Signs) -> None:
        key = str(factor)
        self.assumed_signs[key] = self.assumed_signs.get(key, signs.ANY) & possible
        if not self.known_signs.get(key, signs.ANY) <= possible:
            self.known_signs.clear()

    def _lower(self, poly: fmpq_mpoly, index: int, order: int, value: Ratio) -> Ratio:
        kernel, total = self.context.gen(index), self.zero
        for (power,), rest in grouped(poly, [index]).items():
            total = total + Ratio(rest * kernel ** (power % order)) * value ** (power // order)
        return total

    def lone_kernel(self, ratio: Ratio) -> Kernel | None:
        present = ratio.variables()
        alone = len(present) == 1 and ratio.den.is_one() and ratio.num == self.context.gen(present[0])
        return self.kernels[present[0]] if alone else None

    def _log_of_number(self, value: fmpq) -> Ratio:
        total = self.zero
        for whole, orientation in ((value.p, 1), (value.q, -1)):
            primes = whole.factor() if whole.bit_length() <= _MAX_FACTORED_BITS else [(fmpz(whole), 1)]
            for prime, power in primes:
                total = total + self._log_kernel(self.one * prime) * (orientation * power)
        return total

    def _log_kernel(self, argument: Ratio) -> Ratio:
        inner = self.lone_kernel(argument)
        if inner and inner.kind == "exp" and inner.real and inner.argument is not None:
            return inner.argument
        return self.kernel(
            ("log", argument.key),
            sp.log(self.expression(argument), evaluate=False),
            "log",
            real=self.is_real(argument) and self.sign(argument) <= signs.NONNEGATIVE,
            limits=lambda: self.limits_from_sign(self.sign(argument - 1), self.zero),
            argument=argument,
        )

    def limits_from_sign(self, possible: Signs, centre: Ratio) -> Limits:
        """The bounds of a kernel whose distance from `centre` has these signs."""
        limit = [(centre, 0 not in possible)]
        return (limit if -1 not in possible else []), (limit if 1 not in possible else [])

    def _exp_of_term(self, factor: fmpq, term: Ratio) -> Ratio:
        inner = self.lone_kernel(term)
        if inner and inner.kind == "lambert" and inner.argument is not None and factor.q == 1:
            self.divisors.append(inner.argument)
            return (inner.argument / term) ** int(factor.p)
        base = inner.argument if inner and inner.kind == "log" else None
        if base is not None:
            whole = factor.floor()
            return base ** int(whole) * (self._root(factor - whole, term, base) if factor != whole else 1)
        return self._root(factor, term, None)

    def _root(self, factor: fmpq, term: Ratio, base: Ratio | None) -> Ratio:
        """exp(factor * term), as a power of the kernel exp(term / n) with the finest n met so far."""
        kernel, parts = self._exponentials.get(term.key, (None, 1))
        finer = lcm(parts, int(factor.q))
        if max(finer, abs(factor * finer)) > _MAX_DEGREE or (self.to_show and term.constant() is not None):
            # It gets a kernel of its own, and we forgo its relation to the other powers.
            if base is not None and factor > fmpq(1, 2):
                return base / self._exp_kernel(term * (1 - factor))
            return self._exp_kernel(term * abs(factor)) ** (1 if factor > 0 else -1)
        if kernel is None or finer != parts:
            coarse, kernel = kernel, self._exp_kernel(term / finer)
            if coarse is not None:
                self._relations.append((coarse.variables()[0], 1, kernel ** (finer // parts)))
            if base is not None:
                self._relations.append((kernel.variables()[0], finer, base))
            self._exponentials[term.key] = kernel, finer
        return kernel ** int((factor * finer).p)

    def _exp_kernel(self, exponent: Ratio) -> Ratio:
        logs = [index for index in exponent.variables() if self.kernels[index].kind == "log"]
        bases = [self.kernels[index].argument or self.one for index in logs]
        expr = sp.exp(self.expression(exponent), evaluate=False)
        if len(logs) == 1:
            rest = exponent / Ratio(self.context.gen(logs[0]))
            if logs[0] not in rest.variables():
                expr = sp.Pow(self.expression(bases[0]), self.expression(rest))
        strict = all(0 not in self.sign(base) for base in bases)

        def limits() -> Limits:
            lowers, uppers = self.limits_from_sign(self.sign(exponent), self.one)
            return lowers or [(self.zero, strict)], uppers

        real = self.is_real(exponent)
        ratio = self.kernel(("exp", exponent.key), expr, "exp", real=real, limits=limits, argument=exponent)
        self.kernels[ratio.variables()[0]].signs = signs.NONZERO if strict else signs.ANY
        return ratio
