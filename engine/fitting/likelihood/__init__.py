"""Finding a likelihood's highest peak and drawing from it, whatever the model."""

from .peaks import Peak, climb, find_peaks, require_settled
from .sampling import draw_points
from .surface import Axis, Surface, heights

__all__ = [
    "Axis",
    "Peak",
    "Surface",
    "climb",
    "draw_points",
    "find_peaks",
    "heights",
    "require_settled",
]
