"""The shortcuts are called here without being installed, so SymPy itself gives the answers to expect."""

import pytest
import sympy as sp
from sympy.core.traversal import iterargs

from derivations import deductions, longevity, ndc, returns
from derivations.calculus.nodes import Root, unnamed
from verify import sympy_shortcuts as shortcuts

x, y = sp.symbols("x y", real=True)
FORMULAS = [
    sp.Integral(x * y, (x, 0, y), (y, 0, x)),
    sp.Integral(x * y, x),
    sp.Sum(sp.Function("f")(x), (x, 1, y)),
    sp.exp(2 * sp.log(x) * y + x) + sp.Max(x, 1),
    *(
        unnamed(own.definition)
        for own in (
            ndc.deficit_ratio_constant(),
            deductions.factor(system="db"),
            returns.irr(),
            longevity.poadr(),
        )
    ),
]


@pytest.mark.parametrize("formula", FORMULAS, ids=range(len(FORMULAS)))
def test_the_answers_are_sympys(formula):
    for part in set(sp.preorder_traversal(formula)):
        for kinds in ((sp.Integral,), (sp.Symbol,), (sp.Function, Root), (sp.Rational, sp.Max)):
            assert shortcuts.has(part, iterargs, *kinds) == part.has(*kinds)
            assert shortcuts.atoms(part, *kinds) == part.atoms(*kinds)
        if isinstance(part, sp.Integral | sp.Sum):
            assert shortcuts._free_outside(part) == part.free_symbols
    for symbol in formula.atoms(sp.Symbol):
        rule = {symbol: sp.Symbol("z", real=True)}
        assert shortcuts.xreplace(formula, rule)[0] == sp.Basic._xreplace(formula, rule)[0]


@pytest.mark.parametrize(
    "exponent", [x * y, x + 1, 2 * sp.log(x), x + sp.log(y), sp.I * sp.pi, -sp.oo * x, x - x]
)
def test_an_exponential_is_simplified_as_sympy_does(exponent):
    assert shortcuts.exponential(sp.exp, exponent) == sp.exp.eval(exponent)
