from math import exp

import pytest

ALPHA, BETA = 0.000025, 0.096


@pytest.fixture
def saved(tmp_path):
    def write(text, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return path

    return write


@pytest.fixture
def gompertz_q():
    """The probability of dying within so many years of an age."""
    return lambda age, years=1: 1 - exp(-ALPHA / BETA * exp(BETA * age) * (exp(BETA * years) - 1))


@pytest.fixture
def gompertz_file(saved, gompertz_q):
    return saved("age,qx\n" + "".join(f"{age},{gompertz_q(age)!r}\n" for age in range(121)), "gompertz.csv")
