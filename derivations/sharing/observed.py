"""The model on a real population: its dependency ratio, the process that fits it, and the second level."""

from fractions import Fraction
from itertools import pairwise
from math import log
from statistics import StatisticsError, linear_regression
from typing import Any

import sympy as sp

from derivations.calculus.domain import Condition
from derivations.calculus.nodes import Cases, Let, Named, bound, unnamed
from derivations.data_files import POPULATION
from derivations.demography.populations import Population
from derivations.errors import BadInput
from derivations.quantity import Definition, Parameter, quantity, within
from derivations.sharing import first_level, transition
from derivations.sharing.parameters import ETA, PLANNER, PLANNER_RANGES
from derivations.steps import label

ESTIMATES = ("alpha", "D_inf", "sigma", "D0")

_FILE = Parameter("population", "the file of the population by age", reads=POPULATION)
_YEAR = Parameter("year", "the calendar year", shown="y", whole=True)
_FIRST_YEAR = Parameter("first_year", "the first year to use", shown="y_0", whole=True, optional=True)
_LAST_YEAR = Parameter("last_year", "the last year to use", shown="y_1", whole=True, optional=True)
_ENTRY = Parameter("entry_age", "the age at which work starts", shown="x_0", default=20, whole=True)
_RETIREMENT = Parameter("retirement_age", "the age at which it ends", shown="x_r", default=65, whole=True)
_FIRST_AGE = Parameter("first_age", "the youngest age to count", shown="x_0", default=0, whole=True)
_LAST_AGE = Parameter("last_age", "the oldest", shown="x_1", whole=True, optional=True)
_AGES = [within(0, "<=", _ENTRY.symbol, "<", _RETIREMENT.symbol, "<=", 100)]
_OUTPUT = Parameter("output", "which result", default=transition.OUTPUTS[0], choices=transition.OUTPUTS)


def _whole(*values: sp.Expr) -> list[int]:
    if not all(own.is_Integer for own in values):
        raise BadInput("on a population, ages and the years of a path need whole numbers")
    return list(map(int, values))


def ratio_in(population: Population, year: int, entry: int, retirement: int) -> Fraction:
    workers, retired = population.between(year, entry, retirement), population.between(year, retirement)
    if not (workers and retired):
        raise BadInput(f"{population}: in {year} it has nobody of working age, or nobody older")
    return retired / workers


def years_of(population: Population, first: Any, last: Any) -> range:
    """By default, the latest run of years without a hole."""
    end = max(population.heads) if last is None else _whole(sp.S(last))[0]
    start = end if first is None else _whole(sp.S(first))[0]
    while first is None and start - 1 in population.heads:
        start -= 1
    if not 0 <= end - start <= 1000:
        raise BadInput(f"{population}: the years cannot run from {start} to {end}. It has {population.years}")
    return range(start, end + 1)


def age_structure(population: Population, start: int, retirement: int) -> transition.AgeStructure:
    def heads(now: int) -> list[sp.Expr]:
        later = (
            population.between(start + now, retirement + own, retirement + own + 1) for own in range(now)
        )
        found = [population.between(start + now, retirement + now), *reversed(list(later))]
        if not 0 < found[-1] < sum(found):
            raise BadInput(f"{population}: in {start + now} it has no new retirees, or no old ones")
        return list(map(sp.Rational, found))

    return heads


def _by_year(population: Population, year: sp.Expr, value: Any) -> sp.Expr:
    if year.is_number:
        return sp.Rational(value(int(year)))
    return Cases.of(
        (sp.Rational(value(own)), [Condition(year - own, ">="), Condition(own + 1 - year, ">")])
        for own in population.heads
    )


@quantity(
    "sharing",
    [_FILE, _YEAR, _FIRST_AGE, _LAST_AGE],
    [within(0, "<=", _FIRST_AGE.symbol), within(_FIRST_AGE.symbol, "<=", _LAST_AGE.symbol)],
)
def population_size(population: Population, year: sp.Expr, first_age: sp.Expr, last_age: Any) -> Definition:
    """How many are from `first_age` to `last_age` years old, in the file's unit."""
    ages = _whole(first_age, *([] if last_age is None else [last_age + 1]))
    heads = _by_year(population, year, lambda own: population.between(own, *ages))
    return Named(heads, label("N", year), "the people of those ages"), list


@quantity("sharing", [_FILE, _YEAR, _ENTRY, _RETIREMENT], _AGES)
def observed_dependency_ratio(
    population: Population, year: sp.Expr, entry_age: sp.Expr, retirement_age: sp.Expr
) -> Definition:
    """Those of retirement age for each of working age, in a population file."""
    ages = _whole(entry_age, retirement_age)
    ratio = _by_year(population, year, lambda own: ratio_in(population, own, *ages))
    return Named(ratio, label("D", year), "the retired over the workers"), list


@quantity(
    "sharing",
    [
        Parameter("estimate", "which parameter", choices=ESTIMATES),
        _FILE,
        _FIRST_YEAR,
        _LAST_YEAR,
        _ENTRY,
        _RETIREMENT,
    ],
    _AGES,
)
def fitted_process(
    estimate: str, population: Population, first_year: Any, last_year: Any, **ages: sp.Expr
) -> Definition:
    """A parameter of the Black-Karasinski process, by least squares of each year's ln D on the last one's."""
    years = years_of(population, first_year, last_year)
    ratios = [ratio_in(population, own, *_whole(*ages.values())) for own in years]
    if estimate == "D0":
        return Named(sp.Rational(ratios[0]), label("D_0"), "the ratio of the first year"), list
    _require_reversion(f"{population}, from {years[0]} to {years[-1]}", ratios)
    pairs = list(pairwise(sp.log(sp.Rational(own), evaluate=False) for own in ratios))
    before, after, kept = bound("xbar"), bound("ybar"), bound("phi")
    values = {
        before: sp.Add(*(x for x, _ in pairs)) / len(pairs),
        after: sp.Add(*(y for _, y in pairs)) / len(pairs),
        kept: sp.Add(*((x - before) * (y - after) for x, y in pairs))
        / sp.Add(*((x - before) ** 2 for x, _ in pairs)),
    }
    # Over a year the process keeps exp(-alpha) of its gap, and adds a shock of the residuals' variance.
    alpha = -sp.log(kept)
    variance = sp.Add(*((y - after - kept * (x - before)) ** 2 for x, y in pairs)) / (len(pairs) - 2)
    level, sigma = sp.exp((after - kept * before) / (1 - kept)), sp.sqrt(2 * alpha * variance / (1 - kept**2))
    found = {"alpha": alpha, "D_inf": level, "sigma": sigma}[estimate]
    return Named(Let.of(values, found), label(estimate), "the estimate of least squares"), list


def _require_reversion(where: str, ratios: list[Fraction]) -> None:
    if len(ratios) < 4:
        raise BadInput(f"{where}: a fit needs at least four years in a row")
    try:
        kept = linear_regression(*zip(*pairwise(map(log, ratios)), strict=True)).slope
    except StatisticsError:
        raise BadInput(f"{where}: the dependency ratio does not move, so there is nothing to fit") from None
    if not 0 < kept < 1:
        raise BadInput(
            f"{where}: the dependency ratio does not revert to a level, since each year keeps {kept:.4g} "
            "of the last one's gap. Try other values of first_year and last_year"
        )


@quantity(
    "sharing",
    [
        _OUTPUT,
        _FILE,
        Parameter("first_year", "the last steady year", shown="y_0", whole=True),
        _YEAR,
        ETA,
        *PLANNER,
        _ENTRY,
        _RETIREMENT,
    ],
    [
        *_AGES,
        *PLANNER_RANGES,
        within(0, "<=", ETA.symbol, "<=", 1),
        within(_FIRST_YEAR.symbol, "<=", _YEAR.symbol, "<=", _FIRST_YEAR.symbol + transition.MAX_YEAR),
    ],
)
def observed_second_level(
    output: str, population: Population, first_year: sp.Expr, year: sp.Expr, eta: sp.Expr, **values: sp.Expr
) -> Definition:
    """The best split among retirees on a population's own ages, if all was steady in `first_year`."""
    start, end, *ages = _whole(first_year, year, values.pop("entry_age"), values.pop("retirement_age"))

    def benefit_ratio(now: int) -> sp.Expr:
        ratio = sp.Rational(ratio_in(population, start + now, *ages))
        return unnamed(first_level.best_benefit_ratio(first_level.Planner(**values), ratio))

    structure = age_structure(population, start, ages[1])
    return transition.outcome(structure, benefit_ratio, eta, end - start, output), list
