"""The model's parameters and their ranges."""

from derivations.quantity import Parameter, within

D = Parameter("D", "retirees for each worker")
M = Parameter("M", "the mean pension over the wage net of contributions")
RHO = Parameter("rho", "the weight of the workers in the first loss")
DELTA_BAR = Parameter("delta_bar", "the target for the benefit ratio", shown="deltabar")
PI_BAR = Parameter("pi_bar", "the target for the contribution rate", shown="pibar")
PLANNER = [RHO, DELTA_BAR, PI_BAR]

DELTA = Parameter("delta", "the benefit ratio: the mean pension over the wage")
ALPHA_OLD = Parameter(
    "alpha_old", "the part of it that fully indexed running pensions would take", shown="alpha"
)
L_NEW = Parameter("l_new", "the share of retirees who have just retired", shown="l")
ETA = Parameter("eta", "the weight of the old retirees in the second loss")
DELTA_TARGET = Parameter(
    "delta_target",
    "the target for the replacement rate",
    shown="deltabar",
    default=lambda values: values["delta"],
)
BETA_TARGET = Parameter("beta_target", "the target for the yearly factor", shown="betabar", default=1)
FLOOR = Parameter("floor", "the least replacement rate that is accepted", shown="f", default=0)
RETIREES = [DELTA, ALPHA_OLD, L_NEW, ETA, DELTA_TARGET, BETA_TARGET]

P = Parameter("p", "the probability of a lower value")
T = Parameter("t", "years since the start")
D0 = Parameter("D0", "the dependency ratio at the start", shown="D_0")
D_INF = Parameter("D_inf", "the level to which it reverts", shown=r"D_\infty")
ALPHA = Parameter("alpha", "the speed at which its logarithm reverts")
SIGMA = Parameter("sigma", "the volatility of its logarithm")
PROCESS = [T, D0, D_INF, ALPHA, SIGMA]

# One list for each group of parameters, since the groups share letters.
PLANNER_RANGES = [
    *(within(own.symbol, ">", 0) for own in (D, M, DELTA_BAR, PI_BAR)),
    within(0, "<=", RHO.symbol, "<=", 1),
]
RETIREE_RANGES = [
    *(within(own.symbol, ">", 0) for own in (DELTA, ALPHA_OLD, DELTA_TARGET, BETA_TARGET)),
    within(0, "<", L_NEW.symbol, "<", 1),
    within(0, "<=", ETA.symbol, "<=", 1),
    within(0, "<=", FLOOR.symbol, "<", DELTA.symbol),
]
PROCESS_RANGES = [
    within(0, "<", P.symbol, "<", 1),
    *(within(own.symbol, ">", 0) for own in (D0, D_INF)),
    *(within(own.symbol, ">=", 0) for own in (T, ALPHA, SIGMA)),
    *PLANNER_RANGES,
]
