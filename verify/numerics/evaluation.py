"""The two numerical routes: balls to a wanted number of digits, and mpmath to check them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor, inf
from typing import Any

import mpmath
import sympy as sp
from flint import arb

from derivations.calculus.differentiation import take_slopes
from derivations.calculus.nodes import adopt
from derivations.derivation import Derivation
from derivations.errors import BadInput, Intractable, not_open, unknown
from derivations.quantity import exact
from verify.numerics.arithmetic import Arithmetic, Number, Precision
from verify.numerics.balls import balls
from verify.numerics.compiler import compile_expressions
from verify.numerics.floats import floats
from verify.numerics.machine import Machine
from verify.numerics.program import Program

Point = Mapping[Any, Fraction]

MAX_DIGITS = 1000
_SPARE_DIGITS = 2
_ROUGH = Precision(10)
_DEEPEST_CLOSED_FORM = 5000  # digits to which a closed form is followed before it counts as zero


@dataclass(frozen=True)
class Estimate:
    """A number and a bound on its error, as mpmath floats with all their digits."""

    value: mpmath.mpf
    error: mpmath.mpf

    @property
    def is_finite(self) -> bool:
        return bool(mpmath.isfinite(self.value) and mpmath.isfinite(self.error))

    @property
    def digits(self) -> int:
        """How many significant digits are right."""
        return digits_between(self.error, self.value) if self.is_finite else 0

    @property
    def sign(self) -> int:
        """0 unless the value is well clear of its error, which for a quadrature is an estimate."""
        clear = self.is_finite and abs(self.value) > 100 * self.error
        return int(mpmath.sign(self.value)) if clear else 0


@dataclass(frozen=True)
class Run:
    """The outputs of a program at one point, from the fast route."""

    program: Program
    point: Point
    precision: Precision
    estimates: tuple[Estimate, ...]
    failure: str | None
    work: int
    roots: Mapping[int, Estimate] = field(default_factory=dict)


def digits_between(gap: Any, scale: Any, most: int = 100_000) -> int:
    """The digits to which two numbers of size `scale` agree if they are `gap` apart."""
    if not gap:
        return most
    if not scale or not mpmath.isfinite(gap):
        return 0
    with mpmath.workprec(53):
        return max(0, min(most, floor(mpmath.log10(abs(mpmath.mpf(scale) / gap)))))


def run_fast(program: Program, point: Point, precision: Precision, most_work: float = inf) -> Run:
    # The search for a root of nested integrals takes many steps, so most are taken to few digits.
    dear = any(step.operation == "root" and step.loop and step.loop.depth for step in program.main.steps)
    rough = (
        run_fast(program, point, _ROUGH, most_work) if dear and precision.digits > 2 * _ROUGH.digits else None
    )
    with balls(precision) as ar:
        machine = Machine(
            program, ar, _hints(ar, rough.roots, _ROUGH.digits) if rough else {}, most_work=most_work
        )
        estimates = tuple(map(_estimate, machine.run(point)))
        roots = {
            s.target: _estimate(machine.slots[s.target]) for s in program.main.steps if s.operation == "root"
        }
    return Run(program, point, precision, estimates, machine.failure, machine.work, roots)


def run_to_digits(program: Program, point: Point, digits: int) -> Run:
    """Raise the precision until the one output has `digits` digits, or is zero as far as we look."""
    # A root is known less well than its equation, and a second run would cost as much again.
    has_root = any(step.operation in ("root", "sole root", "optimum") for step in program.main.steps)
    precision = Precision(digits + _SPARE_DIGITS + 3 * has_root)
    deepest = 3 * digits + 40 if program.depth else max(_DEEPEST_CLOSED_FORM, 2 * digits)
    while True:
        run = run_fast(program, point, precision)
        reached, undefined = run.estimates[0].digits, not run.estimates[0].is_finite
        if program.depth and _vanishes(run.estimates[0], digits):
            return run
        if reached >= digits or precision.digits >= deepest or (undefined and precision.guard > 64):
            return run
        more = digits - reached + _SPARE_DIGITS if reached else precision.digits
        # An end of the range that is singular and not at zero needs guard bits, not a finer rule.
        guard = min(max(4 * precision.guard, precision.aim), 8 * precision.aim)
        precision = Precision(min(precision.digits + more, deepest), guard)


def run_mpmath(run: Run, digits: int, tanh_sinh: bool = False, real: bool = True) -> list[Any]:
    """The same outputs from mpmath. The fast route gives it nothing but where to look for roots."""
    ar = floats(Precision(digits, run.precision.guard), real)
    values = Machine(run.program, ar, _hints(ar, run.roots, digits // 2 + 2), tanh_sinh).run(run.point)
    return [
        mpmath.mp.make_mpc(v._mpc_) if hasattr(v, "_mpc_") else mpmath.mp.make_mpf(v._mpf_) for v in values
    ]


def run_mpmath_on_the_same_panels(run: Run, digits: int) -> list[Any]:
    """For a peak that mpmath's nodes miss. It is told where the fast route cut the range, and no value."""
    cuts: dict[int, set[int]] = {}
    with balls(run.precision) as ar:
        Machine(run.program, ar, cuts=cuts).run(run.point)
    values = Machine(run.program, floats(Precision(digits, run.precision.guard)), cuts=cuts).run(run.point)
    return [mpmath.mp.make_mpf(value._mpf_) for value in values]


def agreement(estimate: Estimate, other: Any, scale: Any = None) -> int:
    """To how many digits mpmath's value bears out an estimate, beside `scale` or else beside itself."""
    if not (estimate.is_finite and mpmath.isfinite(other)):
        return 0
    gap = max(abs(mpmath.fsub(estimate.value, other, prec=53)), estimate.error)
    return digits_between(gap, estimate.value if scale is None else scale)


def evaluate(expr: Any, values: Mapping[Any, Any] | None = None, digits: int = 30) -> mpmath.mpf:
    """The value of a SymPy expression or a `Derivation`, right to `digits` significant digits.

    The expression may hold nested integrals. `values` maps symbols, or their names, to exact
    values: "0.1" is one tenth. This is the fast route alone, without the mpmath cross-check.

    >>> x, s = sp.symbols("x s")
    >>> mpmath.nstr(evaluate(sp.Integral(1 / (1 + x * s), (s, 0, 1)), {x: "0.25"}), 30)
    '0.892574205256839023065180361239'

    It raises ArithmeticError rather than return a guess:

    >>> evaluate(sp.Integral(1 / s, (s, -1, 2)))
    Traceback (most recent call last):
    derivations.errors.Intractable: an integral does not settle; it may diverge, or oscillate too fast
    """
    return rounded(checked_run(expr, {} if values is None else values, digits).estimates[0], digits)


def checked_run(expr: Any, values: Mapping[Any, Any], digits: int) -> Run:
    """A run that has reached `digits` digits, or a zero."""
    if isinstance(digits, bool) or not isinstance(digits, int) or not 1 <= digits <= MAX_DIGITS:
        raise BadInput(f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits!r}")
    if not isinstance(values, Mapping) or not all(isinstance(key, str | sp.Symbol) for key in values):
        raise BadInput("the values are a mapping from symbols, or their names, to numbers")
    numbers = {
        getattr(key, "name", key): exact(value, f"the value of {key}") for key, value in values.items()
    }
    if isinstance(expr, Derivation):
        numbers = _in_range(expr, numbers)
    expr = adopt(expr)
    irrational = {name for name, number in numbers.items() if not number.is_Rational}
    if irrational:
        expr = take_slopes(expr)
        expr = expr.xreplace({s: numbers[s.name] for s in expr.free_symbols if s.name in irrational})
    program = compile_expressions([expr])
    missing = sorted(
        symbol.name for symbol in program.inputs if symbol.name not in numbers.keys() - irrational
    )
    if missing:
        spare = sorted(numbers.keys() - {symbol.name for symbol in program.inputs} - irrational)
        hint = f"; {unknown('symbol', spare[0], missing)}" if spare else ""
        raise BadInput(f"no value for {', '.join(missing)}{hint}")
    point = {symbol: as_fraction(numbers[symbol.name]) for symbol in program.inputs}
    run = run_to_digits(program, point, digits)
    if point and not program.depth and run.estimates[0].digits < digits:
        # Balls cannot hit a jump exactly, as that of floor(10 x) at 0.3.
        exactly = take_slopes(expr).xreplace({symbol: numbers[symbol.name] for symbol in point})
        run = run_to_digits(compile_expressions([exactly]), {}, digits)
    (estimate,) = run.estimates
    if not estimate.is_finite:
        raise Intractable(run.failure or "the expression has no real value at this point")
    if estimate.digits < digits and not _vanishes(estimate, digits):
        raise Intractable(f"only {estimate.digits} of {digits} digits could be computed")
    return run


def _in_range(derivation: Derivation, numbers: dict[str, sp.Expr]) -> dict[str, sp.Expr]:
    """The values by the names of their symbols, if each is that of an open parameter and is allowed."""
    symbols = {symbol.name: symbol for symbol in derivation.symbols.values()} | dict(derivation.symbols)
    for name in numbers.keys() - symbols.keys():
        raise BadInput(f"{derivation.name}: {not_open(name, derivation.symbols)}")
    point = {symbols[name]: number for name, number in numbers.items()}
    lacking = derivation.definition.free_symbols - point.keys()
    if missing := [name for name, own in derivation.symbols.items() if own in lacking]:
        raise BadInput(f"{derivation.name}: no value for {', '.join(missing)}")
    for known in derivation._conditions:
        if known.is_violated(point):
            needed = f"{known.excess} {known.relation} 0"
            raise BadInput(f"{derivation.name}: the values are out of range; it needs {needed}")
    return {symbol.name: number for symbol, number in point.items()}


def rounded(estimate: Estimate, digits: int) -> mpmath.mpf:
    with mpmath.workdps(digits + 5):
        return +estimate.value if estimate.digits else mpmath.mpf(0)


def decimal(estimate: Estimate, digits: int, strip_zeros: bool = True) -> str:
    """The value to this many significant digits, or to as many as are right."""
    if not estimate.digits:
        return "0"
    shown = min(digits, estimate.digits)
    text = mpmath.nstr(estimate.value, shown, strip_zeros=strip_zeros, min_fixed=-7, max_fixed=max(shown, 16))
    return re.sub(r"\.0?(?=e|$)" if strip_zeros else r"\.(?=e|$)", "", text)


def to_fraction(value: mpmath.mpf) -> Fraction:
    """Exact, except that what is smaller than any printed number becomes 2**-100_000 in size."""
    sign, mantissa, exponent, length = value._mpf_
    if mantissa and exponent + length < -100_000:
        mantissa, exponent = 1, -100_000
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(min(exponent, 100_000))


def as_fraction(number: sp.Rational) -> Fraction:
    return Fraction(number.p, number.q)


def _vanishes(estimate: Estimate, digits: int) -> bool:
    return bool(abs(estimate.value) <= estimate.error < mpmath.mpf(10) ** (-2 * max(digits, 15)))


def _hints(ar: Arithmetic, roots: Mapping[int, Estimate], digits: int) -> dict[int, tuple[Number, Number]]:
    """Brackets around roots that are already known, about this many digits wide."""
    hints = {}
    for slot, root in roots.items():
        if root.is_finite:
            centre = to_fraction(root.value)
            reach = 100 * to_fraction(root.error) + abs(centre) / 10**digits
            hints[slot] = ar.mid(ar.number(centre - reach)), ar.mid(ar.number(centre + reach))
    return hints


def _estimate(ball: arb) -> Estimate:
    if not ball.is_finite():
        return Estimate(mpmath.nan, mpmath.inf)
    parts = (tuple(map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))
    return Estimate(*(mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(*part)) for part in parts))
