import numpy as np
import pytest
from scipy import stats

from engine.fitting import fit_allowing_for_assets, fit_asset_factors, fit_history, laplace_test
from tests.engine.fitting.simulation import simulate

FACTORS = np.random.default_rng(0).gamma(2.5, 0.4, 400)
VARIED = simulate("power_law", assets=400, end=3, factors=FACTORS)


def test_the_variance_and_each_factor_are_recovered():
    found = fit_asset_factors(VARIED)
    assert found.differ
    assert found.variance == pytest.approx(0.4, abs=0.08)
    raw = found.failures / found.expected
    assert np.mean((found.factors - FACTORS) ** 2) < np.mean((raw - FACTORS) ** 2)
    low, high = found.ranges(np.arange(400))
    assert np.mean((low < FACTORS) & (high > FACTORS)) == pytest.approx(0.95, abs=0.03)


def test_the_likelihood_is_negative_binomial_counts_times_the_places_of_failures():
    found = fit_asset_factors(VARIED)
    rate, size = found.intensity, 1 / found.variance
    mean = rate.mean_failures(3.0)
    counts = stats.nbinom.logpmf(found.failures, size, size / (size + mean))
    orders = [np.log(np.arange(1, count + 1)).sum() for count in found.failures]
    expected = counts.sum() + sum(orders) + np.log(rate.rate(VARIED.age) / mean).sum()
    assert found.fit.log_likelihood == pytest.approx(expected)


def test_assets_that_are_alike_are_left_alike():
    found = fit_asset_factors(simulate("power_law", assets=200, end=3))
    assert not found.differ
    assert found.supported is found.plain
    assert "no more than chance" in found.sentence


def test_differences_between_assets_are_not_mistaken_for_wear():
    # No asset wears, but the three oldest happen to be bad ones.
    entry = np.linspace(0, 60, 12)
    factors = np.where(entry > 45, 3.0, 1.0)
    histories = simulate(
        "power_law", assets=12, shape=1, entry=entry, end=entry + 60, factors=factors
    )

    def shape_range(fit):
        return np.quantile([draw["shape"] for draw in fit.draws(400)], [0.025, 0.975])

    assert shape_range(fit_history(histories, "power_law"))[0] > 1.1
    low, high = shape_range(fit_allowing_for_assets(histories))
    assert low < 1 < high
    assert not laplace_test(histories).significant


def test_factors_combine_with_imperfect_repair():
    histories = simulate("ara_inf", assets=400, end=6, degree=0.5, factors=FACTORS)
    expected = {"shape": 2, "scale": 1, "degree": 0.5, "variance": 0.4}
    found = fit_allowing_for_assets(histories, "ara_inf").parameters
    assert found == pytest.approx(expected, rel=0.15)
