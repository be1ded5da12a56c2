"""`minimise`, extended to whole numbers and to several decisions at once."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Curve, Floats, floats
from ..errors import NoAnswerError
from .search import END_POINT_TOLERANCE, Minimum, minimise

Surface = Callable[..., Floats]
"""A cost of one array a decision. The arrays broadcast against each other."""

_COUNTS = floats(
    np.unique(np.round(np.append(np.geomspace(1, 1e3, 26), np.geomspace(3e3, 1e15, 24))))
)
_WINDOW = np.linspace(-1.0, 1.0, 9)
_FIRST_REACH, _LAST_REACH = 0.7, 2e-4
_MOST_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Axis:
    """A decision from 0 to never, and a grid that shows its dips."""

    grid: Floats
    stepwise: bool = False

    @property
    def points(self) -> Floats:
        return np.concatenate([[0.0], self.grid, [math.inf]])

    def minimum(self, cost: Curve) -> Minimum:
        return minimise(cost, self.grid, stepwise=self.stepwise)

    def around(self, value: float, reach: float) -> Floats:
        """Ascending values within the factor e^reach of ``value``, and its neighbours if any."""
        if self.stepwise:
            place = int(np.searchsorted(self.points, value))
            return self.points[max(place - 4, 0) : place + 5]
        return np.unique(value * np.exp(reach * _WINDOW))


@dataclass(frozen=True, eq=False)
class Counts(Axis):
    """A whole number from 1 to never."""

    @classmethod
    def up_to(cls, most: float) -> "Counts":
        """Any count above ``most`` must be as good as never."""
        return cls(_COUNTS[: np.searchsorted(_COUNTS, most) + 2], stepwise=True)

    @property
    def points(self) -> Floats:
        return np.append(self.grid, math.inf)

    def minimum(self, cost: Curve) -> Minimum:
        counts = self.grid
        best = minimise(cost, counts[1:], (1.0, math.inf), stepwise=True)
        if best.at == _COUNTS[-1]:
            raise NoAnswerError("The best count is too large to compute. Check the costs.")
        while 1 < best.at < math.inf:
            place = int(np.searchsorted(counts, best.at))
            low, high = counts[max(place - 1, 0)], counts[min(place + 1, counts.size - 1)]
            if high - low <= 2:
                break
            counts = np.unique(np.round(np.append(np.linspace(low, high, 17), best.at)))
            with np.errstate(all="ignore"):
                costs = cost(counts)
            best = Minimum(float(counts[np.nanargmin(costs)]), float(np.nanmin(costs)))
        return best

    def around(self, value: float, reach: float) -> Floats:
        near = np.append(np.round(value * np.exp(reach * _WINDOW)), [value - 1, value + 1])
        return np.unique(np.maximum(near, 1.0))


@np.errstate(all="ignore")
def minimise_jointly(cost: Surface, axes: Sequence[Axis]) -> tuple[list[float], float]:
    """The best values of all decisions, end points included, and their cost.

    The whole grid finds the valley and a shrinking window follows it. Then `minimise` searches
    each decision's full range in turn, which settles the end points and leaves any plateau.

    >>> grid = Axis(np.geomspace(0.1, 100, 20))
    >>> best, _ = minimise_jointly(lambda x, y: 1 + (x - 2) ** 2 + (y - x) ** 2, [grid, grid])
    >>> [round(value, 3) for value in best]
    [2.0, 2.0]
    """
    point, value = _lowest(cost, [axis.points for axis in axes])
    for _ in range(_MOST_ROUNDS):
        point, in_valley = _follow_valley(cost, axes, point, value)
        before = min(value, in_valley)
        point, value = _sweep(cost, axes, point)
        if not value < before - 100 * END_POINT_TOLERANCE * abs(before):
            break
    return point, value


def _lowest(cost: Surface, values: Sequence[Floats]) -> tuple[list[float], float]:
    costs = cost(*np.ix_(*values))
    costs = np.where(np.isnan(costs), np.inf, costs)
    places = np.unravel_index(costs.argmin(), costs.shape)
    return [float(v[place]) for v, place in zip(values, places, strict=True)], float(costs.min())


def _follow_valley(
    cost: Surface, axes: Sequence[Axis], point: list[float], value: float
) -> tuple[list[float], float]:
    reach = _FIRST_REACH
    for _ in range(_MOST_ROUNDS):
        window = [axis.around(at, reach) for axis, at in zip(axes, point, strict=True)]
        found, lower = _lowest(cost, window)
        gained = lower < value - END_POINT_TOLERANCE * abs(lower)
        at_rim = any(
            at != was and at in near[[0, -1]]
            for at, was, near in zip(found, point, window, strict=True)
        )
        point, value = found, lower
        if not (gained and at_rim):
            reach /= 3
        if reach < _LAST_REACH:
            break
    return point, value


def _sweep(cost: Surface, axes: Sequence[Axis], start: list[float]) -> tuple[list[float], float]:
    point = list(start)
    for index, axis in enumerate(axes):

        def along(values: Floats, index: int = index) -> Floats:
            line = [values if i == index else floats([at]) for i, at in enumerate(point)]
            return cost(*np.ix_(*line)).ravel()

        point[index], value = axis.minimum(along)
    return point, value
