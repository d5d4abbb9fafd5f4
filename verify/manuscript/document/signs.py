"""The signs by which a formula is taken apart."""

from verify.manuscript.document.layout import ASKED, DEFINED_AS

RELATIONS = {
    spelling: relation
    for relation, spellings in {
        "=": "=",
        DEFINED_AS: r":= \equiv \coloneqq \triangleq ≡ ≔",
        "~": r"\approx \simeq \cong \doteq \approxeq \thickapprox \fallingdotseq ≈ ≃ ≅",
        "<": r"< \lt \ll",
        ">": r"> \gt \gg",
        "<=": r"\le \leq \leqslant \leqq <= ≤",
        ">=": r"\ge \geq \geqslant \geqq >= ≥",
        "in": r"\in ∈",
        "other": rf"{ASKED} \ne \neq ≠ \not \sim \propto \to \rightarrow → \longrightarrow"
        r" \mapsto \leftarrow \notin"
        r" \subset \subseteq \gtrless \lessgtr \gtreqless \lesseqgtr \succ \succeq \prec \uparrow \downarrow"
        r" \lesssim \gtrsim \perp",
    }.items()
    for spelling in spellings.split()
}
SPACES = frozenset((" ", r"\,", r"\;", r"\:", "\\ ", "~", r"\enspace", r"\space", r"\thinspace"))
OPERATORS = frozenset(("+", "-", "−", "/", "*", r"\cdot", r"\times", r"\pm", r"\div"))
_OPENERS, _CLOSERS = (
    ("(", "[", r"\{", "{", r"\lbrace", r"\lbrack"),
    (")", "]", r"\}", "}", r"\rbrace", r"\rbrack"),
)


def deeper(text: str) -> int:
    """An environment counts for much, so that its own rows and columns are kept."""
    return (
        (text in _OPENERS)
        - (text in _CLOSERS)
        + 100 * (text.startswith(r"\begin{") - text.startswith(r"\end{"))
    )
