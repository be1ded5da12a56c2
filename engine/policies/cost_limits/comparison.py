"""The four rules side by side, and which of them to follow."""

import math
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple, get_args

from ...errors import NoAnswerError
from ...processes.cost_processes import Rule
from ...spec import NonNegative
from ..base import Decision, Optimum
from .base import ReplacementCosts
from .capped import AgeAndTotalCostLimit
from .single import CostRateLimit, EconomicLife, TotalCostLimit

RuleName = Literal[
    "economic_life", "total_cost_limit", "cost_rate_limit", "age_and_total_cost_limit"
]
RULES: tuple[RuleName, ...] = get_args(RuleName)
"""From the simplest to follow to the hardest."""

WORTHWHILE = 0.02
"""The share of the cost that a harder rule must save to be worth its bookkeeping."""

_KEYS: dict[RuleName, dict[str, str]] = {
    "economic_life": {"age": "age"},
    "total_cost_limit": {"limit": "limit"},
    "cost_rate_limit": {"limit": "rate_limit"},
    "age_and_total_cost_limit": {"limit": "combined_limit", "age": "combined_age"},
}
"""Where each rule's own decision goes in the comparison's."""


class Outcome(NamedTuple):
    """One rule at its best."""

    policy: ReplacementCosts
    optimum: Optimum
    saving: float
    """As a share of the cost under the best fixed age."""

    def result(self) -> dict[str, Any]:
        figures = {**self.optimum.decision, "cost": self.optimum.cost, "saving": self.saving}
        return figures | self.policy.details(self.optimum)


class CostLimitOrAge(ReplacementCosts):
    """The fixed age, unless one of the ``candidates`` clearly saves enough to matter.

    >>> costs = {"family": "geometric_brownian", "scale": 10, "drift": 0.1, "variance": 0.02}
    >>> best = CostLimitOrAge(cost_process=costs, replacement_cost=50).optimum()
    >>> best.verdict, round(best.decision["limit"], 2)
    ('total_cost_limit', 45.72)
    """

    policy: Literal["cost_limit_or_age"] = "cost_limit_or_age"
    min_age: NonNegative = 0.0
    candidates: tuple[RuleName, ...] = RULES

    decision: ClassVar[str] = "age"

    @cached_property
    def rules(self) -> dict[RuleName, ReplacementCosts]:
        return {
            "economic_life": self.sibling(EconomicLife),
            "total_cost_limit": self.sibling(TotalCostLimit),
            "cost_rate_limit": self.sibling(CostRateLimit, min_age=self.min_age),
            "age_and_total_cost_limit": self.sibling(AgeAndTotalCostLimit),
        }

    @cached_property
    def outcomes(self) -> dict[RuleName, Outcome]:
        """Every rule that has an answer under this cost process."""
        optima: dict[RuleName, Optimum] = {}
        for name, policy in self.rules.items():
            if isinstance(policy, AgeAndTotalCostLimit):
                age, limit = optima["economic_life"], optima["total_cost_limit"]
                optima[name] = policy.best_given(age.decision["age"], limit.decision["limit"])
                continue
            try:
                optima[name] = policy.optimum()
            except NoAnswerError:
                if name != "cost_rate_limit":
                    raise
        by_age = optima["economic_life"].cost
        return {
            name: Outcome(self.rules[name], best, 1 - best.cost / by_age if by_age else 0.0)
            for name, best in optima.items()
        }

    @cached_property
    def recommended(self) -> RuleName:
        chosen = RULES[0]
        for name, (policy, best, saving) in self.outcomes.items():
            if name in self.candidates and saving - self.outcomes[chosen].saving >= WORTHWHILE:
                gain = self.outcomes[chosen].optimum.cost - best.cost
                if gain > 3 * policy.simulation_error(best.decision):
                    chosen = name
        return chosen

    def optimum(self) -> Optimum:
        decision: dict[str, Any] = {"rule": self.recommended}
        for name, keys in _KEYS.items():
            own = self.outcomes[name].optimum.decision if name in self.outcomes else {}
            decision |= {key: own.get(own_key, math.inf) for own_key, key in keys.items()}
        return Optimum(decision, self.outcomes[self.recommended].optimum.cost, self.recommended)

    def rule(self, decision: Decision) -> Rule:
        """A decision that names no rule, such as today's practice, is a fixed age."""
        name = decision.get("rule", "economic_life")
        return self.rules[name].rule({own: decision[key] for own, key in _KEYS[name].items()})

    def details(self, optimum: Optimum) -> dict[str, Any]:
        figures = {"saving": self.outcomes[self.recommended].saving} | super().details(optimum)
        return figures | {f"{name}_cost": own.optimum.cost for name, own in self.outcomes.items()}
