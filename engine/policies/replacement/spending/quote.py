"""Whether to pay one repair quote, on one asset, today."""

from functools import cached_property
from typing import Any, ClassVar, Literal

from ....arrays import floats
from ....spec import NonNegative, Positive
from ...base import Decision, Optimum, Policy
from .asset import AgeingAsset
from .best_limits import BestLimits, best_limits, own_limits


class QuoteCheck(AgeingAsset, Policy):
    """Repair when the ``quote`` is at most the best limit for this asset at this ``age``.

    The asset fails ``failure_factor`` times as often as the average one that would replace it.
    ``cost`` is an amount of money here: the net price of replacing, or the quote plus what this
    asset will cost beyond a new one.

    >>> from engine.distributions import Lognormal, Weibull
    >>> laws = {"lifetime": Weibull(shape=2.5, scale=10), "repair_bill": Lognormal(mu=2.5, sigma=1)}
    >>> best = QuoteCheck(**laws, failure_cost=100, max_age=80, age=10, quote=40).optimum()
    >>> best.verdict, round(best.decision["break_even"], 2)
    ('replace', 36.63)
    """

    policy: Literal["quote_check"] = "quote_check"
    max_age: Positive
    age: NonNegative
    quote: NonNegative
    failure_factor: Positive = 1.0

    decision: ClassVar[str] = "break_even"

    @property
    def limits(self) -> BestLimits:
        """This asset's own limits for the rest of its life."""
        return own_limits(self.asset, self.age, self.failure_factor)

    @cached_property
    def worth(self) -> float:
        """What keeping the asset is worth once it is repaired. It can be below zero."""
        return float(self.limits.at(floats(self.age))) if self.age < self.max_age else 0.0

    def optimum(self) -> Optimum:
        action = "repair" if self.quote <= self.worth and self.age < self.max_age else "replace"
        decision = {"action": action, "break_even": max(self.worth, 0.0)}
        return Optimum(decision, self.cost_of(decision), action)

    def cost_of(self, decision: Decision) -> float:
        replacing = float(self.net_price(self.age))
        return replacing + (self.quote - self.worth if decision["action"] == "repair" else 0.0)

    def ages_at_stake(self) -> tuple[float, float]:
        """The ages at which this asset, if repaired, and a new one would typically be replaced."""
        asset = self.undiscounted
        own = own_limits(asset, self.age, self.failure_factor).age_reached_by(0.5)
        return own, best_limits(asset).age_reached_by(0.5)

    def details(self, optimum: Optimum) -> dict[str, Any]:
        return {
            "difference": abs(self.quote - self.worth),
            "best_cost": self.steady_cost + best_limits(self.asset).cost,
        }
