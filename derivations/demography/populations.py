"""Heads by age, for a series of years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest

from derivations.demography.files.cells import Period
from derivations.demography.files.choosing import Choice, chosen, spans
from derivations.demography.files.groups import Group, groups_of, mark_of
from derivations.demography.files.headings import HEADS
from derivations.demography.files.reading import read_records
from derivations.demography.files.records import Key, Records
from derivations.errors import BadInput

_OPEN_AGES = 21  # the years of age over which the last group is spread
_LEAST_OPEN = 70


@dataclass(frozen=True, eq=False)
class Population:
    """`heads` has for each year the number at each age from 0, in the file's unit."""

    name: str
    label: str
    heads: Mapping[int, list[Fraction]]

    def __str__(self) -> str:
        return self.name

    @property
    def years(self) -> str:
        return spans(Period(own, own) for own in self.heads)

    @property
    def notes(self) -> list[str]:
        return [
            ", ".join(filter(None, (self.name, self.label, self.years))),
            "a group is spread evenly over its ages, and the last one by halves",
        ]

    def between(self, year: int, first_age: int, end: int | None = None) -> Fraction:
        if year not in self.heads:
            raise BadInput(f"{self.name}: it has nothing for the year {year}. Choose from: {self.years}")
        return sum(self.heads[year][first_age:end], Fraction(0))


def read_population(name: str, choice: Choice) -> Population:
    return population_of(read_records(name), choice)


@lru_cache(maxsize=16)
def population_of(records: Records, choice: Choice) -> Population:
    keys = [key for key, series in records.series.items() if HEADS in series]
    if not keys:
        raise BadInput(f"{records.name}: it holds no population. Head a column with population")
    sexes = {own.sex for own in keys}
    is_sum = sexes == {"female", "male"} and choice.sex in (None, "total")
    parts = sorted(filter(None, sexes)) if is_sum else [choice.sex or ("total" if len(sexes) > 1 else None)]
    found = [chosen(records, keys, replace(choice, sex=own), one_year=False) for own in parts]
    first, *others = (_by_year(records, list(own)) for own in found)
    for other in others:
        first = {
            year: [a + b for a, b in zip_longest(heads, other[year], fillvalue=Fraction(0))]
            for year, heads in first.items()
            if year in other
        }
    if not first:
        raise BadInput(f"{records.name}: every value is missing")
    label = next(iter(found[0].values()))
    return Population(
        records.name, ", ".join(filter(None, (label.country, "total" if is_sum else label.sex))), first
    )


def _by_year(records: Records, keys: list[Key]) -> dict[int, list[Fraction]]:
    mark, found = mark_of(records, records.series.values()), {}
    for key in filter(records.has_values, keys):
        if not key.period or key.period.first != key.period.last:
            raise BadInput(f"{records.name}: a population needs its year, in a column or in the title")
        found[key.period.first] = _by_age(groups_of(records, records.series[key][HEADS], mark))
    return dict(sorted(found.items()))


def _by_age(groups: list[Group]) -> list[Fraction]:
    first, last = groups[0], groups[-1]
    if first.age or last.age < _LEAST_OPEN:
        raise BadInput(
            f"{first.place}: it has the ages {first.age} to {last.age}, and not a whole population"
        )
    heads: list[Fraction] = []
    for group in groups:
        if group.value is None or group.value < 0:
            raise BadInput(f"{group.place}: the number at age {group.age} is {group.text or 'missing'!r}")
        is_open = group is last and (group.is_open or group.width == 1)
        shares = [2**own for own in range(_OPEN_AGES)][::-1] if is_open else [1] * group.width
        heads += [group.value * own / sum(shares) for own in shares]
    return heads
