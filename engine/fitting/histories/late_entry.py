"""The virtual age of an asset whose records begin part-way through its life.

Unrecorded repairs have set that age back by an unknown amount, so the likelihood is averaged over
the law that the model itself gives it. The law is the model's steady state, bent toward the real
age for an asset too young to have reached it, and is carried by a few weighted ages.

Records may begin between failures or just after one, when the virtual age is lower. Nothing in a
history says which, so the share ``at_failure`` is estimated with the other parameters. So is
``by_count``: how far that failure was the same in number on every asset, and not one near a date.

Below, "wear" is the cumulative hazard z = multiplier·age^shape. Arrays run over (parameter
points, possible ages, lives).
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Bools, Floats
from ...numerics import gauss_nodes
from ...records import Kind
from .spells import Spells, Values

_BETWEEN, _BETWEEN_WEIGHTS = (part[:, None] for part in gauss_nodes(0.0, 1.0, 5))
_AFTER, _AFTER_WEIGHTS = (part[:, None] for part in gauss_nodes(0.0, 1.0, 3))
POSSIBLE_AGES = _BETWEEN.size + _AFTER.size + 2


class EntryLaw(NamedTuple):
    ages: Floats
    weights: Floats


class EarlierLife:
    """The time before each life's records begin.

    PM in that time is taken to have kept the rhythm of the recorded PM. Where ages count only from
    the first record, the time itself is taken to be as long as the longest record.
    """

    def __init__(self, spells: Spells, ages_known: bool) -> None:
        histories = spells.histories
        entry, watched = histories.entry, histories.end - histories.entry
        earlier = (
            entry if ages_known else np.where(entry + histories.origin > 0, entry, spells.unit)
        )
        self._since, self._interval = earlier[None, None] / spells.unit, 0.0
        serviced = histories.kind == Kind.PREVENTIVE
        if not (earlier.any() and spells.serviced.any()):
            return
        interval = histories.exposure / int(serviced.sum())
        first = np.full(len(histories), np.inf)
        np.minimum.at(first, histories.life[serviced], histories.age[serviced])
        # With no PM on record, a life seen only briefly is mid-interval; any other has none.
        unrecorded = np.where(watched < interval, interval / 2, np.inf)
        since = np.where(np.isfinite(first), np.maximum(interval - first + entry, 0.0), unrecorded)
        since = np.minimum(since, earlier)
        self._since, self._interval = since[None, None] / spells.unit, interval / spells.unit
        self._services = (earlier - since) / interval

    def age_at_entry(self, pm_degree: Floats) -> Floats:
        """Each life's virtual age at entry, had all its repairs been minimal."""
        if not self._interval:
            return self._since
        degree = np.clip(pm_degree, 1e-15, 1 - 1e-15)
        intervals_kept = -np.expm1(self._services * np.log1p(-degree)) * (1 - degree) / degree
        return self._since + self._interval * intervals_kept


def entry_law(model: str, age: Floats, multiplier: Floats, values: Values) -> EntryLaw:
    """The virtual age at entry. For ``ara_1``, the part of it gained since the last failure."""
    shape, at_failure, by_count = values["form"], values["at_failure"], values["by_count"]
    degree = np.clip(values["degree"], 1e-12, 1.0)
    unrepaired = multiplier * age**shape
    by_chance, zero = model == "brown_proschan", np.zeros(1)
    untouched = np.exp(-(degree if by_chance else 1.0) * unrepaired)
    now, failing = (_brown_proschan if by_chance else _ara_inf)(shape, degree)
    if model == "ara_1":
        between = _since_last_failure(shape, (1 - degree) ** shape * unrepaired)
    else:
        between = now.quantiles(_BETWEEN)
    cases = [
        (unrepaired, (1 - at_failure) * untouched),
        (_bent(between, unrepaired), (1 - at_failure) * (1 - untouched) * _BETWEEN_WEIGHTS),
    ]
    if model in ("renewal", "ara_1"):
        cases.append((zero, at_failure))
    else:
        after_date = _bent(_after_date(now, shape, unrepaired), unrepaired)
        # After a set number of failures, an asset that took longer is more worn in proportion.
        after_count = np.minimum(failing.given(unrepaired, unrepaired > 0), unrepaired)
        failed = (1 - by_count) * after_date + by_count * after_count
        weight = at_failure * _AFTER_WEIGHTS
        if by_chance:
            cases += [(failed, (1 - degree) * weight), (zero, degree * at_failure)]
        else:
            cases.append(((1 - degree) ** shape * failed, weight))
    wear, weights = zip(*cases, strict=True)
    ages = (_stacked(wear, unrepaired) / multiplier) ** (1 / shape)
    return EntryLaw(ages, _stacked(weights, unrepaired))


class _Wear(NamedTuple):
    """A gamma law with the exact mean and variance. Under renewal it is the exact law."""

    mean: Floats
    variance: Floats

    def quantiles(self, shares: Floats) -> Floats:
        scale = np.maximum(self.variance / self.mean, 1e-9 * self.mean)
        return scale * special.gammaincinv(self.mean / scale, shares)

    def given(self, sign: Floats, late: Bools) -> Floats:
        """Quantiles for each life, when its wear is on average in proportion to its ``sign``.

        That explains some of the spread among the ``late`` lives, and leaves the rest to chance.
        """
        relative = sign / np.maximum(_mean_of(sign, late), 1e-300)
        explained = np.maximum(_mean_of(relative**2, late), 1.0)
        left = (self.variance + self.mean**2) / explained - self.mean**2
        return _Wear(self.mean, left).quantiles(_AFTER) * relative


def _ara_inf(shape: Floats, degree: Floats) -> tuple[_Wear, _Wear]:
    """Steady wear at any moment, and at a failure.

    At any moment growth balances repair, so E z = 1/(βρ) and E z² = E z·(β+1)/(β(1−(1−ρ)^(β+1))).
    At a failure wear is Σ q^k·E_k, with q = (1−ρ)^β and unit exponentials E_k.
    """
    log_kept, mean = np.log1p(-degree), 1 / (shape * degree)
    square = -mean * (shape + 1) / (shape * np.expm1((shape + 1) * log_kept))
    failing = _Wear(-1 / np.expm1(shape * log_kept), -1 / np.expm1(2 * shape * log_kept))
    return _Wear(mean, square - mean**2), failing


def _brown_proschan(shape: Floats, degree: Floats) -> tuple[_Wear, _Wear]:
    """The same. Perfect repairs alone form a renewal process, with the hazard times the degree."""
    return _Wear(1 / (shape * degree), 1 / (shape * degree**2)), _Wear(1 / degree, 1 / degree**2)


def _after_date(now: _Wear, shape: Floats, unrepaired: Floats) -> Floats:
    """Wear at the first failure after a date. On the way, it grows by a unit exponential.

    A long wait for that failure adds to both the real and the virtual age. So the more alike the
    assets were in age on the date, the more the one tells of the other: by linear regression.
    """
    before, weights = now.quantiles(_BETWEEN), _BETWEEN_WEIGHTS * _BETWEEN_WEIGHTS.T
    virtual = (before - np.log1p(-_BETWEEN.T)) ** (1 / shape)

    def mean(values: Floats) -> Floats:
        return (weights * values).sum(axis=(1, 2), keepdims=True)

    wait = virtual - before ** (1 / shape)
    wait -= mean(wait)
    late, real = unrepaired > 0, unrepaired ** (1 / shape)
    real -= _mean_of(real, late)
    slope = mean(virtual * wait) / np.maximum(_mean_of(real**2, late), mean(wait**2))
    expected = np.maximum(1 + slope * real / mean(virtual), 0.1) ** shape
    return _Wear(now.mean + 1, now.variance + 1).given(expected, late)


def _mean_of(values: Floats, chosen: Bools) -> Floats:
    count = np.maximum(chosen.sum(axis=2, keepdims=True), 1)
    return (values * chosen).sum(axis=2, keepdims=True) / count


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
