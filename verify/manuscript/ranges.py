"""The ranges that a manuscript states for single variables."""

import re
from dataclasses import dataclass
from fractions import Fraction

from verify.latex.syntax import Node, printed_number
from verify.manuscript.atoms import bare, is_atom


@dataclass(frozen=True)
class Range:
    low: Fraction | None = None
    high: Fraction | None = None

    def narrowed(self, other: "Range") -> "Range":
        """A range that contradicts an earlier one replaces it: the text has turned to another case."""
        both = Range(
            self.low if other.low is None else other.low, self.high if other.high is None else other.high
        )
        return other if both.low is not None and both.high is not None and both.low >= both.high else both


def _number(node: Node) -> Fraction | None:
    if (
        node.kind == "fraction"
        and all(own.kind == "number" for own in node.parts)
        and float(node.parts[1].text)
    ):
        return Fraction(node.parts[0].text) / Fraction(node.parts[1].text)
    found = printed_number(node)
    return found.value if found else None


def of_inequality(left: Node, relation: str, right: Node) -> tuple[str, Range] | None:
    small, large = map(bare, (left, right) if "<" in relation else (right, left))
    low, high = _number(small), _number(large)
    if is_atom(large) and low is not None:
        return large.text, Range(low=low)
    if small.kind == "function" and small.text == "abs" and is_atom(small.parts[0]) and high:
        return small.parts[0].text, Range(-high, high)
    return (small.text, Range(high=high)) if is_atom(small) and high is not None else None


def of_interval(text: str) -> Range | None:
    r"""
    >>> of_interval(r"\left(0, \infty\right)")
    Range(low=Fraction(0, 1), high=None)
    """
    end = r"\s*([-+]?(?:\d{1,9}(?:\.\d{1,9})?|\\infty))\s*"
    found = re.fullmatch(rf"[(\[\]]{end}[,;]{end}[)\]\[]", re.sub(r"\\left|\\right|\\,", "", text))
    ends = [None if "infty" in own else Fraction(own) for own in found.groups()] if found else []
    return Range(*ends) if ends and (None in ends or float(found[1]) < float(found[2])) else None  # type: ignore[index]
