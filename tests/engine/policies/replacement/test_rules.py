import math

import numpy as np
import pytest
from scipy import special

from engine import InputError, solve
from engine.scenario import parse_policy
from tests.engine.policies.replacement.cases import (
    BILL,
    LIFETIMES,
    RULES,
    WEAR,
    scenario,
    simulate_rule,
)
from tests.engine.policies.replacement.simulator import simulate_pair

AGES = {"age", "interval", "repair_until"}
MEMORYLESS = {"family": "exponential", "scale": 10}


@pytest.mark.parametrize("law", LIFETIMES)
@pytest.mark.parametrize("name", RULES)
def test_each_formula_agrees_with_simulation(name, law):
    policy, decision = parse_policy(scenario(name, LIFETIMES[law])), RULES[name][1]
    lives = simulate_rule(policy, decision, lives=100_000 if law == "falling" else 40_000)
    assert lives.agree_with(policy.cost_of(decision))


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_discounted_cost_agrees_with_simulation(share):
    policy = parse_policy(scenario("age_replacement", discount_rate=0.1, major_failure_share=share))
    assert simulate_rule(policy, {"age": 12}).agree_with(policy.cost_of({"age": 12}))


@pytest.mark.parametrize("name", ["age_replacement", "block_replacement"])
def test_failure_rate_agrees_with_simulation(name):
    policy = parse_policy(scenario(name))
    lives = simulate_rule(policy, {policy.decision: 20})
    assert lives.agree_with(policy.failure_rate(20), lives.failures)


@pytest.mark.parametrize("name", RULES)
def test_cost_rises_on_both_sides_of_each_decision(name):
    policy = parse_policy(scenario(name))
    best = policy.optimum()
    assert policy.cost_of(best.decision) == pytest.approx(best.cost, rel=1e-6)
    for key, value in best.decision.items():
        for moved in (
            (max(value - 1, 1), value + 1) if key == "count" else (value * 0.97, value * 1.03)
        ):
            assert policy.cost_of({**best.decision, key: moved}) > best.cost * (1 - 1e-7)


@pytest.mark.parametrize(("time", "money"), [(0.0004, 3000.0), (30_000.0, 0.001)])
@pytest.mark.parametrize("name", RULES)
def test_a_change_of_unit_changes_nothing(name, time, money):
    plain = scenario(name)
    scaled = {
        key: value * money if key.endswith("_cost") else value for key, value in plain.items()
    }
    scaled["lifetime"] = WEAR | {"scale": 10 * time}
    if "repair_bill" in plain:
        scaled["repair_bill"] = BILL | {"mu": 2.5 + math.log(money)}
    before, after = (parse_policy(fields).optimum() for fields in (plain, scaled))
    assert after.cost == pytest.approx(before.cost * money / time, rel=1e-7, abs=0)
    for key, value in before.decision.items():
        unit = time if key in AGES else 1 if key == "count" else money
        assert after.decision[key] == pytest.approx(value * unit, rel=1e-3, abs=0)


def test_only_minor_failures_give_the_periodic_closed_form():
    for name, key in (("age_replacement", "age"), ("block_replacement", "interval")):
        result = solve(scenario(name, major_failure_share=0))
        assert result[key] == pytest.approx(10 * (60 / (1.5 * 20)) ** 0.4)


@pytest.mark.parametrize("interval", [0.003, 0.4, 3.0, 25.0, 400.0])
def test_block_cost_matches_the_erlang_renewal_function(interval):
    erlang = {"family": "gamma", "shape": 2, "scale": 1}
    policy = parse_policy(scenario("block_replacement", erlang, major_failure_share=1))
    renewals = interval / 2 + math.expm1(-2 * interval) / 4
    assert policy.failure_rate(interval) == pytest.approx(renewals / interval, rel=1e-6)


@pytest.mark.parametrize("shape", [0.5, 1.2, 40])
def test_renewals_match_sums_of_gamma_lifetimes(shape):
    law = {"family": "gamma", "shape": shape, "scale": 1 / shape}
    policy = parse_policy(scenario("block_replacement", law, major_failure_share=1))
    for interval in (0.3, 0.9, 2.5):
        renewals = special.gammainc(shape * np.arange(1, 99), shape * interval).sum()
        assert policy.failure_rate(interval) == pytest.approx(renewals / interval, rel=1e-5)


@pytest.mark.parametrize(
    "name", ["age_replacement", "block_replacement", "first_failure_after_age", "failure_count"]
)
def test_without_wear_the_answer_is_never(name):
    result, share = solve(scenario(name, MEMORYLESS)), RULES[name][0].get("major_failure_share", 0)
    assert result["verdict"] == "never"
    assert result["cost"] == pytest.approx((200 * share + 20 * (1 - share)) / 10)


def test_without_wear_the_limit_is_the_price():
    result = solve(scenario("repair_cost_limit", MEMORYLESS))
    assert result["limit"] == pytest.approx(100, rel=1e-4)


@pytest.mark.parametrize("law", ["falling", "lognormal", "log-logistic"])
@pytest.mark.parametrize(
    "name", [name for name, (inputs, _) in RULES.items() if "major_failure_share" not in inputs]
)
def test_a_rate_that_dies_away_is_kept_for_ever(name, law):
    result = solve(scenario(name, LIFETIMES[law]))
    assert (result["verdict"], result["cost"]) == ("never", 0)


@pytest.mark.parametrize("name", ["age_replacement", "block_replacement", "failure_count"])
def test_an_infinite_mean_life_costs_nothing_in_the_long_run(name):
    pareto = {"family": "rational", "w": [[1, 1]], "beta": 5}
    assert solve(scenario(name, pareto))["cost"] == 0


def test_heavy_tail_matches_its_closed_form():
    # S = 1/(1 + t⁴), so ∫ S^0.3 is a beta integral that converges only slowly.
    law = {"family": "rational", "w": [[1, 4]], "beta": 1}
    cost = parse_policy(scenario("age_replacement", law)).cost_of({"age": math.inf})
    assert cost == pytest.approx((200 + 20 * 0.7 / 0.3) / (special.beta(0.25, 0.05) / 4), rel=1e-7)


def test_free_replacement_is_made_at_once():
    for name, key in (("age_replacement", "age"), ("block_replacement", "interval")):
        result = solve(scenario(name, preventive_cost=0))
        assert (result[key], result["cost"]) == (0, 0)
    assert solve(scenario("first_failure_after_age", repair_cost=200))["age"] == 0
    assert solve(scenario("failure_count", repair_cost=500))["count"] == 1


@pytest.mark.parametrize("price", [400, 8_000, 2e7])
def test_counts_in_the_thousands_match_the_closed_form(price):
    # For a Weibull, the best count is the first above (c_e/c_m − 1)/(shape − 1).
    plain = {"major_failure_share": 0, "preventive_cost": None, "failure_cost": price + 1}
    count = math.ceil(((price + 1) / 20 - 1) / 1.5)
    assert solve(scenario("failure_count", **plain))["count"] == pytest.approx(count, rel=1e-4)


def test_hundreds_of_failures_agree_with_simulation():
    for name in ("first_failure_after_age", "failure_count"):
        fields = {"policy": name, "lifetime": WEAR, "repair_cost": 1, "failure_cost": 1200}
        policy = parse_policy(fields)
        best = policy.optimum()
        lives = simulate_rule(policy, best.decision, lives=500)
        assert lives.failures.mean() > 745  # e^(−Λ) has underflowed
        assert lives.agree_with(best.cost)


def test_a_sample_is_replaced_just_before_a_failure():
    sample = {"family": "empirical", "sample": [2, 7, 8, 9, 30]}
    costs = {"lifetime": sample, "preventive_cost": 1, "failure_cost": 5}
    by_age = solve({"policy": "age_replacement", **costs})
    assert (by_age["age"], by_age["cost"]) == pytest.approx((7, (5 * 0.2 + 0.8) / 6))
    by_block = solve({"policy": "block_replacement", **costs})
    renewals = 0.2 + 0.2**2 + 0.2**3
    assert (by_block["interval"], by_block["cost"]) == pytest.approx((7, (1 + 5 * renewals) / 7))


@pytest.mark.parametrize("name", ["age_replacement", "block_replacement"])
def test_an_uneven_sample_agrees_with_simulation(name):
    sample = (10 * np.random.default_rng(1).weibull(3, 25)).tolist()
    law = {"family": "empirical", "sample": sample[:20], "unfinished": [x / 2 for x in sample[20:]]}
    policy = parse_policy(scenario(name, law, major_failure_share=1))
    for decision in (policy.optimum().decision, {policy.decision: 33.0}):
        assert simulate_rule(policy, decision).agree_with(policy.cost_of(decision))


def test_a_sample_of_bills_gives_one_of_them_as_the_limit():
    bills = {"family": "empirical", "sample": [3, 5, 8, 20, 45, 90]}
    policy = parse_policy(scenario("repair_cost_limit", repair_bill=bills))
    best = policy.optimum()
    assert best.decision["limit"] == min(
        bills["sample"], key=lambda x: policy.cost_of({"limit": x})
    )
    assert simulate_rule(policy, best.decision).agree_with(best.cost)


@pytest.mark.parametrize("name", RULES)
def test_repairing_a_sample_is_refused(name):
    with pytest.raises(InputError, match="empirical lifetime has no rate"):
        solve(scenario(name, {"family": "empirical", "sample": [1, 2, 3]}))


@pytest.mark.parametrize("sample", [{"sample": [0]}, {"sample": [2, 4], "unfinished": [9]}])
def test_a_sample_that_does_not_show_how_long_parts_last_is_refused(sample):
    with pytest.raises(InputError, match="longest value must be above 0 and finished"):
        solve(scenario("age_replacement", {"family": "empirical", **sample}, major_failure_share=1))


def test_bills_without_a_mean_are_refused_where_the_cost_is_undefined():
    pareto = {"family": "rational", "w": [[1, 1]], "beta": 5}
    assert solve(scenario("repair_cost_limit", repair_bill=pareto))["verdict"] == "between"
    with pytest.raises(InputError, match="no finite mean"):
        solve(scenario("repair_cost_limit", LIFETIMES["falling"], repair_bill=pareto))


def _pair(lifetime, repair=3.0, overhaul=1.2):
    return parse_policy(
        {
            "policy": "standby_age_replacement",
            "lifetime": lifetime,
            "failure_repair_time": {"family": "exponential", "scale": repair},
            "preventive_time": {"family": "exponential", "scale": overhaul},
        }
    )


@pytest.mark.parametrize("repair", [1e-9, 1.0, 1e4])
def test_a_memoryless_pair_matches_the_markov_chain(repair):
    best = _pair(MEMORYLESS, repair, repair / 2).optimum()
    assert best.verdict == "never"
    assert 1 / best.cost == pytest.approx(2 * 10 + 10**2 / repair, rel=1e-8)


@pytest.mark.parametrize("law", [WEAR, {"family": "empirical", "sample": [2, 7, 8, 9, 30]}])
def test_a_pair_agrees_with_simulation(law):
    pair = _pair(law)
    times = pair.lifetime, pair.failure_repair_time, pair.preventive_time
    unswapped = simulate_pair(*times, math.inf).mean()
    assert 1 / pair.cost_of({"age": math.inf}) == pytest.approx(unswapped, rel=0.025)
    # With swaps the formula is right only to the order of the chance of an overrun.
    overrun = np.exp(-pair.lifetime.draw(np.random.default_rng(0), 10_000) / 3).mean()
    swapped = simulate_pair(*times, 6.5, pairs=4000).mean()
    assert 1 / pair.cost_of({"age": 6.5}) == pytest.approx(swapped, rel=overrun)


@pytest.mark.parametrize(
    "name", ["failure_window", "age_and_failure_count", "age_and_repair_cost_limit"]
)
def test_a_combined_rule_makes_a_free_planned_replacement_at_once(name):
    result = solve(scenario(name) | {"preventive_cost": 0})
    assert (result["age"], result["cost"]) == (0, 0)


def test_no_bill_is_paid_when_a_new_asset_is_free():
    result = solve(scenario("repair_cost_limit") | {"failure_cost": 0})
    assert (result["limit"], result["cost"]) == (0, 0)


@pytest.mark.parametrize("share", [1e-12, 0.01, 0.3, 0.999])
@pytest.mark.parametrize("count", [1, 7, 500])
def test_the_count_rule_matches_its_sum_over_failures(share, count):
    costs = {"repair_cost": 20, "failure_cost": 200, "preventive_cost": 120}
    wear = {"family": "weibull", "shape": 2.5, "scale": 10}
    rule = {"policy": "failure_count", "lifetime": wear, "major_failure_share": share, **costs}
    k = np.arange(count)
    reached = (1 - share) ** k
    spent = share * reached @ (20 * k + 200) + (1 - share) ** count * (20 * (count - 1) + 120)
    length = reached @ (4 * special.poch(k + 1, -0.6))
    assert parse_policy(rule).cost_of({"count": count}) == pytest.approx(spent / length, rel=1e-7)
