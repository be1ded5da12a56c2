"""What a planner calls each model."""

PLAIN_NAMES = {
    "power_law": "Minimal repair, steady trend",
    "log_linear": "Minimal repair, compounding trend",
    "bounded": "Minimal repair, wear that levels off",
    "renewal": "Repair makes as good as new",
    "ara_1": "Repair undoes part of the latest wear",
    "ara_inf": "Repair undoes part of all wear",
    "brown_proschan": "Some repairs renew, the rest are minimal",
    "weibull": "Weibull",
    "gamma": "Gamma",
    "lognormal": "Lognormal",
    "exponential": "Constant rate",
    "rational": "Long-tailed (log-logistic)",
}
