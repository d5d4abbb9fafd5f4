"""How workers, new retirees and old retirees share the cost of ageing.

After Hélène Morsomme, Jennifer Alonso-García and Pierre Devolder, "Intergenerational risk sharing in
pay-as-you-go pension schemes", CEPAR Working Paper 2024/03.

>>> musgrave_benefit_ratio(D="1/2", M="1/2").closed_form
2/5
"""

from derivations.sharing.observed import (
    fitted_process,
    observed_dependency_ratio,
    observed_second_level,
    population_size,
)
from derivations.sharing.parts import PARTS as PARTS
from derivations.sharing.quantities import (
    contribution_rate_mean,
    contribution_rate_quantile,
    dependency_ratio_mean,
    dependency_ratio_quantile,
    max_indexation_weight,
    musgrave_benefit_ratio,
    musgrave_contribution_rate,
    musgrave_weight,
    optimal_benefit_ratio,
    optimal_contribution_rate,
    optimal_replacement_rate,
    optimal_sustainability_factor,
)

__all__ = [
    "contribution_rate_mean",
    "contribution_rate_quantile",
    "dependency_ratio_mean",
    "dependency_ratio_quantile",
    "fitted_process",
    "max_indexation_weight",
    "musgrave_benefit_ratio",
    "musgrave_contribution_rate",
    "musgrave_weight",
    "observed_dependency_ratio",
    "observed_second_level",
    "optimal_benefit_ratio",
    "optimal_contribution_rate",
    "optimal_replacement_rate",
    "optimal_sustainability_factor",
    "population_size",
]
