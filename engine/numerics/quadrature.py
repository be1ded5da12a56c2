"""Vectorised Gauss–Legendre quadrature on panels."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curve, Floats, floats


@cache
def _unit_rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_nodes(lower: ArrayLike, upper: ArrayLike, order: int = 10) -> tuple[Floats, Floats]:
    """Nodes and weights for each panel from ``lower`` to ``upper``, along a new last axis."""
    nodes, weights = _unit_rule(order)
    start = floats(lower)[..., None]
    width = floats(upper)[..., None] - start
    return start + width * nodes, width * weights


class Antiderivative:
    """``t ↦ ∫ f`` from the first knot to ``t``, for any array of ``t``.

    Whole panels are summed once, so each later value costs one panel. ``f`` must be smooth
    between knots, and counts as zero beyond the last.

    >>> area = Antiderivative(np.exp, np.linspace(0, 2, 3))
    >>> round(float(area(1.5)), 6)
    3.481689
    """

    def __init__(self, integrand: Curve, knots: Floats) -> None:
        self._integrand = integrand
        self._knots = knots
        areas = _panels(integrand, knots[:-1], knots[1:])
        self._at_knots = np.concatenate([[0.0], np.cumsum(areas)])

    @property
    def total(self) -> float:
        return float(self._at_knots[-1])

    def __call__(self, upper: ArrayLike) -> Floats:
        upper = np.clip(floats(upper), self._knots[0], self._knots[-1])
        panel = np.maximum(np.searchsorted(self._knots, upper) - 1, 0)
        return self._at_knots[panel] + _panels(self._integrand, self._knots[panel], upper)


def running_integral(integrand: Curve, knots: Floats, upper: Floats) -> Floats:
    """∫ from the first knot to ``upper``, for a whole array of integrands at once.

    The integrand's last two axes are panels and their nodes. Its others broadcast with ``upper``,
    and with those of ``knots``, whose last axis ascends.
    """
    upper = np.clip(upper[..., None], knots[..., :1], knots[..., -1:])
    whole = knots[..., 1:] <= upper
    start = np.where(knots <= upper, knots, -np.inf).max(axis=-1, keepdims=True)
    done = np.where(whole, _panels(integrand, knots[..., :-1], knots[..., 1:]), 0.0).sum(axis=-1)
    return done + _panels(integrand, start, upper)[..., 0]


def _panels(integrand: Curve, lower: Floats, upper: Floats) -> Floats:
    nodes, weights = gauss_nodes(lower, upper)
    return (integrand(nodes) * weights).sum(axis=-1)
