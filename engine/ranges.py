"""A figure with the range that it is likely to lie in."""

from typing import NamedTuple


class Range(NamedTuple):
    value: float
    low: float
    high: float

    def times(self, factor: float) -> "Range":
        return Range(*(figure * factor for figure in self))
