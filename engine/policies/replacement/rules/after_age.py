"""Repair until an age, then replace at the next failure."""

import math
from typing import ClassVar, Literal

import numpy as np

from ....arrays import Floats, charged, floats
from ....distributions import Distribution
from ....numerics import Axis
from ....processes.minimal_repair import age_grid, end_hazards, time_to_next_failure
from ....spec import NonNegative
from ...base import CurvePolicy, JointPolicy, Optimum
from .base import RepairableLifetime


class FirstFailureAfterAge(CurvePolicy):
    """Repair until age T: cost = (c_e + c_m·Λ(T))/(T + the mean residual life at T).

    >>> from engine.distributions import Weibull
    >>> wear = Weibull(shape=2.5, scale=10)
    >>> best = FirstFailureAfterAge(lifetime=wear, repair_cost=20, failure_cost=100).optimum()
    >>> round(best.decision["age"], 3), round(best.cost, 4)
    (12.985, 9.1202)
    """

    policy: Literal["first_failure_after_age"] = "first_failure_after_age"
    lifetime: RepairableLifetime
    repair_cost: NonNegative
    failure_cost: NonNegative

    decision: ClassVar[str] = "age"

    def cost(self, ages: Floats) -> Floats:
        never = floats([math.inf])
        return _window_cost(self.lifetime, ages, never, self.repair_cost, self.failure_cost, 0)

    def grid(self) -> Floats:
        return age_grid(self.lifetime)


class FailureWindow(JointPolicy):
    """Repair until T₁, then replace at the next failure or at age T₂, whichever comes first.

    cost = (c_m·Λ(T₁) + c_e(1−s) + c_p·s)/(T₁ + ∫ S/S(T₁) from T₁ to T₂), with s = S(T₂)/S(T₁).

    >>> from engine.distributions import Weibull
    >>> costs = {"repair_cost": 50, "preventive_cost": 70, "failure_cost": 100}
    >>> best = FailureWindow(lifetime=Weibull(shape=2.5, scale=10), **costs).optimum()
    >>> {key: round(age, 2) for key, age in best.decision.items()}
    {'repair_until': 5.77, 'age': 12.8}
    """

    policy: Literal["failure_window"] = "failure_window"
    lifetime: RepairableLifetime
    repair_cost: NonNegative
    preventive_cost: NonNegative
    failure_cost: NonNegative

    decision: ClassVar[str] = "age"
    decisions: ClassVar[tuple[str, ...]] = ("repair_until", "age")

    def cost(self, *decisions: Floats) -> Floats:
        opens, closes = decisions
        costs = self.repair_cost, self.failure_cost, self.preventive_cost
        periodic = _window_cost(self.lifetime, closes, closes, *costs)
        return np.where(
            opens < closes, _window_cost(self.lifetime, opens, closes, *costs), periodic
        )

    def axes(self) -> list[Axis]:
        return [Axis(age_grid(self.lifetime))] * 2

    def optimum(self) -> Optimum:
        best = super().optimum()
        ages = {**best.decision, "repair_until": min(best.decision.values())}
        return Optimum(ages, best.cost, best.verdict)


def _window_cost(
    lifetime: Distribution,
    opens: Floats,
    closes: Floats,
    repair: float,
    failure: float,
    planned: float,
) -> Floats:
    before = lifetime.cumulative_hazard(opens)
    unfailed = np.exp(before - lifetime.cumulative_hazard(closes))
    spent = charged(repair, before) + failure * (1 - unfailed) + planned * unfailed
    rate = spent / (opens + time_to_next_failure(lifetime, opens, closes))
    first, last = end_hazards(lifetime)
    if not planned:
        rate = np.where(closes == 0, charged(min(repair, failure), first), rate)
    return np.where(np.isinf(opens), charged(repair, last), rate)
