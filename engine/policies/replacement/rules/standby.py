"""When to swap the working unit of a pair, so that both are seldom down together."""

import math
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np

from ....arrays import Floats
from ....distributions import AnyDistribution, Distribution
from ....numerics import Antiderivative
from ....processes.minimal_repair import age_grid, age_span, log_knots
from ...base import CurvePolicy, Optimum
from .base import PartLifetime, age_rule_cost


class StandbyAgeReplacement(CurvePolicy):
    """A unit with one standby is swapped at age T. The pair fails when both are down.

    The mean time to that is (1+α)·∫₀ᵀ S/(α(1−S(T)) + β·S(T)), where α and β are the chances that
    a repair, or a planned overhaul, outlasts the other unit's lifetime. Its inverse is minimised.

    >>> from engine.distributions import Exponential, Weibull
    >>> pair = StandbyAgeReplacement(
    ...     lifetime=Weibull(shape=2.5, scale=10),
    ...     failure_repair_time=Exponential(scale=1),
    ...     preventive_time=Exponential(scale=0.4),
    ... )
    >>> round(pair.optimum().decision["age"], 3), round(1 / pair.optimum().cost)
    (3.641, 2063)
    """

    policy: Literal["standby_age_replacement"] = "standby_age_replacement"
    lifetime: PartLifetime
    failure_repair_time: AnyDistribution
    preventive_time: AnyDistribution

    decision: ClassVar[str] = "age"
    objective: ClassVar[str] = "failure_rate"

    def cost(self, ages: Floats) -> Floats:
        repair, overhaul = self._overruns
        return age_rule_cost(self.lifetime, ages, 1.0, repair, overhaul) / (1 + repair)

    def grid(self) -> Floats:
        return age_grid(self.lifetime)

    @property
    def stepwise(self) -> bool:
        return self.lifetime.stepwise

    def details(self, optimum: Optimum) -> dict[str, Any]:
        return {"mean_time_to_failure": 1 / optimum.cost if optimum.cost else math.inf}

    @cached_property
    def _overruns(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            return (
                chance_of_outlasting(self.failure_repair_time, self.lifetime),
                chance_of_outlasting(self.preventive_time, self.lifetime),
            )


def chance_of_outlasting(work: Distribution, lifetime: Distribution) -> float:
    """P(work > lifetime), to full relative accuracy however small."""
    if lifetime.stepwise:
        values, masses = _atoms(lifetime)
        return float(masses @ work.survival(values))
    if work.stepwise:
        values, masses = _atoms(work)
        return float(masses @ lifetime.cdf(values))
    first, last = age_span(work)
    knots = np.union1d(log_knots(work, first, last, 0.35), log_knots(lifetime, first, last))

    def integrand(log_time: Floats) -> Floats:
        time = np.exp(log_time)
        return time * work.density(time) * lifetime.cdf(time)

    return Antiderivative(integrand, knots).total + float(work.survival(last) * lifetime.cdf(last))


def _atoms(sample: Distribution) -> tuple[Floats, Floats]:
    values = np.concatenate([[0.0], sample.landmarks, [math.inf]])
    return values, -np.diff(sample.survival(values), prepend=1.0)
