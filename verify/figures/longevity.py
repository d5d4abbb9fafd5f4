"""Figures for Ediev's paper. Its mortality data are not printed, so the Gompertz curve is our stand-in."""

import numpy as np

from derivations import catalogue, longevity
from verify.figures.panels import ERROR, finished, panels, percent_error
from verify.functions import as_function
from verify.reports.canvas import Picture

_ENTRY, _RETIREMENT = 20, 65


def ratios_over_time(
    k: float = 0.38, M: float = 91.77, b: float = 0.08, g: float = 0.0059, i: float = 0.0155
) -> Picture:
    figure, (axes,) = panels(
        f"The price of a pension, as lives lengthen by k = {k:g} a year",
        ("year of retirement (cohort 0 retires in year 0)", "contribution over pension"),
    )
    cohorts, curve = np.linspace(-40, 60, 26), {"k": k, "M": M, "b": b}
    axes.plot(
        cohorts,
        as_function(longevity.poadr(g=g, **curve))(cohorts + _RETIREMENT),
        label=f"POADR, g = {g:.2%}",
    )
    for rate in dict.fromkeys((g, i)):
        axes.plot(
            cohorts, as_function(longevity.coadr(i=rate, **curve))(cohorts), label=f"COADR, i = {rate:.2%}"
        )
    axes.set_ylim(0)
    return finished(figure)


def errors(k: float = 0.5, M: float = 91.77, b: float = 0.08, g: float = 0.0059) -> Picture:
    figure, (axes,) = panels(
        "The error of the rate of return under defined dependency", ("shift $k$ (years a year)", ERROR)
    )
    shifts, curve = k * np.linspace(0.1, 1, 12) ** 2, {"M": M, "b": b}
    given = {"t": _RETIREMENT, "g": g, **curve}
    exact, turnover, workers = (
        as_function(own)(shifts)
        for own in (
            longevity.internal_rate_of_return(scheme="dd", **given),
            longevity.turnover_duration(**given),
            catalogue.find("longevity.workers")(**given),
        )
    )
    alive = as_function(catalogue.find("longevity.survival")(age=_ENTRY, c=_RETIREMENT - _ENTRY, **curve))(
        shifts
    )
    simple = shifts / (1 + shifts) / turnover
    linear = simple * (_RETIREMENT - _ENTRY) * np.exp(-g * _ENTRY) * alive / workers
    axes.plot(shifts, percent_error(g + linear, exact), label="$g + K(A - a)P(a)/(T P_W)$")
    axes.plot(shifts, percent_error(g + simple, exact), label="$g + K/T$")
    return finished(figure)
