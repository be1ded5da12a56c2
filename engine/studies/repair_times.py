"""How long repairs take: the law that their hours support, and the others that they allow."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from ..arrays import Bools, Floats
from ..distributions import Distribution, Empirical
from ..errors import NoAnswerError
from ..fitting import LifetimeFit, fit_as_rounded
from ..records import Durations
from .base import DRAWS

FEWEST_REPAIRS = 5
LARGEST_SAMPLE = 2000

_STEP_NAMES = {0.1: "tenth of an hour", 0.25: "quarter hour", 0.5: "half hour", 1.0: "hour"}


@dataclass(frozen=True, eq=False)
class RepairTimes:
    law: Distribution
    durations: Durations
    """With the rounding that fits them best."""
    fits: tuple[LifetimeFit, ...] = ()
    """Best first. None when the law is the record itself."""

    @classmethod
    def of(cls, durations: Durations, family: str, blanks: bool = True) -> Self:
        """``family`` is a fitted family, ``"empirical"``, or ``"best"`` for the best fit."""
        finished = int(durations.finished.sum())
        if finished < FEWEST_REPAIRS:
            raise NoAnswerError(
                f"A repair limit needs the length of at least {FEWEST_REPAIRS} finished repairs, "
                f"and there are {finished}."
            )
        if family == "empirical":
            return cls(_empirical(durations.lengths, durations.finished), durations)
        fits = fit_as_rounded(durations, None if family == "best" else family, blanks)
        return cls(fits[0].distribution, fits[0].likelihood.durations, tuple(fits))

    def worked(self, hours: Floats) -> Floats:
        """Recorded hours, less what rounding up adds on average."""
        added = self.durations.step / 2 if self.durations.rounding == "up" else 0.0
        return np.where(hours > added, hours - added, hours)

    def draws(self) -> list[dict[str, Any]]:
        if not self.fits:
            lengths, finished = self.durations.lengths, self.durations.finished
            rng = np.random.default_rng(0)
            picks = (rng.integers(lengths.size, size=lengths.size) for _ in range(DRAWS))
            return [
                {"repair_time": _empirical(lengths[pick], finished[pick])}
                for pick in picks
                if finished[pick].any()
            ]
        # The limit lies in the tail, where fits that are about as good disagree most. So each
        # family, and each way of rounding, gets draws by its Akaike weight.
        weights = special.softmax([-fit.aic / 2 for fit in self.fits])
        counts = np.diff(np.round(DRAWS * np.cumsum(weights)), prepend=0).astype(int)
        return [
            {f"repair_time.{key}": value for key, value in drawn if key != "family"}
            if fit.family == self.fits[0].family
            else {"repair_time": drawn}
            for fit, count in zip(self.fits, counts.tolist(), strict=True)
            if count
            for drawn in fit.draws(count)
        ]

    def caveats(self) -> Iterator[str]:
        if step := self.durations.step:
            way = "up to the next" if self.durations.rounding == "up" else "to the nearest"
            yield (
                f"Repair hours seem to be rounded {way} {_STEP_NAMES.get(step, f'{step:g} hours')}"
                ". The fit allows for that, and the limit is in hours really worked."
            )
        if not self.fits and np.isinf(self.law.mean):
            yield (
                "The longest repair was never finished, so the recorded times cannot price "
                "finishing every repair. A fitted curve can."
            )


def _empirical(lengths: Floats, finished: Bools) -> Empirical:
    """The sample, thinned evenly in order of length when it is too large to slide over."""
    order = np.lexsort((~finished, lengths))
    if order.size > LARGEST_SAMPLE:
        order = order[((np.arange(LARGEST_SAMPLE) + 0.5) * order.size / LARGEST_SAMPLE).astype(int)]
    lengths, finished = lengths[order], finished[order]
    return Empirical.parse(
        {"sample": lengths[finished].tolist(), "unfinished": lengths[~finished].tolist()}
    )
