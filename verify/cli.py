"""The command line: arguments in, an exit status out."""

import json
import os
import re
import signal
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from derivations.errors import BadInput, unknown
from verify import run
from verify.provenance import versions
from verify.results import FORMAT, Report
from verify.workers import USUAL_LIMIT, Task, run_tasks

app = typer.Typer(
    help="Derive pay-as-you-go pension models, and check printed formulas against them.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]
Timeout = Annotated[
    float, typer.Option(metavar="SECONDS", help="The time limit for one claim or calculation.")
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw both sides and the error, as .png, .svg or .pdf.")
]
Name = Annotated[str, typer.Argument(metavar="QUANTITY", help="A name from `paygcheck list`.")]
Values = Annotated[
    list[str] | None, typer.Argument(metavar="NAME=VALUE", help="Exact values, such as 0.25 or 3/4.")
]

_EVAL_TIMEOUT = 600.0


def _show_version(asked: bool) -> None:
    if asked:
        _print("\n".join(f"{name} {number}" for name, number in versions().items()))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the versions, and exit."),
    ] = False,
) -> None:
    pass


@app.command()
def check(
    targets: Annotated[
        list[str] | None,
        typer.Argument(metavar="TARGET", help="A paper's key, a claims file or a manuscript."),
    ] = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Show this claim in full, and no others.")
    ] = None,
    as_json: Json = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a web page that opens offline.")
    ] = None,
    latex: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the findings for pdflatex.")
    ] = None,
    draft: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a manuscript's steps as a new claims file."),
    ] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="How many claims to check at once.")] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="For one claim.  [default: 120, in a manuscript 20]"),
    ] = None,
    plot: Plot = None,
) -> None:
    """Check papers, claims files or manuscripts. With no target, check all papers."""
    from verify.reports import files
    from verify.reports.console import progress_bar

    if plot:
        _check_plot(plot)
        run.only_claim(targets or (), only or ())
    sources = run.load_all(targets or ())
    files.check_destinations({"--html": html, "--latex": latex, "--draft": draft}, sources)
    with progress_bar("checking") as progress:
        report = run.check_sources(sources, only or (), jobs, timeout, progress)
    _show(report, as_json, in_full=bool(only))
    if draft:
        files.save_draft(sources[0], report, draft)
    if latex:
        files.save_latex(report, latex)
    if html:
        with progress_bar("deriving") as progress:
            files.save_html(report, html, jobs, progress)
    _finish(report, plot, timeout or USUAL_LIMIT)


# A formula may start with a minus sign.
@app.command(context_settings={"ignore_unknown_options": True, "allow_extra_args": True})
def eq(
    context: typer.Context,
    latex: Annotated[str, typer.Argument(metavar="LATEX", help="The formula, in single quotes.")],
    assume: Annotated[
        list[str] | None, typer.Option(metavar="LATEX", help="A condition, such as 'x > 0'.")
    ] = None,
    around: Annotated[
        str | None, typer.Option(metavar="LATEX", help="Where to expand, such as 'x = 0'.")
    ] = None,
    order: Annotated[
        int | None, typer.Option(metavar="N", help="The order that an approximation claims.")
    ] = None,
    tolerance: Annotated[
        str | None, typer.Option(metavar="SIZE", help="The error that it may have instead, as 0.01 or 2%.")
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
    timeout: Timeout = USUAL_LIMIT,
) -> None:
    """Check one formula."""
    if context.args:
        stray = next((word for word in (latex, *context.args) if word.startswith("--")), None)
        options = [
            option
            for parameter in context.command.params
            for option in parameter.opts
            if option.startswith("--")
        ]
        raise BadInput(
            unknown("option", stray, options) if stray else "give one formula, and put it in quotes"
        )
    claim = run.formula(latex, assume or (), around, order, tolerance)
    if plot:
        _check_plot(plot)
    report = Report((run.judge_formula(claim, timeout),))
    _show(report, as_json, in_full=True)
    _finish(report, plot, timeout)


@app.command()
def derive(
    quantity: Name,
    values: Values = None,
    series: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Also expand in this parameter about 0, or in several: gamma,n."),
    ] = None,
    order: Annotated[
        int | None, typer.Option(metavar="N", help="The order of the series.  [default: 2]")
    ] = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print the steps as LaTeX.")] = False,
    as_json: Json = False,
    timeout: Timeout = USUAL_LIMIT,
) -> None:
    """Show the steps from a quantity's definition to its closed form.

    A required parameter that is left out stays a symbol. To keep an optional one open, give it its
    own name: theta1=theta1.
    """
    from verify.reports import console, models

    if order is not None and series is None:
        raise BadInput("--order needs --series, the parameter to expand in")
    answer = _ask("derive_quantity", timeout, quantity, _pairs(values), series, 2 if order is None else order)
    if as_json:
        _print_json(answer)
    elif latex and "steps" in answer:
        _print(models.derivation_as_latex(answer))
    elif "steps" in answer:
        models.show_derivation(console.console(), answer)
    _stop_if_undecided(answer)


@app.command("eval")
def evaluate(
    quantity: Name,
    values: Values = None,
    digits: Annotated[int, typer.Option(metavar="N", help="How many significant digits.")] = 30,
    as_json: Json = False,
    timeout: Timeout = _EVAL_TIMEOUT,
) -> None:
    """Compute a quantity from its definition."""
    from verify.reports.console import console, show_line

    answer = _ask("evaluate_quantity", timeout, quantity, _pairs(values), digits)
    if as_json:
        _print_json(answer)
    elif "value" in answer:
        _print(answer["value"])
        notes = [f"zero to within {answer['zero_within']}"] if "zero_within" in answer else []
        notes.append(
            f"standard error {answer['standard_error']}; {answer['drawn']}"
            if "drawn" in answer
            else f"mpmath agrees to {answer['mpmath_digits']} digits"
            if "mpmath_digits" in answer
            else "not cross-checked"
        )
        for line in (*answer.get("data", ()), "; ".join(notes)):
            show_line(console(stderr=True), line)
    _stop_if_undecided(answer)


@app.command()
def lifetable(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A life table, as its publisher gives it out.")],
    year: Annotated[str | None, typer.Option("--year", metavar="Y", help="The year to take.")] = None,
    sex: Annotated[
        str | None,
        typer.Option(metavar="female|male|total", help="The sex to take, or that of the whole file."),
    ] = None,
    country: Annotated[str | None, typer.Option(metavar="NAME", help="The country to take.")] = None,
    issue_age: Annotated[
        int | None,
        typer.Option(metavar="AGE", help="Take the select rates from this age, then the ultimate."),
    ] = None,
    fit: Annotated[bool, typer.Option("--fit", help="Also fit Gompertz parameters.")] = False,
    fit_ages: Annotated[
        str | None, typer.Option(metavar="FROM-TO", help="The ages of that fit.  [default: 40-90]")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the fit, as .png, .svg or .pdf.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show what is read from a life table."""
    from derivations.demography.life_tables import life_table
    from verify.reports import console, life_tables

    if fit_ages is not None and not re.fullmatch(r"[0-9]{1,3}-[0-9]{1,3}", fit_ages):
        raise BadInput("--fit-ages takes two whole ages, as in 40-90")
    if plot:
        _check_plot(plot)
    table = life_table(file, year=year, sex=sex, country=country, issue_age=issue_age)
    fitted = (
        table.gompertz(*map(int, fit_ages.split("-") if fit_ages else ()))
        if fit or fit_ages or plot
        else None
    )
    if as_json:
        _print_json(life_tables.as_dict(table, fitted))
    else:
        life_tables.show_table(console.console(), table, fitted)
    if plot and fitted:
        from verify.reports import plots

        plots.save_plot(life_tables.plot_fit(table, fitted), plot)


@app.command("list")
def list_all(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="Only a model, such as ndc, or one quantity.")
    ] = "",
) -> None:
    """List the papers and the quantities."""
    from derivations import catalogue
    from verify.reports import console, models

    def is_wanted(own: str) -> bool:
        return not name or f"{own}.".startswith(f"{name}.")

    quantities = [own for key, own in catalogue.quantities().items() if is_wanted(key)]
    if not quantities:
        known = dict.fromkeys(own.partition(".")[0] for own in catalogue.quantities())
        raise BadInput(unknown("model or quantity", name, [*known, *catalogue.quantities()]))
    titles = {key: run.load(key).title for key in run.papers() if not name}
    models.show_catalogue(console.console(), titles, quantities, list(filter(is_wanted, catalogue.parts())))


def main() -> None:
    from verify.reports.console import console, show_line, survive_any_encoding

    survive_any_encoding()
    # By default this signal would skip the clean-up that stops the workers.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        app(prog_name="paygcheck")
    except BadInput as error:
        show_line(console(stderr=True), f"paygcheck: {error}")
        sys.exit(2)
    finally:
        try:
            sys.stdout.flush()
        except OSError:  # the reader has gone, as after `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _check_plot(path: Path) -> None:
    from verify.reports import plots

    plots.check_destination(path)


def _show(report: Report, as_json: bool, in_full: bool) -> None:
    from verify.reports import console, verdicts

    out = console.console()
    if as_json:
        _print_json(report.as_dict())
    elif in_full:
        for place, result in enumerate(report.results):
            if place:
                out.print()
            verdicts.show_result(out, result, full=True, with_source=len(report.titles) > 1)
    else:
        verdicts.show_report(out, report)


def _finish(report: Report, plot: Path | None, timeout: float) -> None:
    if plot:
        from verify.reports import plots

        plots.save_plot(plots.plot_of(report.results[0], timeout), plot)
    raise typer.Exit(report.exit_status)


def _pairs(words: list[str] | None) -> dict[str, str]:
    values: dict[str, str] = {}
    for word in words or ():
        name, equals, value = (part.strip() for part in word.removesuffix(",").partition("="))
        if not (name and equals and value):
            raise BadInput(f"'{word}' is not NAME=VALUE. Write it without spaces, as in gamma=0.25")
        if name in values:
            raise BadInput(f"{name} is given twice")
        values[name] = value
    return values


def _ask(function: str, timeout: float, *arguments: Any) -> dict[str, Any]:
    run.check_timeout(timeout)
    (outcome,) = run_tasks([Task(f"verify.quantities:{function}", arguments)], 1, timeout)
    if outcome.error:
        raise outcome.error
    for name, choice in (outcome.value or {}).get("without_effect", {}).items():
        print(f"paygcheck: {name} has no effect here; it goes with {choice}", file=sys.stderr)
    return (outcome.value or {"format": FORMAT}) | ({"reason": outcome.fault} if outcome.fault else {})


def _stop_if_undecided(answer: Mapping[str, Any]) -> None:
    if "reason" in answer:
        print(f"paygcheck: undecided: {answer['reason']}", file=sys.stderr)
        raise typer.Exit(3)


def _print_json(data: Mapping[str, Any]) -> None:
    _print(json.dumps(data, indent=1))


def _print(text: str) -> None:
    with suppress(BrokenPipeError):  # the exit status is the verdict's, even after `| head`
        print(text, flush=True)
