"""What all pictures share: their colours, and a figure that needs no pyplot."""

import io
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

# Okabe and Ito's colours, which every common colour blindness tells apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, "#000000")


class Picture(Figure):
    """It shows itself in a notebook."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"layout": "constrained", **options})

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=90, metadata={"Software": None})
        return picture.getvalue()


def plain_text(settings: Mapping[str, Any] | None = None) -> AbstractContextManager:
    """Users' text is never read as TeX, whatever their own settings say."""
    return matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, **(settings or {})})
