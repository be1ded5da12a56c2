"""The engine against SurPyval, RePyability and SciPy. Each pair must agree on the answer."""

import numpy as np
from numpy.testing import assert_allclose
from repyability import NonRepairable
from surpyval import Weibull
from surpyval.recurrent import ARA, CrowAMSAA

from engine import solve
from engine.fitting import fit_history
from engine.policies.series_budget.search import shared_search
from engine.records import Histories
from tests.benchmarks.measure import Row, side_by_side
from tests.engine.policies.series_systems import random_component, slsqp, with_budget

ASSETS, FAILURES_EACH = 10_000, 10


def failures(degree):
    rng = np.random.default_rng(0)
    virtual, gaps = np.zeros(ASSETS), []
    for _ in range(FAILURES_EACH):
        reached = 100 * np.sqrt((virtual / 100) ** 2 + rng.exponential(size=ASSETS))
        gaps.append(reached - virtual)
        virtual = (1 - degree) * reached
    return np.repeat(np.arange(ASSETS), FAILURES_EACH), np.cumsum(gaps, axis=0).T.ravel()


def ara_inf():
    assets, ages = failures(degree=0.5)
    times, (ours, theirs) = side_by_side(
        lambda: fit_history(Histories.of(assets, ages), "ara_inf").parameters,
        lambda: ARA.fit(ages, i=assets, c=np.zeros(ages.size), m=np.inf),
        rounds=3,
    )
    found = [ours["scale"], ours["shape"], ours["degree"]]
    assert_allclose(found, [*theirs.model.params, theirs.rho], rtol=1e-3)
    yield Row("ARA∞ fit, 100,000 failures", "SurPyval `ARA`", *times, faster=20)


def power_law():
    assets, ages = failures(degree=0)
    times, (ours, theirs) = side_by_side(
        lambda: fit_history(Histories.of(assets, ages), "power_law").parameters,
        lambda: CrowAMSAA.fit(ages, i=assets, c=np.zeros(ages.size)),
        rounds=7,
    )
    assert_allclose([ours["scale"], ours["shape"]], theirs.params, rtol=1e-3)
    yield Row("Power-law fit, 100,000 failures", "SurPyval `CrowAMSAA`", *times, faster=5)


def age_replacement():
    lifetime = {"family": "weibull", "shape": 2.5, "scale": 10}
    scenario = {"lifetime": lifetime, "preventive_cost": 60, "failure_cost": 200}
    peer = NonRepairable(Weibull.from_params([10, 2.5]), planned_cost=60, unplanned_cost=200)
    times, (ours, theirs) = side_by_side(
        lambda: solve({"policy": "age_replacement", **scenario})["age"],
        peer.find_optimal_replacement,
        rounds=31,
    )
    assert_allclose(ours, theirs, rtol=1e-3)
    yield Row("One age-replacement optimum", "RePyability", *times, faster=10)


def series_budget():
    rng = np.random.default_rng(0)
    system = with_budget([random_component(rng, models=["ara_inf"]) for _ in range(200)], share=0.3)
    scenario = system.as_json()

    def afresh():
        shared_search.cache_clear()
        return solve(scenario)

    times, (ours, theirs) = side_by_side(afresh, lambda: slsqp(system), rounds=5)
    rate, their_rate = system.failure_rate(ours["degrees"]), system.failure_rate(theirs)
    assert system.spend(ours["degrees"]) <= system.budget * (1 + 1e-9)
    assert rate <= their_rate * (1 + 1e-6), "SLSQP found a better allocation"
    gap = rate / ours["lower_bound"] - 1
    assert 0 <= gap <= 0.001
    note = f"{rate / their_rate:.6f} of its failures, {gap:.4%} above the bound"
    yield Row("Series budget, 200 components", "SciPy SLSQP", *times, faster=1, note=note)
