"""The body of an Evidence tab: the records against the fit, and how the models compare."""

from .histories import show_history_evidence
from .lifetimes import show_lifetime_evidence

__all__ = ["show_history_evidence", "show_lifetime_evidence"]
