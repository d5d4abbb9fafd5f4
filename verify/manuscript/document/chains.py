"""Finds the chains of relations in a formula's rows and columns."""

import itertools
import re
import unicodedata
from dataclasses import dataclass, field

from verify.manuscript.document.layout import ASKED, DEFINED_AS, LABEL, WORDS
from verify.manuscript.document.tex import Token, is_word_command
from verify.results import Place

IMPLIES = "implies"
_RELATIONS = {
    spelling: relation
    for relation, spellings in {
        "=": "=",
        DEFINED_AS: r":= \equiv \coloneqq \triangleq ≡ ≔",
        "~": r"\approx \simeq \cong \doteq \approxeq \thickapprox \fallingdotseq ≈ ≃ ≅",
        "<": r"< \lt \ll",
        ">": r"> \gt \gg",
        "<=": r"\le \leq \leqslant \leqq <= ≤",
        ">=": r"\ge \geq \geqslant \geqq >= ≥",
        "in": r"\in ∈",
        "other": rf"{ASKED} \ne \neq ≠ \not \sim \propto \to \rightarrow → \longrightarrow \mapsto \leftarrow \notin"
        r" \subset \subseteq \gtrless \lessgtr \gtreqless \lesseqgtr \succ \succeq \prec \uparrow \downarrow"
        r" \lesssim \gtrsim \perp",
    }.items()
    for spelling in spellings.split()
}
_CONNECTIVE = re.compile(
    r"\\(?:implies|iff|therefore|(?:Long)?(?:[lL]eft)?[rR]ightarrow|leftrightarrow)|[⇒⇔⟹]"
)
_ARROWS = (r"\rightarrow", r"\longrightarrow", r"\to")
_SEPARATORS = frozenset(
    (",", ";", ":", r"\quad", r"\qquad", "&", r"\forall", r"\exists", r"\because", r"\land")
)
_SPACES = frozenset((" ", r"\,", r"\;", r"\:", "\\ ", "~", r"\enspace", r"\space", r"\thinspace"))
_IN_CASES = ("if", "for", "when", "and", "otherwise", "else")
_WIDE = ("\\ ", "~", r"\;")
_OPERATORS = frozenset(("+", "-", "−", "/", "*", r"\cdot", r"\times", r"\pm", r"\div"))
_OPENERS, _CLOSERS = (
    ("(", "[", r"\{", "{", r"\lbrace", r"\lbrack"),
    (")", "]", r"\}", "}", r"\rbrace", r"\rbrack"),
)
_LAYOUT = re.compile(
    r"\\(begin|end)\{(aligned|alignedat|split|gathered|multlined|array|[dr]*cases|align|equation)\*?\}"
)
_KEYWORD = re.compile(
    r"\s*(?:\(|(?:for|if|where|when|and|or|with|so|since|as|by|from|then|hence|thus|therefore|given|subject|such|s\.?\s?t"
    r"|i\.e|e\.g|because|using|otherwise|while|but|et|ou|où|si|avec|pour|und|mit|für)\b)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Member:
    text: str
    places: tuple[tuple[int, Place], ...]  # from each of these characters on

    def place(self, position: int = 0) -> Place:
        return next(own for start, own in reversed(self.places) if start <= max(position, 0))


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
        return list(map(_member, self.parts))


def chains(tokens: list[Token], environment: str = "") -> list[Chain]:
    """One that opens with a relation has an empty first member."""
    splitter = _Splitter(
        runs_on=environment.startswith("multline") or any(own.text == r"\begin{split}" for own in tokens)
    )
    for number, row in enumerate(_rows(_joined_signs(_flattened(tokens)))):
        splitter.add(_without_number(row), number)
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
        signs = [own.text for own in row if own.text not in _SPACES and own.text not in _SEPARATORS]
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
                text in _SPACES
                or (text in _SEPARATORS and text not in ",;:" and self.depth < 100)
                or (text in ",;:" and self.depth <= 0)
            ):
                chain and chain.parts[-1] and chain.parts[-1].append(
                    token._replace(text=text if text == r"\," else " ")
                )
            else:
                if chain is None:
                    self.found.append(
                        chain := Chain(lead=self.lead, row=number, unsure={0} if self.is_loose else set())
                    )
                    self.lead, self.is_loose = "", False
                if text in _RELATIONS and self.depth <= 0:
                    chain.relations.append(_RELATIONS[text])
                    chain.signs.append(text)
                    chain.parts.append([])
                    first = first or chain
                else:
                    chain.parts[-1].append(token)
                    self.depth += _deeper(text)
        self.main = first or chain or self.main
        others = [
            own for own in self.found[before:] if own.relations and own is not self.main and not own.lead
        ]
        self.rivals += bool(others and not self.main.lead) if self.main else 0
        if self.main and labels:
            self.main.label = self.main.label or labels[0]

    def _carried_on(self, row: list[Token], signs: list[str]) -> Chain | None:
        main, has_relation = self.main, any(own in _RELATIONS for own in _outside_braces(row))
        if has_relation and self.depth and (signs[0] in _RELATIONS or signs[0] not in _OPERATORS):
            self.depth = 0  # a bracket was left open
        if main is None or _CONNECTIVE.fullmatch(signs[0]) or signs[0] in _ARROWS:
            self.depth = 0
            return None
        last = _last(main)
        texts = [own.text for own in row if own.text not in _SPACES]
        aligned_on_relation = any(
            "&" in pair and set(pair) & _RELATIONS.keys() for pair in itertools.pairwise(texts)
        )
        if signs[0] in _RELATIONS:
            if last == "=" and main.relations and not main.parts[-1]:  # it is repeated on the next row
                del main.relations[-1], main.signs[-1], main.parts[-1]
            main.unsure |= {len(main.parts)} if self.rivals else set()
            self.lead = ""
            return main
        if last in _OPERATORS and signs[0] == last:
            main.unsure |= {len(main.parts) - 1} if last == "-" else set()
            main.parts[-1] = _member_tokens(main.parts[-1])[:-1]
            return main
        if last == "=" or last in _OPERATORS or self.depth > 0:
            return main
        if signs[0] in _OPERATORS and not (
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
        rest = [own.text for own in row[place + 1 :] if own.text not in _SPACES]
        after = next((own for own in rest if own not in _SEPARATORS), "")
        before = _last(chain) if chain else ""
        if text in _ARROWS:
            return IMPLIES if "=" in rest and (chain is None or chain.relations[-1:] == ["="]) else None
        if _CONNECTIVE.fullmatch(text):
            return IMPLIES
        waits = before == "=" or before in _OPERATORS
        goes_on = after in _RELATIONS or after in _OPERATORS - {"-"} or after in ("_", "^")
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
        goes_on |= after == "-" and text not in ",;:" and not any(own in _RELATIONS for own in rest)
        if (
            text not in ",;:"
            and chain
            and not (waits or goes_on)
            and after
            and not after.startswith(WORDS)
            and not any(own in _RELATIONS for own in rest)
        ):
            chain.unsure.add(len(chain.parts) - 1)
        return (
            None if waits or goes_on else " for " * (text == r"\forall") + " since " * (text == r"\because")
        )


def _last(chain: Chain) -> str:
    """Its last sign so far; "=" if a member is due. The star of x^* is no operator."""
    *_, before, last = ["", "=", *[own.text for own in chain.parts[-1][-8:] if own.text not in _SPACES]]
    return "}" if before in ("^", "_") else last


def _without_number(row: list[Token]) -> list[Token]:
    """A transcription has an equation's number as part of its last row."""
    texts = [own.text[:6] for own in row[-16:]]
    found = re.search(r"(?:[.,]|\\q?quad|~) *(\((?:[A-Z]\.?)?\d+[.\d]*[a-z]?\)) *$", "".join(texts))
    return row[: max(k for k, own in enumerate(row) if own.text == "(")] if found else row


def _deeper(text: str) -> int:
    """An environment counts for much, so that its own rows and columns are kept."""
    return (
        (text in _OPENERS)
        - (text in _CLOSERS)
        + 100 * (text.startswith(r"\begin{") - text.startswith(r"\end{"))
    )


def _outside_braces(row: list[Token]) -> list[str]:
    found, depth = [], 0
    for token in row:
        depth += _deeper(token.text) if token.text in "{}" or "{" in token.text[2:] else 0
        found += [token.text] * (depth <= 0)
    return found


def _flattened(tokens: list[Token]) -> list[Token]:
    """Without the environments that only arrange rows. After a relation, a braced array is a case distinction."""
    out: list[Token] = []
    kept: list[bool] = []
    skip = 0
    for place, token in enumerate(tokens):
        following = (
            [own.text for own in tokens[place + 1 : place + 40] if own.text != " "]
            if token.text[0] == "\\"
            else []
        )
        found = _LAYOUT.fullmatch(token.text)
        if skip:
            skip -= token.text != " "
        elif found and found[1] == "begin":
            texts = [own.text for own in out[-8:] if own.text not in _SPACES and own.text != "&"]
            braced = texts[-2:] == [r"\left", r"\{"]
            while braced and out.pop().text != r"\left":
                pass
            before = (texts[:-2] if braced else texts)[-1:]
            is_matrix = found[2] == "array" and texts[-1:] in (["("], ["["], ["|"])
            is_value = (
                bool(before)
                and (before[0] in _RELATIONS or before[0] in _OPERATORS)
                and (braced or "cases" in found[2])
            )
            kept.append(is_value or is_matrix)
            out += [token._replace(text=r"\begin{matrix}" if is_matrix else r"\begin{cases}")] * kept[-1]
            if found[2] in ("array", "alignedat") or following[:3:2] == ["[", "]"]:
                # Its columns' braces may have been taken for idle ones.
                skip = len(list(_columns(following)))
        elif found:
            out += [token._replace(text=r"\end{cases}")] * (kept.pop() if kept else False)
        elif (
            token.text in (r"\left", r"\right")
            and following[:1] == ["."]
            and not _is_evaluated(tokens, place)
        ) or (
            token.text == r"\right" and following[:1] == [r"\}"] and r"\{" not in (own.text for own in out)
        ):
            skip = 1
        else:
            out.append(token)
    return out


def _columns(texts: list[str]) -> list[str]:
    found = []
    for text in texts:
        if not re.fullmatch(r"[][|{}\d]|[lcrtb]+", text) or (
            found and found[-1].isalnum() and text.isalnum()
        ):
            break
        found.append(text)
    return found


def _is_evaluated(tokens: list[Token], place: int) -> bool:
    texts = "".join(own.text for own in tokens[place : place + 400] if own.text != " ")
    return bool(re.match(r"\\left\..*?\\right(?:\||\\r?vert)", texts))


def _joined_signs(tokens: list[Token]) -> list[Token]:
    """Signs of two characters, and the commas in numbers."""
    out: list[Token] = []
    has_decimal_commas = re.search(r"(?<![\d,(\[{])0,\d\d|\d,\d{4}", "".join(own.text[0] for own in tokens))
    for place, token in enumerate(tokens):
        pair = (out[-1].text if out else "") + token.text
        if pair in (":=", "=:", "<=", ">=", "=>", "=="):
            out[-1] = token._replace(text={"=:": ":=", "=>": r"\implies", "==": "="}.get(pair, pair))
        elif (
            token.text in _WIDE
            and sum(own.text in _WIDE for own in out[-4:] if all(x.text in _SPACES for x in out[-3:])) > 1
        ):
            out.append(token._replace(text=r"\quad"))
        elif token.text in (" ", "~", "\\ ") and _groups_digits(tokens, place):
            continue
        elif token.text == "." and [own.text for own in out[-3:]] == ["s", ".", "t"]:
            out[-3:] = [token._replace(text=f"{WORDS} subject to ")]
        elif token.text == "," and out and out[-1].text.isdigit():
            before = re.split(
                r"[^\d,.]", "".join(own.text[-1] for own in tokens[max(0, place - 30) : place])
            )[-1]
            after = re.split(
                r"[^\d,.]",
                "".join(own.text[0] for own in tokens[place + 1 : place + 30] if own.text != r"\,"),
            )[0]
            number = f"{before},{after}".strip(",.")
            is_grouped = after[:1].isdigit() and re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", number)
            is_decimal = (
                re.fullmatch(r"\d+,\d{2,}|0,[2-9]", number) and not _in_a_list(out) and after[:1].isdigit()
            )
            if has_decimal_commas and re.fullmatch(r"\d+,\d+", number) and after[:1].isdigit():
                is_grouped, is_decimal = False, True
            out += [] if is_grouped else [token._replace(text="." if is_decimal else ",")]
        else:
            out.append(token)
    return out


def _groups_digits(tokens: list[Token], place: int) -> bool:
    """Whether this is the space in 25 000."""
    if not (place and tokens[place - 1].text.isdigit()):
        return False
    before, after = (
        "".join(own.text[0] for own in part)
        for part in (tokens[max(0, place - 5) : place], tokens[place + 1 : place + 5])
    )
    return bool(re.search(r"(?<![\d.^_])\d{1,3}$", before) and re.match(r"\d{3}(?!\d)", after))


def _in_a_list(before: list[Token]) -> bool:
    opener = next((k for k in range(len(before) - 1, -1, -1) if not before[k].text.isdigit()), 0)
    return (
        before[opener].text in ("(", "[", r"\{", "{")
        and opener > 0
        and (before[opener - 1].text.isalpha() or before[opener - 1].text in ("_", r"\in"))
    )


def _rows(tokens: list[Token]) -> list[list[Token]]:
    rows: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (
            _deeper(token.text) if token.text in "{}" or token.text.startswith((r"\begin{", r"\end{")) else 0
        )
        if token.text in ("\\\\", r"\newline", r"\cr") and depth <= 0:
            rows.append([])
        else:
            rows[-1].append(token)
    return rows


def _member_tokens(tokens: list[Token]) -> list[Token]:
    end = len(tokens)
    while end and (
        tokens[end - 1].text in _SPACES
        or (tokens[end - 1].text in ".,;" and "".join(own.text for own in tokens[end - 3 : end]) != "...")
    ):
        end -= 1
    return tokens[:end]


def _member(tokens: list[Token]) -> Member:
    text, last, in_cases = "", "", 0
    places: list[tuple[int, Place]] = []
    for token in _member_tokens(tokens):
        own = r"\sharp" if token.text.lstrip("\\")[:1] == "#" else token.text  # a # marks an argument later
        in_cases += (own == r"\begin{cases}") - (own == r"\end{cases}")
        if own.startswith(WORDS):
            words = own.removeprefix(WORDS)
            own = (
                rf"\text{{{words.strip() if in_cases and words.strip() in _IN_CASES else _as_a_name(words)}}}"
            )
        if not places or places[-1][1] != token.place:
            places.append((len(text), token.place))
        if own != " " or last != " ":
            text += " " * (own[0].isalpha() and bool(last) and is_word_command(last)) + own
        last = own
    return Member(text, tuple(places))


def _as_a_name(words: str) -> str:
    plain = unicodedata.normalize("NFKD", words.title() if " " in words.strip() else words)
    return "".join(
        own if own.isascii() else f"u{ord(own):x}" for own in plain if own.isalnum() or own in "*+-"
    )
