"""Failures, bills and routine work, put together as one cost process."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...errors import InputError, NoAnswerError
from ...processes.cost_processes.jumps import LARGEST_VARIANCE, LARGEST_VARIATION, JumpCosts
from ...records import Histories, Kind
from ..histories.asset_factors import AssetFactors, fit_asset_factors
from .bills import Bills, fit_bills

TRUSTED_REACH = 2.0
"""The model keeps no asset beyond this multiple of the oldest age on record."""


@dataclass(frozen=True, eq=False)
class JumpCostFit:
    process: JumpCosts
    """Its assets differ only if the records show that they do."""
    factors: AssetFactors
    bills: Bills
    histories: Histories

    @cached_property
    def costs(self) -> Floats:
        """What each event adds to its life's total, with the mean where no cost was recorded."""
        histories, costs = self.histories, _routine_costs(self.histories)
        bills = histories.cost[histories.failed]
        means = self.process.bill_at(histories.age[histories.failed])
        costs[histories.failed] = np.where(np.isfinite(bills), bills, means)
        return costs

    @cached_property
    def costs_before_entry(self) -> Floats:
        """What each life is expected to have cost before its records begin."""
        entry, factors = self.histories.entry, self.factors.factors[self.histories.asset]
        return factors * self.process.repair_cost(entry) + self.process.routine_cost_rate * entry

    def draws(self, count: int, seed: int = 0) -> list[dict[str, float]]:
        """Inputs of the `process` that the records could as well have given."""
        means, growths = self.bills.draws(np.random.default_rng([seed, 1]), count)
        return [
            {**_failure_inputs(failures), "mean_bill": float(mean), "bill_growth": float(growth)}
            for failures, mean, growth in zip(
                self.factors.draws(count, seed), means, growths, strict=True
            )
        ]


def fit_jump_costs(histories: Histories) -> JumpCostFit:
    """Fit each life over the ages it was watched, with services as they were done.

    >>> ages, kinds = [30, 55, 70, 80, 88, 90], ["failure"] * 5 + ["reading"]
    >>> fit = fit_jump_costs(Histories.of("a", ages, kinds, costs=[1, 2, 3, 4, 5, 0]))
    >>> round(fit.process.shape, 2), fit.process.mean_bill
    (2.52, 3.0)
    """
    factors = fit_asset_factors(histories)
    billed = histories.failed & np.isfinite(histories.cost)
    owners = histories.asset[histories.life[billed]]
    bills = fit_bills(owners, histories.age[billed], histories.cost[billed], histories.oldest)
    routine = max(float(_routine_costs(histories).sum()), 0.0)
    inputs = {
        **_failure_inputs(factors.supported.parameters),
        "mean_bill": bills.mean,
        "bill_growth": bills.growth,
        "bill_variation": min(bills.variation, LARGEST_VARIATION),
        "routine_cost_rate": routine / histories.exposure,
        "max_age": TRUSTED_REACH * histories.oldest,
    }
    try:
        return JumpCostFit(JumpCosts.parse(inputs), factors, bills, histories)
    except InputError:
        raise NoAnswerError(
            "The failures are bunched too tightly by age to show how costs grow. Check the dates "
            "and meters, and whether the records begin when the assets were new."
        ) from None


def _failure_inputs(parameters: dict[str, float]) -> dict[str, float]:
    variance = min(parameters.get("variance", 0.0), LARGEST_VARIANCE)
    return {"shape": parameters["shape"], "scale": parameters["scale"], "factor_variance": variance}


def _routine_costs(histories: Histories) -> Floats:
    """By event: all work but repairs, and the renewals that end a life and so are its price."""
    costs = np.zeros(histories.cost.size)
    whole = (histories.kind == Kind.RENEWAL) & (histories.component < 0)
    for kind in (Kind.PREVENTIVE, Kind.RENEWAL, Kind.OTHER):
        chosen = (histories.kind == kind) & ~whole
        recorded = histories.cost[chosen]
        known = np.isfinite(recorded)
        if known.any():
            costs[chosen] = np.where(known, recorded, recorded[known].mean())
    return costs
