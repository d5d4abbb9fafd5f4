"""What a worker changes in its own process. None of it reaches the caller's."""

import gc
import sys
from contextlib import suppress
from functools import cache

MAX_MEMORY = 4 * 2**30
ENVIRONMENT = {
    "PYTHONHASHSEED": "0",
    "SYMPY_CACHE_SIZE": "20000",
    "OPENBLAS_NUM_THREADS": "1",  # each thread reserves memory, and we have no use for them
}


def collect_seldom() -> None:
    """Formulas are trees, so that the collector finds little, and by default it looks very often."""
    gc.set_threshold(50_000, 20, 100)


def before_imports() -> None:
    sys.setrecursionlimit(5000)
    collect_seldom()
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > MAX_MEMORY:
            with suppress(ValueError, OSError):  # macOS may refuse
                resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, hard))


def after_imports() -> None:
    if "sympy" in sys.modules:
        _adapt_sympy()


@cache
def _adapt_sympy() -> None:
    from verify import sympy_shortcuts

    sympy_shortcuts.install()
    gc.freeze()
