"""Rows of cells, from text or from a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from derivations.errors import BadInput

Row = tuple[int | str, list[str]]  # its place, and its cells

SEPARATORS = ("\t", ";", "|", ",", " ")
MOST_COLUMNS = 2000
_MOST_UNPACKED = 600_000_000
_MOST_ROWS = 2**20


def text_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    """Those that are not blank. A space stands for any run of them."""
    lines: Iterable[str] = (found[0] for found in re.finditer(r".*\n?", text))
    if separator == " ":
        lines = (" ".join(own.split()) for own in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        yield from _filled((reader.line_num, cells) for cells in reader)
    except csv.Error as error:
        raise BadInput(f"{name}:{reader.line_num}: a quote may be left open: {error}") from None


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for place, cells in rows:
        if any(stripped := [own.strip() for own in cells[:MOST_COLUMNS]]):
            yield place, stripped


def sheets(data: bytes, name: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each with its name. Formulas count by their stored results, and are never run."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if "xl/workbook.xml" not in archive.namelist():
                raise BadInput(f"{name}: this archive is no .xlsx workbook. Unpack it, or save it as one")
            if sum(own.file_size for own in archive.infolist()) > _MOST_UNPACKED:
                raise BadInput(f"{name}: it unpacks to more than the limit of {_MOST_UNPACKED // 10**6} MB")
            found = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    except BadInput:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise BadInput(f"{name}: the workbook is damaged: {error}") from None
    for sheet in found:
        yield sheet.title, _filled(_sheet_rows(sheet, name))


def _sheet_rows(sheet: Any, name: str) -> Iterator[Row]:
    try:
        sheet.reset_dimensions()  # some programs state them wrongly
        for number, cells in zip(range(1, _MOST_ROWS + 1), sheet.iter_rows(values_only=True), strict=False):
            yield f"sheet '{sheet.title}', row {number}", list(map(_as_text, cells[:MOST_COLUMNS]))
    except Exception as error:
        raise BadInput(f"{name}: the sheet '{sheet.title}' is damaged: {error}") from None


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        # The exponent shows that the point is a decimal one.
        return str(int(value)) if value.is_integer() else repr(value) + "e0" * ("e" not in repr(value))
    return "" if value is None else f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value)
