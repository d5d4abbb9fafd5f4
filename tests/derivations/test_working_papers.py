"""The models of deductions and of the rate of return, against formulas in plain mpmath that share no code."""

import mpmath
import pytest
import sympy as sp
from references import deductions as deduction_formulas
from references import returns as return_formulas

from derivations import BadInput, catalogue, deductions, returns
from derivations.calculus.nodes import is_explicit
from derivations.deductions import simulation
from verify import evaluate
from verify.quantities import evaluate_quantity

CASES = """
deductions.factor system=db R=64 delta=0.02
deductions.factor system=ar R=71.3 R_star=62 A=0 delta=-0.03 survival=gompertz
deductions.factor system=ndc R=65 delta=0.05
deductions.annual_rate system=ndc R=64 delta=0.02 survival=gompertz
deductions.annual_rate system=db R=65 convention=log
deductions.annual_rate system=ar R=65.000000000001 delta=1e-30
deductions.linearized_factor system=ar R=60 delta=0.05 survival=gompertz alpha=0.0001 beta=0.08
deductions.final_pension R=60 delta=0.02
deductions.expenditure_ratio R_low=60 R_mode=65 R_high=67 delta=0.02 survival=gompertz
deductions.expenditure_ratio R_low=58.1 R_mode=58.1 R_high=69 delta=0.05 system=db
deductions.one_value_shift_rate R1=64 R2=66 r=0.03
deductions.one_value_shift_rate R1=65 R2=70 r=0
deductions.two_point_shift_rate R1_low=60 R1_high=70 R2_low=65 R2_high=65 r=0.02
deductions.two_point_shift_rate R1_low=55.1 R1_high=70.3 R2_low=61 R2_high=70.3 r=-0.1 p=0.3
deductions.group_factor R=62 omega_group=84 delta=0.02 eta=1.25
deductions.discrete_factor C=44 delta=0.02
deductions.discrete_factor C=52 delta=-0.5 periods=70
deductions.life_expectancy age=120 survival=gompertz
deductions.inheritance_premium R=65 survival=gompertz
deductions.price_indexation_markup g=0.02 survival=gompertz
returns.irr policy=A gamma=0.2
returns.irr policy=B gamma=0 n=0.01 g=0.02
returns.irr policy=mixed gamma=0.9 n=-0.03 t=30 omega_max=90
returns.irr policy=A gamma=0.2 n=0.01 omega_max=60 t=5
returns.irr policy=B gamma=0.2 omega_max=60 t=5
returns.present_value_ratio policy=B gamma=0.2 g=0.01 r=0.01
returns.cohort_retirement_age policy=A gamma=0.2 n=0.01
returns.period_retirement_age policy=A gamma=0.2 n=1e-12
returns.dependency_ratio policy=B gamma=0 R_hat=40 n=0.01
returns.period_longevity gamma=0.2 t=100 omega_max=65
returns.population_growth gamma=0.2 n=0.01
returns.population_growth gamma=0.2 n=0.01 variant=linear_cohorts N0=2
returns.population_growth gamma=0.005 n=0.001 t=10 variant=exponential_longevity
returns.aggregate_saving mu=0.75 gamma=0.2
returns.social_optimum gamma=0.2 v=1.5 output=utility W=2
returns.social_optimum gamma=0 v=1.0000001
returns.working_share_with_pension gamma=0.2 v=1.25 tau=0.3 m=0.08 kappa=0.88
returns.pension_design mu=0.66 gamma=0.2 v=1.25 output=m
returns.lifecycle_optimum omega=60 v=1.2 beta=2 r=0.03 delta=0.03 psi=0.5
returns.lifecycle_optimum omega=60 v=1.5 beta=0.5 W=4 output=initial_consumption
returns.lifecycle_optimum omega=60 v=4 g=0.05
returns.lifecycle_optimum omega=60 v=6 g=0.06 beta=0.5
""".strip().splitlines()


def parsed(case):
    name, *pairs = case.split()
    return name, dict(pair.split("=") for pair in pairs)


def expected(name, values):
    model, _, own = name.partition(".")
    return getattr(deduction_formulas if model == "deductions" else return_formulas, own)(**values)


@pytest.mark.parametrize("case", CASES)
def test_thirty_digits(case):
    name, values = parsed(case)
    answer = evaluate_quantity(name, values, 30, lambda early: None)
    with mpmath.workdps(50):
        assert abs(mpmath.mpf(answer["value"]) / mpmath.mpf(str(expected(name, values))) - 1) < 1e-29
    assert answer["mpmath_digits"] >= 20


@pytest.mark.parametrize("case", [case for case in CASES if "1e-" not in case and "00001" not in case])
def test_a_closed_form_has_the_value_of_the_definition(case):
    name, values = parsed(case)
    derivation = catalogue.find(name)(**values)
    assert derivation.steps[-1].title
    if derivation.closed_form is not None:
        assert abs(float(derivation.closed_form.n(30)) / float(expected(name, values)) - 1) < 1e-13


def test_every_quantity_is_tried():
    assert {parsed(case)[0] for case in CASES} == {
        getattr(model, name).name for model in (deductions, returns) for name in model.__all__
    }


@pytest.mark.parametrize("case", dict.fromkeys(parsed(case)[0] for case in CASES))
def test_definitions_are_unevaluated(case):
    _, values = next(parsed(own) for own in CASES if own.startswith(f"{case} "))
    assert not is_explicit(catalogue.find(case)(**values).definition)


@pytest.mark.parametrize(
    "case",
    [
        "deductions.annual_rate system=ndc R=64 survival=gompertz",
        "returns.irr gamma=0",
        "returns.irr policy=B gamma=0.2 omega_max=60 t=20",
        "returns.pension_design mu=3/4 gamma=0.2 v=4/3 output=m",
    ],
)
def test_exact_zeros(case):
    assert evaluate_quantity(*parsed(case), 30, lambda early: None)["value"] == "0"


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("deductions.factor R=60", "needs a value for system"),
        ("deductions.factor system=db R=80", "R < omega"),
        ("deductions.discrete_factor C=44.5", "whole number"),
        ("deductions.one_value_shift_rate R1=66 R2=64 r=0", "R1 < R2"),
        ("deductions.simulated runs=100000 cohorts=1000", "beyond the limit"),
        ("returns.irr gamma=1", "gamma < 1"),
        ("returns.irr policy=B gamma=0.2 R_hat=61", "R_hat <"),
        ("returns.dependency_ratio policy=B gamma=0.5", "R_hat <"),
        ("returns.irr gamma=0.2 omega_max=50", "omega_max >= omega0"),
        ("returns.working_share_with_pension gamma=0.2 v=3 tau=0.3 m=0.5", "out of range"),
    ],
)
def test_values_out_of_range(case, message):
    name, values = parsed(case)
    with pytest.raises(BadInput, match=message):
        catalogue.find(name)(**values)


def test_a_gompertz_life_has_no_last_age():
    assert evaluate(deductions.factor(system="ndc", R=85, survival="gompertz")) == 1


def test_the_series_of_the_rate_of_return_meets_its_exact_value():
    derivation = returns.irr(policy="mixed", n="n")
    series = derivation.series(["gamma", "n"], order=3)
    point = {
        derivation.symbols["gamma"]: sp.Rational(1, 10**4),
        derivation.symbols["n"]: sp.Rational(1, 10**6),
    }
    exact = return_formulas.irr(policy="mixed", gamma="1e-4", n="1e-6")
    assert abs(float(series.xreplace(point)) - float(exact)) < 1e-17


def test_the_series_steps_solve_for_each_coefficient():
    steps = returns.irr().series_steps("gamma", order=2)
    assert [str(step) for step in steps if step.title == "and so"] == ["σ₁ = 1/30", "σ₂ = -7/360"]
    assert str(steps[-1]) == "σ(t) ≈ γ/30 - 7·γ²/360"


@pytest.mark.parametrize("survival", ["rectangular", "general"])
def test_the_propositions_show_their_integration_by_parts(survival):
    deficit = catalogue.find("deductions.stationary_deficit")(
        survival=survival, A="A", omega="omega", R_star="R_star"
    )
    assert deficit.closed_form == 0
    assert "integration by parts" in [step.title for step in deficit.steps]


def test_an_optimum_shows_both_conditions_and_its_corner():
    derivation = returns.lifecycle_optimum(omega=60)
    assert [derivation.closed_form.subs(derivation.symbols["v"], v) for v in (2, sp.S.Half)] == [30, 60]
    assert sum("-order condition" in step.title for step in derivation.steps) == 2


def test_simulated_deficits_are_those_of_equation_24():
    shares, x = simulation.drawn_shares(30, 3, 100, 1), -0.01
    target = simulation.target_shares()

    def share(years, cohort):
        return (shares[7][cohort] if 0 <= cohort < 3 else target)[years - 40]

    for period in (40, 47, 61):
        retired = [(c, share(c, period - a + 1)) for c in range(40, 51) for a in range(c + 1, 61)]
        spent = sum(c / (60 - c) * (1 + x * (45 - c)) * own for c, own in retired)
        direct = spent - (60 - sum(own for _, own in retired))
        assert simulation.deficits(shares, x)[7][period - 40] == pytest.approx(direct, abs=1e-12)


def test_a_simulation_repeats_and_scatters_as_it_says():
    def drawn(seed):
        return catalogue.find("deductions.simulated")(statistic="years", runs=200, seed=seed).definition.args[
            :2
        ]

    assert drawn(1) == drawn(1) != drawn(2)
    # A rounded triangle on 40 to 50 has the variance 25/6 + 1/12, and a run draws 10,000 people.
    assert float(drawn(1)[1]) == pytest.approx((4.25 / 10_000 / 200) ** 0.5, rel=0.15)
