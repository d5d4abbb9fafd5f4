"""Where a formula may break. Widths are estimates, in em."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from derivations.typeset import symbols
from derivations.typeset.tree import Atom, Row, is_tall

_WIDTHS = {"operator": 1.25, "relation": 1.4, "punctuation": 0.5, "delimiter": 0.7, "big": 1.4}
_SCRIPT = 0.72


def width(row: Row, tight: bool = False) -> float:
    total = 0.0
    for atom in row:
        if tight not in atom.widths:
            atom.widths[tight] = _width(atom, tight)
        total += atom.widths[tight]
    return total


def _width(atom: Atom, tight: bool) -> float:
    inner = [width(part, tight) for part in atom.parts]
    match atom.kind:
        case "grid":
            own = sum(max(inner[column :: atom.columns]) + 0.8 for column in range(atom.columns))
        case "fence":
            own = inner[0] + (1.6 if is_tall(atom.parts[0]) else 0.85)
        case "fraction" | "root" | "binomial":
            own = max(inner) + (0.35 if atom.kind == "fraction" else 1.4)
        case "space":
            own = symbols.SPACES[atom.name]
        case "number" | "text" | "upright" | "function" | "stacked":
            own = sum(0.72 if letter.isupper() else 0.52 for letter in atom.name) + 0.2 * (
                atom.kind != "number"
            )
        case "operator" | "relation" if tight:
            own = 0.8
        case _:
            own = max(inner, default=_WIDTHS.get(atom.kind, 0.78 if atom.name[:2].isupper() else 0.62))
    scripts = _SCRIPT * max(width(atom.below or (), True), width(atom.above or (), True))
    return max(own, scripts) if atom.name in symbols.STACKED or atom.kind == "stacked" else own + scripts


def lines(row: Row, most: float) -> list[Row]:
    """The pieces, joined again as far as they fit."""
    found: list[Row] = []
    for piece in pieces(row, most):
        if found and width(found[-1] + piece) <= most:
            found[-1] += piece
        else:
            found.append(piece)
    return found


def pieces(row: Row, most: float) -> list[Row]:
    """Cut at the weakest joints that will do: between statements, relations, terms, and then factors.

    A bracket that is still too wide is opened, and such a fraction is written with a slash.
    """
    if width(row) <= most:
        return [row] if row else []
    for starts_a_piece in _JOINTS:
        if len(parts := _split(row, starts_a_piece)) > 1:
            return [piece for part in parts for piece in pieces(part, most)]
    lead = next((place for place, atom in enumerate(row) if not _is_joint(atom)), 0)
    room = max(most - width(row[:lead]), most / 2)
    factors = _split(row[lead:], _starts_a_factor)
    found = [piece for factor in factors for piece in _opened(factor, room, len(factors) == 1)]
    return [row[:lead] + found[0], *found[1:]]


def _is_joint(atom: Atom) -> bool:
    return atom.kind in ("relation", "operator", "punctuation", "space")


def _starts_a_factor(before: Atom, atom: Atom) -> bool:
    is_call = atom.kind == "fence" and before.kind in ("letter", "upright", "sign", "accent")
    return not (
        is_call or _is_joint(before) or before.kind in ("function", "stacked") or atom.kind == "punctuation"
    )


_JOINTS: tuple[Callable[[Atom, Atom], bool], ...] = (
    lambda before, atom: (before.kind == "punctuation" or before.name == r"\quad") and atom.kind != "space",
    lambda before, atom: atom.kind == "relation" and before.kind != "relation",
    lambda before, atom: atom.name in ("+", "-", r"\pm", r"\mp") and not _is_joint(before),
    lambda before, atom: atom.kind == "operator" and not _is_joint(before),
)


def _split(row: Row, starts_a_piece: Callable[[Atom, Atom], bool]) -> list[Row]:
    cuts = [0, *(k for k in range(1, len(row)) if starts_a_piece(row[k - 1], row[k])), len(row)]
    return [row[start:end] for start, end in pairwise(cuts)]


def _opened(factor: Row, most: float, alone: bool) -> list[Row]:
    """A factor is one atom, perhaps after the name of a function."""
    if width(factor) <= most:
        return [factor]
    place = max(range(len(factor)), key=lambda k: width(factor[k : k + 1]))
    before, after = factor[:place], factor[place + 1 :]
    found = _atom_opened(
        factor[place], max(most - width(before + after), most * 0.7), alone and len(factor) == 1
    )
    found[0] = before + found[0]
    found[-1] += after
    return found


def _atom_opened(atom: Atom, most: float, alone: bool) -> list[Row]:
    if most < 5 or width((atom,)) <= most:
        return [(atom,)]
    if atom.name == "e" and atom.below is None and atom.above:
        return _opened((Atom("function", r"\exp", marked=atom.marked), _fenced(atom.above)), most, False)
    if atom.kind == "fence" and [own.kind for own in atom.parts[0]] == ["grid"]:
        return [(replace(atom, parts=((_stacked(atom.parts[0][0], most - 2.5),),)),)]
    if atom.kind == "fence":
        opener, closer = atom.name.split()
        return _between(atom, opener, closer, pieces(atom.parts[0], most - 1))
    if atom.kind == "root" and not atom.has_scripts:
        power = (Atom("number", "1"), Atom("sign", "/"), *(atom.parts[1] or (Atom("number", "2"),)))
        return _atom_opened(replace(_fenced(atom.parts[0]), above=power, marked=atom.marked), most, False)
    if atom.kind == "fraction":
        top, bottom = (
            pieces(part if len(part) == 1 and part[0].kind != "fraction" else (_fenced(part),), most - 1.5)
            or [()]
            for part in atom.parts
        )
        inner = [*top, (Atom("delimiter", "/"), *bottom[0]), *bottom[1:]]
    elif atom.kind == "group" and atom.parts[0]:
        inner = pieces(atom.parts[0], most - 1)
    else:
        return [(atom,)]
    return _between(atom, *((".", ".") if alone and not atom.has_scripts else ("[", "]")), inner)


def _fenced(row: Row) -> Atom:
    return Atom("fence", "( )", (row,))


def _between(whole: Atom, opener: str, closer: str, inner: list[Row]) -> list[Row]:
    found = list(inner) or [()]
    if opener != ".":
        found[0] = (Atom("delimiter", opener), *found[0])
    if closer != "." or whole.has_scripts:
        found[-1] += (Atom("delimiter", closer, below=whole.below, above=whole.above),)
    return [tuple(replace(atom, marked=True) for atom in piece) for piece in found] if whole.marked else found


def _stacked(grid: Atom, most: float) -> Atom:
    """Cases with each condition below its value. A matrix stays as it is."""
    if grid.columns > 2:
        return grid

    def rows() -> Iterator[Row]:
        for place, cell in enumerate(grid.parts):
            for count, line in enumerate(lines(cell, most - 1)):
                yield (Atom("space", r"\quad"),) * bool(count or place % grid.columns) + line

    return replace(grid, parts=tuple(rows()) or ((),), columns=1)
