"""Writes docs/errata.md from the audits of the papers."""

from collections.abc import Iterable

from verify.reports.background import glossary, origins_of
from verify.reports.facts import CAUSE_OF_ONE, facts
from verify.reports.markdown import cells_table, code, escaped, facts_as_markdown
from verify.results import Report

_INTRODUCTION = """# Errata

What is wrong in the five texts, and what is right instead. The texts are machine transcriptions, whose
lines are cited, so a misprint may be the transcription's and not the author's. Each printed form is
refuted on every run, and each correction checked. A box marks the changed part.
`paygcheck check PAPER --only ID` shows the assumptions and the evidence, and `python run.py refresh` writes
this page."""
_SHOWN = ("printed", "at", "values", "correction", "why")


def errata_page(audits: Iterable[Report]) -> str:
    return "\n\n".join([_INTRODUCTION, *map(section, audits)]) + "\n"


def section(audit: Report) -> str:
    ((key, title),) = audit.titles.items()
    errata = audit.errata
    origins = origins_of(errata)
    blocks = [f"## {key}", f"{escaped(title)}."]
    for place, result in enumerate(errata.results):
        assert result.erratum and result.erratum.status == "holds", result
        before, after = ([own for own in group if own.label in _SHOWN] for group in facts(result, full=False))
        stated = [own for own in before if own.label == "printed"]
        blocks += [
            f"### {code(result.id)}",
            f"{CAUSE_OF_ONE[result.erratum.cause].capitalize()} ({escaped(result.where or '')}).",
            facts_as_markdown(
                [*stated, *glossary(origins.get(place, ())), *before[len(stated) :]], fenced=True
            ),
            cells_table(result.cells, full=False, fenced=True),
            facts_as_markdown(after, fenced=True),
        ]
    return "\n\n".join(filter(None, blocks))
