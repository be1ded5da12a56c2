"""A log-likelihood as a surface over coordinates in which a step of 1 is a large one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from ...arrays import Curve, Floats, floats


@dataclass(frozen=True)
class Axis:
    """One parameter. Draws take every coordinate in ``span`` to be as likely beforehand."""

    name: str
    value: Curve
    """The parameter at a coordinate."""
    starts: tuple[float, ...]
    span: tuple[float, float]
    beyond: tuple[str, str] | None = None
    """Why there is no fit when the likelihood is highest at the low or the high end of ``span``.

    None when ``value`` folds back at the ends. A peak on such a boundary is then as smooth as any
    other, and the search needs no constraints.
    """

    @classmethod
    def positive(
        cls, name: str, starts: Sequence[float], span: tuple[float, float], beyond: tuple[str, str]
    ) -> Self:
        return cls(name, np.exp, tuple(np.log(starts)), tuple(np.log(span)), beyond)

    @classmethod
    def share(cls, name: str, starts: Sequence[float]) -> Self:
        """From 0 to 1, both included. Even coordinates make Jeffreys's prior for a share."""
        angles = tuple(np.arcsin(np.sqrt(starts)))
        return cls(name, lambda angle: np.sin(angle) ** 2, angles, (0.0, math.pi / 2))

    def inside(self, coordinates: Floats) -> Floats:
        """Coordinates brought into the span."""
        low, high = self.span
        if self.beyond:
            return np.clip(coordinates, low, high)
        return high - np.abs((coordinates - low) % (2 * (high - low)) - (high - low))


class Surface(Protocol):
    @property
    def axes(self) -> tuple[Axis, ...]: ...

    @property
    def work(self) -> int:
        """About how many array elements one point costs."""

    @property
    def batch(self) -> int:
        """How many points are best computed together."""

    def __call__(self, points: Floats) -> Floats:
        """The log-likelihood at each row of coordinates."""


def heights(surface: Surface, points: Floats) -> Floats:
    """The log-likelihood at each point, and −∞ wherever it cannot be computed."""
    rows = points.reshape(-1, points.shape[-1])
    with np.errstate(all="ignore"):
        parts = [
            surface(rows[at : at + surface.batch]) for at in range(0, len(rows), surface.batch)
        ]
    found = np.concatenate(parts).reshape(points.shape[:-1])
    return np.where(np.isfinite(found), found, -np.inf)


def inside(axes: Sequence[Axis], points: Floats) -> Floats:
    return floats([axis.inside(column) for axis, column in zip(axes, points.T, strict=True)]).T
