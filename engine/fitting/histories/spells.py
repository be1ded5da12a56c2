"""Histories cut into spells, in each of which an asset simply grows older."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ...arrays import Bools, Floats, Ints
from ...records import Histories, Kind

Values = dict[str, Floats]
"""Parameters by axis name, each shaped (points, 1, 1)."""


class Spells:
    """A spell ends at each event marked in ``cuts``, and at the end of each life.

    Ages here are shares of the oldest age, ``unit``, so no fit depends on the unit of time.
    """

    def __init__(self, histories: Histories, cuts: Bools, unit: float) -> None:
        self.histories = histories
        self.unit = unit
        spell = histories.life + np.cumsum(cuts) - cuts if cuts.any() else histories.life
        ended = spell[cuts]
        sizes = 1 + np.bincount(histories.life[cuts], minlength=len(histories))

        # One value a life.
        self.first: Ints = np.cumsum(sizes) - sizes
        self.sizes: Ints = sizes

        # One value a spell.
        self.life: Ints = np.repeat(np.arange(len(histories)), sizes)
        start, end = histories.entry[self.life], histories.end[self.life]
        end[ended] = start[ended + 1] = histories.age[cuts]
        self.start: Floats = start / self.unit
        self.length: Floats = (end - start) / self.unit
        self._ending = kind = np.full(self.life.size, len(Kind))
        kind[ended] = histories.kind[cuts]
        self.repaired: Bools = kind == Kind.FAILURE
        self.serviced: Bools = kind == Kind.PREVENTIVE
        self.closing: Bools = kind == len(Kind)

        # One value a failure.
        failed = slice(None) if histories.failed.all() else histories.failed
        self.failure_spell: Ints = spell[failed]
        self.failure_offset: Floats = histories.age[failed] / self.unit
        if start.any():
            self.failure_offset -= self.start[self.failure_spell]

    def __len__(self) -> int:
        return self.life.size

    @cached_property
    def asset(self) -> Ints:
        """Each spell's asset, numbered without gaps."""
        owner = self.histories.asset
        return np.cumsum(np.diff(owner, prepend=owner[0]) > 0, dtype=np.int64)[self.life]

    @cached_property
    def asset_first(self) -> Ints:
        """Each asset's first spell."""
        return np.flatnonzero(np.diff(self.asset, prepend=-1))

    @cached_property
    def asset_failures(self) -> Ints:
        return np.bincount(self.asset[self.failure_spell], minlength=self.asset_first.size)

    @cached_property
    def mean_gap(self) -> float:
        return float(self.length.sum()) / self.failure_spell.size

    @cached_property
    def instant(self) -> Ints:
        """The failures recorded at the very start of their spell."""
        return np.flatnonzero(self.failure_offset == 0)

    @cached_property
    def blur(self) -> float:
        """Half the finest step between recorded ages: how much a tie may hide."""
        steps = np.diff(np.unique(np.concatenate([[0.0, self.unit], self.histories.age])))
        return float(steps[steps > 1e-10 * self.unit].min()) / self.unit / 2

    def failure_ages(self, starts: Floats) -> Floats:
        """The virtual age at each failure, from that at the start of each spell.

        At a virtual age of 0 a rate is zero or infinite, and one tie would decide the whole fit.
        So a failure that follows at once is never put at less than `blur`.
        """
        ages = np.take(starts, self.failure_spell, axis=-1)
        ages += self.failure_offset
        if self.instant.size:
            ages[..., self.instant] = np.hypot(ages[..., self.instant], self.blur)
        return ages

    def virtual_ages(
        self, degree: Floats, pm_degree: Floats, at_entry: Floats, *, grows: bool = True
    ) -> Floats:
        """The age at the start of each spell, when repairs and PM each remove a share of it.

        v[k+1] = kept[k]·(v[k] + length[k]) is a banded triangular system, which LAPACK solves for
        all lives and all parameter points in one pass. Without ``grows`` the lengths are left out,
        which gives what remains of the age at entry.
        """
        if len(self) == self.first.size:
            return at_entry + np.zeros(len(self))
        points = max(len(degree), len(pm_degree), len(at_entry))
        kept = np.zeros((points, len(Kind) + 1))
        kept[:, :-1] = 1.0
        kept[:, Kind.FAILURE], kept[:, Kind.PREVENTIVE] = 1 - degree.ravel(), 1 - pm_degree.ravel()
        kept = np.take(kept, self._ending, axis=1, mode="clip")
        gained = np.empty_like(kept) if grows else np.zeros_like(kept)
        if grows:
            np.multiply(kept[:, :-1], self.length[:-1], out=gained[:, 1:])
        gained[:, self.first] = at_entry[:, 0]
        band = np.empty((kept.size, 2))
        np.negative(kept.ravel(), out=band[:, 1])
        ages, _ = lapack.dtbtrs(band.T, gained.ravel(), uplo="L", diag="U", overwrite_b=True)
        return ages.reshape(points, 1, -1)
