"""The errors that both packages raise."""

from collections.abc import Iterable
from difflib import get_close_matches


class BadInput(ValueError):
    """The user's input cannot be used. The message says where, why, and what to do."""


class Intractable(ArithmeticError):
    """A calculation is beyond our methods. It says nothing about whether a claim is true."""


class Undefined(Intractable):
    """A division by zero, the logarithm of zero, or the like."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a mistyped name.

    >>> unknown("parameter", "gama", ["gamma", "psi"])
    "unknown parameter 'gama'. Did you mean 'gamma'?"
    """
    choices = list(known)
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    if close:
        return f"unknown {kind} '{name}'. Did you mean '{by_folded[close[0]]}'?"
    if not choices:
        return f"unknown {kind} '{name}'. There are none here."
    shown = ", ".join(choices[:12]) + (", ..." if len(choices) > 12 else "")
    return f"unknown {kind} '{name}'. Choose from: {shown}."


def not_open(name: str, known: Iterable[str]) -> str:
    """A parameter with a default is closed unless its own name is given as its value."""
    return f"{unknown('open parameter', name, known)} To open an optional one, derive with NAME='NAME'."
