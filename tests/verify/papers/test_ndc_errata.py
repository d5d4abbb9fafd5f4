"""Each erratum again, in plain mpmath: the model's value, the printed one, and the corrected one."""

import mpmath
import pytest

mp = mpmath.mp.clone()
mp.dps = 40
GAMMA, PSI, OMEGA, AGE = mp.mpf("0.25"), mp.mpf("0.75"), 60, 45


def quad(integrand, low, high):
    return mp.quad(integrand, [low, high], method="gauss-legendre")


def expenditure(gamma, retirement, first, theta=0, chi=0, lam=0):
    """With theta1 = theta2 = theta, a contribution grows with the maximum age of the entrants."""

    def pension(a):
        longest = OMEGA - gamma * a
        age = retirement(longest)
        paid = quad(lambda x: (1 - x / longest) ** lam * (OMEGA / (longest + gamma * x)) ** theta, 0, age)
        return paid * (1 + lam + chi * gamma) / (longest - age) * ((longest - a) / (longest - age)) ** lam

    return quad(pension, first, OMEGA / (1 + gamma))


def second_order(theta, chi):
    def deficit(gamma):
        return expenditure(gamma, lambda longest: AGE, AGE, theta, chi) / AGE

    step = mp.mpf("1e-8")
    return (deficit(step) - 2 + deficit(-step)) / (2 * step**2)


def accrual():
    longest, x, theta = OMEGA - GAMMA * 42, 10, 2
    model = mp.exp(quad(lambda s: theta * GAMMA / (longest + GAMMA * s), x, PSI * longest))
    rest = (longest / (longest + GAMMA * x)) ** theta
    return model, (1 + GAMMA * PSI) * rest, (1 + GAMMA * PSI) ** theta * rest


def equation_30():
    first = PSI * OMEGA / (1 + GAMMA * PSI)
    return expenditure(GAMMA, lambda longest: PSI * longest, first, chi=1) / first, mp.mpf("0.6"), 1


def linear_survival():
    model = expenditure(GAMMA, lambda longest: PSI * longest, PSI * OMEGA / (1 + GAMMA * PSI), 1, 1, 1)
    common = OMEGA * (GAMMA * PSI - (1 + GAMMA) * mp.log(1 + GAMMA * PSI)) / (GAMMA**4 * (1 - PSI) ** 2)
    logs = (1 + GAMMA) * mp.log((1 + GAMMA * PSI) / (1 + GAMMA))
    return model, 2 * common * (GAMMA * (1 - PSI) - logs), (2 + GAMMA) * common * (GAMMA * (1 - PSI) + logs)


CASES = {
    "d1-accrual and d1-mean-integrand": accrual,
    "eq30": equation_30,
    "d2-wage-cohort-approx": lambda: (second_order(0, 0), 1 / 6, 1 / 3),
    "d2-wage-period-approx": lambda: (second_order(0, 1), -1 / 3, -1 / 6),
    "d2-theta-one-approx": lambda: (second_order(1, 0), -45 * 90 / (12 * 60), -45 * 90 / (12 * 60**2)),
    "d3-e-closed": linear_survival,
}


@pytest.mark.parametrize("name", CASES)
def test_the_model_gives_the_correction_and_not_the_print(name):
    model, printed, corrected = CASES[name]()
    assert abs(corrected / model - 1) < 1e-12
    assert abs(printed / model - 1) > 0.1
