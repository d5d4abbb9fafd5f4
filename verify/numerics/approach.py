"""What an expression does as its one variable grows: its values ever further out, and their trend."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import mpmath
import sympy as sp

from derivations.calculus.nodes import bound, is_explicit
from derivations.errors import Intractable
from verify.numerics.arithmetic import Precision
from verify.numerics.compiler import compile_expressions
from verify.numerics.evaluation import Estimate, Run, agreement, digits_between, run_fast, run_mpmath
from verify.numerics.program import Program

_POWERS = (25, 50, 100, 200)  # of ten
_NEARER_POWERS = (3, 6, 12, 24)  # for integrals, and for what flint cannot follow further
# These show what moves like a logarithm. They are of use only where nothing cancels.
_TOWERS = (10**4, 10**12, 10**25, 10**50)
_DIGITS = 25


@dataclass(frozen=True)
class Approach:
    """`limit` is a close rational number, an infinity, nan for values that wander, or None if unclear."""

    runs: tuple[Run, ...]
    limit: sp.Expr | None

    def mpmath_digits(self) -> int:
        """To which mpmath bears out one of the values."""
        run = next(own for own in self.runs if own.estimates[0].sign or own is self.runs[-1])
        (ours,), (theirs,) = run.estimates, run_mpmath(run, run.precision.digits + 6, tanh_sinh=True)
        if (digits := min(_DIGITS, agreement(ours, theirs, None if ours.sign else 1))) < 12:
            raise Intractable("flint and mpmath disagree on the way to a limit")
        return digits


def approach(expr: sp.Expr, t: sp.Symbol) -> Approach:
    runs = far_out(expr, t, _POWERS if is_explicit(expr) else _NEARER_POWERS)
    if len(runs) < 3 and is_explicit(expr):
        runs = far_out(expr, t, _NEARER_POWERS) or runs
    elif len(runs) == len(_POWERS) and is_explicit(expr):
        exponent = bound("p")
        program = compile_expressions([expr.xreplace({t: sp.exp(exponent)})])
        towers = (run_fast(program, {exponent: Fraction(own)}, Precision(120)) for own in _TOWERS)
        runs += [run for run in towers if run.estimates[0].digits >= _DIGITS]
    return Approach(tuple(runs), _trend([run.estimates[0] for run in runs]))


def far_out(expr: sp.Expr, t: sp.Symbol, powers: tuple[int, ...]) -> list[Run]:
    """Near these powers of ten, as far as it can be computed. No period divides all the steps."""
    program = compile_expressions([expr])
    whole = any(own.exp.has(t) and own.base.is_negative for own in expr.atoms(sp.Pow)) or expr.has(sp.Sum)
    runs = []
    for place, power in enumerate(powers):
        offset = Fraction(place * 7) if whole else Fraction(37 * (place + 1) ** 2, 101)
        if (run := _closely(program, {t: 10**power + offset}, power)) is None:
            break
        runs.append(run)
    return runs


def _closely(program: Program, point: dict[sp.Symbol, Fraction], power: int) -> Run | None:
    digits = 40 + power * (1 if program.depth else 2)
    for _ in range(2 if program.depth else 3):
        run = run_fast(program, point, Precision(digits))
        if run.estimates[0].digits >= _DIGITS or run.failure:
            break
        digits *= 2
    (found,) = run.estimates
    vanishes = found.is_finite and abs(found.value) + found.error < mpmath.mpf(10) ** (-60 - power)
    return run if found.digits >= _DIGITS or vanishes else None


def _trend(estimates: list[Estimate]) -> sp.Expr | None:
    if len(estimates) < 3:
        return None
    values = [own.value if own.sign else mpmath.mpf(0) for own in estimates[-4:]]
    steps = [abs(mpmath.fsub(after, before, prec=200)) for before, after in pairwise(values)]
    last, size = values[-1], abs(values[-1])
    falling = all(abs(after) <= abs(before) / 1000 for before, after in pairwise(values[-3:]))
    if falling and size < 1e-20:
        return sp.S.Zero
    # The last step is about the error of the value before it, so that of the last value is far less.
    gaining = steps[-1] <= steps[-2] / 1000 and digits_between(steps[-1], last) >= 11
    if (gaining or digits_between(steps[-1], last) >= _DIGITS - 2) and abs(mpmath.mag(last)) < 10**5:
        return sp.Rational(mpmath.nstr(last, _DIGITS + 5))
    if all(before and after / before > 1.02 for before, after in pairwise(values)):
        return sp.oo if last > 0 else -sp.oo
    return sp.nan if min(steps) > 1e-3 * min(map(abs, values)) > 0 else None
