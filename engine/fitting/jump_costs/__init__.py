"""The jump-cost model, fitted to work orders."""

from .checks import levels_off
from .fit import JumpCostFit, fit_jump_costs

__all__ = ["JumpCostFit", "fit_jump_costs", "levels_off"]
