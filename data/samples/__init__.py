"""The records that a new store starts with: one published table and a simulated fleet."""

from .storing import has_samples, load_samples, offer_samples, remove_samples

__all__ = ["has_samples", "load_samples", "offer_samples", "remove_samples"]
