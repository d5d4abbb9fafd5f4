"""What a worker changes in its own process. None of it reaches the caller's."""

import gc
import sys
from contextlib import suppress
from functools import cache
from typing import Any

MAX_MEMORY = 4 * 2**30
ENVIRONMENT = {
    "PYTHONHASHSEED": "0",
    "SYMPY_CACHE_SIZE": "20000",
    "OPENBLAS_NUM_THREADS": "1",  # each thread reserves memory, and we have no use for them
}
_FINEST_ROOT = 10_000


def before_imports() -> None:
    sys.setrecursionlimit(5000)
    # Formulas are trees, so that the collector finds little, and by default it looks very often.
    gc.set_threshold(50_000, 20, 100)
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > MAX_MEMORY:
            with suppress(ValueError, OSError):  # macOS may refuse
                resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, hard))


def after_imports() -> None:
    if "sympy" in sys.modules:
        _leave_fine_roots_alone()


@cache
def _leave_fine_roots_alone() -> None:
    """To simplify 12**0.123456789, SymPy would work out a number with a hundred million digits."""
    from sympy import Integer, S

    simplified = Integer._eval_power

    def power(base: Any, exponent: Any) -> Any:
        is_fine = exponent.is_Rational and exponent.q > _FINEST_ROOT and base > S.One
        return None if is_fine else simplified(base, exponent)

    Integer._eval_power = power
    gc.freeze()
