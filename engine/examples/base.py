"""A published example, for the pages and for the validation table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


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
