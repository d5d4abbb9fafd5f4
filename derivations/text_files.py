"""Reads text as people save it, and writes files whole or not at all."""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from derivations.errors import BadInput

MAX_BYTES = 10_000_000
UNDECODED = "\ufffd"
# In a quoted string, TOML and Python turn the start of \beta, \frac, \rho or \theta into a control character.
SWALLOWED = re.compile(
    r"[\a\b\f\r\v][A-Za-z]|\t(?:heta|au|imes|ext|ilde|frac|an|o\b)|\n(?:u|eq?)(?![A-Za-z^])"
)

# UTF-32's marks come first, because one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, name: str, legacy: bool = False) -> str:
    return decoded(read_bytes(path, name), name, legacy)


def read_bytes(path: Path, name: str, most: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"{name}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most:
        raise BadInput(
            f"{name}: larger than the limit of {most // 1_000_000} MB. Split it into several files."
        )
    return data


def decoded(data: bytes, name: str, legacy: bool = False) -> str:
    """The text, with plain newlines. A byte of an unknown code page becomes `UNDECODED`.

    With `legacy` such a file is read as Windows-1252, which holds Latin-1.
    """
    text = data.decode(_encoding(data), errors="replace")
    if legacy and UNDECODED in text and UNDECODED.encode() not in data and _encoding(data) == "utf-8":
        # Pasted parts may be in UTF-8 all the same, so only the other bytes are read that way.
        escaped = data.decode(errors="surrogateescape")
        text = re.sub(
            "[\udc80-\udcff]",
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"),
            escaped,
        )
    if "\0" in text:
        raise BadInput(f"{name}: this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise BadInput(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero bytes of its ASCII characters.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) // 2 and not others.count(0):
            return encoding
    return "utf-8"
