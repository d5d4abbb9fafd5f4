"""How the prose offers a formula: as derived, or as a premise."""

import re
from enum import IntEnum

from verify.manuscript.document.blocks import BREAK, REFERENCE
from verify.manuscript.document.chains import IMPLIES


class Offer(IntEnum):
    NONE = 0
    FOLLOWS = 1  # "hence", "we get"
    REWRITTEN = 2  # "rearranging", an arrow, or the next row
    CHAIN = 3  # a later link of a chain


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})", re.IGNORECASE)


_REWRITES = _any_of(
    r"re-?arrang|simplif|re-?writ|re-?express|substitut|solv(?:e|es|ed|ing)\b|equivalent|insert|plug|divid|multipl(?:y|ied)"
    r"|differentiat|integrat|expand|collect|factor(?:ing|is|iz)|cancel|combin|taking|written as|be written|expressed as"
    r"|reduces|becomes?|algebra|manipulat|invert|subtract|adding|iterat|evaluat|putting|or\W*$|that is\W*$|i\.e"
)
_FOLLOWS = _any_of(
    r"hence|thus|therefore|so\b|gives?\b|giving|yield|gets?\b|obtain|impl(?:y|ie)|follows|leads? to|finds?\b|have\b|then\b"
    r"|arriv|result|deriv(?:e|ing)|calculat|comput|consequent|means|using|from\b|comes out|shows?\b|see that|conclude"
    r"|not(?:e|ice) that|donc|ainsi|alors|d'où|obtient|also|folgt|ergibt"
)
_HEDGES = _any_of(
    r"suppos|assum|if\b|instead|cases?\b|when\b|unless|without|ignor|neglect|normali[sz]|zero|no\b|special|now\b|guess"
    r"|conjectur|approximat|lineari[sz]|steady|stationary|limit|sett?(?:ing)?\b|alternativ|similar|analog|likewise|whereas"
    r"|wrong|incorrect|mistake|error|false|naive|not\b"
)
_SPECIAL = _any_of(
    r"without|ignor|neglect|normali[sz]|zero|no\b|special|unit|vanish|drop|omit|cancel|abstract|absen|equal to one"
    r"|constant|independent|proportional|simplicity|wrong|incorrect|mistake|naive"
)
_PREMISES = _any_of(
    r"suppos|assum|let\b|defin|denot|consider|subject to|s\.t|guess|conjectur|condition|requir|satisf|such that|equation for"
    r"|must|solves|solve the|root|if\b|wrong|incorrect|mistake|false|naive|not\b"
)
_EXPLAINS = re.compile(r"[\s,]*(?:where|with|since|because|using|as|for|if|when|here)\b", re.IGNORECASE)


def lead_in(before: str) -> str:
    """The sentence that runs up to a formula."""
    sentences = re.split(rf"(?<![A-Z])(?<!\beq)(?<!\bEq)(?<!i\.e)[.!?]\s+|{BREAK}", before)
    return next((own for own in reversed(sentences) if re.search("[A-Za-z]{2}", own)), "")


def references(words: str) -> frozenset[str]:
    found = re.findall(rf"{REFERENCE}((?:[0-9a-f]{{2}})+){REFERENCE}", words)
    return frozenset(
        label.strip() for own in found for label in bytes.fromhex(own).decode(errors="replace").split(",")
    )


def offer(words: str) -> Offer:
    if words == IMPLIES or _REWRITES.search(words):
        return Offer.REWRITTEN
    return Offer.FOLLOWS if _FOLLOWS.search(words) else Offer.NONE


def is_hedged(words: str) -> bool:
    """Whether it may hold under a condition that is stated in words alone."""
    return bool(_HEDGES.search(words))


def is_special(words: str) -> bool:
    """Whether they may say that some quantity is 0 or 1."""
    return bool(_SPECIAL.search(words))


def is_premise(words: str) -> bool:
    return bool(_PREMISES.search(words))


def explanation(after: str) -> str:
    """The "where ..." or "since ..." that follows a formula, to the end of its sentence."""
    text = after.lstrip(f"{BREAK} ")
    return re.split(rf"\.\s|{BREAK}", text)[0] if _EXPLAINS.match(text) else ""
