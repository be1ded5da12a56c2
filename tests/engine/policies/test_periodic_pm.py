import math

import numpy as np
import pytest
from scipy import optimize

from engine import solve
from engine.numerics import minimise
from engine.scenario import parse_policy


def scenario(intensity, preventive_cost=1, repair_cost=2, **more):
    costs = {"preventive_cost": preventive_cost, "repair_cost": repair_cost}
    return {"policy": "periodic_pm", "intensity": intensity, **costs, **more}


def power_law(shape, scale):
    return {"family": "power_law", "shape": shape, "scale": scale}


def test_the_papers_estimates_give_its_interval():
    assert solve(scenario(power_law(1.988, 24_844), 1, 15))["interval"] == pytest.approx(
        6400, abs=2
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_closed_form_agrees_with_the_search(seed):
    rng = np.random.default_rng(seed)
    wear = power_law(rng.uniform(1.05, 6), 10 ** rng.uniform(-3, 6))
    policy = parse_policy(scenario(wear, 10 ** rng.uniform(-3, 3), pm_degree=rng.uniform(0.05, 1)))
    searched = minimise(policy.cost, policy.grid())
    assert policy.minimum() == pytest.approx(searched, rel=1e-5, abs=0)


@pytest.mark.parametrize("unit", [1e-4, 1, 3e5])
@pytest.mark.parametrize("family", ["log_linear", "bounded"])
def test_the_area_above_the_rate_equals_the_cost_ratio(family, unit):
    if family == "bounded":
        wear = {"family": family, "ceiling": 0.05 / unit, "scale": 200 * unit}

        def area(t):
            return 10 * (1 - math.exp(-t / 200) * (1 + t / 200))
    else:
        wear = {"family": family, "intercept": -4 - math.log(unit), "slope": 0.01 / unit}

        def area(t):
            return math.exp(-4) * (math.exp(t / 100) * (t - 100) + 100)

    root = optimize.brentq(lambda t: area(t) - 0.5, 1, 1000)
    assert solve(scenario(wear))["interval"] == pytest.approx(root * unit, rel=1e-6)


def test_a_partial_service_matches_ageing_cycle_by_cycle():
    policy = parse_policy(scenario(power_law(2.5, 1000), 200, 900, pm_degree=0.4))
    age = 0.0
    for _ in range(100):
        failures = ((age + 300) / 1000) ** 2.5 - (age / 1000) ** 2.5
        age = 0.6 * (age + 300)
    assert policy.cost_of({"interval": 300}) == pytest.approx((200 + 900 * failures) / 300)


@pytest.mark.parametrize(
    ("wear", "cost"),
    [
        (power_law(1, 500), 2 / 500),
        (power_law(0.7, 500), 0),
        ({"family": "log_linear", "intercept": -3, "slope": 0}, 2 * math.exp(-3)),
        ({"family": "log_linear", "intercept": -3, "slope": -0.1}, 0),
        ({"family": "bounded", "ceiling": 0.05, "scale": 10}, 0.1),
    ],
)
@pytest.mark.parametrize("degree", [1, 0.3])
def test_without_enough_wear_no_interval_pays(wear, cost, degree):
    result = solve(scenario(wear, pm_degree=degree))
    assert (result["interval"], result["verdict"]) == (None, "never")
    assert result["cost"] == pytest.approx(cost)


def test_a_service_that_removes_nothing_never_pays():
    assert solve(scenario(power_law(2, 500), pm_degree=0))["interval"] is None


def test_a_free_service_is_given_at_once():
    assert solve(scenario(power_law(2, 500), 0))["interval"] == 0


def test_the_slightest_pm_is_done_very_often():
    # As d → 0 the cost is C_PM/τ + C_MR·e^(τ/d), least where u²·e^u = C_PM/(C_MR·d) for u = τ/d.
    runaway = {"family": "log_linear", "intercept": 0, "slope": 1}
    best = optimize.brentq(lambda u: u**2 * math.exp(u) - 0.5e8, 1, 30)
    assert solve(scenario(runaway, pm_degree=1e-8))["interval"] == pytest.approx(best / 1e8, 1e-3)
