"""The numbers for a picture of an approximation: both sides along one parameter, or over two."""

from collections.abc import Callable
from fractions import Fraction
from itertools import product
from math import nan

import sympy as sp

from derivations.calculus.domain import Range
from derivations.errors import BadInput, Intractable
from derivations.printing import as_text
from verify.checks.centre import Centre
from verify.checks.comparison import Comparison
from verify.checks.judge import judge_as_read, posed
from verify.checks.link import Link
from verify.checks.points import Point, as_rationals
from verify.claims import Claim
from verify.latex.tokens import Ambiguous, Unread
from verify.results import Curves, Result

_STEPS = {1: (201, 61, 21), 2: (41, 17, 9)}  # by the number of axes, and by how deeply integrals are nested
_SKETCH = (61, 21, 11)
_WIDER = 3  # an axis with no assumed end shows this many times the reach of the approximation


def curves(claim: Claim, found: Result, sketch: bool, provisional: Callable) -> Curves:
    """A `sketch` has one axis, and fewer points."""
    if not claim.is_one_formula:
        raise BadInput("a plot is of one formula, not of a table, a solution or several cases")
    try:
        links = _links(claim)
        link = next((own for own in links if own.problem.relation == "~"), links[0])
        comparison = Comparison(link.problem)
    except Intractable as error:
        raise BadInput(f"there is nothing to plot: {error}") from None
    axes = _axes(comparison, link.centre, sketch)
    base = comparison.sampler.ordinary() or {}
    known = found.largest_error.at if found.largest_error else {}
    base |= {symbol: Fraction(known[symbol.name]) for symbol in base if symbol.name in known}
    steps = (_SKETCH if sketch else _STEPS[len(axes)])[min(comparison.program.depth, 2)]
    grids = [_grid(span, base, link.centre, found, steps) for span in axes]
    sides = []
    for values in product(*grids):
        measured = comparison.measure(
            base | {span.symbol: value for span, value in zip(axes, values, strict=True)}, 12
        )
        sides.append([float(own.value) if own.is_finite else nan for own in measured.run.estimates])
    others = {symbol: value for symbol, value in base.items() if all(span.symbol != symbol for span in axes)}
    held = {
        as_text(sp.Symbol(name)): value
        for name, value in comparison.spell(others).items()
        if name not in [own.symbol.name for own in axes]
    }
    exact, approximate, gap = zip(*sides, strict=True)
    return Curves(
        {as_text(span.symbol): tuple(map(float, grid)) for span, grid in zip(axes, grids, strict=True)},
        exact,
        approximate,
        tuple(abs(own / size) if size else nan for own, size in zip(gap, exact, strict=True)),
        held,
    )


def _links(claim: Claim) -> list[Link]:
    try:
        return posed(claim)[3]
    except (Ambiguous, Unread):  # only judging it tells which reading the verdict is on
        return posed(judge_as_read(claim, lambda early, seconds: None)[0])[3]


def _axes(comparison: Comparison, centre: Centre | None, sketch: bool) -> list[Range]:
    """The small parameters; with one of them, also the only other that has a range of its own."""
    used = sp.Tuple(comparison.stated.left, comparison.stated.right).free_symbols
    spans = [span for span in comparison.stated.domain.ranges if span.symbol in used]
    small = [span for span in spans if centre and span.symbol in centre.values]
    bounded = [
        span for span in spans if span not in small and span.lowers and span.uppers and not span.discrete
    ]
    axes = (small + bounded if len(small + bounded) <= 2 else small) or spans
    axes = axes[:1] if sketch else axes
    if not 1 <= len(axes) <= 2:
        raise BadInput(
            f"a plot needs one or two parameters, and this has {len(axes)}. Assume values for some"
            if axes
            else "a plot needs a parameter"
        )
    return axes


def _grid(span: Range, base: Point, centre: Centre | None, found: Result, steps: int) -> list[Fraction]:
    exact = as_rationals(base)
    lowers, uppers = (
        [float(own.value.xreplace(exact)) for own in ends] for ends in (span.lowers, span.uppers)
    )
    middle = (
        float(centre.values[span.symbol].xreplace(exact))
        if centre and span.symbol in centre.values
        else float(base[span.symbol])
    )
    reach = (
        [float(own) for own in found.reach.ranges.get(span.symbol.name, ())]
        if found.reach and not found.reach.at_least
        else []
    )
    if abs(middle) == float("inf"):
        edge = min(reach, key=abs, default=10 * sp.sign(middle))
        low, high = sorted((float(edge) / _WIDER, float(edge) * _WIDER**2))
    else:
        room = _WIDER * max((abs(own - middle) for own in reach), default=1 / _WIDER)
        low, high = middle - room, middle + room
    if lowers and uppers:
        low, high = max(lowers), min(uppers)
    else:
        width = high - low
        low, high = max([low, *lowers]), min([high, *uppers])
        low, high = (low, high) if low < high else (low, low + width) if lowers else (high - width, high)
    values = (Fraction(f"{low + (high - low) * step / (steps - 1):.12g}") for step in range(steps))
    return list(dict.fromkeys(Fraction(round(own)) if span.integer else own for own in values))
