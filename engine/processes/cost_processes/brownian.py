"""Costs that grow like a geometric Brownian motion (Dube 2016, section 5.1).

Its paths can fall, so a rule acts at the first passage, not whenever the cost is over the limit.
"""

import math
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ...arrays import Floats, floats
from ...numerics import gauss_nodes
from ...spec import NonNegative, Positive
from .base import Cycle, SmoothCostProcess

_STEPS = (np.arange(40) + 0.5) / 40
_EDGES = np.concatenate([[0], np.geomspace(1e-7, 0.4, 12), 1 - np.geomspace(0.4, 1e-7, 20), [1]])
"""Panels that crowd toward age 0, and toward the last age, where little noise makes a step."""
_CERTAIN = 6.0
"""Standard deviations beyond which a crossing is taken as certain, or as impossible."""


class GeometricBrownian(SmoothCostProcess):
    """C(t) = scale·(e^Q(t) − 1), where Q is Brownian with the given drift and variance.

    >>> process = GeometricBrownian(scale=10, drift=0.1, variance=0.02)
    >>> round(float(process.mean_cost(10)), 2)
    20.04
    """

    family: Literal["geometric_brownian"] = "geometric_brownian"
    scale: Positive
    drift: Positive
    variance: NonNegative

    @cached_property
    def _variance(self) -> float:
        """Never quite 0, so that a process without noise needs no formulas of its own."""
        return max(self.variance, 1e-14 * self.drift)

    @cached_property
    def _growth(self) -> float:
        return self.drift + self.variance / 2

    def mean_cost(self, ages: ArrayLike) -> Floats:
        return self.scale * np.expm1(self._growth * floats(ages))

    def typical_age(self, price: float) -> float:
        return math.log1p(price / self.scale) / self._growth

    def sample_paths(self, ages: Floats, count: int) -> Floats:
        steps = np.diff(ages, prepend=0.0)
        moves = np.random.default_rng(0).normal(
            self.drift * steps, np.sqrt(self.variance * steps), (count, ages.size)
        )
        return self.scale * np.expm1(moves.cumsum(axis=1))

    def until_total(self, limits: Floats, ages: Floats) -> Cycle:
        """The first passage is inverse Gaussian, so all is in closed form."""
        level = np.log1p(limits / self.scale)
        below, returned = self._ends_below(level, ages, self.drift)
        running = below - returned
        length = ages * running + level / self.drift * (1 - below - returned)
        # Weighting paths by e^Q adds the variance to their drift.
        weighted = np.subtract(*self._ends_below(level, ages, self.drift + self._variance))
        kept = np.exp(self._growth * ages + np.log(np.maximum(weighted, 0))) - running
        capped = np.isfinite(ages)
        return Cycle(
            np.where(capped, length, level / self.drift),
            np.where(capped, limits * (1 - running) + self.scale * kept, limits),
            np.where(capped, running, 0.0),
        )

    def _ends_below(self, level: Floats, ages: Floats, drift: float) -> tuple[Floats, Floats]:
        """The chances that Q ends below the level, and that it does so after touching it."""
        spread = np.sqrt(2 * self._variance * ages)
        score = (level - drift * ages) / spread
        returned = special.erfcx((level + drift * ages) / spread) * np.exp(-(score**2))
        return special.erfc(-score) / 2, returned / 2

    def until_rate(self, limits: Floats, min_age: float) -> Cycle:
        if not min_age:
            length = self._time_below_rate(limits[:, None])
            return Cycle(length, limits * length)
        score = self._score(limits, floats(min_age))
        survives = special.ndtr(score)
        later = survives * self._mean_crossing_age(limits[:, None], min_age)
        weighted = special.ndtr(math.sqrt(self._variance * min_age) - score)
        overrun = self.scale * (np.exp(self._growth * min_age) * weighted - (1 - survives))
        return Cycle((1 - survives) * min_age + later, overrun + limits * later)

    def _time_below_rate(self, limits: Floats) -> Floats:
        """∫ P(C(t)/t ≤ limit) dt, which stands in for a first passage that would come at once."""
        start = 1e-6 * self._variance / self.drift**2
        last = self._age_at_score(limits, start, -_CERTAIN) * (1 + 1e-6)
        ages, weights = gauss_nodes(last * _EDGES[:-1], last * _EDGES[1:])
        return (special.ndtr(self._score(limits[..., None], ages)) * weights).sum(axis=(1, 2))

    def _boundary(self, limits: Floats, ages: Floats) -> Floats:
        """How far above its drift Q must be for C(t)/t to reach the limit."""
        return np.log1p(limits * ages / self.scale) - self.drift * ages

    def _score(self, limits: Floats, ages: Floats) -> Floats:
        return self._boundary(limits, ages) / np.sqrt(self._variance * ages)

    def _mean_crossing_age(self, limits: Floats, start: float) -> Floats:
        """Of paths below the boundary at ``start``, from the Volterra equation of first passage.

        Its density g(t) is the flux of free paths through the boundary, less ∫ g(s)·K(t, s) ds
        for those that had crossed at an earlier s.
        """
        first, last = (self._age_at_score(limits, start, z) for z in (_CERTAIN, -_CERTAIN))
        span = np.log(last / first) + 1e-9
        # Squared steps take away the 1/√(t − start) peak of the density.
        ages = first * np.exp(span * _STEPS**2)
        widths = 2 * span * _STEPS * ages / _STEPS.size
        height = self._boundary(limits, ages)
        slope = limits / (self.scale + limits * ages) - self.drift

        # Given Q on the boundary at t, Q at the start is normal, and must have been below it.
        mean = height * start / ages
        spread = np.sqrt(self._variance * start * (ages - start) / ages)
        room = (self._boundary(limits, floats(start)) - mean) / spread
        flux = _normal(height, self._variance * ages) * (
            (height / ages - slope) * special.ndtr(room)
            + spread * _normal(room, 1.0) / (ages - start)
        )

        later, earlier = np.tril_indices(_STEPS.size, -1)
        gap, rise = ages[:, later] - ages[:, earlier], height[:, later] - height[:, earlier]
        kernel = np.zeros((*ages.shape, _STEPS.size))
        kernel[:, later, earlier] = (
            (rise / gap - slope[:, later]) * _normal(rise, self._variance * gap)
        ) * widths[:, earlier]
        for step in range(1, _STEPS.size):
            flux[:, step] -= np.vecdot(kernel[:, step], flux)
        mass = np.maximum(flux * widths, 1e-300)
        return np.vecdot(mass, ages) / mass.sum(axis=1)

    def _age_at_score(self, limits: Floats, start: float, score: float) -> Floats:
        """The age from ``start`` on at which the boundary has come down to ``score``."""
        low, width = np.full_like(limits, start), 64.0
        for _ in range(7):
            width /= 16
            trials = low * np.exp(width * np.arange(1, 16))
            above = np.logical_and.accumulate(self._score(limits, trials) > score, axis=1)
            low = low * np.exp(width * above.sum(axis=1, keepdims=True))
        return np.where(self._score(limits, floats(start)) > score, low, start)


def _normal(values: Floats, variance: Floats | float) -> Floats:
    return np.exp(-(values**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
