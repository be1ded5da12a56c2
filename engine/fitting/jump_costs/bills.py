"""What a repair costs at each age.

Replacement turns on the *mean* bill, so the mean is fitted directly, by quasi-likelihood. Unlike a
fit to logarithms, that needs no law for the bills and takes zeros and credits as they come.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ...arrays import Floats, Ints
from ...errors import NoAnswerError

_FEWEST_FOR_GROWTH = 12
_MOST_FOR_GROWTH = 200_000
_STEEPEST = 5.5
"""The log of the most that bills may rise or fall over the ages seen."""
_EXTREME = 20
"""Bills count toward the trend only up to this multiple of their 90th percentile."""


@dataclass(frozen=True)
class Bills:
    """The mean bill at age t is ``mean``·e^(``growth``·t)."""

    mean: float
    growth: float
    """0 unless the records show a trend."""
    variation: float
    """The standard deviation of a bill, as a share of its mean."""
    trend: float
    """The growth as estimated, significant or not."""
    trend_error: float
    level_error: float
    """The standard error of the log of the mean at the ``pivot`` age, whatever the trend."""
    pivot: float

    def draws(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Means and growths that the records could as well have given."""
        growths = rng.normal(self.trend, self.trend_error, count)
        levels = rng.normal(0, self.level_error, count)
        return self.mean * np.exp(levels + (self.growth - growths) * self.pivot), growths


def fit_bills(assets: Ints, ages: Floats, costs: Floats, oldest: float) -> Bills:
    """From the repairs that have a cost. The fitted bills add up to the recorded total."""
    if not costs.sum() > 0:
        raise NoAnswerError(
            "No repair has a cost. Import the cost column, or set the cost of a repair."
        )
    trend, trend_error = (value / oldest for value in _trend(assets, ages / oldest, costs))
    growth = trend if abs(trend) > 2 * trend_error else 0.0
    relative = np.exp(growth * ages)
    mean = float(costs.sum() / relative.sum())
    residuals = costs - mean * relative
    return Bills(
        mean=mean,
        growth=growth,
        variation=math.sqrt((residuals @ residuals) / (relative @ relative)) / mean,
        trend=trend,
        trend_error=trend_error,
        level_error=_error_of_sum(assets, residuals) / float(costs.sum()),
        pivot=float(np.average(ages, weights=relative)),
    )


def _trend(assets: Ints, ages: Floats, costs: Floats) -> tuple[float, float]:
    """The slope of the log of the mean bill, and its standard error."""
    step = math.ceil(costs.size / _MOST_FOR_GROWTH)
    assets, ages, costs = assets[::step], ages[::step], costs[::step]
    paid = costs > 0
    if paid.sum() < _FEWEST_FOR_GROWTH or np.ptp(ages[paid]) == 0 or np.ptp(costs) == 0:
        return 0.0, 0.0
    costs = np.clip(costs, 0, _EXTREME * np.quantile(costs[paid], 0.9))
    ages = ages - ages.mean()
    slope = optimize.minimize_scalar(
        lambda slope: special.logsumexp(-slope * ages, b=costs),
        bounds=(-_STEEPEST, _STEEPEST),
        options={"xatol": 1e-7},
    ).x
    ratios = costs * np.exp(-slope * ages)
    return float(slope), _error_of_sum(assets, ages * (ratios / ratios.mean() - 1)) / (ages @ ages)


def _error_of_sum(assets: Ints, residuals: Floats) -> float:
    """The larger of the errors for independent orders and for independent assets."""
    by_asset = np.bincount(assets, residuals)
    return math.sqrt(max(residuals @ residuals, by_asset @ by_asset))
