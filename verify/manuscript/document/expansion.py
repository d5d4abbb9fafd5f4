"""The tokens of a manuscript's body, with its files put in and its macros expanded. Nothing is executed."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from derivations.errors import BadInput
from derivations.text_files import read_text
from verify.manuscript.document import markdown
from verify.manuscript.document.macros import FROZEN, Macros, define
from verify.manuscript.document.packages import DEFINITIONS, TELLTALES
from verify.manuscript.document.tex import DIRECTIVE, Stream, Token, spelled, tokenise
from verify.results import Place

MAX_TOKENS = 2_000_000  # read from files, and made by macros
MAX_MADE = 200_000  # by the macros of one line
MAX_FILES = 1000
_DEEPEST = 60
_INPUTS = {r"\input": "", r"\include": "", r"\subfile": "", r"\import": "/", r"\subimport": "/"}
_STYLES = {
    r"\usepackage": ".sty",
    r"\RequirePackage": ".sty",
    r"\documentclass": ".cls",
    r"\LoadClass": ".cls",
}
_BEGIN, _END = r"\begin{document}", r"\end{document}"


@dataclass(frozen=True)
class Body:
    tokens: list[Token]
    missing: list[tuple[Place, str]]  # files that were not read, and why
    files: list[Path]


@dataclass
class _Reading:
    main: Path
    macros: Macros = field(default_factory=dict)
    switches: dict[str, bool] = field(default_factory=lambda: {r"\iftrue": True, r"\iffalse": False})
    open_files: list[Path] = field(default_factory=list)
    body: Body = field(default_factory=lambda: Body([], [], []))
    count: int = 0
    made: Counter[Place] = field(default_factory=Counter)
    in_body: bool = True

    def read(self, path: Path, name: str, is_style: bool) -> None:
        self.open_files.append(path.resolve())
        self.body.files.append(path)
        text = read_text(path, name, legacy=True)
        is_markdown = (
            path.suffix.lower() != ".tex" and not is_style and path == self.main and _BEGIN not in text
        )
        tokens = tokenise(markdown.as_latex(text) if is_markdown else text, name, MAX_TOKENS + 1)
        self._spend(len(tokens), Place(name, 1))
        # A preamble only defines. So does a style file, which may hold any TeX.
        was_in_body, has_preamble = self.in_body, any(own.text == _BEGIN for own in tokens)
        self.in_body = was_in_body and not (is_style or has_preamble)
        self._run(Stream(tokens), self.body.tokens, was_in_body and has_preamble)
        self.in_body = was_in_body
        self.open_files.pop()

    def package(self, name: str) -> None:
        stream, found = Stream(tokenise(DEFINITIONS.get(name, ""), "")), Macros()
        while stream:
            define(stream.take(), stream, found, is_ours=True)
        self.macros = {own: replace(macro, built_in=True) for own, macro in found.items()} | self.macros

    def _run(self, stream: Stream, out: list[Token], may_begin: bool = False) -> None:
        while stream:
            token = stream.take()
            text = token.text
            if text[0] == "\\" and self._obeyed(token, stream):
                continue
            if text == _BEGIN and may_begin:
                self.in_body = True
            elif text == r"\endinput" or (text == _END and may_begin):
                return
            elif text.startswith(DIRECTIVE):
                out.append(
                    token._replace(text=DIRECTIVE + self._with_macros(text.removeprefix(DIRECTIVE), token))
                )
            elif self.in_body:
                out.append(token._replace(text=text[:-1]) if text[-1] == FROZEN else token)

    def _obeyed(self, token: Token, stream: Stream) -> bool:
        text = token.text
        if define(token, stream, self.macros) or self._switched(text, stream):
            return True
        if text in TELLTALES and text not in self.macros:
            self.package(TELLTALES[text])
        if text in _INPUTS or text in _STYLES:
            self._include(token, stream)
        elif text == r"\paygcheck":
            said = re.sub("[^0-9a-f]", "", spelled(stream.argument()))
            stream.push(
                [
                    token._replace(
                        text=DIRECTIVE
                        + bytes.fromhex(said[: len(said) // 2 * 2]).decode(errors="replace").strip()
                    )
                ]
            )
        elif text == r"\cancel" and len(stream.rest) > 1 and stream.rest[-2].depth:
            stream.push([token._replace(text=r"\check")])  # a macro's own letter, struck out, is a new name
        elif text == r"\@ifstar":
            starred, plain = stream.argument(), stream.argument()
            stream.push(starred if stream.accept("*") else plain)
        elif found := re.fullmatch(r"\\If(No)?(?:Value|Boolean)(T?)(F?)", text):
            is_true = bool(stream.argument()) != bool(found[1])
            yes, no = (stream.argument() if wanted else [] for wanted in found.group(2, 3))
            stream.push(yes if is_true else no)
        elif text in self.macros and (self.in_body or self._loads(text)):
            self._expand(token, stream)
        else:
            return False
        return True

    def _loads(self, name: str) -> bool:
        return any(own.text in _INPUTS or own.text in _STYLES for own in self.macros[name].body)

    def _expand(self, token: Token, stream: Stream) -> None:
        macro = self.macros[token.text]
        if token.depth < _DEEPEST:
            stream.push(tokens := macro.used(token, stream))
            self._spend(len(tokens) + 1, token.place)
            self.made[token.place] += len(tokens) + 1
            if self.made[token.place] > MAX_MADE:
                raise BadInput(f"{token.place}: the macros here grow beyond the limit of {MAX_MADE:,} tokens")
        elif any(own.text.startswith(r"\if") for own in macro.body):
            del self.macros[token.text]  # a loop, whose end only TeX can find
        else:
            raise BadInput(f"{token.place}: the macro {token.text} includes itself")

    def _spend(self, count: int, place: Place) -> None:
        self.count += count
        if self.count > MAX_TOKENS or len(self.body.files) > MAX_FILES:
            raise BadInput(
                f"{place}: with its files and macros, the manuscript is beyond the limit of "
                f"{MAX_TOKENS:,} tokens or {MAX_FILES:,} files"
            )

    def _switched(self, text: str, stream: Stream) -> bool:
        r"""Of \iffalse and of switches from \newif one branch is read; of other conditionals, both."""
        if text == r"\newif":
            self.switches[spelled(stream.argument())] = False
        elif (found := re.fullmatch(r"\\(\w+)(true|false)", text)) and rf"\if{found[1]}" in self.switches:
            self.switches[rf"\if{found[1]}"] = found[2] == "true"
        elif text in self.switches:
            branches: list[list[Token]] = [[]]
            depth = 0
            while stream and ((token := stream.take()).text != r"\fi" or depth):
                opens = token.text in self.switches or re.fullmatch(
                    r"\\if(x|num|dim|odd|mmode|defined|case)?", token.text
                )
                depth += bool(opens) - (token.text == r"\fi")
                branches += [[]] * (token.text == r"\else" and not depth)
                branches[-1] += [token] * (token.text != r"\else" or depth > 0)
            stream.push(branches[0] if self.switches[text] else next(iter(branches[1:]), []))
        else:
            return False
        return True

    def _include(self, token: Token, stream: Stream) -> None:
        stream.optional()
        written = stream.argument() if stream.peek() == "{" else self._bare_name(stream)
        names = self._as_text(written) + (
            "/" + self._as_text(stream.argument()) if _INPUTS.get(token.text) else ""
        )
        if token.text in _INPUTS:
            self._include_one(token, names, ".tex")
        for name in map(str.strip, names.split(",") if token.text in _STYLES else ()):
            self.package(name)
            self._include_one(token, name, _STYLES[token.text])

    def _with_macros(self, text: str, at: Token) -> str:
        stream, found = Stream(own._replace(place=at.place) for own in tokenise(text, "")), []
        while stream:
            if (token := stream.take()).text in self.macros:
                self._expand(token, stream)
            else:
                found.append(token)
        return spelled(found).replace(FROZEN, "")

    def _bare_name(self, stream: Stream) -> list[Token]:
        found = stream.argument()
        while stream and re.fullmatch(r"[\w./-]+", stream.rest[-1].text):
            found.append(stream.take())
        return found

    def _as_text(self, tokens: list[Token]) -> str:
        text = self._with_macros(spelled(tokens), tokens[0]) if tokens else ""
        return re.sub('["{}]', "", text.replace(r"\jobname", self.main.stem)).strip()

    def _include_one(self, token: Token, name: str, suffix: str) -> None:
        is_style, home = suffix != ".tex", self.main.parent
        spellings = [name + suffix, *[name] * (not is_style)]
        paths = [folder / own for folder in (home, self.open_files[-1].parent) for own in spellings]
        inside = [own for own in paths if _is_inside(own, home)]
        path = next((own for own in inside if os.path.isfile(own)), None)
        if path is None:
            outside = not inside or not _is_inside(paths[0], home)
            if outside or (self.in_body and not is_style):
                why = "lies outside the manuscript's folder" if outside else "was not found"
                self.body.missing.append((token.place, f"the file {name} {why}, and is not read"))
        elif path.resolve() in self.open_files and not is_style:
            raise BadInput(f"{token.place}: the file {name} includes itself")
        elif not is_style or path.resolve() not in (own.resolve() for own in self.body.files):
            shown = home / os.path.relpath(path.resolve(), home.resolve())
            self.read(path, shown.as_posix(), is_style)


def _is_inside(path: Path, folder: Path) -> bool:
    try:
        return path.resolve().is_relative_to(folder.resolve())
    except (OSError, ValueError, RuntimeError):
        return False


def expanded_body(path: Path, name: str) -> Body:
    reading = _Reading(path)
    reading.package("")
    try:
        reading.read(path, name, is_style=False)
    except RecursionError:
        raise BadInput(f"{name}: its files include each other too deeply") from None
    return reading.body
