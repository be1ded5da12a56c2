"""Whether repair hours of 0 are very short repairs, or stand for "not recorded"."""

from engine.fitting import zeros_are_short
from engine.records import Durations

from .workspace import Workspace

FINISHED_AT_ZERO = "zero_hours AND NOT (open OR abandoned)"

_HOURS = f"""
SELECT coalesce(repair_hours, 0) AS lengths, NOT (open OR abandoned) AS finished
FROM orders WHERE kind = $failure AND (repair_hours IS NOT NULL OR {FINISHED_AT_ZERO})
"""


def settle_zero_hours(work: Workspace) -> None:
    """They are staged as missing, and restored if rounding explains them."""
    if not work.count(f"FROM orders WHERE {FINISHED_AT_ZERO}"):
        return
    hours = work.run(_HOURS).fetchnumpy()
    if zeros_are_short(Durations.of(hours["lengths"], hours["finished"])):
        work.run(f"UPDATE orders SET repair_hours = 0 WHERE {FINISHED_AT_ZERO}")
