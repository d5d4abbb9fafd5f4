"""Prose and formulas as HTML. Every string that is not ours is escaped here, or by the template."""

from collections.abc import Iterable
from functools import lru_cache

from markupsafe import Markup, escape

from derivations.typeset.breaking import lines, width
from derivations.typeset.mathml import math
from derivations.typeset.tree import Row
from verify.reports.prose import Part, Verbatim, typeset

_WIDE, _NARROW = 36, 16  # em to a line, on a desk or on paper, and on a phone


def prose(parts: Iterable[Part] | Part) -> Markup:
    found = []
    for part in typeset([parts] if isinstance(parts, Part) else parts):
        if isinstance(part, str):
            found.append(escape(part))
        elif isinstance(part, Verbatim):
            found.append(
                Markup("<pre>{}</pre>" if "\n" in part.text else "<code>{}</code>").format(part.text)
            )
        else:
            found.append(_formula(part.row, part.display))
    return Markup().join(found)


@lru_cache(maxsize=4096)
def _formula(row: Row, display: bool) -> Markup:
    """Browsers break no formula, so each line is one of its own."""
    wide, narrow = lines(row, _WIDE), lines(row, _NARROW)
    if all(width(line) <= _NARROW for line in wide):
        shown = _pieces(wide)
    elif [atom for line in narrow for atom in line] == list(row):
        shown = _pieces(narrow)  # nothing had to be opened, so the pieces flow at any width
    else:
        shown = f'<span class="wide">{_pieces(wide)}</span><span class="narrow">{_pieces(narrow)}</span>'
    return Markup(f'<span class="formula">{shown}</span>' if display else shown)


def _pieces(rows: list[Row]) -> str:
    return "<wbr>".join(math(row, continued=bool(place)) for place, row in enumerate(rows))
