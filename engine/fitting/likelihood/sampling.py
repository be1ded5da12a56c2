"""Parameters drawn in proportion to their likelihood.

With few failures a likelihood is skewed, bent or cut off by a boundary, and a normal law around
its peak covers the truth too seldom. Adaptive importance sampling follows the real shape.
"""

import numpy as np
from scipy import special

from ...arrays import Floats, floats
from .peaks import Peak
from .surface import Surface, heights, inside

_ROUNDS = 3
_MOST_POINTS = 1000
_FEWEST_POINTS = 150
_WORK_A_ROUND = 5_000_000
_FREEDOM = 4
"""The proposals are Student's t laws, whose heavy tails reach what the peak does not show."""


def draw_points(
    surface: Surface, peaks: list[Peak], count: int, rng: np.random.Generator
) -> Floats:
    """``count`` rows of coordinates. Records too many to reweigh get the normal approximation."""
    size = min(_MOST_POINTS, _WORK_A_ROUND // surface.work)
    laws = [(peak.point, _root(peak.covariance)) for peak in peaks]
    if size < _FEWEST_POINTS:
        centre, root = laws[0]
        return inside(surface.axes, centre + rng.standard_normal((count, centre.size)) @ root.T)

    low, high = floats([axis.span for axis in surface.axes]).T
    points, height = np.empty((0, low.size)), np.empty(0)
    used: list[tuple[int, Floats, Floats]] = []
    for _ in range(_ROUNDS):
        each = size // len(laws)
        used += [(each, *law) for law in laws]
        fresh = np.concatenate([_propose(rng, each, *law) for law in laws])
        fresh = fresh[((fresh >= low) & (fresh <= high)).all(axis=1)]
        points, height = np.concatenate([points, fresh]), np.append(height, heights(surface, fresh))
        proposed = special.logsumexp([_log_density(points, *law) for law in used], axis=0)
        weights = special.softmax(height - proposed)
        centre = weights @ points
        spread = (points - centre).T * weights @ (points - centre)
        # A little of the last proposal keeps the next from collapsing onto one heavy point.
        laws = [(centre, _root(spread + 0.05 * laws[0][1] @ laws[0][1].T))]
    evenly = (rng.random() + rng.permutation(count)) / count
    return points[np.searchsorted(np.cumsum(weights)[:-1], evenly)]


def _root(covariance: Floats) -> Floats:
    """A square root, held to a spread of 1 in any direction where the peak is flat."""
    variances, directions = np.linalg.eigh(covariance)
    return directions * np.sqrt(np.clip(variances, 1e-18, 1.0))


def _propose(rng: np.random.Generator, count: int, centre: Floats, root: Floats) -> Floats:
    stretch = np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
    return centre + stretch * rng.standard_normal((count, centre.size)) @ root.T


def _log_density(points: Floats, count: int, centre: Floats, root: Floats) -> Floats:
    """Of ``count`` proposals together, up to a constant."""
    distance = (np.linalg.solve(root, (points - centre).T) ** 2).sum(axis=0)
    tail = (_FREEDOM + centre.size) / 2 * np.log1p(distance / _FREEDOM)
    return np.log(count) - np.linalg.slogdet(root)[1] - tail
