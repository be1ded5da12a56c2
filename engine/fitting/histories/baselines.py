"""The forms that a failure rate can take with age, each up to a constant multiplier."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from ...arrays import Floats
from ..likelihood import Axis

BUNCHED_LATE = (
    "The failures come at almost exactly one age, with nothing seen to outlast it, so the pace "
    "of wear cannot be estimated. Add the assets that have not failed, as readings."
)
BUNCHED_EARLY = (
    "The failures crowd at the very start of the records, so no trend with age can be "
    "estimated. Check the ages, and when the records begin."
)
_STEEPEST = 300


class Baseline(ABC):
    """Ages are shares of the oldest, and ``form`` is the value on `axis`."""

    axis: Axis

    @abstractmethod
    def log_rate(self, form: Floats, age: Floats) -> Floats: ...

    @abstractmethod
    def exposure(self, form: Floats, start: Floats, length: Floats) -> Floats:
        """The integral of the rate over a spell."""

    @abstractmethod
    def parameters(self, form: Floats, log_multiplier: Floats, unit: float) -> dict[str, Floats]:
        """The model's public parameters, in the records' unit."""

    def condensed(self, ages: Floats) -> Floats:
        """As few ages as have the same mean `log_rate`, whatever the form."""
        return ages


class PowerBaseline(Baseline):
    def __init__(self, longest_spell: float) -> None:
        # Any steeper, and every spell's exposure could underflow to 0.
        steepest = 500 / max(-math.log(longest_spell), 500 / _STEEPEST)
        self.axis = Axis.positive(
            "form", (0.7, 1.3, 2.5), (0.02, steepest), (BUNCHED_EARLY, BUNCHED_LATE)
        )

    def condensed(self, ages: Floats) -> Floats:
        return np.exp(np.log(ages).mean(axis=-1, keepdims=True))

    def log_rate(self, form: Floats, age: Floats) -> Floats:
        return np.log(form) + (form - 1) * np.log(age)

    def exposure(self, form: Floats, start: Floats, length: Floats) -> Floats:
        exposure = (start + length) ** form
        if start.any():
            exposure -= start**form
        return exposure

    def parameters(self, form: Floats, log_multiplier: Floats, unit: float) -> dict[str, Floats]:
        return {"shape": form, "scale": unit * np.exp(np.clip(-log_multiplier / form, -600, 600))}


class LogLinearBaseline(Baseline):
    axis = Axis(
        "form",
        np.sinh,
        (-1.0, 1.0),
        (-math.asinh(1e7), math.asinh(500)),
        (BUNCHED_EARLY, BUNCHED_LATE),
    )

    def condensed(self, ages: Floats) -> Floats:
        return ages.mean(axis=-1, keepdims=True)

    def log_rate(self, form: Floats, age: Floats) -> Floats:
        return form * age

    def exposure(self, form: Floats, start: Floats, length: Floats) -> Floats:
        return np.exp(form * start) * length * special.exprel(form * length)

    def parameters(self, form: Floats, log_multiplier: Floats, unit: float) -> dict[str, Floats]:
        return {"intercept": log_multiplier - math.log(unit), "slope": form / unit}


class BoundedBaseline(Baseline):
    axis = Axis.positive(
        "form",
        (0.003, 0.05, 1.0),
        (1e-6, 1e3),
        (
            "The failure rate does not rise with age, so there is no rise to level off.",
            "The failure rate is still climbing at the oldest age seen, with no sign of a ceiling.",
        ),
    )

    def log_rate(self, form: Floats, age: Floats) -> Floats:
        return np.log(-np.expm1(-age / form))

    def exposure(self, form: Floats, start: Floats, length: Floats) -> Floats:
        span = length / form
        # The series takes over where span − 1 + e^(−span) cancels.
        series = span**2 / 2 * (1 - span / 3 * (1 - span / 4 * (1 - span / 5)))
        from_new = form * np.where(span < 2e-3, series, span + np.expm1(-span))
        reached = -np.expm1(-start / form)
        return reached * length + (1 - reached) * from_new

    def parameters(self, form: Floats, log_multiplier: Floats, unit: float) -> dict[str, Floats]:
        return {"ceiling": np.exp(log_multiplier) / unit, "scale": form * unit}
