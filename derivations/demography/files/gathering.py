"""Sorts the rows under a layout into series."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from derivations.demography.files.cells import ages_of, is_numeric, period_of, plain, sex_of
from derivations.demography.files.grids import Row
from derivations.demography.files.headings import OTHER, L, Label, M, label_of, label_of_title, measure_of
from derivations.demography.files.layout import Layout, Values, cell, is_section, section_label, unpacked
from derivations.demography.files.records import Cell, Column, Key, Records
from derivations.errors import BadInput

UNNAMED = "unnamed"
_CODES = ("iso", "code")
_MAIN_VARIANTS = ("", "medium", "estimates", "medium variant")
_SUMS = re.compile(r"total|all(?: ages)?|sum|insgesamt|ensemble|zusammen")
# As in "Belgium, Life tables (period 1x1)".
_COUNTRY_FIRST = re.compile(r"(.+?), (?:life tables|death rates|population size) \(", re.IGNORECASE)


def gather(records: Records, layout: Layout, rows: Iterable[Row], sheet: str = "") -> None:
    """Adds them to `records`."""
    title = label_of_title([sheet]) | label_of_title(layout.titles)
    named = next(filter(None, map(_COUNTRY_FIRST.match, layout.titles)), None)
    columns, section = _useful(layout.columns, records.name), Label()
    roles = {role: place for role, place in layout.roles.items() if role != "age"}
    last = dict.fromkeys(roles, "")

    @cache
    def targets(section: Label, *texts: str) -> list[tuple[Values, list[Cell]]]:
        said = dict(zip(roles, texts, strict=True))
        of_row = _label_of_row(said, records.place(Cell(place, "", ""))) | section | title
        country = said.get("country") or said.get("iso") or said.get("code") or (named[1] if named else "")
        if plain(said.get("variant", "")) not in _MAIN_VARIANTS:
            country = f"{country} ({said['variant']})"
        else:
            records.codes.update((plain(said[own]), country) for own in _CODES if own in said)
        if said.get("year", "").endswith("-"):  # before a change of territory; the same year follows
            return []
        found = []
        for column in columns:
            label = column.label | of_row
            series = records.series.setdefault(Key(country, label.sex, label.period), {})
            kept = series.setdefault(label.measure or UNNAMED, Column(column.heading, label.per))
            found += [(column, kept.cells)] * (label.measure != OTHER)
        return found

    for place, cells in rows:
        row = unpacked(cells, layout.packed)
        age = cell(row, layout.roles["age"]) if "age" in layout.roles else None
        if not (age and ages_of(age)) and is_section(row):
            section = section_label(row) | section
        elif row != layout.header and _holds_values(row, age, layout, records.place(Cell(place, "", ""))):
            # A cell that is merged over many rows is blank in all but the first.
            last = {role: cell(row, k) or last[role] * (role not in _CODES) for role, k in roles.items()}
            for column, kept in targets(section, *last.values()):
                own_age, text = column.age or cell(row, column.age_place), cell(row, column.place)
                if ages_of(own_age):
                    kept.append(Cell(place, own_age, text))
                elif is_numeric(text):
                    raise _no_age(own_age, records.place(Cell(place, "", "")))


def _holds_values(row: list[str], age: str | None, layout: Layout, place: str) -> bool:
    if not (age and ages_of(age)):
        values = (cell(row, own.place) for own in layout.columns)
        if not any(map(is_numeric, values)) or (age and _SUMS.fullmatch(plain(age))):
            return False
        if age is not None:
            raise _no_age(age, place)
    if any(map(is_numeric, row[layout.width :])):
        raise BadInput(
            f"{place}: this row has more cells than the heading. If commas are decimal marks here, "
            "separate the cells by semicolons"
        )
    return True


def _no_age(text: str, place: str) -> BadInput:
    return BadInput(f"{place}: {text[:40]!r} is no age. Ages are whole, as in 65, 65-69 or 100+")


def _label_of_row(said: dict[str, str], place: str) -> Label:
    year, sex = said.get("year"), said.get("sex")
    if year is not None and not period_of(year):
        raise BadInput(f"{place}: {year[:40]!r} is no year")
    if sex is not None and not sex_of(sex):
        raise BadInput(f"{place}: {sex[:40]!r} is no sex that we know. Write female, male or total")
    measure = (
        (measure_of(said["measure"]) or OTHER) if "measure" in said else measure_of(said.get("unit", ""))
    )
    return Label(measure, sex_of(sex or ""), period_of(year or "")) | label_of(said.get("label", ""))


def _useful(columns: list[Values], name: str) -> list[Values]:
    """L(x) and M(x) are other things than l(x) and m(x), and come after them."""
    found: dict[tuple, Values] = {}
    for column in columns:
        key = (replace(column.label, per=1), column.age)
        other = found.setdefault(key, column)
        if other is column or column.label.measure == OTHER:
            continue
        if column.label.measure not in (L, M):
            raise BadInput(
                f"{name}: we cannot tell columns {other.place + 1} and {column.place + 1} apart. "
                "Head each with what it holds, such as qx male"
            )
        if re.search(r"\b[lm]", column.heading) and not re.search(r"\b[lm]", other.heading):
            found[key] = column
    return [own for own in found.values() if own.label.measure != OTHER]
