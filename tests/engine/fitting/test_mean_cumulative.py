import numpy as np
import pytest
from scipy import stats

from engine.fitting import mean_cumulative
from engine.records import Histories
from tests.engine.fitting.simulation import simulate


def test_cost_with_late_entry_by_hand():
    histories = Histories.of(
        [1, 1, 1, 2, 2],
        [2, 6, 8, 7, 10],
        ["failure", "preventive", "reading", "failure", "failure"],
        costs=[10, 4, np.nan, 6, 5],
        entry=[0, 0, 0, 5, 5],
    )
    found = mean_cumulative(histories, "cost")
    assert found.ages.tolist() == [0, 2, 6, 7, 10]
    assert found.mean.tolist() == [0, 10, 12, 15, 20]
    assert found.at_risk.tolist() == [1, 1, 2, 2, 1]


def test_with_complete_records_the_band_is_the_standard_error_of_the_counts():
    histories = simulate("power_law", assets=40, end=3, factors=np.linspace(0.1, 2, 40))
    counts, found = np.bincount(histories.life, minlength=40), mean_cumulative(histories)
    assert found.mean[-1] == pytest.approx(counts.mean())
    margin = np.log(found.high[-1] / found.mean[-1]) * found.mean[-1]
    assert margin == pytest.approx(stats.t.ppf(0.975, 39) * stats.sem(counts))


def test_the_band_covers_with_late_entry_and_unequal_assets():
    rng, covered = np.random.default_rng(0), []
    entry = np.linspace(-1, 2, 80).clip(0)
    for seed in range(120):
        fleet = {"entry": entry, "end": (entry + 1.5).clip(0, 3), "factors": rng.gamma(2, 0.5, 80)}
        found = mean_cumulative(simulate("power_law", assets=80, seed=seed, **fleet))
        covered.append(found.low[-1] < 9 < found.high[-1])
    assert 0.89 <= np.mean(covered) < 1
