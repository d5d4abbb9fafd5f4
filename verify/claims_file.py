"""Reads a claims file. Its structure is checked here; its formulas are read when their claim is judged."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from derivations import catalogue
from derivations.calculus.expansion import MAX_ORDER
from derivations.calculus.unspecified import shape_of
from derivations.errors import BadInput, unknown
from derivations.text_files import read_text
from verify.claims import CAUSES, Claim, Column, Definition, Erratum, Setting, Source, Table
from verify.latex.statements import read_declaration
from verify.latex.tokens import Unread
from verify.results import FORMAT
from verify.toml_tables import Section

_SETTING_KEYS = ("assume", "declare", "define", "with", "error_on")
_STATEMENT_KEYS = (
    "latex",
    "around",
    "order",
    "tolerance",
    "standard_error",
    "rounded",
    "solves",
    "unique",
    "table",
    "each",
)
_SOUGHT = ("root", "argmax", "argmin")
_CLAIM_KEYS = (
    "id",
    *_STATEMENT_KEYS,
    *_SETTING_KEYS,
    "setting",
    "erratum",
    "unchecked",
    "where",
    "note",
    "ours",
)
_CLAIM_HEADER = re.compile(r"^[ \t]*\[\[\s*claim\s*\]\]", re.MULTILINE)


def read_claims(path: Path, name: str) -> Source:
    top = Section.parse(read_text(path, name), name)
    if "format" not in top.data:
        raise top.fail(f"a claims file starts with the line: format = {FORMAT}")
    if top.get("format", int) != FORMAT:
        raise top.fail(f"this release reads format {FORMAT}, not format {top.data['format']}", "format")
    top.allow(("format", "title", *_SETTING_KEYS, "setting", "claim"))
    common, named = replace(_setting(top), folder=str(path.absolute().parent)), top.child("setting")
    settings = {}
    for key in named.data:
        section = named.child(key, f"setting '{key}'")
        section.allow(_SETTING_KEYS)
        settings[key] = _setting(section)
    claims: dict[str, Claim] = {}
    for section in _claim_sections(top):
        claim = replace(_claim(section, common, settings), source=name)
        if claims.setdefault(claim.id, claim) is not claim:
            raise section.fail("an earlier claim has the same id", "id")
    return Source(name, top.get("title", str, ""), tuple(claims.values()))


def _claim_sections(top: Section) -> list[Section]:
    entries = top.data.get("claim", [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise top.fail("start each claim with the line [[claim]], in double brackets", "claim")
    if not entries:
        raise top.fail("there is no claim. Start each with the line [[claim]]")
    offsets = [found.end() for found in _CLAIM_HEADER.finditer(top.text)]
    offsets = offsets if len(offsets) == len(entries) else [0] * len(entries)
    return [
        Section(
            entry,
            top.file,
            top.text,
            offset,
            f"claim '{entry['id']}'" if "id" in entry else f"claim {number}",
        )
        for number, (entry, offset) in enumerate(zip(entries, offsets, strict=True), start=1)
    ]


def _claim(section: Section, setting: Setting, settings: Mapping[str, Setting]) -> Claim:
    section.allow(_CLAIM_KEYS)
    if not section.get("id", str, "").strip():
        raise section.fail("it needs an 'id'")
    for name in section.texts("setting"):
        if name not in settings:
            raise section.fail(unknown("setting", name, settings), "setting")
        setting += settings[name]
    claim = Claim(
        section.data["id"],
        setting=setting + _setting(section),
        unchecked=section.get("unchecked", str, ""),
        where=section.get("where", str, f"line {section.line}" if section.offset else ""),
        note=section.get("note", str, ""),
        ours=section.get("ours", bool, False),
    )
    claim = _stated(section, claim)
    if "erratum" not in section.data:
        return claim
    if claim.unchecked:
        raise section.fail("an erratum must be checked, so its claim cannot be 'unchecked'", "erratum")
    return replace(claim, erratum=_erratum(section.child("erratum", f"{section.label}, erratum"), claim))


def _stated(section: Section, base: Claim) -> Claim:
    """The claim with what this section states, which for an erratum is only what changes."""
    claim = replace(
        base,
        latex=section.get("latex", str, base.latex),
        around=section.get("around", str, base.around),
        order=_order(section, base.order),
        tolerance=_value(section, "tolerance") if "tolerance" in section.data else base.tolerance,
        standard_error=_value(section, "standard_error")
        if "standard_error" in section.data
        else base.standard_error,
        each=_each(section.child("each")) if "each" in section.data else base.each,
        rounded=section.get("rounded", bool, base.rounded),
        solves=section.texts("solves") or base.solves,
        unique=section.get("unique", bool, base.unique),
        table=_table(section.child("table"), base.table) if "table" in section.data else base.table,
    )
    faults = {
        "it needs 'latex', a 'table', or the reason why it is 'unchecked'": not (
            claim.latex or claim.table or claim.unchecked
        ),
        "give 'latex' or a 'table', not both": claim.latex and claim.table,
        "'order' belongs to an expansion, not to a 'tolerance'": claim.order is not None and claim.tolerance,
        "give 'around' or a 'tolerance', not both": claim.around and claim.tolerance,
        "a 'standard_error' goes with no 'around', 'tolerance' or 'solves'": claim.standard_error
        and (claim.around or claim.tolerance or claim.solves),
        "a table gives its parameters in 'given', not in 'each'": claim.each and claim.table,
        "'unique' needs 'solves', the equations that are solved": claim.unique and not claim.solves,
        "a solution is checked exactly, without 'around' or a 'tolerance'": claim.solves
        and (claim.around or claim.tolerance),
    }
    for cause, applies in faults.items():
        if applies:
            raise section.fail(cause)
    return claim


def _erratum(section: Section, claim: Claim) -> Erratum:
    section.allow(("cause", "note", "assume", *_STATEMENT_KEYS))
    cause = section.get("cause", str)
    if cause not in CAUSES:
        raise section.fail(
            unknown("cause", cause, CAUSES) if cause else f"it needs a 'cause': {', '.join(CAUSES)}", "cause"
        )
    if not section.data.keys() - {"cause", "note"}:
        raise section.fail("it needs the correction: 'latex', a 'table', or what to 'assume' as well")
    corrected = _stated(section, replace(claim, setting=claim.setting + _setting(section), note=""))
    return Erratum(cause, corrected, section.get("note", str, ""))


def _setting(section: Section) -> Setting:
    for head in section.texts("declare"):
        _check_head(section, head, "declare")
    defined, given = section.child("define"), section.child("with")
    _check_parameters(given)
    names = [_check_head(defined, head, head) for head in defined.data]
    for head, name in zip(defined.data, names, strict=True):
        if names.count(name) > 1:
            raise defined.fail(f"{name} is defined twice", head)
    definitions = tuple(_definition(defined, head) for head in defined.data)
    return Setting(
        section.texts("assume"),
        section.texts("declare"),
        definitions,
        _arguments(given),
        section.texts("error_on"),
    )


def _check_parameters(section: Section) -> None:
    for name in section.data:
        if name not in catalogue.parameters():
            raise section.fail(unknown("parameter", name, sorted(catalogue.parameters())), name)


def _each(section: Section) -> dict[str, tuple[str, ...]]:
    _check_parameters(section)
    for name in section.data:
        if not catalogue.parameters()[name].is_word:
            raise section.fail(
                rf"'{name}' takes a number. Assume a set for its letter, as in x \in \{{1, 2\}}", name
            )
        if not section.texts(name, numbers=True):
            raise section.fail(f"'{name}' needs at least one value", name)
    return {name: section.texts(name, numbers=True) for name in section.data}


def _check_head(section: Section, head: str, key: str) -> str:
    try:
        return read_declaration(section.checked(head, key))[0]
    except Unread as error:
        raise section.fail(f"'{head}' is not a name: {error.cause}", key) from None


def _definition(defined: Section, head: str) -> Definition:
    if not isinstance(defined.data[head], dict):
        return Definition(head, latex=_value(defined, head))
    section = defined.child(head, f"the definition of {head}")
    section.allow(("quantity", "with", "taylor", "around", "order", *_SOUGHT, "range", "any"))
    if section.data.keys() == {"any"}:
        return _shaped(section, head)
    for seek in (key for key in _SOUGHT if section.data.keys() == {key, "range"}):
        return Definition(head, section.get(seek, str), seek=seek, within=section.get("range", str))
    if section.data.keys() == {"taylor", "around", "order"} and section.get("around", str).strip():
        return Definition(
            head, section.get("taylor", str), around=section.get("around", str), order=_order(section, 0) or 0
        )
    if section.data.keys() - {"with"} != {"quantity"}:
        raise section.fail(
            "it needs 'quantity' and perhaps 'with'; 'taylor', 'around' and 'order'; "
            "'root', 'argmax' or 'argmin' with a 'range'; or 'any' alone"
        )
    name, arguments = section.get("quantity", str), _arguments(section.child("with"))
    try:
        quantity = catalogue.find(name)
        for parameter in arguments:
            quantity.parameter(parameter)
    except BadInput as error:
        raise section.fail(str(error)) from None
    return Definition(head, quantity=name, arguments=arguments)


def _shaped(section: Section, head: str) -> Definition:
    words, arity = section.texts("any"), len(read_declaration(head)[1])
    try:
        shape = shape_of(words)
    except BadInput as error:
        raise section.fail(str(error)) from None
    if not arity or (arity > 1 and (any(shape.relations[1:]) or shape.vanishing)):
        raise section.fail("a shape belongs to a function, and all but a sign to one of a single argument")
    return Definition(head, shape=words)


def _arguments(section: Section) -> dict[str, str]:
    return {name: _value(section, name) for name in section.data}


def _value(section: Section, key: str) -> str:
    """A formula. A number without quotes is taken as its decimal digits."""
    value = section.data[key]
    if type(value) in (int, float) and re.fullmatch(r"-?\d+(\.\d+)?", str(value)):
        return str(value)
    return section.get(key, str)


def _order(section: Section, default: int | None) -> int | None:
    order = section.get("order", int, default)
    if order is not None and not 0 <= order <= MAX_ORDER:
        raise section.fail(f"'order' must be from 0 to {MAX_ORDER}", "order")
    return order


def _table(section: Section, printed: Table | None) -> Table:
    section.allow(("given", "columns", "rows"))
    given = section.texts("given") or (printed.given if printed else ())
    columns = tuple(_column(section, entry) for entry in section.get("columns", list, []))
    columns = columns or (printed.columns if printed else ())
    rows = section.get("rows", list, [])
    if len(set(given)) < len(given):
        raise section.fail("a name stands twice in 'given'", "given")
    if not columns or not rows:
        raise section.fail("a table needs 'columns' and 'rows'")
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, list) or len(row) != len(given) + len(columns):
            raise section.fail(
                f"row {number} needs {len(given)} given values and then {len(columns)} cells", "rows"
            )
        if not all(type(cell) in (str, int) for cell in row):
            raise section.fail(
                f"row {number}: put each decimal in quotes, so that it keeps its last zeros", "rows"
            )
    return Table(
        given, columns, tuple(tuple(section.checked(str(cell), "rows") for cell in row) for row in rows)
    )


def _column(section: Section, entry: Any) -> Column:
    column = replace(section, data=entry if isinstance(entry, dict) else {"latex": entry})
    column.allow(("latex", "assume"))
    if not column.get("latex", str):
        raise section.fail("a column needs its 'latex'", "columns")
    return Column(column.data["latex"], column.texts("assume"))
