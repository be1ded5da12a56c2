"""Fleets simulated failure by failure, sharing no code with the engine's own simulation."""

from dataclasses import dataclass

import numpy as np

from engine.records import Histories


@dataclass(frozen=True)
class Truth:
    """Ages in years. At the price of 40,000 the economic life is 8.94."""

    variance: float = 0.0
    shape: float = 2.0
    scale: float = 1.414
    bill: float = 1000.0
    sigma: float = 0.8
    growth: float = 0.0
    routine: float = 0.0

    def failures(self, rng, ends):
        """The asset, age and bill of every failure up to each asset's end, in order."""
        spread = self.variance or 1e-12
        counts = rng.poisson(rng.gamma(1 / spread, spread, ends.size) * self.expected(ends))
        asset = np.repeat(np.arange(ends.size), counts)
        age = ends[asset] * rng.random(asset.size) ** (1 / self.shape)
        age = age[np.lexsort((age, asset))]
        luck = rng.lognormal(-(self.sigma**2) / 2, self.sigma, asset.size)
        return asset, age, self.bill * np.exp(self.growth * age) * luck

    def expected(self, ages):
        return (ages / self.scale) ** self.shape

    def economic_life(self, price):
        ages = np.linspace(0, 60, 60_001)
        middles = (ages[1:] + ages[:-1]) / 2
        spent = np.cumsum(np.diff(self.expected(ages)) * self.bill * np.exp(self.growth * middles))
        costs = (price + spent) / ages[1:] + self.routine
        return ages[1:][costs.argmin()], costs.min()

    def records(self, rng, assets=400, oldest=15.0, late=0.3, declared=True, services=False):
        """A fleet of all ages, the share ``late`` of it on record only from mid-life."""
        ends = rng.uniform(0.2, 1, assets) * oldest
        entry = np.where(rng.random(assets) < late, rng.uniform(0.2, 0.7, assets) * ends, 0)
        asset, age, cost = self.failures(rng, ends)
        kind = np.full(asset.size, "failure", dtype="U10")
        if services:
            serviced, visit = np.nonzero(np.arange(1, 2 * oldest + 1) / 2 < ends[:, None])
            asset, age = np.append(asset, serviced), np.append(age, (visit + 1) / 2)
            cost = np.append(cost, np.full(visit.size, self.routine / 2))
            kind = np.append(kind, ["preventive"] * visit.size)
        seen = age > entry[asset]
        asset = np.append(asset[seen], np.arange(assets))
        return Histories.of(
            asset,
            np.append(age[seen], ends),
            np.append(kind[seen], ["reading"] * assets),
            costs=np.append(cost[seen], np.full(assets, np.nan)),
            entry=entry[asset] if declared else 0.0,
        )

    def cost(self, rng, price, rule, *, max_age=40.0, assets=4000, **terms):
        """What ``rule`` (age, limit, and min_age if on the rate) achieves on fresh assets."""
        waived, rate, resale = (
            terms.get("waived"),
            terms.get("discount", 1e-12),
            terms.get("resale"),
        )
        asset, age, bill = self.failures(rng, np.full(assets, max_age))
        stop = np.full(assets, min(rule.get("age") or max_age, max_age), dtype=float)
        limit, min_age = rule.get("limit") or np.inf, rule.get("min_age")
        running = np.cumsum(bill)
        repairs = running - np.append(0, running)[np.searchsorted(asset, asset)]
        if min_age is None:
            over = repairs + self.routine * age > limit
            if self.routine:
                # Routine work alone may carry the total to the limit, between two failures.
                np.minimum.at(stop, asset, np.maximum((limit - repairs) / self.routine, age))
                stop = np.minimum(stop, limit / self.routine)
        else:
            over = (age > min_age) & (repairs / age + self.routine > limit)
            early = np.bincount(asset, bill * (age <= min_age), assets)
            stop[early > (limit - self.routine) * min_age] = min_age
        np.minimum.at(stop, asset[over], age[over])
        paid = age < stop[asset] if waived else age <= stop[asset]
        length = np.mean(-np.expm1(-rate * stop) / rate)
        outlay = price + (bill * np.exp(-rate * age))[paid].sum() / assets
        if resale:
            value = price * resale["share"] * 0.5 ** (stop / resale["half_life"])
            outlay -= np.mean(value * np.exp(-rate * stop))
        return outlay / length + self.routine
