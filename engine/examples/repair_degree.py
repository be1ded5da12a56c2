"""Example 5.1 of Liu, Finkelstein, Vatn and Dijoux (2020)."""

from .base import Example

_SOURCE = (
    "Liu, Finkelstein, Vatn and Dijoux (2020), Steady-state imperfect repair models, example 5.1."
)
_SCENARIO = {
    "policy": "repair_degree",
    "lifetime": {"family": "weibull", "shape": 3, "scale": 1},
    "minimal_cost": 0.3,
    "perfect_cost": 1,
    "cost_exponent": 4,
}
_RESALE = {"value": 20, "decay": 2, "retirement_age": 20}

EXAMPLES = (
    Example(
        name="No resale",
        source=_SOURCE,
        scenario=_SCENARIO,
        printed={"degree": "0.57", "cost": "0.6966"},
        difference=(
            "The printed cost is 0.1% below the least that the paper's own formula reaches, and "
            "the printed degree costs only 0.01% more than ours: a small numerical error there."
        ),
    ),
    Example(
        name="Resale by the time since the last repair",
        source=_SOURCE,
        scenario=_SCENARIO | {"resale": {"basis": "time_since_repair", **_RESALE}},
        printed={"degree": "0.52", "cost": "0.1363"},
        difference="At the rounded degree 0.52 our cost is also 0.1363.",
    ),
    Example(
        name="Resale by the wear left",
        source=_SOURCE,
        scenario=_SCENARIO | {"resale": {"basis": "virtual_age", **_RESALE}},
        printed={"degree": "0.65", "cost": "0.4195"},
    ),
)
