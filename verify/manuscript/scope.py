"""What is no algebra of real numbers, and so is left alone."""

import re
from collections.abc import Iterable

from verify.manuscript.document.blocks import Block

_BOLD = r"\\(?:mathbf|boldsymbol|bm|vec)\{\\?\w+\}"
_MATRIX = re.compile(
    r"\\begin\{\w*matrix|\\(?:top|intercal|det|otimes|odot)(?![A-Za-z])|\\\||\\[lr](?:Vert|angle)|\^\{?\\(?:mathsf|mathrm|text)\{T\}"
)
_CHANCE = re.compile(
    r"""\\(?:mathbb|mathrm|mathbf|mathsf|mathcal|operatorname|text)\{(?:[EP]|1|[Vv]ar|[Cc]ov|[Cc]orr|Pr|Prob|Esp|VaR)\}
        \}?(?=[_^\[(]|\\left|\\\{|\s*\\?[A-Za-z(\[])
    | \\(?:Pr|EE?|PP|Var|Cov|var|cov)(?![A-Za-z])
    | (?<![A-Za-z\\])(?:Var|Cov|var|cov|Pr|Prob)\s*(?:_\S+)?(?:\\left)?[(\[]
    | (?<![A-Za-z\\])E(?:_\{?[t0][^{}\s]{0,2}\}?)?\s*(?:\\left)?(?:\[|\\\{)
    | (?<![A-Za-z\\}])E_\{?[t0]\}?\s*\\?[A-Za-z(]
    | (?<![A-Za-z\\])[PE](?:\\left)?\([^()]*(?:[<>=|]|\\(?:[lg]eq?|mid|in)(?![A-Za-z]))""",
    re.VERBOSE,
)
_OPTIMUM = re.compile(
    r"\\(?:max|min|sup|inf)(?![A-Za-z])\s*(?:_|(?!\s*(?:\\left)?(?:[(\[]|\\\{)))|\\arg|\{(?:arg\s*)?(?:max|min)\}|arg\s*m"
)
_SET = re.compile(
    r"\\(?:cup|cap|emptyset|varnothing|setminus|bigcup)(?![A-Za-z])|\\(?:inf|sup)\s*(?:\\left)?(?:\\\{|\()|1_\{\\\{|\\mathbb\{[RNZ]\}|^(?:\\left)?\\\{.*[,:].*\\\}[_^{}\w\\=\s]*$|^(?:\\left)?[(\[][^()]*,.*[)\]]$"
)


def outside(text: str, matrices: frozenset[str]) -> str:
    """What a formula speaks of that is out of scope, if anything."""
    names = (
        re.findall(rf"{_BOLD}|\\[A-Za-z]+|[A-Z]", re.sub(r"[_^](?:\{[^{}]*\}|\w)", "", text))
        if matrices
        else ()
    )
    causes = {
        "vectors and matrices": _MATRIX.search(text) or not matrices.isdisjoint(names),
        "expectations and probabilities": _CHANCE.search(text),
        "sets and lists": _SET.search(text),
        "complex numbers": re.search(r"\\(?:Re|Im)(?![A-Za-z])", text),
        "values that a program fills in": "`" in text or r"\Sexpr" in text,
    }
    return next((own for own, applies in causes.items() if applies), "")


def is_an_optimum(text: str) -> bool:
    return bool(_OPTIMUM.search(text))


def matrices_in(formulas: Iterable[tuple[Block, str]]) -> frozenset[str]:
    """The names that the text calls matrices, and then all bold ones. Their products need not commute."""
    found, bold, speaks_of_them = set(), set(), False
    name = rf"\s*({_BOLD}|\\[A-Z][a-z]+|[A-Z])(?:_(?:\{{[^{{}}]*\}}|\w))?\s*"
    for block, text in formulas:
        bold.update(re.findall(_BOLD, text))
        found.update(
            re.findall(
                rf"(?<![A-Za-z]){name}&?\s*(?::?=|\\equiv)\s*&?\s*(?:\\left.)?\s*\\begin\{{(?:\w*matrix|array\}}\s*\{{?c)",
                text,
            )
        )
        found.update(re.findall(rf"{name}\^\{{?\\(?:top|intercal)", text))
        said = re.search(r"matri(?:x|ces)[\s,▫]*(?:and )?$", block.before[-30:]) or re.match(
            r"[^.,;¶]{0,12}\b(?:is|be|are|denotes?) [^.,;¶]{0,40}matri", block.after
        )
        if said and not block.is_display and (alone := re.fullmatch(name, text)):
            found.add(alone[1])
        speaks_of_them |= "matrix" in text or "matri" in block.before or "vector" in block.before
    return frozenset(
        found | bold
        if speaks_of_them
        else found | {own for own in bold if len(bold) < 3 or own.startswith(r"\vec")}
    )
