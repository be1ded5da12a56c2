"""A stiff linear equation, y′ = exit·y − sources, solved backwards by Radau collocation.

y(t) is what the sources will add up to from age t, when the cycle ends at the rate ``exit``. The
method is of order five, and stays accurate where hundreds of failures fall in one panel.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats

# Radau IIA with three stages. The last stage is the panel's start, since it steps backwards.
_STAGES = np.array([(4 - math.sqrt(6)) / 10, (4 + math.sqrt(6)) / 10, 1.0])
_POWERS = _STAGES[:, None] ** np.arange(3)
_TABLEAU = (_POWERS * _STAGES[:, None] / np.arange(1, 4)) @ np.linalg.inv(_POWERS)
_INVERSE = np.linalg.inv(_TABLEAU)[..., None]
# Backward Euler through the same stages: of order one, but it never overshoots.
_CAUTIOUS = np.linalg.inv(np.tril(np.tile(np.diff(_STAGES, prepend=0), (3, 1))))[..., None]


class Panels:
    """Panels between ascending ``knots``, which are logarithms of ages."""

    def __init__(self, knots: Floats, cautious: Bools | None = None) -> None:
        self.knots, self._cautious = knots, cautious
        self._scheme = _INVERSE if cautious is None else np.where(cautious, _CAUTIOUS, _INVERSE)
        widths = np.diff(knots)
        self.ages = np.exp(knots[1:] - _STAGES[:, None] * widths)
        """Three ages in each panel, the oldest first: one row a stage."""
        self._spans = self.ages * widths

    def integral(self, rates: Floats) -> Floats:
        """∫ of rates given at `ages`, from the first knot to each knot."""
        each = _TABLEAU[-1] @ (rates * self._spans)
        return np.cumsum(_padded(each), axis=-1)

    def cautious_at_jumps(self, exits: Floats) -> "Panels":
        """Also use the cautious scheme where ``exits`` leaps in a panel, and Radau overshoots."""
        ends = exits * self._spans
        jumps = ends.max(axis=0) > 1 + 3 * ends.min(axis=0)
        return Panels(self.knots, jumps if self._cautious is None else jumps | self._cautious)

    def transfer(self, exits: Floats, sources: Floats) -> "Transfer":
        """``exits`` ends in the axes of `ages`. ``sources`` has a further, first axis."""
        inverse = _inverse_with_diagonal(self._scheme, exits * self._spans)
        kept = np.einsum("ij...n,jn->...in", inverse, self._scheme.sum(axis=1))
        return Transfer(kept, np.einsum("ij...n,k...jn->k...in", inverse, sources * self._spans))


class Transfer(NamedTuple):
    """At each stage, y = ``kept``·(y at the panel's end) + ``gained``."""

    kept: Floats
    gained: Floats

    def so_far(self) -> tuple[Floats, Floats]:
        """At each knot: the log of the chance of reaching it, and the totals until then."""
        kept = np.maximum(self.kept[..., -1, :], 1e-300)
        reached = np.cumsum(_padded(np.log(kept)), axis=-1)
        gains = np.exp(reached[..., :-1]) * self.gained[..., -1, :]
        return reached, np.cumsum(_padded(gains), axis=-1)

    def to_come(self, at_end: Floats) -> Floats:
        """y at each knot, given its value for each source at the last one."""
        kept, totals = self.kept[..., -1, :].copy(), self.gained[..., -1, :]
        last = at_end.reshape(-1, *[1] * kept.ndim)
        totals = np.concatenate([totals, np.broadcast_to(last, (*totals.shape[:-1], 1))], axis=-1)
        # A scan by doubling: each round joins every stretch of panels to the next.
        shift = 1
        while shift < totals.shape[-1]:
            totals[..., :-shift] += kept * totals[..., shift:]
            kept = kept[..., :-shift] * kept[..., shift:]
            shift *= 2
        return totals

    def at_stages(self, to_come: Floats) -> Floats:
        return self.kept * to_come[..., None, 1:] + self.gained


def _padded(values: Floats) -> Floats:
    return np.concatenate([np.zeros((*values.shape[:-1], 1)), values], axis=-1)


def _inverse_with_diagonal(matrix: Floats, added: Floats) -> Floats:
    """The inverse of matrix + diag(added), by cofactors: LAPACK is slow on 3×3 matrices."""
    (_, b, c), (d, _, f), (g, h, _) = matrix
    a, e, i = (matrix[k, k] + np.minimum(added[..., k, :], 1e90) for k in range(3))
    adjugate = np.array(
        [
            [e * i - f * h, c * h - b * i, b * f - c * e],
            [f * g - d * i, a * i - c * g, c * d - a * f],
            [d * h - e * g, b * g - a * h, a * e - b * d],
        ]
    )
    return adjugate / (a * adjugate[0, 0] + b * adjugate[1, 0] + c * adjugate[2, 0])
