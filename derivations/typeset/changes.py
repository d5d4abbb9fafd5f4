"""Marks the parts in which a formula differs from another."""

from dataclasses import replace
from difflib import SequenceMatcher

from derivations.typeset.tree import Atom, Row


def marked(row: Row, other: Row) -> Row:
    found = list(row)
    for change, start, end, first, last in SequenceMatcher(None, row, other, autojunk=False).get_opcodes():
        if change == "equal":
            continue
        rivals = list(other[first:last])
        for place in range(start, end):
            alike = next(
                (k for k, rival in enumerate(rivals) if _outline(rival) == _outline(row[place])), None
            )
            if alike is None:
                found[place] = replace(row[place], marked=row[place].kind != "space")
            else:
                found[place] = _marked_inside(row[place], rivals[alike])
                del rivals[: alike + 1]
    return tuple(found)


def _outline(atom: Atom) -> tuple[str, str, int]:
    return atom.kind, "" if atom.kind == "fence" else atom.name, len(atom.parts)


def _marked_inside(atom: Atom, rival: Atom) -> Atom:
    return replace(
        atom,
        parts=tuple(map(marked, atom.parts, rival.parts)),
        below=atom.below and marked(atom.below, rival.below or ()),
        above=atom.above and marked(atom.above, rival.above or ()),
    )
