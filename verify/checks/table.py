"""A table is one claim for each cell."""

from collections.abc import Callable
from dataclasses import replace

from verify.checks.survey import counted
from verify.claims import Claim, Setting, Table
from verify.results import Cell, Result, worst

_BLANKS = ("", "-", "--", "–", "—", ".", "na", "n/a", "n.a.")


def check_table(claim: Claim, table: Table, judge_cell: Callable[[Claim], Result]) -> Result:
    cells, results = [], []
    relation = r"\approx" if claim.around or claim.tolerance else "="
    for row in table.rows:
        given = dict(zip(table.given, row, strict=False))
        assume = tuple(f"{name} = {value}" for name, value in given.items())
        for column, printed in zip(table.columns, row[len(given) :], strict=True):
            if printed.strip().lower() in _BLANKS:
                continue
            setting = claim.setting + Setting(assume + column.assume)
            result = judge_cell(
                replace(claim, latex=f"{column.latex} {relation} {printed}", setting=setting, table=None)
            )
            heading = f"{column.latex} at {', '.join(column.assume)}" if column.assume else column.latex
            cells.append(Cell(given, heading, printed, result.value, result.verdict))
            results.append(result)
    if not results:
        return Result(reason="the table has no cell to check")
    found = worst(results)
    alike = counted(sum(result.verdict == found.verdict for result in results), "cell")
    return Result(
        verdict=found.verdict,
        reason=f"{alike} of {len(results)}: {found.reason}",
        counterexample=found.counterexample,
        cells=tuple(cells),
        assumed=tuple(known for known in found.assumed if all(known in result.assumed for result in results)),
        points=sum(result.points or 0 for result in results) or None,
        digits=min((result.digits for result in results if result.digits), default=None),
        mpmath_digits=min((result.mpmath_digits for result in results if result.mpmath_digits), default=None),
        unread_text=found.unread_text,
        position=found.position,
    )
