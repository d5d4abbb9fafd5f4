"""How the prose offers a formula: as derived, or as a premise. The words are mostly English."""

import re
from dataclasses import dataclass
from enum import IntEnum

from verify.manuscript.document.blocks import BREAK, REFERENCE, Block
from verify.manuscript.document.chains import IMPLIES, Chain


class Offer(IntEnum):
    NONE = 0
    FOLLOWS = 1  # "hence", "we get"
    REWRITTEN = 2  # "rearranging", an arrow, or the next row
    CHAIN = 3  # a later link of a chain


@dataclass(frozen=True)
class Wording:
    offer: Offer
    is_hedged: bool = False  # it may hold under a condition that is stated in words alone
    is_special: bool = False  # the words may say that some quantity is 0 or 1
    is_premise: bool = False  # they introduce an assumption, a definition or a condition
    is_aside: bool = False  # it stands in a line of prose, or after a "where"
    follows_on: bool = False  # an arrow or a row break ties it to the chain before
    is_next_row: bool = False  # only a row break does
    refers_to: frozenset[str] = frozenset()  # the labels that its sentence names


def _any_of(stems: str) -> re.Pattern[str]:
    """Each is the start of a word. An underscore stands for a space."""
    return re.compile(rf"\b(?:{'|'.join(stems.split()).replace('_', ' ')})", re.IGNORECASE)


_REWRITES = _any_of(
    r"""re-?arrang simplif re-?writ re-?express substitu solv(?:e|es|ed|ing)\b equivalent insert plug divid
    multipl(?:y|ied) differentiat integrat expand collect factor(?:ing|is|iz) cancel combin taking written_as
    be_written expressed_as reduces becomes? algebra manipulat invert subtract adding iterat evaluat putting
    or\W*$ that_is\W*$ i\.e remplaçant divisant multipliant réécri équivalent c'est-à-dire einsetz umform
    umstell sustitu reemplaz despej"""
)
_FOLLOWS = _any_of(
    r"""hence thus therefore so\b gives?\b giving yield gets?\b obtain impl(?:y|ie) follows leads?_to finds?\b
    have\b then\b arriv result deriv(?:e|ing) calculat comput consequent means using from\b comes_out shows?\b
    see_that conclude not(?:e|ice)_that donc ainsi alors d'où obtient folgt ergibt"""
)
_MISTAKEN = r" wrong incorrect mistake naive"
_HEDGES = _any_of(
    r"""suppos assum if\b instead cases?\b when\b unless without ignor neglect normali[sz] zero no\b special
    now\b guess conjectur approximat lineari[sz] steady stationary limit sett?(?:ing)?\b alternativ similar
    analog likewise whereas error false not\b"""
    + _MISTAKEN
)
_SPECIAL = _any_of(
    r"""without ignor neglect normali[sz] zero no\b special unit vanish drop omit cancel abstract absen
    equal_to_one constant independent proportional simplicity"""
    + _MISTAKEN
)
_PREMISES = _any_of(
    r"""suppos assum let\b defin denot consider subject_to s\.t guess conjectur condition requir satisf
    such_that equation_for must solves solve_the root if\b false not\b"""
    + _MISTAKEN
)
_EXPLAINS = re.compile(r"[\s,]*(?:where|with|since|because|using|as|for|if|when|here)\b", re.IGNORECASE)


def wording(block: Block, chain: Chain, previous: Chain | None) -> Wording:
    """`previous` is the chain before it in the same formula."""
    words = _lead_in(block.before)
    around = f"{words} {chain.lead} {chain.remark} {explanation(block.after)}"
    is_beside = previous is not None and chain.row == previous.row
    is_table = any(own.text == r"\begin{array}" for own in block.tokens)
    if previous and chain.lead:
        offer = _offer(chain.lead)
    else:
        offer = _offer(words) if not previous or is_beside or is_table else Offer.REWRITTEN
    explains = explanation(chain.lead if previous else words)
    return Wording(
        offer,
        is_hedged=bool(_HEDGES.search(around)),
        is_special=bool(_SPECIAL.search(around)),
        is_premise=bool(_PREMISES.search(f"{words} {chain.lead}")),
        is_aside=not block.is_display or bool(explains) or (is_beside and chain.lead != IMPLIES),
        follows_on=bool(previous) and chain.lead in (IMPLIES, ""),
        is_next_row=bool(previous) and not chain.lead,
        refers_to=_references(words),
    )


def explanation(after: str) -> str:
    """The "where ..." or "since ..." that follows a formula, to the end of its sentence."""
    text = after.lstrip(f"{BREAK} ")
    return re.split(rf"\.\s|{BREAK}", text)[0] if _EXPLAINS.match(text) else ""


def _lead_in(before: str) -> str:
    """The sentence that runs up to a formula."""
    sentences = re.split(rf"(?<![A-Z])(?<!\beq)(?<!\bEq)(?<!i\.e)[.!?]\s+|{BREAK}", before)
    return next((own for own in reversed(sentences) if re.search("[A-Za-z]{2}", own)), "")


def _references(words: str) -> frozenset[str]:
    found = re.findall(rf"{REFERENCE}((?:[0-9a-f]{{2}})+){REFERENCE}", words)
    labels = (bytes.fromhex(own).decode(errors="replace") for own in found)
    return frozenset(label.strip() for own in labels for label in own.split(","))


def _offer(words: str) -> Offer:
    if words == IMPLIES or _REWRITES.search(words):
        return Offer.REWRITTEN
    return Offer.FOLLOWS if _FOLLOWS.search(words) else Offer.NONE
