"""Noticing histories that pass for complete from new, but begin part-way through a life."""

from dataclasses import replace

import numpy as np
from scipy import special

from ...errors import NoAnswerError
from ...records import Histories
from ..histories.fit import fit_history

_CHECKED_FAILURES = 20_000
_UNLIKELY = 0.01
_BEYOND_DOUBT = 1e-4


def records_begin_late(histories: Histories) -> bool:
    """Whether too many lives that claim to be complete wait too long for their first failure.

    Given its n failures, the chance that a life has none before the age t is (1 − M(t)/M(end))ⁿ,
    whatever its own factor. M is fitted without the stretches in doubt.
    """
    sample = histories.sample(_CHECKED_FAILURES)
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
