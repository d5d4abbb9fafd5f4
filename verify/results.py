"""What a check found, as plain data."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from verify import provenance
from verify.selection import selected

if TYPE_CHECKING:
    from verify.claims import Claim, Definition

FORMAT = 1
VERDICTS = ("proved", "confirmed", "approximate", "refuted", "undecided", "unchecked", "unread")
HOLDS = ("proved", "confirmed", "approximate")
# Of a manuscript's links. A display counts as the first of these that it holds.
KINDS = ("unread", "step", "undecided", "out of scope", "premise", "no claim", "skipped")
_WORST_FIRST = ("refuted", "unread", "undecided", "approximate", "confirmed", "proved", "unchecked")


class Place(NamedTuple):
    """A line of a manuscript, or of a file that it includes."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Counterexample:
    """The two sides at a point, or the part of them that `of` names."""

    at: Mapping[str, str]
    left: str
    right: str
    of: str | None = None


@dataclass(frozen=True)
class LargestError:
    """The largest error that a search of the assumed range found."""

    value: str
    relative: bool
    at: Mapping[str, str]
    unbounded: tuple[str, ...] = ()  # variables with no end to their range, tried at moderate values only


@dataclass(frozen=True)
class Reach:
    """The lowest and highest value of each small parameter between which the error stays below 1%."""

    ranges: Mapping[str, tuple[str, str]]
    at: Mapping[str, str]  # the other parameters
    at_least: bool  # whether the search ended before the error passed 1%


@dataclass(frozen=True)
class Cell:
    given: Mapping[str, str]
    column: str
    printed: str
    computed: str | None
    verdict: str


class Cells(tuple[Cell, ...]):
    """A tuple that shows itself in a notebook as a table."""

    def _repr_markdown_(self) -> str:
        return _reports("markdown").cells_table(self)


@dataclass(frozen=True)
class ErratumCheck:
    """`status` is "holds" if the printed form is refuted and the correction holds, else "fails" or "open"."""

    cause: str
    status: str
    correction: "Result"
    note: str | None = None


@dataclass(frozen=True)
class Result:
    """The verdict on one claim, and its evidence. A field that does not apply is None or empty."""

    source: str = ""
    id: str = ""
    verdict: str = "undecided"
    seconds: float = 0.0
    latex: str | None = None
    where: str | None = None
    note: str | None = None
    ours: bool | None = None
    read_as: str | None = None
    assumed: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()  # the words that `with` and `each` gave to the quantities used
    reason: str | None = None
    counterexample: Counterexample | None = None
    holds_if: tuple[
        str, ...
    ] = ()  # further conditions, under each of which a refuted claim was found to hold
    corrections: tuple[str, ...] = ()
    erratum: ErratumCheck | None = None
    value: str | None = None
    standard_error: str | None = None
    around: str | None = None
    order: int | None = None
    neglected: str | None = None
    largest_error: LargestError | None = None
    reach: Reach | None = None
    cells: tuple[Cell, ...] = ()
    points: int | None = None
    digits: int | None = None
    mpmath_digits: int | None = None
    unread_text: str | None = None
    position: int | None = None
    bad_input: bool | None = None
    timed_out: bool | None = None
    file: str | None = None  # these five are of a manuscript
    line: int | None = None
    display: int | None = None
    kind: str | None = None
    uses: tuple[str, ...] = ()
    _claim: "Claim | None" = field(default=None, compare=False)  # for plots and derivations, on demand

    @property
    def exit_status(self) -> int:
        if self.bad_input:
            return 2
        if self.erratum:
            return {"holds": 0, "fails": 1, "open": 3}[self.erratum.status]
        if self.verdict == "refuted":
            return 1
        return 3 if self.verdict in ("undecided", "unread") and self.line is None else 0

    def as_dict(self) -> dict[str, Any]:
        """The result as it stands in JSON."""
        return _as_json(self)

    def plot(self) -> Any:
        """A matplotlib figure of both sides of the formula, and of the relative error."""
        return _reports("plots").plot_of(self)

    def _repr_markdown_(self) -> str:
        return _reports("markdown").report_as_markdown(Report((self,)))

    def _repr_latex_(self) -> str:
        return _reports("markdown").formulas_as_latex(self)

    def __repr__(self) -> str:
        return f"<Result {self.id}: {self.verdict}{f', {self.reason}' if self.reason else ''}>"


@dataclass(frozen=True)
class Curves:
    """Both sides and the relative error at each point of a grid, whose last axis moves fastest."""

    axes: Mapping[str, tuple[float, ...]]
    exact: tuple[float, ...]
    approximate: tuple[float, ...]
    error: tuple[float, ...]
    held: Mapping[str, str]  # the values of the other parameters


@dataclass(frozen=True)
class Origin:
    """A definition that a claim uses. For a model's quantity, also the `values` to derive it at."""

    definition: "Definition"
    values: tuple[tuple[str, str], ...] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)  # the LaTeX of the quantity's parameters
    summary: str = ""
    located: tuple[tuple[str, str], ...] = ()  # the same values, with the whole paths of data files


@dataclass(frozen=True)
class Report:
    """The results of a run, in the order of the claims, and the title of each source."""

    results: tuple[Result, ...]
    titles: Mapping[str, str] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=provenance.versions)
    seed: int = provenance.SEED

    @staticmethod
    def load(path: str | PathLike[str]) -> "Report":
        """A report that was stored as JSON, with its verdicts as they were then."""
        return import_module("verify.report_file").read_report(Path(path))

    @property
    def exit_status(self) -> int:
        found = {result.exit_status for result in self.results}
        return next((status for status in (2, 1, 3) if status in found), 0)

    def as_dict(self) -> dict[str, Any]:
        """The report as `--json` prints it."""
        counted = {"displays": displays} if (displays := displays_in(self.results)) else {}
        results = [result.as_dict() for result in self.results]
        run = {"versions": dict(self.versions), "seed": self.seed, "titles": dict(self.titles)}
        return {"format": FORMAT, **run, **counted, "results": results}

    @property
    def errata(self) -> "Report":
        """The results that have a recorded erratum."""
        return replace(self, results=tuple(result for result in self.results if result.erratum))

    def only(self, *ids: str) -> "Report":
        """The results with these ids, and their parts `ID/part`."""
        return replace(self, results=tuple(selected(self.results, ids)))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the report as a web page (.html), a LaTeX document (.tex) or JSON (.json)."""
        _reports("files").save_by_suffix(self, path)

    def _repr_markdown_(self) -> str:
        return _reports("markdown").report_as_markdown(self)

    def __repr__(self) -> str:
        return f"<Report: {tally(self.results)}>"


def worst(results: Iterable[Result]) -> Result:
    return min(results, key=lambda result: _WORST_FIRST.index(result.verdict))


def displays_in(results: Iterable[Result]) -> dict[str, dict[str, int]]:
    """For each manuscript, how many of its displays are of each kind."""
    kinds: dict[str, dict[int, set[str | None]]] = {}
    for result in (own for own in results if own.line):
        displays = kinds.setdefault(result.source, {})
        if result.display:
            displays.setdefault(result.display, set()).add(result.kind)
    firsts = {
        source: [next(kind for kind in KINDS if kind in own) for own in found.values()]
        for source, found in kinds.items()
    }
    return {source: {kind: own.count(kind) for kind in KINDS} for source, own in firsts.items()}


def tally(results: Iterable[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict]) or "no claims"


def _as_json(value: Any) -> Any:
    if is_dataclass(value):
        value = {own.name: getattr(value, own.name) for own in fields(value) if not own.name.startswith("_")}
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items() if item not in (None, ())}
    return [_as_json(item) for item in value] if isinstance(value, tuple) else value


def _reports(module: str) -> Any:
    # They stand above this module, and a run that shows nothing never loads them.
    return import_module(f"verify.reports.{module}")
