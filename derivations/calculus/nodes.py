"""Expression nodes that SymPy lacks, and the handling of bound variables.

Every bound variable is a `Dummy`, so `xreplace` is always a safe substitution.
"""

from typing import Any

import sympy as sp

from derivations.errors import BadInput


class Root(sp.Expr):
    """The one value of `unknown` strictly between `low` and `high` at which `residual` is zero.

    Whoever builds it vouches that the residual is continuous there and changes sign once.
    """

    is_commutative = True
    is_real = True

    def __new__(cls, residual: Any, unknown: sp.Dummy, low: Any, high: Any) -> "Root":
        return sp.Expr.__new__(cls, *(sp.sympify(a, strict=True) for a in (residual, unknown, low, high)))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        residual, unknown, low, high = self.args
        return (residual.free_symbols - {unknown}) | low.free_symbols | high.free_symbols

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        from derivations.calculus.differentiation import differentiate

        return differentiate(self, symbol)

    def _latex(self, printer: Any) -> str:
        residual, unknown = (printer._print(part) for part in self.args[:2])
        return rf"\operatorname*{{root}}_{{{unknown}}}\left[{residual}\right]"


class Slope(sp.Expr):
    """The derivative of `body` of the given order in `variable`, taken at `point`."""

    is_commutative = True

    def __new__(cls, body: Any, variable: sp.Dummy, point: Any, order: Any = 1) -> "Slope":
        return sp.Expr.__new__(cls, *(sp.sympify(a, strict=True) for a in (body, variable, point, order)))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        body, variable, point, _ = self.args
        return (body.free_symbols - {variable}) | point.free_symbols

    def _latex(self, printer: Any) -> str:
        body, variable, point, order = (printer._print(part) for part in self.args)
        power = "" if order == "1" else f"^{{{order}}}"
        operator = rf"\frac{{\partial{power}}}{{\partial {variable}{power}}}"
        return rf"\left.{operator}\left[{body}\right]\right|_{{{variable}={point}}}"


class Named(sp.Expr):
    """A part of a definition that a derivation shows by its label. With a title, it is a step of its own."""

    is_commutative = True

    def __new__(cls, body: Any, label: sp.Expr, title: Any = "") -> "Named":
        text = sp.core.symbol.Str(title) if isinstance(title, str) else title
        return sp.Expr.__new__(cls, sp.sympify(body, strict=True), label, text)


def bound(name: str) -> sp.Dummy:
    """A fresh real variable to integrate over or to solve for."""
    return sp.Dummy(name, real=True)


def slope(body: sp.Expr, variable: sp.Symbol, point: Any, order: int = 1) -> Slope:
    """The derivative of `body` in one of its free symbols, at `point`."""
    inner = bound(variable.name)
    return Slope(body.xreplace({variable: inner}), inner, point, order)


def unnamed(expr: sp.Expr) -> sp.Expr:
    """The expression with each named part written out."""
    if isinstance(expr, Named):
        return unnamed(expr.args[0])
    if not expr.has(Named):
        return expr
    plain = expr.func(*map(unnamed, expr.args))
    return sp.S.Zero if isinstance(plain, sp.Integral) and plain.function == 0 else plain


def split_integral(integral: sp.Integral) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """Integrand, variable and limits of the outermost integral; SymPy merges nested ones."""
    *inner, (variable, low, high) = integral.limits
    integrand = sp.Integral(integral.function, *inner) if inner else integral.function
    return integrand, variable, low, high


def on_unit_interval(integral: sp.Integral) -> tuple[sp.Expr, sp.Dummy]:
    """An integrand over (0, 1) with the same integral, and its variable."""
    integrand, variable, low, high = split_integral(integral)
    share = bound("u")
    return (high - low) * integrand.xreplace({variable: low + (high - low) * share}), share


def is_improper(integral: sp.Integral) -> bool:
    return any(end.is_infinite for end in integral.limits[-1][1:])


def is_explicit(expr: sp.Basic) -> bool:
    """Whether the expression is a closed form."""
    return not expr.has(sp.Integral, Root, Slope)


def adopt(expr: Any) -> sp.Expr:
    """A caller's expression in our conventions: exact numbers, dummies for bound variables."""
    try:
        node = sp.sympify(expr, strict=True)
    except sp.SympifyError:
        raise BadInput(f"expected a SymPy expression, got {type(expr).__name__}") from None
    if node.is_Float:
        return sp.Rational(str(node))
    if not node.args:
        return node
    if isinstance(node, sp.Integral):
        if any(len(limit) != 3 for limit in node.limits):
            raise BadInput(f"the integral {node} needs a lower and an upper limit")
        if not all(isinstance(limit[0], sp.Dummy) for limit in node.limits):
            integrand, variable, low, high = split_integral(node)
            inner = bound(variable.name)
            return sp.Integral(adopt(integrand).xreplace({variable: inner}), (inner, adopt(low), adopt(high)))
    if isinstance(node, sp.Derivative):
        result = adopt(node.expr)
        for variable, count in node.variable_count:
            result = slope(result, variable, variable, count)
        return result
    if isinstance(node, sp.Subs):
        return adopt(node.expr).xreplace(dict(zip(node.variables, map(adopt, node.point), strict=True)))
    if isinstance(node, sp.Sum | sp.Product | sp.Limit):
        return node
    parts = [adopt(part) for part in node.args]
    unchanged = all(new is old for new, old in zip(parts, node.args, strict=True))
    return node if unchanged else node.func(*parts)
