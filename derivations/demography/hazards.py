"""From a table's age groups to one constant hazard for each year of age, and how the table is closed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp, expm1, fsum, log
from statistics import linear_regression

END = 121  # the age that nobody reaches, unless the table goes further
# Those who all die within a year live half of it, on average, at this hazard.
LAST_HAZARD = 1.59362426004
_TREND_AGES, _TREND_BEFORE = 10, 100  # later rates rest on a handful of deaths
_STEEPEST, _HIGHEST = 0.15, 5.0


@dataclass(frozen=True)
class Span:
    """An age group, with the sum of its years' hazards or else with its deaths for each year lived."""

    width: int
    total: float | None
    rate: float = 0.0

    @property
    def mean(self) -> float:
        return self.rate if self.total is None else self.total / self.width


def by_year(spans: Sequence[Span]) -> list[float]:
    """Within a group the hazard grows as it does between its neighbours, and the group keeps its figure."""
    found: list[float] = []
    for place, span in enumerate(spans):
        slope = _slope(spans[max(0, place - 1) : place + 2]) if span.width > 1 else 0.0
        shape = [exp(slope * year) for year in range(span.width)]
        found += (
            _scaled(shape, span.total / fsum(shape)) if span.total is not None else _at_rate(shape, span.rate)
        )
    return found


def _slope(near: Sequence[Span]) -> float:
    first, last = near[0], near[-1]
    distance = sum(own.width for own in near) - (first.width + last.width) / 2
    if not (distance and first.mean and last.mean):
        return 0.0
    return min(max((log(last.mean) - log(first.mean)) / distance, -0.5), _STEEPEST)


def _scaled(shape: Sequence[float], factor: float) -> list[float]:
    return [factor * own for own in shape]


def _at_rate(shape: Sequence[float], rate: float) -> list[float]:
    def deaths_a_year(factor: float) -> float:
        hazards = _scaled(shape, factor)
        return -expm1(-fsum(hazards)) / expectancies(hazards)[0]

    if len(shape) == 1 or not rate:
        return [rate] * len(shape)
    return _scaled(shape, _solved(deaths_a_year, rate, rate / max(shape), rate / min(shape)))


def _solved(rising: Callable[[float], float], level: float, low: float, high: float) -> float:
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < level else (low, middle)
    return low


def trend(first: int, hazards: Sequence[float], rate: float | None) -> list[float] | None:
    """The hazards from the table's end on, by Gompertz's law. `rate` is that of an open last group."""
    known = [(age, log(own)) for age, own in enumerate(hazards, first) if own > 0]
    used = ([own for own in known if own[0] < _TREND_BEFORE] or known)[-_TREND_AGES:]
    if not used and not rate:
        return None
    ages, levels = zip(*used or [(0, 0.0)], strict=True)
    slope = min(max(linear_regression(ages, levels).slope, 0), _STEEPEST) if len(used) > 1 else 0
    centre, level, start = fsum(ages) / len(ages), fsum(levels) / len(ages), first + len(hazards)
    shape = [min(exp(level + slope * (age - centre)), _HIGHEST) for age in range(start, max(END, start + 1))]
    return _at_rate(shape, rate) if rate else shape


def expectancies(hazards: Sequence[float]) -> list[float]:
    """The years left at each whole age. Nobody outlives the last.

    >>> [round(own, 6) for own in expectancies([0, LAST_HAZARD])]
    [1.5, 0.5]
    """
    found = [0.0]
    for hazard in reversed(hazards):
        found.append((-expm1(-hazard) / hazard if hazard else 1) + exp(-hazard) * found[-1])
    return found[:0:-1]
