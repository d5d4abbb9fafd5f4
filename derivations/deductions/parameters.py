"""The model's parameters and their ranges."""

from fractions import Fraction

from derivations.data_files import TABLE
from derivations.quantity import Parameter, Restriction, within

SYSTEM = Parameter(
    "system", "defined benefit, accrual rate, or notional accounts", choices=("db", "ar", "ndc")
)
SYSTEM_NDC = Parameter("system", SYSTEM.meaning, default="ndc", choices=SYSTEM.choices)
R = Parameter("R", "the retirement age", is_age=True)
R_STAR = Parameter("R_star", "the target retirement age", shown="R^*", default=65, is_age=True)
A = Parameter("A", "the age at which work starts", default=20, is_age=True)
DELTA = Parameter("delta", "the discount rate, net of wage growth", default=0)
SURVIVAL = Parameter(
    "survival",
    "the survival curve; general leaves it unspecified",
    default="rectangular",
    choices=("rectangular", "gompertz", "general"),
    reads=TABLE,
)
OMEGA = Parameter("omega", "the last age; the Gompertz curve has none", default=80)
ALPHA = Parameter("alpha", "the Gompertz hazard at birth", default=Fraction("0.000025"))
BETA = Parameter("beta", "its rate of growth with age", default=Fraction("0.096"))
LIFE = [SURVIVAL, OMEGA, ALPHA, BETA]
AGE = Parameter("age", "years since birth", shown="a", is_age=True)
G = Parameter("g", "the growth rate of wages")
ETA = Parameter("eta", "the scale of all pensions", default=1)
CONVENTION = Parameter(
    "convention", "how an annual rate adds up", default="linear", choices=("linear", "log")
)
INTEREST = Parameter("r", "the market interest rate")
TRIANGLE = [
    Parameter("R_low", "the earliest retirement age", shown="R^L", is_age=True),
    Parameter("R_mode", "the most common one", shown="R^M"),
    Parameter("R_high", "the latest", shown="R^H", is_age=True),
]
TWO_POINTS = [
    Parameter("R1_low", "the old cohorts' low retirement age", shown="R_1^L"),
    Parameter("R1_high", "their high one", shown="R_1^H"),
    Parameter("R2_low", "the new cohorts' low retirement age", shown="R_2^L"),
    Parameter("R2_high", "their high one", shown="R_2^H"),
]
SHARE = Parameter("p", "the share that retires at the low age", default=Fraction(1, 2))

_BOUNDED = ("survival", "rectangular", "general")
LIFE_RANGES = [within(own.symbol, ">", 0, when=("survival", "gompertz")) for own in (ALPHA, BETA)]


def before_the_end(age: Parameter) -> Restriction:
    return within(age.symbol, "<", OMEGA.symbol, when=_BOUNDED)


def working_life(*ages: Parameter) -> list[Restriction]:
    """Each of these retirement ages lies between the entry age and the last age."""
    inside = (own for age in ages for own in (within(A.symbol, "<", age.symbol), before_the_end(age)))
    return [within(A.symbol, ">=", 0), *inside, *LIFE_RANGES]


RANGES = [*working_life(R, R_STAR), within(ETA.symbol, ">", 0), within(0, "<", SHARE.symbol, "<", 1)]
AGE_RANGES = [within(AGE.symbol, ">=", 0), before_the_end(AGE), *LIFE_RANGES]
