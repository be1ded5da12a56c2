import math

import numpy as np
import pytest
from scipy import integrate, optimize, special

from engine import InputError, NoAnswerError, solve
from engine.examples.cost_limit import EXAMPLES
from engine.policies.cost_limits import RULES
from engine.processes.cost_processes import Rule
from engine.scenario import parse_policy


def polynomial(time=1.0, money=1.0, terms=((2, 1 / 2), (3, 1 / 3))):
    scaled = [{"power": power, "mean": money * mean / time**power} for power, mean in terms]
    return {"family": "polynomial", "terms": scaled}


def brownian(time=1.0, money=1.0, variance=0.02):
    rates = {"drift": 0.1 / time, "variance": variance / time}
    return {"family": "geometric_brownian", "scale": 10 * money, **rates}


def jumps(time=1.0, money=1.0, variance=0.3):
    return {
        "family": "jumps",
        "shape": 2,
        "scale": 1.3 * time,
        "factor_variance": variance,
        "mean_bill": money,
        "bill_growth": 0.02 / time,
        "routine_cost_rate": 0.5 * money / time,
        "max_age": 30 * time,
    }


def scenario(policy, process, time=1.0, money=1.0, **more):
    if policy in ("cost_rate_limit", "cost_limit_or_age"):
        more = {"min_age": 3 * time} | more
    return {"policy": policy, "cost_process": process, "replacement_cost": 50 * money, **more}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_the_printed_costs_are_just_above_the_least(example):
    result = solve(example.scenario)
    for key, printed in example.printed.items():
        if not key.endswith("_cost"):
            assert round(result[key]) == int(printed)
        elif printed == "5.7708":
            stopped = parse_policy(example.scenario).rules["total_cost_limit"]
            assert stopped.cost_of({"limit": 30}) == pytest.approx(5.7708, abs=5e-5)
        else:
            assert result[key] - 5e-5 <= float(printed) < 1.007 * result[key]


@pytest.mark.parametrize("variance", [0.02, 0.1, 1.5])
def test_the_brownian_saving_has_its_closed_form(variance):
    result = solve(scenario("cost_limit_or_age", brownian(variance=variance), min_age=0))
    assert result["saving"] == pytest.approx(1 - 0.1 / (0.1 + variance / 2), rel=1e-8)
    assert result["limit"] == pytest.approx(45.723925, rel=1e-5)
    assert "cost_rate_limit_cost" not in result


@pytest.mark.parametrize("process", [polynomial, brownian, jumps])
@pytest.mark.parametrize("rule", RULES)
def test_a_change_of_units_changes_nothing(rule, process):
    plain = solve(scenario(rule, process()))
    for time, money in ((300_000, 0.004), (0.004, 300_000)):
        scaled = solve(scenario(rule, process(time, money), time, money))
        assert scaled["cost"] == pytest.approx(plain["cost"] * money / time, rel=1e-6)
        assert scaled["mean_life"] == pytest.approx(plain["mean_life"] * time, rel=1e-3)


@pytest.mark.parametrize("process", [polynomial, brownian, jumps])
@pytest.mark.parametrize("rule", RULES[:3])
def test_cost_rises_on_both_sides_of_the_optimum(rule, process):
    policy = parse_policy(scenario(rule, process()))
    best = policy.optimum()
    others = best.decision[policy.decision] * np.array([0.01, 0.5, 0.98, 1.02, 2, 100])
    assert (policy.curve(others) > best.cost).all()


@pytest.mark.parametrize("process", [polynomial, brownian, jumps])
@pytest.mark.parametrize("planned", [50, 44, 38, 20])
def test_no_pair_on_a_fine_grid_beats_the_optimised_age_cap(process, planned):
    policy = parse_policy(scenario(RULES[3], process(), preventive_cost=planned))
    grid = policy.cost_under(Rule(np.geomspace(1, 60, 45)[:, None], np.geomspace(5, 900, 45)))
    best = policy.optimum()
    assert best.cost <= grid.min() * (1 + policy.cost_process.precision)
    assert policy.cost_of(best.decision) == pytest.approx(best.cost)


def test_a_given_age_cap_is_kept():
    result = solve(scenario(RULES[3], polynomial(), preventive_cost=40, age=5))
    assert (result["age"], result["verdict"]) == (5, "both")
    assert (result["limit"], result["cost"]) == pytest.approx((30.970371, 17.031055), rel=1e-5)
    assert solve(scenario(RULES[3], polynomial(), preventive_cost=5, age=2))["limit"] is None


@pytest.mark.parametrize("rule", [*RULES, "cost_limit_or_age"])
def test_costs_that_never_speed_up_mean_never(rule):
    result = solve(scenario(rule, polynomial(terms=[(0.5, 4), (1, 3)])))
    assert (result.get("age"), result.get("limit"), result["cost"]) == (None, None, 3)


def test_a_rate_limit_without_a_finite_answer_says_why():
    with pytest.raises(NoAnswerError, match="mean life is unlimited"):
        solve(scenario("cost_rate_limit", polynomial(terms=[(2, 1)])))


@pytest.mark.parametrize("variance", [1e-4, 0.02, 0.3])
def test_a_brownian_rate_limit_from_new_gives_the_textbook_figure_and_says_so(variance):
    def cost(limit):
        def below(age):
            return special.ndtr((math.log1p(limit * age / 10) - age / 10) / (variance * age) ** 0.5)

        return limit + 50 / integrate.quad(below, 0, 3000, points=[1, 10, 20, 30, 100])[0]

    result = solve(scenario("cost_rate_limit", brownian(variance=variance), min_age=0))
    best = optimize.minimize_scalar(cost, bounds=(0.01, 10))
    assert result["cost"] == pytest.approx(best.fun, rel=1e-7)
    assert result["limit"] == pytest.approx(best.x, rel=1e-4)
    assert "min_age" in result["warnings"][0]


@pytest.mark.parametrize("rule", RULES)
def test_a_term_with_no_mean_changes_nothing(rule):
    padded = polynomial(terms=[(2, 1 / 2), (7, 0), (3, 1 / 3)])
    assert solve(scenario(rule, padded)) == solve(scenario(rule, polynomial()))


@pytest.mark.parametrize(
    ("process", "more", "message"),
    [
        (polynomial(terms=[(2, -1)]), {}, r"cost_process\.terms\.0\.mean must be greater than"),
        (polynomial(terms=[(2, 0)]), {}, "terms needs a mean above 0"),
        (polynomial(), {"discount_rate": 0.1}, "need the cost_process 'jumps'"),
        (jumps() | {"scale": 1e-9}, {}, "check shape, scale and max_age"),
        (jumps() | {"bill_growth": 3}, {}, "bill_growth times max_age"),
        (jumps(), {"resale": {"share": 1, "half_life": 2}}, r"resale\.share must be less than 1"),
    ],
)
def test_bad_input_is_named(process, more, message):
    with pytest.raises(InputError, match=message):
        solve(scenario("economic_life", process, **more))


def test_a_limit_is_recommended_only_when_it_saves_enough():
    def verdict(variance, **more):
        return solve(scenario("cost_limit_or_age", jumps(variance=variance), **more))["verdict"]

    assert [verdict(0), verdict(0.04), verdict(0.2)] == [RULES[0], RULES[0], RULES[1]]
    assert verdict(0.2, candidates=["economic_life"]) == "economic_life"


def test_the_comparison_agrees_with_each_rule_alone():
    together = solve(scenario("cost_limit_or_age", jumps()))
    for rule in RULES:
        assert together[f"{rule}_cost"] == solve(scenario(rule, jumps()))["cost"]
    policy = parse_policy(scenario("cost_limit_or_age", jumps()))
    assert policy.cost_of(policy.optimum().decision) == pytest.approx(together["cost"])
    assert policy.cost_of({"age": together["age"]}) == pytest.approx(together[f"{RULES[0]}_cost"])
    assert math.isfinite(policy.cost_of({"age": math.inf}))
