"""The model of risk sharing, against worked examples and values that need no optimisation."""

from math import exp, sqrt
from statistics import NormalDist

import pytest

from derivations import BadInput, catalogue, sharing
from derivations.calculus.nodes import is_explicit
from verify import evaluate

TARGETS = "delta_bar=0.5 pi_bar=0.15"
RETIREES = "delta=0.48 alpha_old=0.4786 l_new=0.0429"
START = "D0=0.32 D_inf=0.47"
FITTED = f"t=20 {START} alpha=0.059 sigma=0.0046"
CANONICAL = "rho=0.5 delta_bar=0.5 pi_bar=0.16"
EXAMPLES = {
    f"optimal_contribution_rate D=0.5 rho=0.5 {TARGETS}": 0.165254237288136,
    f"optimal_benefit_ratio D=0.5 rho=0.5 {TARGETS}": 0.330508474576271,
    "musgrave_contribution_rate D=0.48 M=0.4773": 0.186399198115050,
    "musgrave_benefit_ratio D=0.48 M=0.4773": 0.388331662739687,
    f"musgrave_weight {TARGETS}": 0.0502793296089385,
    f"optimal_replacement_rate {RETIREES} eta=0.5": 0.462256523983095,
    f"optimal_sustainability_factor {RETIREES} eta=0.5": 0.961490169496710,
    "max_indexation_weight delta=0.45 alpha_old=0.4786 l_new=0.0429": 0.948968060957982,
    f"dependency_ratio_mean {FITTED}": 0.417670292753800,
    f"dependency_ratio_quantile p=0.995 {FITTED}": 0.431572531614868,
    f"contribution_rate_mean {FITTED} {CANONICAL}": 0.169611111992687,
    f"contribution_rate_quantile p=0.995 {FITTED} {CANONICAL}": 0.170698141347094,
}
# All the weight on one side meets that side's target. With no reversion, ln D is a Brownian motion.
ENDS = {
    f"optimal_contribution_rate D=0.5 rho=1 {TARGETS}": 0.15,
    f"optimal_contribution_rate D=0.5 rho=0 {TARGETS}": 0.25,
    f"optimal_benefit_ratio D=1e-9 rho=1 {TARGETS}": 0.15e9,
    f"optimal_replacement_rate {RETIREES} eta=0 delta_target=0.3": 0.3,
    "optimal_replacement_rate delta=0.4 alpha_old=0.5 l_new=0.1 eta=1": -1,
    f"optimal_sustainability_factor {RETIREES} eta=1 beta_target=0.99": 0.99,
    f"max_indexation_weight {RETIREES}": 1,
    "max_indexation_weight delta=0.5 alpha_old=0.48 l_new=0.1 floor=0.2": 1,
    f"dependency_ratio_mean t=0 {START} alpha=0.059 sigma=0.1": 0.32,
    f"dependency_ratio_mean t=10 {START} alpha=0 sigma=0.2": 0.32 * exp(0.2),
    f"dependency_ratio_mean t=10 {START} alpha=1e-20 sigma=0.2": 0.32 * exp(0.2),
    f"dependency_ratio_mean t=10 {START} alpha=0.1 sigma=0": 0.47 * (0.32 / 0.47) ** exp(-1),
    f"dependency_ratio_quantile p=0.01 t=0 {START} alpha=0.1 sigma=0.2": 0.32,
    f"dependency_ratio_quantile p=0.5 t=10 {START} alpha=0 sigma=0.2": 0.32,
    f"dependency_ratio_quantile p=0.01 t=2 {START} alpha=0 sigma=0.2": (
        0.32 * exp(NormalDist(0, 0.2 * sqrt(2)).inv_cdf(0.01))
    ),
    f"contribution_rate_mean t=10 {START} alpha=0 sigma=0.2 rho=0 {TARGETS}": 0.16 * exp(0.2),
    f"contribution_rate_mean {FITTED} rho=1 {TARGETS}": 0.15,
    f"contribution_rate_mean t=0 {START} alpha=0 sigma=0 {CANONICAL}": 0.16,
    f"contribution_rate_quantile p=0.9 {FITTED} rho=1 {TARGETS}": 0.15,
}


def derived(case):
    name, *pairs = case.split()
    return catalogue.find(f"sharing.{name}")(**dict(pair.split("=") for pair in pairs))


@pytest.mark.parametrize(("case", "expected"), [*EXAMPLES.items(), *ENDS.items()])
def test_values(case, expected):
    assert float(evaluate(derived(case))) == pytest.approx(expected, rel=4e-15, abs=0)


def test_every_quantity_has_an_example_and_an_unevaluated_definition():
    on_data = {"fitted_process", "observed_dependency_ratio", "observed_second_level", "population_size"}
    assert {case.split()[0] for case in EXAMPLES} == set(sharing.__all__) - on_data
    assert not any(is_explicit(derived(case).definition) for case in EXAMPLES)


def test_an_optimum_shows_both_conditions():
    assert sum("-order condition" in step.title for step in sharing.optimal_contribution_rate().steps) == 2


def test_the_mean_dependency_ratio_has_a_closed_form():
    case = f"dependency_ratio_mean {FITTED}"
    assert float(derived(case).closed_form) == pytest.approx(EXAMPLES[case], rel=1e-14)


def test_a_path_balances_its_budget():
    def found(output, year):
        values = "eta=0.9 delta0=0.5 change=-0.02 surviving=0.9 growth=0.1 span=3"
        return float(evaluate(derived(f"second_level_path output={output} year={year} {values}")))

    heads = [1.1**2, 1.1 * 0.9, 0.9**2 + 0.9**3]
    second = found("replacement_rate", 1) * found("factor", 2)
    pensions = [found("replacement_rate", 2), second, found("pension", 2)]
    spent = sum(count * pension for count, pension in zip(heads, pensions, strict=True))
    assert spent / sum(heads) == pytest.approx(0.5 * 0.98**2, rel=1e-13)


def test_a_simulation_repeats_and_scatters_as_it_says():
    def drawn(seed):
        return derived(f"simulated t=4 {START} alpha=0 sigma=0.01 runs=2500 seed={seed}").definition.args[:2]

    assert drawn(1) == drawn(1) != drawn(2)
    assert float(drawn(1)[1]) == pytest.approx(0.32 * 0.02 / 50, rel=0.1)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (f"optimal_benefit_ratio D=0.5 rho=1.1 {TARGETS}", "rho <= 1"),
        ("musgrave_weight delta_bar=0.5 pi_bar=1", "pi_bar < 1"),
        (f"max_indexation_weight {RETIREES} floor=0.48", "floor < delta"),
        (f"dependency_ratio_quantile p=1 {FITTED}", "p < 1"),
        ("second_level_path year=101", "year <= 100"),
        ("second_level_path year=year", "needs a number"),
        ("simulated t=1", "needs a number"),
        (f"simulated statistic=quantile p=0.999 runs=100 {FITTED}", "too few runs"),
    ],
)
def test_values_out_of_range(case, message):
    with pytest.raises(BadInput, match=message):
        derived(case)
