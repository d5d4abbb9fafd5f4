"""From a formula as written to SymPy."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp
from sympy.core.symbol import Str

from derivations.calculus.domain import condition
from derivations.calculus.nodes import Cases, Limit, Product, bound, is_explicit, slope
from verify.latex.functions import FUNCTIONS
from verify.latex.syntax import BINDING, Node
from verify.latex.tokens import Unread

Lookup = Callable[
    [str, list[sp.Expr]], sp.Expr | None
]  # a declared name at its arguments; None for a variable

MAX_NUMBER_BITS = 100_000
_TOO_LARGE = f"this number is beyond the limit of {MAX_NUMBER_BITS:,} bits"
_CONSTANTS = {"e": sp.E, r"\pi": sp.pi, r"\infty": sp.oo, r"\gamma": sp.EulerGamma}
_OF_A_FUNCTION = ("derivative", "limit", "evaluation")
_GROWING = (
    "factorial",
    "double_factorial",
    "gamma",
    "uppergamma",
    "lowergamma",
    "beta",
    "binomial",
    "rising",
)
_RECURSIVE = ("zeta", "hurwitz", "digamma", "trigamma", "polygamma", "uppergamma", "lowergamma")


class Antiderivative(sp.Function):
    """Antiderivative(integrand, variable). It has no value, so a claim about it is differentiated."""


class Remainder(sp.Expr):
    """Remainder(kind, sizes...): O, o, or dots with no size. A claim with one is an approximation."""

    is_commutative = True


def variable(spelling: str) -> sp.Symbol:
    return sp.Symbol(spelling, real=True)


def meaning(root: Node, text: str, lookup: Lookup) -> sp.Expr:
    """The expression of a node read from `text`. Definitions are written out before a variable is bound."""

    def build(node: Node, bound_here: frozenset[str]) -> sp.Expr:
        def refuse(cause: str) -> Unread:
            return Unread(cause, text, node.start)

        if node.kind == "number":
            return sp.Rational(Fraction(node.text))
        if node.text in bound_here and node.kind in ("name", "constant"):
            return variable(node.text)
        if node.kind == "constant":
            return _CONSTANTS[node.text]
        if node.kind == "cases":
            return Cases.of(
                (
                    build(value, bound_here),
                    [
                        condition(
                            build(test.parts[0], bound_here), relation, build(test.parts[1], bound_here)
                        )
                        for test in tests
                        for relation in (("<=", ">=") if test.text == "=" else (test.text,))
                    ],
                )
                for value, *tests in (branch.parts for branch in node.parts)
            )
        if node.kind in BINDING:
            body, name, *ends = node.parts
            limits = [build(end, bound_here) for end in ends]
            if sp.Tuple(*limits).has(sp.zoo, sp.nan):
                raise refuse("a limit or a point here divides by zero")
            own, inner = variable(name.text), build(body, bound_here | {name.text})
            if node.kind in _OF_A_FUNCTION and inner.free_symbols and own not in inner.free_symbols:
                raise refuse(
                    f"nothing here depends on {name.text}. Define what does, or declare it a function"
                )
            return _bound(node, inner, own, limits)
        if node.kind == "truncated" and root not in (node, Node("minus", (node,))):
            raise refuse("a decimal with dots is read only as a whole side")
        parts = [build(part, bound_here) for part in node.parts]
        if node.kind == "remainder":
            return Remainder(Str(node.text), *parts)
        if node.kind in ("name", "call"):
            found = lookup(node.text, parts)
            return variable(node.text) if found is None else found
        if _is_too_large(node, parts):
            raise refuse(_TOO_LARGE)
        try:
            value = (
                FUNCTIONS[node.text].build(*parts)
                if node.kind == "function"
                else _OPERATORS[node.kind](*parts)
            )
        except (ValueError, TypeError):
            raise refuse("this has no real value") from None
        if value.is_Rational and max(abs(value.p), value.q).bit_length() > 2 * MAX_NUMBER_BITS:
            raise refuse(_TOO_LARGE)
        return value

    return build(root, frozenset())


def _bound(node: Node, body: sp.Expr, own: sp.Symbol, ends: list[sp.Expr]) -> sp.Expr:
    if node.kind == "derivative":
        return slope(body, own, ends[0], int(node.text))
    dummy = bound(own.name)
    inner = body.xreplace({own: dummy})
    match node.kind:
        case "integral":
            return sp.Integral(inner, (dummy, *ends))
        case "summation":
            return sp.Sum(inner, (dummy, *ends))
        case "multiplication":
            return Product(inner, dummy, *ends)
        case "antiderivative":
            return Antiderivative(body, own)
        case "limit":
            return Limit(inner, dummy, ends[0], {"+": 1, "-": -1, "": 0}[node.text])
    sides = (1, -1) if len(ends) > 1 else (0,)
    low, *high = (_value_at(inner, dummy, *place) for place in zip(ends, sides, strict=True))
    return high[0] - low if high else low


def _value_at(body: sp.Expr, x: sp.Dummy, end: sp.Expr, side: int) -> sp.Expr:
    value = sp.nan if end.is_infinite else body.xreplace({x: end})
    return Limit(body, x, end, 0 if end.is_infinite else side) if value.has(sp.nan, sp.zoo) else value


def _root(radicand: sp.Expr, degree: sp.Expr) -> sp.Expr:
    if degree.is_odd:
        return sp.sign(radicand) * sp.Abs(radicand) ** (1 / degree)
    return radicand ** (1 / degree)


def _is_too_large(node: Node, parts: list[sp.Expr]) -> bool:
    """SymPy works out powers and factorials of numbers at once, however long that takes."""
    if node.kind == "power" and parts[0] is sp.E:
        size = parts[1].evalf(3) if is_explicit(parts[1]) and parts[1].is_number else sp.S.Zero
        return bool(size.is_Float and size > MAX_NUMBER_BITS)
    if node.kind == "power" and parts[1].is_Rational:
        factor = parts[0].as_coeff_Mul()[0] if not parts[0].is_number else parts[0]
        bits = max(
            (max(abs(n.p), n.q).bit_length() for n in factor.atoms(sp.Rational) if abs(n) != 1), default=0
        )
        return bool(bits * abs(parts[1]) > MAX_NUMBER_BITS)
    if node.kind != "function" or node.text not in (*_GROWING, *_RECURSIVE):
        return False
    size = min if node.text == "binomial" and all(part.is_Integer for part in parts) else max
    largest = size((abs(part) for part in parts if part.is_Rational), default=0)
    return bool(largest * (16 if node.text in _GROWING else 100) > MAX_NUMBER_BITS)


_OPERATORS: dict[str, Callable[..., sp.Expr]] = {
    "sum": sp.Add,
    "product": sp.Mul,
    "minus": lambda operand: -operand,
    "bracket": lambda inner: inner,
    "truncated": lambda inner: inner,
    "percent": lambda number: number / 100,
    "fraction": lambda top, bottom: top / bottom,
    "power": sp.Pow,
    "root": _root,
}
