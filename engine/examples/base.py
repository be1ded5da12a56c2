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


def our_figure(key: str, value: Any) -> str:
    """A value of a result, to set beside the printed one."""
    if isinstance(value, list):
        return ", ".join(our_figure(key, item) for item in value)
    if value is None:
        return "never"
    # A cost is flat at its optimum, so it is known to more digits than the decision.
    digits = 6 if key.endswith(("cost", "failure_rate")) else 4
    return value if isinstance(value, str) else number(value, digits)
