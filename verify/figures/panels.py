"""The frame that all figures share."""

from typing import Any

import numpy as np
from matplotlib import cycler

from verify.reports.canvas import COLOURS, Picture

Axes = Any
ERROR = "error (% of the exact value)"
GAMMA = r"rise in longevity $\gamma$ (years a year)"
_LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), "-")


def panels(title: str, *labels: tuple[str, str], columns: int = 0) -> tuple[Picture, list[Axes]]:
    """One panel for each pair of axis labels. Lines differ in their dashes too, for print."""
    columns = columns or len(labels)
    rows = -(-len(labels) // columns)
    figure = Picture(figsize=(4 + 2.5 * columns, 0.5 + 3.3 * rows))
    figure.suptitle(title, fontsize=11)
    found = [figure.add_subplot(rows, columns, place + 1) for place in range(len(labels))]
    for axes, (across, up) in zip(found, labels, strict=True):
        axes.set(xlabel=across, ylabel=up)
        axes.set_prop_cycle(cycler(color=COLOURS) + cycler(linestyle=_LINES))
        axes.grid(alpha=0.3)
        axes.margins(x=0)
        axes.ticklabel_format(useOffset=False)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, found


def finished(figure: Picture) -> Picture:
    for axes in figure.axes:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize=8.5)
    return figure


def percent_error(approximate: Any, exact: Any) -> Any:
    return 100 * (np.asarray(approximate) / exact - 1)
