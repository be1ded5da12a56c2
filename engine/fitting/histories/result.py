"""A fitted model of failure histories."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...arrays import Floats, floats
from ...distributions import Weibull
from ...errors import NoAnswerError
from ...processes.intensity import AnyIntensity, Bounded, LogLinear, PowerLaw
from ..likelihood import Peak, draw_points
from ..names import PLAIN_NAMES
from .likelihood import HistoryLikelihood

_INTENSITIES: dict[str, type[PowerLaw | LogLinear | Bounded]] = {
    "power_law": PowerLaw,
    "log_linear": LogLinear,
    "bounded": Bounded,
}
_REPORTED = ("degree", "pm_degree", "variance")


@dataclass(frozen=True, eq=False)
class HistoryFit:
    model: str
    notes: tuple[str, ...]
    """Plain sentences on what the fit had to assume, and on what it cannot tell."""
    likelihood: HistoryLikelihood = field(repr=False)
    peaks: list[Peak] = field(repr=False)
    pilot: HistoryLikelihood = field(repr=False)
    """The same model on a sample of the assets, when they are many."""

    @property
    def log_likelihood(self) -> float:
        return self.peaks[0].height

    @property
    def aic(self) -> float:
        return 2 * (self.likelihood.parameter_count - self.log_likelihood)

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The baseline's two, then ``degree``, ``pm_degree`` and ``variance`` where estimated."""
        return self._parameter_sets(self.peaks[0].point[None], self._log_multiplier)[0]

    @cached_property
    def covariance(self) -> Floats:
        """Of `parameters`, from the curvature at the peak. One on its boundary counts as fixed."""
        peak, step = self.peaks[0], 1e-6
        # The last row and column are for a profiled level, whose variance is 1/failures.
        moves = step * np.vstack([np.eye(peak.point.size + 1), -np.eye(peak.point.size + 1)])
        points = peak.point + moves[:, :-1]
        sets = self._parameter_sets(
            points, _log_multipliers(self.likelihood, points) + moves[:, -1]
        )
        ahead, behind = np.split(floats([list(found.values()) for found in sets]), 2)
        slopes = (ahead - behind) / (2 * step)
        spread = np.pad(peak.covariance, (0, 1))
        spread[-1, -1] = self.likelihood.profiled / self.failure_count
        return slopes.T @ spread @ slopes

    @property
    def failure_count(self) -> int:
        """How many failures the fit used."""
        return self.likelihood.spells.failure_spell.size

    @property
    def pm_degree(self) -> float:
        """The share of the virtual age that a PM removes, estimated or as set."""
        return self.parameters.get("pm_degree", float(self.likelihood.pm_effect != "none"))

    @property
    def intensity(self) -> AnyIntensity:
        """The failure rate of an average asset. Only minimal repair has one."""
        if self.model not in _INTENSITIES:
            raise NoAnswerError(
                f'Under "{PLAIN_NAMES[self.model]}" the failure rate depends on past repairs, '
                "and not on age alone. Choose a model of minimal repair."
            )
        form = {name: value for name, value in self.parameters.items() if name not in _REPORTED}
        return _INTENSITIES[self.model].parse(form)

    @property
    def lifetime(self) -> Weibull:
        """The time to a new asset's first failure."""
        if "shape" not in self.parameters:
            raise NoAnswerError(f'"{PLAIN_NAMES[self.model]}" has no Weibull lifetime.')
        return Weibull(shape=self.parameters["shape"], scale=self.parameters["scale"])

    def summary(self) -> dict[str, float]:
        """The fit as flat JSON. Minimal repair has degree 0, and renewal degree 1."""
        fixed = {} if "degree" in self.parameters else {"degree": float(self.model == "renewal")}
        return {**self.parameters, **fixed, "log_likelihood": self.log_likelihood, "aic": self.aic}

    def draws(self, count: int, seed: int = 0) -> list[dict[str, float]]:
        """Sets of `parameters`, drawn in proportion to their likelihood."""
        rng = np.random.default_rng(seed)
        points = draw_points(self.likelihood, self.peaks, count, rng)
        # The sample shows how the multiplier moves with the other parameters, for far less work.
        moved = _log_multipliers(self.pilot, np.vstack([self.peaks[0].point, points]))
        log_multipliers = self._log_multiplier + moved[1:] - moved[0]
        if self.likelihood.profiled:
            # Given the other parameters, the multiplier is exactly gamma. The half is Jeffreys's
            # prior for a Poisson count, without which few failures would be read as too low a rate.
            failures = self.failure_count
            log_multipliers += np.log(rng.gamma(failures + 0.5, 1 / failures, count))
        return self._parameter_sets(points, log_multipliers)

    @cached_property
    def _log_multiplier(self) -> Floats:
        return _log_multipliers(self.likelihood, self.peaks[0].point[None])

    def _parameter_sets(self, points: Floats, log_multipliers: Floats) -> list[dict[str, float]]:
        likelihood = self.likelihood
        values = {name: value.ravel() for name, value in likelihood.values(points).items()}
        columns = likelihood.baseline.parameters(
            values["form"], log_multipliers, likelihood.spells.unit
        )
        columns |= {name: values[name] for name in _REPORTED if name in likelihood.names}
        rows = np.column_stack(list(columns.values())).tolist()
        return [dict(zip(columns, row, strict=True)) for row in rows]


def _log_multipliers(likelihood: HistoryLikelihood, points: Floats) -> Floats:
    batches = np.array_split(points, -(-len(points) // likelihood.batch))
    with np.errstate(all="ignore"):
        found = [likelihood.log_multiplier(likelihood.values(batch)).ravel() for batch in batches]
    return np.concatenate(found)
