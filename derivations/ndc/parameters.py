"""The model's parameters and their ranges."""

from derivations.quantity import Parameter, within

GAMMA = Parameter("gamma", "the yearly rise in the maximum age of entrants")
OMEGA = Parameter("omega", "the maximum age of today's entrants", printed=r"\omega^{c}(t)")
LAM = Parameter("lam", "the shape of survival: 0 is rectangular, 1 linear", shown="lambda", default=0)
PSI = Parameter("psi", "the retirement age as a share of the maximum age")
R_BAR = Parameter("R_bar", "the constant retirement age", shown="Rbar")
R_STAR = Parameter("R_star", "the age of those who retire today", shown="R^*")
ELASTICITY = Parameter(
    "elasticity",
    "the elasticity of that age with respect to the maximum age",
    shown="varepsilon",
    default=lambda values: 1 - values["lam"],
)
THETAS = [
    Parameter("theta1", "the weight of longevity growth in the interest on accounts", default=0),
    Parameter("theta2", "its weight in the growth of running pensions", default=0),
    Parameter("theta3", "the weight there of gamma over the years in retirement", default=0),
]
CHI = Parameter("chi", "annuities use cohort (0) or period (1) life expectancy", default=0, choices=(0, 1))
RULE = Parameter(
    "rule", "the retirement rule", default="proportional", choices=("proportional", "constant", "power")
)
AGE = Parameter("age", "years since entry into work", shown="a")

_OLDEST = OMEGA.symbol / (1 + GAMMA.symbol)
RANGES = [
    within(GAMMA.symbol, ">=", 0),
    within(OMEGA.symbol, ">", 0),
    within(LAM.symbol, ">=", 0),
    within(0, "<", PSI.symbol, "<", 1, when=("rule", "proportional")),
    within(0, "<", R_BAR.symbol, "<", _OLDEST, when=("rule", "constant")),
    within(0, "<", R_STAR.symbol, "<", _OLDEST, when=("rule", "power")),
    within(ELASTICITY.symbol, "<=", 1, when=("rule", "power")),
]
