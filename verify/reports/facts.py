"""What there is to say of a result, once for every kind of report."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from verify.claims import CAUSES
from verify.reports.prose import Math, Part, Verbatim, equation, joined, shown_as_text
from verify.results import (
    HOLDS,
    VERDICTS,
    Cell,
    Counterexample,
    LargestError,
    Reach,
    Report,
    Result,
    displays_in,
    tally,
)

CAUSE_OF_ONE = {
    "substance": "an error of substance",
    "misprint": "a misprint",
    "transcription": "damage to the text in transcription",
}
_CONCLUSIONS = {
    0: "Nothing unexpected.",
    1: "A claim is refuted without an erratum, or an erratum does not check out.",
    2: "A claim's input cannot be used.",
    3: "Nothing new is refuted, but not every claim could be decided.",
}
MEANINGS = {
    "proved": "true on the whole assumed domain, by algebra, and the numbers agree",
    "confirmed": "agrees numerically at every point tried, or to its printed rounding",
    "approximate": "an approximation that is as good as it claims to be",
    "refuted": "false as written, with evidence that mpmath confirms",
    "undecided": "the check could not settle it",
    "unchecked": "a definition or a condition, or it needs inputs that are not given",
    "unread": "the LaTeX was not understood",
}
ERRATA_CAVEAT = "Errata are as in the text checked, and each has a correction that checks."
_CAUSE_OF_MANY = {"substance": "of substance", "misprint": "misprints", "transcription": "damage to the text"}
_DISPLAYS = {
    "step": "checked",
    "undecided": "undecided",
    "premise": "premises",
    "unread": "not understood",
    "out of scope": "out of scope",
    "no claim": "no claim",
    "skipped": "skipped",
}
_ALWAYS_COUNTED = ("step", "premise", "unread")
_CONTEXT = 34  # characters on each side of the place at which a formula is unread


@dataclass(frozen=True)
class Fact:
    label: str
    parts: tuple[Part, ...]

    @property
    def text(self) -> str:
        return shown_as_text(self.parts)


@dataclass(frozen=True)
class Counts:
    heading: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # a source, and then its counts


def verdict_of(result: Result) -> str:
    return "bad input" if result.bad_input else result.verdict


def is_finding(result: Result) -> bool:
    return bool(result.exit_status or result.erratum)


def is_warning(result: Result) -> bool:
    """What a manuscript's author should look at, though it is no finding: unread, or one change from true."""
    return bool(
        result.line and (result.verdict == "unread" or (result.verdict == "undecided" and result.note))
    )


def facts(result: Result, full: bool) -> tuple[list[Fact], list[Fact]]:
    """Those that stand before a table's cells, and those after."""
    stated = _one_line(result.latex)
    corrections = () if result.erratum else result.corrections
    correction = result.erratum.correction.latex if result.erratum else next(iter(corrections), None)
    unread = result.unread_text is not None and result.position is not None
    before = [
        _fact(
            "stated" if result.ours or result.source == "eq" else "printed",
            Verbatim(stated) if result.verdict == "unread" else _display(stated, correction),
        ),
        _fact("read as", _display(result.read_as if full or not result.erratum else None)),
        _fact("assuming", *joined(map(Math, result.assumed if full else ()))),
        _fact("using", Verbatim(", ".join(result.uses))),
        _fact("with", Verbatim(", ".join(result.choices))),
        _fact("because", result.reason),
        _fact("here", Verbatim(_caret(result.unread_text or "", result.position or 0)) if unread else None),
        *_counterexample(result.counterexample),
        *(_fact("or" if k else "correction", _display(own, stated)) for k, own in enumerate(corrections)),
        _fact("holds if", *joined(map(Math, () if result.erratum else result.holds_if), "; or if ")),
        *(_evidence(result) if full else []),
    ]
    after = [*_erratum(result, full), _fact("note", result.note if full else None)]
    return [own for own in before if own.parts], [own for own in after if own.parts]


def gist(result: Result) -> str:
    """The first sentence of what explains the verdict."""
    note = (
        result.erratum.note
        if result.erratum
        else result.note
        if result.ours and not result.exit_status
        else None
    )
    return re.split(r"(?<=\.) ", note or result.reason or "")[0]


def title_of(report: Report) -> str:
    titles = [title or source for source, title in report.titles.items()]
    return titles[0] if len(titles) == 1 else f"{len(report.results)} claims in {len(titles)} sources"


def cell_rows(cells: Sequence[Cell], full: bool) -> tuple[list[Part], list[tuple[list[Part], str]]]:
    """The headings, and each row with its verdict. Unless `full`, only the cells that do not hold."""
    headings: list[Part] = [*(equation(name) for name in cells[0].given), "of", "printed", "computed"]
    rows: list[tuple[list[Part], str]] = [
        ([*cell.given.values(), _column(cell), Math(cell.printed), cell.computed or ""], cell.verdict)
        for cell in cells
        if full or cell.verdict not in HOLDS
    ]
    return headings, rows


def counts(report: Report) -> list[Counts]:
    """The verdicts of each source's own claims, and its errata by cause."""
    theirs = {
        source: [result for result in report.results if result.source == source and not result.ours]
        for source in report.titles
    }
    verdicts = {source: Counter(result.verdict for result in own) for source, own in theirs.items()}
    errata = {source: Counter(_causes(own)) for source, own in theirs.items()}
    displays = {
        source: Counter({_DISPLAYS[kind]: count for kind, count in own.items()})
        for source, own in displays_in(report.results).items()
    }
    tables = [
        _counts("Claims", verdicts, [v for v in VERDICTS if any(v in own for own in verdicts.values())]),
        _counts("Errata", errata, [_CAUSE_OF_MANY[cause] for cause in CAUSES if any(errata.values())]),
        _counts(
            "Displays",
            displays,
            [
                own
                for kind, own in _DISPLAYS.items()
                if any(row[own] for row in displays.values()) or (displays and kind in _ALWAYS_COUNTED)
            ],
        ),
    ]
    return [table for table in tables if table.columns]


def closing_lines(report: Report) -> list[str]:
    ours = [result for result in report.results if result.ours]
    is_manuscript = any(result.line for result in report.results)
    conclusion = _CONCLUSIONS[report.exit_status] if report.results else "Nothing to check was found."
    if report.results and all(result.line for result in report.results):
        wrong = sum(result.verdict == "refuted" for result in report.results)
        conclusion = (
            f"{wrong} step{' is' if wrong == 1 else 's are'} refuted." if wrong else "No step is refuted."
        )
    return [
        *[ERRATA_CAVEAT] * bool(_causes(report.results)),
        *[f"Our own results, beyond the text: {tally(ours)}."] * bool(ours),
        *["Only a checked step is vouched for, and only given the lines that it uses."] * is_manuscript,
        conclusion,
    ]


def provenance(report: Report) -> str:
    used = ", ".join(f"{name} {version}" for name, version in report.versions.items()) or "unknown versions"
    return f"Checked with {used}. The points tried were drawn from the seed {report.seed}."


def _counts(heading: str, by_source: Mapping[str, Counter], columns: list[str]) -> Counts:
    rows = [*by_source.items(), *[("all", sum(by_source.values(), Counter()))] * (len(by_source) > 1)]
    shown = ((source, *(str(own[column] or "-") for column in columns)) for source, own in rows)
    return Counts(heading, tuple(columns), tuple(shown))


def _causes(results: Iterable[Result]) -> list[str]:
    return [
        _CAUSE_OF_MANY[own.erratum.cause] for own in results if own.erratum and own.erratum.status == "holds"
    ]


def _fact(label: str, *parts: Part | None) -> Fact:
    return Fact(label, tuple(part for part in parts if part and shown_as_text([part])))


def _display(latex: str | None, unlike: str | None = None) -> Math | None:
    return Math(latex, display=True, unlike=unlike or "") if latex else None


def _one_line(latex: str | None) -> str:
    return " ".join((latex or "").split())


def _at(values: Mapping[str, str], lead: str = "") -> list[Part]:
    pairs = joined(equation(name, value) for name, value in values.items())
    return [lead, *pairs] if pairs else []


def _column(cell: Cell) -> Part:
    latex, at, where = cell.column.partition(" at ")
    return Math(rf"{latex} \text{{ at }} {where}" if at else latex, cell.column)


def _caret(formula: str, position: int) -> str:
    start, flat = max(0, position - _CONTEXT), "".join(" " if own.isspace() else own for own in formula)
    before = ("..." if start else "") + flat[start:position]
    after = flat[position : position + _CONTEXT - 8] + ("..." if len(flat) > position + _CONTEXT - 8 else "")
    return f"{before}{after}\n{' ' * len(before)}^"


def _counterexample(example: Counterexample | None) -> list[Fact]:
    if example is None:
        return []
    of = (" (", example.of, ")") if example.of else ()
    return [
        _fact("at", *_at(example.at)),
        _fact("values", "left ", example.left, ", right ", example.right, *of),
    ]


def _evidence(result: Result) -> list[Fact]:
    points = f"{result.points} point{'s' * (result.points != 1)}"
    numbers = [f"{result.digits} digits at {points}"] if result.digits else []
    numbers += [f"mpmath agrees to {result.mpmath_digits} digits"] if result.mpmath_digits else []
    falls_short = result.verdict == "refuted" and result.order is not None and result.order >= 0
    return [
        _fact("value", None if result.counterexample else result.value),
        _fact("std. error", result.standard_error),
        _fact("order", f"right through order {result.order} only" if falls_short else None),
        _fact("next term", *((Math(result.neglected), " (left less right)") if result.neglected else ())),
        _fact("error", *_error(result.largest_error, result.reach)),
        _fact("below 1%", *_reach(result.reach)),
        _fact("numerics", "; ".join(numbers)),
    ]


def _error(error: LargestError | None, reach: Reach | None) -> list[Part]:
    if error is None:
        return []
    if free := [Math(name) for name in error.unbounded if reach and name in reach.ranges]:
        return ["assume a range for ", *joined(free, " and "), " to have the largest measured"]
    size = f"{100 * float(error.value):.3g}%" if error.relative else error.value
    caveat = (
        [" (no bound is assumed on ", *joined(map(Math, error.unbounded)), ")"] if error.unbounded else []
    )
    return [f"the largest found is {size}", *_at(error.at, ", at "), *caveat]


def _reach(reach: Reach | None) -> list[Part]:
    if reach is None:
        return []
    ranges = [
        part
        for place, (name, (low, high)) in enumerate(reach.ranges.items())
        for part in (" and " if place else "for ", Math(name), f" from {low} to {high}")
    ]
    return [*ranges, " at least" * reach.at_least, *_at(reach.at, ", at ")]


def _erratum(result: Result, full: bool) -> list[Fact]:
    if result.erratum is None:
        return []
    erratum, correction = result.erratum, result.erratum.correction
    added: list[Part] = [
        Math(own) for own in correction.assumed if result.assumed and own not in result.assumed
    ]
    added += [Verbatim(own) for own in correction.choices if own not in result.choices]
    stated = (
        [_display(_one_line(correction.latex), result.latex)]
        if correction.latex
        else [
            part
            for place, cell in enumerate(correction.cells)
            for part in (
                "; " * bool(place),
                Math(cell.printed),
                " for ",
                _column(cell),
                *_at(cell.given, ", "),
            )
        ]
    )
    if erratum.status == "holds":
        cause = CAUSE_OF_ONE[erratum.cause]
        summary = f"{cause}, as in the text checked; the correction holds ({correction.verdict})"
    elif correction.verdict in HOLDS:
        summary = f"does not check out: the printed form is {result.verdict}, not refuted"
    else:
        summary = f"does not check out: the correction is {correction.verdict}: {correction.reason}"
    return [
        _fact("correction", *stated, ", if " * bool(added), *joined(added)),
        _fact("erratum", summary),
        *_counterexample(correction.counterexample),
        _fact("why", erratum.note),
        *(_evidence(correction) if full else []),
    ]
