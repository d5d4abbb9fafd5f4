"""Definite integrals and roots in closed form.

An antiderivative is used only if it differentiates back to the integrand and is smooth between the
limits, so no pole or branch cut is crossed. What does not pass stays an integral.
"""

from collections.abc import Callable

import sympy as sp

from derivations.calculus import signs
from derivations.calculus.antiderivatives import antiderivative
from derivations.calculus.differentiation import take_slopes
from derivations.calculus.field import Field
from derivations.calculus.nodes import Named, Root, Slope, is_explicit, split_integral, unnamed
from derivations.calculus.ratio import Ratio, coefficients, degree, horner
from derivations.calculus.tidy import tidy
from derivations.errors import Intractable, Undefined

Record = Callable[[str, sp.Expr, sp.Expr], None]  # a step: its title, and the two sides of its equation

_ENTIRE = (sp.Add, sp.Mul, sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.atan, sp.erf, sp.erfc)


def close(expr: sp.Expr, field: Field, record: Record | None = None) -> sp.Expr:
    """The expression with each integral, root and derivative carried out where we can, innermost first."""
    done: dict[sp.Basic, sp.Expr] = {}

    def write(ratio: Ratio) -> sp.Expr:
        return tidy(field, ratio)

    def visit(node: sp.Basic) -> sp.Expr:
        if node not in done:
            done[node] = carry_out(node) if node.has(sp.Integral, Root, Slope, Named) else node
        return done[node]

    def carry_out(node: sp.Basic) -> sp.Expr:
        if isinstance(node, Slope):
            return visit(take_slopes(unnamed(node)))
        if isinstance(node, Named):
            body, label, title = node.args
            if not title.name:
                return visit(body)
            value = write(field.of(visit(body)))
            if record and is_explicit(value) and value != body:
                record(title.name, label, value)
            return value
        if not isinstance(node, sp.Integral | Root):
            return node.func(*map(visit, node.args))
        body, variable, low, high = node.args if isinstance(node, Root) else split_integral(node)
        low, high = visit(low), visit(high)
        inner = field.variable_between(low, high, variable.name, node.free_symbols, by_name=bool(record))
        ratio = field.of(visit(body.xreplace({variable: inner})))
        if isinstance(node, Root):
            return write(solve(field, ratio, inner, low, high))
        return write(integrate(field, ratio, inner, low, high, record))

    return visit(expr)


def solve(field: Field, residual: Ratio, unknown: sp.Dummy, low: sp.Expr, high: sp.Expr) -> Ratio:
    """The root: outright if the equation is linear, and otherwise as a kernel between its bounds."""
    equation = field.split(Ratio(field.reduce(residual).num), unknown)[1]
    solution = linear_solution(field, equation, unknown)
    if solution is not None:
        return solution
    root = Root(tidy(field, residual), unknown, low, high)
    return field.kernel(("root", unknown, equation.key), root, limits=field.limits(field.index(unknown)))


def linear_solution(field: Field, residual: Ratio, unknown: sp.Symbol) -> Ratio | None:
    terms = coefficients(field.reduce(residual).num, field.index(unknown))
    if len(terms) != 2 or any(unknown in field.symbols(term) for term in terms):
        return None
    return field.divide(-terms[0], terms[1])


def integrate(
    field: Field, integrand: Ratio, x: sp.Dummy, low: sp.Expr, high: sp.Expr, record: Record | None = None
) -> Ratio:
    """The integral over `x`, which is `field.variable_between(low, high, ...)`."""
    integrand = field.reduce(integrand)
    if not integrand:
        return integrand
    if not (low.is_infinite or high.is_infinite):
        ends = field.of(low), field.of(high)
        if field.is_zero(ends[1] - ends[0]):
            return field.zero
        try:
            return _between(field, integrand, x, ends, record)
        except Intractable:
            pass
    outside, inside = field.split(integrand, x)
    integral = sp.Integral(tidy(field, inside), (x, low, high))
    return outside * field.kernel(("integral", x, low, inside.key), integral, real=field.is_real(inside))


def _between(
    field: Field, integrand: Ratio, x: sp.Dummy, ends: tuple[Ratio, Ratio], record: Record | None
) -> Ratio:
    index = field.index(x)
    others = (field.kernels[other] for other in integrand.variables() if other != index)
    if degree(integrand.den, index) <= 0 and not any(x in kernel.symbols for kernel in others):
        terms = coefficients(integrand.num, index)
        raised = [field.zero, *(term / power for power, term in enumerate(terms, start=1))]
        return (horner(raised, ends[1]) - horner(raised, ends[0])) / Ratio(integrand.den)
    outside, inside = field.split(integrand, x)
    written = tidy(field, inside)
    primitive = antiderivative(field, inside, x) if _is_smooth(field, written, x, ends) else None
    if primitive is None or not _is_smooth(field, primitive, x, ends):
        raise Intractable("no antiderivative that is smooth on the whole range")
    if not field.is_zero(field.of(primitive.diff(x)) - inside):
        raise Intractable("the antiderivative does not differentiate back")
    value = _limit(field, primitive, x, ends[1]) - _limit(field, primitive, x, ends[0])
    for power in primitive.atoms(sp.Pow):
        if x not in power.base.free_symbols and not power.exp.is_nonnegative:
            field.divisors.append(field.of(power.base))
    if record:
        record("an antiderivative, checked by differentiating it", sp.Integral(written, x), primitive)
    return outside * value


def _limit(field: Field, primitive: sp.Expr, x: sp.Dummy, end: Ratio) -> Ratio:
    """The value at an end, where the zero of a rational function outweighs a logarithm."""
    total = field.zero
    for term in sp.Add.make_args(primitive):
        try:
            total = total + field.of(term, {x: end})
        except Undefined:
            rest = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if not isinstance(factor, sp.log)))
            arguments = [factor.args[0] for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
            rational = all(part.is_rational_function(x) for part in (rest, *arguments))
            if not rational or not field.is_zero(field.of(rest, {x: end})):
                raise
    return total


def _is_smooth(field: Field, expr: sp.Expr, x: sp.Dummy, ends: tuple[Ratio, Ratio]) -> bool:
    """Whether the expression is smooth between the ends, for every value of the parameters.

    A base may vanish at an end only if it always does: then the value there is taken as a limit.
    """

    def stays(part: sp.Expr, *allowed: signs.Signs) -> bool:
        if x not in part.free_symbols:
            return True
        at_ends = (field.sign(field.of(part, {x: end})) for end in ends)
        inside = field.sign(field.of(part))
        return inside in allowed and all(0 not in own or own == signs.ZERO for own in at_ends)

    def smooth(node: sp.Expr) -> bool:
        if x not in node.free_symbols or node == x:
            return True
        if isinstance(node, sp.hyper | sp.polylog):
            *parameters, argument = node.args
            fixed = not any(x in parameter.free_symbols for parameter in parameters)
            return fixed and smooth(argument) and stays(1 - argument, signs.POSITIVE)
        if not all(map(smooth, node.args)):
            return False
        if node.is_Pow and node.exp.is_Integer:
            return node.exp > 0 or stays(node.base, signs.POSITIVE, signs.NEGATIVE)
        if node.is_Pow or isinstance(node, sp.log):
            return stays(node.args[0], signs.POSITIVE)
        return isinstance(node, _ENTIRE) and not node.has(sp.I)

    return smooth(expr)
