import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations import BadInput, taylor
from derivations.calculus.nodes import Root, bound

x, a, s = sp.symbols("x a s")
Q = sp.Rational


@pytest.mark.parametrize(
    ("expr", "order", "expected"),
    [
        (x / (sp.exp(x) - 1), 6, 1 - x / 2 + x**2 / 12 - x**4 / 720 + x**6 / 30240),
        ((1 + x) ** a, 2, 1 + a * x + a * (a - 1) * x**2 / 2),
        ((1 + x) ** (1 / x), 2, sp.E * (1 - x / 2 + 11 * x**2 / 24)),
        (sp.tan(x), 5, x + x**3 / 3 + 2 * x**5 / 15),
        ((sp.sin(x) - x + x**3 / 6) / x**5, 2, Q(1, 120) - x**2 / 5040),
        (sp.log(a + x) - sp.log(a), 2, x / a - x**2 / (2 * a**2)),
        (sp.sqrt(2 + x), 1, sp.sqrt(2) * (1 + x / 4)),
        (x * sp.gamma(x), 1, 1 - sp.EulerGamma * x),
        (sp.LambertW(x), 3, x - x**2 + 3 * x**3 / 2),
        (x**5, 2, 0),
        (sp.exp(x + Q(123457, 1000)), 1, sp.exp(Q(123457, 1000)) * (1 + x)),
        (a, 3, a),
        (0.1 * sp.exp(x), 1, Q(1, 10) + x / 10),
        (sp.Integral(sp.exp(-(s**2)), (s, 0, x)), 5, x - x**3 / 3 + x**5 / 10),
        (sp.Integral(sp.sqrt(1 + x - s), (s, 0, 1 + x)), 2, Q(2, 3) + x + x**2 / 4),
        (sp.Integral(sp.Integral(sp.exp(x * s * a), (a, 0, s)), (s, 0, 1)), 1, Q(1, 2) + x / 8),
    ],
)
def test_known_series(expr, order, expected):
    assert sp.expand(taylor(expr, x, order=order) - expected) == 0


def test_another_centre():
    assert taylor(sp.log(x), x, order=2, around=1).expand() == (x - 1 - (x - 1) ** 2 / 2).expand()


def test_a_root_is_expanded_as_the_catalan_numbers():
    y = bound("y")
    assert taylor(Root(1 + x * y**2 - y, y, 0, 2), x, order=4) == 1 + x + 2 * x**2 + 5 * x**3 + 14 * x**4


def test_a_symbol_is_matched_by_its_name():
    assert taylor(sp.exp(sp.Symbol("x", positive=True)), x, order=1) == 1 + x


@pytest.mark.parametrize(
    "expr",
    [
        1 / x,
        sp.sqrt(x),
        x * sp.log(x),
        sp.Abs(x),
        sp.exp(-1 / x),
        sp.floor(x),
        sp.frac(x),
        sp.acot(x),
        sp.Integral(sp.Abs(s - x), (s, 0, 1)),
        sp.Integral(s * sp.atan(x / s), (s, 0, 1)),
        sp.Integral(x**2 * s ** (x**2 - 1), (s, 0, 1)),
        sp.Integral(x**2 / (x**2 + sp.sin(s) ** 2), (s, -1, 1)),
        sp.Integral(x / (x**2 + s**2), (s, 0, 1)),
        sp.Integral(sp.exp(-x * s), (s, 0, sp.oo)),
    ],
)
def test_what_has_no_taylor_series_is_refused(expr):
    with pytest.raises(BadInput, match="no Taylor series"):
        taylor(expr, x)


@pytest.mark.parametrize("arguments", [(x, x, -1), (x, x, 1.5), (x, x, 1000), ("x + 1", x, 2), (x, "x", 2)])
def test_bad_arguments(arguments):
    with pytest.raises(BadInput):
        taylor(*arguments)


smooth = st.recursive(
    st.sampled_from([x, 2 * x, a * x, x**2]),
    lambda inner: st.one_of(
        st.tuples(inner, inner).map(sum),
        st.tuples(inner, inner).map(lambda pair: pair[0] / (3 + pair[1])),
        inner.map(lambda e: sp.log(1 + e)),
        inner.map(lambda e: sp.exp(e) - 1),
        inner.map(lambda e: (1 + e) ** a - 1),
        inner.map(sp.sin),
    ),
    max_leaves=3,
)


@settings(max_examples=25)
@given(smooth)
def test_the_coefficients_are_the_derivatives(expr):
    found = taylor(expr, x, order=3)
    for power in range(4):
        assert sp.expand(found.diff(x, power).subs(x, 0) - expr.diff(x, power).subs(x, 0)) == 0
