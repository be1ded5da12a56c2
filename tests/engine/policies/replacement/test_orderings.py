"""What must hold between the rules, on seeded random assets."""

import math

import numpy as np
import pytest

from engine import solve

SLACK = 1 + 1e-6


@pytest.fixture(params=range(4))
def cost(request):
    rng = np.random.default_rng(request.param)
    bill = {"family": "lognormal", "mu": rng.uniform(-5, 8), "sigma": rng.uniform(0.3, 1.6)}
    repair = math.exp(bill["mu"] + bill["sigma"] ** 2 / 2)
    price = repair * 10 ** rng.uniform(0.3, 2.7)
    lifetime = {
        "family": "weibull",
        "shape": rng.uniform(1.2, 5),
        "scale": 10 ** rng.uniform(-3, 6),
    }
    inputs = {"repair_bill": bill, "repair_cost": repair, "preventive_cost": 0.9 * price}

    def best(policy, *keys, **changes):
        given = {"lifetime": lifetime, "failure_cost": price, **{key: inputs[key] for key in keys}}
        return solve({"policy": policy, **given, **changes})["cost"]

    best.price = price
    return best


def test_more_steps_in_a_limit_never_cost_more(cost):
    by_age = cost("repair_cost_limit_by_age", "repair_bill", ages=[0])
    two_step = cost("two_step_repair_cost_limit", "repair_bill")
    assert by_age <= two_step * SLACK
    assert two_step <= cost("repair_cost_limit", "repair_bill") * SLACK
    assert two_step <= cost("first_failure_after_age", "repair_cost") * SLACK


def test_a_combined_rule_never_costs_more_than_its_parts(cost):
    planned = "repair_cost", "preventive_cost"
    periodic = cost("age_replacement", *planned, major_failure_share=0) * SLACK
    limit = cost("repair_cost_limit", "repair_bill") * SLACK
    count = cost("failure_count", "repair_cost") * SLACK
    after_age = cost("first_failure_after_age", "repair_cost") * SLACK
    assert cost("failure_window", *planned) <= min(periodic, after_age)
    assert cost("age_and_repair_cost_limit", "repair_bill", planned[1]) <= min(periodic, limit)
    assert cost("age_and_failure_count", *planned, count_cost=cost.price) <= min(periodic, count)
    assert cost("count_and_repair_cost_limit", "repair_bill") <= min(count, limit)


def test_waiting_for_a_failure_beats_counting_which_beats_the_calendar(cost):
    equal_prices = {"preventive_cost": cost.price, "major_failure_share": 0}
    periodic = cost("age_replacement", "repair_cost", **equal_prices)
    assert cost("first_failure_after_age", "repair_cost") < cost("failure_count", "repair_cost")
    assert cost("failure_count", "repair_cost") < periodic


def test_a_block_rule_never_beats_an_age_rule_at_the_same_prices(cost):
    prices = {"preventive_cost": 0.1 * cost.price}
    assert cost("age_replacement", **prices) <= cost("block_replacement", **prices) * SLACK
