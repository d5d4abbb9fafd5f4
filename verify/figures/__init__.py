"""The papers' figures, drawn from the models."""

import inspect
from collections.abc import Callable
from typing import Any

from derivations.errors import BadInput, unknown
from verify.figures import deductions, longevity, ndc, populations, returns, sharing
from verify.reports.canvas import Picture

FIGURES: dict[str, Callable[..., Picture]] = {
    "knell-ndc/deficits": ndc.deficits,
    "knell-ndc/errors": ndc.errors,
    "knell-deductions/A.2": deductions.simulated_run,
    "knell-deductions/errors": deductions.errors,
    "knell-return/1": returns.rates_by_cohort,
    "knell-return/errors": returns.errors,
    "ediev/ratios": longevity.ratios_over_time,
    "ediev/errors": longevity.errors,
    "morsomme/1": sharing.by_dependency_ratio,
    "morsomme/2": sharing.by_weight,
    "morsomme/3": sharing.among_retirees,
    "morsomme/4": sharing.dependency_ratio,
    "morsomme/5": sharing.first_level_paths,
    "morsomme/6": sharing.second_level_paths,
    "morsomme/7": sharing.pension_of_a_cohort,
    "morsomme/errors": sharing.errors,
}
ON_A_POPULATION: dict[str, Callable[..., Picture]] = {
    "morsomme/4": populations.dependency_ratio,
    "morsomme/6": populations.second_level_paths,
    "morsomme/7": populations.pension_of_a_cohort,
}


def figure(name: str, **changes: Any) -> Picture:
    """A paper's figure, such as "knell-return/1", as a matplotlib figure. Keywords change its inputs."""
    if name not in FIGURES:
        raise BadInput(unknown("figure", str(name), FIGURES))
    draw = (FIGURES | ON_A_POPULATION if "population" in changes else FIGURES)[name]
    inputs = inspect.signature(draw).parameters
    for own in changes.keys() - inputs.keys():
        raise BadInput(f"{name}: {unknown('input', own, inputs)}")
    return draw(**changes)
