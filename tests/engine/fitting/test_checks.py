import numpy as np
import pytest

from engine import NoAnswerError
from engine.fitting import (
    Residuals,
    fit_history,
    laplace_test,
    mil_hdbk_test,
    model_caveat,
    pm_verdict,
    rank_histories,
)
from engine.records import Histories
from tests.engine.fitting.simulation import simulate


def test_trend_statistics_by_hand():
    # Seen from 10 to the failure at 110, which therefore does not count.
    histories = Histories.of("a", [30, 60, 90, 100, 110], entry=10)
    assert laplace_test(histories).statistic == pytest.approx((240 - 200) / (100 * (4 / 12) ** 0.5))
    assert mil_hdbk_test(histories).statistic == pytest.approx(-2 * np.log(0.2 * 0.5 * 0.8 * 0.9))


@pytest.mark.parametrize("test", [laplace_test, mil_hdbk_test])
def test_trend_tests_give_the_direction_and_few_false_alarms(test):
    assert "more often" in test(simulate("power_law", assets=30, end=4)).sentence
    assert "less often" in test(simulate("power_law", assets=30, end=30, shape=0.5)).sentence
    fleet = {"assets": 4, "shape": 1, "entry": [0, 1, 2, 3], "end": 5, "factors": [0.5, 1, 1, 3]}
    alarms = [test(simulate("power_law", seed=seed, **fleet)).significant for seed in range(200)]
    assert 0.015 <= np.mean(alarms) <= 0.09


def test_too_few_failures_for_a_test_are_named():
    histories = Histories.of("a", [3, 5, 6, 10])
    with pytest.raises(NoAnswerError, match="too few"):
        laplace_test(histories)
    with pytest.raises(NoAnswerError, match="too few"):
        Residuals(fit_history(histories, "power_law")).gap_test()


@pytest.mark.parametrize("model", ["power_law", "ara_1", "ara_inf", "brown_proschan"])
def test_the_true_model_has_unit_exponential_residuals(model):
    entry, degree = np.linspace(0, 3, 150), 0.0 if model == "power_law" else 0.5
    histories = simulate(model, assets=150, degree=degree, entry=entry, end=entry + 3)
    residuals = Residuals(fit_history(histories, model))
    assert residuals.gaps.lengths.sum() == pytest.approx(histories.failure_count, rel=0.02)
    assert not residuals.age_test().significant
    assert not residuals.gap_test().significant


def test_wrong_models_are_caught():
    regular = simulate("renewal", assets=30, end=10, shape=4)
    assert Residuals(fit_history(regular, "power_law")).gap_test().significant
    wearing = simulate("power_law", assets=30, end=4)
    assert Residuals(fit_history(wearing, "renewal")).age_test().significant


def test_the_expected_curve_of_minimal_repair_is_its_mean_function():
    entry = np.linspace(0, 2, 40)
    fit = fit_history(simulate("power_law", assets=40, entry=entry, end=entry + 2), "power_law")
    ages, expected = Residuals(fit).expected_curve()
    assert expected == pytest.approx(fit.intensity.mean_failures(ages), rel=0.02, abs=0.01)


@pytest.mark.parametrize(
    ("assets", "pm_degree", "words"),
    [(100, 0.5, "Services help"), (100, 0.0, "little or nothing")],
)
def test_the_verdict_on_pm(assets, pm_degree, words):
    histories = simulate("power_law", assets=assets, end=4, pm_every=1, pm_degree=pm_degree)
    assert words in pm_verdict(fit_history(histories, "power_law")).sentence


def test_pm_is_not_called_useless_when_nothing_wears():
    histories = simulate("power_law", assets=20, end=4, shape=1, pm_every=1)
    assert "cannot tell" in pm_verdict(fit_history(histories, "power_law")).sentence


def test_a_model_that_the_records_reject_gets_a_caveat():
    ranking = rank_histories(simulate("ara_inf", assets=40, end=6, shape=3, degree=0.5))
    assert "Repair undoes part of all wear" in model_caveat(ranking, "power_law")
    assert model_caveat(ranking, "ara_inf") is None
