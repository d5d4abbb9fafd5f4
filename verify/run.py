"""From targets to a report."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from derivations.errors import BadInput, unknown
from derivations.text_files import SWALLOWED
from verify.claims import Claim, Setting, Source
from verify.results import HOLDS, Cells, ErratumCheck, Report, Result
from verify.selection import selected
from verify.workers import USUAL_LIMIT, Outcome, Task, run_tasks

if TYPE_CHECKING:
    from verify.manuscript.run import Manuscript

MANUSCRIPTS = (".tex", ".md", ".txt", ".rmd", ".qmd", ".markdown")
PAPERS = Path(__file__).with_name("papers")
_MOST_JOBS_UNASKED = 8

Progress = Callable[[int, int], None]  # tasks done, and tasks in all
Plan = tuple[list[Task], Callable[[list[Outcome]], list[Result]]]  # and what makes results of their outcomes


def papers() -> list[str]:
    return sorted(path.stem for path in PAPERS.glob("*.toml"))


def usual_jobs() -> int:
    return min(os.cpu_count() or 1, _MOST_JOBS_UNASKED)


def check(
    *targets: str | os.PathLike[str],
    only: Iterable[str] = (),
    jobs: int | None = None,
    timeout: float | None = None,
) -> Report:
    """Check papers, given by their keys, claims files and manuscripts. With no target, all papers.

    `only` keeps the claims with these ids, and their parts `ID/part`. `timeout` is in seconds a claim:
    120 unless given, and 20 for a manuscript's step.
    """
    if not all(isinstance(target, str | os.PathLike) for target in targets):
        raise BadInput("each target is an argument of its own: a paper's key, or the path of a file")
    return check_sources(load_all(targets), only, jobs, timeout, lambda done, total: None)


def equation(
    latex: str,
    assume: Iterable[str] = (),
    around: str | None = None,
    order: int | None = None,
    timeout: float = USUAL_LIMIT,
    tolerance: str | None = None,
) -> Result:
    r"""Check one formula. For an approximation, `around` is the point of expansion, such as "x = 0".

    With a `tolerance`, such as "0.01" or "2%", it is judged by its error on the assumed range instead.

    >>> equation(r"\ln(xy) = \ln x + \ln y", assume=["x>0", "y>0"]).verdict
    'proved'
    >>> equation(r"\sqrt{x^2} = x").counterexample
    Counterexample(at={'x': '-1'}, left='1', right='-1', of=None)
    """
    return judge_formula(formula(latex, assume, around, order, tolerance), timeout)


def formula(
    latex: str, assume: Iterable[str], around: str | None, order: int | None, tolerance: str | None
) -> Claim:
    assumptions = _as_tuple(assume)
    texts = (latex, "" if around is None else around, "" if tolerance is None else tolerance, *assumptions)
    if not all(isinstance(text, str) for text in texts):
        raise BadInput("formulas, assumptions and the point of expansion are given as LaTeX text")
    if any(map(SWALLOWED.search, texts)):
        raise BadInput(r'a backslash was taken for an escape. Use a raw string, as in r"\theta"')
    if tolerance and (around or order is not None):
        raise BadInput("give a tolerance or a point of expansion, not both")
    return Claim("eq", latex, Setting(assumptions), around or "", order, tolerance or "", source="eq")


def judge_formula(claim: Claim, timeout: float) -> Result:
    check_timeout(timeout)
    (result,) = _carry_out([_plan_for_claims([claim])], 1, timeout, lambda done, total: None)
    if result.bad_input:
        raise BadInput(result.reason)
    return result


def check_sources(
    sources: Sequence["Source | Manuscript"],
    only: Iterable[str],
    jobs: int | None,
    timeout: float | None,
    progress: Progress,
) -> Report:
    if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= 256):
        raise BadInput(f"jobs must be a whole number from 1 to 256, not {jobs}")
    if timeout is not None:
        check_timeout(timeout)
    parts = [own.claims if isinstance(own, Source) else own.entries for own in sources]
    wanted = set(map(id, selected([item for items in parts for item in items], _as_tuple(only))))
    plans = [
        _plan(own, [item for item in items if id(item) in wanted])
        for own, items in zip(sources, parts, strict=True)
    ]
    results = _carry_out(plans, jobs or usual_jobs(), timeout, progress)
    return Report(tuple(results), {own.name: own.title if isinstance(own, Source) else "" for own in sources})


def load_all(targets: Iterable[str | os.PathLike[str]]) -> list["Source | Manuscript"]:
    return [load_any(name) for name in dict.fromkeys(os.fspath(own) for own in targets) or papers()]


def load_any(target: str) -> "Source | Manuscript":
    if Path(target).suffix.lower() not in MANUSCRIPTS:
        return load(target)
    from verify.manuscript.run import read_manuscript

    return read_manuscript(Path(target), target)


def only_claim(targets: Iterable[str], only: Sequence[str]) -> Claim:
    if any(Path(own).suffix.lower() in MANUSCRIPTS for own in targets):
        raise BadInput(
            "a plot is of a claim, not of a manuscript. --draft writes its claims, and --html has their plots"
        )
    claims = selected([claim for name in targets or papers() for claim in load(name).claims], only)
    if len(claims) != 1:
        raise BadInput(f"a plot is of one claim, and here are {len(claims)}. Choose one with --only ID")
    return claims[0]


def load(target: str) -> Source:
    from verify.claims_file import read_claims  # it brings in SymPy, which `eq` can do without

    if target in papers():
        return read_claims(PAPERS / f"{target}.toml", target)
    path = Path(target)
    if path.suffix.lower() == ".toml":
        return read_claims(path, target)
    if path.suffix.lower() == ".json":
        raise BadInput(
            f"{target}: JSON is not checked. To write it, add --json > {target}; "
            "to open it, use Report.load in Python"
        )
    if path.suffix or os.path.exists(path):
        kinds = f"not a claims file (.toml) or a manuscript ({', '.join(MANUSCRIPTS)})"
        raise BadInput(f"{target}: {kinds}. The papers are: {', '.join(papers())}.")
    raise BadInput(unknown("paper", target, papers()))


def check_timeout(timeout: float) -> None:
    if not (isinstance(timeout, int | float) and 0 < timeout <= 1_000_000):
        raise BadInput(f"the timeout must be more than 0 and at most 1,000,000 seconds, not {timeout}")


def _as_tuple(texts: Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts or ())


def _carry_out(plans: list[Plan], jobs: int, timeout: float | None, progress: Progress) -> list[Result]:
    tasks, done = [task for own, _ in plans for task in own], count(1)
    progress(0, len(tasks))
    outcomes = iter(run_tasks(tasks, jobs, timeout, lambda: progress(next(done), len(tasks))))
    return [result for own, finish in plans for result in finish(list(islice(outcomes, len(own))))]


def _plan(source: "Source | Manuscript", items: list[Any]) -> Plan:
    if isinstance(source, Source):
        return _plan_for_claims(items)
    from verify.manuscript import run as manuscript

    return manuscript.tasks(items), partial(manuscript.results, source.name, items)


def _plan_for_claims(claims: list[Claim]) -> Plan:
    stated = [own for claim in claims for own in (claim, claim.erratum and claim.erratum.corrected) if own]
    return [Task("verify.checks.explain:judge_and_explain", (own,)) for own in stated], partial(
        _results, claims
    )


def _results(claims: list[Claim], answers: list[Outcome]) -> list[Result]:
    outcomes = iter(answers)
    results = []
    for claim in claims:
        result = _result(claim, next(outcomes))
        if claim.erratum:
            correction = _result(replace(claim.erratum.corrected, source=claim.source), next(outcomes))
            result = _with_erratum(result, claim, correction)
        results.append(result)
    return results


def _result(claim: Claim, outcome: Outcome) -> Result:
    result: Result = outcome.value or Result()
    if outcome.error:
        result = Result(reason=str(outcome.error), bad_input=True)
    elif outcome.fault:
        sought = {"refuted": "what is right", "approximate": "its error"}.get(result.verdict, "a proof")
        reason = (
            f"{result.reason}; the search for {sought} gave out: {outcome.fault}"
            if outcome.value
            else outcome.fault
        )
        result = replace(result, reason=reason, timed_out=outcome.timed_out or None)
    return replace(
        result,
        source=claim.source,
        id=claim.id,
        seconds=round(outcome.seconds, 3),
        latex=claim.latex or None,
        where=claim.where or None,
        note=claim.note or None,
        ours=claim.ours or None,
        cells=Cells(result.cells),
        _claim=claim,
    )


def _with_erratum(printed: Result, claim: Claim, correction: Result) -> Result:
    assert claim.erratum
    if printed.verdict in HOLDS or correction.verdict == "refuted" or correction.bad_input:
        status = "fails"
    else:
        status = "holds" if printed.verdict == "refuted" and correction.verdict in HOLDS else "open"
    corrected = claim.erratum.corrected
    # A correction that holds only under further assumptions is not an equation to quote on its own.
    quotable = (
        status == "holds" and corrected.latex not in ("", claim.latex) and corrected.setting == claim.setting
    )
    narrowed = (
        status == "holds"
        and replace(
            corrected, setting=claim.setting, note=claim.note, erratum=claim.erratum, source=claim.source
        )
        == claim
    )
    return replace(
        printed,
        holds_if=(", ".join(corrected.setting.assume[len(claim.setting.assume) :]),) if narrowed else (),
        seconds=round(printed.seconds + correction.seconds, 3),
        corrections=(corrected.latex,) if quotable else (),
        erratum=ErratumCheck(claim.erratum.cause, status, correction, claim.erratum.note or None),
    )
