"""The outcome of a statistical test, as a planner reads it."""

import math
from dataclasses import dataclass

from scipy import special

from ..units import counted

SIGNIFICANCE = 0.05
FEWEST_TO_DECIDE = 3
"""A fit to fewer failures is reported with a warning, and no decision rests on it."""


@dataclass(frozen=True)
class Finding:
    statistic: float
    p_value: float
    sentence: str

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


def few_failures(count: int, noun: str) -> tuple[str, ...]:
    """The warning for a fit that exists but shows next to nothing."""
    if count >= FEWEST_TO_DECIDE:
        return ()
    return (f"With only {counted(count, noun)}, this fit is little better than a guess.",)


def boundary_p_value(gain: float) -> float:
    """For the log-likelihood gained by freeing one parameter from its boundary.

    Half of all samples gain nothing, so the chance is half that of a χ² with one degree of freedom.
    """
    return float(special.ndtr(-math.sqrt(2 * gain))) if gain > 1e-6 else 1.0
