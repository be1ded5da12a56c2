"""Costs that follow a polynomial whose coefficients differ from asset to asset (Dube 2016)."""

import math
from functools import cache, cached_property
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from scipy import special

from ...arrays import Floats, floats
from ...errors import NoAnswerError
from ...numerics import gauss_nodes
from ...spec import NonNegative, Positive, Spec
from .base import Cycle, SmoothCostProcess

# Panel edges in log age. The first are around the age at which a term alone reaches the limit,
# in units of 1/power; the second lead up to the earliest such age.
_AROUND_A_TERM = floats([-3.2, -1.8, -0.6, 1, 3.5, 8, 18])
_LEAD_IN = floats([-20, -9, -4, -1.5])
_LOG_RANGE = 600.0
_BLOCK = 1024
"""Points inverted at a time, few enough to stay in the processor's cache."""


class Term(Spec):
    power: Annotated[Positive, Field(le=50)]
    mean: NonNegative


class Polynomial(SmoothCostProcess):
    """C(t) = Σ A_k·t^power, with independent exponential A_k of the given means.

    >>> process = Polynomial(terms=[Term(power=2, mean=0.5), Term(power=3, mean=0.25)])
    >>> float(process.mean_cost(2))
    4.0
    """

    family: Literal["polynomial"] = "polynomial"
    terms: Annotated[tuple[Term, ...], Field(min_length=1, max_length=40)]

    @model_validator(mode="after")
    def _costs_something(self) -> Self:
        if not any(term.mean for term in self.terms):
            raise ValueError("terms needs a mean above 0")
        return self

    @cached_property
    def _powers(self) -> Floats:
        return floats([term.power for term in self.terms if term.mean])

    @cached_property
    def _means(self) -> Floats:
        return floats([term.mean for term in self.terms if term.mean])

    def mean_cost(self, ages: ArrayLike) -> Floats:
        return floats(ages)[..., None] ** self._powers @ self._means

    def typical_age(self, price: float) -> float:
        log_ages = np.log(price / self._means) / self._powers
        return math.exp(np.clip(log_ages.min(), -_LOG_RANGE, _LOG_RANGE))

    @property
    def final_rate(self) -> float:
        return math.inf if self._powers.max() > 1 else float(self._means[self._powers == 1].sum())

    def sample_paths(self, ages: Floats, count: int) -> Floats:
        coefficients = np.random.default_rng(0).exponential(self._means, (count, self._means.size))
        return coefficients @ ages ** self._powers[:, None]

    def until_total(self, limits: Floats, ages: Floats) -> Cycle:
        length = self._time_below(limits, self._powers, np.zeros_like(ages), ages)
        if np.isinf(ages).all():
            return Cycle(length, limits)
        return Cycle(length, *self._at_age(limits, ages))

    def until_rate(self, limits: Floats, min_age: float) -> Cycle:
        powers = self._powers - 1
        if self.final_rate == math.inf and powers[powers > 0].sum() <= 1:
            raise NoAnswerError(
                "These costs rise so slowly on the best assets that, under a limit on the cost "
                "rate, the mean life is unlimited. Use a limit on the total, or a higher power."
            )
        start = np.full_like(limits, min_age)
        length = min_age + self._time_below(limits, powers, start, np.full_like(limits, np.inf))
        if not min_age:
            return Cycle(length, limits * length)
        overrun = self.mean_cost(min_age) - self._at_age(limits * min_age, start)[0]
        return Cycle(length, limits * length + overrun)

    def _at_age(self, limits: Floats, ages: Floats) -> tuple[Floats, Floats]:
        """E min(C, limit) and P(C ≤ limit)."""
        log_ratios = np.log(limits / self._means[:, None]) - self._powers[:, None] * np.log(ages)
        curtailed = limits * (1 - _below_one(log_ratios, integrated=True))
        out_of_reach = log_ratios.min(axis=0) > math.log(40 * self._means.size)
        return np.where(out_of_reach, self.mean_cost(ages), curtailed), _below_one(log_ratios)

    def _time_below(self, limits: Floats, powers: Floats, start: Floats, stop: Floats) -> Floats:
        """∫ P(Σ A_k·t^powers ≤ limit) dt from ``start`` to ``stop``, by quadrature in ln t."""
        headroom = np.log(limits / self._means[:, None])
        knots = _knots(headroom - math.log(self._means.size) / 2, powers)
        knots = np.clip(knots, np.log(start)[:, None], np.log(stop)[:, None])
        knots = knots.clip(-_LOG_RANGE, _LOG_RANGE)
        knots = knots[:, np.append(True, np.diff(knots).any(axis=0))]
        nodes, weights = gauss_nodes(knots[:, :-1], knots[:, 1:], order=7)
        points = np.column_stack([knots[:, 0], nodes.reshape(limits.size, -1), knots[:, -1]])
        chance = _below_one(headroom[..., None] - powers[:, None, None] * points)
        heights = chance * np.exp(points)
        head = heights[:, 0] - chance[:, 0] * start
        # Past the last knot the chance falls as a power of the age, which integrates exactly.
        decay = powers[powers > 0].sum() - 1
        span = np.maximum(np.log(stop) - knots[:, -1], 0)
        tail = heights[:, -1] * (-np.expm1(-decay * span) / decay if decay else span)
        return head + (heights[:, 1:-1] * weights.reshape(limits.size, -1)).sum(axis=1) + tail


def _knots(headroom: Floats, powers: Floats) -> Floats:
    """Ascending log ages for each limit, close together wherever a term takes over."""
    moving = powers != 0
    if not moving.any():
        return np.zeros((headroom.shape[1], 2))
    around = (headroom[moving].T[..., None] + _AROUND_A_TERM) / powers[moving, None]
    knots = around.reshape(len(around), -1)
    if (powers <= 0).any() or powers.min() < powers.max() / 1.2:
        rising = around[:, powers[moving] > 0, 0] if powers.max() > 0 else knots
        knots = np.column_stack([knots, rising.min(axis=1, keepdims=True) + _LEAD_IN])
    return np.sort(knots, axis=1)


def _below_one(log_rates: Floats, *, integrated: bool = False) -> Floats:
    """P(S ≤ 1), or E max(1 − S, 0), for a sum S of exponentials with rates along the first axis.

    Inverting the Laplace transform needs no partial fractions, so equal rates are no special case.
    """
    rates = np.exp(np.minimum(log_rates, 50))
    if len(rates) == 2 and not integrated:
        # The usual case has a closed form, here written to be exact at equal rates.
        slow, fast = np.minimum(*rates), np.maximum(*rates)
        return -np.expm1(-slow) - slow * np.exp(-slow) * special.exprel(slow - fast)
    contour = _contour_powers(len(rates), 2 if integrated else 1)
    flat = rates.reshape(len(rates), -1)
    blocks = [_invert(flat[:, at : at + _BLOCK], contour) for at in range(0, flat.shape[1], _BLOCK)]
    return np.clip(np.concatenate(blocks), 0, 1).reshape(rates.shape[1:])


def _invert(rates: Floats, contour: Floats) -> Floats:
    """Π rate/(rate + z) summed along the contour: multiplied out, it is one real matrix product."""
    denominator = np.zeros((len(rates) + 1, rates.shape[1]))
    denominator[0] = 1
    for done, slope in enumerate(1 / (1 + rates)):
        raised = slope * denominator[: done + 1]
        denominator[: done + 1] *= slope * rates[done]
        denominator[1 : done + 2] += raised
    real, imaginary = contour @ denominator
    return -denominator[0] * (imaginary / (real**2 + imaginary**2)).sum(axis=0)


@cache
def _contour_powers(terms: int, lowest: int) -> Floats:
    """Real and imaginary parts of z^k/weight from k = ``lowest``, one row a node z.

    The nodes are the upper half of a Talbot contour around the negative real axis.
    """
    count = 2 * (8 + terms)
    angle = (np.arange(count // 2) + 0.5) * 2 * np.pi / count
    turn = 0.6407 * angle
    nodes = count * (0.5017 * angle / np.tan(turn) - 0.6122 + 0.2645j * angle)
    slopes = 0.5017 * (1 / np.tan(turn) - turn / np.sin(turn) ** 2) + 0.2645j
    weights = 2 * np.exp(nodes) * slopes
    powers = nodes[:, None] ** np.arange(lowest, lowest + terms + 1) / weights[:, None]
    return np.array([powers.real, powers.imag])
