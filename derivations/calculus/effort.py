"""A limit on the work of a call into SymPy, which can hang anywhere.

It counts calls and not seconds, so that a result is the same on every machine.
"""

import sys
from collections.abc import Callable
from itertools import count
from types import FrameType
from typing import Any, TypeVar

from sympy.core.cache import clear_cache

Value = TypeVar("Value")

_MOST_CALLS = 4_000_000  # some two seconds


class _Spent(BaseException):
    """No Exception, which SymPy would catch."""


def _stop(frame: FrameType, event: str, _: Any) -> None:
    # A generator that is dropped wakes with an exception. Python would swallow ours there, and stop counting.
    if event != "exception":
        raise _Spent
    frame.f_trace = None


def within_effort(work: Callable[[], Value], most: int = _MOST_CALLS) -> Value | None:
    """None if it takes more calls, or if SymPy fails."""
    calls, before = count(), sys.gettrace()

    def counter(*_: Any) -> Any:
        return _stop if next(calls) > most else None

    clear_cache()  # or the count would depend on what was checked before
    sys.settrace(counter)
    try:
        found = work()
        return found if next(calls) <= most else None
    except (_Spent, Exception):
        return None
    finally:
        sys.settrace(before)
