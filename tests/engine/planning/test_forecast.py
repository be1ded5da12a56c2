from dataclasses import replace

import numpy as np
import pytest

from engine.planning.budget import forecast as forecasting
from engine.planning.budget.forecast import forecast
from engine.planning.budget.holdout import check_last_year
from engine.planning.budget.simulation import Practice, Start, Worlds, simulate
from engine.processes.cost_processes import Rule
from engine.records import Histories
from engine.studies.base import DRAWS
from tests.calibration.forecast import trial
from tests.engine.planning.plans import ALIKE, PRICE, VARIED, plan_of, years_before


def test_kept_assets_cost_what_the_truth_says():
    plan = plan_of(ALIKE)
    found = forecast(plan.outlook, plan.rules.worlds, Practice(), years=2, seed=0)
    failures = ALIKE.expected(plan.standing.age[:, None] + np.arange(3)).sum(axis=0)
    assert found.repairs.mean(axis=0) == pytest.approx(1000 * np.diff(failures), rel=0.04)
    assert found.services.mean() == pytest.approx(200 * ALIKE.routine, rel=0.04)
    assert not found.replacements.any()


def test_a_fixed_age_replaces_each_asset_in_the_year_it_reaches_it():
    plan = plan_of(ALIKE)
    today = plan.budget(4).today
    due = np.bincount(np.maximum(13 - plan.standing.age, 0).astype(int))[:4]
    assert today.replaced.mean(axis=0).tolist() == due.tolist()
    assert today.replacements.mean(axis=0).tolist() == (PRICE * due).tolist()


@pytest.mark.parametrize(
    "rule", [{"age": 9.0}, {"limit": 40_000.0}, {"limit": 4_500.0, "min_age": 4.0}], ids=str
)
def test_the_long_run_cost_is_that_of_a_simulation_failure_by_failure(rule):
    inputs = {"shape": 2, "scale": VARIED.scale, "factor_variance": 0.4, "mean_bill": 1000}
    count, years = 4, 160
    new = Histories.of(np.arange(count), np.full(count, 1e-9), "reading")
    worlds = Worlds.of([inputs | {"bill_growth": 0}] * DRAWS, new, np.sqrt(np.expm1(0.64)), 200)
    start = Start(np.arange(count), np.zeros(count), np.zeros(count), np.ones(count))
    practice = Practice(Rule(**rule, per_age="min_age" in rule))
    found = simulate(worlds, new, start, practice, years, seed=0)
    settled = (found.repairs + PRICE * found.replaced)[:, -108:].mean() / count
    truly = VARIED.cost(np.random.default_rng(0), PRICE, rule, max_age=45, assets=1200)
    assert settled == pytest.approx(truly, rel=0.04)


def test_a_spread_of_assets_stands_for_a_large_class(monkeypatch):
    plan = plan_of(VARIED)
    whole = plan.budget(3).plan.overall.value
    monkeypatch.setattr(forecasting, "MOST_SIMULATED", 50)
    assert plan.budget(3).plan.overall.value == pytest.approx(whole, rel=0.04)


def test_the_held_out_year_is_compared_but_never_fitted():
    plan = plan_of(ALIKE)
    priced, checked = plan.rules.priced, plan.rules.holdout
    last_year = priced.date > years_before(1)
    watched = (priced.end - priced.entry > 1)[priced.life]
    assert checked.actual == pytest.approx(priced.cost[last_year & watched].sum(), rel=0.01)
    assert checked.forecast.value == pytest.approx(checked.actual, rel=0.1)

    dearer = check_last_year(plan.records, replace(priced, cost=priced.cost * (1 + last_year)))
    assert dearer.forecast == checked.forecast
    assert "more, and outside the range" in dearer.sentence(plan.records.units)


def test_without_dates_the_last_year_of_use_is_held_out():
    plan = plan_of(ALIKE)
    undated = check_last_year(replace(plan.records, as_of=None), plan.rules.priced)
    assert undated.actual == pytest.approx(plan.rules.holdout.actual, rel=0.02)


def test_the_range_usually_covers_next_year():
    assert sum(trial(np.random.default_rng(seed)) for seed in range(3)) >= 2
