"""Results on the terminal: what is wrong, and single claims in full."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from verify.reports.console import show_fields, show_line, text
from verify.reports.facts import cell_rows, facts, gist, is_warning, verdict_of
from verify.reports.prose import shown_as_text
from verify.reports.summary import show_summary
from verify.results import HOLDS, Report, Result

_STYLES = {
    **dict.fromkeys(HOLDS, "green"),
    "refuted": "bold red",
    "undecided": "yellow",
    "unread": "yellow",
    "unchecked": "dim",
}


def show_report(out: Console, report: Report) -> None:
    """What is unexpected, and then the summary. A single source also lists its errata and its gaps."""
    several = len(report.titles) > 1
    is_manuscript = any(result.line for result in report.results)
    for source, title in report.titles.items() if not (several or is_manuscript) else ():
        show_line(out, text(source, "bold"), f"  {title}" if title else "")
        out.print()
    for result in report.results:
        if result.exit_status or (result.erratum and not several):
            show_result(out, result, full=False, with_source=several)
            out.print()
        elif is_warning(result):
            show_line(out, f"{result.where}: ", _verdict(result), f": {result.reason}")
            show_fields(
                out,
                [
                    (own.label, own.text)
                    for group in facts(result, True)
                    for own in group
                    if own.label in ("here", "note")
                ],
            )
            out.print()
    if not (several or is_manuscript):
        _show_list(out, "Not checked", [own for own in report.results if own.verdict == "unchecked"])
        ours = [own for own in report.results if own.ours and own.verdict in HOLDS]
        _show_list(out, "Beyond the paper: our results, not the author's", ours)
    show_summary(out, report)


def _show_list(out: Console, heading: str, results: list[Result]) -> None:
    if results:
        show_line(out, text(heading, "bold"))
        for result in results:
            show_line(out, f"  {result.id}  ", _verdict(result), f"  {gist(result)}")
        out.print()


def show_result(out: Console, result: Result, full: bool, with_source: bool = False) -> None:
    name = "" if result.source == "eq" else f"  {result.source + ' ' if with_source else ''}{result.id}"
    whose = "  (ours, not the paper's)" if result.ours else ""
    if result.line:  # as a compiler says it
        show_line(out, text(f"{result.where}: ", "bold"), _verdict(result), f"  {result.id}")
    else:
        show_line(
            out, _verdict(result), text(name, "bold"), f"  {result.where}" if result.where else "", whose
        )
    before, after = facts(result, full)
    show_fields(out, [(fact.label, fact.text) for fact in before])
    if result.cells:
        _show_cells(out, result, full)
    show_fields(out, [(fact.label, fact.text) for fact in after])


def _verdict(result: Result) -> Text:
    return text(verdict_of(result), "bold red" if result.bad_input else _STYLES[result.verdict])


def _show_cells(out: Console, result: Result, full: bool) -> None:
    headings, rows = cell_rows(result.cells, full)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 2))
    for heading in (*headings, ""):
        table.add_column(text(shown_as_text([heading])), overflow="fold")
    for parts, verdict in rows:
        mark = "<< differs" if verdict == "refuted" else verdict
        table.add_row(*(text(shown_as_text([own])) for own in parts), text(mark, _STYLES[verdict]))
    if table.row_count:
        out.print(table)
