"""Numpy functions of quantities, and the figures drawn with them."""

import numpy as np
import pytest
import sympy as sp

import verify
from derivations import ndc, returns, sharing
from verify.figures import FIGURES


def test_a_function_broadcasts_and_has_the_limit_at_a_singular_point():
    ratio = verify.as_function(ndc.deficit_ratio_constant)
    found = ratio(np.array([[0], [0.25]]), R_bar=[40, 45], omega=60)
    np.testing.assert_allclose(found, [[1, 1], [4 * np.log(1.25)] * 2], rtol=1e-13)


def test_a_function_needs_no_closed_form():
    assert verify.as_function(returns.irr())(0.2) == pytest.approx(0.0060002843, abs=1e-10)
    x, s = sp.symbols("x s")
    assert verify.as_function(sp.Integral(s**x, (s, 0, 1)))(x=3) == pytest.approx(0.25, rel=1e-13)


def test_a_default_that_follows_a_parameter_is_no_argument():
    rate = verify.as_function(sharing.optimal_replacement_rate(alpha_old="0.48", l_new="0.04"))
    assert rate(0.45, 0) == pytest.approx(0.45)


def test_out_of_range_is_nan_and_a_wrong_name_an_error():
    ratio = verify.as_function(ndc.deficit_ratio_constant(R_bar=45, omega=60))
    with pytest.warns(RuntimeWarning, match="2 of 3 points"):
        assert np.isnan(ratio([-0.1, 0.1, 0.5])).tolist() == [True, False, True]
    for wrong in ({"gama": 0.1}, {}, {"gamma": "a lot"}):
        with pytest.raises(verify.BadInput, match="gamma"):
            ratio(**wrong)


# A panel, a line in it, a place on that line, and its value as the paper or a closed form gives it.
KNOWN = {
    "knell-ndc/deficits": (1, 0, -1, 4 * np.log(1.25), 1e-12),
    "knell-ndc/errors": (0, 0, -1, 100 * (0.75 * 1.25 - 1), 1e-9),
    "knell-deductions/A.2": (1, 0, -1, 0, 1e-6),
    "knell-deductions/errors": (0, 0, 0, 0, 1e-9),
    "knell-return/1": (0, 1, 0, 100 * 0.4 / 60, 1e-9),
    "knell-return/errors": (2, 0, -1, 100 * ((0.75 - 0.25 * 0.75**2) / (2 * 1.75**0.5 - 2) - 1), 1e-9),
    "ediev/ratios": (0, 0, 10, 0.28361, 1e-5),
    "ediev/errors": (0, 1, 0, 0, 1),
    "morsomme/1": (0, 1, -1, 30, 1e-9),
    "morsomme/2": (1, 0, -1, 25, 1e-9),
    "morsomme/3": (1, 1, 0, 0.96, 1e-9),
    "morsomme/4": (0, 0, -1, 0.47 * (0.32 / 0.47) ** np.exp(-0.059 * 42), 1e-4),
    "morsomme/5": (1, 1, -1, 17.2, 0.05),
    "morsomme/6": (1, 0, -1, 1, 1e-9),
    "morsomme/7": (1, 0, -1, 50 * 1.015**42, 1e-6),
    "morsomme/errors": (0, 0, 0, 0, 1e-9),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FIGURES)
def test_a_figure_has_labels_and_passes_through_a_known_value(name):
    figure, (panel, line, place, value, tolerance) = verify.figure(name), KNOWN[name]
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figure.axes)
    assert figure.axes[panel].lines[line].get_ydata()[place] == pytest.approx(value, abs=tolerance)


def test_a_figure_takes_other_inputs():
    assert verify.figure("morsomme/4", D0=0.3).axes[0].lines[0].get_ydata()[0] == pytest.approx(0.3)
    for name, changes in (("morsomme/9", {}), ("morsomme/4", {"D": 1}), ("morsomme/4", {"D0": -1})):
        with pytest.raises(verify.BadInput):
            verify.figure(name, **changes)
