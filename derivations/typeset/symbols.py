"""The commands that may be shown, with their characters. amsmath, amssymb and MathJax know them all."""

import unicodedata


def _table(pairs: str) -> dict[str, str]:
    """From words such as le≤."""
    return {f"\\{word[:-1]}" if len(word) > 1 else word: word[-1] for word in pairs.split()}


LETTERS = _table(
    "alphaα betaβ gammaγ deltaδ epsilonϵ varepsilonε zetaζ etaη thetaθ varthetaϑ iotaι kappaκ lambdaλ muμ "
    "nuν xiξ piπ varpiϖ rhoρ varrhoϱ sigmaσ varsigmaς tauτ upsilonυ phiϕ varphiφ chiχ psiψ omegaω ellℓ "
    "partial∂"
)
SIGNS = _table(
    "GammaΓ DeltaΔ ThetaΘ LambdaΛ XiΞ PiΠ SigmaΣ UpsilonΥ PhiΦ PsiΨ OmegaΩ infty∞ nabla∇ prime′ dots… cdots⋯ "
    "vdots⋮ ddots⋱ forall∀ exists∃ emptyset∅ dagger† ddagger‡ top⊤ surd√ %% ## $$ && __ ! . / ? "
    "( ) [ ] {{ }} vert| Vert‖ lfloor⌊ rfloor⌋ lceil⌈ rceil⌉ langle⟨ rangle⟩"
)
PUNCTUATION = _table(", ;")
OPERATORS = _table("+ pm± mp∓ cdot⋅ times× div÷ ast∗ star⋆ circ∘ setminus∖ cup∪ cap∩ wedge∧ vee∨") | {
    "-": "−"
}
RELATIONS = _table(
    "= < > : le≤ ge≥ ne≠ approx≈ simeq≃ cong≅ doteq≐ equiv≡ sim∼ propto∝ ll≪ gg≫ in∈ notin∉ subset⊂ "
    "subseteq⊆ mid∣ to→ leftarrow← mapsto↦ uparrow↑ downarrow↓ Rightarrow⇒ Leftarrow⇐ Leftrightarrow⇔ "
    "triangleq≜ lessgtr≶ gtrless≷"
)
BIG = _table("sum∑ prod∏ int∫ iint∬")
# Their scripts go below and above.
STACKED = frozenset(rf"\{name}" for name in ("sum", "prod", "lim", "max", "min", "sup", "inf"))
FUNCTIONS = frozenset(
    rf"\{name}"
    for name in (
        *("ln", "log", "lg", "exp", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"),
        *("arcsin", "arccos", "arctan", "lim", "max", "min", "sup", "inf", "det", "arg", "Pr", "bmod"),
    )
)
ACCENTS = _table("bar‾ overline‾ hatˆ widehatˆ tilde˜ widetilde˜ dot˙ ddot¨ checkˇ mathring˚ vec→ overbrace⏞")
BELOW = _table("underline_ underbrace⏟")
FONTS = {
    r"\mathbf": "BOLD",
    r"\boldsymbol": "BOLD ITALIC",
    r"\mathbb": "DOUBLE-STRUCK",
    r"\mathcal": "SCRIPT",
}
SPACES = {r"\,": 0.17, r"\;": 0.28, r"\ ": 0.25, r"\quad": 1.0}  # in em
CLOSERS = {
    "(": ")",
    "[": "]",
    r"\{": r"\}",
    r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
    r"\langle": r"\rangle",
}
DELIMITERS = frozenset((*CLOSERS, *CLOSERS.values(), r"\vert", r"\Vert", "/", "."))

CHARACTERS = LETTERS | SIGNS | PUNCTUATION | OPERATORS | RELATIONS | BIG
SYNONYMS = {character: command for command, character in CHARACTERS.items() if not character.isascii()} | {
    spelling: command
    for command, spellings in {
        r"\frac": r"\dfrac \tfrac \cfrac",
        r"\binom": r"\dbinom \tbinom",
        r"\le": r"\leq \leqslant <= ⩽",
        r"\ge": r"\geq \geqslant >= ⩾",
        r"\ne": r"\neq \not=",
        "<": r"\lt",
        ">": r"\gt",
        r"\dots": r"\ldots \dotsc ...",
        r"\cdots": r"\dotsb \dotsm",
        r"\cdot": r"\cdotp · ∙ •",
        "-": "– ‐ ‑",
        r"\ast": "*",
        r"\vert": r"| \lvert \rvert",
        r"\Vert": r"\| \lVert \rVert",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        r"\%": "%",
        r"\#": "#",
        r"\to": r"\rightarrow \longrightarrow",
        r"\Rightarrow": r"\implies \Longrightarrow",
        r"\Leftrightarrow": r"\iff \Longleftrightarrow",
        r"\triangleq": r"\coloneqq",
        r"\downarrow": r"\searrow",
        r"\uparrow": r"\nearrow",
        r"\setminus": r"\backslash",
        r"\bmod": r"\mod",
        r"\Delta": "∆",
        r"\mu": "µ",
        r"\mathcal": r"\mathscr",
        r"\boldsymbol": r"\bm",
        r"\mathrm": r"\mathit \mathsf \mathtt \mathop",
        r"\text": r"\textrm \textit \textbf \textnormal \mbox",
        r"\;": r"\: \>",
        r"\ ": r"~ \enspace \space",
        r"\quad": r"\qquad",
    }.items()
    for spelling in spellings.split()
}

_ESCAPES = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    sign: rf"\text{name}{{}}"
    for sign, name in {
        "\\": "backslash",
        "^": "asciicircum",
        "~": "asciitilde",
        "<": "less",
        ">": "greater",
        "|": "bar",
        "`": "asciigrave",
    }.items()
}
_IN_T1 = frozenset("ßæÆøØœŒłŁðÐþÞđĐıåÅ§°£€–—‘’“”„«»¿¡")
_T1_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327\u030b\u0306", "`'^~\"vcHu", strict=True))


def as_tex_text(text: str) -> str:
    r"""Text that pdflatex prints as it is, with the T1 encoding.

    >>> print(as_tex_text(r"\input{é} 5% γ 円"))
    \textbackslash{}input\{\'{e}\} 5\% \ensuremath{\gamma} [U+5186]
    """
    return "".join(map(_as_tex_character, unicodedata.normalize("NFC", text)))


def _as_tex_character(character: str) -> str:
    if character.isspace():
        return " "
    if " " < character <= "~" or character in _IN_T1:
        return _ESCAPES.get(character, character)
    if SYNONYMS.get(character) in CHARACTERS:
        return rf"\ensuremath{{{SYNONYMS[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _T1_ACCENTS:
        return rf"\{_T1_ACCENTS[marks[0]]}{{{base}}}"
    kind, _, code = unicodedata.decomposition(character).partition(" ")
    if kind in ("<super>", "<sub>") and " " not in code:
        return rf"\text{kind[1:-1]}script{{{_as_tex_character(chr(int(code, 16)))}}}"
    return f"[U+{ord(character):04X}]"
