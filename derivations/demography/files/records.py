"""A file's cells, sorted into series by age. Numbers stay text until a series is chosen."""

from dataclasses import dataclass, field
from typing import NamedTuple

from derivations.demography.files.cells import Period, is_missing


class Key(NamedTuple):
    country: str
    sex: str | None
    period: Period | None


class Cell(NamedTuple):
    place: int | str  # a line's number, or words
    age: str
    text: str


@dataclass(frozen=True)
class Column:
    heading: str
    per: int = 1
    cells: list[Cell] = field(default_factory=list)


Series = dict[str, Column]  # by measure


@dataclass(frozen=True, eq=False)
class Records:
    name: str
    titles: list[str] = field(default_factory=list)
    series: dict[Key, Series] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)  # other names of countries
    select: dict[int, list[Cell]] = field(default_factory=dict)  # by issue age, with attained ages
    separator: str = ""

    def place(self, cell: Cell) -> str:
        return f"{self.name}:{cell.place}" if isinstance(cell.place, int) else f"{self.name}: {cell.place}"

    def has_values(self, key: Key) -> bool:
        return not all(is_missing(cell.text) for column in self.series[key].values() for cell in column.cells)
