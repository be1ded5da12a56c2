"""The Kaplan–Meier law of a sample."""

from functools import cached_property
from typing import Annotated, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ..arrays import Floats, floats
from ..errors import NoAnswerError
from ..spec import NonNegative
from .base import Distribution


def kaplan_meier(
    finished: Floats, unfinished: Floats, entry: Floats | None = None
) -> tuple[Floats, Floats]:
    """The distinct finishing times, and the survival just after each.

    ``entry`` holds the ages at which durations came under observation, in any order.
    """
    times, ending = np.unique(finished, return_counts=True)
    exits = np.sort(np.concatenate([finished, unfinished]))
    at_risk = exits.size - np.searchsorted(exits, times)
    if entry is not None:
        late = np.sort(entry[entry > 0])
        at_risk -= late.size - np.searchsorted(late, times)
    return times, floats(np.cumprod(1 - ending / np.maximum(at_risk, ending)))


class Empirical(Distribution):
    """The durations in ``sample`` as they are, with ``unfinished`` ones by Kaplan–Meier.

    When the longest duration is unfinished, nothing shows that such durations ever end, so the
    survival function stays level from there and the mean is infinite.

    >>> Empirical(sample=(1, 2, 6)).mean
    3.0
    """

    family: Literal["empirical"] = "empirical"
    sample: Annotated[tuple[NonNegative, ...], Field(min_length=1)]
    unfinished: tuple[NonNegative, ...] = ()

    stepwise: ClassVar[bool] = True

    @cached_property
    def _steps(self) -> tuple[Floats, Floats, Floats]:
        """Where each level of S starts, that level, and ∫ S up to there."""
        times, survival = kaplan_meier(floats(self.sample), floats(self.unfinished))
        starts, levels = np.append(0.0, times), np.append(1.0, survival)
        return starts, levels, np.append(0.0, np.cumsum(levels[:-1] * np.diff(starts)))

    @cached_property
    def landmarks(self) -> Floats:
        starts = self._steps[0]
        return starts[starts > 0]

    def survival(self, time: ArrayLike) -> Floats:
        starts, levels, _ = self._steps
        level = levels[np.searchsorted(starts, floats(time), side="right") - 1]
        return np.where(np.isinf(floats(time)), 0.0, level)

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return -np.log(self.survival(time))

    def hazard(self, time: ArrayLike) -> Floats:
        raise NoAnswerError("An empirical distribution has no rate. Use a fitted family instead.")

    def time_at_hazard(self, cumulative: ArrayLike) -> Floats:
        starts, levels, _ = self._steps
        # The slack keeps a quantile that falls exactly on a step from rounding onto the next.
        reached = np.searchsorted(-levels[1:], -np.exp(-floats(cumulative)) * (1 + 1e-12))
        return np.append(starts[1:], np.inf)[reached]

    def curtailed_mean(self, time: ArrayLike) -> Floats:
        starts, levels, areas = self._steps
        time = floats(time)
        step = np.searchsorted(starts, time, side="right") - 1
        return areas[step] + levels[step] * np.where(levels[step] > 0, time - starts[step], 0.0)
