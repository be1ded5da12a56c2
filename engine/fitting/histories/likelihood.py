"""The likelihood of failure histories: Σ ln rate at the failures − ∫ rate over the spells."""

import math
from typing import NamedTuple, Self, get_args

import numpy as np

from ...arrays import Floats, Ints, floats
from ...records import Histories, Kind, PMEffect
from ...records.settings import FailureModel
from ..likelihood import Axis
from .baselines import (
    BUNCHED_EARLY,
    BUNCHED_LATE,
    Baseline,
    BoundedBaseline,
    LogLinearBaseline,
    PowerBaseline,
)
from .late_entry import POSSIBLE_AGES, EarlierLife, EntryLaw, entry_law
from .spells import Spells, Values

MODELS: tuple[str, ...] = get_args(FailureModel)
POISSON_MODELS = ("power_law", "log_linear", "bounded")
"""The models of minimal repair."""

_BASELINES = {"log_linear": LogLinearBaseline(), "bounded": BoundedBaseline()}
_LEVEL = Axis("level", np.positive, (0.0,), (-200.0, 200.0), (BUNCHED_EARLY, BUNCHED_LATE))
_DEGREE = Axis.share("degree", (0.003, 0.05, 0.25, 0.6, 0.9, 0.995))
_PM_DEGREE = Axis.share("pm_degree", (0.01, 0.15, 0.5, 0.97))
_VARIANCE = Axis("variance", np.square, (0.5,), (0.0, 30.0))
_AT_FAILURE = Axis.share("at_failure", (0.5,))
_BY_COUNT = Axis.share("by_count", (0.3,))
_CACHED_ELEMENTS = 50_000
_QUICK_ELEMENTS = 20_000
_PILOT_FAILURES = 1_000


class Terms(NamedTuple):
    """Arrays over (points, possible ages at entry, ...)."""

    log_rates: Floats
    """By failure."""
    exposures: Floats
    """By spell: the integral of the rate."""
    weights: Floats | None
    """By asset: the chance of each age at entry, where that age is unknown."""


class Assumptions(NamedTuple):
    """What is to be fitted; see `fit_history`."""

    model: str
    pm_effect: PMEffect
    asset_factors: bool
    ages_known: bool


class HistoryLikelihood:
    """One model of one set of histories, as a `Surface`.

    The rate's multiplier is e^level times the one that expects as many failures as there were. With
    nothing hidden the best level is 0, so the scale is `profiled` out and needs no axis. Otherwise
    the best level stays near 0 whatever the other parameters are, which keeps the peak round.
    """

    def __init__(
        self,
        histories: Histories,
        assumed: Assumptions,
        *,
        cut_at_all: bool = False,
        like: "HistoryLikelihood | None" = None,
    ) -> None:
        self.assumed = assumed
        self.model, self.pm_effect, self.asset_factors, _ = assumed
        self.minimal = self.model in POISSON_MODELS
        cuts = (histories.kind == Kind.PREVENTIVE) & (self.pm_effect != "none")
        cuts |= histories.failed & (not self.minimal)
        unit = like.spells.unit if like else histories.oldest
        self.spells: Spells = Spells(histories, cuts | cut_at_all, unit)
        self.baseline: Baseline = (
            like.baseline
            if like
            else _BASELINES.get(self.model) or PowerBaseline(self.spells.length.max())
        )
        late = histories.entry.any() or not assumed.ages_known
        self.entry_unknown: bool = like.entry_unknown if like else late and not self.minimal
        self._earlier = EarlierLife(self.spells, assumed.ages_known or self.minimal)
        self.profiled = not (
            self.entry_unknown or self.asset_factors or self.model == "brown_proschan"
        )

        optional = (
            (_DEGREE, not self.minimal and self.model != "renewal"),
            (_PM_DEGREE, self.pm_effect == "estimated"),
            (_VARIANCE, self.asset_factors),
            (_AT_FAILURE, self.entry_unknown),
            (_BY_COUNT, self.entry_unknown and self.model in ("ara_inf", "brown_proschan")),
            (_LEVEL, not self.profiled),
        )
        self.axes = (self.baseline.axis, *(axis for axis, used in optional if used))
        self.names = [axis.name for axis in self.axes]
        self._ages_are_fixed = self.names == ["form"]
        self._recent: dict[tuple[float, ...], tuple[Floats, Floats]] = {}

    def on(self, histories: Histories, *, cut_at_all: bool = False) -> Self:
        """The same model and coordinates on other histories, such as a sample of these."""
        return type(self)(histories, self.assumed, cut_at_all=cut_at_all, like=self)

    def pilot(self) -> Self:
        """A quicker surface with about the same peaks, or this one if it is small."""
        if self._ages_are_fixed and self.work <= _QUICK_ELEMENTS:
            return self
        sample = self.spells.histories.sample(_PILOT_FAILURES // (3 if self.entry_unknown else 1))
        return self if sample is self.spells.histories else self.on(sample)

    @property
    def parameter_count(self) -> int:
        return len(self.axes) + self.profiled

    @property
    def work(self) -> int:
        failures = self._remembered()[1] if self._ages_are_fixed else self.spells.failure_spell
        return max(len(self.spells), failures.size) * (POSSIBLE_AGES if self.entry_unknown else 1)

    @property
    def batch(self) -> int:
        return max(1, _CACHED_ELEMENTS // self.work)

    def __call__(self, points: Floats) -> Floats:
        if self.profiled:
            return self._profile(points)
        values, spells = self.values(points), self.spells
        log_rates, exposures, weights = self.terms(values)
        failures = spells.asset_failures
        by_asset = _marginal(
            _sums(log_rates, failures),
            np.add.reduceat(exposures, spells.asset_first, axis=2),
            failures,
            values.get("variance"),
            weights,
        )
        total = by_asset.sum(axis=1) + self.unit_term
        if self.asset_factors:
            # Σ ln[Γ(n + 1/φ)·φⁿ/Γ(1/φ)] over assets, in a form that holds down to φ = 0.
            with_more = failures.size - np.cumsum(np.bincount(failures))
            total += np.log1p(values["variance"][:, 0] * np.arange(with_more.size)) @ with_more
        return total

    def _profile(self, points: Floats) -> Floats:
        """At the best multiplier, under which the exposures add up to the number of failures."""
        values = self.values(points)
        if len(points) == 1 or self._ages_are_fixed:
            starts, ages = self._remembered(*points[0, 1:])
        else:
            starts, ages = self._virtual(values)
        log_rate = self.baseline.log_rate(values["form"], ages).mean(axis=2, keepdims=True)
        by_failure = self._scaled(values, starts)[0] + log_rate - 1
        return self.spells.failure_spell.size * by_failure.ravel() + self.unit_term

    def _virtual(self, values: Values) -> tuple[Floats, Floats]:
        """The virtual ages at the starts of the spells, and those at the failures, condensed."""
        starts = self._starts(values)[0]
        return starts, self.baseline.condensed(self.spells.failure_ages(starts))

    def _remembered(self, *rest: float) -> tuple[Floats, Floats]:
        """`_virtual` by the coordinates after the form, which itself moves no age."""
        found = self._recent.get(rest) or self._virtual(self.values(floats([[0.0, *rest]])))
        self._recent = dict(list((self._recent | {rest: found}).items())[-3:])
        return found

    @property
    def unit_term(self) -> float:
        """What turns rates per oldest age into rates per unit of the records."""
        return -self.spells.failure_spell.size * math.log(self.spells.unit)

    def values(self, points: Floats) -> Values:
        fixed = {"degree": self.model == "renewal", "pm_degree": self.pm_effect == "renews"}
        values = {name: np.full((1, 1, 1), float(value)) for name, value in fixed.items()}
        values["level"] = values["by_count"] = np.zeros((1, 1, 1))
        for axis, column in zip(self.axes, points.T, strict=True):
            values[axis.name] = axis.value(column)[:, None, None]
        return values

    def log_multiplier(self, values: Values) -> Floats:
        return self._scaled(values, self._starts(values)[0])[0]

    def terms(self, values: Values) -> Terms:
        spells, form = self.spells, values["form"]
        starts, guess, remaining = self._starts(values)
        log_multiplier, exposures = self._scaled(values, starts)
        weights = None
        if self.entry_unknown:
            law = self.entry_law(values, log_multiplier)
            shift = np.take(law.ages - guess, spells.life, axis=2)
            starts = np.maximum(starts + remaining * shift, 0.0)
            exposures = self.baseline.exposure(form, starts, spells.length)
            weights = law.weights[..., spells.life[spells.asset_first]]
        log_rates = log_multiplier + self.baseline.log_rate(form, spells.failure_ages(starts))
        return Terms(log_rates, np.exp(log_multiplier) * exposures, weights)

    def entry_law(self, values: Values, log_multiplier: Floats) -> EntryLaw:
        age = self._earlier.age_at_entry(values["pm_degree"])
        return entry_law(self.model, age, np.exp(log_multiplier), values)

    def expected_failures(self, point: Floats) -> Floats:
        """For each spell, −ln of the chance of lasting it, given the asset's record until then.

        Every failure must end a spell.
        """
        values, spells = self.values(point[None]), self.spells
        log_rates, exposures, weights = self.terms(values)
        if weights is None and not self.asset_factors:
            return exposures[0, 0]
        by_spell = np.zeros_like(exposures)
        by_spell[..., spells.failure_spell] = log_rates
        rates, exposed, failures = map(self._before, (by_spell, exposures, floats(spells.repaired)))
        weights = None if weights is None else weights[..., spells.asset]
        reached, lasted = (
            _marginal(rates, exposure, failures, values.get("variance"), weights)[0]
            for exposure in (exposed, exposed + exposures)
        )
        return np.maximum(reached - lasted, 0.0)

    def _before(self, by_spell: Floats) -> Floats:
        """The sum over each asset's earlier spells."""
        running = np.cumsum(by_spell, axis=-1) - by_spell
        return running - running[..., self.spells.asset_first[self.spells.asset]]

    def _scaled(self, values: Values, starts: Floats) -> tuple[Floats, Floats]:
        """The log of the rate's multiplier, and each spell's exposure without it."""
        exposures = self.baseline.exposure(values["form"], starts, self.spells.length)
        matching = self.spells.failure_spell.size / exposures.sum(axis=2, keepdims=True)
        return values["level"] + np.log(matching), exposures

    def _starts(self, values: Values) -> tuple[Floats, Floats, Floats]:
        """The virtual age at the start of each spell.

        Where the age at entry is unknown this rests on a guess at it, by life. The guess comes
        second, and third how much of an error in it would remain at each spell.
        """
        spells, degree, pm_degree = self.spells, values["degree"], values["pm_degree"]
        entry, one = self._earlier.age_at_entry(pm_degree), np.ones((1, 1, 1))
        if not self.entry_unknown:
            guess = entry
        elif self.model == "ara_1":
            guess = np.minimum(entry, spells.mean_gap / 2)
        else:
            guess = entry / (1 + degree * entry / spells.mean_gap)
        # ARA1 is a blend of the ages under minimal and under perfect repair.
        repair, share = (one, degree) if self.model == "ara_1" else (degree, one)
        starts = spells.virtual_ages(repair, pm_degree, guess)
        if self.model == "ara_1":
            starts = share * starts + (1 - share) * spells.virtual_ages(0 * one, pm_degree, entry)
        if not self.entry_unknown:
            return starts, guess, one
        return starts, guess, share * spells.virtual_ages(repair, pm_degree, one, grows=False)


def _marginal(
    log_rates: Floats,
    exposure: Floats,
    failures: Floats | Ints,
    variance: Floats | None,
    weights: Floats | None,
) -> Floats:
    """Log-likelihoods with the asset's gamma factor and its age at entry averaged out."""
    if variance is not None:
        variance = np.maximum(variance, 1e-14)
        exposure = (failures + 1 / variance) * np.log1p(variance * exposure)
    logs = log_rates - exposure
    if weights is None:
        return logs[:, 0]
    logs += np.log(weights)
    highest = logs.max(axis=1)
    return highest + np.log(np.exp(logs - highest[:, None]).sum(axis=1))


def _sums(values: Floats, sizes: Ints) -> Floats:
    """Sums over consecutive groups along the last axis, some of which may be empty."""
    sums, filled = np.zeros((*values.shape[:-1], sizes.size)), sizes > 0
    sums[..., filled] = np.add.reduceat(values, (np.cumsum(sizes) - sizes)[filled], axis=-1)
    return sums
