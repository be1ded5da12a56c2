"""Integrals of a lifetime under minimal repair, where Λ may reach the hundreds or far beyond."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Floats, charged, floats
from ..distributions import Distribution, Weibull
from ..numerics import running_integral

NEGLIGIBLE_SHARE = 1e-30
"""A smaller chance that a failure ends the cycle counts as none."""

_UNDERFLOW = 745.0
_FIRST_HAZARD = 1e-12
_GRID_HAZARDS = np.concatenate(
    [np.geomspace(1e-9, 0.03, 18), np.geomspace(0.04, 1e3, 46), np.geomspace(2e3, 1e10, 16)]
)
_FAR_TAIL = 8.0
_LAGUERRE = np.polynomial.laguerre.laggauss(12)


def age_grid(lifetime: Distribution) -> Floats:
    """Ages to search, out to ten billion failures. In a sample, each is just before a failure."""
    if lifetime.stepwise:
        return np.nextafter(lifetime.landmarks, 0)
    ages = lifetime.time_at_hazard(_GRID_HAZARDS)
    return ages[(ages > 0) & (ages < 1e280)]


def end_hazards(lifetime: Distribution) -> tuple[float, float]:
    """The failure rate when new, and in extreme old age."""
    if lifetime.stepwise:
        return (math.inf if lifetime.cdf(0.0) > 0 else 0.0), math.inf
    first, last = lifetime.hazard([0.0, math.inf]).tolist()
    # A law that clips its argument reports a vanishing rate as a tiny one.
    return first, last if last > 1e-250 else 0.0


def log_knots(
    lifetime: Distribution, first: float, last: float, step: float = 0.7, stride: float = 1.0
) -> Floats:
    """ln t from ``first`` to ``last``, at most ``step`` apart in ln Λ and ``stride`` in ln t."""
    low, high = math.log(first), math.log(last)
    if lifetime.stepwise:
        ages = lifetime.landmarks
    else:
        hazards = np.log(np.clip(lifetime.cumulative_hazard([first, last]), _FIRST_HAZARD, 1e40))
        ages = lifetime.time_at_hazard(np.exp(np.arange(hazards[0] + step / 2, hazards[1], step)))
    knots = np.concatenate([[low], np.log(ages[(ages > first) & (ages < last)]), [high]])
    pieces = np.ceil(np.diff(knots) / stride)
    places = np.append(0, np.cumsum(pieces))
    return np.interp(np.arange(places[-1] + 1), places, knots)


def age_span(lifetime: Distribution, last_hazard: float = _UNDERFLOW) -> tuple[float, float]:
    """From an age by which nothing has failed to the age of the given Λ, as far as floats go."""
    if lifetime.stepwise:
        ages = lifetime.landmarks if lifetime.landmarks.size else np.ones(1)
        return ages[0] / 2, ages[-1] * 2
    first, last = np.clip(lifetime.time_at_hazard([_FIRST_HAZARD, last_hazard]), 1e-250, 1e250)
    return float(first), float(last)


@np.errstate(all="ignore")
def time_in_service(lifetime: Distribution, shares: ArrayLike, ages: ArrayLike) -> Floats:
    """∫₀ᵀ e^(−pΛ): the mean time to age T or to a major failure, a share p of all failures."""
    shares, ages = floats(shares), floats(ages)
    if (shares == 1).all():
        return lifetime.curtailed_mean(ages) * shares
    major = shares * lifetime.cumulative_hazard(ages)
    if not shares.any():
        area = major
    elif isinstance(lifetime, Weibull):
        power = 1 / lifetime.shape
        area = lifetime.mean * shares**-power * special.gammainc(power, major)
    else:
        area = _area_by_quadrature(lifetime, shares, ages)
    return np.where((shares < NEGLIGIBLE_SHARE) | (major < 1e-17), ages, area)


def _area_by_quadrature(lifetime: Distribution, shares: Floats, ages: Floats) -> Floats:
    knots, hazards = _table(lifetime)
    knots = knots[: np.searchsorted(hazards, _UNDERFLOW / shares[shares > 0].min()) + 1]
    first, last = np.exp(knots[[0, -1]])

    def integrand(log_age: Floats) -> Floats:
        hazard = lifetime.cumulative_hazard(np.exp(log_age))
        return np.exp(log_age - shares[..., None, None] * hazard)

    body = np.minimum(ages, first) + running_integral(integrand, knots, np.log(ages))
    # Whatever outlasts the table falls as a plain power of age.
    excess = shares * last * lifetime.hazard(last) - 1
    excess = np.where(np.abs(excess) < 1e-9, -1e-300, excess)
    reach = -np.expm1(-excess * np.maximum(np.log(ages) - knots[-1], 0.0)) / excess
    height = np.exp(knots[-1] - shares * lifetime.cumulative_hazard(last))
    return body + charged(height, reach)


@lru_cache(maxsize=16)
def _table(lifetime: Distribution) -> tuple[Floats, Floats]:
    knots = log_knots(lifetime, *age_span(lifetime, _UNDERFLOW / NEGLIGIBLE_SHARE), stride=3.0)
    return knots, lifetime.cumulative_hazard(np.exp(knots))


@np.errstate(all="ignore")
def time_to_next_failure(lifetime: Distribution, start: Floats, end: Floats) -> Floats:
    """∫ S/S(start) from ``start`` to ``end``: with no end, the mean residual life."""
    before, after = lifetime.cumulative_hazard(start), lifetime.cumulative_hazard(end)
    direct = (lifetime.curtailed_mean(end) - lifetime.curtailed_mean(start)) * np.exp(before)
    if not (before > _FAR_TAIL).any() or math.isinf(lifetime.mean):
        return direct

    # Far in the tail that difference cancels. The next failure comes when Λ has grown by a
    # unit exponential, which Gauss–Laguerre nodes average over.
    def residual(ages: Floats, hazards: Floats) -> Floats:
        nodes, weights = _LAGUERRE
        far = (hazards > _FAR_TAIL) & np.isfinite(hazards)
        left = np.zeros_like(hazards)
        later = lifetime.time_at_hazard(hazards[far][:, None] + nodes)
        left[far] = (later - ages[far][:, None]) @ weights
        return left

    far_tail = residual(start, before) - np.exp(before - after) * residual(end, after)
    return np.where(before > _FAR_TAIL, far_tail, direct)
