"""The engine against SurPyval, RePyability and SciPy. Each pair must agree on the answer."""

import numpy as np
from numpy.testing import assert_allclose
from repyability import NonRepairable
from scipy import optimize
from surpyval import Weibull
from surpyval.recurrent import ARA, CrowAMSAA

from engine import solve
from engine.fitting import fit_history
from engine.processes.imperfect_repair.models import AgeReduction
from engine.records import Histories
from tests.benchmarks.measure import Row, side_by_side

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
    ranges = [(1.3, 4), (0.5, 5), (0.1, 0.4), (1, 3), (0.6, 3)]
    shape, scale, minimal, perfect, exponent = (rng.uniform(*ends, 200) for ends in ranges)
    components = [
        {"lifetime": {"family": "weibull", "shape": b, "scale": s}}
        | {"minimal_cost": m, "perfect_cost": p, "cost_exponent": e}
        for b, s, m, p, e in zip(shape, scale, minimal, perfect, exponent, strict=True)
    ]

    # The peer gets the same vectorised mean cycle, and gradients at the price of two values.
    def terms(degrees):
        rates = np.exp(-AgeReduction().log_mean_cycle(shape, degrees)) / scale
        return np.array([rates, rates * (minimal + (perfect - minimal) * degrees**exponent)])

    def slopes(degrees):
        return (terms(degrees) - terms(degrees - 1e-7)) / 1e-7

    start = np.full(200, 0.5)
    budget = float(terms(start)[1].sum())
    within = {"type": "ineq", "fun": lambda d: budget - terms(d)[1].sum()}
    times, (ours, theirs) = side_by_side(
        lambda: solve({"policy": "series_budget", "components": components, "budget": budget}),
        lambda: optimize.minimize(
            lambda degrees: terms(degrees)[0].sum(),
            start,
            jac=lambda degrees: slopes(degrees)[0],
            method="SLSQP",
            bounds=[(1e-4, 1)] * 200,
            constraints=within | {"jac": lambda degrees: -slopes(degrees)[1]},
            options={"maxiter": 500},
        ),
        rounds=3,
    )
    rate, spend = terms(np.array(ours["degrees"])).sum(axis=1)
    assert spend <= budget * (1 + 1e-9)
    assert rate <= theirs.fun * (1 + 1e-6), "SLSQP found a better allocation"
    gap = rate / ours["lower_bound"] - 1
    assert 0 <= gap <= 0.001
    note = f"{1 - rate / theirs.fun:.3%} fewer failures, {gap:.4%} above its bound"
    yield Row("Series budget, 200 components", "SciPy SLSQP", *times, faster=1, note=note)
