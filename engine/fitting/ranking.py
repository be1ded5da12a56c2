"""Models in order of merit, with the reason for each that could not be fitted."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

from ..errors import NoAnswerError

CLOSE_AIC = 2.0
"""The records cannot choose between models whose AIC differs by less."""
CLEAR_AIC = 4.0
"""A model this far behind is about a seventh as likely as the best."""


class Scored(Protocol):
    @property
    def aic(self) -> float: ...


Fit = TypeVar("Fit", bound=Scored)


@dataclass(frozen=True, eq=False)
class Ranking(Generic[Fit]):
    fits: Mapping[str, Fit]
    """By name, lowest AIC first."""
    refused: Mapping[str, str]

    @classmethod
    def of(cls, names: Iterable[str], fit: Callable[[str], Fit]) -> Self:
        fits, refused = {}, {}
        for name in names:
            try:
                fits[name] = fit(name)
            except NoAnswerError as error:
                refused[name] = str(error)
        # Rounding lets the earlier, plainer model win a tie.
        return cls(dict(sorted(fits.items(), key=lambda item: round(item[1].aic, 4))), refused)

    @property
    def best(self) -> Fit:
        """The first fit. With none, raises the first model's reason."""
        if not self.fits:
            raise NoAnswerError(next(iter(self.refused.values())))
        return next(iter(self.fits.values()))

    def behind(self, name: str) -> float:
        """How far a model's AIC is above the best."""
        return max(self.fits[name].aic - self.best.aic, 0.0)
