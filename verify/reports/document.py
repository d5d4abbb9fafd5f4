"""The LaTeX report: the findings in full, and every other claim in a line. pdflatex compiles it."""

import re
from collections.abc import Iterable, Iterator, Sequence

from derivations.typeset.breaking import lines
from derivations.typeset.symbols import as_tex_text
from derivations.typeset.tex import written
from verify.reports import facts
from verify.reports.background import glossary, origins_of
from verify.reports.prose import Part, Verbatim, typeset
from verify.results import VERDICTS, Report, Result

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{textcomp,amsmath,amssymb,array,color,longtable}
\usepackage[a4paper,margin=22mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\LTleft}{0pt}
\setlength{\lineskiplimit}{2pt}
\setlength{\lineskip}{3pt}
\setlength{\fboxsep}{1.5pt}
\raggedright
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1}}
\newenvironment{facts}{\begin{list}{}{\setlength{\leftmargin}{22mm}\setlength{\labelwidth}{20mm}%
  \setlength{\labelsep}{2mm}\setlength{\itemsep}{2pt}\setlength{\parsep}{2pt}\setlength{\topsep}{0pt}%
  \renewcommand{\makelabel}[1]{\textit{##1}\hfil}}}{\end{list}}
\begin{document}"""
_WIDTH = 37  # em to a line
_LONGEST_WORD = 36  # characters, after which a line may break anywhere
_LONGEST_NAME = 16  # the same in a narrow column


def document(report: Report) -> str:
    return "\n".join([_PREAMBLE, *_body(report), r"\end{document}", ""])


def _body(report: Report) -> Iterator[str]:
    yield rf"paygcheck report\par{{\Large\bfseries {_text(facts.title_of(report))}\par}}"
    for table in facts.counts(report):
        rows = (
            [_text(first, _LONGEST_NAME), *map(_text, others)]
            for first, *others in ((table.heading, *table.columns), *table.rows)
        )
        yield from _table("P{32mm}" + "r" * len(table.columns), *rows)
    yield _text(" ".join(facts.closing_lines(report))) + r"\par"
    yield r"Where a formula has a correction, the changed part is in a box.\par"
    for source, title in report.titles.items():
        results = [result for result in report.results if result.source == source]
        own = Report(tuple(filter(facts.is_finding, results)))
        origins = origins_of(own)
        yield rf"\section*{{{_text(title or source) if len(report.titles) > 1 else 'Findings'}}}"
        for place, result in enumerate(own.results):
            yield from _finding(result, glossary(origins.get(place, ())))
        yield "" if own.results else r"No finding.\par"
        yield from _others([result for result in results if not facts.is_finding(result)])
    yield r"\section*{Method}"
    used = [verdict for verdict in VERDICTS if any(own.verdict == verdict for own in report.results)]
    yield from _facts([facts.Fact(verdict, (facts.MEANINGS[verdict],)) for verdict in used])
    yield _text(facts.provenance(report))


def _finding(result: Result, names: list[facts.Fact]) -> Iterator[str]:
    where = rf" \textmd{{({_text(result.where)})}}" if result.where else ""
    yield rf"\subsubsection*{{{_text(result.id)}: {facts.verdict_of(result)}{where}}}"
    before, after = facts.facts(result, full=False)
    assumed = [own for own in facts.facts(result, full=True)[0] if own.label == "assuming"]
    yield from _facts([*before[:1], *names, *assumed, *before[1:]])
    headings, rows = facts.cell_rows(result.cells, full=False) if result.cells else ([], [])
    if rows:
        most = min(12, _WIDTH / len(headings))
        cells = ([_prose([part], most) for part in parts] for parts in (headings, *(own for own, _ in rows)))
        yield from _table(f"P{{{most:.1f}em}}" * len(headings), *cells)
    yield from _facts(after)


def _others(results: Sequence[Result]) -> Iterator[str]:
    if unchecked := [result for result in results if result.verdict == "unchecked"]:
        yield r"\subsubsection*{Not checked}"
        yield from _table(
            "P{42mm}P{114mm}",
            ["claim", "why"],
            *([_text(own.id, _LONGEST_NAME), _prose([facts.gist(own)], 28)] for own in unchecked),
        )
    for heading, ours in (("Claims that hold", False), ("Our own results, beyond the text", True)):
        held = [own for own in results if own.verdict != "unchecked" and bool(own.ours) == ours]
        if held:
            yield rf"\subsubsection*{{{heading}}}"
        for verdict in VERDICTS:
            if ids := [_text(own.id) for own in held if own.verdict == verdict]:
                yield rf"\begin{{facts}}\item[{verdict}] {{\small {', '.join(ids)}\par}}\end{{facts}}"


def _facts(found: Sequence[facts.Fact]) -> Iterator[str]:
    if found:
        yield r"\begin{facts}"
        yield from (rf"\item[{_text(fact.label)}] {_prose(fact.parts)}" for fact in found)
        yield r"\end{facts}"


def _table(columns: str, headings: list[str], *rows: list[str]) -> Iterator[str]:
    # The braces keep a row that starts with a bracket or a star from being read as an option.
    yield rf"\begin{{longtable}}{{{columns}}}"
    yield " & ".join(headings) + r" \\ \hline \endhead"
    yield from (" & ".join(f"{{{cell}}}" for cell in row) + r" \\" for row in rows)
    yield r"\end{longtable}"


def _prose(parts: Iterable[Part], most: float = _WIDTH) -> str:
    found = []
    for part in typeset(parts):
        if isinstance(part, str):
            found.append(_text(part))
        elif isinstance(part, Verbatim):
            rows = part.text.split("\n")
            shown = [_text(row).replace(" ", "~") for row in rows] if rows[1:] else [_text(part.text)]
            found.append(r"\par ".join(rf"\texttt{{\mbox{{}}{row}}}" for row in shown))
        else:
            broken = (written(row, bool(k)) for k, row in enumerate(lines(part.row, most)))
            style, joint = (r"\displaystyle ", "\\par\\quad\n") if part.display else ("", "\n")
            found.append(joint.join(f"${style}{own} $" for own in broken))
            found.append("\\par\n" * part.display)
    return "".join(found)


def _text(text: str, longest: int = _LONGEST_WORD) -> str:
    def breakable(word: str) -> str:
        pieces = re.findall(f".{{1,{longest}}}", word, re.DOTALL)
        return "\\allowbreak%\n".join(map(as_tex_text, pieces))

    return " ".join(map(breakable, text.split(" ")))
