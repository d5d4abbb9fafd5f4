"""From a file to its records, by its content and never by its name."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from derivations.demography.files import grids
from derivations.demography.files.gathering import gather
from derivations.demography.files.layout import Layout, find_layout
from derivations.demography.files.records import Records
from derivations.demography.files.xtbml import read_xtbml
from derivations.errors import BadInput
from derivations.text_files import decoded, read_bytes

MAX_BYTES = 150_000_000
_HEAD = 100  # rows in which the headings must stand
_PACKED = {b"\xd0\xcf\x11\xe0": "an old .xls workbook. Save it as .xlsx", b"\x1f\x8b": "packed. Unpack it"}


def read_records(name: str) -> Records:
    try:
        status = os.stat(name)
    except (OSError, ValueError) as error:
        raise BadInput(f"{name}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if not os.path.isfile(name):
        raise BadInput(f"{name}: this is not a file")
    return _records(name, os.path.abspath(name), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=4)
def _records(name: str, *identity: object) -> Records:
    return records_of(read_bytes(Path(name), name, MAX_BYTES), name)


def records_of(data: bytes, name: str) -> Records:
    for what in (what for mark, what in _PACKED.items() if data.startswith(mark)):
        raise BadInput(f"{name}: this is {what}")
    if data.startswith(b"PK\x03\x04"):
        records = Records(name)
        found = [_add_table(records, rows, sheet) for sheet, rows in grids.sheets(data, name)]
    elif (text := decoded(data, name, legacy=True)).lstrip().startswith(("<?xml", "<XTbML", "<!")):
        return read_xtbml(text, name)
    else:
        for separator in grids.SEPARATORS:
            records = Records(name, separator=separator)
            if any(found := [_add_table(records, grids.text_rows(text, separator, name))]):
                break
    if not any(found):
        raise BadInput(
            f"{name}: no ages with numbers beside them were found in the first {_HEAD} rows. "
            "A plain table has a column headed age, and one headed qx, mx or lx"
        )
    return records


def _add_table(records: Records, rows: Iterator[grids.Row], sheet: str = "") -> Layout | None:
    head = list(islice(rows, _HEAD))
    if layout := find_layout([cells for _, cells in head]):
        if records.separator == " ":
            layout = replace(layout, titles=[own.replace(", ", " ") for own in layout.titles])
        records.titles.extend(own for own in layout.titles if own not in records.titles)
        gather(records, layout, chain(head[layout.start :], rows), sheet)
    return layout
