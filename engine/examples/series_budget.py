"""Example 5.2 of Liu, Finkelstein, Vatn and Dijoux (2020)."""

from .base import Example

_COMPONENTS = [
    {
        "lifetime": {"family": "weibull", "shape": shape, "scale": 1},
        "minimal_cost": 0.3,
        "perfect_cost": 1,
        "cost_exponent": 2,
    }
    for shape in (1.5, 3)
]

EXAMPLES = tuple(
    Example(
        name=f"Two components, budget {budget}",
        source="Liu, Finkelstein, Vatn and Dijoux (2020), Steady-state imperfect repair models, "
        "example 5.2.",
        scenario={"policy": "series_budget", "components": _COMPONENTS, "budget": budget},
        printed={"degrees": degrees, "failure_rate": failure_rate},
        difference=(
            "The paper takes its degrees from where two contours touch, and they spend slightly "
            "more than the budget."
        ),
    )
    for budget, degrees, failure_rate in (
        (1.7, "0.39, 0.67", "3.36"),
        (1.8, "0.47, 0.89", "2.87"),
        (1.9, "0.58, 0.98", "2.62"),
        (2.0, "0.71, 1", "2.47"),
    )
)
