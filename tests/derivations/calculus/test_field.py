import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from derivations.calculus import signs
from derivations.calculus.domain import condition
from derivations.calculus.elimination import EmptyDomain, domain_of
from derivations.calculus.field import Field
from derivations.calculus.tidy import tidy
from derivations.errors import Undefined

x, y, a, b = sp.symbols("x y a b", real=True)
POSITIVE = [(x, ">", 0), (y, ">", 0)]
UNIT = [(x, ">", 0), (x, "<", 1)]


def field_on(conditions):
    return Field(
        domain_of(condition(sp.S(left), relation, sp.S(right)) for left, relation, right in conditions)
    )


@pytest.mark.parametrize(
    ("difference", "conditions"),
    [
        (sp.log(x * y) - sp.log(x) - sp.log(y), POSITIVE),
        (sp.log(1 - x**2) - sp.log(1 - x) - sp.log(1 + x), UNIT),
        ((x / y) ** (2 / (1 - a)) - (x / y) * (x / y) ** ((1 + a) / (1 - a)), POSITIVE),
        (4**x - 2 ** (2 * x), []),
        ((sp.sqrt(x) + 1) * (sp.sqrt(x) - 1) - x + 1, POSITIVE),
        (
            (x ** sp.Rational(1, 2) + x ** sp.Rational(1, 3)) ** 2
            - x
            - 2 * x ** sp.Rational(5, 6)
            - sp.cbrt(x) ** 2,
            POSITIVE,
        ),
        (sp.cosh(x) ** 2 - sp.sinh(x) ** 2 - 1, []),
        (sp.Abs(x - 1) + x - 1, UNIT),
        (
            sp.hyper([a, b], [b + 1], -x) - (1 + x) ** -b * sp.hyper([b + 1 - a, b], [b + 1], x / (1 + x)),
            POSITIVE,
        ),
    ],
)
def test_a_true_identity_cancels(difference, conditions):
    field = field_on(conditions)
    assert field.is_zero(field.of(difference))


@pytest.mark.parametrize(
    "difference",
    [
        sp.log(x * y) - sp.log(x) - sp.log(y),
        sp.log(x**2) - 2 * sp.log(x),
        sp.sqrt(x * y) - sp.sqrt(x) * sp.sqrt(y),
        (x**a) ** b - x ** (a * b),
        sp.sqrt(x**2 + 2 * x + 1) - x - 1,
        sp.Max(x, y) - x,
    ],
)
def test_what_needs_a_sign_does_not_cancel_without_one(difference):
    field = field_on([])
    assert not field.is_zero(field.of(difference))


def test_a_hidden_zero_is_not_divided_by():
    field = field_on(POSITIVE)
    with pytest.raises(Undefined):
        field.of(1 / (sp.log(x * y) - sp.log(x) - sp.log(y)))


@pytest.mark.parametrize(
    ("expr", "conditions", "expected"),
    [
        (1 - x, UNIT, signs.POSITIVE),
        (1 - x, [(x, ">", 0), (x, "<=", 1)], signs.NONNEGATIVE),
        (2 * x - 1, UNIT, signs.ANY),
        (y - x, [(a, ">=", 0), (x, ">", 0), (x, "<", y / (1 + a))], signs.POSITIVE),
        (x**2 - x + 1, [], signs.POSITIVE),
        (x**2, [], signs.NONNEGATIVE),
        (sp.log(x), UNIT, signs.NEGATIVE),
        (x**a, [(x, ">=", 0)], signs.NONNEGATIVE),
        (x**-a, [(x, ">=", 0), (a, "<", 0)], signs.NONNEGATIVE),
        (sp.sqrt(x) + 1, [], signs.ANY),
    ],
)
def test_signs(expr, conditions, expected):
    field = field_on(conditions)
    assert field.sign(field.of(expr)) == expected


@pytest.mark.parametrize(
    "conditions", [[(x, ">", 1), (x, "<", 1)], [(x, "<", y), (y, "<", a), (a, "<=", x)], [(x**2, "<", 0)]]
)
def test_contradictions_are_found(conditions):
    with pytest.raises(EmptyDomain):
        field_on(conditions)


polynomials = st.lists(
    st.tuples(st.integers(-3, 3), st.integers(0, 3), st.integers(0, 2)), min_size=1, max_size=5
).map(lambda terms: sum(factor * x**i * y**j for factor, i, j in terms))


@given(polynomials)
def test_a_sign_that_is_proved_holds_at_every_point(poly):
    field = field_on([(x, ">=", 0), (x, "<=", 2), (y, ">", x)])
    allowed = field.sign(field.of(poly))
    for first in map(sp.Rational, ("0", "1/3", "1", "2")):
        for step in map(sp.Rational, ("1/100", "1", "50")):
            assert int(sp.sign(poly.xreplace({x: first, y: first + step}))) in allowed


@given(polynomials)
def test_a_polynomial_comes_back_as_sympy_would_build_it(poly):
    field = field_on([])
    assert field.expression(field.of(poly)) == sp.expand(poly)


@given(polynomials, polynomials)
def test_tidying_keeps_the_value(top, exponent):
    expr = (top * (x / (1 + y)) ** (a + exponent) - sp.log(x * y) * sp.exp(-x / 2)) / (1 + x) ** a
    field, point = field_on(POSITIVE), {x: sp.Rational(2, 3), y: sp.Rational(5, 7), a: sp.Rational(-3, 4)}
    assert abs((tidy(field, field.of(expr)) - expr).xreplace(point).n(30, maxn=60, chop=True)) < 1e-25
