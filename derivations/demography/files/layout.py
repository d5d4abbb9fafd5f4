"""Finds, in the first rows of a file, where the ages are and what each other column holds."""

import re
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate, pairwise
from operator import or_

from derivations.demography.files.cells import ages_of, is_missing, is_numeric, period_of, sex_of
from derivations.demography.files.headings import (
    HEADS,
    OTHER,
    Label,
    M,
    Q,
    is_of_y,
    label_of,
    label_of_title,
    role_of,
)

Cells = list[str]

_HEADER_ROWS = 5


@dataclass(frozen=True)
class Values:
    """A column of them. It has an `age` where ages run across."""

    place: int
    heading: str
    label: Label
    age: str | None = None
    age_place: int = 0


@dataclass(frozen=True)
class Layout:
    start: int  # the first row after the headings
    header: Cells
    roles: dict[str, int]
    columns: list[Values]
    titles: list[str]
    width: int
    packed: int = 1  # how many columns the first one holds, with commas between them


def cell(row: Cells, place: int) -> str:
    return row[place] if place < len(row) else ""


def unpacked(row: Cells, packed: int) -> Cells:
    return [*map(str.strip, row[0].split(",")), *row[1:]] if packed > 1 else row


def find_layout(rows: list[Cells]) -> Layout | None:
    for place, row in enumerate(rows):
        packed = row[0].count(",") + 1 if "\\" in row[0] and len(row) > 1 else 1
        near = [*rows[:place], *(unpacked(own, packed) for own in rows[place : place + 2 * _HEADER_ROWS])]
        if found := _ages_across(near, place) or _named_ages(near, place):
            return replace(found, packed=packed)
    return next(filter(None, (_unnamed_ages(rows, place) for place in range(len(rows)))), None)


def _roles(header: Cells) -> dict[str, int]:
    """Of two columns with one role, the first. R calls its row numbers X."""
    places = sorted(range(len(header)), key=lambda k: (header[k].lower() == "x", k), reverse=True)
    return {role: place for place in places if (role := role_of(header[place]))}


def _rise(texts: Cells) -> bool:
    found = [ages_of(own) for own in texts]
    return all(a and b and 0 < b.first - a.first <= 10 for a, b in pairwise(found))


def _ages_across(rows: list[Cells], place: int) -> Layout | None:
    row = rows[place]
    ages = [k for k, own in enumerate(row) if ages_of(own)]
    if len(ages) < 5 or not _rise([row[k] for k in ages]) or any(map(is_numeric, row[: ages[0]])):
        return None
    roles = {role: k for role, k in _roles(row).items() if role != "age"}
    # Under a corner that is blank or says "age", each row starts with its own label.
    roles |= {"label": 0} if ages[0] == 1 and not roles else {}
    columns = [Values(k, "", Label(), row[k]) for k in ages]
    return Layout(place + 1, row, roles, columns, _titles(rows[:place]), len(row))


def _named_ages(rows: list[Cells], place: int) -> Layout | None:
    below = rows[place + 1 : place + 4]
    if (
        [own[0] for own in below] == ["1", "2", "3"]
        and {len(own) for own in below} == {len(rows[place]) + 1}
        and _rise([own[1] for own in below])
    ):
        rows = [*rows[:place], ["", *rows[place]], *rows[place + 1 :]]  # R heads no row numbers
    age = _roles(rows[place]).get("age")
    if age is None:
        return None
    for start in range(place + 1, min(len(rows), place + 1 + _HEADER_ROWS)):
        if _is_data(rows[start], age):
            return _ages_down(rows, place, start, age)
        if role_of(cell(rows[start], age)) == "age":
            break
    return None


def _unnamed_ages(rows: list[Cells], start: int) -> Layout | None:
    run = rows[start : start + 3]
    if len(run) < 3 or not all(_is_data(own, 0) for own in run) or not _rise([own[0] for own in run]):
        return None
    while start and any(is_numeric(own) and not period_of(own) for own in rows[start - 1][1:]):
        start -= 1  # a row whose age we cannot read must not pass for a title
    above = range(start - 1, max(-1, start - 1 - _HEADER_ROWS), -1)
    main = next((k for k in above if any(map(label_of, rows[k][1:]))), None)
    if main is None:
        columns = [Values(k, "", Label()) for k in range(1, len(run[0])) if run[0][k]]
        return Layout(start, [], {"age": 0}, columns, _titles(rows[:start]), len(run[0]))
    return _ages_down(rows, main, start, 0)


def _is_data(row: Cells, age: int) -> bool:
    others = (own for k, own in enumerate(row) if k != age and own)
    return bool(ages_of(cell(row, age))) and any(is_numeric(own) or is_missing(own) for own in others)


def is_section(row: Cells) -> bool:
    """One cell that speaks for the rows below it, as a year or a sex does."""
    filled = [own for own in row if own]
    return len(filled) == 1 and not ages_of(filled[0])


def _ages_down(rows: list[Cells], named: int, start: int, age: int) -> Layout:
    while start - 1 > named and is_section(rows[start - 1]) and rows[start - 1][0]:
        start -= 1
    main = max(range(named, start), key=lambda k: sum(bool(label_of(own).measure) for own in rows[k]))
    top = named
    while top and named - top < _HEADER_ROWS and _is_grouping(rows[top - 1]):
        top -= 1
    width = max(map(len, rows[top:start]))
    grid = [[cell(row, k) for k in range(width)] for row in rows[top:start]]
    roles = _by_content(grid[main - top], rows[start : start + 3]) | _roles(rows[named]) | {"age": age}
    places = [k for k in range(width) if k not in roles.values() and not role_of(cell(rows[named], k))]
    ages = [k for k, own in enumerate(rows[named]) if k == age or (k > age and own == rows[named][age] != "")]
    blocks = _blocks(grid[main - top], places, ages)
    above = [_spanned(row, blocks, places) for row in grid[: main - top]]
    columns = []
    for place in places:
        name, *below = (row[place] for row in grid[main - top :])
        label = reduce(or_, map(label_of, [name, *below, *(row[place] for row in above[::-1])]))
        is_unknown = not (label.measure or label_of(name) or _is_generic(name))
        if name or any(map(label_of, below)):  # else it holds flags
            heading, own_age = (
                " ".join(filter(None, (name, *below))),
                max([age, *(k for k in ages if k < place)]),
            )
            columns.append(Values(place, heading, Label(OTHER) if is_unknown else label, age_place=own_age))
    return Layout(start, rows[named], roles, _completed(columns), _titles(rows[:top]), width)


def _by_content(header: Cells, rows: list[Cells]) -> dict[str, int]:
    """Sexes and years show under any heading."""
    found = {}
    for place in (k for k, own in enumerate(header) if not label_of(own) and not _is_generic(own)):
        texts = {cell(row, place) for row in rows}
        if all(len(own) > 1 and sex_of(own) in ("female", "male") for own in texts):
            found["sex"] = place
        elif len(texts) == 1 and period_of(*texts) and "mid" not in header[place].lower():
            found["year"] = place
    return found


def _blocks(header: Cells, places: list[int], ages: list[int]) -> list[range]:
    """Of tables side by side. Each starts with its own ages, or else with the first heading again."""
    first = next((header[k] for k in places if header[k]), None)
    starts = ages if len(ages) > 1 else [k for k in places if header[k] == first]
    return [range(*ends) for ends in pairwise([*starts, len(header)])] if len(starts) > 1 else []


def _filled(before: str, own: str) -> str:
    return own or before


def _spanned(row: Cells, blocks: list[range], places: list[int]) -> Cells:
    """A heading above others spans its block, wherever in it it stands, or else runs to the next one."""
    kept = [own if k in places or label_of(own) else "" for k, own in enumerate(row)]
    found = list(accumulate(kept, _filled))
    for block in blocks:
        if len(inside := {kept[k] for k in block} - {""}) == 1:
            found[block.start : block.stop] = [*inside] * len(block)
    return found


def _completed(columns: list[Values]) -> list[Values]:
    """In "population, males, females" the first speaks for the others, and q_y makes q_x the men's."""
    measures = {own.label.measure for own in columns} - {None, OTHER}
    implied = Label(
        measures.pop() if len(measures) == 1 and measures <= {Q, M, HEADS} else None,
        "male" if any(is_of_y(own.heading) for own in columns) else None,
    )
    return [replace(own, label=own.label | implied) if own.label else own for own in columns]


def _is_generic(heading: str) -> bool:
    return bool(re.fullmatch(r"(?i)(?:obs_)?values?|wert|valeur|count|number", heading))


def _is_grouping(row: Cells) -> bool:
    """Whether it heads groups of columns, and is no title."""
    filled = [own for own in (row if label_of(row[0]) else row[1:]) if own]
    labels = [label_of(own) for own in filled]
    is_one_kind = (
        all(own.sex and not own.measure for own in labels)
        or all(map(period_of, filled))
        or all(own.measure for own in labels)
    )
    return len(set(filled)) > 1 and is_one_kind


def _titles(rows: list[Cells]) -> list[str]:
    return [", ".join(filter(None, row)) for row in rows]


def section_label(row: Cells) -> Label:
    text = next(filter(None, row))
    found = label_of(text) | label_of_title([text])
    return Label(None, found.sex, found.period)
