"""Concrete functions to try in the place of unspecified ones."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.calculus.elimination import domain_like
from derivations.printing import as_latex
from verify.checks.points import Point
from verify.checks.problem import Problem


def with_stand_ins(problem: Problem) -> Problem:
    """Each unspecified function becomes one of a family, whose coefficients are variables like the others."""
    if not calls(problem):
        return problem

    def concrete(expr: sp.Expr) -> sp.Expr:
        return expr.replace(
            lambda node: isinstance(node, AppliedUndef), lambda call: _family(call.name)(*call.args)
        )

    left, right = concrete(problem.left), concrete(problem.right)
    conditions = [replace(known, excess=concrete(known.excess)) for known in problem.domain.conditions]
    domain = domain_like(problem.domain.ranges, conditions, left.free_symbols | right.free_symbols)
    return replace(problem, left=left, right=right, domain=domain)


def calls(problem: Problem) -> set[AppliedUndef]:
    return sp.Tuple(problem.left, problem.right, *(c.excess for c in problem.domain.conditions)).atoms(
        AppliedUndef
    )


def may_break_assumptions(problem: Problem) -> bool:
    """f(x) > 0 is meant for all x, but a stand-in is held to it only where the assumption applies it."""
    assumed = sp.Tuple(*(known.excess for known in problem.domain.conditions)).atoms(AppliedUndef)
    return any(call.name == other.name for call in calls(problem) - assumed for other in assumed)


def spell_functions(problem: Problem, point: Point) -> tuple[Point, dict[str, str]]:
    """The point without the coefficients, and the functions that they make."""
    spelled = {}
    coefficients: set[sp.Symbol] = set()
    for name, arity in sorted({(call.name, len(call.args)) for call in calls(problem)}):
        arguments = sp.symbols(f"x_1:{arity + 1}") if arity > 1 else (sp.Symbol("x"),)
        values = {symbol: sp.Rational(point.get(symbol, 0)) for symbol in _coefficients(name)}
        spelled[f"{name}({', '.join(map(as_latex, arguments))})"] = as_latex(
            _family(name)(*arguments).xreplace(values)
        )
        coefficients.update(values)
    return {symbol: value for symbol, value in point.items() if symbol not in coefficients}, spelled


def is_coefficient(symbol: sp.Symbol) -> bool:
    return " " in symbol.name  # no name that the reader gives has a space in it


def _coefficients(name: str) -> list[sp.Symbol]:
    return [sp.Symbol(f"{name} {number}", real=True) for number in range(4)]


def _family(name: str) -> Callable[..., sp.Expr]:
    bump, growth, trend, level = _coefficients(name)  # in the order in which a counterexample sheds them

    def function(*arguments: sp.Expr) -> sp.Expr:
        line = sp.Add(*(argument / (place + 1) for place, argument in enumerate(arguments)))
        spread = sp.Add(*((argument - place - 1) ** 2 for place, argument in enumerate(arguments)))
        return level + trend * line + growth * sp.exp(line / 3) + bump / (1 + spread)

    return function
