"""Figures of the paper on deductions."""

import numpy as np

from derivations import deductions
from derivations.deductions import simulation
from derivations.errors import BadInput
from verify.figures.panels import ERROR, finished, panels, percent_error
from verify.functions import as_function
from verify.reports.canvas import Picture

_RUNS = 100


def simulated_run(r: float = 0.02, members: int = 100, cohorts: int = 100, seed: int = 1) -> Picture:
    """The paper's draws are not printed. As there, the run shown is one whose rate is close to zero."""
    sizes = (members, cohorts, seed + 1)
    if not (all(isinstance(own, int) and 1 <= own <= 10_000 for own in sizes) and abs(r) <= 0.2):
        raise BadInput(
            "members, cohorts and the seed are whole numbers up to 10,000, and r is within 0.2 of 0"
        )
    runs = simulation.drawn_shares(_RUNS, cohorts, members, seed)
    rates = simulation.by_run("rate", runs, 0, r)
    chosen = int(np.argmin(abs(rates)))
    shares, rate = runs[chosen : chosen + 1], rates[chosen]
    (deficits,), (revenues,) = simulation.deficits(shares, rate), simulation.revenues(shares)
    periods = np.arange(len(deficits))
    assets = -np.cumsum(deficits / (1 + r) ** periods) * (1 + r) ** periods
    figure, (left, right) = panels(
        f"Figure A.2 on our own draws: an NDC system with x = {rate:.7f} and r = {r}",
        ("cohort", "mean contribution years"),
        ("years since the first drawn retirement", "assets (% of yearly revenue)"),
    )
    left.plot(shares[0] @ np.arange(simulation.LEAST, simulation.MOST + 1))
    right.plot(periods, 100 * assets / revenues)
    for axes, level in ((left, simulation.TARGET), (right, 0)):
        axes.axhline(level, color="grey", linewidth=0.8)
    return finished(figure)


def errors(delta: float = 0.05, R_star: float = 65, omega: float = 80) -> Picture:
    figure, (factors, rates) = panels(
        "The error of the linear deduction factor (2), under NDC",
        (r"net discount rate $\delta$ (% a year)", ERROR),
        (r"net discount rate $\delta$ (% a year)", "error of the annual rate (% points)"),
    )
    deltas = np.linspace(0, delta, 26)
    given = {"system": "ndc", "delta": "delta", "R_star": R_star, "omega": omega}
    exact, linear = (as_function(own(**given)) for own in (deductions.factor, deductions.linearized_factor))
    for early in (5, 3, 1, -3, -5):
        age = R_star - early
        values = linear(R=age, delta=deltas), exact(R=age, delta=deltas)
        factors.plot(100 * deltas, percent_error(*values), label=f"retirement at {age:g}")
        rates.plot(100 * deltas, 100 * (values[0] - values[1]) / early)
    return finished(figure)
