import math

import numpy as np
import pytest

from engine.policies.cost_limits import CostLimitOrAge, TotalCostLimit
from engine.processes.cost_processes import JumpCosts, jump_paths, jumps
from tests.engine.jump_fleets import Truth

PRICE = 40_000


def process_of(truth, max_age=20):
    return JumpCosts(
        shape=truth.shape,
        scale=truth.scale,
        factor_variance=truth.variance,
        mean_bill=truth.bill,
        bill_growth=truth.growth,
        bill_variation=math.sqrt(math.expm1(truth.sigma**2)),
        routine_cost_rate=truth.routine,
        max_age=max_age,
    )


@pytest.mark.parametrize(
    ("truth", "terms"),
    [
        (Truth(scale=3, bill=4500), {}),
        (Truth(0.4, scale=3, bill=4500, sigma=1.2), {"waived": True}),
        (Truth(0.2, 1.3, 2, 2500, growth=0.08, routine=900), {"waived": True, "discount": 0.05}),
        (
            Truth(0.4, scale=3, bill=4500),
            {"discount": 0.08, "resale": {"share": 0.6, "half_life": 4}},
        ),
    ],
)
def test_every_rule_costs_what_an_independent_simulation_finds(truth, terms):
    policy = CostLimitOrAge(
        cost_process=process_of(truth),
        replacement_cost=PRICE,
        min_age=4,
        crossing_bill="waived" if "waived" in terms else "paid",
        discount_rate=terms.get("discount", 0),
        resale=terms.get("resale"),
    )
    for _, best, _ in list(policy.outcomes.values())[:3]:
        rng = np.random.default_rng(0)
        simulated = truth.cost(rng, PRICE, best.decision, max_age=20, assets=20_000, **terms)
        assert best.cost == pytest.approx(simulated, rel=0.012)


def test_with_very_many_small_bills_the_saving_is_that_of_known_factors():
    """Each asset then follows Z·t², so a limit stretches the mean life by E Z^(−1/2)."""
    process = JumpCosts(shape=2, scale=0.1, factor_variance=0.2, mean_bill=5, max_age=60)
    saving = CostLimitOrAge(cost_process=process, replacement_cost=PRICE).outcomes
    stretch = math.sqrt(5) * math.gamma(4.5) / math.gamma(5)
    assert saving["total_cost_limit"].saving == pytest.approx(1 - 1 / stretch, abs=0.002)


def test_a_limit_loses_a_little_on_identical_assets():
    policy = CostLimitOrAge(cost_process=process_of(Truth()), replacement_cost=PRICE, min_age=4)
    by_age, total, rate, both = (outcome.saving for outcome in policy.outcomes.values())
    assert rate < total < by_age == both == 0
    assert total > -0.02


@pytest.mark.parametrize("path", ["shape", "scale", "factor_variance", "bill_variation"])
def test_results_move_smoothly_with_the_inputs(path):
    policy = TotalCostLimit(cost_process=process_of(Truth(0.3)), replacement_cost=PRICE)
    values = getattr(policy.cost_process, path) * np.linspace(1, 1.06, 7)
    optima = [policy.with_values({f"cost_process.{path}": v}).minimum() for v in values.tolist()]
    limits, costs = np.log(optima).T
    assert np.abs(np.diff(costs, 2)).max() < 0.001
    assert np.abs(np.diff(limits, 2)).max() < 0.03


def test_the_stated_error_is_the_spread_between_seeds(monkeypatch):
    policy = TotalCostLimit(cost_process=process_of(Truth(0.3)), replacement_cost=PRICE)
    monkeypatch.setattr(jumps, "_paths", jumps._paths.__wrapped__)
    monkeypatch.setattr(jumps, "_table", jumps._table.__wrapped__)
    monkeypatch.setattr(jump_paths, "_unit_bills", jump_paths._unit_bills.__wrapped__)
    costs = []
    for seed in range(8):
        numbers = jump_paths._random_numbers.__wrapped__(seed)
        with monkeypatch.context() as patch:
            patch.setattr(jump_paths, "_random_numbers", lambda numbers=numbers: numbers)
            costs.append(policy.cost_of({"limit": PRICE}))
    assert 0.5 < np.std(costs, ddof=1) / policy.simulation_error({"limit": PRICE}) < 1.5


def test_costs_that_are_nearly_all_routine_give_a_limit_nothing_to_gain():
    """Every path then passes a limit on the rate together, and the mean life leaps."""
    process = process_of(Truth(3, shape=0.5, bill=0.02, routine=10))
    outcomes = CostLimitOrAge(cost_process=process, replacement_cost=PRICE).outcomes
    assert [outcome.saving for outcome in outcomes.values()] == pytest.approx([0] * 4, abs=1e-3)


def test_an_asset_cheaper_than_any_repair_goes_at_its_first_failure():
    process = process_of(Truth(shape=1, scale=2, sigma=0))
    best = TotalCostLimit(cost_process=process, replacement_cost=400, crossing_bill="waived")
    assert best.minimum().at < 1000
    assert best.minimum().value == pytest.approx(400 / 2, rel=0.1)
