"""Times the two fast paths beside the library routines that they replace, in one run.

Both sides of a pair must give the same answer. The exit status is 1 if a ratio is below its floor.
"""

import platform
import sys
import time
from collections.abc import Callable
from typing import Any

import flint
import mpmath
import sympy as sp
from mpmath import mp
from sympy.core.cache import clear_cache

from derivations import ndc, taylor
from verify import evaluate

DIGITS, ORDER = 30, 4
PARAMETERS = {"gamma": "0.25", "R_bar": 45, "omega": 60, "theta1": "0.5", "theta2": "1.5", "theta3": "0.25"}


def timed(work: Callable[[], Any], repeats: int) -> tuple[Any, float, float]:
    """The answer, and the seconds of the first and of the best run. SymPy's cache starts empty each time."""
    seconds = []
    for _ in range(repeats):
        clear_cache()
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return answer, seconds[0], min(seconds)


def deficit_by_nested_quad() -> mpmath.mpf:
    """The same triple integral as one would write it for mpmath, with constants taken out of each loop."""
    gamma, age, omega, theta1, theta2, theta3 = map(mp.mpf, PARAMETERS.values())

    def integral(integrand: Callable[[mpmath.mpf], mpmath.mpf], low: Any, high: Any) -> mpmath.mpf:
        return mp.quad(integrand, [low, high], method="gauss-legendre")

    def pension(a: mpmath.mpf) -> mpmath.mpf:
        longest = omega - gamma * a
        retired = longest - age

        def accrual(x: mpmath.mpf) -> mpmath.mpf:
            return mp.exp(theta1 * gamma * integral(lambda s: 1 / (longest + gamma * s), x, age))

        growth = integral(lambda s: theta2 / (longest + gamma * s) + theta3 / (retired + gamma * s), age, a)
        return integral(accrual, 0, age) / retired * mp.exp(gamma * growth)

    return integral(pension, age, omega / (1 + gamma)) / integral(lambda a: mp.one, 0, age)


def quadrature() -> tuple[float, float, float, float]:
    definition = ndc.deficit_ratio_constant(**PARAMETERS).definition
    ours, *our_seconds = timed(lambda: evaluate(definition, digits=DIGITS), 5)
    with mp.workdps(DIGITS):
        theirs, *their_seconds = timed(deficit_by_nested_quad, 3)
        assert abs(ours / theirs - 1) < mp.mpf(10) ** (1 - DIGITS), (ours, theirs)
    return our_seconds[0], our_seconds[1], their_seconds[0], their_seconds[1]


def series() -> tuple[float, float, float, float]:
    general = ndc.deficit_ratio_proportional(theta1="theta1", theta2="theta2", theta3="theta3", chi="chi")
    closed, gamma = general.closed_form, general.symbols["gamma"]
    ours, *our_seconds = timed(lambda: taylor(closed, gamma, order=ORDER), 5)
    theirs, *their_seconds = timed(lambda: sp.series(closed, gamma, 0, ORDER + 1).removeO(), 1)
    point = {symbol: sp.Rational(number + 2, 11) for number, symbol in enumerate(general.symbols.values())}
    assert ours.xreplace(point) == theirs.xreplace(point)
    return our_seconds[0], our_seconds[1], their_seconds[0], their_seconds[1]


def main() -> int:
    versions = f"SymPy {sp.__version__}, mpmath {mpmath.__version__}, python-flint {flint.__version__}"
    print(f"Python {platform.python_version()} on {platform.machine()}; {versions}")
    missed = False
    for title, other, floor, measure in (
        (
            f"verify.evaluate, the triple integral of d(t) at {DIGITS} digits",
            "nested mp.quad",
            30,
            quadrature,
        ),
        (f"taylor, the closed form of d(t) at order {ORDER}", "sympy.series", 100, series),
    ):
        our_first, our_best, their_first, their_best = measure()
        print(f"\n{title}")
        for label, ours, theirs in (
            ("first call", our_first, their_first),
            ("best call", our_best, their_best),
        ):
            print(
                f"  {label:<11} {ours:8.4f} s   {other} {theirs:7.2f} s   {theirs / ours:6.0f} times as fast"
            )
        print(f"  the floor for the best call is {floor}")
        missed |= their_best / our_best < floor
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
