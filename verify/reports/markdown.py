"""Results as Markdown with formulas, for notebooks and for a code host's pages."""

import re
from collections.abc import Iterable, Sequence

from derivations.typeset import tex
from derivations.typeset.breaking import lines
from verify.reports.background import glossary, origins_of
from verify.reports.facts import Fact, cell_rows, closing_lines, counts, facts, verdict_of
from verify.reports.prose import Part, Typeset, Verbatim, typeset
from verify.results import Cell, Report, Result

_MOST_IN_FULL, _MOST_IN_BRIEF = 3, 30  # results; of more, only the summary and the unexpected are shown


def report_as_markdown(report: Report) -> str:
    several = len(report.titles) > 1
    if 0 < len(report.results) <= _MOST_IN_BRIEF:
        full = len(report.results) <= _MOST_IN_FULL
        origins = origins_of(report)
        return "\n\n---\n\n".join(
            _result(result, full, several, glossary(origins.get(place, ())))
            for place, result in enumerate(report.results)
        )
    tables = [
        _table(map(escaped, (own.heading, *own.columns)), (map(escaped, row) for row in own.rows))
        for own in counts(report)
    ]
    unexpected = (_result(own, False, several, []) for own in report.results if own.exit_status)
    return "\n\n".join([*unexpected, *tables, escaped(" ".join(closing_lines(report)))])


def _result(result: Result, full: bool, with_source: bool, meanings: list[Fact]) -> str:
    names = [] if result.source == "eq" else [result.source] * with_source + [result.id]
    heading = [f"**{verdict_of(result)}**", *map(code, names), escaped(result.where or "")]
    before, after = facts(result, full)
    before[1:1] = meanings
    if not full:
        before = [own for own in before if own.label != "read as"]
        after += [Fact("note", (result.note,))] if result.ours and result.note else []
    cells = cells_table(result.cells, full or not result.erratum) if result.cells else ""
    blocks = [" · ".join(filter(None, heading)), facts_as_markdown(before), cells, facts_as_markdown(after)]
    return "\n\n".join(filter(None, blocks))


def formulas_as_latex(result: Result) -> str:
    """For a front end that shows no Markdown."""
    stated = (
        (own.label, part) for group in facts(result, False) for own in group for part in typeset(own.parts)
    )
    shown = (
        f"{label}: $${tex.broken(own.row)}$$"
        for label, own in stated
        if isinstance(own, Typeset) and own.display
    )
    return "\n".join([rf"$\textbf{{{verdict_of(result)}}}$", *shown])


def facts_as_markdown(found: Iterable[Fact], fenced: bool = False) -> str:
    """A code host's pages need `fenced` formulas, or they take underscores for emphasis."""
    text = "  \n".join(f"*{fact.label}:* {prose(fact.parts, fenced)}" for fact in found)
    return re.sub(r" *\n(?: *\n)+", "\n\n", text).strip()


def cells_table(cells: Sequence[Cell], full: bool = True, fenced: bool = False) -> str:
    headings, rows = cell_rows(cells, full) if cells else ([], [])
    shown = (
        [*(prose([part], fenced) for part in parts), "**differs**" if verdict == "refuted" else verdict]
        for parts, verdict in rows
    )
    return _table([*(prose([own], fenced) for own in headings), ""], shown) if rows else ""


def prose(parts: Iterable[Part], fenced: bool = False) -> str:
    found = []
    for part in typeset(parts):
        if isinstance(part, str):
            found.append(escaped(part))
        elif isinstance(part, Verbatim):
            found.append(
                f"\n\n    {part.text.replace(chr(10), chr(10) + '    ')}\n\n"
                if "\n" in part.text
                else code(part.text)
            )
        elif part.display:
            found.append(
                ("\n\n```math\n{}\n```\n\n" if fenced else "\n\n$${}$$\n\n").format(tex.broken(part.row))
            )
        else:
            pieces = (tex.written(own, bool(k)) for k, own in enumerate(lines(part.row, tex.NOTEBOOK_WIDTH)))
            found.append(" ".join(("$`{}`$" if fenced else "${}$").format(own) for own in pieces))
    return "".join(found)


def escaped(text: str) -> str:
    """MathJax reads the page after Markdown has, so only a code span hides a dollar or a backslash."""

    def safe(found: re.Match[str]) -> str:
        own = found[0]
        return code(own) if own[0] in "$\\" else f"&#{ord(own)};" if own in "<>&|`" else f"\\{own}"

    return re.sub(r"[$\\]+|[<>&|`*_\[\]#~]", safe, re.sub(r"\s+", " ", text))


def code(text: str) -> str:
    text = " ".join(text.split()).replace("|", "∣")  # a bar would end a table's cell
    ticks = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{ticks} {text} {ticks}" if "`" in text else f"`{text}`"


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    first = list(headings)
    return "\n".join(f"| {' | '.join(row)} |" for row in (first, ["---"] * len(first), *rows))
