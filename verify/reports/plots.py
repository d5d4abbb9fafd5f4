"""Draws an approximation beside the exact value, and its error."""

import io
import os
from pathlib import Path
from typing import Any

from derivations.errors import BadInput
from derivations.text_files import write_atomically
from verify.reports.canvas import BLUE, VERMILION, Picture, plain_text
from verify.results import Curves, Result
from verify.workers import USUAL_LIMIT, Task, run_tasks

FORMATS = ("png", "svg", "pdf")
_ERROR = "relative error (%)"


def check_destination(path: Path) -> None:
    """Before the work is done."""
    if path.suffix[1:].lower() not in FORMATS:
        raise BadInput(f"{path}: the name of a plot ends in {', '.join(f'.{own}' for own in FORMATS)}")
    if not os.path.isdir(path.parent):
        raise BadInput(f"{path}: the folder {path.parent} does not exist")


def save_plot(figure: Picture, path: Path) -> None:
    picture = io.BytesIO()
    with plain_text():
        figure.savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, picture.getvalue())


def plot_of(result: Result, timeout: float = USUAL_LIMIT) -> Picture:
    if result.verdict == "unread" or result._claim is None:
        raise BadInput("there is nothing to plot, since the formula was not read")
    (outcome,) = run_tasks([Task("verify.checks.curves:curves", (result._claim, result, False))], 1, timeout)
    if (curves := outcome.value) is None:
        raise outcome.error or BadInput(f"there is nothing to plot: {outcome.fault}")
    with plain_text():
        if len(curves.axes) > 1:
            _draw_maps(figure := Picture(figsize=(12.5, 4)), curves)
        else:
            figure = Picture(figsize=(7, 6))
            values, errors = figure.subplots(2, sharex=True, height_ratios=(3, 2))
            _draw_curves(values, errors, curves)
        short = " ".join((result.latex or "").split()) if result.source == "eq" else result.id
        figure.suptitle(f"{short[:77]}{'...' * (len(short) > 77)}\n{_held(curves)}".strip(), fontsize=10)
    return figure


def error_sketch(curves: Curves) -> bytes:
    """A small SVG, with no layout pass: a report has a hundred of them."""
    picture = io.BytesIO()
    with plain_text({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9}):
        figure = Picture(figsize=(6.2, 2.5), layout="none")
        margins = {"left": 0.12, "right": 0.98, "bottom": 0.18, "top": 0.84, "wspace": 0.36}
        values, errors = figure.subplots(1, 2, gridspec_kw=margins)
        _draw_curves(values, errors, curves)
        values.legend(["left side", "right side"], fontsize=8)
        values.set_xlabel(errors.get_xlabel())
        figure.suptitle(_held(curves), fontsize=8)
        figure.savefig(picture, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return picture.getvalue()


def _held(curves: Curves) -> str:
    held = ", ".join(f"{name} = {value}" for name, value in curves.held.items())
    return held and f"at {held}"


def _draw_curves(values: Any, errors: Any, curves: Curves) -> None:
    ((name, grid),) = curves.axes.items()
    values.plot(grid, curves.exact, color=BLUE, label="exact (left side)")
    values.plot(grid, curves.approximate, "--", color=VERMILION, label="approximate (right side)")
    values.set_ylabel("value")
    errors.plot(grid, [100 * own for own in curves.error], color="black")
    errors.axhline(1, color=VERMILION, linestyle=":", label="1%")
    errors.set(xlabel=name, ylabel=_ERROR)
    errors.set_ylim(0, 100 if errors.get_ylim()[1] > 100 else None)
    for axes in (values, errors):
        axes.grid(alpha=0.3)
        axes.legend()


def _draw_maps(figure: Any, curves: Curves) -> None:
    import numpy as np

    (across, xs), (up, ys) = curves.axes.items()
    exact, approximate, error = (
        np.ma.masked_invalid(np.reshape(own, (len(xs), len(ys))).T)
        for own in (curves.exact, curves.approximate, curves.error)
    )
    if not exact.count() or not error.count() or min(len(xs), len(ys)) < 2:
        raise BadInput("there is nothing to plot: the sides have no values on this range")
    panels = figure.subplots(1, 3, sharey=True)
    common = {"vmin": min(exact.min(), approximate.min()), "vmax": max(exact.max(), approximate.max())}
    for axes, field, title in zip(
        panels, (exact, approximate), ("exact (left side)", "approximate (right side)"), strict=False
    ):
        mesh = axes.pcolormesh(xs, ys, field, cmap="viridis", shading="gouraud", rasterized=True, **common)
        axes.set(title=title, xlabel=across)
    figure.colorbar(mesh, ax=panels[:2], label="value")
    percent = 100 * error
    mesh = panels[2].pcolormesh(
        xs,
        ys,
        percent,
        cmap="cividis",
        shading="gouraud",
        rasterized=True,
        vmin=0,
        vmax=min(percent.max(), 100) or 1,
    )
    figure.colorbar(mesh, ax=panels[2], label=_ERROR)
    if percent.min() < 1 < percent.max():
        panels[2].contour(xs, ys, percent, [1], colors="white").clabel(fmt="%g%%")
    panels[2].set(title="error", xlabel=across)
    panels[0].set_ylabel(up)
