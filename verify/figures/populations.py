"""Figures 4, 6 and 7 of the paper on risk sharing, on a population file. These are not the paper's data."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

from derivations import sharing
from derivations.demography.populations import Population
from derivations.derivation import Derivation
from derivations.sharing import observed, simulation, transition
from derivations.sharing.process import Process
from verify.figures.panels import Axes, finished, panels
from verify.figures.sharing import FACTOR, RATIO, REPLACEMENT, SCENARIOS
from verify.functions import as_function
from verify.numerics.evaluation import evaluate
from verify.reports.canvas import Picture

Path = str | os.PathLike[str]

_ENTRY, _RETIREMENT = 20, 65
_PAPERS_YEARS = (2019, 2061)
_RUNS, _SEED, _STEPS_A_YEAR = 2000, 1, 5


@dataclass(frozen=True)
class _Fit:
    population: Population
    years: range
    process: dict[str, float]

    def framed(self, title: str, *labels: tuple[str, str], columns: int = 0) -> tuple[Picture, list[Axes]]:
        figure, found = panels("", *labels, columns=columns)
        source = ", ".join(filter(None, (os.path.basename(self.population.name), self.population.label)))
        figure.suptitle(f"{title}\non {source[:70]}", fontsize=11, parse_math=False, usetex=False)
        return figure, found


def _fit(population: Path, country: str | None, first_year: int | None, last_year: int | None) -> _Fit:
    given = {"population": population, "country": country}
    data = sharing.population_size.resolve(given)["population"]
    if first_year is last_year is None and data.heads.keys() >= set(_PAPERS_YEARS):
        first_year, last_year = _PAPERS_YEARS
    process = {
        own: float(
            evaluate(
                sharing.fitted_process(estimate=own, first_year=first_year, last_year=last_year, **given)
            )
        )
        for own in observed.ESTIMATES
    }
    return _Fit(data, observed.years_of(data, first_year, last_year), process)


def dependency_ratio(
    population: Path, country: str | None = None, first_year: int | None = None, last_year: int | None = None
) -> Picture:
    fit = _fit(population, country, first_year, last_year)
    title = "Figure 4: the fitted process, with central bands of 90% and 99.5%"
    figure, (ratios, entrants) = fit.framed(
        title, ("year", RATIO), ("year", "new retirees (% of all retirees)")
    )
    passed, data = np.arange(len(fit.years)), fit.population
    estimates = r"$\alpha$ = {alpha:.3g}, $D_\infty$ = {D_inf:.3g}, $\sigma$ = {sigma:.2g}".format(
        **fit.process
    )
    mean = as_function(sharing.dependency_ratio_mean(**fit.process))(passed)
    (line,) = ratios.plot(fit.years, mean, label=estimates)
    quantile = as_function(sharing.dependency_ratio_quantile(**fit.process))
    for p in (0.0025, 0.05):
        ratios.fill_between(
            fit.years, *quantile([[p], [1 - p]], passed), color=line.get_color(), alpha=0.17, lw=0
        )
    seen = [float(observed.ratio_in(data, own, _ENTRY, _RETIREMENT)) for own in fit.years]
    ratios.plot(fit.years, seen, ".", label="in the file")
    new = [
        data.between(own, _RETIREMENT, _RETIREMENT + 1) / data.between(own, _RETIREMENT) for own in fit.years
    ]
    entrants.plot(fit.years, 100 * np.array(new, dtype=float))
    return finished(figure)


def _on_arrays(derivation: Derivation) -> Callable[..., Any]:
    """The model's closed form in plain floats, for some million calls."""
    names = list(dict.fromkeys(derivation.symbols.values()))
    return sp.lambdify(names, derivation.closed_form, "numpy", dummify=True)


def _second_level(fit: _Fit, eta: float) -> Iterator[tuple[str, Any, Any]]:
    """For each scenario the replacement rates and the factors, by year and path."""
    years = len(fit.years) - 1
    steps = simulation.stepped(Process(years, **fit.process), _STEPS_A_YEAR * years, _RUNS, _SEED)
    ratios = np.array(list(islice(steps, 0, None, _STEPS_A_YEAR)))
    exact = observed.age_structure(fit.population, fit.years[0], _RETIREMENT)
    heads = {now: list(map(float, exact(now))) for now in range(1, years + 1)}
    first, rate, factor = (
        _on_arrays(own())
        for own in (
            sharing.optimal_benefit_ratio,
            sharing.optimal_replacement_rate,
            sharing.optimal_sustainability_factor,
        )
    )
    for name, planner in SCENARIOS.items():
        deltas = first(ratios, *planner)

        def best(now: int, due: Any, new: float, deltas: Any = deltas) -> tuple[Any, Any]:
            return rate(deltas[now], due, new, eta), factor(deltas[now], due, new, eta)

        found = transition.carried_forward(heads.__getitem__, deltas[0], best, years)
        yield name, *(np.array(np.broadcast_arrays(*own)) for own in found)  # type: ignore[misc]


def _banded(axes: Axes, years: range, paths: Any, label: str | None) -> None:
    (line,) = axes.plot(years, paths.mean(axis=1), label=label)
    axes.fill_between(
        years, *np.quantile(paths, [0.005, 0.995], axis=1), color=line.get_color(), alpha=0.17, lw=0
    )


def second_level_paths(
    population: Path,
    country: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    weights: tuple[float, ...] = (0, 0.5, 0.95, 1),
) -> Picture:
    fit = _fit(population, country, first_year, last_year)
    title = f"Figure 6: means of {_RUNS} paths, with bands from 0.5% to 99.5%"
    figure, found = fit.framed(title, *[("year", REPLACEMENT), ("year", FACTOR)] * len(weights), columns=2)
    for eta, left, right in zip(weights, found[::2], found[1::2], strict=True):
        for name, rates, factors in _second_level(fit, eta):
            _banded(left, fit.years, 100 * rates, name if left is found[0] else None)
            _banded(right, fit.years, factors.round(12), None)
        for axes in (left, right):
            axes.set_title(rf"$\eta$ = {eta:g}", fontsize=10)
    return finished(figure)


def pension_of_a_cohort(
    population: Path,
    country: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    weights: tuple[float, ...] = (0, 0.95, 1),
    g: float = 0.015,
) -> Picture:
    fit = _fit(population, country, first_year, last_year)
    title = f"Figure 7: the pension of those who retire in {fit.years[0]}, with bands from 0.5% to 99.5%"
    labels = [("year", f"pension (% of the wage of {fit.years[0]})")] * 2 * len(weights)
    figure, found = fit.framed(title, *labels, columns=2)
    for eta, *both in zip(weights, found[::2], found[1::2], strict=True):
        for name, rates, factors in _second_level(fit, eta):
            for axes, growth in zip(both, (0, g), strict=True):
                wages = (1 + growth) ** np.arange(len(fit.years))[:, None]
                pensions = 100 * rates[0] * factors.cumprod(axis=0) * wages
                _banded(axes, fit.years, pensions.round(10), name if axes is found[0] else None)
                axes.set_title(rf"$\eta$ = {eta:g}, wages grow by {growth:.1%}", fontsize=10)
    return finished(figure)
