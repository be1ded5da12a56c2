"""Search and quadrature that know nothing of maintenance."""

from .quadrature import Antiderivative, gauss_nodes
from .search import Minimum, minimise, range_within

__all__ = ["Antiderivative", "Minimum", "gauss_nodes", "minimise", "range_within"]
