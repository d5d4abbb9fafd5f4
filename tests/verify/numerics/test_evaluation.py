import flint
import mpmath
import pytest
import sympy as sp
from sympy import Integral, oo

from derivations import ndc
from derivations.calculus.nodes import Root, bound
from verify import BadInput, evaluate
from verify.numerics.evaluation import agreement, checked_run, run_mpmath

x, y, z = sp.symbols("x y z")
Q, u = sp.Rational, bound("u")

KNOWN = [
    (Integral(sp.exp(x), (x, 1, 0)), 1 - sp.E),
    (Integral(x ** Q(-99, 100), (x, 0, 1)), 100),
    (Integral(1 / sp.sqrt(1 - x**2), (x, -1, 1)), sp.pi),
    (Integral(sp.log(x) * sp.log(1 - x), (x, 0, 1)), 2 - sp.pi**2 / 6),
    (Integral(sp.exp(-(x**2)), (x, -oo, oo)), sp.sqrt(sp.pi)),
    (Integral(1 / (1 + x**2), (x, -oo, 1)), 3 * sp.pi / 4),
    (Integral(sp.exp(1 - sp.exp(x)), (x, 0, oo)), sp.E * sp.expint(1, 1)),
    (Integral(sp.exp(1 - sp.exp(12 * x)), (x, 0, oo)), sp.E * sp.expint(1, 1) / 12),
    (Integral(sp.Abs(x - Q(1, 3)), (x, 0, 1)), Q(5, 18)),
    (Integral(sp.Piecewise((x, x < Q(1, 3)), (2, True)), (x, 0, 1)), Q(25, 18)),
    (Integral(sp.sin(x) / x, (x, -1, 2)), sp.Si(1) + sp.Si(2)),
    (Integral(sp.sin(40 * x), (x, 0, 3)), (1 - sp.cos(120)) / 40),
    (Integral(x * y * z, (z, 0, y), (y, 0, x), (x, 0, 1)), Q(1, 48)),
    (Integral(sp.exp(Integral(1 / (1 + y), (y, x, 2))), (x, 0, 1)), 3 * sp.log(2)),
    (Integral(Integral(1 / sp.sqrt(y), (y, 0, x)), (x, 0, 1)), Q(4, 3)),
    (Integral(x * Integral(x, (x, 0, x)), (x, 0, 1)), Q(1, 8)),
    (Integral(Root(u**3 - x, u, 0, 3), (x, 1, 8)), Q(45, 4)),
    (Root(u * sp.exp(u) - 1, u, -oo, oo), sp.LambertW(1)),
    (sp.exp(sp.pi * sp.sqrt(163)) - 640320**3 - 744, sp.exp(sp.pi * sp.sqrt(163)) - 640320**3 - 744),
    (sp.hyper([1, 1], [2], Q(-1, 3)), 3 * sp.log(Q(4, 3))),
]


@pytest.mark.parametrize(("expr", "value"), KNOWN)
def test_both_routes_give_known_values(expr, value):
    run = checked_run(expr, {}, 30)
    with mpmath.workdps(50):
        assert abs(run.estimates[0].value / mpmath.mpf(str(sp.N(value, 45))) - 1) < 1e-30
    assert agreement(run.estimates[0], run_mpmath(run, run.precision.digits + 2)[0]) >= 27


def test_a_triple_integral_agrees_with_plain_mpmath():
    expr = Integral(Integral(sp.exp(Integral(x / (4 + x * z), (z, y, 1))), (y, 0, x)) / (3 + x), (x, 0, 1))
    with mpmath.workdps(22):

        def quad(f, low, high):
            return mpmath.quad(f, [low, high], method="gauss-legendre")

        def middle(p):
            return quad(lambda q: mpmath.exp(quad(lambda r: p / (4 + p * r), q, 1)), 0, p)

        assert abs(evaluate(expr, digits=22) - quad(lambda p: middle(p) / (3 + p), 0, 1)) < 1e-20


@pytest.mark.parametrize(
    ("peak", "mass"),
    [
        (sp.exp(-(10**12) * (x - Q(3, 10)) ** 2), sp.sqrt(sp.pi) / 10**6),
        (sp.Max(0, 1 - 10**6 * sp.Abs(x - Q(3, 10))), Q(1, 10**6)),
    ],
)
def test_a_peak_between_all_nodes_is_found(peak, mass):
    assert abs(evaluate(Integral(1 + peak, (x, 0, 1)) - 1, digits=12) / float(mass) - 1) < 1e-11


@pytest.mark.parametrize(
    "expr",
    [
        Integral(1 / x, (x, 0, 1)),
        Integral(x**-2, (x, -1, 1)),
        Integral(1 / x, (x, 1, oo)),
        Integral(sp.sqrt(x), (x, -1, 1)),
        sp.sqrt(-2),
    ],
)
def test_what_has_no_value_raises(expr):
    with pytest.raises(ArithmeticError):
        evaluate(expr)


def test_values_are_exact():
    assert evaluate(10 * x - 1, {x: 0.1}) == 0
    assert evaluate(sp.floor(10 * x), {x: "0.3"}) == 3
    assert evaluate(x**2 - 2 + y, {"x": sp.sqrt(2), "y": "3/4"}) == 0.75


def test_many_digits():
    with mpmath.workdps(210):
        assert (
            abs(evaluate(Integral(4 / (1 + x**2), (x, 0, 1)), digits=200) - mpmath.pi)
            < mpmath.mpf(10) ** -199
        )


def test_global_precision_is_left_alone():
    before = mpmath.mp.prec, flint.ctx.prec
    run_mpmath(checked_run(Integral(sp.sqrt(x), (x, 0, 1)), {}, 60), 60)
    assert (mpmath.mp.prec, flint.ctx.prec) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((x + y, {x: 1}), "no value for y"),
        ((x, {x: "one"}), "not a real number"),
        ((x, {x: 1}, 0), "digits"),
        ((x, [1]), "mapping"),
        ((ndc.support_ratio(), {"gamma": 1, "psi": 0.5, "lam": 1}), "unknown open parameter 'lam'"),
        ((ndc.support_ratio(), {"gamma": 1, "psi": 2}), "out of range"),
        (("x",), "SymPy"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(BadInput, match=message):
        evaluate(*arguments)


def test_a_rising_and_a_falling_exponential_that_almost_cancel():
    annuity = Integral(sp.exp(-y * x) * sp.exp(z * (x - 1)), (x, 0, oo))
    value = evaluate(annuity * sp.exp(z), {"y": "1.9", "z": "1.899"})
    assert mpmath.nstr(value, 25) == "1000.0"
