"""The model's parameters and their ranges."""

from derivations.data_files import SERIES
from derivations.quantity import Parameter, within

K = Parameter("k", "the years by which each cohort outlives the one born a year before")
M = Parameter("M", "the most common age at death in cohort 0; on the rectangular curve, the only one")
B = Parameter("b", "the rate at which the Gompertz hazard grows with age")
SURVIVAL = Parameter(
    "survival",
    "the curve that shifts; general leaves it unspecified",
    default="gompertz",
    choices=("gompertz", "rectangular", "general"),
    reads=SERIES,
)
C_MAX = Parameter("c_max", "the last cohort that outlives the one before", optional=True)
SURFACE = [K, M, B, SURVIVAL, C_MAX]

T = Parameter("t", "the date")
C = Parameter("c", "the cohort, by its date of birth")
AGE = Parameter("age", "years since birth", shown="x", default=0, is_age=True)
INTEREST = Parameter("i", "the interest rate, net of wage growth", default=0)
G = Parameter("g", "the growth rate of births", default=0)
ENTRY = Parameter("entry_age", "the age at which work starts", shown="a", default=20, is_age=True)
RETIREMENT = Parameter("retirement_age", "the age at which it ends", shown="A", default=65, is_age=True)
RATIO = Parameter("ratio", "the dependency ratio to hold", shown="z")
SCHEME = Parameter("scheme", "defined dependency, benefit or contribution", choices=("dd", "db", "dc"))
PER = Parameter(
    "per", "from one cohort or one year to the next", default="cohort", choices=("cohort", "year")
)

_STEP = ("survival", "rectangular")
_LAST_AGES = (
    M.symbol + K.symbol * C.symbol,
    (M.symbol + K.symbol * T.symbol) / (1 + K.symbol),
    M.symbol + K.symbol * C_MAX.symbol,
)
RANGES = [
    within(K.symbol, ">=", 0),
    within(M.symbol, ">", 0, when=("survival", "gompertz", "rectangular")),
    within(B.symbol, ">", 0, when=("survival", "gompertz")),
    within(AGE.symbol, ">=", 0),
    within(ENTRY.symbol, ">=", 0),
    within(ENTRY.symbol, "<", RETIREMENT.symbol),
    within(RATIO.symbol, ">", 0),
    *(within(last, ">", 0, when=_STEP) for last in _LAST_AGES[1:]),
    *(within(own.symbol, "<", last, when=_STEP) for own in (AGE, ENTRY, RETIREMENT) for last in _LAST_AGES),
]
