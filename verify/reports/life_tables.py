"""A life table as it was read: for the terminal, as JSON, and as a plot beside its Gompertz fit."""

from math import log1p
from typing import TYPE_CHECKING, Any

from rich.console import Console

from derivations.demography.life_tables import Gompertz, LifeTable
from verify.reports.console import show_fields, show_line, text
from verify.results import FORMAT

if TYPE_CHECKING:
    from verify.reports.canvas import Picture

_COMPARED_UP_TO = 80


def as_dict(table: LifeTable, fit: Gompertz | None) -> dict[str, Any]:
    names = ("file", "source", "country", "year", "sex", "notes", "ages", "qx", "ex", "published_ex")
    found = {"format": FORMAT} | {name: getattr(table, name) for name in names}
    return found | ({"gompertz": fit._asdict()} if fit else {})


def show_table(out: Console, table: LifeTable, fit: Gompertz | None) -> None:
    rows = list(zip(table.ages, table.qx, table.ex, table.published_ex, strict=True))
    show_line(out, text(f"age  {'q_x':<12}{'e_x':>7}{'  published' * any(table.published_ex)}", "bold"))
    for age, q, ours, theirs in rows:
        show_line(out, f"{age:>3}  {q:<12.8f}{ours:>7.2f}" + ("" if theirs is None else f"{theirs:>11.2f}"))
    gaps = [
        abs(ours - theirs) for age, _, ours, theirs in rows if theirs is not None and age <= _COMPARED_UP_TO
    ]
    out.print()
    show_line(out, text(table.file, "bold"))
    fields = [("source", table.source), ("country", table.country)]
    fields += [("year", str(table.year or "not stated")), ("sex", table.sex or "not stated")]
    fields += [("method" * (not place), note) for place, note in enumerate(table.notes)]
    if gaps:
        fields.append(
            ("e_x", f"within {max(gaps):.3f} years of the publisher's, up to age {_COMPARED_UP_TO}")
        )
    if fit:
        fields.append(
            ("Gompertz", f"alpha={fit.alpha:.4g} beta={fit.beta:.4g}, or M={fit.M:.4g} b={fit.b:.4g}")
        )
        fields.append(
            ("", f"at ages {fit.first_age} to {fit.last_age}, it misses the hazard by about {fit.error:.1%}")
        )
    show_fields(out, fields)


def plot_fit(table: LifeTable, fit: Gompertz) -> "Picture":
    import numpy as np

    from verify.reports.canvas import BLUE, VERMILION, Picture, plain_text

    groups = zip(table.ages, table.ages[1:], table.qx, strict=False)
    seen = np.array([((age + end) / 2, -log1p(-q) / (end - age)) for age, end, q in groups if 0 < q < 1])
    ages = np.linspace(table.ages[0], table.ages[-1], 200)
    figure = Picture(figsize=(7, 6))
    hazards, errors = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    hazards.semilogy(*seen.T, ".", color=BLUE, label="the table")
    label = f"Gompertz: α = {fit.alpha:.3g}, β = {fit.beta:.3g}"
    hazards.semilogy(ages, fit.alpha * np.exp(fit.beta * ages), "--", color=VERMILION, label=label)
    hazards.set_ylabel("hazard (a year)")
    hazards.yaxis.set_major_formatter("{x:g}")
    hazards.yaxis.set_minor_formatter("")
    errors.plot(
        seen[:, 0], 100 * (fit.alpha * np.exp(fit.beta * seen[:, 0]) / seen[:, 1] - 1), ".", color="black"
    )
    errors.set(xlabel="age (years)", ylabel="error of the fit (%)", ylim=(-100, 100))
    for axes in (hazards, errors):
        axes.axvspan(fit.first_age, fit.last_age + 1, color="grey", alpha=0.12, label="ages fitted")
        axes.grid(alpha=0.3)
    hazards.legend()
    with plain_text():
        figure.suptitle(table._label[:80], fontsize=11)
    return figure
