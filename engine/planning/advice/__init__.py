"""Each study's answer as one line of the plan: what to do, what it saves, and how sure that is."""

from .base import Advice
from .questions import advise_on_pm, advise_on_repair_limit, advise_on_replacement, keeps_assets
from .savings import saving_basis

__all__ = [
    "Advice",
    "advise_on_pm",
    "advise_on_repair_limit",
    "advise_on_replacement",
    "keeps_assets",
    "saving_basis",
]
