"""What a column's heading or a file's title says of the numbers under it."""

import re
from dataclasses import dataclass

from derivations.demography.files.cells import Period, period_of, plain, sex_of, sexes_in

Q, M, L, E, HEADS, OTHER = "q_x", "m_x", "l_x", "e_x", "population", "other"

_SYMBOL = re.compile(r"(?<![a-z])[n\d]*_?(?!by|my)([a-z])\s?[_(\[{]*\s?[xy](?![a-z+])|^\d*([qle])$")
_DERIVED = re.compile(
    r"(?<![a-z])(?:s\.?e|s\.?d|std|var|variance|m\.e|error|ci|lower|upper"
    r"|log|ln|logit|improvement|force of)(?![a-z])"
    r"|% of"
)
_OF_LETTER = {"q": Q, "m": M, "l": L, "e": E}
_IN_WORDS = {
    Q: r"prob\w*\.? of (?:dying|death)|(?:death|mortality) prob|probdeath|sterbe.?wahrsch|quotients? de mort",
    M: r"death ?rates?|central (?:mortality )?rate|sterbe(?:rate|ziffer)",
    OTHER: r"person.years|exposure|\bdeaths\b|\bbirths\b|fertility|surviv\w* prob|prob\w* of surviv"
    r"|berlebenswahrsch|density|growth|ratio\b|percentage",
    L: r"survivors|surviving|number of lives|berlebende|survivants",
    E: r"life ?exp|expectation of life|lebenserwartung|esperance de vie|^yr$",
    HEADS: r"(?<![a-z])pop(?:ulation|ulacion|olazione)?(?![a-z])|bev.{1,2}lkerung|^nr$",
}
_ROLES = {
    "age": r"(?:exact |attained |completed |vollendetes )?"
    r"(?:ages?|alter(?:sjahr|sgruppe)?|edad|eta|leeftijd|x)"
    r"(?:[ _.]?(?:group|grp|class|band|interval|start|\d+yearinterval|in years|in jahren|revolu|years|x))*",
    "year": r"(?:calendar[ _])?years?|time(?:[ _]period)?|period|jahr|annee|ano|anno|jaar",
    "sex": r"sexe?|sexo|gender|geschlecht",
    "country": r"country(?:[ _]?name| or area)?|location|geo|region(?:, subregion.*)?"
    r"|entity|popname|land|pays",
    "iso": r"iso[23]\S*(?: alpha.code)?",
    "code": r"loc(?:ation )?(?:id|code)|(?:country[ _]?)?code",
    "variant": r"variant",
    "measure": r"indic_de|element|indicator|measure",
    "unit": r"unit",
}
_ROLE = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items()))
_PER = re.compile(r"(?:per|pro|pour|je|[x×*]) ?(10{2,6}|mille|thousand|cent)\b|^(10{2,6})[ *·×]*[qm]|([%‰])")
_FACTORS = {"mille": 1000, "thousand": 1000, "‰": 1000, "cent": 100, "%": 100}
_DATED = re.compile(
    r"(?:last modified|released|published|based on|modified|updated|exported|downloaded"
    r"|created|generated|stand:|source|quelle|©).*"
    r"|\d{4}-\d\d-\d\d|\d\d?[-./]\w{1,3}[-./]\d{4}"
)


@dataclass(frozen=True)
class Label:
    """`per` is 1000 for a rate that is given per thousand."""

    measure: str | None = None
    sex: str | None = None
    period: Period | None = None
    per: int = 1

    def __or__(self, weaker: "Label") -> "Label":
        return Label(
            self.measure or weaker.measure,
            self.sex or weaker.sex,
            self.period or weaker.period,
            self.per if self.per > 1 or self.measure else weaker.per,
        )

    def __bool__(self) -> bool:
        return bool(self.measure or self.sex or self.period)


def role_of(heading: str) -> str | None:
    """Whether the column holds ages, years, sexes or the like, and no values."""
    found = _ROLE.fullmatch(re.sub(r"\s*(?:[(\[].*[)\]]|[*:]+|\\time\w*)$", "", plain(heading)).lstrip("# "))
    return found.lastgroup if found else None


def measure_of(text: str) -> str | None:
    label = plain(text).replace("_", " ")
    if _DERIVED.search(label):
        return OTHER
    if found := _SYMBOL.search(label):
        return _OF_LETTER.get(found[found.lastindex or 0], OTHER)
    return next((own for own, words in _IN_WORDS.items() if re.search(words, label)), None)


def label_of(heading: str) -> Label:
    """
    >>> label_of("PopFemale"), label_of("qx_m 2005").sex, label_of("1000 q(x)").per
    (Label(measure='population', sex='female', period=None, per=1), 'male', 1000)
    """
    if (period := period_of(heading)) or sex_of(heading):
        return Label(None, sex_of(heading), period)
    spaced = re.sub(
        r"(?i)^(pop|[qmle]x)(?=(?:fe)?male|total)|(?<=(?<![a-z])[qmle]x)(?=[fm]$)", r"\1 ", heading
    )
    spaced = re.sub(r"(?i)(?<=male)(?=[qmle]x|pop)", " ", spaced)
    measure = measure_of(spaced)
    if measure is None and re.search("[a-z]{3}", re.sub(r"\S*", _unless_a_label, plain(spaced))):
        return Label()  # as in "sex ratio, males per 100 females"
    last = re.split(r"[ _.]", re.sub(r"[ _.]\d{4}$", "", spaced.strip()))[-1]
    letter = sex_of(last.strip("()[]")) if measure and last != spaced else None
    letter = "female" if is_of_y(spaced) else letter
    sexes = sexes_in(spaced) or ([letter] if letter else [])
    return Label(measure, sexes[0] if len(sexes) == 1 else None, _period_in(spaced), per_of(spaced))


def is_of_y(heading: str) -> bool:
    """Actuaries write x for a man's age, and y for a woman's."""
    return bool(re.fullmatch(r"[qle]_?\(?y\)?", plain(heading)))


def _unless_a_label(word: re.Match[str]) -> str:
    return "" if sexes_in(word[0]) or word[0] in ("sexes", "year") else word[0]


def per_of(text: str) -> int:
    found = _PER.search(re.sub(r"(?<=\d)[ ,.'](?=000)", "", plain(text)))
    factor = found[found.lastindex or 0] if found else "1"
    return _FACTORS.get(factor) or int(factor)


def label_of_title(lines: list[str]) -> Label:
    """Only what it says without a rival."""
    text = " | ".join(_DATED.sub("", plain(own)) for own in lines)
    sexes, symbol = sexes_in(text), _SYMBOL.search(text)
    named = [own for own, words in _IN_WORDS.items() if re.search(words, text)]
    measure = measure_of(symbol[0]) if symbol else None
    if measure in (None, OTHER):
        # A life table is "of the population" too.
        measure = next(
            (own for own in named if own != HEADS or not re.search("table|tafel|mortal", text)), None
        )
    measure = OTHER if re.search("improvement|force of", text) else measure
    per = per_of(text) if re.search(r"(?:per|pro|pour|je) (?:10|mille|thousand)|‰", text) else 1
    return Label(measure, sexes[0] if len(sexes) == 1 else None, _period_in(text), per)


def _period_in(text: str) -> Period | None:
    spans = re.findall(r"(?<![\d.,/-])\d{4}(?: ?[-/] ?(?:\d{4}|\d\d))?(?![\d/-]|[.,]\d)", plain(text))
    found = {period for own in spans if (period := period_of(own))}
    return found.pop() if len(found) == 1 else None
