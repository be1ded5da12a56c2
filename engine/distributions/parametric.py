"""The Weibull, exponential, gamma and lognormal laws, in closed form."""

import math
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from scipy import special

from ..arrays import Floats, floats
from ..spec import Number, Positive
from .base import Distribution

# Limits at 0 and infinity come out right in IEEE arithmetic; only the warnings are unwanted.
_at_the_limits = np.errstate(divide="ignore", over="ignore", invalid="ignore")


class Weibull(Distribution):
    """Λ(t) = (t/scale)^shape.

    >>> round(Weibull(shape=2, scale=5).mean, 4)
    4.4311
    """

    family: Literal["weibull"] = "weibull"
    shape: Positive
    scale: Positive

    @_at_the_limits
    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return (floats(time) / self.scale) ** self.shape

    @_at_the_limits
    def hazard(self, time: ArrayLike) -> Floats:
        return self.shape / self.scale * (floats(time) / self.scale) ** (self.shape - 1)

    @_at_the_limits
    def time_at_hazard(self, cumulative: ArrayLike) -> Floats:
        return self.scale * floats(cumulative) ** (1 / self.shape)

    @_at_the_limits
    def curtailed_mean(self, time: ArrayLike) -> Floats:
        cumulative = self.cumulative_hazard(time)
        mean = self.scale * special.gamma(1 + 1 / self.shape)
        # Under a steep shape Λ underflows at early times, which are then survived for certain.
        return np.where(
            cumulative < 1e-17, floats(time), mean * special.gammainc(1 / self.shape, cumulative)
        )


class Exponential(Distribution):
    """Λ(t) = t/scale."""

    family: Literal["exponential"] = "exponential"
    scale: Positive

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return floats(time) / self.scale

    def hazard(self, time: ArrayLike) -> Floats:
        return np.full_like(floats(time), 1 / self.scale)

    def time_at_hazard(self, cumulative: ArrayLike) -> Floats:
        return self.scale * floats(cumulative)

    def curtailed_mean(self, time: ArrayLike) -> Floats:
        return self.scale * self.cdf(time)


class Gamma(Distribution):
    """Density proportional to t^(shape−1)·e^(−t/scale)."""

    family: Literal["gamma"] = "gamma"
    shape: Positive
    scale: Positive

    @_at_the_limits
    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        scaled = floats(time) / self.scale
        below, above = special.gammainc(self.shape, scaled), special.gammaincc(self.shape, scaled)
        direct = np.where(below < 0.5, -np.log1p(-below), -np.log(above))
        underflowed = (above < 1e-290) & np.isfinite(scaled)
        if not underflowed.any():
            return direct
        far_tail = np.log(self._far_hazard(scaled)) - self._log_density(scaled)
        return np.where(underflowed, far_tail, direct)

    @_at_the_limits
    def hazard(self, time: ArrayLike) -> Floats:
        scaled = floats(time) / self.scale
        above = special.gammaincc(self.shape, scaled)
        direct = np.exp(self._log_density(scaled)) / above
        return np.where(above < 1e-290, self._far_hazard(scaled), direct) / self.scale

    @_at_the_limits
    def time_at_hazard(self, cumulative: ArrayLike) -> Floats:
        cumulative = floats(cumulative)
        early = special.gammaincinv(self.shape, -np.expm1(-cumulative))
        late = special.gammainccinv(self.shape, np.exp(-np.minimum(cumulative, 650)))
        time = self.scale * np.where(cumulative < 0.7, early, late)
        beyond = cumulative > 650
        for _ in range(6 if beyond.any() else 0):
            step = (cumulative - self.cumulative_hazard(time)) / self.hazard(time)
            time = np.where(beyond & np.isfinite(time), time + step, time)
        return time

    @_at_the_limits
    def curtailed_mean(self, time: ArrayLike) -> Floats:
        scaled = floats(time) / self.scale
        finished = self.shape * special.gammainc(self.shape + 1, scaled)
        running = np.where(np.isinf(scaled), 0.0, scaled * special.gammaincc(self.shape, scaled))
        return self.scale * (finished + running)

    def _log_density(self, scaled: Floats) -> Floats:
        return special.xlogy(self.shape - 1, scaled) - scaled - special.gammaln(self.shape)

    def _far_hazard(self, scaled: Floats) -> Floats:
        """Legendre's continued fraction, for where the survival function underflows."""
        fraction = np.zeros_like(scaled)
        for k in range(8, 0, -1):
            fraction = k * (self.shape - k) / (scaled + 2 * k + 1 - self.shape + fraction)
        return 1 + (1 - self.shape + fraction) / scaled


class Lognormal(Distribution):
    """ln X is normal with mean ``mu`` and standard deviation ``sigma``."""

    family: Literal["lognormal"] = "lognormal"
    mu: Annotated[Number, Field(ge=-300, le=300)]
    sigma: Annotated[Positive, Field(le=25)]

    @_at_the_limits
    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return -special.log_ndtr(-self._score(time))

    @_at_the_limits
    def hazard(self, time: ArrayLike) -> Floats:
        time = floats(time)
        mills = math.sqrt(2 / math.pi) / special.erfcx(self._score(time) / math.sqrt(2))
        return np.where((time > 0) & np.isfinite(time), mills / (self.sigma * time), 0.0)

    @_at_the_limits
    def time_at_hazard(self, cumulative: ArrayLike) -> Floats:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-floats(cumulative)))

    @_at_the_limits
    def curtailed_mean(self, time: ArrayLike) -> Floats:
        time, score = floats(time), self._score(time)
        finished = np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(score - self.sigma))
        return finished + np.where(np.isinf(time), 0.0, time * special.ndtr(-score))

    def _score(self, time: ArrayLike) -> Floats:
        return (np.log(floats(time)) - self.mu) / self.sigma
