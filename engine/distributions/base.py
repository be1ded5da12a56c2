"""What every distribution derives from its cumulative hazard."""

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, floats
from ..spec import Spec

_LANDMARK_HAZARDS = np.concatenate([np.geomspace(1e-10, 0.05, 50), np.geomspace(0.055, 40, 90)])


class Distribution(Spec):
    """A law on [0, ∞]. Every method takes any array of times, 0 and infinity included."""

    stepwise: ClassVar[bool] = False
    """Whether the survival function falls in steps, at the `landmarks`."""

    @abstractmethod
    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        """Λ(t) = −ln S(t)."""

    @abstractmethod
    def hazard(self, time: ArrayLike) -> Floats:
        """λ(t) = Λ′(t)."""

    @abstractmethod
    def time_at_hazard(self, cumulative: ArrayLike) -> Floats:
        """The inverse of Λ, which reaches further into the tail than a quantile can."""

    @abstractmethod
    def curtailed_mean(self, time: ArrayLike) -> Floats:
        """E min(X, t) = ∫₀ᵗ S."""

    @cached_property
    def mean(self) -> float:
        """E X, which a heavy tail makes infinite."""
        return float(self.curtailed_mean(np.inf))

    @cached_property
    def landmarks(self) -> Floats:
        """Ascending positive times from one far tail to the other: a search grid in any unit."""
        times = self.time_at_hazard(_LANDMARK_HAZARDS)
        return np.unique(times[(times > 0) & np.isfinite(times)])

    def survival(self, time: ArrayLike) -> Floats:
        return np.exp(-self.cumulative_hazard(time))

    def cdf(self, time: ArrayLike) -> Floats:
        return -np.expm1(-self.cumulative_hazard(time))

    def density(self, time: ArrayLike) -> Floats:
        survival = self.survival(time)
        return np.where(survival > 0, self.hazard(time), 0.0) * survival

    def quantile(self, share: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return self.time_at_hazard(-np.log1p(-floats(share)))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.time_at_hazard(rng.exponential(size=size))
