"""Splits a body into formulas, each with the prose around it."""

import re
from dataclasses import dataclass, field

from verify.manuscript.document.tex import DIRECTIVE, PARAGRAPH, Stream, Token, spelled
from verify.results import Place

FORMULA = "▫"  # stands for inline mathematics in the prose
BREAK = "¶"
REFERENCE = (
    "※"  # on both sides of the labels that the prose refers to, in hexadecimal so that they are no words
)
_REFERENCES = (r"\eqref", r"\ref", r"\cref", r"\Cref", r"\autoref")
_DISPLAY = re.compile(
    r"\\begin\{((?:equation|align|alignat|xalignat|flalign|gather|multline|eqnarray|displaymath|dmath|empheq"
    r"|IEEEeqnarray)\*?)\}"
)
_INLINE = {"$": "$", r"\(": r"\)", r"\begin{math}": r"\end{math}"}
_HEADING = re.compile(r"\\(?:part|chapter|(?:sub)*section)")
_SKIPPED = re.compile(r"\\begin\{(tikzpicture|picture|pspicture|thebibliography|axis)\}")
_AROUND = 600  # characters of prose that are kept


@dataclass
class Block:
    """`before` runs back to the last display, and `after` on to the next."""

    tokens: list[Token]
    place: Place
    is_display: bool
    before: str
    section: int
    environment: str = ""
    after: str = ""
    directives: list[Token] = field(default_factory=list)
    fault: str = ""


def blocks(tokens: list[Token]) -> list[Block]:
    stream = Stream(tokens)
    found: list[Block] = []
    listening: list[Block] = []
    directives: list[Token] = []
    prose, section = "", 0
    while stream:
        token = stream.take()
        text = token.text
        if text.startswith(DIRECTIVE):
            directives.append(token)
            continue
        if skipped := _SKIPPED.fullmatch(text):
            _up_to(stream, rf"\end{{{skipped[1]}}}")
        elif block := _formula(token, stream, prose, section):
            block.directives = directives + [own for own in block.tokens if own.text.startswith(DIRECTIVE)]
            block.tokens = [own for own in block.tokens if not own.text.startswith(DIRECTIVE)]
            found.append(block)
            prose, directives = ("" if block.is_display else prose + FORMULA), []
            for own in listening:
                own.after += "" if block.is_display else FORMULA
            listening = [block] if block.is_display else [*listening[-40:], block]
            continue
        if text in _REFERENCES:
            prose += f"{REFERENCE}{spelled(stream.argument()).encode(errors='replace').hex()}{REFERENCE}"
            continue
        section += bool(_HEADING.fullmatch(text))
        is_break = text in (PARAGRAPH, r"\item") or _HEADING.fullmatch(text)
        word = BREAK if is_break else " " if text[0] in "\\~" else "" if text in "{}" else text
        prose = (prose + word)[-_AROUND:]
        listening = [own for own in listening if len(own.after) < _AROUND // 2]
        for own in listening:
            own.after += word
    if directives:
        found.append(Block([], directives[0].place, False, "", section, directives=directives))
    return found


def _formula(token: Token, stream: Stream, before: str, section: int) -> Block | None:
    text = token.text
    if text == r"\ensuremath":
        return Block(stream.argument(), token.place, False, before, section)
    name = found[1] if (found := _DISPLAY.fullmatch(text)) else ""
    closer = rf"\end{{{name}}}" if name else {"$$": "$$", r"\[": r"\]", **_INLINE}.get(text)
    if closer is None:
        return None
    if re.search("alignat|IEEE|empheq", name):
        stream.optional()
        stream.argument()
    tokens, closed = _up_to(stream, closer, is_formula=True)
    block = Block(tokens, token.place, text not in _INLINE, before, section, name)
    if not closed:
        stream.push(tokens)
        block.tokens, block.fault = tokens[:60], f"this {text} is never closed"
    return block


def _up_to(stream: Stream, closer: str, is_formula: bool = False) -> tuple[list[Token], bool]:
    """An open formula ends where another display or a section starts, and an inline one at a paragraph."""
    found: list[Token] = []
    depth, is_inline = 0, closer in _INLINE.values()
    while stream:
        token = stream.take()
        text = token.text
        if closer == "$" and text == "$$" and depth <= 0:
            stream.push([token._replace(text="$")])
            return found, True
        if text == closer and (depth <= 0 or closer != "$"):
            return found, True
        found.append(token)
        depth += (text == "{") - (text == "}")
        starts_another = closer not in ("$$", r"\]") and "gather" not in closer and _DISPLAY.fullmatch(text)
        if is_formula and (
            starts_another
            or _HEADING.fullmatch(text)
            or (text == PARAGRAPH and (is_inline or closer == "$$"))
        ):
            break
    return found, False
