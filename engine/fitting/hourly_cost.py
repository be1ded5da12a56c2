"""What one more hour of repair adds to the bill."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ..arrays import Floats

_FEWEST = 5
_CLEAR = 6.6
"""Twice the gain in log-likelihood that chance gives one time in 200, in one direction."""
_LEAST_FIXED = 0.1
_MOSTLY_FIXED = 2 / 3


@dataclass(frozen=True)
class HourlyCost:
    """The mean bill is ``fixed + rate * hours``. Over all repairs that gives what was spent."""

    rate: float
    fixed: float = 0.0
    rate_error: float = 0.0
    """The standard error, where there is a fixed part."""
    power: float = 1.0
    """Below 1 where bills follow that power of the hours, and no straight line fits them."""


def fit_hourly_cost(bills: Floats, hours: Floats) -> HourlyCost:
    """Bills over hours, unless the bills show a clear fixed part. Both must be positive.

    Bills scatter in proportion to their mean, so this is a gamma quasi-likelihood: a few long
    repairs cannot set the slope alone.

    >>> hours = np.arange(1.0, 9.0)
    >>> found = fit_hourly_cost(500 + 40 * hours, hours)
    >>> round(found.fixed), round(found.rate)
    (500, 40)
    """
    average = float(bills.sum() / hours.sum())
    if bills.size < _FEWEST:
        return HourlyCost(average)
    relative = hours / hours.mean()

    def line(fixed_share: float) -> Floats:
        return fixed_share + (1 - fixed_share) * relative

    share, straight = _best(bills, line)
    ratios = bills / line(share)
    clear = _CLEAR * float(np.var(ratios / ratios.mean(), ddof=2))
    if share < _LEAST_FIXED or _deviance(bills, relative) - straight <= clear:
        return HourlyCost(average)
    power, curved = _best(bills, lambda power: relative**power)
    if straight - curved > clear and share < _MOSTLY_FIXED:
        return HourlyCost(average, power=power)
    means = bills.mean() * line(share)
    slope = np.linalg.pinv(np.column_stack([1 / means, hours / means]))[1]
    error = np.linalg.norm(slope * (bills / means - 1)) * np.sqrt(bills.size / (bills.size - 2))
    return HourlyCost((1 - share) * average, share * float(bills.mean()), float(error))


def _best(bills: Floats, shape: Callable[[float], Floats]) -> tuple[float, float]:
    """The value from 0 to 1 whose shape fits best, and its deviance."""
    found = optimize.minimize_scalar(lambda value: _deviance(bills, shape(value)), bounds=(0, 1))
    # The search never quite reaches its bounds.
    value = min((0.0, 1.0, float(found.x)), key=lambda value: _deviance(bills, shape(value)))
    return value, _deviance(bills, shape(value))


def _deviance(bills: Floats, shape: Floats) -> float:
    """Up to a constant, for means that are the best multiple of ``shape``."""
    return float(2 * (bills.size * np.log(np.mean(bills / shape)) + np.log(shape).sum()))
