import math

import numpy as np
import pytest

from engine import InputError, solve
from engine.examples.repair_degree import EXAMPLES
from engine.policies.repair_degree import FADING_FAILURES, NO_WEAR, RepairDegree

PAPER = RepairDegree.parse(EXAMPLES[0].scenario)
RESALE = {"basis": "virtual_age", "value": 20, "decay": 2, "retirement_age": 20}


def solved(changes):
    return solve(PAPER.with_values(changes).as_json())


def random_policy(rng):
    resale = {
        "basis": str(rng.choice(["virtual_age", "time_since_repair"])),
        "value": rng.uniform(0, 60),
        "decay": 10 ** rng.uniform(-2, 1),
        "retirement_age": 20,
    }
    return RepairDegree.parse(
        {
            "lifetime": {"shape": rng.choice([rng.uniform(0.6, 5), 1.0, 1.05]), "scale": 1},
            "minimal_cost": 10 ** rng.uniform(-4, 0),
            "perfect_cost": 1,
            "cost_exponent": 10 ** rng.uniform(-0.7, 0.8),
            "model": str(rng.choice(["ara_inf", "brown_proschan"])),
            "resale": resale if rng.random() < 0.5 else None,
        }
    )


@pytest.mark.parametrize(
    ("example", "degree", "cost"),
    list(
        zip(EXAMPLES, (0.576106, 0.517226, 0.653825), (0.697257, 0.136232, 0.419495), strict=True)
    ),
)
def test_published_examples(example, degree, cost):
    result = solve(example.scenario)
    assert (result["degree"], result["cost"]) == pytest.approx((degree, cost), abs=1e-6)
    assert result["degree"] == pytest.approx(float(example.printed["degree"]), abs=0.01)
    assert result["cost"] == pytest.approx(float(example.printed["cost"]), rel=0.001)
    assert result["warnings"] == []


@pytest.mark.parametrize("minimal", [0.3, 1e-5, 1e-40])
def test_brown_proschan_matches_its_closed_form(minimal):
    elasticity = 1 - 1 / 3
    expected = (elasticity * minimal / ((1 - minimal) * (4 - elasticity))) ** (1 / 4)
    result = solved({"model": "brown_proschan", "minimal_cost": minimal})
    assert result["degree"] == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize("seed", range(25))
def test_no_degree_is_cheaper_and_units_do_not_matter(seed):
    policy = random_policy(np.random.default_rng(seed))
    best = policy.optimum()
    degrees = np.concatenate([[0], np.geomspace(1e-9, 0.01, 50), np.linspace(0.01, 1, 200)])
    assert policy.curve(degrees).min() >= best.cost - 1e-8 * abs(best.cost)

    changes = {"lifetime.scale": 3e5, "perfect_cost": 70, "minimal_cost": 70 * policy.minimal_cost}
    if resale := policy.resale:
        changes["resale.value"], changes["resale.decay"] = 70 * resale.value, resale.decay / 3e5
        changes["resale.retirement_age"] = 3e5 * resale.retirement_age
    other = policy.with_values(changes).optimum()
    assert other.decision["degree"] == pytest.approx(best.decision["degree"], rel=1e-3)
    assert other.cost == pytest.approx(best.cost * 70 / 3e5, rel=1e-8)


def test_downtime_adds_to_both_costs_and_favours_thorough_repair():
    result = solved({"downtime_cost": 0.5})
    same = solved({"minimal_cost": 0.8, "perfect_cost": 1.5})
    assert (result["degree"], result["cost"]) == pytest.approx((same["degree"], same["cost"]))
    assert result["degree"] > solved({})["degree"]


@pytest.mark.parametrize("model", ["ara_inf", "brown_proschan"])
def test_without_wear_the_lightest_repair_is_best_and_it_says_why(model):
    steady = solved({"lifetime.shape": 1, "lifetime.scale": 2, "model": model})
    assert (steady["degree"], steady["cost"]) == (0, pytest.approx(0.15))
    assert steady["warnings"] == [NO_WEAR]
    fading = solved({"lifetime.shape": 0.8, "model": model})
    assert (fading["degree"], fading["cost"], fading["verdict"]) == (0, 0, "minimal")
    assert fading["warnings"] == [NO_WEAR, FADING_FAILURES]


def test_a_free_minimal_repair_wins_only_if_its_cost_falls_faster_than_the_cycle():
    assert solved({"minimal_cost": 0})["degree"] == 0
    assert solved({"minimal_cost": 0, "cost_exponent": 0.5})["degree"] == 1
    assert PAPER.cost_of({"degree": 0}) == math.inf


def test_resale_that_never_decays_changes_only_the_cost():
    result, without = solved({"resale": RESALE | {"decay": 0}}), solved({})
    assert result["degree"] == pytest.approx(without["degree"], rel=1e-6)
    assert (result["cost"], result["resale_price"]) == pytest.approx((without["cost"] - 1, 20))


def test_a_cycle_too_long_to_represent_is_still_answered():
    result = solved({"lifetime.shape": 0.001, "resale": RESALE, "model": "brown_proschan"})
    assert (result["cost"], result["warnings"][0]) == (0, NO_WEAR)


def test_an_early_retirement_is_warned_of():
    (warning,) = solved({"resale": RESALE | {"retirement_age": 2}})["warnings"]
    assert "retirement age of 4.5 or more" in warning


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"perfect_cost": 0.1}, "perfect_cost must be at least minimal_cost"),
        ({"minimal_cost": -1}, "minimal_cost must be greater than or equal to 0"),
        ({"model": "ara_1"}, "model must be 'ara_inf' or 'brown_proschan'"),
        ({"lifetime.family": "gamma"}, "lifetime.family must be 'weibull'"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        PAPER.with_values(changes)
