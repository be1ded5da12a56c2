"""Many replacement cycles, one failure at a time. It shares no formula with the engine."""

import math
from typing import NamedTuple

import numpy as np


class Lives(NamedTuple):
    spent: np.ndarray
    time: np.ndarray
    failures: np.ndarray

    def agree_with(self, rate, totals=None):
        """Whether ``rate`` is within four standard errors, which must be small enough to tell."""
        totals = self.spent if totals is None else totals
        error = np.std(totals - rate * self.time) / math.sqrt(self.time.size) / self.time.mean()
        assert error < 0.005 * rate
        return abs(totals.sum() / self.time.sum() - rate) < 4 * error


def simulate(
    lifetime,
    *,
    bill=lambda rng, ages: np.zeros(ages.size),
    failure_cost=lambda ages: 0.0,
    preventive_cost=0.0,
    count_cost=None,
    major_share=0.0,
    limit=lambda ages: math.inf,
    count=math.inf,
    age=math.inf,
    block=False,
    discount_rate=0.0,
    routine_rate=0.0,
    factor=1.0,
    start=0.0,
    lives=40_000,
    seed=0,
):
    """A cycle ends at a major failure, a bill over the limit, the n-th failure or an age.

    With ``block``, a major failure brings a new part but the cycle runs on to its planned end.
    """
    rng = np.random.default_rng(seed)
    spent, failures, end = np.zeros(lives), np.zeros(lives), np.zeros(lives)
    running, fitted = np.arange(lives), np.zeros(lives)
    hazard = np.full(lives, float(lifetime.cumulative_hazard(start)) if start else 0.0)
    while running.size:
        hazard[running] += rng.exponential(size=running.size) / factor
        now = fitted[running] + lifetime.time_at_hazard(hazard[running])
        due = now > age
        now = np.minimum(now, age)
        bills = bill(rng, now)
        failures[running] += ~due
        forced = ~due & ((rng.random(now.size) < major_share) | (bills > limit(now)))
        counted = ~due & (failures[running] >= count)
        at_count = failure_cost(now) if count_cost is None else count_cost
        paid = np.select(
            [due, forced, counted], [preventive_cost, failure_cost(now), at_count], bills
        )
        spent[running] += paid * np.exp(-discount_rate * (now - start))
        end[running] = now
        if block:
            fitted[running[forced]], hazard[running[forced]] = now[forced], 0.0
        running = running[~(due if block else due | forced | counted)]
    time = (
        -np.expm1(-discount_rate * (end - start)) / discount_rate if discount_rate else end - start
    )
    return Lives(spent + routine_rate * time, time, failures)


def simulate_pair(lifetime, repair_time, overhaul_time, age, pairs=20_000):
    """The times until both units are down. A swap waits until the other unit is back."""
    rng = np.random.default_rng(0)
    lasted, work, running = np.zeros(pairs), np.zeros(pairs), np.arange(pairs)
    while running.size:
        life = lifetime.draw(rng, running.size)
        swap = np.maximum(age, work[running])
        lasted[running] += np.minimum(life, swap)
        both_down = life < work[running]
        shop = [time.draw(rng, running.size) for time in (repair_time, overhaul_time)]
        work[running] = np.where(life < swap, *shop)
        running = running[~both_down]
    return lasted
