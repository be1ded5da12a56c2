"""Failures or cost by age for the average asset, with no model assumed."""

from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from ..arrays import Floats, Ints
from ..errors import InputError, NoAnswerError
from ..records import Histories

_MOST_AGES = 120
_FEW_ASSETS = 5


class MeanCumulative(NamedTuple):
    ages: Floats
    mean: Floats
    low: Floats
    high: Floats
    """The 95% band, age by age."""
    at_risk: Ints


def mean_cumulative(
    histories: Histories, of: Literal["failures", "cost"] = "failures"
) -> MeanCumulative:
    """Nelson's estimate: each event adds its amount, divided by the lives on record at that age.

    The band is Lawless and Nadeau's, from how far each asset strays from the mean, so it allows for
    assets that differ. ``cost`` counts every event that has one. The curve starts from 0 at the
    youngest age on record.

    >>> two = Histories.of([1, 1, 1, 2], [2, 6, 8, 4], ["failure", "failure", "reading", "reading"])
    >>> mean_cumulative(two).mean
    array([0. , 0.5, 1.5, 1.5])
    """
    if of not in ("failures", "cost"):
        raise InputError(f"of cannot be {of!r}; allowed: failures, cost.")
    if not len(histories):
        raise NoAnswerError("There are no records.")
    events = np.flatnonzero(histories.failed if of == "failures" else np.isfinite(histories.cost))
    events = events[np.argsort(histories.age[events])]
    event_ages = histories.age[events]
    watched = lives_at_risk(histories, event_ages)
    steps = (1.0 if of == "failures" else histories.cost[events]) / watched

    ages = np.unique(np.concatenate([[histories.entry.min()], event_ages, [histories.oldest]]))
    if ages.size > _MOST_AGES:
        ages = np.linspace(ages[0], ages[-1], _MOST_AGES)
    reached = np.searchsorted(event_ages, ages, side="right")
    mean = _running(steps)[reached]

    assets = histories.asset_count
    variance = _between_assets(histories, events, steps, watched, reached)
    variance *= assets / max(assets - 1, 1)
    if assets < _FEW_ASSETS:
        # So few assets can agree by luck, so the band is at least that of independent events.
        variance = np.maximum(variance, _running(steps**2)[reached])
    margin = special.stdtrit(max(assets, _FEW_ASSETS) - 1, 0.975) * np.sqrt(variance)
    # On the log scale the band stays above 0, unless credits have brought the mean near it.
    on_logs = margin < 3 * mean
    stretch = np.exp(np.divide(margin, mean, out=np.zeros_like(mean), where=on_logs))
    low = np.where(on_logs, mean / stretch, mean - margin)
    high = np.where(on_logs, mean * stretch, mean + margin)
    if (steps >= 0).all():
        low = np.maximum(low, 0.0)
    return MeanCumulative(ages, mean, low, high, lives_at_risk(histories, ages))


def lives_at_risk(histories: Histories, ages: Floats) -> Ints:
    """How many lives are on record at each age."""
    entered = np.searchsorted(np.sort(histories.entry), ages, side="right")
    return entered - np.searchsorted(np.sort(histories.end), ages)


def _running(amounts: Floats) -> Floats:
    return np.append(0.0, np.cumsum(amounts))


def _between_assets(
    histories: Histories, events: Ints, steps: Floats, watched: Ints, reached: Ints
) -> Floats:
    """Σ over assets of (its own steps − its fair share of everyone's)², after so many events."""
    event_ages, owner = histories.age[events], histories.asset[histories.life[events]]
    fair = _running(steps / watched)
    joined = np.searchsorted(event_ages, histories.entry)
    left = np.searchsorted(event_ages, histories.end, side="right")
    before, own = fair[joined], np.zeros(histories.asset.max() + 1)
    variance, done = np.zeros(reached.size), 0
    for place, count in enumerate(reached):
        own += np.bincount(owner[done:count], steps[done:count], own.size)
        share = fair[np.clip(count, joined, left)] - before
        strayed = own - np.bincount(histories.asset, share, own.size)
        variance[place], done = strayed @ strayed, count
    return variance
