"""The author's macros: their definitions, and one use of one."""

import re
from dataclasses import dataclass, replace

from verify.manuscript.document.tex import Stream, Token, spelled, tokenise

# Style files redefine these for their looks, in ways that only TeX can follow.
_KEPT = re.compile(
    r"""\\(?:begin|end|left|right|frac|sqrt|sum|prod|int|lim|label|tag|(?:eq)?ref|cite|text|item|chapter
    |caption|(?:sub)*section|paragraph|footnote|input|include|usepackage|par|bar|hat|tilde|d?dot|[lc]?dots
    |mathrm|def|(?:under|over)brace|[][()\\,;!{}])""",
    re.VERBOSE,
)
_LATEX = re.compile(r"\\(?:(?:re)?new|provide|DeclareRobust)(?:command|Command|robustcmd)")
_XPARSE = re.compile(r"\\(?:New|Renew|Provide|Declare)(?:Expandable)?DocumentCommand")
_DRAWS = re.compile(
    r"\\(?:kern|[hv]rule|ooalign|mathpalette|stackon|stackengine|rotatebox|reflectbox|tikz|[lr]lap)\b"
)
FROZEN = "\0"  # after the name of a command that \let copied before it was redefined


@dataclass(frozen=True)
class Macro:
    """A parameter is "" if plain, "[" or "{" for an optional one, "*" for a star, or its delimiter."""

    body: tuple[Token, ...]
    parameters: tuple[str, ...] = ()
    defaults: tuple[tuple[Token, ...], ...] = ()
    opener: str = ""  # what must follow its name
    built_in: bool = False

    def used(self, at: Token, stream: Stream) -> list[Token]:
        """Its body has the place of the use, and the arguments keep theirs."""
        defaults = iter(self.defaults)

        def placed(tokens: tuple[Token, ...]) -> list[Token]:
            return [Token(own.text, at.place, at.depth + 1) for own in tokens]

        if self.opener:
            stream.accept(self.opener)
        arguments = []
        for kind in self.parameters:
            if kind == "[":
                default, given = placed(next(defaults, ())), stream.optional()
                arguments.append(default if given is None else given)
            elif kind == "*":
                arguments.append([at._replace(text=own) for own in ("{*}" if stream.accept("*") else "{}")])
            elif kind == "{":
                arguments.append(stream.argument() if stream.peek() == "{" else [])
            else:
                arguments.append(stream.until(kind) if kind else stream.argument())
        found = []
        for token in placed(self.body):
            if token.text.startswith("##"):
                found.append(token._replace(text=token.text[1:]))
            elif token.text[0] == "#" and token.text[1:]:
                found += next(iter(arguments[int(token.text[1]) - 1 :]), [])
            else:
                found.append(token)
        return found


Macros = dict[str, Macro]


def define(token: Token, stream: Stream, macros: Macros, is_ours: bool = False) -> bool:
    """Reads the definition that starts with this token, if one does."""
    command = token.text
    if _LATEX.fullmatch(command) or command in (r"\newenvironment", r"\renewenvironment"):
        found = _latex(command, stream)
    elif command in (r"\def", r"\gdef", r"\edef", r"\xdef"):
        found = _plain(stream)
    elif command == r"\let":
        name, _, (other,) = _name(stream), stream.accept("="), stream.argument()[:1] or [token]
        found = {name: macros.get(other.text) or Macro((other._replace(text=other.text + FROZEN),))}
    elif command == r"\DeclareMathOperator":
        name = _name(stream)
        found = {
            name: Macro((*tokenise(r"\operatorname{", ""), *stream.argument(), token._replace(text="}")))
        }
    elif command == r"\DeclarePairedDelimiter":
        name, left, right = _name(stream), spelled(stream.argument()), spelled(stream.argument())
        found = {name: Macro(tuple(tokenise(rf"\left{left} #3 \right{right}", "")), ("*", "[", ""))}
    elif _XPARSE.fullmatch(command):
        found = _xparse(stream)
    else:
        return False
    for name, macro in found.items():
        is_new = name not in macros or macros[name].built_in
        is_internal = (
            not is_ours
            and any("@" in own.text and own.text != r"\@ifstar" for own in macro.body[:40])
            and "@" not in name
        )
        if (
            name[:1] == "\\"
            and not _KEPT.fullmatch(name)
            and not is_internal
            and (is_new or "rovide" not in command)
        ):
            macros[name] = _as_a_name(name, macro) if _DRAWS.search(spelled(macro.body)) else macro
    return True


def _as_a_name(name: str, macro: Macro) -> Macro:
    """A symbol that is drawn from boxes and rules is known by its macro."""
    if len(macro.parameters) > 1 or re.search(r"\\(?:begin|end|item|par)\b", spelled(macro.body)):
        return macro
    return replace(macro, body=tuple(tokenise(rf"\text{{{name[1:]}{'#1' * len(macro.parameters)}}}", "")))


def _name(stream: Stream) -> str:
    stream.accept("*")
    return spelled(stream.argument()).strip()


def _latex(command: str, stream: Stream) -> Macros:
    name, count, default = _name(stream), spelled(stream.optional() or ()).strip(), stream.optional()
    parameters = [""] * (int(count) if count in tuple("123456789") else 0)
    parameters[: default is not None] = ["["] * (default is not None)
    macro = Macro(tuple(stream.argument()), tuple(parameters), (tuple(default or ()),))
    if not command.endswith("environment"):
        return {name: macro}
    ending = Macro(tuple(stream.argument()))
    # Only an environment that opens a display matters here.
    opens = re.search(
        r"\\begin\{(?:equation|align|gather|eqnarray|multline|split)|\\\[|\$\$", spelled(macro.body)
    )
    return {rf"\begin{{{name}}}": macro, rf"\end{{{name}}}": ending} if opens and name not in opens[0] else {}


def _plain(stream: Stream) -> Macros:
    name = _name(stream)
    pattern = [own.text for own in stream.until("{") if own.text != " "]
    parameters = [
        "" if after.startswith("#") else after
        for own, after in zip(pattern, [*pattern[1:], ""], strict=False)
        if own[0] == "#"
    ]
    opener = pattern[0] if pattern and pattern[0][0] != "#" else ""
    return {name: Macro(tuple(stream.until("}")), tuple(parameters), (), opener)}


def _xparse(stream: Stream) -> Macros:
    name, kinds, body = _name(stream), Stream(stream.argument()), tuple(stream.argument())
    parameters, defaults = [], []
    while kind := spelled(kinds.argument()):
        if kind not in "moOsg":
            return {}
        parameters.append({"m": "", "s": "*", "g": "{"}.get(kind, "["))
        defaults += [tuple(kinds.argument() if kind == "O" else ())] * (kind in "oO")
    return {name: Macro(body, tuple(parameters), tuple(defaults))}
