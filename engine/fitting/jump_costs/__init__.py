"""The jump-cost model, fitted to work orders."""

from .checks import from_first_records, levels_off, records_begin_late
from .fit import JumpCostFit, fit_jump_costs

__all__ = [
    "JumpCostFit",
    "fit_jump_costs",
    "from_first_records",
    "levels_off",
    "records_begin_late",
]
