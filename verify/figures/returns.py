"""Figures of the paper on the rate of return."""

import numpy as np

from derivations import returns
from verify.figures.panels import ERROR, GAMMA, finished, panels, percent_error
from verify.functions import as_function
from verify.reports.canvas import BLUE, VERMILION, Picture

_POLICIES = {"A": (17, BLUE), "B": (19, VERMILION)}  # the equation of each one's first-order rate


def rates_by_cohort(
    gamma: float = 0.2, omega0: float = 60, z_hat: float = 1 / 3, R_hat: float = 45
) -> Picture:
    figure, (axes,) = panels(
        rf"Figure 1: the rate of return at $\gamma$ = {gamma:g}, with no growth",
        (r"longevity of the cohort $\omega^c(t)$ (adult years)", r"rate of return $\sigma$ (% a year)"),
    )
    cohorts = np.linspace(0, 100, 11)
    lives = omega0 + gamma * cohorts
    for policy, (equation, colour) in _POLICIES.items():
        given = {"policy": policy, "z_hat": z_hat, "R_hat": R_hat}
        exact = as_function(returns.irr(gamma=gamma, omega0=omega0, t="t", **given))(cohorts)
        slope = returns.irr(omega0="omega0", **given).series_terms("gamma", 1)[1]
        axes.plot(lives, 100 * exact, "-", color=colour, label=f"policy {policy}, exact")
        axes.plot(
            lives, 100 * gamma * as_function(slope)(lives), "--", color=colour, label=f"equation ({equation})"
        )
    axes.set_ylim(0)
    return finished(figure)


def errors(gamma: float = 0.25, omega0: float = 60, n: float = 0.01, v: float = 4 / 3) -> Picture:
    figure, (rates, ages, shares) = panels(
        "The errors of the first-order formulas",
        (GAMMA, ERROR),
        ("growth of cohorts $n$ (% a year)", ERROR),
        (GAMMA, ERROR),
    )
    gammas, growths = np.linspace(gamma / 50, gamma, 8), np.linspace(-n, n, 11)
    for policy, (equation, _) in _POLICIES.items():
        rate = returns.irr(policy=policy, omega0=omega0)
        linear = as_function(rate.series("gamma", 1))(gammas)
        rates.plot(
            gammas,
            percent_error(linear, as_function(rate)(gammas)),
            label=f"({equation}) rate, policy {policy}",
        )
    for equation, quantity in ((14, returns.period_retirement_age), (16, returns.cohort_retirement_age)):
        age = quantity(gamma=gamma, omega0=omega0, n="n")
        linear = as_function(age.series("n", 1))(growths)
        ages.plot(
            100 * growths,
            percent_error(linear, as_function(age)(growths)),
            label=f"({equation}) retirement age",
        )
    share = returns.social_optimum(v=v)
    linear = as_function(share.series("gamma", 1))(gammas)
    shares.plot(
        gammas, percent_error(linear, as_function(share)(gammas)), label="(29) the planner's working share"
    )
    return finished(figure)
