"""The terminal: plain text that survives any encoding, and a progress bar."""

import codecs
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PLAIN = {
    "·": "*",
    "∫": "int",
    "∞": "inf",
    "ℓ": "l",
    "∂": "d",
    "∗": "*",
    "≈": "~",
    "\u0305": "bar",
    "ᶜ": "^c",
    "ᵖ": "^p",
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_INDENT = 12


class _Console(Console):
    def on_broken_pipe(self) -> None:
        self.quiet = True  # rich would exit with 1, which here means "refuted"


def console(stderr: bool = False) -> Console:
    """Users' text is never read as markup."""
    return _Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def text(content: str, style: str = "") -> Text:
    """Users' text without the characters that could steer a terminal."""
    return Text(_CONTROL.sub("\ufffd", content), style=style)


def show_fields(out: Console, fields: list[tuple[str, str | None]]) -> None:
    """Labelled lines. Off a terminal they are not wrapped, so that a formula can be copied whole."""
    grid = Table.grid(padding=0)
    grid.add_column(width=_INDENT + 2, style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, content in fields:
        if content and out.is_terminal:
            grid.add_row(f"  {label}", text(content))
        elif content:
            lines = content.replace("\n", "\n" + " " * (_INDENT + 2))
            out.print(text(f"  {label:<{_INDENT}}{lines}"), soft_wrap=True)
    if grid.row_count:
        out.print(grid)


def show_line(out: Console, *parts: Text | str) -> None:
    out.print(
        Text.assemble(*(text(part) if isinstance(part, str) else part for part in parts)),
        soft_wrap=not out.is_terminal,
    )


@contextmanager
def progress_bar(work: str) -> Iterator[Callable[[int, int], None]]:
    """On standard error, and only if that is a terminal."""
    err = console(stderr=True)
    columns = (TextColumn(work), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=err, transient=True, disable=not err.is_terminal, redirect_stdout=False
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def survive_any_encoding() -> None:
    codecs.register_error("paygcheck", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="paygcheck")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = re.sub(f"[{_RAISED}]+", r"^\g<0>", error.object[error.start : error.end])
    return "".join(map(_in_ascii, missing)), error.end


def _in_ascii(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if greek := re.fullmatch(
        r"GREEK (SMALL |CAPITAL )?(?:LETTER )?(\w+)(?: SYMBOL)?", unicodedata.name(character, "")
    ):
        name = greek[2].replace("LAMDA", "LAMBDA")
        return name.title() if greek[1] == "CAPITAL " else name.lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
