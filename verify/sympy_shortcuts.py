"""Quicker ways through SymPy. Only a worker takes them, since they change SymPy's classes.

A model's definition repeats the same large parts many times over, and SymPy walks each of them anew.
A shortcut gives SymPy's own answer, or at worst leaves a formula unsimplified.
"""

from functools import lru_cache
from importlib import import_module
from typing import Any

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from derivations.errors import Intractable

_REMEMBERED = 50_000
_FINEST_ROOT = 10_000
_LARGEST_POWER = 5_000_000  # bits; a search may pass the limit on what is written
_KINDS_OF_NUMBER = {
    *("algebraic", "transcendental", "rational", "irrational", "integer", "noninteger"),
    *("even", "odd", "prime", "composite", "hermitian", "antihermitian"),
}

_has, _atoms, _xreplace = sp.Basic._has, sp.Basic.atoms, sp.Basic._xreplace
_free_in_limits = ExprWithLimits.free_symbols.fget
_integer_power, _rational_power = sp.Integer._eval_power, sp.Rational._eval_power
_exponential, _derivative = sp.exp.eval, sp.Expr.diff
_SPECIAL_IN_AN_EXPONENT = (sp.log, *map(type, (sp.I, sp.oo, -sp.oo, sp.zoo, sp.nan)))


def install() -> None:
    sp.Basic._has, sp.Basic.atoms, sp.Basic._xreplace = has, atoms, xreplace
    sp.Basic.free_symbols = property(lambda self: set(_free(self)))
    ExprWithLimits.free_symbols = property(lambda self: set(_free_outside(self)))
    sp.exp.eval, sp.Expr.diff = classmethod(exponential), derivative
    sp.Integer._eval_power = sp.Rational._eval_power = power
    reasoning: Any = import_module("sympy.core.assumptions")
    # SymPy tries its rules in a random order, to expose those that contradict each other.
    reasoning.shuffle = list.sort
    # To learn whether a sum is zero, it would ask whether each part is prime, or transcendental.
    for fact, helpful in reasoning._assume_rules.prereq.items():
        helpful -= _KINDS_OF_NUMBER if fact not in _KINDS_OF_NUMBER else set()


@lru_cache(maxsize=_REMEMBERED, typed=True)
def _contents(expr: Any) -> tuple[frozenset[type], frozenset[sp.Symbol]]:
    """The types of all its nodes, and its symbols, bound ones too."""
    inner = [_contents(own) for own in getattr(expr, "args", ())]
    return (
        frozenset([type(expr)]).union(*(own[0] for own in inner)),
        frozenset([expr] if isinstance(expr, sp.Symbol) else ()).union(*(own[1] for own in inner)),
    )


def _has_type(expr: sp.Basic, types: tuple[type, ...]) -> bool:
    return any(issubclass(own, types) for own in _contents(expr)[0])


def _is_class(pattern: Any) -> bool:
    return isinstance(pattern, type) and issubclass(pattern, sp.Basic)


def has(self: sp.Basic, walk: Any, *patterns: Any) -> bool:
    if walk is sp.core.traversal.iterargs and all(map(_is_class, patterns)):
        return _has_type(self, patterns)
    return _has(self, walk, *patterns)


def atoms(self: sp.Basic, *types: Any) -> set[sp.Basic]:
    return set(_of_types(self, types)) if types and all(map(_is_class, types)) else _atoms(self, *types)


@lru_cache(maxsize=_REMEMBERED, typed=True)
def _of_types(expr: sp.Basic, types: tuple[type, ...]) -> frozenset[sp.Basic]:
    inner = (_of_types(own, types) for own in expr.args if _has_type(own, types))
    return frozenset([expr] if isinstance(expr, types) else ()).union(*inner)


class _OfSymbols(dict):
    """A rule that replaces symbols alone, and the parts that it has been through."""

    done: dict[int, tuple[sp.Basic, tuple[sp.Basic, bool]]]


def xreplace(self: sp.Basic, rule: Any) -> tuple[sp.Basic, bool]:
    if type(rule) is dict and all(isinstance(own, sp.Symbol) for own in rule):
        rule = _OfSymbols(rule)
        rule.done = {}
    if type(rule) is not _OfSymbols or not self.args:
        return _xreplace(self, rule)
    if _contents(self)[1].isdisjoint(rule):
        return self, False
    if id(self) not in rule.done:
        rule.done[id(self)] = self, _xreplace(self, rule)
    return rule.done[id(self)][1]


@lru_cache(maxsize=_REMEMBERED, typed=True)
def _free(expr: sp.Basic) -> frozenset[sp.Basic]:
    return frozenset().union(*(own.free_symbols for own in expr.args))


@lru_cache(maxsize=_REMEMBERED, typed=True)
def _free_outside(expr: ExprWithLimits) -> frozenset[sp.Basic]:
    """SymPy builds the whole integrand again for this."""
    if not all(len(own) == 3 and own[0].is_Symbol for own in expr.limits):
        return frozenset(_free_in_limits(expr))
    found = expr.function.free_symbols
    for variable, low, high in expr.limits:
        found = found - {variable} | low.free_symbols | high.free_symbols
    return frozenset(found)


def exponential(cls: type, exponent: Any) -> sp.Expr | None:
    """SymPy simplifies each factor of an exponent in search of a logarithm, and tries to prove a sum zero."""
    is_plain = isinstance(exponent, sp.Mul | sp.Add) and not _has_type(exponent, _SPECIAL_IN_AN_EXPONENT)
    return None if is_plain else _exponential(exponent)


_slope = lru_cache(maxsize=_REMEMBERED, typed=True)(_derivative)


def derivative(self: sp.Expr, *variables: Any, **options: Any) -> sp.Expr:
    is_plain = len(variables) == 1 and isinstance(variables[0], sp.Symbol) and self.is_Add | self.is_Mul
    return (_slope if is_plain and not options else _derivative)(self, *variables, **options)


def power(base: sp.Rational, exponent: sp.Expr) -> sp.Expr | None:
    """SymPy works out any power of numbers at once; for 12**0.123456789, through one of 10**8 digits."""
    if exponent.is_Rational and abs(base) != 1:
        if max(abs(base.p), base.q).bit_length() * (abs(exponent.p) // exponent.q) > _LARGEST_POWER and base:
            raise Intractable("an exact value is beyond the limit on the size of numbers")
        if exponent.q > _FINEST_ROOT and base.is_Integer and base > sp.S.One:
            return None
    return (_integer_power if base.is_Integer else _rational_power)(base, exponent)
