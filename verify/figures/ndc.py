"""The NDC appendix prints no figure. These show its deficit ratios."""

import numpy as np

from derivations import ndc
from derivations.derivation import Derivation
from verify.figures.panels import ERROR, GAMMA, finished, panels, percent_error
from verify.functions import as_function
from verify.reports.canvas import Picture

_RULES = ("retirement at a fixed share of life", "retirement at a fixed age")


def _schemes(psi: float, R_bar: float, omega: float) -> list[dict[str, Derivation]]:
    """For each rule, by the growth of accounts and pensions, and by the life expectancy used."""

    def named(theta: int, chi: int) -> str:
        return rf"$\theta_1 = \theta_2 = {theta}$, {'period' if chi else 'cohort'} basis"

    return [
        {
            named(theta, chi): quantity(theta1=theta, theta2=theta, chi=chi, **given)
            for theta in (0, other)
            for chi in (0, 1)
        }
        for quantity, other, given in (
            (ndc.deficit_ratio_proportional, 1, {"psi": psi}),
            (ndc.deficit_ratio_constant, -1, {"R_bar": R_bar, "omega": omega}),
        )
    ]


def deficits(gamma: float = 0.25, psi: float = 0.75, R_bar: float = 45, omega: float = 60) -> Picture:
    figure, both = panels("The deficit ratio", *[(GAMMA, "expenditure over income")] * 2)
    gammas = np.linspace(0, gamma, 26)
    for axes, rule, schemes in zip(both, _RULES, _schemes(psi, R_bar, omega), strict=True):
        axes.set_title(rule, fontsize=10)
        for name, ratio in schemes.items():
            axes.plot(gammas, as_function(ratio)(gammas), label=name)
    return finished(figure)


def errors(gamma: float = 0.25, psi: float = 0.75, R_bar: float = 45, omega: float = 60) -> Picture:
    figure, both = panels("The error of the deficit ratio's series", *[(GAMMA, ERROR)] * 2)
    gammas = np.linspace(0, gamma, 26)
    titles = (f"{_RULES[0]}: first order, (31)", f"{_RULES[1]}: second order")
    for order, (axes, title, schemes) in enumerate(
        zip(both, titles, _schemes(psi, R_bar, omega), strict=True), 1
    ):
        axes.set_title(title, fontsize=10)
        for name, ratio in schemes.items():
            terms = [float(own) for own in ratio.series_terms("gamma", order)]
            series = np.polynomial.Polynomial(terms)(gammas)
            axes.plot(gammas, percent_error(series, as_function(ratio)(gammas)), label=name)
    return finished(figure)
