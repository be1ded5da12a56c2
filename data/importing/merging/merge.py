"""A merge that has been worked out, but not yet made."""

from collections.abc import Callable
from dataclasses import dataclass

from ...store import Connection
from ..summary import Summary


@dataclass
class Merge:
    summary: Summary
    apply: Callable[[Connection, int], None]
    """Makes the changes on behalf of the import with this id."""
    overlaps_with: list[int]
    moves_orders: bool = False
    default_class: str | None = None
