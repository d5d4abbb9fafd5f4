"""What is claimed, as plain data. Every formula is still LaTeX here."""

from collections.abc import Mapping
from dataclasses import dataclass, field

CAUSES = ("substance", "misprint", "transcription")


@dataclass(frozen=True)
class Definition:
    """`head` stands for a formula, a model's quantity, or any function of a `shape`.

    With `around` it is the formula's Taylor polynomial. With `seek` it is the root of the formula,
    or the place of its maximum or minimum, in the range `within`.
    """

    head: str
    latex: str = ""
    quantity: str = ""
    arguments: Mapping[str, str] = field(default_factory=dict)
    around: str = ""
    order: int = 0
    seek: str = ""
    within: str = ""
    shape: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Setting:
    """What a claim may take for granted. `arguments` go to every quantity that has such a parameter."""

    assume: tuple[str, ...] = ()
    declare: tuple[str, ...] = ()
    definitions: tuple[Definition, ...] = ()
    arguments: Mapping[str, str] = field(default_factory=dict)
    error_on: tuple[str, ...] = ()  # assumed only while the error of an expansion is measured
    readings: Mapping[str, bool] = field(default_factory=dict)  # the choice for each kind of ambiguity
    folder: str = ""  # from which the names of data files count

    def __add__(self, inner: "Setting") -> "Setting":
        return Setting(
            self.assume + inner.assume,
            self.declare + inner.declare,
            self.definitions + inner.definitions,
            {**self.arguments, **inner.arguments},
            self.error_on + inner.error_on,
            {**self.readings, **inner.readings},
            self.folder or inner.folder,
        )


@dataclass(frozen=True)
class Column:
    latex: str
    assume: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """Each row has a value for each of `given`, and then a printed cell for each of `columns`."""

    given: tuple[str, ...]
    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Claim:
    id: str
    latex: str = ""
    setting: Setting = Setting()
    around: str = ""
    order: int | None = None
    tolerance: str = ""
    standard_error: str = ""
    rounded: bool = False
    each: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # parameters, and the values to try
    varied: tuple[str, ...] = ()  # parameters that `each` or a table has set, and that a quantity must take
    solves: tuple[str, ...] = ()
    unique: bool = False
    table: Table | None = None
    unchecked: str = ""
    erratum: "Erratum | None" = None
    source: str = ""
    where: str = ""
    note: str = ""
    ours: bool = False

    @property
    def is_one_formula(self) -> bool:
        return bool(self.latex) and not (self.table or self.each or self.solves)


@dataclass(frozen=True)
class Erratum:
    cause: str
    corrected: Claim
    note: str = ""


@dataclass(frozen=True)
class Source:
    """A paper, or a user's claims file."""

    name: str
    title: str
    claims: tuple[Claim, ...]
