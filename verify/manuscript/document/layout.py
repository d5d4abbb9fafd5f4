"""Takes colours, boxes, labels, notes and idle braces out of a formula."""

import re
import unicodedata

from verify.manuscript.document.tex import PARAGRAPH, Stream, Token, spelled

WORDS = "\\words"  # the start of a token that holds prose from inside a formula
LABEL = "\\label:"
DEFINED_AS, ASKED = ":=", "?="
MAX_NESTING = 60

_TEXT = re.compile(r"\\(?:text(?:rm|it|bf|sf|tt|up|sc|normal)?|[mhf]box|emph|(?:short)?intertext)")
_DROPPED = {  # with so many arguments
    **dict.fromkeys((r"\tag", r"\color", r"\hspace", r"\vspace", r"\mspace", r"\footnote", r"\noalign"), 1),
    **dict.fromkeys((r"\phantom", r"\hphantom", r"\vphantom", r"\eqref", r"\ref", r"\require", r"\cite"), 1),
    r"\footnotemark": 0,
    **dict.fromkeys((r"\setlength", r"\colorlet"), 2),
}
_IDLE = re.compile(
    r"\\(?:(?:display|text|script|scriptscript)style|(?:no)?limits|nonumber|notag|allowbreak|(?:math)?strut"
    r"|qedhere|hfill|hline|pause|displaybreak|boldmath|tiny|small|footnotesize|scriptsize|normalsize|[lL]arge"
    r"|[bB]igg?[lrm]?|middle|fi|else|ifmmode|centering|noindent|[!$/-])|[€£¥]"
)
_UNWRAPPED = {  # the last of so many arguments is kept
    **dict.fromkeys(
        (r"\boxed", r"\cancel", r"\bcancel", r"\xcancel", r"\ensuremath", r"\smash", r"\lefteqn"), 1
    ),
    **dict.fromkeys(
        (r"\mathclap", r"\mathop", r"\mathrel", r"\mathbin", r"\mathord", r"\alert", r"\Aboxed"), 1
    ),
    **dict.fromkeys(
        (r"\shoveleft", r"\shoveright", r"\underbrace", r"\overbrace", r"\underbracket", r"\bbox"), 1
    ),
    **dict.fromkeys(
        (r"\textcolor", r"\colorbox", r"\mathcolor", r"\cancelto", r"\scalebox", r"\raisebox"), 2
    ),
    r"\resizebox": 3,
}
_ONE_ARGUMENT = re.compile(
    r"[_^]|\\(?:math[a-z]+|boldsymbol|bm|pmb|operatorname|sqrt|(?:wide)?(?:hat|tilde)|bar|overline|underline|d*dot"
    r"|check|breve|vec|acute|grave)"
)
_TWO_ARGUMENTS = re.compile(r"\\[dtc]?(?:frac|binom)")
_OLD_FONTS = {
    r"\rm": r"\mathrm",
    r"\it": r"\mathit",
    r"\bf": r"\mathbf",
    r"\cal": r"\mathcal",
    r"\sf": r"\mathsf",
}
_JOINS = re.compile(r"[-+=<>,&/]|\\(?:\\|over|choose|cdot|times|approx|equiv|[lg]eq?)")
_STARTS_WHOLE = re.compile(r"\\(?:[dt]?frac|sqrt)")


class TooDeep(ValueError):
    pass


def cleaned(tokens: list[Token], nesting: int = 0) -> list[Token]:
    if nesting > MAX_NESTING:
        raise TooDeep
    stream = Stream(tokens)
    out: list[Token] = []

    def argument() -> list[Token]:
        found = stream.argument()
        text = found[0].text if len(found) == 1 else ""
        for _ in range(
            2
            if _TWO_ARGUMENTS.fullmatch(text)
            else bool(_ONE_ARGUMENT.fullmatch(text) or _TEXT.fullmatch(text))
        ):
            found += _braced(stream.argument(), found[0])
        return _stripped(cleaned(found, nesting + 1))

    while stream:
        token = stream.take()
        text = token.text
        if text in _DROPPED or text in _UNWRAPPED:
            stream.accept("*")
            stream.optional()
            for _ in range(_DROPPED[text] if text in _DROPPED else _UNWRAPPED[text] - 1):
                stream.argument()
            if text in _UNWRAPPED:
                inner = stream.argument()
                if "brac" in text and (stream.accept("_") or stream.accept("^")):
                    argument()
                stream.push(_braced([own for own in inner if own.text != "$"], token))
        elif text == r"\label":
            out += [token._replace(text=LABEL + spelled(stream.argument()))][: not nesting]
        elif text in (r"\overset", r"\stackrel", r"\underset"):
            out += _stacked(spelled(stream.argument()), argument(), token)
        elif _TEXT.fullmatch(text):
            out += _words(stream.argument(), token, nesting)
        elif text in _OLD_FONTS:
            stream.push([token._replace(text=_OLD_FONTS[text]), *_braced(stream.until(""), token)])
        elif text == "{":
            out += _group(cleaned(stream.until("}"), nesting + 1), token, stream.peek())
        elif _ONE_ARGUMENT.fullmatch(text) or _TWO_ARGUMENTS.fullmatch(text):
            stream.accept("*") if text == r"\operatorname" else None
            degree = stream.optional() if text == r"\sqrt" else None
            # In plain TeX, x^10 is x to the 1, and then a 0. The reader should see that, and say so.
            bare = text in "_^" and len(stream.peek()) == 1 and stream.peek() not in "{"
            arguments = [argument() for _ in range(2 if _TWO_ARGUMENTS.fullmatch(text) else 1)]
            if text in "_^" and out and out[-1].text in (r"\,", r"\;", "\\ ", "~", r"\:"):
                out += _braced([], token)
            if arguments[0] or text not in "_^":
                out += [token, *(_braced(degree, token, "[]") if degree else ())]
                out += [part for own in arguments for part in (own if bare else _braced(own, token))]
        elif text == "\\\\":
            stream.accept("*")
            if re.match(r"\[-?[\d.]+ ?[a-z]{2}\]", spelled(stream.rest[:-10:-1])):
                stream.optional()
            out.append(token)
        elif not text.isascii() and unicodedata.category(text[0]) in ("Lo", "Po") and text not in "…′·•":
            out.append(token._replace(text=f"{WORDS} {text} "))
        elif not _IDLE.fullmatch(text) and not (
            text in (" ", PARAGRAPH) and (not out or out[-1].text == " ")
        ):
            out.append(token._replace(text=" ") if text == PARAGRAPH else token)
    return _without_empty_groups(out)


def _without_empty_groups(tokens: list[Token]) -> list[Token]:
    """One is kept only for a script to hang on, or as an argument."""
    texts = [own.text for own in tokens]
    idle = {
        place + half
        for place in range(len(texts) - 1)
        if texts[place : place + 2] == ["{", "}"]
        and next((own for own in texts[place + 2 : place + 5] if own != " "), "") not in ("_", "^")
        and not any(
            _TWO_ARGUMENTS.fullmatch(own) or _ONE_ARGUMENT.fullmatch(own)
            for own in texts[max(0, place - 1) : place]
        )
        for half in (0, 1)
    }
    return [own for place, own in enumerate(tokens) if place not in idle]


def _braced(tokens: list[Token], at: Token, pair: str = "{}") -> list[Token]:
    return [at._replace(text=pair[0]), *tokens, (tokens[-1] if tokens else at)._replace(text=pair[1])]


def _stripped(tokens: list[Token]) -> list[Token]:
    inner = Stream(tokens)
    if inner.accept("{") and (found := inner.until("}")) and not inner.peek():
        return _stripped(found)
    kept = [place for place, own in enumerate(tokens) if own.text != " "]
    return tokens[kept[0] : kept[-1] + 1] if kept else []


def _group(inner: list[Token], at: Token, following: str) -> list[Token]:
    """Braces stay where they hold a sum together, or a product before a power."""
    inner, scripted = _stripped(inner), following in ("_", "^")
    outer = _outermost(inner)
    if not inner:
        return _braced([], at) * scripted
    joins = [own for own in outer if _JOINS.fullmatch(own)]
    shows_through = joins and (
        outer[0] in "+-" or set(joins) - {"+", "-", "/", r"\over", r"\choose", r"\cdot", r"\times"}
    )
    is_sum = set(joins) & {"+", "-", "/", r"\over", r"\choose"}
    operands = [own for own in outer if own not in ("_", "^", "'", r"\left", r"\right")]
    is_atom = len(operands) <= 1 + sum(own in "_^" for own in outer if own) and not _STARTS_WHOLE.fullmatch(
        outer[0]
    )
    is_fenced = len(operands) == 1 or (len(operands) == 2 and operands[0] in ("(", "[", r"\{"))
    if shows_through or (not is_sum and (not scripted or is_atom or is_fenced)):
        return inner
    return _braced(inner, at)


def _outermost(tokens: list[Token]) -> list[str]:
    """What stands outside all groups and scripts. Of brackets, that is the brackets themselves."""
    found, depth = [], 0
    for before, token in zip([None, *tokens], tokens, strict=False):
        text = token.text
        depth -= text in ("}", ")", "]", r"\}")
        if depth <= 0 and text not in ("{", "}", " ") and not (before and before.text in ("_", "^")):
            found.append(text)
        depth += text in ("{", "(", "[", r"\{")
    return found or [""]


def _stacked(note: str, base: list[Token], at: Token) -> list[Token]:
    if spelled(base) == "=":
        sign = DEFINED_AS if re.search(r"def|Delta|triangle|!", note, re.IGNORECASE) else ASKED
        return [at._replace(text=sign if sign == DEFINED_AS or "?" in note else "=")]
    if base and re.fullmatch(r"\s*(?:\\circ|o|\d|\.+)\s*", note):
        return [
            at._replace(text=r"\mathring" if not note.strip().isdigit() else r"\check"),
            *_braced(base, at),
        ]
    return base


def _words(tokens: list[Token], at: Token, nesting: int) -> list[Token]:
    """Prose becomes one token, and the formulas in it come out."""
    if at.text.endswith("intertext"):
        return [
            at._replace(text="\\\\"),
            at._replace(text=f"{WORDS} {spelled(tokens)}: "),
            at._replace(text="\\\\"),
        ]
    stream, out = Stream(tokens), []
    while stream:
        plain = re.sub(
            r"\\(?:boldmath|pmb|[a-z]*size|small|tiny|text..)|[{}]", "", spelled(stream.until("$"))
        )
        out += [at._replace(text=WORDS + re.sub(r"~|\\[ ,;]", " ", plain))] * bool(plain)
        out += cleaned(stream.until("$"), nesting + 1)
    return out
