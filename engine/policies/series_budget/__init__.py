"""Where a limited repair budget goes, among components in series."""

from .policy import Frontier, SeriesBudget, rounded_up

__all__ = ["Frontier", "SeriesBudget", "rounded_up"]
