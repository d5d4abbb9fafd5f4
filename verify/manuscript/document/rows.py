"""The rows of a formula, whatever environments arrange them."""

import re

from verify.manuscript.document.layout import WORDS
from verify.manuscript.document.signs import OPERATORS, RELATIONS, SPACES, deeper
from verify.manuscript.document.tex import Token

_LAYOUT = re.compile(
    r"\\(begin|end)\{(aligned|alignedat|split|gathered|multlined|array|[dr]*cases|align|equation)\*?\}"
)
_WIDE = ("\\ ", "~", r"\;")


def rows_of(tokens: list[Token]) -> list[list[Token]]:
    return list(map(_without_number, _rows(_joined_signs(_flattened(tokens)))))


def _without_number(row: list[Token]) -> list[Token]:
    """A transcription has an equation's number as part of its last row."""
    texts = [own.text[:6] for own in row[-16:]]
    found = re.search(r"(?:[.,]|\\q?quad|~) *(\((?:[A-Z]\.?)?\d+[.\d]*[a-z]?\)) *$", "".join(texts))
    return row[: max(k for k, own in enumerate(row) if own.text == "(")] if found else row


def _flattened(tokens: list[Token]) -> list[Token]:
    """After a relation, a braced array is a distinction of cases. Other environments only arrange rows."""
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
            texts = [own.text for own in out[-8:] if own.text not in SPACES and own.text != "&"]
            braced = texts[-2:] == [r"\left", r"\{"]
            while braced and out.pop().text != r"\left":
                pass
            before = (texts[:-2] if braced else texts)[-1:]
            is_matrix = found[2] == "array" and texts[-1:] in (["("], ["["], ["|"])
            is_value = (
                bool(before)
                and (before[0] in RELATIONS or before[0] in OPERATORS)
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
    found: list[str] = []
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
            and sum(own.text in _WIDE for own in out[-4:] if all(x.text in SPACES for x in out[-3:])) > 1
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
            deeper(token.text) if token.text in "{}" or token.text.startswith((r"\begin{", r"\end{")) else 0
        )
        if token.text in ("\\\\", r"\newline", r"\cr") and depth <= 0:
            rows.append([])
        else:
            rows[-1].append(token)
    return rows
