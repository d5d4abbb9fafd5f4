"""Derivations, values and the catalogue, on the terminal or as LaTeX."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.padding import Padding

from verify.reports.console import show_fields, show_line, text

if TYPE_CHECKING:
    from derivations.quantity import Quantity

Answer = Mapping[str, Any]

_STAGES = {"definition": "Definition", "working": "Working"}


def show_derivation(out: Console, answer: Answer) -> None:
    show_line(out, text(answer["quantity"], "bold"), f"  {answer['summary']}")
    if answer["parameters"]:
        show_line(out, "at " + ", ".join(f"{name}={value}" for name, value in answer["parameters"].items()))
    for note in answer.get("data", ()):
        _indented(out, note, 2, "dim")
    for heading, entries in _sections(answer, "text", "≈"):
        out.print()
        show_line(out, text(heading, "bold"))
        for title, formula in _titled_once(entries):
            _indented(out, title, 2, "dim")
            _indented(out, formula, 6)


def derivation_as_latex(answer: Answer) -> str:
    """A fragment for a document that loads amsmath. The titles are the model's own words, never a user's."""
    lines = []
    for heading, entries in typeset_sections(answer):
        lines += ["", rf"\paragraph{{{heading}.}}"]
        for title, formula in entries:
            lines += [f"{title[:1].upper()}{title[1:]}{':' if formula else '.'}"] * bool(title)
            lines += [rf"\[ {formula} \]"] * bool(formula)
    return "\n".join(lines[1:])


def typeset_sections(answer: Answer) -> list[tuple[str, list[tuple[str, str]]]]:
    """Headings, each with its steps: a title unless it repeats, and LaTeX."""
    return [(heading, list(_titled_once(own))) for heading, own in _sections(answer, "latex", r"\approx")]


def _sections(answer: Answer, form: str, about: str) -> list[tuple[str, list[tuple[str, str]]]]:
    stages = groupby(answer["steps"], key=lambda step: step["stage"])
    sections = [(_STAGES[stage], [(step["title"], step[form]) for step in steps]) for stage, steps in stages]
    label = answer["label"][form]
    if answer.get("closed_form"):
        entries = [("in closed form", f"{label} = {answer['closed_form'][form]}")]
        if answer["singular"]:
            zeros = ", ".join(f"{factor[form]} = 0" for factor in answer["singular"])
            entries.append(
                ("it is 0/0 in these cases, which are derived apart if you give the values", zeros)
            )
        sections.append(("Result", entries))
    elif "closed_form" in answer:
        sections.append(
            ("Result", [("no closed form was found; the definition can still be evaluated and expanded", "")])
        )
    if series := answer.get("series"):
        title = f"through order {series['order']}, from the definition, by expanding under the integral signs"
        sections.append(
            (
                "Series",
                [
                    *((step["title"], step[form]) for step in series["steps"]),
                    (title, f"{label} {about} {series[form]}"),
                ],
            )
        )
    return sections


def _titled_once(entries: list[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    for title, group in groupby(entries, key=lambda entry: entry[0]):
        yield from ((title * (not place), formula) for place, (_, formula) in enumerate(group))


def _indented(out: Console, content: str, indent: int, style: str = "") -> None:
    if content and out.is_terminal:
        out.print(Padding(text(content, style), (0, 0, 0, indent), expand=False))
    elif content:
        show_line(out, " " * indent + content)


def show_catalogue(
    out: Console, papers: Mapping[str, str], quantities: Iterable["Quantity"], parts: list[str]
) -> None:
    if papers:
        show_line(out, text("Papers", "bold"))
    for key, title in papers.items():
        show_line(out, f"  {key}  {title}")
    for quantity in quantities:
        out.print()
        show_line(out, text(quantity.name, "bold"), f"  {quantity.summary}")
        show_fields(
            out,
            [
                ("parameters", ", ".join(_parameters(quantity))),
                ("range", "; ".join(map(quantity.spell, quantity.restrictions))),
            ],
        )
    if parts:
        out.print()
        show_line(out, text("Parts of the models, for claims files", "bold"))
        _indented(out, ", ".join(parts), 2)


def _parameters(quantity: "Quantity") -> Iterable[str]:
    for parameter in quantity.parameters:
        default = quantity.shown_default(parameter)
        choices = f" ({' or '.join(map(str, parameter.choices))})" if parameter.choices else ""
        if parameter.reads:
            choices = f" ({' or '.join((*parameter.choices, 'a file'))})"
        if parameter.optional:
            choices = f" (optional{choices.replace(' (', ': ').rstrip(')')})"
        if parameter.is_required and parameter.shown:
            choices += f" (written {parameter.latex})"
        yield parameter.name + ("" if default is None else f"={str(default).replace(' ', '')}") + choices
