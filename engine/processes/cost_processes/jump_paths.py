"""Seeded cost paths of the jump process.

The random numbers are drawn once, on the scale of expected failures, and every process reads its
paths from them. So results move smoothly with the inputs, and no unit can change them.
"""

import math
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ...arrays import Floats

if TYPE_CHECKING:
    from .jumps import JumpCosts

PATH_COUNT = 1000
MOST_FAILURES = 1e6

_AGE_STEP = 0.05
_AGE_SPAN = 6.0
"""In log age: paths are followed in steps of about 5%, from 1/400 of the oldest age."""
_LATTICE_STEP = 0.02
_LATTICE = np.arange(-12, math.log(200 * MOST_FAILURES), _LATTICE_STEP)
"""The logs of the expected numbers of failures at which the counts are drawn."""
_BILL_COUNT = 512

Singles = NDArray[np.float32]


class Paths(NamedTuple):
    """One row an age, one column a path. Costs are in the process's own money."""

    ages: Floats
    """Evenly spaced in their logarithm."""
    factors: Floats
    """Ascending, one from each equally likely slice of the gamma law."""
    totals: Floats
    crossing_bills: Floats
    """The bill to expect at a limit that is crossed in the step up to this age."""


def simulate(process: "JumpCosts") -> Paths:
    stride = math.ceil(_AGE_STEP * process.shape / _LATTICE_STEP)
    step = stride * _LATTICE_STEP / process.shape
    steps_back = np.arange(math.ceil(_AGE_SPAN / step), -1, -1)
    ages = process.max_age * np.exp(-step * steps_back)
    factors = _factors(process.factor_variance)

    counts, scores = _random_numbers()
    place = (np.log(factors * process.mean_failures(process.max_age)) - _LATTICE[0]) / _LATTICE_STEP
    nearest = np.rint(place).astype(int)
    path = np.arange(PATH_COUNT)
    so_far = counts.take(np.maximum(nearest - stride * steps_back[:, None], 0) * PATH_COUNT + path)
    failures = np.diff(so_far, axis=0, prepend=0).astype(np.float32)

    # The bills of one step are one lognormal with the mean and variance of their sum.
    variation = np.float32(process.bill_variation**2)
    log_variance = np.log1p(variation / np.maximum(failures, 1))
    score = scores.take(so_far % _BILL_COUNT * PATH_COUNT + path)
    bills = failures * np.exp(np.sqrt(log_variance) * score - log_variance / 2)
    mean_bills = np.diff(process.repair_cost(ages), prepend=0) / np.diff(
        process.mean_failures(ages), prepend=0
    )
    # Bills make up for the rounding onto the lattice, which keeps the mean cost exact.
    repairs = bills * np.outer(mean_bills, np.exp((place - nearest) * _LATTICE_STEP))
    rises = repairs + process.routine_cost_rate * np.diff(ages, prepend=0)[:, None]
    # A limit is crossed by a bill in proportion to its size, or else by routine work.
    share = (1 + variation) / (np.maximum(failures, 1) + variation)
    crossing = repairs * share * (repairs / np.maximum(rises, 1e-300))
    return Paths(ages, factors, rises.cumsum(axis=0), crossing)


def _factors(variance: float) -> Floats:
    if variance < 1e-8:
        return np.ones(PATH_COUNT)
    factors = special.gammaincinv(1 / variance, (np.arange(PATH_COUNT) + 0.5) / PATH_COUNT)
    return factors / factors.mean()


@cache
def _random_numbers() -> tuple[NDArray[np.int32], Singles]:
    """Each path's count of failures along the lattice, and the normal score of each bill."""
    rng = np.random.default_rng(0)
    expected = np.diff(np.exp(_LATTICE), prepend=math.exp(_LATTICE[0]))
    counts = rng.poisson(expected[:, None], (_LATTICE.size, PATH_COUNT)).cumsum(axis=0)
    # Every path's n-th bills together cover the normal law evenly.
    even = special.ndtri((np.arange(PATH_COUNT) + 0.5) / PATH_COUNT)
    scores = rng.permuted(np.tile(even, (_BILL_COUNT, 1)), axis=1)
    return counts.astype(np.int32), scores.astype(np.float32)
