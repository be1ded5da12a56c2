"""Two ways in which records can make costs seem to rise faster than they do."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from ...errors import NoAnswerError
from ...records import Histories
from ..histories.fit import fit_history, sample_of
from .fit import JumpCostFit, fit_jump_costs

_CHECKED_FAILURES = 20_000
_UNLIKELY = 0.01
_BEYOND_DOUBT = 1e-4


def records_begin_late(histories: Histories) -> bool:
    """Whether too many lives that claim to be complete wait too long for their first failure.

    Given its n failures, the chance that a life has none before the age t is (1 − M(t)/M(end))ⁿ,
    whatever its own factor. M is fitted without the stretches in doubt.
    """
    sample = sample_of(histories, _CHECKED_FAILURES)
    # A failure that ends a life's record did not fall at random within it.
    inside = sample.failed & (sample.age < sample.end[sample.life])
    lives, first, counts = np.unique(sample.life[inside], return_index=True, return_counts=True)
    doubted = (sample.entry[lives] == 0) & (sample.origin[lives] == 0)
    if not doubted.any():
        return False
    try:
        later = fit_history(from_first_records(sample), "power_law", "none", asset_factors=True)
    except NoAnswerError:
        return False
    waited = sample.age[inside][first][doubted] / sample.end[lives][doubted]
    chances = (1 - waited ** later.parameters["shape"]) ** counts[doubted]
    late = np.count_nonzero(chances < _UNLIKELY)
    # A handful among thousands is a rough model or a slip, and not how the records began.
    common = late >= 4 * _UNLIKELY * chances.size
    return bool(common and special.bdtrc(late - 1, chances.size, _UNLIKELY) < _BEYOND_DOUBT)


def from_first_records(histories: Histories) -> Histories:
    """Each asset watched only from its first event, which starts the clock and is not counted."""
    lives, first = np.unique(histories.life, return_index=True)
    doubted = (histories.entry[lives] == 0) & (histories.origin[lives] == 0)
    entry, kept = histories.entry.copy(), np.ones(histories.age.size, dtype=bool)
    entry[lives[doubted]] = histories.age[first[doubted]]
    kept[first[doubted]] = False
    return replace(histories.only_events(kept), entry=entry)


def levels_off(fit: JumpCostFit) -> float | None:
    """An age after which the records show no rise in the cost rate, although the model has one.

    A power law reads a quiet first year as wear that goes on for ever.
    """
    histories = sample_of(fit.histories, _CHECKED_FAILURES)
    start = float(np.quantile(histories.age[histories.failed], 1 / 3))
    entry = np.clip(start, histories.entry, histories.end)
    try:
        older = fit_jump_costs(replace(histories.only_events(histories.age > start), entry=entry))
    except NoAnswerError:
        return None
    age = older.bills.pivot
    failures = older.factors.supported
    rise = failures.parameters["shape"] - 1 + older.bills.trend * age
    error = math.hypot(math.sqrt(failures.covariance[0, 0]), older.bills.trend_error * age)
    modelled = fit.process.shape - 1 + fit.process.bill_growth * age
    return start if rise < error and modelled > max(rise + error, 0) else None
