"""Reads a manuscript's names: any decoration, indices, labels, and the arguments of functions."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from verify.latex.names import starts_name
from verify.latex.syntax import Node
from verify.latex.tokens import CLOSERS, GREEK, Unread, spell
from verify.manuscript.atoms import SLOT, unplaced

if TYPE_CHECKING:
    from verify.manuscript.reader import Reader

_DECORATIONS = frozenset(
    rf"\{name}"
    for name in (
        *(
            "bar",
            "hat",
            "tilde",
            "check",
            "dot",
            "ddot",
            "underline",
            "breve",
            "acute",
            "grave",
            "mathring",
            "vec",
        ),
        *("mathcal", "mathbb", "mathbf", "boldsymbol", "bm", "pmb", "mathfrak", "mathtt", "mathrm"),
    )
)
_OTHER_LETTERS = frozenset(
    (
        r"\mho",
        r"\nabla",
        r"\aleph",
        r"\wp",
        r"\hbar",
        r"\varkappa",
        r"\digamma",
        r"\imath",
        r"\jmath",
        r"\beth",
        r"\gimel",
        r"\natural",
        r"\sharp",
        r"\flat",
        r"\eth",
        r"\blacktriangle",
        r"\triangle",
        r"\diamond",
    )
)
_MARK = re.compile(
    r".*(?:\*|,|\\(?:dagger|ddagger|circ|bullet|diamond|max|min|sharp|flat|infty|#)).*|\w*[-+]+|\(\w+\)"
)
_ANGLE = re.compile(r"\\bar\{(.+?)(?:\}(?:\||\\rceil)|(?:\||\\rceil)\})")


def starts(reader: Reader, ahead: int = 0) -> bool:
    text = reader.peek(ahead).text
    return starts_name(reader, ahead) or text in _DECORATIONS or text in _OTHER_LETTERS


def at_prescript(reader: Reader) -> bool:
    texts = [reader.peek(ahead).text for ahead in range(3)]
    return texts[0] in ("_", "^") or (texts[:2] == ["{", "}"] and texts[2] in ("_", "^"))


def at_marked_bracket(reader: Reader) -> bool:
    """Whether this is one name in brackets, such as (Ia)_n, or a quantity with a star."""
    if reader.peek().text != "(":
        return False
    depth, ahead = 1, 1
    while depth and (text := reader.peek(ahead).text):
        depth, ahead = depth + (text == "(") - (text == ")"), ahead + 1
    after = "".join(reader.peek(ahead + k).text for k in range(12))
    return bool(re.match(r"_(?!\{[^{}]*=)|\^\{?\*|\^(?:\{[^{}]*\}|\w)_|'(?!')", after)) and (
        after[0] != "'" or ahead < 5
    )


def read_atom(reader: Reader) -> Node:
    start = reader.peek().start
    before, arguments = _prescripts(reader)
    base = _base(reader)
    lower, raised, span, primes = _scripts(reader)
    index, indices = _index(reader, lower)
    stem, arguments = before + base + index, arguments + indices
    name = Node(
        "call" if arguments else "name", tuple(arguments), stem, start, reader.tokens[reader.at - 1].end
    )
    exponent = None
    if found := re.fullmatch(r"(\*)(-?\d.*|\\[a-z]+(?<!\\prime)|-.+)", spell(raised)):
        stem, exponent = f"{stem}^*", reader.part(found[2])
    elif raised and _is_label(reader, stem, raised):
        stem += _script("^", spell(raised))
        reader.labels.append(stem)
    elif span:
        resume, reader.at = reader.at, span[0]
        exponent, reader.at = reader.argument(script=True), resume
        name = replace(name, end=reader.tokens[span[0] - 2].end if span[1] == resume else name.end)
        if stem != "e":
            reader.powers.append(stem + _script("^", spell(raised)))
    stem += "'" * primes
    node = replace(name, text=stem)
    if exponent is None and _is_called(reader, stem, bool(primes)):
        return _call(reader, node)
    if exponent and stem != "e" and _arguments_ahead(reader) == "list":  # as in \sigma^2(t, x)
        return reader.node("power", start, unplaced(_call(reader, node)), exponent)
    if (
        reader.peek().text not in CLOSERS
        and not (stem == "d" and starts(reader))
        and not (stem == "e" and exponent)
    ):
        reader.seen.variables.add(stem)
    is_constant = stem == "e" if exponent else stem == "e" and not {"e"} & reader.notation.alone
    if is_constant or (stem == r"\pi" and stem not in reader.notation.alone):
        node = replace(node, kind="constant")
    if exponent is None:
        return node
    # With its subscript after the exponent, the base has no text of its own.
    return reader.node("power", start, node if node.end <= exponent.start else unplaced(node), exponent)


def _prescripts(reader: Reader) -> tuple[str, list[Node]]:
    if not at_prescript(reader):
        return "", []
    reader.accept("{", "}")
    lower, raised, _, _ = _scripts(reader)
    index, arguments = _index(reader, lower, are_indices=True)
    return "{}" + _script("^", spell(raised)) + index + " " * (not index.endswith("}")), arguments


def _base(reader: Reader) -> str:
    token = reader.peek()
    if word := reader.word():
        reader.at += len(word)
        return word
    if token.text == "(":
        begin = reader.at
        reader.skip_brackets()
        return spell([own.text for own in reader.tokens[begin : reader.at]])
    if not starts(reader):
        raise reader.fail("expected a name")
    reader.take()
    if token.text not in _DECORATIONS:
        return token.text
    inner = spell(reader.raw_argument())
    if re.search(r"[-+=]|\\frac|\\sum", re.sub(r"[_^]\{.*\}", "", inner)) and token.text != r"\mathrm":
        reader.opaque = True
    return inner if token.text == r"\mathrm" and inner in ("e", *GREEK) else f"{token.text}{{{inner}}}"


def _scripts(reader: Reader) -> tuple[list[str], list[str], tuple[int, int] | None, int]:
    """The subscript, the first superscript and where it stands, and the primes."""
    lower: list[str] = []
    raised: list[str] = []
    span, primes = None, 0
    while (mark := reader.peek().text) in ("_", "'") or (
        mark == "^" and (not raised or reader.peek(2).text == r"\prime")
    ):
        reader.take()
        begin = reader.at
        if mark == "'":
            primes += 1
            continue
        texts = reader.raw_argument()
        if reader.tokens[begin].is_digit and reader.peek().is_digit and reader.touches():
            raise reader.fail(f"put braces around all the digits that belong to '{mark}'")
        if mark == "_":
            lower += [","] * bool(lower) + texts
            continue
        marks = [own for own in texts if own in (r"\prime", "'")]
        primes += len(marks) if len(texts) - len(marks) < 3 else 0
        if len(texts) > len(marks):
            raised = [own for own in texts if own not in marks] if len(texts) - len(marks) < 3 else texts
            span = begin, reader.at
    return lower, raised, span, primes


def _script(mark: str, text: str) -> str:
    return "" if not text else mark + text if len(text) == 1 and text != SLOT else f"{mark}{{{text}}}"


def _index(reader: Reader, texts: list[str], are_indices: bool = False) -> tuple[str, list[Node]]:
    """A subscript with a # for each index, and those."""
    pattern, arguments = "", []
    for part in re.split(r"((?:[,;:]|(?<!\})\|(?!\}))(?![^{]*\}))", spell(texts)):
        for piece in _pieces(reader, part):
            angle = _ANGLE.fullmatch(piece)
            found = _as_index(reader, angle[1] if angle else piece, are_indices or bool(angle))
            pattern += piece if found is None else rf"\overline{{{SLOT}}}|" if angle else SLOT
            arguments += [found] if found else []
    return _script("_", pattern), arguments


def _pieces(reader: Reader, part: str) -> list[str]:
    """`1t` and `it+1` are two subscripts each."""
    found = re.fullmatch(r"(\w|\\[a-z]+ )([a-z])([-+].+)?", part)
    splits = (
        found
        and found[2] in reader.notation.indices
        and (found[2] == "t" or found[1] in reader.notation.indices)
    )
    return [found[1].strip(), ",", found[2] + (found[3] or "")] if found and splits else [part]


def _as_index(reader: Reader, text: str, is_index: bool) -> Node | None:
    is_sum = bool(re.search(r"\w\}?[-+]\\?\w", text)) and r"\mathrm" not in text
    if (
        not (is_index or is_sum or text in reader.notation.indices or re.fullmatch(r"0|[1-9]\d*", text))
        or text in ",;:|"
    ):
        return None
    try:
        node = reader.part(text)
    except Unread:
        return None
    reader.seen.indices |= {own.text for own in node.walk() if own.kind == "name"}
    return node


def _is_label(reader: Reader, stem: str, raised: list[str]) -> bool:
    text, known = spell(raised), reader.notation
    whole, called = stem + _script("^", text), _arguments_ahead(reader)
    if re.match(r"\d+_", text) or (called == "list" and text[0] == "(" and stem != "e"):
        return True
    if (
        _MARK.fullmatch(text)
        and not re.search(r"\\(?:frac|int|sum)|\w\(", text)
        and not (stem == "e" and text[0] == "(")
    ):
        return not re.search(r"[\w}][-+*/][\w\\(]|\^|^-\w|^-\\", text) or "," in text
    if stem == "e" and not (len(raised) == 1 and called in ("list", "one")):
        return False
    if re.fullmatch(r"\\math[a-z]+\{[A-Za-z]{2,}\}", text) or (
        text == "-1" and called and stem in known.functions
    ):
        return True
    if text.isdigit():
        return (
            (f"{stem}^1" in known.labelled and reader.either(f"label {stem}", ""))
            or (text in "01" and whole in known.labelled)
            or (text == "0" and "_" in stem)
        )
    if not (text.isalpha() or len(raised) == 1 or re.fullmatch(r"\\math[a-z]+\{\w\}", text)):
        return False
    if called in ("list", "one") and (called == "list" or stem not in known.variables or text.isalpha()):
        reader.seen.labelled.add(whole)
        return True
    is_known = (
        all(own in known.variables or own in known.indices for own in raised) if text.isalpha() else True
    )
    if not is_known or (len(text) > 1 and text.isalpha() and (len(set(text)) < len(text) or text.isupper())):
        return True
    if whole in known.labelled:
        return reader.either(f"label {whole}", "") == (text.isalpha() or stem not in known.variables)
    return "_" in stem and text.isalpha() and not reader.either(f"label {whole}", "")


def _arguments_ahead(reader: Reader) -> str:
    """What a bracket at the cursor holds: a "list", "one" name or whole number, that "raised", or "other"."""
    opener = reader.peek().text
    if opener not in CLOSERS:
        return ""
    texts, depth, ahead = [], 0, 0
    while (text := reader.peek(ahead).text) and (depth or not ahead):
        depth += (text in (*CLOSERS, "{")) - (text in (*CLOSERS.values(), "}"))
        texts += [text] * (depth == 1 and ahead > 0 and text not in ("}", *CLOSERS.values()))
        ahead += 1
    inner = re.sub(
        r"[_^](?:\\[a-z]+|[\w*])?|'", "", " ".join(texts).replace("_ ", "_").replace("^ ", "^")
    ).split()
    if {",", ";", "="} & set(texts) or texts.count("|") == 1:
        return "list"
    if not ((len(inner) == 1 or "".join(inner).isdigit()) and opener == "(" and inner != [r"\frac"]):
        return "other"
    return "raised" if reader.peek(ahead).text == "^" else "one"


def _is_called(reader: Reader, stem: str, is_primed: bool) -> bool:
    held, known = _arguments_ahead(reader), reader.notation
    if not held:
        return False
    if stem in known.stated and held != "list":
        return known.stated[stem]
    is_function, is_variable = (
        stem in known.functions or (is_primed and stem.rstrip("'") in known.functions),
        stem in known.variables,
    )
    if held in ("list", "one") or (held == "raised" and is_function):
        reader.seen.functions.add(stem)
        return (
            held == "list"
            or not is_variable
            or reader.peek(1).text == "0"
            or reader.either(f"call {stem}", "")
        )
    if is_function != is_variable and (is_variable or reader.peek().text == "("):
        return is_function
    return reader.either(f"bracket {stem}", "") == (
        (reader.peek().text == "(" and (is_primed or stem in "fuFU")) or (is_function and not is_variable)
    )


def _call(reader: Reader, name: Node) -> Node:
    resume = reader.at
    try:
        arguments = reader.arguments(0, name.text)
    except Unread:
        # As in N(a = 2) and f(\cdot).
        reader.at = resume
        return reader.unopened(name.start, reader.skip_brackets)
    if name.text in ("O", "o", r"\mathcal{O}") and name.text not in reader.notation.variables:
        return reader.node("remainder", name.start, *arguments, text="o" if name.text == "o" else "O")
    if name.text == r"\Gamma" and len(arguments) == 1 and not reader.either("gamma", ""):
        return reader.node("function", name.start, *arguments, text="gamma")
    slots = ", ".join(SLOT * len(arguments))
    return reader.node("call", name.start, *name.parts, *arguments, text=f"{name.text}({slots})")
