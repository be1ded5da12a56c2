"""Search and quadrature that know nothing of maintenance."""

from .joint import Axis, Counts, minimise_jointly
from .quadrature import Antiderivative, gauss_nodes, running_integral
from .search import END_POINT_TOLERANCE, OUT_OF_RANGE, Minimum, minimise, range_within

__all__ = [
    "END_POINT_TOLERANCE",
    "OUT_OF_RANGE",
    "Antiderivative",
    "Axis",
    "Counts",
    "Minimum",
    "gauss_nodes",
    "minimise",
    "minimise_jointly",
    "range_within",
    "running_integral",
]
