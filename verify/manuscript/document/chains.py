"""Finds the chains of relations in a formula's rows and columns."""

import itertools
import re
from dataclasses import dataclass, field

from verify.manuscript.document.layout import LABEL, WORDS
from verify.manuscript.document.members import Member, member_of, trimmed
from verify.manuscript.document.rows import rows_of
from verify.manuscript.document.signs import OPERATORS, RELATIONS, SPACES, deeper
from verify.manuscript.document.tex import Token

IMPLIES = "implies"
_CONNECTIVE = re.compile(
    r"\\(?:implies|iff|therefore|(?:Long)?(?:[lL]eft)?[rR]ightarrow|leftrightarrow)|[⇒⇔⟹]"
)
_ARROWS = (r"\rightarrow", r"\longrightarrow", r"\to")
_SEPARATORS = frozenset(
    (",", ";", ":", r"\quad", r"\qquad", "&", r"\forall", r"\exists", r"\because", r"\land")
)
_KEYWORD = re.compile(
    r"\s*(?:\(|(?:for|if|where|when|and|or|with|so|since|as|by|from|then|hence|thus|therefore|given|subject|such|s\.?\s?t"
    r"|i\.e|e\.g|because|using|otherwise|while|but|et|ou|où|si|avec|pour|und|mit|für)\b)",
    re.IGNORECASE,
)


@dataclass
class Chain:
    """`lead` is what joins it to the formula before: `IMPLIES`, or the words between them."""

    parts: list[list[Token]] = field(default_factory=lambda: [[]])
    relations: list[str] = field(default_factory=list)
    signs: list[str] = field(default_factory=list)  # the relations as written
    lead: str = ""
    row: int = 0
    label: str = ""
    remark: str = ""  # the words beside it
    unsure: set[int] = field(default_factory=set)  # members whose start or end is a guess

    @property
    def members(self) -> list[Member]:
        return list(map(member_of, self.parts))


def chains(tokens: list[Token], environment: str = "") -> list[Chain]:
    """One that opens with a relation has an empty first member."""
    splitter = _Splitter(
        runs_on=environment.startswith("multline") or any(own.text == r"\begin{split}" for own in tokens)
    )
    for number, row in enumerate(rows_of(tokens)):
        splitter.add(row, number)
    return [own for own in splitter.found if any(own.parts)]


@dataclass
class _Splitter:
    runs_on: bool
    found: list[Chain] = field(default_factory=list)
    main: Chain | None = None  # the chain that the next row may carry on
    rivals: int = 0  # other chains that it might
    depth: int = 0
    lead: str = ""
    is_loose: bool = False

    def add(self, row: list[Token], number: int) -> None:
        labels = [own.text.removeprefix(LABEL) for own in row if own.text.startswith(LABEL)]
        row = [own for own in row if not own.text.startswith(LABEL)]
        signs = [own.text for own in row if own.text not in SPACES and own.text not in _SEPARATORS]
        if not signs:
            return
        chain, before = self._carried_on(row, signs), len(self.found)
        self.rivals *= chain is not None
        first = chain
        for place, token in enumerate(row):
            text = token.text
            if self.depth <= 0 and (lead := self._break(row, place, chain)) is not None:
                if chain and lead != IMPLIES:
                    chain.remark += lead
                chain, self.lead = None, lead if lead == IMPLIES else self.lead + lead
                first = None if lead == IMPLIES else first
            elif (
                text in SPACES
                or (text in _SEPARATORS and text not in ",;:" and self.depth < 100)
                or (text in ",;:" and self.depth <= 0)
            ):
                if chain and chain.parts[-1]:
                    chain.parts[-1].append(token._replace(text=text if text == r"\," else " "))
            else:
                if chain is None:
                    self.found.append(
                        chain := Chain(lead=self.lead, row=number, unsure={0} if self.is_loose else set())
                    )
                    self.lead, self.is_loose = "", False
                if text in RELATIONS and self.depth <= 0:
                    chain.relations.append(RELATIONS[text])
                    chain.signs.append(text)
                    chain.parts.append([])
                    first = first or chain
                else:
                    chain.parts[-1].append(token)
                    self.depth += deeper(text)
        self.main = first or chain or self.main
        others = [
            own for own in self.found[before:] if own.relations and own is not self.main and not own.lead
        ]
        self.rivals += bool(others and not self.main.lead) if self.main else 0
        if self.main and labels:
            self.main.label = self.main.label or labels[0]

    def _carried_on(self, row: list[Token], signs: list[str]) -> Chain | None:
        main, has_relation = self.main, any(own in RELATIONS for own in _outside_braces(row))
        if has_relation and self.depth and (signs[0] in RELATIONS or signs[0] not in OPERATORS):
            self.depth = 0  # a bracket was left open
        if main is None or _CONNECTIVE.fullmatch(signs[0]) or signs[0] in _ARROWS:
            self.depth = 0
            return None
        last = _last(main)
        texts = [own.text for own in row if own.text not in SPACES]
        aligned_on_relation = any(
            "&" in pair and set(pair) & RELATIONS.keys() for pair in itertools.pairwise(texts)
        )
        if signs[0] in RELATIONS:
            if last == "=" and main.relations and not main.parts[-1]:  # it is repeated on the next row
                del main.relations[-1], main.signs[-1], main.parts[-1]
            main.unsure |= {len(main.parts)} if self.rivals else set()
            self.lead = ""
            return main
        if last in OPERATORS and signs[0] == last:
            main.unsure |= {len(main.parts) - 1} if last == "-" else set()
            main.parts[-1] = trimmed(main.parts[-1])[:-1]
            return main
        if last == "=" or last in OPERATORS or self.depth > 0:
            return main
        if signs[0] in OPERATORS and not (
            signs[0] == "-" and has_relation and (aligned_on_relation or texts[0] != "&") and main.relations
        ):
            return main
        if signs[0].startswith(WORDS) or (has_relation and main.relations):
            return None
        # A row with no sign before it may be a further factor, or something else.
        main.unsure.add(len(main.parts) - 1)
        return main if (self.runs_on or texts[0] == "&") and last not in ".," and main.relations else None

    def _break(self, row: list[Token], place: int, chain: Chain | None) -> str | None:
        """The words, if a formula ends at this token."""
        text = row[place].text
        if not (
            text in _SEPARATORS or text in _ARROWS or text.startswith(WORDS) or _CONNECTIVE.fullmatch(text)
        ):
            return None
        rest = [own.text for own in row[place + 1 :] if own.text not in SPACES]
        after = next((own for own in rest if own not in _SEPARATORS), "")
        before = _last(chain) if chain else ""
        if text in _ARROWS:
            return IMPLIES if "=" in rest and (chain is None or chain.relations[-1:] == ["="]) else None
        if _CONNECTIVE.fullmatch(text):
            return IMPLIES
        waits = before == "=" or before in OPERATORS
        goes_on = after in RELATIONS or after in OPERATORS - {"-"} or after in ("_", "^")
        if text.startswith(WORDS):
            words = text.removeprefix(WORDS)
            is_tight = words == words.strip() and " " not in words and not before[-1:].isdigit()
            is_name = (
                waits or is_tight or (not before and (goes_on or after == "-"))
            ) and not words.rstrip().endswith(":")
            return (
                None
                if is_name and re.search(r"\w", words) and not (_KEYWORD.match(words) and not goes_on)
                else f" {words} "
            )
        if text == "&" and chain and not chain.relations and not (waits or goes_on or after == "-"):
            self.is_loose = True  # the cells of a table, or the start of a long member
            return ""
        if (
            text == ","
            and chain
            and before.isdigit()
            and row[place - 1].text.isdigit()
            and rest[:1]
            and row[place + 1].text.isdigit()
        ):
            chain.unsure.add(len(chain.parts) - 1)  # a decimal comma, or a list
        goes_on |= after == "-" and text not in ",;:" and not any(own in RELATIONS for own in rest)
        if (
            text not in ",;:"
            and chain
            and not (waits or goes_on)
            and after
            and not after.startswith(WORDS)
            and not any(own in RELATIONS for own in rest)
        ):
            chain.unsure.add(len(chain.parts) - 1)
        return (
            None if waits or goes_on else " for " * (text == r"\forall") + " since " * (text == r"\because")
        )


def _last(chain: Chain) -> str:
    """Its last sign so far; "=" if a member is due. The star of x^* is no operator."""
    *_, before, last = ["", "=", *[own.text for own in chain.parts[-1][-8:] if own.text not in SPACES]]
    return "}" if before in ("^", "_") else last


def _outside_braces(row: list[Token]) -> list[str]:
    found, depth = [], 0
    for token in row:
        depth += deeper(token.text) if token.text in "{}" or "{" in token.text[2:] else 0
        found += [token.text] * (depth <= 0)
    return found
