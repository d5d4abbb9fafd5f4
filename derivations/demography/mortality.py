"""The hazards that a model uses: those of one life table, or of a series of years and its projection."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from hashlib import sha256
from itertools import accumulate
from math import floor

from derivations.demography.files.cells import Period
from derivations.demography.files.choosing import Choice, chosen, nearest, spans
from derivations.demography.files.reading import read_records
from derivations.demography.files.records import Records
from derivations.demography.life_tables import LifeTable, table_of, with_mortality
from derivations.errors import BadInput

UNIT = 10**12  # hazards are whole multiples of its inverse, so that every route starts from the same numbers
_COVERED = 100  # beyond this age a cohort may be outside the data, where the nearest year stands in
_ADULT = 30  # the shift model leaves the hazards of younger ages alone
_LEAST_KNOWN = 80
_NOBODY_LEFT = 50.0
_MOST_YEARS_OUTSIDE = 1000


@dataclass(frozen=True, eq=False)
class Mortality:
    """Hazards that are constant within each year of age and each calendar year.

    `pace` is how fast the adult hazards move to higher ages outside the data, in years a year.
    Without one, nothing is known there.
    """

    name: str
    tables: Mapping[Period | None, LifeTable]
    pace: float | None = None
    _years: dict[int, list[int]] = field(default_factory=dict)
    _cohorts: dict[int, list[int]] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.name

    @cached_property
    def first_age(self) -> int:
        return max(own.ages[0] for own in self.tables.values())

    @cached_property
    def end(self) -> int:
        return max(own.ages[0] + len(own._hazards) for own in self.tables.values())

    @cached_property
    def span(self) -> Period:
        periods = [own or Period(0, 0) for own in self.tables]
        return Period(min(own.first for own in periods), max(own.last for own in periods))

    @cached_property
    def digest(self) -> str:
        content = [(period, own.ages[0], own._hazards) for period, own in self.tables.items()]
        return sha256(repr((content, self.pace)).encode()).hexdigest()[:24]

    @cached_property
    def projected(self) -> Callable[[float], "Mortality"]:
        return cache(lambda pace: Mortality(self.name, self.tables, pace))

    @property
    def notes(self) -> list[str]:
        """How it was read; for a series, how its last year was."""
        last = self.tables[max(self.tables, key=lambda own: own or Period(0, 0))]
        years = spans(filter(None, self.tables))
        return [", ".join(filter(None, (self.name, last.country, years, last.sex))), *last.notes]

    def plane(self, age: int, cohort: int, year: int) -> tuple[int, int, int]:
        """In `UNIT`s, level and slopes of the cumulated hazard as a function of exact age and date of birth.

        It is linear on the triangle of those who have this age, year of birth and calendar year.
        """
        early, late = self._lived(cohort, age), self._lived(cohort + 1, age)
        before, now = self.hazard(age, age + cohort), self.hazard(age, year)
        level = early - cohort * (late - early) - age * before - year * (now - before)
        return level, now, late - early + now - before

    def hazard(self, age: int, year: int) -> int:
        if year not in self._years:
            self._years[year] = [round(own * UNIT) for own in self._hazards_in(year)]
        return self._years[year][min(max(age, self.first_age), self.end - 1) - self.first_age]

    def require(self, age: float, start: float, date: float) -> None:
        """That the data or a projection cover an age at a date, and the way there from the date `start`."""
        if not self.first_age - 1e-9 <= age <= self.end + 1e-9:
            raise BadInput(
                f"{self.name}: it has the ages from {self.first_age} to {self.end}, "
                f"but this needs age {floor(age)}"
            )
        early, late = self.span.first - start, date - self.span.last - 1
        outside = max(early, 0) + max(late, 0)
        if self.pace is None and outside > max(age - _COVERED, 0) + 1e-9:
            cause = (
                f"it covers {spans(filter(None, self.tables))}, "
                f"and those born in {floor(date - age)} live outside that"
                if any(self.tables)
                else "it is one table with no year, and this follows cohorts through time"
            )
            raise BadInput(
                f"{self.name}: {cause}. State a projection: projection=constant, or projection=shift with k"
            )
        if self.pace and outside > _MOST_YEARS_OUTSIDE:
            raise BadInput(
                f"{self.name}: the year {date:.0f} is too far from its data. Dates are calendar years"
            )

    def _lived(self, cohort: int, age: int) -> int:
        """The cumulated hazard at a whole age of those born at the start of a year."""
        sums = self._cohorts.setdefault(cohort, [0])
        for own in range(self.first_age + len(sums) - 1, age):
            sums[own - self.first_age + 1 :] = [sums[own - self.first_age] + self.hazard(own, cohort + own)]
        return sums[max(age - self.first_age, 0)]

    def _hazards_in(self, year: int) -> list[float]:
        inside = min(max(year, self.span.first), self.span.last)
        period = nearest(filter(None, self.tables), inside)
        if period not in self.tables:
            raise BadInput(
                f"{self.name}: a cohort needs the year {year}, but it has "
                f"{spans(filter(None, self.tables))}. Choose one year, and a projection"
            )
        table = self.tables[period]
        hazards = [*table._hazards[self.first_age - table.ages[0] :], *[_NOBODY_LEFT] * self.end]
        hazards = hazards[: self.end - self.first_age]
        shift = (self.pace or 0) * (year - inside)
        return _shifted(hazards, max(_ADULT - self.first_age, 0), shift) if shift else hazards


def _shifted(hazards: list[float], adult: int, shift: float) -> list[float]:
    """Each adult year of age gets the mean hazard of the year that lies `shift` earlier."""
    sums = [0.0, *accumulate(hazards)]

    def cumulated(place: float) -> float:
        whole = min(max(floor(place), adult), len(hazards) - 1)
        return sums[whole] + (place - whole) * hazards[whole]

    later = (cumulated(own + 1 - shift) - cumulated(own - shift) for own in range(adult, len(hazards)))
    return [*hazards[:adult], *later]


def read_mortality(name: str, choice: Choice, one_year: bool) -> Mortality:
    return _mortality(read_records(name), choice, one_year)


@lru_cache(maxsize=16)
def _mortality(records: Records, choice: Choice, one_year: bool) -> Mortality:
    keys = chosen(records, with_mortality(records), choice, one_year)
    if not one_year and len(keys) > 1 and any("(cohort" in own for own in records.titles):
        raise BadInput(f"{records.name}: its years are years of birth. Choose one, with projection=constant")
    # A year of which nothing is known is a hole in the series.
    keys = {key: own for key, own in keys.items() if records.has_values(key)} or keys
    tables = {label.period: table_of(records, key, label, choice.issue_age) for key, label in keys.items()}
    for table in tables.values():
        if table._known < min(_LEAST_KNOWN, table.ages[0] + len(table._hazards)):
            raise BadInput(
                f"{records.name}: it ends at age {table._known}. A model needs ages up to {_LEAST_KNOWN}"
            )
    return Mortality(records.name, tables, 0 if one_year else None)
