"""The parameters that choose from a file, and how a file's name becomes its data."""

import os
from collections.abc import Mapping
from typing import Any

from derivations.errors import BadInput

TABLE, SERIES, POPULATION = "a life table", "life tables of many years", "a population"
SELECTORS = {
    TABLE: ("year", "sex", "country", "issue_age"),
    SERIES: ("year", "sex", "country", "projection"),
    POPULATION: ("sex", "country"),
}
PROJECTIONS = ("constant", "shift")
MEANINGS = {
    "year": "the year to take from the file",
    "sex": "the sex to take from the file",
    "country": "the country to take from the file",
    "issue_age": "the age at selection, in a select table",
    "projection": "the hazards outside the file's years",
}


def is_a_path(value: Any) -> bool:
    """A bare word that names no file is more likely a mistyped choice."""
    is_text = isinstance(value, str)
    return isinstance(value, os.PathLike) or (is_text and (not value.isalpha() or os.path.isfile(value)))


def load(kind: str, path: str, values: Mapping[str, Any]) -> Any:
    from derivations.demography.files.choosing import Choice
    from derivations.demography.mortality import read_mortality
    from derivations.demography.populations import read_population

    choice = Choice(**{name: values[name] for name in SELECTORS[kind] if name != "projection"})
    if kind == POPULATION:
        return read_population(path, choice)
    found = read_mortality(path, choice, one_year=kind == TABLE)
    if kind == TABLE or not values["projection"]:
        return found
    if values["projection"] == "constant":
        return found.projected(0)
    if not (values["k"].is_number and values["k"] >= 0):
        raise BadInput(
            "projection=shift needs a number for k, the years by which each cohort outlives the last"
        )
    if not any(found.tables):
        raise BadInput(f"{path}: it states no year, from which the shift could start. Give one as year=")
    # Cohorts a year apart meet the same hazard k years of age apart, and so 1 + k calendar years apart.
    return found.projected(float(values["k"] / (1 + values["k"])))
