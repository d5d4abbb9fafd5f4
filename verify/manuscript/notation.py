"""What a manuscript's letters are, as its own formulas show."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

_RUN = re.compile(r"\\(?:text|math[a-z]+|operatorname|begin|end)\{[^{}]*\}|\\[A-Za-z]+|([A-Za-z]+)")
_SCRIPTS = re.compile(r"[_^](?:\{(?:[^{}]|\{[^{}]*\})*\}|\w)")
LONE = re.compile(r"([A-Za-z]+)\s*(?:\([^()]*\))?")
_FUNCTION = re.compile("ln|log|exp|max|min|sin|cos|tan|lim")


@dataclass
class Notation:
    """A first reading fills one in, and the second goes by it."""

    variables: set[str] = field(default_factory=set)  # seen in a formula with no bracket after it
    functions: set[str] = field(default_factory=set)  # seen with arguments that no product would have
    labelled: set[str] = field(default_factory=set)  # a name with its superscript, seen alone
    indices: set[str] = field(default_factory=lambda: {"t"})
    alone: set[str] = field(default_factory=set)  # names that a formula gives a value or a range
    words: frozenset[str] = frozenset()
    stated: dict[str, bool] = field(default_factory=dict)  # by a comment: whether it is a function


def words_in(members: Iterable[str], alone: Iterable[str]) -> frozenset[str]:
    """Runs of letters that are one name, such as NPV.

    >>> sorted(words_in(["NPV_t", "wL + rK", "w", "L", "price - r", "wL"], ["NPV_t", "wL"]))
    ['NPV', 'price']
    """

    def runs(text: str) -> list[str]:
        return [found[1] for found in _RUN.finditer(_SCRIPTS.sub(" ", text)) if found[1]]

    seen = Counter(run for text in members for run in runs(text))
    homes = Counter(letter for run in seen for letter in set(run))
    single = Counter(found[1] for text in alone if (found := LONE.fullmatch(_SCRIPTS.sub("", text))))

    def is_word(run: str) -> bool:
        if len(run) < 2 or _FUNCTION.match(run) or (run[0] == "d" and len(run) == 2):
            return False
        has_own_letter = any(homes[letter] == 1 for letter in run)
        is_lower = len(run) > 3 and run[1:].islower() and re.search("[aeiou]", run[1:])
        return bool(
            is_lower
            or (
                run in single
                and (has_own_letter or len(run) + single[run] > 3)
                and (run.isupper() or len(run) > 2)
            )
        )

    return frozenset(filter(is_word, seen))
