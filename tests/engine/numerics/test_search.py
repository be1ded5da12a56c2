import math

import numpy as np
import pytest

from engine import NoAnswerError
from engine.numerics import minimise, range_within

GRID = np.geomspace(0.1, 10, 40)


@pytest.mark.parametrize("at", [1e-40, 1e-3, 1.0, 3e5, 1e40])
def test_a_minimum_far_outside_the_grid_is_found(at):
    best = minimise(lambda x: at / x + x / at, GRID)
    assert best.at == pytest.approx(at, rel=1e-6, abs=0)
    assert best.value == pytest.approx(2, rel=1e-12)


def test_the_deepest_of_several_dips_wins_even_when_the_grid_favours_another():
    narrow = math.sqrt(GRID[30] * GRID[31])

    def cost(x):
        return 3 - np.exp(-((x - 0.5) ** 2)) - 1.05 * np.exp(-((np.log(x / narrow) / 0.1) ** 2))

    assert cost(GRID).argmin() < 20
    assert minimise(cost, GRID).at == pytest.approx(narrow, rel=1e-4)


@pytest.mark.parametrize(
    ("cost", "end"),
    [
        (lambda x: 1 + 1 / (1 + x), math.inf),
        (lambda x: 1 + np.sqrt(x), 0.0),
        (np.ones_like, math.inf),
        (lambda x: 1 - 1e-10 * np.exp(-(np.log(x) ** 2)), math.inf),
    ],
)
def test_an_end_point_wins_when_nothing_is_clearly_better(cost, end):
    assert minimise(cost, GRID).at == end


def test_a_dip_just_deeper_than_the_tolerance_beats_the_end_points():
    best = minimise(lambda x: 1 - 1e-8 * np.exp(-(np.log(x) ** 2)), GRID)
    assert best.at == pytest.approx(1, rel=1e-3)


def test_a_cost_that_overflows_everywhere_is_refused():
    with pytest.raises(NoAnswerError, match="too large"):
        minimise(lambda x: np.full_like(x, np.nan), GRID)


def test_the_near_optimal_range_matches_the_closed_form():
    def cost(x):
        return 1 / x + x

    found = range_within(cost, GRID, minimise(cost, GRID), (0, math.inf), 0.05)
    half = math.sqrt(1.05**2 - 1)
    assert found == pytest.approx((1.05 - half, 1.05 + half), rel=1e-5)


def test_the_near_optimal_range_may_run_to_never():
    def cost(x):
        return 1 + 1 / x

    found = range_within(cost, GRID, minimise(cost, GRID), (0, math.inf), 0.05)
    assert found == pytest.approx((20, math.inf), rel=1e-5)
