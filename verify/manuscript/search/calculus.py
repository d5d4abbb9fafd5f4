"""Integrals, sums, derivatives and limits of smooth functions, to some eight digits."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

Function = Callable[[float], float]


class Undefined(ArithmeticError):
    pass


@cache
def _gauss(count: int) -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return [(float(x + 1) / 2, float(weight) / 2) for x, weight in zip(nodes, weights, strict=True)]


def _integral(f: Function, text: str, low: float, high: float) -> float:
    if math.isinf(low):
        return _integral(lambda x: f(-x), text, 0, math.inf) + _integral(f, text, 0, high)
    if math.isinf(high):
        return _to_infinity(lambda x: f(low + x))
    width = high - low
    rough, fine = (
        width * sum(weight * f(low + width * x) for x, weight in _gauss(count)) for count in (7, 12)
    )
    if abs(rough - fine) <= 1e-5 * abs(fine):
        return fine
    total = 0.0
    for step in range(-24, 25):  # tanh-sinh, for an end that is singular
        share = 1 / (1 + math.exp(math.pi * math.sinh(step / 8)))
        total += f(low + width * share) * share * (1 - share) * math.pi * math.cosh(step / 8) / 8
    return width * total


def inner_integral(f: Function, text: str, low: float, high: float) -> float:
    """Inside another operator there is no time to estimate the error."""
    if math.isinf(low) or math.isinf(high):
        return _integral(f, text, low, high)
    return (high - low) * sum(weight * f(low + (high - low) * x) for x, weight in _gauss(8))


def _to_infinity(f: Function) -> float:
    total, start, width = 0.0, 0.0, 1.0
    for _ in range(16):
        part = width * sum(weight * f(start + width * x) for x, weight in _gauss(9))
        total, start, width = total + part, start + width, 2.2 * width
        if abs(part) <= 1e-8 * abs(total):
            return total
    raise Undefined


def _terms(low: float, high: float) -> range:
    if (
        high < low - 1
        or abs(low - round(low)) > 1e-9
        or (math.isfinite(high) and abs(high - round(high)) > 1e-9)
    ):
        raise Undefined
    return range(round(low), round(high if math.isfinite(high) else low + 600) + 1)


def _sum(f: Function, text: str, low: float, high: float) -> float:
    total, small = 0.0, 0
    for index in _terms(low, high):
        total += (term := f(float(index)))
        small = small + 1 if abs(term) <= 1e-13 * abs(total) else 0
        if math.isinf(high) and (small > 3 or abs(total) > 1e12):
            break
    if math.isinf(high) and small <= 3:
        raise Undefined
    return total


def _product(f: Function, text: str, low: float, high: float) -> float:
    if math.isinf(high):
        raise Undefined
    return math.prod(f(float(index)) for index in _terms(low, high))


def _derivative(f: Function, text: str, at: float) -> float:
    if (order := int(text)) > 1:
        return _derivative(lambda x: _derivative(f, str(order - 1), x), "1", at)
    step = 1e-3 * max(abs(at), 0.01)
    return (8 * (f(at + step) - f(at - step)) - f(at + 2 * step) + f(at - 2 * step)) / (12 * step)


def _evaluation(f: Function, text: str, *ends: float) -> float:
    low, *high = (_limit(f, "", end) if math.isinf(end) else f(end) for end in ends)
    return high[0] - low if high else low


def _limit(f: Function, text: str, at: float) -> float:
    """Only one that is reached at once. The checks proper take the others."""
    if not math.isinf(at):
        return f(at)
    near, far = (f(math.copysign(own, at)) for own in (200, 400))
    if abs(near - far) > 1e-10 * abs(far) + 1e-14:
        raise Undefined
    return 0.0 if abs(far) < 1e-14 else far


OPERATORS: dict[str, Callable[..., float]] = {
    "integral": _integral,
    "summation": _sum,
    "multiplication": _product,
    "derivative": _derivative,
    "evaluation": _evaluation,
    "limit": _limit,
}
