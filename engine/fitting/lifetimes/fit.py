"""Fitting one family to durations, or ranking them all."""

from dataclasses import dataclass, field

import numpy as np

from ...distributions import Distribution
from ...errors import InputError, NoAnswerError
from ...records import Durations
from ...units import counted
from ..finding import few_failures
from ..likelihood import Peak, draw_points, find_peaks, require_settled
from ..ranking import Ranking
from .likelihood import ALL_ALIKE, FAMILIES, LifetimeLikelihood


@dataclass(frozen=True, eq=False)
class LifetimeFit:
    family: str
    distribution: Distribution
    notes: tuple[str, ...]
    likelihood: LifetimeLikelihood = field(repr=False)
    peak: Peak = field(repr=False)

    @property
    def log_likelihood(self) -> float:
        return self.peak.height

    @property
    def aic(self) -> float:
        return 2 * (self.peak.point.size - self.log_likelihood)

    def draws(self, count: int, seed: int = 0) -> list[Distribution]:
        """Laws of this family, drawn in proportion to their likelihood."""
        points = draw_points(self.likelihood, [self.peak], count, np.random.default_rng(seed))
        return [self.likelihood.distribution(point) for point in points]


def fit_lifetime(durations: Durations, family: str) -> LifetimeFit:
    """The maximum-likelihood law, allowing for unfinished durations and late entry.

    ``rational`` is fitted as S(x) = beta/(x^k + beta), the log-logistic law.

    >>> fit = fit_lifetime(Durations.of([2, 4, 9], [True, True, False]), "exponential")
    >>> round(fit.distribution.mean, 4)
    7.5
    """
    if family not in FAMILIES:
        raise InputError(f"family cannot be {family!r}; allowed: {', '.join(FAMILIES)}.")
    _require_enough(durations, len(FAMILIES[family].axes))
    likelihood = LifetimeLikelihood(durations, family)
    peak = find_peaks(likelihood, ridge=-1)[0]
    require_settled(likelihood, peak)
    notes = few_failures(int(durations.finished.sum()), "finished duration")
    if likelihood.instant:
        zeros = counted(likelihood.instant, "duration")
        notes += (f"{zeros} of 0 counted as less than half the shortest of the others.",)
    return LifetimeFit(family, likelihood.distribution(peak.point), notes, likelihood, peak)


def rank_lifetimes(durations: Durations) -> Ranking[LifetimeFit]:
    """Every family, ordered by AIC."""
    return Ranking.of(FAMILIES, lambda family: fit_lifetime(durations, family))


def _require_enough(durations: Durations, parameters: int) -> None:
    ends = durations.lengths[durations.finished]
    if not ends.size:
        raise NoAnswerError("None of the durations has ended, so nothing shows how long they last.")
    if not (durations.lengths > durations.entry).any() or not ends.any():
        raise NoAnswerError("The durations that ended took no time. Check how they were recorded.")
    if parameters > 1 and ends.min() == durations.lengths.max():
        raise NoAnswerError(ALL_ALIKE)
