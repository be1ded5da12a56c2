"""Repairs that are perfect by chance, when the records do not say which were."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from ...arrays import Floats, Ints
from ...records import Histories
from .late_entry import POSSIBLE_AGES
from .likelihood import HistoryLikelihood
from .spells import Values

_WORK = 120_000
"""Spells times candidates: a small class can afford to tell every candidate apart."""
_FEWEST_CANDIDATES = 16
_PILOT_WORK = 20_000
_PILOT_FAILURES = 400
_PILOT_CANDIDATES = 6


class BrownProschanLikelihood(HistoryLikelihood):
    """A forward filter over when the last perfect repair was, for all lives in step.

    The full sum grows with the square of a life's events. Where that is too much, neighbouring
    candidates from long ago, whose ages differ little, are merged at their mean age.
    """

    def on(self, histories: Histories, *, cut_at_all: bool = False) -> Self:
        other = super().on(histories, cut_at_all=cut_at_all)
        other._candidates = self._candidates
        return other

    def pilot(self) -> Self:
        if self.work <= _PILOT_WORK:
            return self
        rough = self.on(self.spells.histories.sample(_PILOT_FAILURES))
        rough._candidates = _PILOT_CANDIDATES
        return rough

    def __call__(self, points: Floats) -> Floats:
        total = np.full(len(points), self.unit_term)
        for _, lasting, failing in self._filter(self.values(points)):
            total += (lasting + failing).sum(axis=1)
        return total

    def expected_failures(self, point: Floats) -> Floats:
        expected = np.zeros(len(self.spells))
        for spell, lasting, _ in self._filter(self.values(point[None])):
            expected[spell] = -lasting[0]
        return np.maximum(expected, 0.0)

    @cached_property
    def _candidates(self) -> int:
        return max(_FEWEST_CANDIDATES, _WORK // len(self.spells))

    @property
    def _states(self) -> int:
        return (POSSIBLE_AGES if self.entry_unknown else 1) + min(
            self._candidates, self.spells.sizes.max()
        )

    @property
    def work(self) -> int:
        return int(len(self.spells) * self._states)

    @property
    def batch(self) -> int:
        return max(1, int(100_000 // (self.spells.sizes.size * self._states)))

    @cached_property
    def _longest_first(self) -> Ints:
        return np.argsort(-self.spells.sizes, kind="stable")

    def _filter(self, values: Values) -> Iterator[tuple[Ints, Floats, Floats]]:
        """Each step's spells, the log chance of lasting them, and the log rate of any failure."""
        spells, order = self.spells, self._longest_first
        shape, degree = values["form"], values["degree"]
        log_multiplier = self.log_multiplier(values)
        multiplier = np.exp(log_multiplier)
        if self.entry_unknown:
            ages, weights = (part[..., order] for part in self.entry_law(values, log_multiplier))
        else:
            ages = np.zeros((len(shape), 1, order.size))
            weights = np.ones_like(ages)
        from_entry, sizes, first = ages.shape[1], spells.sizes[order], spells.first[order]

        for step, merged in enumerate(_merges(int(sizes[0]), self._candidates)):
            running = np.count_nonzero(sizes > step)
            spell = first[:running] + step
            ages, weights = ages[..., :running], weights[..., :running]
            length, failed = spells.length[spell], spells.repaired[spell]

            worn, ages = ages**shape, ages + length
            read_at = np.maximum(ages, 1e-300)
            if spells.instant.size and (instant := failed & (length == 0)).any():
                read_at[..., instant] = np.hypot(ages[..., instant], spells.blur)
            exposure = np.where(weights > 0, multiplier * (ages**shape - worn), np.inf)
            least = exposure.min(axis=1, keepdims=True)
            weights = weights * np.exp(least - exposure)
            lasting = weights.sum(axis=1, keepdims=True)
            weights *= np.where(failed, multiplier * shape * read_at ** (shape - 1), 1.0)
            ending = weights.sum(axis=1, keepdims=True)
            yield spell, (np.log(lasting) - least)[:, 0], np.log(ending / lasting)[:, 0]

            perfect = degree * failed
            ages *= 1 - values["pm_degree"] * spells.serviced[spell]
            weights *= (1 - perfect) / ending
            if merged is None:
                ages = np.concatenate([ages, np.zeros_like(perfect)], axis=1)
                weights = np.concatenate([weights, perfect], axis=1)
            else:
                _merge(ages, weights, from_entry + merged)
                ages[:, -1:], weights[:, -1:] = 0.0, perfect


def _merge(ages: Floats, weights: Floats, older: int) -> None:
    """Merge a candidate with the next, and close the gap so that the last place is free."""
    newer = older + 1
    weights[:, older] += weights[:, newer]
    share = weights[:, newer] / np.maximum(weights[:, older], 1e-300)
    ages[:, older] += share * (ages[:, newer] - ages[:, older])
    ages[:, newer:-1], weights[:, newer:-1] = ages[:, newer + 1 :], weights[:, newer + 1 :]


@lru_cache(maxsize=8)
def _merges(steps: int, candidates: int) -> tuple[int | None, ...]:
    """At each step, the older of the two candidates that span least for how long ago they were.

    The choice depends on no parameter, which keeps the likelihood smooth.
    """
    since: list[int] = []
    merges: list[int | None] = []
    for step in range(steps):
        since.append(step)
        older = None
        if len(since) > candidates:
            spans = [
                (since[k + 2] - since[k]) / (step + 1 - since[k]) for k in range(len(since) - 2)
            ]
            older = spans.index(min(spans))
            del since[older + 1]
        merges.append(older)
    return tuple(merges)
