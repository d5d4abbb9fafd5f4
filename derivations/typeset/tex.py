"""Writes a tree as LaTeX that pdflatex, MathJax and KaTeX all accept."""

from itertools import groupby

from derivations.typeset import symbols
from derivations.typeset.breaking import lines
from derivations.typeset.tree import Atom, Malformed, Row, is_tall, parse

NOTEBOOK_WIDTH = 36  # in em


def display(latex: str) -> str:
    """The formula between double dollars, in lines that fit a notebook."""
    try:
        return f"$${broken(parse(latex))}$$"
    except Malformed:
        return f"$${written((Atom('text', latex),))}$$"


def broken(row: Row) -> str:
    first, *others = lines(row, NOTEBOOK_WIDTH) or [()]
    if not others:
        return written(first)
    rest = "".join(rf" \\ &\quad {written(line, continued=True)}" for line in others)
    return rf"\begin{{aligned}} &{written(first)}{rest} \end{{aligned}}"


def written(row: Row, continued: bool = False) -> str:
    """If it is `continued` from a line above, a leading sign is spaced as one between terms."""
    texts = []
    for marked, group in groupby(row, key=lambda atom: atom.marked):
        atoms = list(group)
        text = " ".join(map(_atom, atoms))
        # A box, since a line under + or - would read as another sign.
        kind = {"operator": r"\mathbin", "relation": r"\mathrel"}.get(atoms[0].kind, "")
        texts.append(rf"{kind}{{\color{{blue}}{{\boxed{{{text}}}}}}}" if marked else text)
    return "{} " * continued + " ".join(texts)


def _atom(atom: Atom) -> str:
    scripts = (f"{mark}{{{written(own)}}}" for mark, own in (("_", atom.below), ("^", atom.above)) if own)
    return _nucleus(atom) + "".join(scripts)


def _nucleus(atom: Atom) -> str:
    parts = list(map(written, atom.parts))
    braced = "".join(f"{{{part}}}" for part in parts)
    match atom.kind:
        case "text":
            return rf"\text{{{symbols.as_tex_text(atom.name)}}}"
        case "function" if atom.name in symbols.FUNCTIONS:
            return atom.name
        case "upright" | "function" | "stacked":
            command = {"upright": r"\mathrm", "function": r"\operatorname"}.get(atom.kind, r"\operatorname*")
            return command + "{" + atom.name.replace(" ", r"\,") + "}"
        case "delimiter":
            side = (
                "l" if atom.name in symbols.CLOSERS else "r" if atom.name in symbols.CLOSERS.values() else ""
            )
            return rf"\Big{side}{atom.name}"
        case "fence":
            opener, closer = atom.name.split()
            if is_tall(atom.parts[0]) or symbols.CLOSERS.get(opener) != closer:
                return rf"\left{opener} {parts[0]} \right{closer}"
            return f"{opener} {parts[0]} {closer}"
        case "root":
            return r"\sqrt" + f"[{{{parts[1]}}}]" * bool(parts[1]) + f"{{{parts[0]}}}"
        case "grid":
            rows = (parts[start : start + atom.columns] for start in range(0, len(parts), atom.columns))
            body = r" \\ ".join(" & ".join(rf"\displaystyle {cell}" for cell in row) for row in rows)
            return rf"\begin{{array}}{{{'l' * atom.columns}}} {body} \end{{array}}"
        case "accent" if atom.has_scripts and "brace" not in atom.name:
            # TeX takes the scripts of an accented letter for its own, and would find two.
            return (
                f"{{{atom.name}{braced}}}"
                if any(own.has_scripts for own in atom.parts[0])
                else atom.name + braced
            )
    return atom.name + braced
