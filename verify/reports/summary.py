"""A run in one screen: the verdicts of each source, and its errata by cause."""

from rich.console import Console
from rich.table import Table

from verify.reports.console import show_line, text
from verify.reports.facts import Counts, closing_lines, counts
from verify.results import Report


def show_summary(out: Console, report: Report) -> None:
    for table in counts(report):
        _show_counts(out, table)
    for line in closing_lines(report):
        show_line(out, line)
    hint = "Check one target to list its findings, or add" if len(report.titles) > 1 else "Add"
    show_line(out, f"{hint} --only ID to see a claim in full.")


def _show_counts(out: Console, found: Counts) -> None:
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column(found.heading, overflow="fold")
    for column in found.columns:
        table.add_column(column, justify="right", no_wrap=True)
    for row in found.rows:
        table.add_row(*map(text, row))
    out.print(table)
    out.print()
