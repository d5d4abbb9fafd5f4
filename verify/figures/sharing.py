"""Figures of the paper on risk sharing, as far as they need no population data."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from derivations import catalogue, sharing
from verify.figures.panels import ERROR, Axes, finished, panels, percent_error
from verify.functions import as_function
from verify.reports.canvas import Picture

# Tables 1 and 2: the target benefit ratio and contribution rate; in table 2 the weight comes first.
_TARGETS = {"S1": (0.5, 0.15), "S2": (0.3, 0.15), "S3": (0.5, 0.25), "S4": (0.4, 0.2)}
SCENARIOS = {
    "DB": (0, 0.5, 0.16),
    "canonical": (0.5, 0.5, 0.16),
    "Musgrave": (0.5, 0.39, 0.19),
    "DC": (1, 0.5, 0.16),
}
_BENEFIT, _CONTRIBUTION = (
    r"benefit ratio $\delta^*$ (% of the wage)",
    r"contribution rate $\pi^*$ (% of the wage)",
)
REPLACEMENT, FACTOR = r"replacement rate $\tilde\delta^*$ (% of the wage)", r"yearly factor $\tilde\beta^*$"
RATIO, _WEIGHT = "dependency ratio $D$ (retirees a worker)", r"weight on old retirees $\eta$"
_START, _YEARS = 2019, np.arange(43)
_BANDS = (0.005, 0.01)  # the share of outcomes beyond each side
_D0, _D_INF, _ALPHA, _SIGMA = 0.32, 0.47, 0.059, 0.0046


def _first_level() -> list[Callable[..., Any]]:
    return [as_function(sharing.optimal_benefit_ratio), as_function(sharing.optimal_contribution_rate)]


def by_dependency_ratio(rho: float = 0.5) -> Picture:
    title = rf"Figure 1: the best split between workers and retirees, at $\rho$ = {rho:g}"
    figure, both = panels(title, (RATIO, _BENEFIT), (RATIO, _CONTRIBUTION))
    ratios = np.linspace(0.3, 0.5, 21)
    for axes, best in zip(both, _first_level(), strict=True):
        for name, targets in _TARGETS.items():
            axes.plot(ratios, 100 * best(ratios, rho, *targets), label=name)
    return finished(figure)


def by_weight(weights: tuple[float, ...] = (0, 0.25, 0.5, 0.75, 1)) -> Picture:
    labels = [(RATIO, _BENEFIT), (RATIO, _CONTRIBUTION)] * 2
    figure, four = panels(r"Figure 2: the same for other weights $\rho$ on the workers", *labels, columns=2)
    ratios, optima = np.linspace(0.3, 0.5, 21), _first_level()
    for axes, name, best in zip(four, ("S1", "S1", "S4", "S4"), optima * 2, strict=True):
        axes.set_title(name, fontsize=10)
        for rho in weights:
            label = rf"$\rho$ = {rho:g}" if axes is four[0] else None
            axes.plot(ratios, 100 * best(ratios, rho, *_TARGETS[name]), label=label)
    return finished(figure)


def among_retirees(surviving: float = 0.96, delta0: float = 0.5) -> Picture:
    title = f"Figure 3: the best split among retirees, when the benefit ratio leaves {delta0:.0%}"
    figure, both = panels(title, (_WEIGHT, REPLACEMENT), (_WEIGHT, FACTOR))
    new, weights = 1 / sum(surviving**age for age in range(66)), np.linspace(0, 1, 101)
    optima = (sharing.optimal_replacement_rate, sharing.optimal_sustainability_factor)
    for axes, quantity, scale in zip(both, optima, (100, 1), strict=True):
        best = as_function(quantity(alpha_old=delta0 * (1 - new), l_new=new))
        for delta in delta0 + np.array([-0.05, -0.02, 0, 0.02, 0.05]):
            axes.plot(
                weights, scale * best(delta, weights), label=rf"$\delta$ = {delta:.0%}" if scale > 1 else None
            )
    return finished(figure)


def dependency_ratio(
    D0: float = _D0, D_inf: float = _D_INF, alpha: float = _ALPHA, sigma: float = _SIGMA
) -> Picture:
    figure, (axes,) = panels(
        "Figure 4(a): the mean, with exact central bands of 90% and 99.5%", ("year", RATIO)
    )
    process = {"D0": D0, "D_inf": D_inf, "alpha": alpha, "sigma": sigma}
    quantile = as_function(sharing.dependency_ratio_quantile(**process))
    mean = as_function(sharing.dependency_ratio_mean(**process))(_YEARS)
    _banded(axes, mean, [quantile([[p], [1 - p]], _YEARS) for p in (0.0025, 0.05)])
    return finished(figure)


def _paths(best: Callable[..., Any], **process: float) -> Iterator[tuple[str, Any, list[Any]]]:
    """Each scenario's mean and bands, in percent. An optimum is monotone in D, so it keeps quantiles."""
    centre, variance = (
        as_function(catalogue.find(f"sharing.log_{own}")(**process))(_YEARS) for own in ("mean", "variance")
    )
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)
    outcomes = np.exp(centre + np.sqrt(variance) * nodes[:, None])
    quantile = as_function(sharing.dependency_ratio_quantile(**process))
    ends = [quantile([[p], [1 - p]], _YEARS) for p in _BANDS]
    for name, planner in SCENARIOS.items():
        mean = np.average(best(outcomes, *planner), axis=0, weights=weights)
        yield name, 100 * mean, [100 * best(own, *planner) for own in ends]


def _banded(axes: Axes, mean: Any, bands: list[Any], label: str | None = None) -> None:
    (line,) = axes.plot(_START + _YEARS, mean, label=label)
    for band in bands:
        axes.fill_between(_START + _YEARS, *band, color=line.get_color(), alpha=0.17, linewidth=0)


def first_level_paths(
    D0: float = _D0, D_inf: float = _D_INF, alpha: float = _ALPHA, sigma: float = _SIGMA
) -> Picture:
    title = "Figure 5: means, with exact bands from 0.5% to 99.5% and from 1% to 99%"
    figure, both = panels(title, ("year", _BENEFIT), ("year", _CONTRIBUTION))
    for axes, best in zip(both, _first_level(), strict=True):
        for name, mean, bands in _paths(best, D0=D0, D_inf=D_inf, alpha=alpha, sigma=sigma):
            _banded(axes, mean, bands, name)
    return finished(figure)


def second_level_paths(
    D0: float = _D0, D_inf: float = _D_INF, alpha: float = _ALPHA, sigma: float = _SIGMA
) -> Picture:
    """At eta = 0 every retiree draws the benefit ratio, whatever the age structure."""
    title = r"Figure 6 at $\eta$ = 0, where no age structure enters"
    figure, (rates, factors) = panels(title, ("year", REPLACEMENT), ("year", f"{FACTOR}, on the mean path"))
    for name, mean, bands in _paths(_first_level()[0], D0=D0, D_inf=D_inf, alpha=alpha, sigma=sigma):
        _banded(rates, mean, bands, name)
        factors.plot(_START + _YEARS[1:], mean[1:] / mean[:-1])
    return finished(figure)


def pension_of_a_cohort(
    g: float = 0.015, D0: float = _D0, D_inf: float = _D_INF, alpha: float = _ALPHA, sigma: float = _SIGMA
) -> Picture:
    """At eta = 1 the pension follows wages, which is the line of DB at eta = 0."""
    title = rf"Figure 7 at $\eta$ = 0: the pension of those who retire in {_START}"
    figure, both = panels(title, *[("year", f"pension (% of the wage of {_START})")] * 2)
    paths = list(_paths(_first_level()[0], D0=D0, D_inf=D_inf, alpha=alpha, sigma=sigma))
    for axes, growth in zip(both, (0, g), strict=True):
        axes.set_title(f"wages grow by {growth:.1%}", fontsize=10)
        wages = (1 + growth) ** _YEARS
        for name, mean, bands in paths:
            label = r"DB, and full indexation ($\eta$ = 1)" if name == "DB" else name
            _banded(axes, mean * wages, [band * wages for band in bands], label)
    return finished(figure)


def errors(sigma: float = 0.05, D0: float = _D0, D_inf: float = _D_INF, alpha: float = _ALPHA) -> Picture:
    """The paper prints no approximation, but its prose reads results off the mean of D."""
    title = f"The error of taking $\\pi^*$ at the mean of $D$ for its mean, in {_START + _YEARS[-1]}"
    figure, (axes,) = panels(title, (r"volatility $\sigma$ of $\ln D$ (a year; the paper has 0.0046)", ERROR))
    sigmas, process = (
        np.linspace(0, sigma, 9),
        {"t": int(_YEARS[-1]), "D0": D0, "D_inf": D_inf, "alpha": alpha},
    )
    ratios, best = as_function(sharing.dependency_ratio_mean(**process))(sigmas), _first_level()[1]
    for name in ("canonical", "Musgrave"):
        planner = dict(zip(("rho", "delta_bar", "pi_bar"), SCENARIOS[name], strict=True))
        exact = as_function(sharing.contribution_rate_mean(**process, **planner))(sigmas)
        axes.plot(sigmas, percent_error(best(ratios, **planner), exact), label=name)
    return finished(figure)
