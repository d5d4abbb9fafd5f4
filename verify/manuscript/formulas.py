"""A manuscript's formulas as chains, and the notation that they show."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from derivations.errors import BadInput
from verify.latex.tokens import Unread
from verify.manuscript import scope
from verify.manuscript.atoms import bare, is_atom
from verify.manuscript.directives import Directive, directives
from verify.manuscript.document.blocks import Block
from verify.manuscript.document.chains import Chain, chains
from verify.manuscript.document.layout import MAX_NESTING, TooDeep, cleaned
from verify.manuscript.document.members import Member
from verify.manuscript.document.tex import spelled, tokenise
from verify.manuscript.notation import Notation, words_in
from verify.manuscript.reader import Reader

_SLASHED = re.compile(
    r"(?<![A-Za-z\\])(?P<d>\\partial|d)\s*(?P<top>{0})\s*/\s*(?P=d)\s*(?P<bottom>{0})".format(
        r"(?:\\(?:bar|hat|tilde)\{\\?\w+\}|\\[A-Za-z]+|[A-Za-z])(?:[_^](?:\{[^{}]*\}|[\w*]))*(?:\([^()]*\))?"
    )
)
_BETWEEN = re.compile(r"(?P<bar>[]|]|\\r?vert) ?_(?:\{(?P<low>(?:[^{}=]|\{[^{}]*\})*)\}|(?P<one>\w)) ?\^")
_DIFFERENTIAL = re.compile(
    r"(?:(?<![A-Za-z\\])d|\{d\}) ?((?:\\(?:tilde|bar|hat)\{\\?\w+\})|\\[a-z]+|[A-Za-z])(?![A-Za-z(_])"
)


@dataclass
class Formula:
    block: Block
    text: str
    chains: list[tuple[Chain, list[Member]]] = field(default_factory=list)
    said: list[Directive] = field(default_factory=list)
    fault: str = ""
    is_stated: bool = False  # it is what a comment assumes

    def is_told(self, word: str) -> bool:
        return any(own.word == word for own in self.said)


def formulas(blocks: list[Block]) -> list[Formula]:
    found, waiting = [], list[Directive]()
    for block in blocks:
        said = directives(block.directives)
        for own in (own for own in said if own.word == "assume"):
            tokens = [token._replace(place=own.place) for token in tokenise(own.text, "")]
            assumed = Block(tokens, own.place, False, "", block.section)
            found.append(replace(_formula(assumed), is_stated=True))
        waiting += said
        found.append(_formula(block))
        found[-1].said = [own for own in waiting if block.is_display or own.word not in ("skip", "derived")]
        waiting = [own for own in waiting if own not in found[-1].said]
    return found


def _formula(block: Block) -> Formula:
    text = " ".join(spelled(block.tokens).split())
    if block.fault:
        return Formula(block, text, fault=block.fault)
    try:
        found = chains(cleaned(block.tokens), block.environment)
    except TooDeep:
        return Formula(block, text, fault=f"the formula is nested deeper than the limit of {MAX_NESTING}")
    return Formula(block, text, [(own, _spelled_out(own.members)) for own in found])


def _spelled_out(members: list[Member]) -> list[Member]:
    """dy/dx as a fraction, and in [F]_a^b the variable of the integral before it."""
    found, variable = [], ""
    for member in members:
        text = _SLASHED.sub(r"\\frac{\g<d> \g<top>}{\g<d> \g<bottom>}", member.text)
        if variable:
            text = _BETWEEN.sub(partial(_with_variable, variable), text)
        variable = [variable, *_DIFFERENTIAL.findall(text) * (r"\int" in text)][-1]
        found.append(replace(member, text=text))
    return found


def _with_variable(variable: str, ends: re.Match[str]) -> str:
    return f"{ends['bar']}_{{{variable}={ends['low'] or ends['one']}}}^"


def notation_of(found: list[Formula]) -> Notation:
    """Each formula is read once to see how its letters are used."""
    members = [
        (member.text, not place and (bool(chain.relations) or not formula.block.is_display), len(own) > 1)
        for formula in found
        for chain, own in formula.chains
        for place, member in enumerate(own)
        if member.text and (chain.relations or not formula.block.is_display)
    ]
    words = words_in((text for text, _, _ in members), (text for text, is_first, _ in members if is_first))
    blank, seen = Notation(words=words, variables=set("abcdefghijklmnopqrstuvwxyz")), Notation(words=words)
    for _ in range(2):  # the second time, indexed names have their patterns
        blank.indices, seen = seen.indices, Notation(words=words, indices=set(seen.indices))
        for text, is_first, is_related in dict.fromkeys(members):
            _survey(text, is_first, is_related, blank, seen)
    for said in (own for formula in found for own in formula.said if own.word in ("function", "variable")):
        for name in said.text.split(","):
            try:
                seen.stated[Reader(name, seen).whole().text.partition("(#")[0]] = said.word == "function"
            except Unread as error:
                raise BadInput(f"{said.place}: '{name.strip()}' is not a name: {error.cause}") from None
    seen.alone |= {name for name, is_function in seen.stated.items() if not is_function}
    return seen


def _survey(text: str, is_first: bool, is_related: bool, blank: Notation, seen: Notation) -> None:
    own = Notation()
    with suppress(Unread):
        reader = Reader(text, blank, seen=own)
        node = bare(reader.whole())
        is_single = is_atom(node) or node.kind == "constant"
        if is_first and node.kind == "power" and is_atom(node.parts[0]):
            own.labelled.update(reader.powers[-1:])
        if is_single and is_first:
            own.alone.add(node.text)
            own.labelled.update(reader.labels[-1:])
        if is_single and not is_related and node.text not in (r"\Delta", "d"):
            own.variables.clear()  # as in "the function f"
    if not scope.outside(text, frozenset()) or not own.variables:
        seen.variables |= own.variables
    for name in ("functions", "labelled", "indices", "alone"):
        getattr(seen, name).update(getattr(own, name))
