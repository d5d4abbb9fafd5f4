"""Fuzzes one of our readers, guided by coverage: python -m tools.fuzz latex|claims|manuscript|table [SECONDS]

It needs atheris. A reader may refuse any input, but only with our own errors, and quickly. Each other
outcome is printed once, with the input that led to it.
"""

import re
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import atheris

with atheris.instrument_imports(
    include=[
        "verify.latex",
        "verify.manuscript",
        "verify.claims_file",
        "verify.toml_tables",
        "derivations.demography",
    ]
):
    from derivations.demography.files.choosing import Choice
    from derivations.demography.files.reading import records_of
    from derivations.demography.life_tables import table_of, with_mortality
    from derivations.demography.populations import population_of
    from derivations.errors import BadInput, Intractable
    from verify import run, worker_setup
    from verify.checks.scope import Scope
    from verify.claims import Setting
    from verify.claims_file import read_claims
    from verify.latex.printer import write_statement
    from verify.latex.statements import read_chains
    from verify.latex.tokens import Ambiguous, Unread
    from verify.manuscript.run import read_manuscript

ROOT = Path(__file__).resolve().parent.parent
PATIENCE = 5  # seconds of processor time for one input
FOLDER = Path(tempfile.mkdtemp(prefix="fuzz-"))


def latex(data: bytes) -> None:
    text = data.decode(errors="replace")
    with suppress(Unread, Ambiguous, Intractable):
        scope = Scope(Setting(), (text,))
        for chain in read_chains(text, scope.vocabulary):
            write_statement(chain)
            for member in chain.members:
                scope.meaning(member, text)


def claims(data: bytes) -> None:
    (path := FOLDER / "claims.toml").write_bytes(data)
    read_claims(path, path.name)


def manuscript(data: bytes) -> None:
    (path := FOLDER / ("text.md" if data.startswith(b"#") else "text.tex")).write_bytes(data)
    read_manuscript(path, path.name)


def table(data: bytes) -> None:
    records = records_of(data, "table")
    with suppress(BadInput):
        population_of(records, Choice())
    for key in with_mortality(records)[:3]:
        found = table_of(records, key, key, next(map(str, records.select), None))
        assert all(0 < own < 200 for own in found.ex) and all(0 <= own <= 1 for own in found.qx)
        found.gompertz(0, 150)


def seeds(reader: str) -> list[str]:
    """From the papers, the manual and the tests."""
    manual = "".join(own.read_text(encoding="utf-8") for own in sorted(ROOT.glob("docs/*.md")))
    formulas = [own.latex for own in run.load("knell-ndc").claims[::3] if own.latex]
    formulas += [f"{own} = x" for own in re.findall(r"`(\\[^`\n]+)`", manual)]
    if reader == "table":
        sys.path.append(str(ROOT / "tests" / "derivations" / "demography"))
        samples = __import__("test_files")
        return [*samples.SAME.values(), *samples.POPULATIONS.values()]
    if reader == "manuscript":
        frames = (
            "\\newcommand{\\f}[2][a]{#1^#2} Thus \\begin{align} y &= %s \\\\ &= \\f{2} \\end{align}",
            "# Title\n\n$$%s$$ where $0<x<1$",
        )
        return [frames[k % 2] % own for k, own in enumerate(formulas)] + re.findall(
            "```latex\n(.*?)```", manual, re.S
        )
    return formulas if reader == "latex" else re.findall("```toml\n(.*?)```", manual, re.S)


class Hang(BaseException):
    pass


def guarded(read: Callable[[bytes], None]) -> Callable[[bytes], None]:
    seen = set()

    def interrupt(*_: Any) -> None:
        raise Hang

    def attempt(data: bytes) -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
        try:
            read(data)
        except BadInput:
            pass
        except (Exception, Hang) as error:
            ours = [
                own for own in traceback.extract_tb(error.__traceback__) if own.filename.startswith(str(ROOT))
            ]
            place = ours[-1 - isinstance(error, Hang)]
            if (fault := (type(error).__name__, place.filename, place.lineno)) not in seen:
                seen.add(fault)
                print("FAULT", *fault, str(error)[:100], data, flush=True)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    signal.signal(signal.SIGVTALRM, interrupt)
    return attempt


def main(reader: str, seconds: str = "600") -> None:
    worker_setup.after_imports()
    (corpus := FOLDER / "corpus").mkdir()
    texts = seeds(reader)
    for number, text in enumerate(texts):
        (corpus / str(number)).write_bytes(text.encode())
    words = sorted({own for text in texts for own in re.findall(r"\\?[A-Za-z_]{3,20}", text)})
    (FOLDER / "words").write_text("".join('"{}"\n'.format(own.replace("\\", "\\\\")) for own in words))
    flags = [
        f"-max_total_time={seconds}",
        "-max_len=2000",
        f"-dict={FOLDER / 'words'}",
        f"-artifact_prefix={FOLDER}/",
    ]
    read = {own.__name__: own for own in (latex, claims, manuscript, table)}[reader]
    atheris.Setup([sys.argv[0], str(corpus), *flags], guarded(read))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
