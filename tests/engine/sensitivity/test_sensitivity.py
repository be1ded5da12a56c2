import math

import numpy as np
import pytest

from engine.distributions import Exponential, Lognormal
from engine.policies.periodic_pm import PeriodicPM
from engine.policies.repair_limit import RepairTimeLimit
from engine.processes.intensity import PowerLaw
from engine.sensitivity import break_evens, decision_map, sweep

PM = PeriodicPM(intensity=PowerLaw(shape=2, scale=100), preventive_cost=1, repair_cost=4)
REPAIR = RepairTimeLimit(
    repair_time=Exponential(scale=8), repair_cost_rate=10, replacement_cost=200
)


def varying(policy, *paths):
    return lambda *values: policy.with_values(dict(zip(paths, values, strict=True)))


def edges(policy, path):
    present = policy.value_at(path)
    return break_evens(varying(policy, path), present, policy.optimum(), (0, math.inf), present)


def test_a_sweep_gives_the_best_decision_and_the_regret_of_keeping_another():
    (found,) = sweep(varying(PM, "repair_cost"), [-1, 16], {"interval": 50})
    assert found.value == 16
    assert found.optimum.decision["interval"] == pytest.approx(25)
    assert found.regret == pytest.approx(0.1 - 0.08)


def test_the_verdict_flips_where_an_exchange_costs_an_average_repair():
    (edge,) = edges(REPAIR, "replacement_cost")
    assert edge.value == pytest.approx(80, rel=2e-4)
    assert (edge.above, edge.verdict) == (False, "at_once")


def test_a_verdict_that_never_flips_gives_the_edges_of_the_near_optimal():
    # Keeping the interval when the price is k times as high costs (1 + k)/(2√k) times the best.
    k = (1.05 + math.sqrt(1.05**2 - 1)) ** 2
    found = edges(PM, "repair_cost")
    assert [edge.value for edge in found] == pytest.approx([4 / k, 4 * k], rel=3e-4)
    assert [edge.verdict for edge in found] == [None, None]


def test_the_map_agrees_with_solving_every_cell_but_solves_fewer():
    policy = REPAIR.with_values({"repair_time": Lognormal(mu=2, sigma=1)})
    world = varying(policy, "repair_cost_rate", "replacement_cost")
    xs, ys = np.linspace(3, 25, 24), np.linspace(50, 500, 24)
    found = decision_map(world, xs, ys, lambda best: best.decision["limit"])
    exact = [[world(x, y).optimum() for x in xs] for y in ys]
    assert found.verdicts.tolist() == [[best.verdict for best in row] for row in exact]
    assert {"at_once", "between"} <= set(found.verdicts.ravel())
    limits = np.array([[best.decision["limit"] for best in row] for row in exact])
    assert found.values == pytest.approx(limits, rel=0.05)
    assert found.solved.mean() < 0.7


def test_a_map_of_a_power_law_is_exact_between_the_solved_cells():
    xs, ys = np.linspace(0.25, 2.5, 40), np.linspace(1, 10, 40)
    world = varying(PM, "preventive_cost", "repair_cost")
    found = decision_map(world, xs, ys, lambda best: best.decision["interval"])
    assert found.values == pytest.approx(100 * np.sqrt(xs / ys[:, None]))
    assert found.solved.sum() < 50


def test_cells_that_are_not_allowed_have_no_answer():
    world = varying(PM, "repair_cost", "pm_degree")
    found = decision_map(
        world, np.linspace(1, 9, 9), np.linspace(0.5, 1.3, 9), lambda best: best.cost
    )
    assert (found.verdicts[6:] == "").all()
    assert np.isfinite(found.values[:5]).all()
