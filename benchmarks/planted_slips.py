"""Plants single slips in the steps of manuscripts that pass, and counts how many are found on their line.

python benchmarks/planted_slips.py [--each N] [--seed TEXT] MANUSCRIPT...

Each slip is written into a copy of the source file, which is then read again.
"""

import argparse
import random
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from derivations.text_files import read_text
from verify.latex.syntax import Node
from verify.manuscript import run
from verify.manuscript.atoms import index_count, is_atom
from verify.manuscript.document.members import Member
from verify.manuscript.outline import Entry
from verify.manuscript.reader import Reader
from verify.manuscript.steps import Step
from verify.results import HOLDS, Result
from verify.run import usual_jobs
from verify.workers import run_tasks

Slip = tuple[str, int, int, str]  # its kind, and what stands between two places of a member instead


def _parts(node: Node) -> Iterator[Node]:
    yield node
    for part in node.parts[index_count(node) :]:
        yield from _parts(part)


def slips(text: str, side: Node) -> Iterator[Slip]:
    nodes = [own for own in _parts(side) if own.end > own.start]
    letters = [text[own.start : own.end] for own in nodes if own.kind == "name"]
    for node in nodes:
        own = text[node.start : node.end]
        for before, term in zip(node.parts, node.parts[1:], strict=False) if node.kind == "sum" else ():
            if sign := re.search("[-+]", text[before.end : term.start + 1]):
                place = before.end + sign.start()
                yield "sign", place, place + 1, "+" if sign[0] == "-" else "-"
        if node.kind == "power" and (exponent := node.parts[1]).end:
            old = text[exponent.start : exponent.end]
            new = str(int(old) + 1) if old.isdigit() else old[1:] if old[0] == "-" else f"{old}+1"
            yield (
                "exponent",
                exponent.start,
                exponent.end,
                new if text[exponent.start - 1] == "{" else f"{{{new}}}",
            )
        if (
            node.kind == "number"
            and own.isdigit()
            and text[node.start - 1 : node.start] != "^"
            and own != "0"
        ):
            yield "number", node.start, node.end, str(int(own) + 1)
        if node.kind == "number" and re.fullmatch(r"\d*\.\d\d+", own) and (digit := re.search("[1-9]", own)):
            place = node.start + min(digit.start() + 1 + (own[digit.start() + 1 :][:1] == "."), len(own) - 1)
            yield "number", place, place + 1, str((int(text[place]) + 4) % 10)
        for factor in node.parts if node.kind == "product" else ():
            if factor.end and (is_atom(factor) or factor.kind in ("bracket", "number")):
                dot = re.match(r"\s*\\(?:cdot|times)(?![a-z])", text[factor.end :])
                if dot or not re.search(r"\\(?:cdot|times)\s*$", text[: factor.start]):
                    yield "lost factor", factor.start, factor.end + (dot.end() if dot else 0), " "
        if node.kind == "product" and not own[0].isdigit():
            for extra in ("2", *letters[:1]):
                yield "extra factor", node.start, node.start, f" {extra} "


def _in_source(line: str, member: Member, slip: Slip) -> str | None:
    """The line with the slip, if the member's text stands in it once, as it does unless macros made it."""
    _, start, end, new = slip

    def loose(text: str) -> str:
        return r"\s*".join(map(re.escape, text.replace(" ", "")))

    for reach in (40, 12, 5):
        before, old, after = (
            member.text[max(0, start - reach) : start],
            member.text[start:end],
            member.text[end : end + reach],
        )
        found = list(re.finditer(rf"{loose(before)}\s*({loose(old)})\s*{loose(after)}", line))
        if len(found) == 1:
            return line[: found[0].start(1)] + new + line[found[0].end(1) :]
    return None


def judged(path: Path, entries: list[Entry]) -> list[Result]:
    return run.results(str(path), entries, run_tasks(run.tasks(entries), usual_jobs(), 30))


def trials(path: Path, each: int, draws: random.Random) -> Iterator[tuple[str, str, str]]:
    """For each slip its kind, the outcome, and the changed line."""
    entries = list(run.read_manuscript(path, str(path)).entries)
    steps = [own for own in entries if own.step]
    draws.shuffle(steps)
    for entry in steps:
        assert entry.step
        if (
            each
            and (planted := _planted(entry.step, draws))
            and [own.verdict in HOLDS for own in judged(path, [entry])] == [True]
        ):
            kind, file, number, line = planted
            original = file.read_bytes()
            lines = read_text(file, str(file), legacy=True).split("\n")
            file.write_text("\n".join([*lines[: number - 1], line, *lines[number:]]), encoding="utf-8")
            near = [
                own
                for own in run.read_manuscript(path, str(path)).entries
                if own.step and abs(own.step.itself.formula - entry.step.itself.formula) < 1
            ]
            file.write_bytes(original)
            found = judged(path, near)
            changed = [own for own in found if own.latex not in {other.result.latex for other in entries}]
            accused = [(own.file, own.line) for own in changed if own.verdict == "refuted"]
            if changed and not all(own.verdict in HOLDS for own in changed):  # else the change did no harm
                each -= 1
                is_found = any(Path(name or "") == file and at == number for name, at in accused)
                yield (
                    kind,
                    "found" if is_found else "on another line" if accused else "missed",
                    f"{file.name}:{number}: {line.strip()}",
                )


def _planted(step: Step, draws: random.Random) -> tuple[str, Path, int, str] | None:
    found = list(slips(step.right.text, Reader(step.right.text, step.notation).whole()))
    kinds = sorted({own[0] for own in found})
    if not kinds:
        return None
    kind = draws.choice(kinds)
    slip = draws.choice([own for own in found if own[0] == kind])
    file, number = step.right.place(slip[1])
    line = _in_source(read_text(Path(file), file, legacy=True).split("\n")[number - 1], step.right, slip)
    return (kind, Path(file), number, line) if line else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manuscripts", nargs="+", type=Path)
    parser.add_argument("--each", type=int, default=8, help="slips for each manuscript")
    parser.add_argument("--seed", default="", help="for another draw")
    options = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    for path in options.manuscripts:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(path.parent, Path(folder, "copy"))
            for kind, outcome, line in trials(
                Path(folder, "copy", path.name), options.each, random.Random(path.name + options.seed)
            ):
                counts.update([(kind, outcome), ("all", outcome)])
                if outcome != "found":
                    print(f"{outcome}, {kind}: {line[:200]}", flush=True)
    for kind in sorted({kind for kind, _ in counts}):
        planted = sum(count for own, count in counts.items() if own[0] == kind)
        print(f"{kind}: {counts[kind, 'found']} of {planted}")


if __name__ == "__main__":
    main()
