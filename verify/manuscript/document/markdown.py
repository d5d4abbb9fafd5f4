"""Markdown as LaTeX with the same lines, so that one reader serves both."""

import re

_PARTS = re.compile(
    r"""(?P<front>\A---\n(?:[\w-]+:.*\n(?:.*\n)*?)(?:---|\.\.\.)$)
    | ^[ \t>]*(?P<fence>`{3,}|~{3,})[ \t]*(?P<language>[^`\n]*)\n
      (?P<fenced>(?s:.*?))^[ \t>]*(?P=fence)[`~]*[ \t]*$
    | <!--(?P<comment>(?s:.*?))-->
    | \$`(?P<quoted>[^`]+)`\$ | \{math\}`(?P<role>[^`]+)`
    | (?:\{eq\}`|\\(?:eq)?ref\{|\\@ref\()(?P<reference>[^`{}()\n]+)[`})]
    | (?P<code>`[^`\n]+`)
    | (?P<definition>^[ \t]*\\(?:(?:re)?newcommand|providecommand|def|DeclareMathOperator)\b.*$)
    | (?P<display>\$\$(?:(?!\n[ \t]*\n[ \t]*\n|\n\#+[ ])(?s:.))+?\$\$
        | \\begin\{(?P<name>equation|align|alignat|gather|multline|eqnarray|flalign)\*?\}
          (?s:.*?)\\end\{(?P=name)\*?\}
        | (?<!\\)\\\[(?=[^\]]*[=\\])(?s:.{1,5000}?)\\\])
    | \\\$
    | \$(?!\d[\d,.]*[a-zA-Z]?\s+[A-Za-z]{2})(?P<inline>(?:\\.|[^$\\\n]|\n(?![ \t]*[\n`~<$])){1,2000}?)
      \$(?!\d)
    | \\\((?P<bracketed>(?s:.{1,2000}?))\\\)
    | (?P<heading>^\#{1,6}[ ]) | (?P<item>^[ \t]*(?:\d{1,2}\.|[-*+])[ ]) | [\\{}%$#]""",
    re.VERBOSE | re.MULTILINE,
)


def as_latex(text: str) -> str:
    return _PARTS.sub(_part, _without_closing_fences(text))


def _without_closing_fences(text: str) -> str:
    """MyST's notes and exercises are fences with prose in them. Their ends must open no block of code."""
    lines, opened = text.split("\n"), list[tuple[str, bool]]()
    for place, line in enumerate(lines):
        if not (found := re.fullmatch(r"[ \t>]*(`{3,}|~{3,})[ \t]*([^`]*)", line)):
            continue
        if opened and not found[2].strip() and found[1].startswith(opened[-1][0]):
            lines[place] = "" if opened.pop()[1] else line
        elif not opened or opened[-1][1]:
            is_prose = bool(
                re.match(r"\{(?!math|code|r[ ,}]|python|julia|tikz|=)[\w:-]+\}", found[2], re.IGNORECASE)
            )
            opened.append((found[1], is_prose))
            lines[place] = "" if is_prose else line
    return "\n".join(lines)


def _part(found: re.Match[str]) -> str:
    breaks = "%\n" * found[0].count("\n")
    if found["fence"] and found["language"].strip() in ("math", "{math}"):
        labelled = re.sub(r"(?m)^[ \t]*:label:[ \t]*([\w:.-]+)", r"\\label{\1}", found["fenced"])
        body = re.sub(r"(?m)^[ \t]*:\w+:.*$", "", labelled)
        return f"\\[\n{_math(body)}\\]"
    if said := re.fullmatch(r"\s*paygcheck\s*:(.*)", found["comment"] or "", re.DOTALL | re.IGNORECASE):
        # A comment would swallow the rest of its line.
        return rf"\paygcheck{{{said[1].encode().hex()}}}{breaks}"
    if found["reference"]:
        return rf"\eqref{{{found['reference']}}}"
    if found["front"]:
        return "\n".join(
            next(iter(re.findall(r"\\(?:re)?newcommand.*", own)), "") for own in found[0].split("\n")
        )
    if found["definition"] or found["display"]:
        return _math(found[0])
    if inline := found["inline"] or found["quoted"] or found["role"] or found["bracketed"]:
        return rf"\({_math(inline)}\)"
    return r"\section{}" if found["heading"] else r"\item " if found["item"] else f" {breaks}"


def _math(text: str) -> str:
    """In a transcription, a bare percent sign is no comment. An empty line in a display ends nothing."""
    text = re.sub(r"(?m)(?<=\S)(?<!\\)( ?)%(?!.*paygcheck)", r"\1\\%", re.sub(r"(?m)^[ \t]*>+ ", "", text))
    text = re.sub(r"\(\\#(eq:[\w-]+)\)", r"\\label{\1}", text)
    return re.sub(r"\n(?=[ \t]*\n)", "\n%", text)
