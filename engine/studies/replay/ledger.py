"""Each life's costs from new, so that a rule can be applied to it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...fitting.jump_costs import JumpCostFit
from ...processes.cost_processes import Rule

_ROUTINE_VISITS = 12
"""Routine work before the records begin is spread over this many."""


@dataclass(frozen=True, eq=False)
class Ledger:
    # One value a life.
    asset: Ints
    """A place in the assets chosen."""
    entry: Floats
    end: Floats

    # One value an event, in order of life and then age.
    life: Ints
    age: Floats
    cost: Floats
    estimated: Bools
    """True for events simulated to fill the ages before a life's records begin."""

    @cached_property
    def totals(self) -> Floats:
        """What its life has cost up to and including each event."""
        running = np.cumsum(self.cost)
        return running - np.append(0.0, running)[np.searchsorted(self.life, self.life)]

    def estimated_share(self, up_to_age: float) -> float:
        costs = np.abs(self.cost) * (self.age <= up_to_age)
        return float(costs[self.estimated].sum() / (costs.sum() or 1.0))

    def stops(self, rule: Rule) -> tuple[Floats, Bools]:
        """The age at which the rule ends each life, and which events cross its limit."""
        stops = np.full(self.end.size, rule.age)
        watched = self.age > rule.min_age if rule.per_age else np.ones(self.age.size, dtype=bool)
        if rule.per_age and rule.min_age:
            early = np.bincount(self.life[~watched], self.cost[~watched], stops.size)
            stops[early > rule.limit * rule.min_age] = rule.min_age
        over = np.flatnonzero(
            watched & (self.totals > rule.limit * (self.age if rule.per_age else 1.0))
        )
        first = over[np.unique(self.life[over], return_index=True)[1]]
        first = first[self.age[first] <= stops[self.life[first]]]
        stops[self.life[first]] = self.age[first]
        crossing = np.zeros(self.age.size, dtype=bool)
        crossing[first] = True
        return stops, crossing


def ledger_of(fit: JumpCostFit, assets: Ints, rng: np.random.Generator) -> Ledger:
    """The given assets' recorded costs, after a simulated past for each life that entered late.

    That past is drawn given the asset's own later failures, so a bad asset has a costly one.
    """
    histories = replace(fit.histories, cost=fit.costs).of_assets(assets)
    process, entry = fit.process, histories.entry
    factors = rng.gamma(fit.factors.shapes[assets], 1 / fit.factors.rates[assets])
    failures = rng.poisson(factors[histories.asset] * process.mean_failures(entry))
    failed = np.repeat(np.arange(entry.size), failures)
    failure_ages = entry[failed] * rng.random(failed.size) ** (1 / process.shape)
    variance = np.log1p(process.bill_variation**2)
    luck = rng.lognormal(-variance / 2, np.sqrt(variance), failed.size)

    late = np.flatnonzero(entry > 0)
    serviced = np.repeat(late, _ROUTINE_VISITS)
    gaps = entry[serviced] / _ROUTINE_VISITS
    service_ages = gaps * np.tile(np.arange(_ROUTINE_VISITS) + 0.5, late.size)

    life = np.concatenate([histories.life, failed, serviced])
    age = np.concatenate([histories.age, failure_ages, service_ages])
    cost = np.concatenate(
        [histories.cost, process.bill_at(failure_ages) * luck, process.routine_cost_rate * gaps]
    )
    order = np.lexsort((age, life))
    estimated = order >= histories.age.size
    return Ledger(
        histories.asset, entry, histories.end, life[order], age[order], cost[order], estimated
    )
