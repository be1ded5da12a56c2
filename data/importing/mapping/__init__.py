"""Which column and which code means what."""

from .mapping import DATE_ORDERS, DECIMAL_MARKS, Mapping, find_column, guess_mapping, is_own_format

__all__ = [
    "DATE_ORDERS",
    "DECIMAL_MARKS",
    "Mapping",
    "find_column",
    "guess_mapping",
    "is_own_format",
]
