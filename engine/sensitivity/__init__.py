"""How an answer moves with its inputs. Works on any policy.

Each routine takes a *world*: a function from the value of an input to the policy with that value.
"""

from .break_even import BreakEven, break_evens
from .decision_map import DecisionMap, decision_map
from .sweep import Outcome, sweep

__all__ = ["BreakEven", "DecisionMap", "Outcome", "break_evens", "decision_map", "sweep"]
