"""Times the two fast paths beside the library routines that they replace. Both must give the same answer."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import mpmath
import sympy as sp
from mpmath import mp
from sympy.core.cache import clear_cache

from benchmarks.ratio import Ratio
from derivations import deductions, longevity, ndc, taylor
from verify import evaluate

Quadrature = Callable[[Callable[[Any], Any], Any, Any], Any]

DIGITS, ORDER = 30, 4
PARAMETERS = {"gamma": "0.25", "R_bar": 45, "omega": 60, "theta1": "0.5", "theta2": "1.5", "theta3": "0.25"}


def timed(work: Callable[[], Any], repeats: int) -> tuple[Any, float]:
    """The answer, and the seconds of the best run. SymPy's cache starts empty each time."""
    seconds = []
    for _ in range(repeats):
        clear_cache()
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return answer, min(seconds)


def deficit(integral: Quadrature) -> mpmath.mpf:
    """The triple integral of d(t), with constants taken out of each loop."""
    gamma, age, omega, theta1, theta2, theta3 = map(mp.mpf, PARAMETERS.values())

    def pension(a: mpmath.mpf) -> mpmath.mpf:
        longest = omega - gamma * a
        retired = longest - age

        def accrual(x: mpmath.mpf) -> mpmath.mpf:
            return mp.exp(theta1 * gamma * integral(lambda s: 1 / (longest + gamma * s), x, age))

        growth = integral(lambda s: theta2 / (longest + gamma * s) + theta3 / (retired + gamma * s), age, a)
        return integral(accrual, 0, age) / retired * mp.exp(gamma * growth)

    return integral(pension, age, omega / (1 + gamma)) / integral(lambda a: mp.one, 0, age)


def period_years(integral: Quadrature) -> mpmath.mpf:
    """The years lived up to age 110 under the hazards of one date."""
    b, rise = mp.mpf("0.1"), mp.mpf("1.2")
    return integral(lambda x: mp.exp(-integral(lambda u: b * mp.exp(b * (rise * u - 85)), 0, x)), 0, 110)


def reserve(integral: Quadrature) -> mpmath.mpf:
    """Annuities at a falling rate of interest, summed over the ages at which they start."""

    def annuity(a: mpmath.mpf) -> mpmath.mpf:
        return integral(lambda x: mp.exp(-integral(lambda s: 1 / (10 + s), a, x)) * (1 - x / 80), a, 80)

    return integral(annuity, 20, 65)


def _definitions() -> Iterator[tuple[str, sp.Expr, Callable[[Quadrature], mpmath.mpf]]]:
    a, x, s = sp.symbols("a x s")
    yield "the deficit ratio", ndc.deficit_ratio_constant(**PARAMETERS).definition, deficit
    lived = sp.exp(-sp.Integral(sp.exp((6 * s / 5 - 85) / 10) / 10, (s, 0, x)))
    yield "a period life expectancy", sp.Integral(lived, (x, 0, 110)), period_years
    paid = sp.exp(-sp.Integral(1 / (10 + s), (s, a, x))) * (1 - x / 80)
    yield "a reserve", sp.Integral(paid, (x, a, 80), (a, 20, 65)), reserve


def _by_gauss(integrand: Callable[[Any], Any], low: Any, high: Any) -> Any:
    # On these smooth integrands it is mpmath's faster method, by a factor of five or more.
    return mp.quad(integrand, [low, high], method="gauss-legendre")


def integrals() -> Iterator[Ratio]:
    for title, definition, by_hand in _definitions():
        ours, our_seconds = timed(partial(evaluate, definition, digits=DIGITS), 5)
        with mp.workdps(DIGITS):
            theirs, their_seconds = timed(partial(by_hand, _by_gauss), 2)
            assert abs(ours / theirs - 1) < mp.mpf(10) ** (2 - DIGITS), (ours, theirs)
        yield Ratio(f"nested mp.quad over evaluate: {title}", their_seconds, our_seconds, least=30)


def series() -> Iterator[Ratio]:
    thetas = {own: own for own in ("theta1", "theta2", "theta3")}
    forms = (
        (
            "the deficit ratio, proportional rule",
            ndc.deficit_ratio_proportional(chi="chi", **thetas),
            "gamma",
        ),
        (
            "the deduction factor",
            deductions.factor(system="db", delta="delta", R_star="R_star", A="A", omega="omega"),
            "delta",
        ),
        ("POADR", longevity.poadr(survival="rectangular", g="g", entry_age="a", retirement_age="A"), "k"),
    )
    for title, derivation, name in forms:
        closed, small = derivation.closed_form, derivation.symbols[name]
        ours, our_seconds = timed(partial(taylor, closed, small, order=ORDER), 5)
        theirs, their_seconds = timed(partial(sp.series, closed, small, 0, ORDER + 1), 1)
        point = {symbol: sp.Rational(k + 2, 11) for k, symbol in enumerate(derivation.symbols.values())}
        assert abs(evaluate(ours, point) / evaluate(theirs.removeO(), point) - 1) < 1e-14
        yield Ratio(f"sympy.series over taylor: {title}", their_seconds, our_seconds, least=100)
