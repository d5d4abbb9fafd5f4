"""Cohorts whose contribution years are drawn at random, in discrete time. It uses floats and a seed.

Money is in units of tau W N. The years are those of a triangle on 40 to 50, rounded to whole ones.
The budget runs from the first period in which a drawn cohort can retire until the last one has died.
"""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp

from derivations.calculus.nodes import Named
from derivations.errors import BadInput
from derivations.simulation import Array, outcome, require_numbers, stream

PERIODS, LEAST, TARGET, MOST = 60, 40, 45, 50
MAX_DRAWS = 2_000_000  # runs times cohorts
STATISTICS = ("rate", "rate_sd", "present_value", "years", "years_sd", "years_spread", "years_sd_spread")


def target_shares() -> list[float]:
    """The share with each number of years from `LEAST` to `MOST`."""

    def below(years: float) -> float:
        edge = max(0.0, 1 - abs(years - TARGET) / (MOST - TARGET))
        return edge**2 / 2 if years < TARGET else 1 - edge**2 / 2

    return [below(years + 0.5) - below(years - 0.5) for years in range(LEAST, MOST + 1)]


@lru_cache(maxsize=2)
def drawn_shares(runs: int, cohorts: int, members: int, seed: int) -> Array:
    """By run, cohort and number of years."""
    return stream(seed).multinomial(members, target_shares(), size=(runs, cohorts)) / members


def deficits(shares: Array, x: float) -> Array:
    """By run and period. Before and after the drawn cohorts, all have the target's shares."""
    import numpy as np

    years = np.arange(LEAST, MOST + 1)
    # Each retiree draws a pension and is one contributor less.
    cost = years / (PERIODS - years) * (1 + x * (TARGET - years)) + 1
    by_age = (np.arange(1, PERIODS + 1) > years[:, None]) * cost[:, None]
    return _summed_over_cohorts(shares, by_age) - PERIODS


def revenues(shares: Array) -> Array:
    """By run and period, as `deficits`."""
    import numpy as np

    retired = np.arange(1, PERIODS + 1) > np.arange(LEAST, MOST + 1)[:, None]
    return PERIODS - _summed_over_cohorts(shares, retired)


def _summed_over_cohorts(shares: Array, by_age: Array) -> Array:
    import numpy as np

    target, cohorts = np.array(target_shares()), shares.shape[1]
    found = np.full((shares.shape[0], cohorts + PERIODS - 1), (target @ by_age).sum())
    for cohort in range(cohorts):
        found[:, cohort : cohort + PERIODS] += (shares[:, cohort] - target) @ by_age
    return found[:, LEAST:]


def by_run(statistic: str, shares: Array, x: float, r: float) -> Array:
    import numpy as np

    def value(rate: float) -> Array:
        flows = deficits(shares, rate)
        return flows @ (1 + r) ** -np.arange(flows.shape[1], dtype=float)

    years = np.arange(LEAST, MOST + 1)
    means = shares @ years
    deviations = np.sqrt(np.maximum(shares @ years**2 - means**2, 0))
    figures: dict[str, Callable[[], Array]] = {
        "rate": lambda: value(0) / (value(0) - value(1)),  # the present value is linear in the rate
        "present_value": lambda: value(x),
        "years": lambda: means.mean(axis=1),
        "years_sd": lambda: deviations.mean(axis=1),
        "years_spread": lambda: means.std(axis=1, ddof=1),
        "years_sd_spread": lambda: deviations.std(axis=1, ddof=1),
    }
    return figures["rate" if statistic == "rate_sd" else statistic]()


def simulated(statistic: str, x: sp.Expr, r: sp.Expr, **sizes: sp.Expr) -> Named:
    """The mean of a run's figure over all runs; for `rate_sd`, the standard deviation of the rate."""
    require_numbers([x, r, *sizes.values()])
    runs, cohorts, members, seed = (int(sizes[name]) for name in ("runs", "cohorts", "members", "seed"))
    if runs * cohorts > MAX_DRAWS:
        raise BadInput(f"runs times cohorts is beyond the limit of {MAX_DRAWS:,}")
    figures = by_run(statistic, drawn_shares(runs, cohorts, members, seed), float(x), float(r))
    estimate, scatter = figures.mean(), figures.std(ddof=1)
    if statistic == "rate_sd":
        estimate, scatter = scatter, ((figures - estimate) ** 2).std(ddof=1) / (2 * scatter)
    how = f"{runs} runs of {cohorts} drawn cohorts of {members}, seed {seed}"
    return outcome(estimate, scatter / runs**0.5, how)
