"""Opens a report that was stored as JSON."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from derivations.errors import BadInput
from derivations.text_files import decoded, read_bytes
from verify.results import FORMAT, VERDICTS, Cells, Report, Result

MAX_BYTES = 100_000_000
_WORDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    dict: "an object",
    list: "a list",
}


def read_report(path: Path) -> Report:
    """Fields that a later release has added are passed over."""
    name = str(path)
    try:
        data = json.loads(decoded(read_bytes(path, name, MAX_BYTES), name))
        if not isinstance(data, dict) or "results" not in data:
            raise BadInput(f"{name}: this JSON is not a report of `check` or `eq`")
        if data.get("format") != FORMAT:
            raise BadInput(f"{name}: this release reads format {FORMAT}, not {data.get('format')!r:.20}")
        return _built(Report, {"versions": {}, **data}, f"{name}: report")
    except json.JSONDecodeError as error:
        raise BadInput(f"{name}:{error.lineno}:{error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise BadInput(f"{name}: its lists are nested too deeply") from None


@cache
def _types(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind, localns={"Claim": object})
    return {own.name: hints[own.name] for own in fields(kind) if not own.name.startswith("_")}


def _built(kind: Any, value: Any, place: str) -> Any:
    if get_origin(kind) is UnionType:
        return (
            None
            if value is None
            else _built(next(k for k in get_args(kind) if k is not NoneType), value, place)
        )
    origin, parts = get_origin(kind), get_args(kind)
    plain = dict if is_dataclass(kind) or origin is Mapping else list if origin is tuple else kind
    if type(value) is not plain and (plain, type(value)) != (float, int):
        raise BadInput(f"{place} must be {_WORDS[plain]}")
    if origin is tuple:
        return tuple(_built(parts[0], own, f"{place}[{k}]") for k, own in enumerate(value))
    if origin is Mapping:
        return {key: _built(parts[1], own, f"{place}.{key}") for key, own in value.items()}
    return _record(kind, value, place) if plain is dict else value


def _record(kind: Any, value: dict[str, Any], place: str) -> Any:
    # What has no value is left out of the JSON.
    absent = {name: None for name, own in _types(kind).items() if NoneType in get_args(own)}
    known = absent | {
        name: _built(own, value[name], f"{place}.{name}")
        for name, own in _types(kind).items()
        if name in value
    }
    if kind is Result:
        if known.get("verdict") not in VERDICTS:
            raise BadInput(f"{place}.verdict must be one of {', '.join(VERDICTS)}")
        known["cells"] = Cells(known.get("cells") or ())
    try:
        return kind(**known)
    except TypeError:
        missing = next(name for name in _types(kind) if name not in known)
        raise BadInput(f"{place} lacks its '{missing}'") from None
