"""A published example, for the pages and for the validation table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..units import number


@dataclass(frozen=True, eq=False)
class Example:
    name: str
    source: str
    """Authors, year, and the example or table."""
    scenario: Mapping[str, Any]
    printed: Mapping[str, str]
    """The paper's figures as it prints them, by the key of our result."""
    difference: str = ""
    """Why ours differ, where they do."""
    time_unit: str = "time units"


def our_figure(value: Any) -> str:
    """A value of a result, to set beside the printed one."""
    if isinstance(value, list):
        return ", ".join(map(our_figure, value))
    if value is None:
        return "never"
    return value if isinstance(value, str) else number(value, 6)
