"""A fit against the failures it was fitted to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from ...arrays import Floats, Ints, floats
from ...errors import NoAnswerError
from ...records import Durations, Histories, Kind
from ...units import percent
from ..finding import SIGNIFICANCE, Finding
from ..histories.likelihood import HistoryLikelihood
from ..histories.result import HistoryFit

_MOST_FAILURES = 10_000
_MOST_LIVES = 5_000
_AGE_STEPS = 40
_FAILURES_A_BAND = 5
_MOST_BANDS = 8
_SMALL_MISS = 0.1


@dataclass(frozen=True, eq=False)
class Residuals:
    """The failures that a fit expected, spell by spell. A large class is checked on a sample.

    Spells are cut at a grid of ages too, so that what was expected is known by age.
    """

    fit: HistoryFit

    @cached_property
    def gaps(self) -> Durations:
        """The failures expected between one failure and the next (Cox–Snell residuals).

        Under the right model they are exponential with mean 1, and unfinished where a life ends.
        """
        spells = self._likelihood.spells
        ends = np.flatnonzero(spells.repaired | spells.closing)
        lengths = np.add.reduceat(self._expected, np.append(0, ends[:-1] + 1))
        return Durations.of(lengths, spells.repaired[ends])

    def expected_curve(self) -> tuple[Floats, Floats]:
        """Ages, and the mean cumulative failures that the fit expects of these lives by then."""
        likelihood, point = self._likelihood, self.fit.peaks[0].point.copy()
        if likelihood.asset_factors:
            # Factors learnt from each asset's failures would bend the curve toward the data.
            point[likelihood.names.index("variance")] = 0.0
        ages, size = self._ages, self._ages.size
        expected = np.bincount(self._age_step, self._expected_at(point), size)
        watched = np.bincount(self._age_step, likelihood.spells.length, size)
        rates = np.divide(expected, watched, out=np.zeros(size), where=watched > 0)
        return ages, np.cumsum(rates) * (ages[1] - ages[0]) / likelihood.spells.unit

    def age_test(self) -> Finding:
        """Observed against expected failures, in bands of age."""
        spells, step = self._likelihood.spells, self._age_step
        expected, observed = np.bincount(step, self._expected), np.bincount(step, spells.repaired)
        shares = (np.cumsum(expected) - expected / 2) / expected.sum()
        band = np.minimum(shares * self._bands, self._bands - 1).astype(int)
        return _compare(
            floats(np.bincount(band, observed)),
            floats(np.bincount(band, expected)),
            "The model expects about the right number of failures at every age.",
            "The model misses the number of failures at some ages",
        )

    def gap_test(self) -> Finding:
        """Observed against expected failures, in bands of the time since the last failure."""
        lengths = self.gaps.lengths
        ended = lengths[self.gaps.finished]
        # Bands of equal exposure, found on the broken line of exposure against residual.
        ordered = np.append(0.0, np.sort(lengths))
        exposure = np.cumsum(ordered) + ordered * np.arange(lengths.size, -1, -1)
        shares = np.arange(1, self._bands) / self._bands
        edges = np.interp(shares * exposure[-1], exposure, ordered)
        return _compare(
            floats(np.bincount(np.searchsorted(edges, ended), minlength=self._bands)),
            np.full(self._bands, exposure[-1] / self._bands),
            "The gaps between failures are spread as the model expects.",
            "The gaps between failures are more bunched or more regular than the model expects",
        )

    @property
    def _bands(self) -> int:
        bands = min(self._sample.failure_count // _FAILURES_A_BAND, _MOST_BANDS)
        if bands < 3:
            raise NoAnswerError("The failures are too few to test how well the model fits.")
        return bands

    @cached_property
    def _sample(self) -> Histories:
        whole = self.fit.likelihood.spells.histories
        on_most_lives = whole.failure_count * _MOST_LIVES // len(whole)
        return whole.sample(max(min(_MOST_FAILURES, on_most_lives), 500))

    @cached_property
    def _ages(self) -> Floats:
        return np.linspace(self._sample.entry.min(), self._sample.oldest, _AGE_STEPS + 1)

    @cached_property
    def _age_step(self) -> Ints:
        """For each spell, the first of `_ages` that is not before it."""
        spells = self._likelihood.spells
        middles = (spells.start + spells.length / 2) * spells.unit
        return np.clip(np.searchsorted(self._ages, middles), 1, _AGE_STEPS)

    @cached_property
    def _likelihood(self) -> HistoryLikelihood:
        return self.fit.likelihood.on(_marked(self._sample, self._ages), cut_at_all=True)

    @cached_property
    def _expected(self) -> Floats:
        return self._expected_at(self.fit.peaks[0].point)

    def _expected_at(self, point: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self._likelihood.expected_failures(point)


def _marked(histories: Histories, ages: Floats) -> Histories:
    """The events that affect a fit, and one that does not at each of ``ages`` in each life."""
    events = histories.only_events(histories.failed | (histories.kind == Kind.PREVENTIVE))
    life, place = np.nonzero((ages > histories.entry[:, None]) & (ages < histories.end[:, None]))
    lives, marks = np.append(events.life, life), np.append(events.age, ages[place])
    order = np.lexsort((marks, lives))
    kinds = np.append(events.kind, np.full(life.size, Kind.OTHER))
    filler = events.only_events(np.zeros(order.size, dtype=int))
    return replace(filler, life=lives[order], age=marks[order], kind=kinds[order])


def _compare(observed: Floats, expected: Floats, agrees: str, differs: str) -> Finding:
    """Pearson's χ². The fit used the same failures, so the test errs toward passing it."""
    observed, expected = observed[expected > 0], expected[expected > 0]
    statistic = float(((observed - expected) ** 2 / expected).sum())
    p_value = float(special.chdtrc(max(expected.size - 1, 1), statistic))
    if p_value >= SIGNIFICANCE:
        return Finding(statistic, p_value, agrees)
    miss = float(np.abs(observed / expected - 1).max())
    size = f"though by only {percent(miss)}" if miss < _SMALL_MISS else f"by up to {percent(miss)}"
    return Finding(statistic, p_value, f"{differs}, {size}.")
