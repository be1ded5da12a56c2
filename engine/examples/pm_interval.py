"""Gilardoni and Colosimo (2007)."""

from .base import Example

_SOURCE = "Gilardoni and Colosimo (2007), Optimal maintenance time for repairable systems"


def _transformers(shape: float, scale: float) -> dict[str, object]:
    return {
        "policy": "periodic_pm",
        "intensity": {"family": "power_law", "shape": shape, "scale": scale},
        "preventive_cost": 1,
        "repair_cost": 15,
    }


EXAMPLES = (
    Example(
        "Transformers: the paper's estimates",
        f"{_SOURCE}, with the estimates that it prints.",
        _transformers(1.988, 24_844),
        {"interval": "6,400"},
        "The paper rounds its interval.",
        "hours",
    ),
    Example(
        "Transformers: the paper's table, refitted",
        f"{_SOURCE}, table 1.",
        _transformers(1.995078, 24_365.67),
        {"interval": "6,400"},
        "The paper prints a shape of 1.988 and a scale of 24,844, which its table does not give: "
        "maximum likelihood gives 1.995 and 24,366. It also prints a standard error of 1,724 "
        "hours for the interval, where its own covariance gives 743.",
        "hours",
    ),
)
