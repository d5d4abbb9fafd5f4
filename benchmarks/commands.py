"""Times whole commands, each from a cold start."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from benchmarks.ratio import Ratio

_OURS = ("-m", "verify")


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # the most that all its processes held at once
    output: bytes

    @property
    def results(self) -> list[dict[str, Any]]:
        return json.loads(self.output)["results"]


def _run(*arguments: object) -> Run:
    with tempfile.TemporaryFile() as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):
                if time.perf_counter() - started > 3:  # looking would slow a short command down
                    peak = max(peak, sum(own.memory_info().rss for own in (process, *process.children(True))))
                process.wait(0.25 if peak else 0.005)
        seconds = time.perf_counter() - started
        assert not process.returncode, f"{arguments} ended with status {process.returncode}"
        output.seek(0)
        return Run(seconds, peak / 2**20, output.read())


def start() -> Iterator[Ratio]:
    commands = (("-c", "import sympy"), (*_OURS, "--help"), (*_OURS, "eq", "(a+b)^2 = a^2 + 2ab + b^2"))
    rounds = [[_run(*own).seconds for own in commands] for _ in range(5)]
    imported, helped, checked = map(min, zip(*rounds, strict=True))
    yield Ratio("--help over importing SymPy", helped, imported, most=1)
    yield Ratio("eq over importing SymPy", checked, imported, most=3)


def _formula(number: int) -> str:
    """No two are alike, so that no cache helps."""
    k = number + 2
    return (
        f"(a + {k} b)^2 = a^2 + {2 * k} a b + {k * k} b^2",
        rf"\frac{{{k}}}{{a}} - \frac{{1}}{{b}} = \frac{{{k} b - a}}{{a b}}",
        f"e^{{{k} a}} e^{{-b}} = e^{{{k} a - b}}",
    )[number % 3]


def _claims(count: int) -> str:
    return "format = 1\n" + "".join(
        f"[[claim]]\nid = 'c{k}'\nlatex = '{_formula(k)}'\n" for k in range(count)
    )


def _manuscript(count: int) -> str:
    return "".join(f"It follows that \\[ y_{{{k}}} = {_formula(k)} \\]\n\n" for k in range(count))


def scale() -> Iterator[Ratio]:
    for what, size, suffix, text in (
        ("claims", 4000, "toml", _claims),
        ("displays", 1000, "tex", _manuscript),
    ):
        runs = []
        for count in (size // 10, size):
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder, f"input.{suffix}")).write_text(text(count), encoding="utf-8")
                runs.append(_run(*_OURS, "check", path, "--json", "--jobs", 2))
            assert sum(own["verdict"] == "proved" for own in runs[-1].results) == count
        yield Ratio(f"{size:,} {what} over a tenth of them", runs[1].seconds, runs[0].seconds, most=12)
        yield Ratio("their memory over 1 GB", runs[1].megabytes, 1024, most=1, unit="MB")


def jobs() -> Iterator[Ratio]:
    one, two = (_run(*_OURS, "check", "--json", "--jobs", count) for count in (1, 2))
    for first, second in zip(one.results, two.results, strict=True):
        if not (first.get("timed_out") or second.get("timed_out")):
            assert first["verdict"] == second["verdict"], (first, second)
    yield Ratio("the five papers with one job over two", one.seconds, two.seconds, least=1.7)
