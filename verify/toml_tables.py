"""TOML with typed keys, and errors that name the file, the line and the cause."""

import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from derivations.errors import BadInput, unknown
from derivations.text_files import SWALLOWED, UNDECODED

_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    dict: "a table",
    list: "a list",
}
_QUOTING = r"Put LaTeX in single quotes, as in '\frac{1}{2}': in double quotes a backslash starts an escape."

# What a line that is not TOML most likely suffers from.
_HINTS = (
    (UNDECODED, "The line is in a legacy code page. Save the file as UTF-8."),
    (r"^\s*```", "Remove the Markdown fence."),
    (r"[\xa0\u2000-\u200b\u202f\u3000]", "The line has a non-breaking or other special space."),
    ("[‘’“”]", "The line has typographic quotes; TOML needs straight ones."),
    (r'"[^"]*\\', _QUOTING),
    ("'.*'.*'", "A formula with a prime in it needs triple quotes: '''f'(x)'''."),
)


@dataclass(frozen=True)
class Section:
    """One table of a file. `offset` is where it starts in `text`, as far as that can be told."""

    data: dict[str, Any]
    file: str
    text: str
    offset: int = 0
    label: str = ""

    @staticmethod
    def parse(text: str, file: str) -> "Section":
        try:
            return Section(tomllib.loads(text), file, text)
        except (tomllib.TOMLDecodeError, ValueError) as error:
            place = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
            if not place:
                raise BadInput(f"{file}: not valid TOML: {error}") from None
            line = text.split("\n")[int(place[1]) - 1]
            hint = next((f" {words}" for pattern, words in _HINTS if re.search(pattern, line)), "")
            cause = str(error).replace(place[0], "")
            raise BadInput(f"{file}:{place[1]}:{place[2]}: not valid TOML: {cause}.{hint}") from None
        except RecursionError:
            raise BadInput(f"{file}: tables or lists are nested too deeply") from None

    @property
    def line(self) -> int:
        return self.text.count("\n", 0, self.offset) + 1

    def fail(self, cause: str, key: str = "") -> BadInput:
        place = self._at(key)
        return BadInput(f"{self.file}:{place.line}: {self.label + ': ' if self.label else ''}{cause}")

    def allow(self, keys: Collection[str]) -> None:
        for key in self.data:
            if key not in keys:
                raise self.fail(unknown("key", key, keys), key)

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        value = self.data.get(key, default)
        if key in self.data and type(value) is not kind:
            raise self.fail(f"'{key}' must be {_KINDS[kind]}", key)
        return self.checked(value, key) if isinstance(value, str) else value

    def texts(self, key: str, numbers: bool = False) -> tuple[str, ...]:
        """A list of strings, where one string alone will do."""
        value = self.data.get(key, [])
        values = [value] if isinstance(value, str) else value
        if numbers and isinstance(values, list):
            values = [str(own) if type(own) is int else own for own in values]
        if not isinstance(values, list) or not all(isinstance(item, str) for item in values):
            raise self.fail(f"'{key}' must be a list of texts in quotes", key)
        return tuple(self.checked(item, key) for item in values)

    def child(self, key: str, label: str = "") -> "Section":
        return Section(
            self.get(key, dict, {}), self.file, self.text, self._at(key).offset, label or self.label
        )

    def checked(self, value: str, key: str) -> str:
        if UNDECODED in value:
            cause = f"'{key}' has a character in a legacy code page, and the file does not say which"
            raise self.fail(f"{cause}. Save the file as UTF-8.", key)
        swallowed = SWALLOWED.search(value)
        if swallowed and swallowed[0] not in self.text:
            raise self.fail(f"'{key}' has lost a backslash. {_QUOTING}", key)
        return value

    def _at(self, key: str) -> "Section":
        pattern = re.compile(rf"""(?<![\w\\-])['"]?{re.escape(key)}['"]?\s*[=\].]""")
        found = pattern.search(self.text, self.offset) if key in self.data else None
        return Section(self.data, self.file, self.text, found.start()) if found else self
