"""Paths of the dependency ratio, stepped through its equation. It uses floats and a seed."""

from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from math import log, sqrt

import sympy as sp

from derivations.calculus.nodes import Named
from derivations.errors import BadInput
from derivations.sharing.process import Process
from derivations.simulation import Array, outcome, require_numbers, stream

STEPS = 200
MAX_REVERSION = 20  # alpha t, beyond which the steps are too coarse
STATISTICS = ("mean", "quantile")


@lru_cache(maxsize=2)
def drawn_ratios(process: Process, runs: int, seed: int) -> Array:
    """D at the end of each path."""
    return deque(stepped(process, STEPS, runs, seed), maxlen=1)[0]


def stepped(process: Process, steps: int, runs: int, seed: int) -> Iterator[Array]:
    """D on each path, at the start and after each step."""
    import numpy as np

    draws, step = stream(seed), float(process.t) / steps
    half, shock = float(process.alpha) * step / 2, float(process.sigma) * sqrt(step)
    gap = np.full(runs, log(process.D0 / process.D_inf))
    yield float(process.D_inf) * np.exp(gap)
    for _ in range(steps):
        # The drift is taken at mid-step: Euler's bias would exceed the sampling error.
        gap = ((1 - half) * gap + shock * draws.standard_normal(runs)) / (1 + half)
        yield float(process.D_inf) * np.exp(gap)


def simulated(process: Process, statistic: str, p: sp.Expr, runs: sp.Expr, seed: sp.Expr) -> Named:
    import numpy as np

    require_numbers([*vars(process).values(), p, runs, seed])
    with np.errstate(all="ignore"):
        ratios = drawn_ratios(process, int(runs), int(seed))
        if statistic == "mean":
            estimate, error = ratios.mean(), ratios.std(ddof=1) / sqrt(runs)
        else:
            # The share of draws below the true quantile is binomial.
            share, spread = float(p), sqrt(p * (1 - p) / runs)
            if not 3 * spread < share < 1 - 3 * spread:
                raise BadInput("too few runs fall beyond this quantile")
            low, estimate, high = np.quantile(ratios, [share - spread, share, share + spread])
            error = (high - low) / 2
    return outcome(estimate, error, f"{runs} paths of {STEPS} steps, seed {seed}")
