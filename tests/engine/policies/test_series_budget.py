import numpy as np
import pytest

from engine import InputError, solve
from engine.examples.series_budget import EXAMPLES
from engine.policies.series_budget import SeriesBudget
from tests.engine.policies.series_systems import brute_force, random_component, slsqp, with_budget

PAPER = SeriesBudget.parse(EXAMPLES[0].scenario)


def component(shape, minimal, exponent, scale=1.0, perfect=1.0):
    return {
        "lifetime": {"shape": shape, "scale": scale},
        "minimal_cost": minimal,
        "perfect_cost": perfect,
        "cost_exponent": exponent,
    }


def checked(system, gap=1e-3):
    """The result, once its figures are shown to be those of its degrees."""
    result = solve(system.as_json())
    assert result["failure_rate"] == pytest.approx(system.failure_rate(result["degrees"]))
    assert result["cost"] == pytest.approx(system.spend(result["degrees"]))
    assert result["cost"] <= system.budget * (1 + 1e-12)
    assert result["failure_rate"] * (1 - gap) <= result["lower_bound"] <= result["failure_rate"]
    return result


@pytest.mark.parametrize(
    ("example", "degrees", "failure_rate"),
    [
        (EXAMPLES[0], [0.37329, 0.67606], 3.3718743),
        (EXAMPLES[1], [0.45257, 0.89798], 2.8765243),
        (EXAMPLES[2], [0.56374, 1.0], 2.6130778),
        (EXAMPLES[3], [0.70791, 1.0], 2.4722834),
    ],
)
def test_published_examples(example, degrees, failure_rate):
    system = SeriesBudget.parse(example.scenario)
    result = checked(system, gap=1e-5)
    assert result["degrees"] == pytest.approx(degrees, abs=1e-5)
    assert result["failure_rate"] == pytest.approx(failure_rate, rel=1e-7)
    printed = [float(degree) for degree in example.printed["degrees"].split(",")]
    assert system.budget < system.spend(printed) < 1.005 * system.budget


@pytest.mark.parametrize("seed", range(40))
def test_brute_force_finds_nothing_better(seed):
    """Exponents just above 1 − 1/shape give each component two rival degrees."""
    rng = np.random.default_rng(seed)
    parts = [random_component(rng, shapes=(0.8, 2.5)) for _ in range(rng.integers(1, 3))]
    for shape in rng.uniform(1.1, 2, size=2):
        exponent = rng.uniform(1 - 1 / shape, 1)
        parts += [component(shape, 10 ** rng.uniform(-2, -0.7), exponent)] * rng.integers(1, 3)
    system = with_budget(parts, rng.uniform(0.02, 1))
    assert checked(system)["failure_rate"] <= brute_force(system, 80) * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("share", [0, 1e-4, 0.01, 0.3, 0.9, 0.9999, 1.1])
def test_the_rough_optimum_has_the_verdict_and_nearly_the_failures_of_the_exact_one(seed, share):
    rng = np.random.default_rng(seed)
    system = with_budget([random_component(rng, (0.9, 4.0)) for _ in range(2 + seed)], share)
    rough, exact = system.rough_optimum(), system.optimum()
    assert rough.verdict == exact.verdict
    assert rough.cost == pytest.approx(exact.cost, rel=1e-3)


def test_identical_components_can_get_different_degrees():
    system = with_budget([component(1.3, 0.1, 0.8)] * 12, 0.8)
    degrees = checked(system, gap=1e-4)["degrees"]
    assert max(degrees) == 1
    assert min(degrees) < 0.5


@pytest.mark.parametrize("seed", range(2))
def test_many_components_do_no_worse_than_slsqp(seed):
    rng = np.random.default_rng(seed)
    system = with_budget([random_component(rng) for _ in range(200)], 0.4)
    theirs = slsqp(system)
    same_spend = system.with_values({"budget": system.spend(theirs)})
    assert checked(same_spend, gap=1e-4)["failure_rate"] <= system.failure_rate(theirs) * (1 + 1e-9)


@pytest.mark.parametrize(
    "odd",
    [
        component(1.0001, 0.3, 2),
        component(80, 0.3, 2),
        component(2, 0, 2),
        component(2, 0, 0.2),
        component(2, 1, 2),
        component(2, 0, 1, perfect=0),
        component(2, 0.3, 0.01),
        component(2, 0.3, 200),
        component(2, 1e-9, 1),
        component(2, 0.3, 2, scale=1e7),
        component(2, 0.3, 2) | {"downtime_cost": 2},
        component(1, 0.3, 2),
        component(0.5, 0.3, 2),
    ],
)
def test_an_odd_component_is_still_allocated_best(odd):
    system = with_budget([odd, component(1.5, 0.3, 2)], 0.3)
    assert checked(system)["failure_rate"] <= brute_force(system, 400) * (1 + 1e-7)


@pytest.mark.parametrize(("time", "money"), [(3e5, 1e4), (0.004, 1e-6)])
def test_units_do_not_matter(time, money):
    parts = [component(shape, 0.3 * money, 2, time, money) for shape in (1.5, 3)]
    result = checked(SeriesBudget.parse({"components": parts, "budget": 1.7 * money / time}))
    assert result["degrees"] == pytest.approx(PAPER.optimum().decision["degrees"], abs=1e-5)


def test_the_refusal_names_a_budget_that_is_enough():
    with pytest.raises(InputError, match=r"budget must be at least 1\.67292,"):
        PAPER.with_values({"budget": 1.6}).optimum()
    for budget in (1.67292, PAPER.least_budget):
        assert checked(PAPER.with_values({"budget": budget}), gap=0.002)["failure_rate"] < 3.9


def test_money_beyond_perfect_repair_stays_unspent():
    result = checked(PAPER.with_values({"budget": 3}))
    assert (result["degrees"], result["verdict"]) == ([1, 1], "money_left")
    assert (result["cost"], result["unspent"]) == pytest.approx((2.2276, 0.7724), abs=1e-4)
    assert result["failures_avoided_per_cost"] == 0


def test_components_without_wear_get_the_lightest_repair():
    parts = [component(1, 0.3, 2, scale=2), component(0.7, 0.3, 2)]
    result = checked(SeriesBudget.parse({"components": parts, "budget": 1}))
    assert result["degrees"] == [0, 0]
    assert (result["failure_rate"], result["cost"]) == pytest.approx((0.5, 0.15))
    assert [warning[:12] for warning in result["warnings"]] == ["components.0", "components.1"]


def test_the_next_unit_of_money_is_the_slope_of_the_frontier():
    less, more = (PAPER.with_values({"budget": 1.7 + step}).optimum() for step in (-1e-5, 1e-5))
    slope = (less.cost - more.cost) / 2e-5
    assert checked(PAPER)["failures_avoided_per_cost"] == pytest.approx(slope, rel=1e-4)


def test_the_frontier_falls_from_the_least_budget_to_the_full_one():
    frontier = PAPER.frontier()
    assert frontier.budgets[[0, -1]] == pytest.approx([1.6729, 2.2276], abs=1e-4)
    assert (np.diff(frontier.failure_rates) < 0).all()
    assert frontier.degrees[-1].tolist() == [1, 1]


@pytest.mark.parametrize("part", [component(0.5, 0.3, 2), component(2, 0, 1, perfect=0)])
def test_the_frontier_of_a_system_that_costs_nothing_is_one_point(part):
    assert with_budget([part], 0).frontier().budgets.tolist() == [0]


@pytest.mark.parametrize("degrees", [[1, 1], [0.45, 0.9], [0, 1], [0.01, 0.01]])
def test_degrees_that_overspend_never_beat_the_optimum(degrees):
    assert PAPER.spend(degrees) > PAPER.budget
    assert PAPER.optimum().cost <= PAPER.cost_of({"degrees": degrees}) < 6


def test_a_slight_overspend_changes_the_failure_rate_only_slightly():
    tighter = PAPER.with_values({"budget": 1.699})
    followed = tighter.cost_of(PAPER.optimum().decision)
    assert followed == pytest.approx(tighter.optimum().cost, rel=1e-5)


def test_degrees_must_match_the_components():
    with pytest.raises(InputError, match="degrees must list 2 values"):
        PAPER.cost_of({"degrees": [0.5]})
