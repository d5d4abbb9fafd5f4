"""Writes a tree as MathML Core, which browsers show with no script."""

import unicodedata
from html import escape

from derivations.typeset import symbols
from derivations.typeset.tree import Atom, Row, is_tall

_THIN = '<mspace width=".17em"/>'
_STRETCHY = "→←↦↑↓⇒⇐⇔∣"
# Unicode had these before it had whole alphabets, and names them otherwise.
_ALPHABETS = ("MATHEMATICAL {font} {case} {letter}", "{font} {case} {letter}")


def math(row: Row, continued: bool = False) -> str:
    """If it is `continued` from another piece, a leading sign is spaced as one between terms.

    The page sets display style, and the attributes that browsers infer are left out: it holds thousands.
    """
    return f"<math>{_row(row, continued)}</math>"


def _row(row: Row, continued: bool = False) -> str:
    found = []
    for place, atom in enumerate(row):
        before = row[place - 1] if place else None
        opens = before is None and not continued
        unary = opens or (before is not None and before.kind in ("relation", "operator", "punctuation"))
        is_function = [own is not None and own.kind in ("function", "stacked") for own in (before, atom)]
        if (is_function[0] and atom.kind != "fence") or (is_function[1] and not unary):
            found.append(_THIN)
        own = _scripted(atom, _nucleus(atom, unary, 0 < place < len(row) - 1))
        found.append(f'<mrow class="changed">{own}</mrow>' if atom.marked else own)
    return "".join(found)


def _group(row: Row) -> str:
    return _row(row) if len(row) == 1 else f"<mrow>{_row(row)}</mrow>"


def _scripted(atom: Atom, nucleus: str) -> str:
    stacked = atom.name in symbols.STACKED or atom.kind == "stacked" or "brace" in atom.name
    tags = ("munder", "mover", "munderover") if stacked else ("msub", "msup", "msubsup")
    scripts = [_group(own) for own in (atom.below, atom.above) if own]
    if not scripts:
        return nucleus
    tag = tags[2 if len(scripts) == 2 else 0 if atom.below else 1]
    return f"<{tag}>{nucleus}{''.join(scripts)}</{tag}>"


def _nucleus(atom: Atom, unary: bool, inside: bool) -> str:
    sign = escape(symbols.CHARACTERS.get(atom.name, atom.name))
    parts = list(map(_group, atom.parts))
    match atom.kind:
        case "letter":
            return f"<mi>{sign}</mi>"
        case "number":
            return f"<mn>{sign}</mn>"
        case "sign" | "upright" | "function" | "stacked":
            return f'<mi mathvariant="normal">{sign.removeprefix(chr(92)) if sign[1:] else sign}</mi>'
        case "text":
            return f"<mtext>{escape(atom.name).replace(' ', '&nbsp;')}</mtext>"
        case "operator" | "relation" | "punctuation" if inside and not unary and sign not in _STRETCHY:
            return f"<mo>{sign}</mo>"
        case "operator":
            return f'<mo form="{"prefix" if unary else "infix"}">{sign}</mo>'
        case "relation" | "punctuation":
            return f'<mo form="infix" stretchy="false">{sign}</mo>'
        case "big":
            return f"<mo>{sign}</mo>"
        case "space":
            return f'<mspace width="{symbols.SPACES[atom.name]}em"/>'
        case "delimiter":
            return _delimiter(atom.name, True).replace("<mo", '<mo minsize="1.7em" maxsize="1.7em"')
        case "fence":
            opener, closer = (_delimiter(own, is_tall(atom.parts[0])) for own in atom.name.split())
            return f"<mrow>{opener}{parts[0]}{closer}</mrow>"
        case "fraction":
            return f"<mfrac>{''.join(parts)}</mfrac>"
        case "binomial":
            return f'<mrow><mo>(</mo><mfrac linethickness="0">{"".join(parts)}</mfrac><mo>)</mo></mrow>'
        case "root":
            return f"<mroot>{''.join(parts)}</mroot>" if atom.parts[1] else f"<msqrt>{parts[0]}</msqrt>"
        case "overset":
            return f"<mover>{parts[1]}{parts[0]}</mover>"
        case "accent" if atom.name in symbols.BELOW:
            return f'<munder accentunder="true">{parts[0]}<mo>{symbols.BELOW[atom.name]}</mo></munder>'
        case "accent":
            wide = "true" if atom.name.startswith(("\\over", "\\wide")) else "false"
            accent = f'<mo stretchy="{wide}">{symbols.ACCENTS[atom.name]}</mo>'
            return f'<mover accent="true">{parts[0]}{accent}</mover>'
        case "font" if len(atom.parts[0]) == 1 and (own := atom.parts[0][0]).kind == "letter":
            return _scripted(
                own, f"<mi>{_in_font(symbols.CHARACTERS.get(own.name, own.name), atom.name)}</mi>"
            )
        case "grid":
            rows = (parts[start : start + atom.columns] for start in range(0, len(parts), atom.columns))
            body = "".join(f"<mtr>{''.join(f'<mtd>{cell}</mtd>' for cell in row)}</mtr>" for row in rows)
            return f'<mtable displaystyle="true">{body}</mtable>'
    return parts[0]


def _delimiter(name: str, grows: bool) -> str:
    if name == ".":
        return ""
    if name in (r"\vert", r"\Vert", "/"):
        stretch = 'stretchy="true" symmetric="true"' if grows else 'stretchy="false"'
        return f'<mo {stretch} lspace="0" rspace="0">{symbols.CHARACTERS[name]}</mo>'
    return ("<mo>{}</mo>" if grows else "<mn>{}</mn>").format(symbols.CHARACTERS[name])


def _in_font(letter: str, font: str) -> str:
    name = unicodedata.name(letter).split()
    for pattern in _ALPHABETS:
        try:
            return unicodedata.lookup(pattern.format(font=symbols.FONTS[font], case=name[1], letter=name[-1]))
        except (KeyError, IndexError):
            continue
    return letter
