"""Lifetimes or repair times, some of them unfinished or observed from part-way."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, floats
from ..errors import InputError


@dataclass(frozen=True, eq=False)
class Durations:
    lengths: Floats
    finished: Bools
    """False where the duration was still running, or was abandoned, at that length."""
    entry: Floats
    """The length already reached when observation began."""
    step: float = 0.0
    """What finished lengths were rounded to a multiple of. 0 if they are exact."""
    rounding: Literal["nearest", "at_least_one", "up"] = "nearest"
    """``at_least_one`` is to the nearest step, but never to 0."""

    @classmethod
    def of(cls, lengths: ArrayLike, finished: ArrayLike = True, entry: ArrayLike = 0.0) -> Self:
        """Checked durations. By default all are finished and were observed from their start."""
        try:
            lengths = np.atleast_1d(floats(lengths))
            finished = np.broadcast_to(np.asarray(finished, dtype=bool), lengths.shape)
            entry = np.broadcast_to(floats(entry), lengths.shape)
        except ValueError:
            raise InputError("lengths, finished and entry must be equally long numbers.") from None
        if not (np.isfinite(lengths) & (entry >= 0) & (lengths >= entry)).all():
            raise InputError("Each length must be a number, at least its entry and at least 0.")
        return cls(lengths, finished, entry)

    @property
    def rounded(self) -> Bools:
        """Which have finished on a multiple of the `step`. The rest are taken as exact."""
        if not self.step:
            return np.zeros(len(self), dtype=bool)
        steps = self.lengths / self.step
        return self.finished & (np.abs(steps - np.round(steps)) < 1e-6)

    def bounds(self, lengths: Floats) -> tuple[Floats, Floats]:
        """The least and the most that each of these rounded lengths can stand for."""
        most = lengths + (0.0 if self.rounding == "up" else self.step / 2)
        least = np.maximum(most - self.step, 0.0)
        if self.rounding == "at_least_one":
            least[least < self.step] = 0.0
        return least, most

    def __len__(self) -> int:
        return self.lengths.size
