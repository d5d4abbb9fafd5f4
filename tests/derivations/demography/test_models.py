"""The models on life tables and populations."""

import json
from itertools import pairwise
from math import exp, floor, log

import numpy as np
import pytest

import verify
from derivations import BadInput, catalogue, deductions, life_table, longevity, sharing


def value(derivation):
    return float(verify.evaluate(derivation, digits=13))


def rate(age, year):
    return round(0.00005 * exp(0.1 * age - 0.01 * (year - 1900)) * (1 + (age * year) % 3 / 10), 9)


@pytest.fixture
def series(saved):
    rows = (f"{year},{age},{rate(age, year):.9f}\n" for year in range(1900, 2021) for age in range(121))
    return saved("year,age,mx\n" + "".join(rows), "series.csv")


@pytest.mark.parametrize("system", ["db", "ar", "ndc"])
@pytest.mark.parametrize("R", [60, "62.5", 65, 68])
def test_a_gompertz_table_gives_the_gompertz_deductions(gompertz_file, system, R):
    case = {"system": system, "R": R, "delta": 0.02}
    on_table, on_curve = (
        value(deductions.annual_rate(survival=own, **case)) for own in (gompertz_file, "gompertz")
    )
    assert 0 < abs(on_table / on_curve - 1) < 0.096 / 12 / 15  # the loss shown below, of some 15 years left


def test_its_error_is_that_of_the_interpolation(gompertz_file):
    """A constant hazard lies above the rising one early in each year, which costs beta / 12 of a year."""
    on_table, on_curve = (
        value(deductions.life_expectancy(age=20, survival=own)) for own in (gompertz_file, "gompertz")
    )
    assert on_curve - on_table == pytest.approx(0.096 / 12, rel=0.01)
    assert on_table == pytest.approx(life_table(gompertz_file).ex[20], rel=1e-9)


def test_the_shift_projection_is_the_shift_model(gompertz_file):
    """Except below age 30, where the projection does not move, and 0.5% die."""
    k, b = 0.2, 0.096 / 1.2
    table = {"survival": gompertz_file, "year": 2000, "projection": "shift", "k": k}
    curve = {"M": log(b / 0.000025) / b, "b": b, "k": k}
    assert value(longevity.coadr(c=1990.5, **table)) == pytest.approx(
        value(longevity.coadr(c=-10, **curve)), rel=5e-3
    )
    assert value(longevity.poadr(t=2050.5, **table)) == pytest.approx(
        value(longevity.poadr(t=50, **curve)), rel=5e-3
    )


def survivors(age, born):
    """Step by step along the cohort's life line."""
    cuts = sorted(
        {
            0,
            age,
            *range(floor(age) + 1),
            *(own - born for own in range(floor(born) + 1, floor(born + age) + 1)),
        }
    )
    steps = pairwise(cuts)
    return exp(
        -sum((b - a) * rate(floor((a + b) / 2), max(1900, floor(born + (a + b) / 2))) for a, b in steps)
    )


def test_a_series_of_years_agrees_with_plain_quadrature(series):
    def people(low, high):
        nodes, weights = np.polynomial.legendre.leggauss(8)
        ages = np.arange(low + 0.25, high, 0.5)[:, None] + nodes / 4
        return sum(
            exp(-0.01 * x) * survivors(x, 2010.5 - x) * w
            for row in ages
            for x, w in zip(row, weights, strict=True)
        )

    alive = catalogue.find("longevity.survival")(survival=series, c="1930.25", age="70.9")
    assert value(alive) == pytest.approx(survivors(70.9, 1930.25), rel=1e-11)
    found = longevity.poadr(survival=series, t=2010.5, g=0.01)
    assert value(found) == pytest.approx(people(65, 121) / people(20, 65), rel=1e-9)
    expected = life_table(series, year=2005).ex[65]
    assert value(longevity.period_life_expectancy(survival=series, t=2005, age=65)) == pytest.approx(expected)


def test_with_constant_rates_pay_as_you_go_returns_the_growth_rate(gompertz_file):
    table = {"survival": gompertz_file, "projection": "constant", "t": 2000, "g": "0.01"}
    assert value(longevity.internal_rate_of_return(scheme="dd", **table)) == pytest.approx(0.01, rel=1e-11)
    ratio = verify.evaluate(longevity.poadr(**table))
    assert value(longevity.payg_retirement_age(ratio=ratio, **table)) == pytest.approx(65, rel=1e-11)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda file: longevity.coadr(survival=file, c=1921.5), "born in 1921 .* State a projection"),
        (lambda file: longevity.cal(survival=file, t=1999), "covers 1900 to 2020"),
        (lambda file: longevity.cal(survival=file, t=2030, projection="shift"), "needs a number for k"),
        (lambda file: deductions.factor(system="db", R=60, survival=file), r"Choose a year \(1900 to 2020\)"),
        (lambda file: deductions.life_expectancy(age=130, survival=file, year=2000), "out of range"),
        (lambda file: deductions.life_expectancy(age=60, year=2000), "year goes with a file"),
        (lambda file: deductions.life_expectancy(age=60, survival="gomperz"), "Did you mean 'gompertz'"),
        (lambda file: deductions.life_expectancy(age=60, survival="none.csv"), "none.csv: cannot be read"),
    ],
)
def test_what_the_data_do_not_cover_is_refused(series, ask, message):
    with pytest.raises(BadInput, match=message):
        value(ask(series))


def test_commands(paygcheck, series, tmp_path):
    shown = json.loads(
        paygcheck("lifetable", series, "--year", 1950, "--sex", "male", "--plot", "fit.png", "--json").stdout
    )
    assert (shown["year"], shown["sex"], shown["ages"]) == (1950, "male", list(range(121)))
    assert shown["qx"][65] == pytest.approx(1 - exp(-rate(65, 1950)))
    assert shown["gompertz"]["beta"] == pytest.approx(0.1, abs=0.002)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    assert paygcheck("lifetable", series).returncode == 2
    answer = json.loads(
        paygcheck("eval", "longevity.coadr", "survival=series.csv", "c=1921", "--json").stdout
    )
    assert answer["mpmath_digits"] == 30
    assert "constant within each year" in " ".join(answer["data"])


def test_a_claims_file_finds_the_table_beside_it(saved, tmp_path):
    saved("age,mx\n" + "".join(f"{age},0.5\n" for age in range(111)), "flat.csv")
    claims = {
        "right": "E(40) = 2.000",
        "wrong": "E(40) = 2.001",
        "falls": "E(a) < 2.1",
        "false": "E(a) > 1.9",
    }
    path = saved(
        "format = 1\nwith = { survival = 'flat.csv', year = 2005 }\n"
        "define = { 'E(a)' = { quantity = 'deductions.life_expectancy', with = { age = 'a' } } }\n"
        + "".join(f"[[claim]]\nid = '{name}'\nlatex = '{latex}'\n" for name, latex in claims.items()),
        "claims.toml",
    )
    report = verify.check(path)
    assert [own.verdict for own in report.results] == ["confirmed", "refuted", "confirmed", "refuted"]
    assert report.results[0].choices == ("survival = flat.csv", "year = 2005")
    report.save(tmp_path / "report.html")
    assert "cumulated hazard" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.fixture
def ageing(saved):
    """Its dependency ratio follows the process without shocks, from 0.3 towards 0.5."""

    def heads(year, age):
        ratio = 0.5 * 0.6 ** exp(-0.05 * (year - 2020))
        return 1 if age < 65 else 45 * ratio / 30 * (age < 95)

    rows = (f"{year},{age},{heads(year, age)!r}\n" for year in range(2020, 2031) for age in range(101))
    return saved("year,age,population\n" + "".join(rows))


def test_the_fit_recovers_the_process(ageing):
    found = [
        value(sharing.fitted_process(population=ageing, estimate=own))
        for own in ("alpha", "D_inf", "D0", "sigma")
    ]
    assert found == pytest.approx([0.05, 0.5, 0.3, 0], abs=1e-10)
    ratios = verify.as_function(sharing.observed_dependency_ratio(population=ageing))([2020, 2030])
    assert ratios == pytest.approx([0.3, 0.5 * 0.6 ** exp(-0.5)])
    with pytest.raises(BadInput, match="at least four years"):
        sharing.fitted_process(population=ageing, estimate="alpha", last_year=2022)


def test_the_second_level_on_a_real_age_structure(ageing):
    """Under DC with full indexation, the one new retiree in thirty bears the whole fall."""
    planner = {"rho": 1, "delta_bar": 0.5, "pi_bar": 0.15}
    case = {"population": ageing, "first_year": 2020, "year": 2021, **planner}
    delta = 0.15 / (0.5 * 0.6 ** exp(-0.05))
    assert value(sharing.observed_second_level(eta=1, **case)) == pytest.approx(30 * delta - 29 * 0.5)
    assert value(sharing.observed_second_level(eta=0, **case)) == pytest.approx(delta)
    rates = verify.figure("morsomme/6", population=ageing, weights=(1,)).axes[0].lines[-1].get_ydata()
    case |= {"year": 2030, "pi_bar": 0.16}
    assert rates[-1] == pytest.approx(100 * value(sharing.observed_second_level(eta=1, **case)), rel=1e-3)


@pytest.mark.parametrize("number", [4, 7])
def test_figures_name_their_data(ageing, number):
    assert "on table.csv" in verify.figure(f"morsomme/{number}", population=ageing).get_suptitle()
