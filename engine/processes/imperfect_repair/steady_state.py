"""What an asset looks like once it has been repaired many times to the same degree."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, floats
from ...distributions.parametric import Weibull
from ...errors import NoAnswerError
from ...numerics import Antiderivative, gauss_nodes
from .models import RepairModel, mean_residual_life

_FORGOTTEN = 30.0
"""No asset survives this much cumulative hazard."""


@dataclass(frozen=True)
class SteadyState:
    """Each method is a distribution function: the chance of at most the given time or age.

    X is the cycle, μ its mean, and A and V the virtual ages just after and just before a repair.
    "The current cycle" is the one under way at a random moment, so it tends to be a long one.

    >>> from . import REPAIR_MODELS
    >>> state = SteadyState(REPAIR_MODELS["brown_proschan"], Weibull(shape=2, scale=100), 0.25)
    >>> round(float(state.age_at_cycle_start(0.0)), 6)
    0.5
    """

    model: RepairModel
    lifetime: Weibull
    degree: float

    def __post_init__(self) -> None:
        if self.degree == 0:
            raise NoAnswerError("Under minimal repair age only adds up, so it never settles.")

    @cached_property
    @np.errstate(over="ignore")
    def mean_cycle(self) -> float:
        log_cycle = self.model.log_mean_cycle(self.lifetime.shape, self.degree)
        return float(self.lifetime.scale * np.exp(log_cycle))

    @property
    def mean_age_at_failure(self) -> float:
        """E V = μ/ρ: on average a repair removes as much age as a cycle adds."""
        return self.mean_cycle / self.degree

    @cached_property
    def oldest(self) -> float:
        """A virtual age that is as good as never reached."""
        hazards, weights = self._starts
        return float(self.lifetime.time_at_hazard(hazards[weights > 0].max() + _FORGOTTEN))

    def cycle(self, times: ArrayLike) -> Floats:
        """The time between failures."""
        return 1 - self._cycle_survival(floats(times))

    def time_since_repair(self, times: ArrayLike) -> Floats:
        """With density P(X > t)/μ. The time to the next failure has the same law."""
        knots = np.append(0.0, np.geomspace(1e-6 * self.mean_cycle, self.oldest, 100))
        return Antiderivative(self._cycle_survival, knots)(times) / self.mean_cycle

    def current_cycle(self, times: ArrayLike) -> Floats:
        """Its whole length, or spread, with density t·f_X(t)/μ."""
        times = floats(times)
        return self.time_since_repair(times) - times * self._cycle_survival(times) / self.mean_cycle

    def age_after_repair(self, ages: ArrayLike) -> Floats:
        return self._age_cdfs(floats(ages))[0]

    def age_before_repair(self, ages: ArrayLike) -> Floats:
        return self._age_cdfs(floats(ages))[1]

    def age_now(self, ages: ArrayLike) -> Floats:
        """The virtual age at a random moment, with density [P(A ≤ v) − P(V ≤ v)]/μ."""
        return self._age_now(ages)

    def age_at_cycle_start(self, ages: ArrayLike) -> Floats:
        """Adds to `age_now` the time that cycles begun below v go on to spend above it."""
        ages, life = floats(ages), self.lifetime
        remaining = life.scale * mean_residual_life(life.shape, ages / life.scale)
        return self.age_now(ages) + self._age_density(ages) * remaining

    def age_at_cycle_end(self, ages: ArrayLike) -> Floats:
        """Takes from `age_now` the moments below v from which the asset survives past v."""
        ages, life = floats(ages), self.lifetime
        hazards = life.cumulative_hazard(ages)[..., None]
        # Panels follow the chance of surviving, and the density's rise where cycles start.
        recent = np.maximum(hazards - [_FORGOTTEN, 8, 1, 0], 0)
        starts = np.clip(self._starts[0][::6], recent[..., :1], hazards)
        edges = life.time_at_hazard(np.sort(np.concatenate([recent, starts], axis=-1)))
        nodes, weights = gauss_nodes(edges[..., :-1], edges[..., 1:], order=8)
        survives = np.exp(life.cumulative_hazard(nodes) - hazards[..., None])
        return self.age_now(ages) - (self._age_density(nodes) * survives * weights).sum((-2, -1))

    @cached_property
    def _age_now(self) -> Antiderivative:
        hazards = self._starts[0][self._starts[1] > 0]
        # Under a light repair the ages lie in a narrow band, which the rule's own nodes trace.
        edges = np.concatenate([hazards, hazards + 1, np.geomspace(1e-9, _FORGOTTEN, 40), [0]])
        knots = np.unique(np.append(edges, hazards.max() + _FORGOTTEN))
        return Antiderivative(self._age_density, self.lifetime.time_at_hazard(knots))

    @cached_property
    def _starts(self) -> tuple[Floats, Floats]:
        return self.model.hazards_after_repair(self.lifetime.shape, floats(self.degree))

    def _cycle_survival(self, times: Floats) -> Floats:
        hazards, weights = self._starts
        ends = self.lifetime.time_at_hazard(hazards) + times[..., None]
        return np.exp(np.minimum(hazards - self.lifetime.cumulative_hazard(ends), 0)) @ weights

    def _age_cdfs(self, ages: Floats) -> tuple[Floats, Floats]:
        return self.model.age_cdfs(self.lifetime.shape, self.degree, ages / self.lifetime.scale)

    def _age_density(self, ages: Floats) -> Floats:
        after, before = self._age_cdfs(ages)
        return (after - before) / self.mean_cycle
