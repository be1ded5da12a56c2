"""The likelihood of durations: Σ ln λ(finished) − Σ [Λ(length) − Λ(entry)]."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from ...arrays import Floats, floats
from ...distributions import Distribution, Exponential, Gamma, Lognormal, Rational, Weibull
from ...records import Durations
from ..likelihood import Axis

ALL_ALIKE = (
    "The durations end at almost exactly one length, with none seen to outlast it, so their "
    "spread cannot be estimated. Check that they are measured, and not a standard figure."
)
_TOO_SPREAD = (
    "The durations are spread too widely for this family to settle on a typical length. "
    "Check them for mixed units, or choose another family."
)
_SIZE = Axis.positive("size", (0.03, 0.3, 1.0, 5.0), (1e-15, 1e15), (_TOO_SPREAD, _TOO_SPREAD))
_MOST_LENGTHS = 5_000


def _steepness(most: float) -> Axis:
    return Axis.positive("steepness", (0.3, 1.0, 4.0), (0.04, most), (_TOO_SPREAD, ALL_ALIKE))


class Family(NamedTuple):
    build: Callable[..., Distribution]
    """From a typical length and, if there is a second axis, how narrow the law is."""
    axes: tuple[Axis, ...]


FAMILIES = {
    "exponential": Family(lambda size: Exponential(scale=size), (_SIZE,)),
    "weibull": Family(
        lambda size, steep: Weibull(shape=steep, scale=size), (_SIZE, _steepness(300))
    ),
    "gamma": Family(
        lambda size, steep: Gamma(shape=steep**2, scale=size / steep**2), (_SIZE, _steepness(300))
    ),
    "lognormal": Family(
        lambda size, steep: Lognormal(mu=math.log(size), sigma=1 / steep), (_SIZE, _steepness(300))
    ),
    "rational": Family(
        lambda size, steep: Rational(w=((1.0, steep),), beta=size**steep), (_SIZE, _steepness(150))
    ),
}


class LifetimeLikelihood:
    """One family on one set of durations, as a `Surface`.

    A duration that finished at 0 is taken to have finished before ``blur``, half the shortest
    length above 0. A rounded one counts by the chance of finishing within its bounds.
    """

    batch = 1_000

    def __init__(self, durations: Durations, family: str) -> None:
        self._build, self.axes = FAMILIES[family]
        lengths, finished, entry = durations.lengths, durations.finished, durations.entry
        positive, rounded = lengths > 0, durations.rounded
        self.durations = durations
        self.instant = int((finished & ~positive & ~rounded).sum())
        self._blur = float(lengths[positive].min()) / 2
        self._unit = float(lengths.sum() / finished.sum())
        self._ends, self._end_counts = _tally(lengths[finished & positive & ~rounded])
        steps, self._step_counts = _tally(lengths[rounded])
        self._bounds = np.array(durations.bounds(steps))
        exits, leaving = _tally(lengths[positive & ~rounded])
        entries, entering = _tally(entry[entry > 0])
        self._edges, self._edge_counts = np.append(exits, entries), np.append(leaving, -entering)
        self.work = self._ends.size + self._edges.size + self._bounds.size + 3_000

    def distribution(self, point: Floats) -> Distribution:
        size, *steepness = np.exp(point).tolist()
        return self._build(size * self._unit, *steepness)

    def __call__(self, points: Floats) -> Floats:
        return floats([self._at(point) for point in points])

    def of(self, law: Distribution) -> float:
        total = self._end_counts @ np.log(law.hazard(self._ends))
        total -= self._edge_counts @ law.cumulative_hazard(self._edges)
        if self._step_counts.size:
            least, most = law.cumulative_hazard(self._bounds)
            total += self._step_counts @ (np.log(-np.expm1(least - most)) - least)
        return float(total + (self.instant * np.log(law.cdf(self._blur)) if self.instant else 0))

    def _at(self, point: Floats) -> float:
        try:
            return self.of(self.distribution(point))
        except (ValidationError, OverflowError):
            return -math.inf


def _tally(lengths: Floats) -> tuple[Floats, Floats]:
    """Distinct lengths and their counts. Very many are pooled with those within 0.2% of them."""
    distinct, counts = np.unique(lengths, return_counts=True)
    if distinct.size <= _MOST_LENGTHS:
        return distinct, floats(counts)
    logs = np.log(distinct)
    width = min(0.002, (logs[-1] - logs[0]) / _MOST_LENGTHS)
    pools = np.flatnonzero(np.diff((logs - logs[0]) // width, prepend=-1))
    pooled = np.add.reduceat(counts, pools)
    return np.add.reduceat(distinct * counts, pools) / pooled, floats(pooled)
