"""From a manuscript's file to its results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from verify.manuscript.document.blocks import blocks
from verify.manuscript.document.expansion import expanded_body
from verify.manuscript.formulas import formulas
from verify.manuscript.outline import Entry, outline
from verify.results import HOLDS, Place, Result
from verify.workers import Outcome, Task

if TYPE_CHECKING:
    from verify.manuscript.judging import Found

_USUAL_LIMIT = 20.0  # seconds; a manuscript has hundreds of steps, and few that take longer get a verdict


@dataclass(frozen=True)
class Manuscript:
    name: str
    entries: tuple[Entry, ...]
    files: tuple[Path, ...]


def read_manuscript(path: Path, name: str) -> Manuscript:
    body = expanded_body(path, name)
    notes = (
        Entry(
            Result(
                id=f"file-{count}",
                verdict="unread",
                reason=why,
                file=place.file,
                line=place.line,
                kind="file",
            )
        )
        for count, (place, why) in enumerate(dict.fromkeys(body.missing), 1)
    )
    return Manuscript(name, (*notes, *outline(formulas(blocks(body.tokens)))), tuple(body.files))


def tasks(entries: Sequence[Entry]) -> list[Task]:
    return [
        Task("verify.manuscript.verdict:judge_step", (own.step,), _USUAL_LIMIT) for own in entries if own.step
    ]


def results(name: str, entries: Sequence[Entry], outcomes: Sequence[Outcome]) -> list[Result]:
    """One slip is one finding: a step that fails only for what an earlier finding names is not another."""
    answers = iter(outcomes)
    found: list[Result] = []
    wrong: dict[str, Result] = {}
    last = ""
    for entry in entries:
        outcome = next(answers) if entry.step else None
        answer: Found | None = outcome.value if outcome else None
        before = wrong.get(last) if entry.step and entry.step.earlier else None
        answer = answer.instead if answer and answer.instead and before else answer
        result, last = _result(entry, answer, outcome) if outcome else entry.result, entry.id
        causes = [wrong.get(own.id) for own in answer.facts] + [before] * answer.blames_left if answer else []
        cause = next(filter(None, causes), None)
        if result.verdict == "refuted" and cause:
            reason = f"it holds or fails with the finding on line {cause.line}"
            result = replace(entry.result, reason=reason, uses=result.uses, seconds=result.seconds)
        if result.verdict == "refuted":
            wrong[result.id] = result
        kind = "step" if result.verdict in (*HOLDS, "refuted") else result.kind or "undecided"
        if result.display or result.kind == "file" or kind == "step":
            found.append(
                replace(
                    result, source=name, kind=kind, where=str(Place(result.file or name, result.line or 1))
                )
            )
    return found


def _result(entry: Entry, answer: "Found | None", outcome: Outcome) -> Result:
    base = entry.result
    result = answer.result if answer else Result(reason=outcome.fault or str(outcome.error))
    return replace(
        result,
        id=base.id,
        latex=result.latex or base.latex,
        display=base.display,
        file=result.file or base.file,
        line=result.line or base.line,
        uses=tuple(map(str, sorted({own.place for own in answer.facts}))) if answer else (),
        seconds=round(outcome.seconds, 3),
        timed_out=outcome.timed_out or None,
    )
