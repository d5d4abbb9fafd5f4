"""What a reader needs to repeat a run."""

import platform
from functools import cache

SEED = 20240315  # of the points at which formulas are tried
_PACKAGES = {"paygcheck": "paygcheck", "SymPy": "sympy", "mpmath": "mpmath", "python-flint": "python-flint"}


def versions() -> dict[str, str]:
    found = {name: _version(package) for name, package in _PACKAGES.items()}
    return found | {"Python": platform.python_version()}


@cache
def _version(package: str) -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version(package)
    except PackageNotFoundError:
        return "(not installed)"
