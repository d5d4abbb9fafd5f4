"""Writes a report to a file."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from derivations.errors import BadInput
from derivations.text_files import write_atomically
from verify.claims import Source
from verify.results import Report
from verify.run import Progress, usual_jobs

# Anything else with this name may be someone's manuscript, or a draft that they have worked on.
_OURS = b"paygcheck report"


def check_destinations(paths: Mapping[str, Path | None], sources: Sequence[Any]) -> None:
    """Before the work is done. `paths` are by their options."""
    given = {option: path for option, path in paths.items() if path}
    inputs = [str(file) for own in sources for file in getattr(own, "files", [own.name])]
    if (draft := given.get("--draft")) and os.path.isfile(draft) and os.path.getsize(draft):
        raise BadInput(f"{draft}: this file exists, and a draft never replaces one. Choose another name")
    for path in given.values():
        check_destination(path, inputs)
    if len({path.resolve() for path in given.values()}) < len(given):
        raise BadInput(f"{' and '.join(given)} each need a file of their own")
    if draft:
        if len(sources) > 1 or isinstance(sources[0], Source):
            raise BadInput("--draft needs one target, and that a manuscript")
        if draft.suffix.lower() != ".toml":
            raise BadInput(f"{draft}: the name of a claims file ends in .toml")


def save_draft(manuscript: Any, report: Report, path: Path) -> None:
    from verify.manuscript.draft import draft

    write_atomically(
        path, draft(manuscript.name, manuscript.entries, report.results).encode(errors="replace")
    )


def check_destination(path: Path, inputs: Iterable[str] = ()) -> None:
    if not os.path.isdir(path.parent):
        raise BadInput(f"{path}: the folder {path.parent} does not exist")
    if os.path.isdir(path):
        raise BadInput(f"{path}: this is a folder. Give the name of a file")
    if os.path.exists(path) and any(os.path.exists(own) and os.path.samefile(own, path) for own in inputs):
        raise BadInput(f"{path}: this file is being checked, and would be overwritten")
    if path.suffix.lower() in (".tex", ".toml", ".md") and _is_anothers(path):
        raise BadInput(f"{path}: this file exists, and is not a report of ours. Choose another name")


def save_html(
    report: Report, path: Path, jobs: int | None = None, progress: Progress = lambda done, total: None
) -> None:
    from verify.reports.background import background
    from verify.reports.web_page import web_page

    page = web_page(report, background(report, jobs or usual_jobs(), progress))
    write_atomically(path, page.encode(errors="replace"))


def save_latex(report: Report, path: Path) -> None:
    from verify.reports.document import document

    write_atomically(path, document(report).encode())


def _save_json(report: Report, path: Path) -> None:
    write_atomically(path, f"{json.dumps(report.as_dict(), indent=1)}\n".encode())


_WRITERS: dict[str, Callable[[Report, Path], None]] = {
    ".html": save_html,
    ".htm": save_html,
    ".tex": save_latex,
    ".json": _save_json,
}


def save_by_suffix(report: Report, name: str | os.PathLike[str]) -> None:
    path = Path(name)
    if path.suffix.lower() not in _WRITERS:
        raise BadInput(f"{path}: the name of a report ends in .html, .tex or .json")
    check_destination(path, report.titles)
    _WRITERS[path.suffix.lower()](report, path)


def _is_anothers(path: Path) -> bool:
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as file:
            start = file.read(4000)
    except OSError:
        return True
    return bool(start.strip()) and _OURS not in start
