import math

import numpy as np
import pytest

from engine import NoAnswerError
from engine.policies.periodic_pm import PeriodicPM
from engine.processes.intensity import PowerLaw
from engine.studies.base import mean_factors
from engine.studies.uncertainty import hangs_on, uncertainty

PM = PeriodicPM(intensity=PowerLaw(shape=2, scale=100), preventive_cost=1, repair_cost=4)
SCALES = np.arange(1.0, 200.0)
DRAWS = [{"intensity.scale": scale} for scale in SCALES]


def test_the_range_and_the_regret_match_the_closed_form():
    found = uncertainty(PM, DRAWS)
    assert (found.low, found.high) == pytest.approx((5 / 2, 195 / 2))
    assert found.expected_regret == pytest.approx(np.mean(1 / 50 + 200 / SCALES**2 - 4 / SCALES))
    assert found.verdict_chance == 1


def test_a_range_keeps_the_draws_that_pile_up_against_a_floor():
    scales = 100 + np.linspace(0, 10, 199) ** 2
    found = uncertainty(PM, [{"intensity.scale": scale} for scale in scales])
    assert (found.low, found.high) == pytest.approx((50, scales[194] / 2))


def test_an_input_that_the_planner_moved_is_no_longer_drawn():
    found = uncertainty(PM.with_values({"intensity.scale": 80}), DRAWS, fitted=PM)
    assert (found.low, found.high, found.expected_regret) == pytest.approx((40, 40, 0))


def test_draws_without_wear_count_against_the_verdict_and_open_the_range():
    found = uncertainty(PM, [{"intensity.shape": shape} for shape in [0.9] * 10 + [2] * 30])
    assert (found.verdict_chance, found.high) == (0.75, math.inf)


def test_never_is_judged_only_over_the_ages_on_record():
    level = PM.with_values({"intensity.shape": 1})
    faint = [{"intensity.shape": 1.0001}] * 20
    assert uncertainty(level, faint).expected_regret == math.inf
    judged = uncertainty(level, faint, horizon=500)
    assert (judged.verdict_chance, judged.expected_regret) == (1, 0)


def test_mostly_unsolvable_draws_give_no_figure():
    with pytest.raises(NoAnswerError, match="too few"):
        uncertainty(PM, [{"repair_cost": -1}] * 30 + DRAWS[:20])


def test_an_answer_hangs_on_an_input_that_moves_it_by_a_fifth():
    assert hangs_on(PM, "repair_cost", [2, 8])
    assert not hangs_on(PM, "repair_cost", [3, 5, -1])
    assert not hangs_on(PM.with_values({"intensity.shape": 1}), "repair_cost", [2, 8])


def test_a_mean_is_as_uncertain_as_its_standard_error():
    bills = np.random.default_rng(0).gamma(2, 50, 400)
    error = bills.std(ddof=1) / 20 / bills.mean()
    assert np.log(mean_factors(bills)).std() == pytest.approx(error, rel=0.15)
