"""One life table, as read from a file."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise, takewhile
from math import exp, expm1, fsum, log, log1p, sqrt
from statistics import linear_regression
from typing import NamedTuple

from derivations.demography import hazards as yearly
from derivations.demography.files.cells import ages_of
from derivations.demography.files.choosing import Choice, chosen
from derivations.demography.files.gathering import UNNAMED
from derivations.demography.files.groups import Group, groups_of, mark_of
from derivations.demography.files.headings import HEADS, E, L, M, Q
from derivations.demography.files.reading import read_records
from derivations.demography.files.records import Column, Key, Records, Series
from derivations.errors import BadInput

BETWEEN_AGES = "the hazard is constant within each year of age"
_SPARSE = 90  # from this age on a missing value ends the table, and is no gap
_ADULT = 15
_HIGHEST_RATE = 50


class Gompertz(NamedTuple):
    """The hazard alpha exp(beta x), which is b exp(b (x - M)). `error` is that of its logarithm."""

    alpha: float
    beta: float
    M: float
    b: float
    error: float
    first_age: int
    last_age: int


@dataclass(frozen=True, repr=False)
class LifeTable:
    """`ages` are the first ages of the file's own groups. `ex` is ours, and `published_ex` the file's."""

    file: str
    source: str
    country: str | None
    year: int | str | None  # or a span, such as "2022-2024"
    sex: str | None
    ages: tuple[int, ...]
    qx: tuple[float, ...]
    published_ex: tuple[float | None, ...]
    notes: tuple[str, ...]
    _hazards: tuple[float, ...] = field(default=())  # for each year of age from the first
    _known: int = 0  # the age up to which they are the file's

    @cached_property
    def ex(self) -> tuple[float, ...]:
        left = yearly.expectancies(self._hazards)
        return tuple(left[min(age - self.ages[0], len(left) - 1)] for age in self.ages)

    def gompertz(self, first_age: int = 40, last_age: int = 90) -> Gompertz:
        """By least squares on the logarithm of each year's hazard, at these ages."""
        given = enumerate(self._hazards[: self._known - self.ages[0]], self.ages[0])
        points = [(age, log(own)) for age, own in given if first_age <= age <= last_age and own > 0]
        if len(points) < 3:
            raise BadInput(f"{self.file}: a fit needs deaths at three ages from {first_age} to {last_age}")
        beta, level = linear_regression(*zip(*points, strict=True))
        if not 1e-6 < beta < 3:
            raise BadInput(f"{self.file}: mortality does not rise steadily from {first_age} to {last_age}")
        log_alpha = level + log(beta / expm1(beta))  # a year's hazard is the curve's integral over it
        error = sqrt(fsum((own - level - beta * age) ** 2 for age, own in points) / len(points))
        mode = (log(beta) - log_alpha) / beta
        return Gompertz(exp(log_alpha), beta, mode, beta, error, points[0][0], points[-1][0])

    @property
    def _label(self) -> str:
        known = (self.country or os.path.basename(self.file), self.year, self.sex)
        return ", ".join(str(own) for own in known if own)

    def __repr__(self) -> str:
        return f"<LifeTable of {self._label}: life expectancy {self.ex[0]:.2f} at age {self.ages[0]}>"


def life_table(
    file: str | os.PathLike[str],
    *,
    year: int | str | None = None,
    sex: str | None = None,
    country: str | None = None,
    issue_age: int | None = None,
) -> LifeTable:
    """Read one life table. Where the file has several, choose; where it states no sex or year, these do."""
    if not isinstance(file, str | os.PathLike):
        raise BadInput(f"a life table is given by the path of its file, not by a {type(file).__name__}")
    records = read_records(os.fspath(file))
    choice = Choice(*(None if own is None else str(own) for own in (year, sex, country, issue_age)))
    ((key, label),) = chosen(records, with_mortality(records), choice, one_year=True).items()
    return table_of(records, key, label, choice.issue_age)


def with_mortality(records: Records) -> list[Key]:
    keys = [key for key, series in records.series.items() if not series.keys().isdisjoint((Q, M, L, UNNAMED))]
    measures = {own for series in records.series.values() for own in series}
    if keys:
        return keys
    if HEADS in measures:
        raise BadInput(
            f"{records.name}: it holds a population, and no mortality. It serves as population=FILE"
        )
    if E in measures:
        raise BadInput(
            f"{records.name}: it holds life expectancies alone, and no mortality. "
            "They are too coarsely rounded to give it. Use a table with q_x, m_x or l_x"
        )
    raise BadInput(f"{records.name}: it holds no mortality that we know of. Head a column with qx, mx or lx")


def table_of(records: Records, key: Key, label: Key, issue_age: str | None = None) -> LifeTable:
    series = records.series[key]
    mark, notes = mark_of(records, [series]), []
    measure = next(own for own in (Q, M, L, UNNAMED) if own in series)
    groups = groups_of(records, _column(records, series[measure], issue_age), mark)
    groups = _up_to_the_last_value(groups, measure, f" in {label.period}" * bool(label.period))
    if measure == UNNAMED:
        measure = _guessed(groups)
        notes.append(f"no heading says what the numbers are, so they are taken as {measure}")
    if records.select:
        notes.append(
            f"select rates for issue age {issue_age}, then ultimate" if issue_age else "ultimate rates"
        )
    groups = _from_survivors(groups, series.get(L)) if measure == L else _in_range(groups, measure)
    if measure == Q:
        _require_the_stated_width(series.get(Q), groups)
    rate = _beside(records, series, M, mark).get(groups[-1].age) if groups[-1].is_open else None
    hazards, known, closing = _closed(groups, measure == M, rate)
    sums = [0.0, *accumulate(hazards)]
    computed = (
        -expm1(sums[own.age - groups[0].age] - sums[own.age + own.width - groups[0].age]) for own in groups
    )
    given = (float(own.value or 0) for own in groups)
    published = _beside(records, series, E, mark)
    if groups[0].age < _SPARSE and groups[0].age + yearly.expectancies(hazards)[0] > 100:
        notes.append("WARNING: the mean age at death is above 100. Are these the rates that you mean?")
    return LifeTable(
        records.name,
        "; ".join(records.titles[:3])[:300],
        label.country or None,
        label.period and (label.period.first if len(set(label.period)) == 1 else str(label.period)),
        label.sex,
        tuple(own.age for own in groups),
        tuple(
            1.0 if own.is_open else q
            for own, q in zip(groups, computed if measure == M else given, strict=True)
        ),
        tuple(published.get(own.age) for own in groups),
        (f"read from {measure}", *notes, _between(groups), closing),
        tuple(hazards),
        known,
    )


def _column(records: Records, ultimate: Column, issue_age: str | None) -> Column:
    if issue_age is None:
        return ultimate
    ages = ages_of(issue_age)
    if not (select := records.select.get(ages.first if ages else -1)):
        offer = (
            f"Choose from {min(records.select)} to {max(records.select)}" if records.select else "It has none"
        )
        raise BadInput(f"{records.name}: it has no select rates for the issue age {issue_age[:20]}. {offer}")
    later = (
        own for own in ultimate.cells if (found := ages_of(own.age)) and found.first > int(select[-1].age)
    )
    return replace(ultimate, cells=[*select, *later])


def _beside(records: Records, series: Series, measure: str, mark: str) -> dict[int, float]:
    groups = groups_of(records, series[measure], mark) if measure in series else []
    return {own.age: float(own.value) for own in groups if own.value is not None and 0 <= own.value < 200}


def _up_to_the_last_value(groups: list[Group], measure: str, when: str) -> list[Group]:
    """Blanks before the first value and at the oldest ages are where the table does not reach."""
    filled = [place for place, own in enumerate(groups) if own.value is not None]
    if not filled:
        raise BadInput(f"{groups[0].place}: every value{when} is missing")
    kept = list(takewhile(lambda own: own.value is not None, groups[filled[0] :]))
    padding = list(takewhile(lambda own: own.value == 0 and own.age >= _SPARSE, reversed(groups)))
    if measure in (Q, M) and 1 < len(padding) < len(kept):
        kept = kept[: len(groups) - len(padding) - filled[0]]
    rest = groups[filled[0] + len(kept) :]
    has_ended = kept[-1].value == (0 if measure == L else 1) or (rest and rest[0].age >= _SPARSE)
    starts_late = filled[0] and kept[0].age >= _ADULT  # as tables for insurance do
    gaps = groups[: filled[0] * (not starts_late)] + rest * (not has_ended)
    if gaps:
        raise BadInput(f"{gaps[0].place}: there is a gap: the value at age {gaps[0].age}{when} is missing")
    return kept


def _guessed(groups: list[Group]) -> str:
    values = [own.value or 0 for own in groups]
    if _is_radix(values[0]) and len(values) > 1 and values == sorted(values, reverse=True):
        return L
    if min(values) < 0.5:
        return Q
    raise BadInput(f"{groups[0].place}: no heading says what these numbers are. Head them with qx, mx or lx")


def _is_radix(value: object) -> bool:
    return value in [10**power for power in range(9)]


def _in_range(groups: list[Group], measure: str) -> list[Group]:
    most, kind = (1, "probability") if measure == Q else (_HIGHEST_RATE, "death rate")
    for own in (own for own in groups if not 0 <= (own.value or 0) <= most):
        hint = ". If they are per thousand, say so in the heading" * ((own.value or 0) > 0)
        raise BadInput(f"{own.place}: the {kind} at age {own.age} is {own.text}, outside [0, {most}]{hint}")
    return groups


def _require_the_stated_width(column: Column | None, groups: list[Group]) -> None:
    stated = re.match(r"(10|[1-9])_?q", column.heading.lower()) if column else None
    if stated and len(groups) > 3 and (middle := groups[len(groups) // 2]).width != int(stated[1]):
        raise BadInput(
            f"{middle.place}: the heading says {stated[1]} years a row, but the ages go up by {middle.width}"
        )


def _from_survivors(groups: list[Group], column: Column | None) -> list[Group]:
    """As probabilities. The last row only says how many are left."""
    first = groups[0]
    if not first.value or first.value < 0:
        raise BadInput(f"{first.place}: l_x starts at {first.text}, so that nobody is alive")
    if column and column.heading.startswith("L") and "x" in column.heading and not _is_radix(first.value):
        raise BadInput(f"{first.place}: L_x may be the years lived. If these are the survivors, write l_x")
    found = []
    for own, later in pairwise(groups):
        assert own.value is not None and later.value is not None
        if not 0 <= later.value <= own.value:
            raise BadInput(f"{later.place}: l_x at age {later.age} is {later.text}, after {own.text}")
        found += [replace(own, value=1 - later.value / own.value)] if own.value else []
    return found + [replace(groups[-1], is_open=True)] * bool(groups[-1].value)


def _closed(groups: Sequence[Group], are_rates: bool, rate: float | None) -> tuple[list[float], int, str]:
    """The hazards, the age up to which they are the file's, and how they go on."""
    inner = list(takewhile(lambda own: not own.is_open and (are_rates or float(own.value or 0) < 1), groups))
    values = [float(own.value or 0) for own in inner]
    found = yearly.by_year(
        [
            yearly.Span(own.width, None if are_rates else -log1p(-x), x)
            for own, x in zip(inner, values, strict=True)
        ]
    )
    known, rest = groups[0].age + len(found), groups[len(inner) :]
    if rest and not rest[0].is_open:
        if known < _SPARSE and any(own.value != 1 and not own.is_open for own in rest):
            raise BadInput(f"{rest[0].place}: q_x is 1 at age {known}, but the table goes on")
        width, end = rest[0].width, known + rest[0].width
        return [*found, *[yearly.LAST_HAZARD / width] * width], end, f"nobody reaches {end}, since q_x is 1"
    rate = rate if rate and known <= 100 and rate < _HIGHEST_RATE else None
    if (further := yearly.trend(groups[0].age, found, rate)) is None:
        raise BadInput(f"{groups[-1].place}: nobody has died by the table's end, so that it cannot be closed")
    how = "the trend of its last ten years below 100" + ", scaled to the open group's m_x" * bool(rate)
    reached = f"which {exp(-fsum(found)):.3%} reach"
    closing = f"from age {known}, {reached}, the hazard follows {how}; nobody reaches {known + len(further)}"
    return found + further, known, closing


def _between(groups: Sequence[Group]) -> str:
    is_abridged = any(own.width > 1 for own in groups)
    return BETWEEN_AGES + ", and grows within a group as it does between its neighbours" * is_abridged
