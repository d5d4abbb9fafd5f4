"""Picks the series of one country, sex and year, or says which there are."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from derivations.demography.files.cells import SEXES, Period, period_of, plain, sex_of
from derivations.demography.files.records import Key, Records
from derivations.errors import BadInput, unknown


@dataclass(frozen=True)
class Choice:
    year: str | None = None
    sex: str | None = None
    country: str | None = None
    issue_age: str | None = None


def chosen(records: Records, keys: list[Key], choice: Choice, one_year: bool) -> dict[Key, Key]:
    """Each key, and what to call it: where the file states no sex, year or country, the choice does."""
    period, sex = period_of(choice.year or ""), sex_of(choice.sex or "")
    if choice.year is not None and not period:
        raise BadInput(f"{choice.year[:40]!r} is no year. Write it like 2005")
    if choice.sex is not None and not sex:
        raise BadInput(unknown("sex", choice.sex[:40], SEXES))
    if choice.country is not None:
        keys = _of_country(records, keys, choice.country)
    if sex and (sexes := {own.sex for own in records.series}) != {None}:
        # Beside the columns of the two sexes, one that names none is for both.
        wanted = None if sex == "total" and sexes == {None, "female", "male"} else sex
        keys = [own for own in keys if own.sex == wanted] or _absent(records, f"sex {sex}", _sexes(keys))
    if period and (periods := {own.period for own in keys if own.period}):
        best = (
            period
            if period in periods
            else nearest(periods, period.first)
            if period[0] == period[1]
            else None
        )
        keys = [own for own in keys if own.period == best and best] or _absent(
            records, f"year {period}", spans(periods)
        )
    _require_one(records, keys, one_year)
    return {
        own: Key(own.country or choice.country or "", own.sex or sex, own.period or period) for own in keys
    }


def nearest(periods: Iterable[Period], year: int) -> Period | None:
    """Of those that hold the year, the one that is most nearly centred on it, or else the later."""
    holding = (own for own in periods if own.first <= year <= own.last)
    return min(holding, key=lambda own: (abs(own.first + own.last - 2 * year), -own.first), default=None)


def spans(periods: Iterable[Period]) -> str:
    """
    >>> spans([Period(year, year) for year in (1950, 2018, 2019, 2020)])
    '1950, 2018 to 2020'
    """
    ordered = enumerate(sorted(periods))
    runs = ([own for _, own in run] for _, run in groupby(ordered, key=lambda pair: pair[1].first - pair[0]))
    return _listed([f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs])


def _of_country(records: Records, keys: list[Key], country: str) -> list[Key]:
    names, asked = dict.fromkeys(own.country for own in keys), plain(country)
    if len(names) == 1 and not any(map(str.isalpha, keys[0].country)):
        return keys  # a number alone contradicts no name
    exact = [own for own in names if asked == plain(own) or records.codes.get(asked) == own]
    found = exact or [own for own in names if asked and f" {asked} " in f" {plain(own)} "]
    return [own for own in keys if own.country in found] or _absent(
        records, f"country {country[:40]!r}", _listed(list(names))
    )


def _require_one(records: Records, keys: list[Key], one_year: bool) -> None:
    countries, periods = list(dict.fromkeys(own.country for own in keys)), {own.period for own in keys}
    several = {
        "country": _listed(countries) if len(countries) > 1 else "",
        "sex": _sexes(keys) if len({own.sex for own in keys}) > 1 else "",
        "year": spans(filter(None, periods)) if len(periods) > 1 and (one_year or None in periods) else "",
    }
    if asked := [f"a {kind} ({choices})" for kind, choices in several.items() if choices]:
        raise BadInput(f"{records.name}: it holds several series. Choose {' and '.join(asked)}")


def _sexes(keys: list[Key]) -> str:
    sexes = {own.sex for own in keys}
    return ", ".join(
        sorted({own or ("total" if len(sexes) > 2 else "one that is not named") for own in sexes})
    )


def _listed(names: list[str]) -> str:
    return ", ".join(own[:60] for own in names[:40]) + f", and {len(names) - 40} more" * (len(names) > 40)


def _absent(records: Records, what: str, choices: str) -> list[Key]:
    raise BadInput(f"{records.name}: it has nothing for the {what}. Choose from: {choices}")
