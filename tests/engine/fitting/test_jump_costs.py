from dataclasses import replace

import numpy as np
import pytest

from engine import NoAnswerError
from engine.fitting import records_begin_late
from engine.fitting.jump_costs import fit_jump_costs, levels_off
from engine.records import Histories
from tests.engine.jump_fleets import Truth

TRUTH = Truth(variance=0.3, growth=0.06, routine=700)


@pytest.fixture(scope="module")
def fleet():
    return TRUTH.records(np.random.default_rng(0), assets=800, late=0.5, services=True)


def test_the_truth_is_recovered_despite_late_entry(fleet):
    process = fit_jump_costs(fleet).process
    assert (process.shape, process.scale) == pytest.approx((2, 1.414), rel=0.04)
    assert (process.mean_bill, process.routine_cost_rate) == pytest.approx((1000, 700), rel=0.05)
    assert (process.factor_variance, process.bill_growth) == pytest.approx((0.3, 0.06), rel=0.12)
    assert process.bill_variation == pytest.approx(np.sqrt(np.expm1(0.64)), rel=0.06)


def test_a_missing_cost_is_unknown_and_a_zero_is_free(fleet):
    half = np.random.default_rng(1).random(fleet.cost.size) < 0.5
    whole = fit_jump_costs(fleet)
    for filler, share in ((np.nan, 1), (0, 0.5)):
        fit = fit_jump_costs(replace(fleet, cost=np.where(half, filler, fleet.cost)))
        assert fit.process.mean_cost(10) == pytest.approx(share * whole.process.mean_cost(10), 0.03)
        assert fit.costs.sum() == pytest.approx(share * whole.costs.sum(), rel=0.03)


def test_one_huge_bill_counts_in_the_mean_but_makes_no_trend():
    histories = Truth().records(np.random.default_rng(2), assets=40)
    costs = histories.cost.copy()
    costs[histories.age.argmax()] = 1e6
    process = fit_jump_costs(replace(histories, cost=costs)).process
    assert process.bill_growth == 0
    assert process.mean_bill == pytest.approx(costs.mean())


def test_a_change_of_units_changes_nothing(fleet):
    ages = {name: getattr(fleet, name) * 3e5 for name in ("entry", "end", "age")}
    scaled = fit_jump_costs(replace(fleet, cost=fleet.cost * 0.004, **ages)).process
    assert scaled.mean_cost(3e6) == pytest.approx(
        0.004 * fit_jump_costs(fleet).process.mean_cost(10), rel=1e-4
    )


def test_repairs_without_costs_are_refused(fleet):
    with pytest.raises(NoAnswerError, match="No repair has a cost"):
        fit_jump_costs(replace(fleet, cost=fleet.cost * np.nan))


@pytest.mark.parametrize(("late", "declared", "evident"), [(0.2, 0, 1), (0.2, 1, 0), (0, 0, 0)])
def test_undeclared_late_entry_is_noticed(late, declared, evident):
    histories = Truth(0.4).records(np.random.default_rng(3), late=late, declared=declared)
    assert records_begin_late(histories) == evident


def test_records_that_end_at_a_failure_are_not_taken_for_late():
    rng = np.random.default_rng(4)
    ages = np.sqrt(rng.exponential(size=(200, 3)).cumsum(axis=1))
    kept = np.arange(3) <= rng.integers(3, size=(200, 1))
    assert not records_begin_late(Histories.of(np.nonzero(kept)[0], ages[kept]))


def test_a_quiet_start_is_told_from_lasting_wear(fleet):
    assert levels_off(fit_jump_costs(fleet)) is None
    rng = np.random.default_rng(5)
    steady = Truth(shape=1, scale=0.3).records(rng, assets=100, late=0)
    quiet_start = steady.only_events((steady.age > 2) | (rng.random(steady.age.size) < 0.3))
    assert 2 < levels_off(fit_jump_costs(quiet_start)) < 6
