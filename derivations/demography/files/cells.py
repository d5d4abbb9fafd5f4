"""What one cell says: an age group, a year or a span of years, a sex, or a number."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

OLDEST = 150
SEXES = ("female", "male", "total")


class Ages(NamedTuple):
    first: int
    last: int | None = None  # as far as the label says
    is_open: bool = False


class Period(NamedTuple):
    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


_UNIT = r"(?: ?(?:years?(?: old)?|yrs?|y|jahr(?:en?)?|ans?|anos?|anni|jaar))?"
_AGES = re.compile(
    rf"(?:age |y_ge|y|x|>= ?|≥ ?)?(\d{{1,3}})(?:[.,]0+)?{_UNIT}"
    rf"(?: ?(?:-+|to|bis|a|-y) ?(\d{{1,3}}){_UNIT})?"
    rf"( ?(?:\+|plus|-|(?:and|or|&|und|u\.|et|ou|y) "
    rf"(?:over|older|above|more|up|mehr|alter|plus|mas)){_UNIT})?"
)
_INFANTS = re.compile(rf"(?:< ?|under |unter |y_lt|less than |moins d.? ?)([15]){_UNIT}")
_YEAR = re.compile(r"x?(1[5-9]\d\d|2[0-3]\d\d)(?:[.,]0+|\*)?(?: ?[-/] ?(\d\d|\d{4})|([-+]))?")
# A letter of an unknown code page may stand for the umlaut.
_SEX_WORDS = {
    "female": r"fem(?:ales?)?|women|weiblich|frauen|femmes?|mujeres|vrouwen|donne|femmine",
    "male": r"males?|men|m.{1,2}nnlich|m.{1,2}nner|hommes?|hombres|mannen|uomini|maschi",
    "total": r"total|both(?: sexes)?|unisex|persons|insgesamt|gesamt|zusammen|ensemble",
}
_SEX_LETTERS = {
    "f": "female",
    "w": "female",
    "m": "male",
    "h": "male",
    "t": "total",
    "b": "total",
    "all": "total",
}
_MISSING = re.compile(r"[.…]*|[-–—/x]|:(?: ?[a-z]{1,3})?|#?n[./]?a\.?|nan|null|none", re.IGNORECASE)
_NUMBER = re.compile(
    r"([-+]?[\d.,]*\d[.,]?)(?:e([-+]?\d{1,3}))? ?([%‰]?)(?: ?[bdefprsuz]{1,3})?", re.IGNORECASE
)
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_SCALES = {"": 1, "%": 100, "‰": 1000}


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case, without accents, and with single spaces and plain hyphens."""
    bare = "".join(own for own in unicodedata.normalize("NFKD", text) if not unicodedata.combining(own))
    return " ".join(re.sub("[‐-―−]", "-", bare).casefold().split()).strip("'")


@lru_cache(maxsize=4096)
def ages_of(text: str) -> Ages | None:
    """
    >>> [tuple(ages_of(own)) for own in ("0 Jahre", "5 to 9", "110+")]
    [(0, None, False), (5, 9, False), (110, None, True)]
    """
    label = plain(text)
    if found := _INFANTS.fullmatch(label):
        return Ages(0, int(found[1]) - 1)
    if not (found := _AGES.fullmatch(label)) or int(found[1]) > OLDEST:
        return None
    first, last = int(found[1]), int(found[2]) if found[2] else None
    is_open = bool(found[3]) or label.startswith(("y_ge", ">", "≥"))
    if last is not None and not first <= last <= OLDEST:
        return Ages(first, None, True) if last == 999 else None
    return Ages(first, last, is_open)


@lru_cache(maxsize=4096)
def period_of(text: str) -> Period | None:
    """
    >>> str(period_of("2022/24")), str(period_of("2011+"))
    ('2022-2024', '2011')
    """
    if not (found := _YEAR.fullmatch(plain(text))):
        return None
    first, end = int(found[1]), found[2] or found[1]
    last = int(end) if len(end) == 4 else first + (int(end) - first) % 100
    return Period(first, last) if 0 <= last - first <= 10 else None


def sex_of(text: str) -> str | None:
    label = plain(text)
    words = (sex for sex, pattern in _SEX_WORDS.items() if re.fullmatch(pattern, label))
    return _SEX_LETTERS.get(label) or next(words, None)


def sexes_in(text: str) -> list[str]:
    """Those that a title names. Beside one of the others, "total" is about something else."""
    label = plain(text)
    found = [sex for sex, words in _SEX_WORDS.items() if re.search(rf"(?<![a-z])(?:{words})(?![a-z])", label)]
    return [own for own in found if own != "total"] or found


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def is_numeric(text: str) -> bool:
    return len(text) < 100 and bool(_NUMBER.fullmatch(_SPACED.sub("", text.replace("−", "-"))))


def decimal_mark(texts: Iterable[str], separator: str) -> str:
    """The one that most of these numbers show. 1,234 alone shows nothing.

    >>> decimal_mark(["100.000", "0,003"], ";"), decimal_mark(["100,000", "950"], "\\t")
    (',', '.')
    """
    votes, groups, has_bare = {".": 0, ",": 0}, set(), False
    for digits in (found[0] for text in texts if (found := re.search(r"[\d.,]*\d(?:e|)", text.lower()))):
        marks = re.findall("[.,]", digits)
        has_bare |= not marks
        if len(set(marks)) > 1 or (marks and not re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", digits)):
            votes[marks[-1]] += 1
        elif len(marks) > 1:
            votes["," if marks[0] == "." else "."] += 1
        else:
            groups.update(marks)
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    # With three decimals throughout, no number would lack its mark.
    return "," if separator == ";" and (groups == {"."}) == has_bare else "."


def number_of(text: str, mark: str) -> Fraction | None:
    """None unless it is a number with that decimal mark. A publisher's flag may follow it.

    >>> number_of("1 234,5", ","), number_of("83.3 bep", "."), number_of("0,01", ".")
    (Fraction(2469, 2), Fraction(833, 10), None)
    """
    if not is_numeric(text):
        return None
    found = _NUMBER.fullmatch(_SPACED.sub("", text.replace("−", "-")))
    assert found
    whole, _, decimals = found[1].partition(mark)
    if not re.fullmatch(r"[-+]?(?:\d*|[1-9]\d{0,2}(?:[.,]\d{3})+)", whole) or re.search("[.,]", decimals):
        return None
    return Fraction(f"{re.sub('[.,]', '', whole)}.{decimals}0e{found[2] or 0}") / _SCALES[found[3]]
