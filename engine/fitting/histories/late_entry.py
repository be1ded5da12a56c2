"""The virtual age of an asset whose records begin part-way through its life.

Unrecorded repairs have set that age back by an unknown amount, so the likelihood is averaged over
the law that the model itself gives it. The law is the model's steady state, bent toward the real
age for an asset too young to have reached it, and is carried by a few weighted ages.

Records may begin between failures or just after one, when the virtual age is lower. Nothing in a
history says which, so the share ``at_failure`` is estimated with the other parameters.

Below, "wear" is the cumulative hazard z = multiplier·age^shape. Arrays run over (parameter
points, possible ages, lives).
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Floats
from ...numerics import gauss_nodes
from ...records import Histories, Kind

_BETWEEN, _BETWEEN_WEIGHTS = (part[:, None] for part in gauss_nodes(0.0, 1.0, 5))
_AFTER, _AFTER_WEIGHTS = (part[:, None] for part in gauss_nodes(0.0, 1.0, 3))
POSSIBLE_AGES = _BETWEEN.size + _AFTER.size + 2


class EntryLaw(NamedTuple):
    ages: Floats
    weights: Floats


class EarlierServices:
    """PM before the records begin, taken to have kept the rhythm of the recorded PM."""

    def __init__(self, histories: Histories, unit: float) -> None:
        serviced = histories.kind == Kind.PREVENTIVE
        interval = histories.exposure / max(int(serviced.sum()), 1)
        wait = np.full(len(histories), np.inf)
        np.minimum.at(wait, histories.life[serviced], histories.age[serviced])
        wait -= histories.entry
        # With no PM on record, a life seen only briefly is mid-interval; any other has none.
        brief = (histories.end - histories.entry < interval) & serviced.any()
        unrecorded = np.where(brief, interval / 2, np.inf)
        since = np.where(np.isfinite(wait), np.maximum(interval - wait, 0.0), unrecorded)
        since = np.minimum(since, histories.entry)
        self._since, self._interval = since / unit, interval / unit
        self._count = (histories.entry - since) / interval

    def age_at_entry(self, pm_degree: Floats) -> Floats:
        """Each life's virtual age at entry, had all its repairs been minimal."""
        degree = np.clip(pm_degree, 1e-15, 1 - 1e-15)
        intervals_kept = -np.expm1(self._count * np.log1p(-degree)) * (1 - degree) / degree
        return self._since + self._interval * intervals_kept


def entry_law(
    model: str, age: Floats, shape: Floats, multiplier: Floats, degree: Floats, at_failure: Floats
) -> EntryLaw:
    """The virtual age at entry. For ``ara_1``, the part of it gained since the last failure."""
    degree = np.clip(degree, 1e-12, 1.0)
    unrepaired = multiplier * age**shape
    renewed: Floats | float = 0.0
    if model == "brown_proschan":
        # Perfect repairs alone form a renewal process, with the hazard times the degree.
        between = special.gammaincinv(1 / shape, _BETWEEN) / degree
        after = _bent(-np.log1p(-_AFTER) / degree, unrepaired)
        untouched, renewed = np.exp(-degree * unrepaired), degree
    elif model == "ara_1":
        between = _since_last_failure(shape, (1 - degree) ** shape * unrepaired)
        after, untouched = np.zeros_like(_AFTER), np.exp(-unrepaired)
    else:
        between, before_repair = _steady_wear(shape, degree)
        after = (1 - degree) ** shape * _bent(before_repair, unrepaired)
        untouched = np.exp(-unrepaired)
    wear, weights = zip(
        (unrepaired, (1 - at_failure) * untouched),
        (_bent(between, unrepaired), (1 - at_failure) * (1 - untouched) * _BETWEEN_WEIGHTS),
        (after, at_failure * (1 - renewed) * _AFTER_WEIGHTS),
        (np.zeros(1), at_failure * renewed),
        strict=True,
    )
    ages = (_stacked(wear, unrepaired) / multiplier) ** (1 / shape)
    return EntryLaw(ages, _stacked(weights, unrepaired))


def _steady_wear(shape: Floats, degree: Floats) -> tuple[Floats, Floats]:
    """Quantiles of ARA∞ wear at any moment, and at a failure: gamma laws with the exact moments.

    At a failure wear is Σ q^k·E_k with q = (1−ρ)^β. At any moment, growth balances repair, which
    gives E z = 1/(βρ) and E z²/E z = (β+1)/(β(1 − (1−ρ)^(β+1))). Both are exact for renewal.
    """
    log_kept = np.log1p(-degree)
    mean = 1 / (shape * degree)
    spread = np.maximum(-(shape + 1) / (shape * np.expm1((shape + 1) * log_kept)) - mean, 1e-3)
    lost = -np.expm1(shape * log_kept)
    return (
        spread * special.gammaincinv(mean / spread, _BETWEEN),
        special.gammaincinv((2 - lost) / lost, _AFTER) / (2 - lost),
    )


def _since_last_failure(shape: Floats, lasting: Floats) -> Floats:
    """Quantiles of the time since an ARA1 failure, as the wear of a new asset of that age.

    The hazard met since then is gamma with no ``lasting`` wear, and exponential with much.
    """
    met = (special.gammaincinv(1 / shape, _BETWEEN) - lasting * np.log1p(-_BETWEEN)) / (1 + lasting)
    return ((lasting + met) ** (1 / shape) - lasting ** (1 / shape)) ** shape


def _bent(steady: Floats, unrepaired: Floats) -> Floats:
    """Wear that follows the real age at first, and settles at its steady value."""
    return -steady * np.expm1(-unrepaired / np.maximum(steady, 1e-300))


def _stacked(parts: tuple[Floats, ...], like: Floats) -> Floats:
    return np.concatenate([part + np.zeros_like(like) for part in parts], axis=1)
