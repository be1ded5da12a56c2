"""Newton's method from many starts at once.

The models have two to six parameters, so differences over one batch of points give the slope and
the curvature for little more than a formula would cost, and a new model needs no derivatives.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, floats
from ...errors import NoAnswerError
from .surface import Surface, heights, inside

_DIFFERENCE = 1e-4
_LONGEST_STEP = 1.5
_MOST_STEPS = 150
_SETTLED = 1e-6
"""A climb ends after a step that promised less log-likelihood than this."""
_SHORT = 0.02
_LEVEL = 1e-4
"""Log-likelihoods closer than this count as equal."""
_RIVAL = 4.0
"""Peaks further than this below the highest are dropped."""
_FREE_STEPS = 3
"""Every start gets this many steps before it can be dropped for lagging."""


class Peak(NamedTuple):
    point: Floats
    height: float
    covariance: Floats
    """Of the coordinates: the inverse of the curvature."""


def find_peaks(surface: Surface, ridge: int = 0) -> list[Peak]:
    """The peaks that rival the highest, highest first.

    Peaks are expected to lie apart along the axis ``ridge``. Each of its starts is climbed from,
    with the best combination of the other axes' starts.
    """
    grid = floats(list(product(*(axis.starts for axis in surface.axes))))
    ordered = grid[np.argsort(-heights(surface, grid), kind="stable")]
    return climb(surface, ordered[np.unique(ordered[:, ridge], return_index=True)[1]])


def climb(surface: Surface, starts: Floats) -> list[Peak]:
    """The distinct peaks above ``starts``, highest first."""
    points, height = starts.copy(), heights(surface, starts)
    covariance = np.zeros(points.shape + points.shape[-1:])
    kept = np.isfinite(height)
    if not kept.any():
        raise NoAnswerError("The model gives these records no chance at all, so it cannot fit.")
    climbing = kept.copy()
    for taken in range(_MOST_STEPS):
        rows = np.flatnonzero(climbing)
        if not rows.size:
            break
        slope, curvature = _derivatives(surface, points[rows], height[rows])
        covariance[rows] = _inverse(curvature)
        step = np.einsum("sij,sj->si", covariance[rows], slope)
        promised = (step * slope).sum(axis=1) / 2
        before = height[rows]
        points[rows], height[rows] = _advance(surface, points[rows], before, step)
        gained = height[rows] - before
        # A short step that gains just what it promised was on a parabola, and reached its top.
        exact = (promised < _SHORT) & (np.abs(gained - promised) < 1e-3 * promised)
        climbing[rows] = (promised > _SETTLED) & (gained > _SETTLED / 100) & ~exact
        if taken >= _FREE_STEPS:
            kept[rows] &= height[rows] + 10 * promised > height.max() - _RIVAL
        kept &= ~_overtaken(points, np.where(kept, height, -np.inf))
        climbing &= kept
    rivals = np.flatnonzero(kept & (height >= height.max() - _RIVAL))
    ranked = rivals[np.argsort(-height[rivals])]
    return [Peak(points[row], float(height[row]), covariance[row]) for row in ranked]


def require_settled(surface: Surface, peak: Peak) -> None:
    """Refuse a peak that is only where the search gave out, on a slope or a plateau."""
    for place, axis in enumerate(surface.axes):
        reached = np.abs(floats(axis.span) - peak.point[place]) < 0.05
        if axis.beyond and (reached.any() or peak.covariance[place, place] > 1):
            ends = np.tile(peak.point, (2, 1))
            ends[:, place] = axis.span
            level = heights(surface, ends) > peak.height - _LEVEL
            for reason, unsettled in zip(axis.beyond, reached | level, strict=True):
                if unsettled:
                    raise NoAnswerError(reason)


def _derivatives(surface: Surface, points: Floats, height: Floats) -> tuple[Floats, Floats]:
    size = points.shape[1]
    unit, pairs = np.eye(size), list(combinations(range(size), 2))
    offsets = floats([*unit, *-unit, *(unit[i] + unit[j] for i, j in pairs)])
    rise = heights(surface, points[:, None] + _DIFFERENCE * offsets) - height[:, None]
    rise[~np.isfinite(rise).all(axis=1)] = 0.0
    ahead, behind = rise[:, :size], rise[:, size : 2 * size]
    curvature = (ahead + behind)[:, :, None] * unit
    for place, (i, j) in enumerate(pairs, start=2 * size):
        curvature[:, i, j] = curvature[:, j, i] = rise[:, place] - ahead[:, i] - ahead[:, j]
    return (ahead - behind) / (2 * _DIFFERENCE), curvature / _DIFFERENCE**2


def _inverse(curvature: Floats) -> Floats:
    """Every direction is taken to curve downward, so that a step leaves a saddle uphill."""
    bends, directions = np.linalg.eigh(curvature)
    return directions / np.maximum(np.abs(bends), 1e-4)[:, None, :] @ directions.swapaxes(1, 2)


def _advance(
    surface: Surface, points: Floats, height: Floats, step: Floats
) -> tuple[Floats, Floats]:
    """Take each step, shortened until it leads uphill."""
    longest = np.abs(step).max(axis=1, keepdims=True)
    step = step * _LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)
    points, height, waiting = points.copy(), height.copy(), np.arange(len(points))
    for shortened in 0.3 ** np.arange(9):
        trial = inside(surface.axes, points[waiting] + shortened * step[waiting])
        found = heights(surface, trial)
        better = found > height[waiting]
        points[waiting[better]], height[waiting[better]] = trial[better], found[better]
        waiting = waiting[~better & (shortened * longest[waiting, 0] > 1e-6)]
        if not waiting.size:
            break
    return points, height


def _overtaken(points: Floats, height: Floats) -> Bools:
    """Which climbs have come close to a higher one."""
    close = np.abs(points[:, None] - points).max(axis=2) < 0.03
    place = np.argsort(np.argsort(-height, kind="stable"))
    return (close & (place < place[:, None])).any(axis=1)
