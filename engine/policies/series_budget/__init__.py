"""Where a limited repair budget goes, among components in series."""

from .policy import Frontier, SeriesBudget

__all__ = ["Frontier", "SeriesBudget"]
