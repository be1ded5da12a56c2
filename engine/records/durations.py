"""Lifetimes or repair times, some of them unfinished or observed from part-way."""

from dataclasses import dataclass
from typing import Self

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

    def __len__(self) -> int:
        return self.lengths.size
