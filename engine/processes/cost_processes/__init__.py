"""How an asset's cumulative cost C(t) grows with its age."""

from typing import Annotated

from pydantic import Field

from .base import Accounting, CostProcess, Cycle, Rule
from .brownian import GeometricBrownian
from .jumps import JumpCosts
from .polynomial import Polynomial, Term

AnyCostProcess = Annotated[
    Polynomial | GeometricBrownian | JumpCosts, Field(discriminator="family")
]

__all__ = [
    "Accounting",
    "AnyCostProcess",
    "CostProcess",
    "Cycle",
    "GeometricBrownian",
    "JumpCosts",
    "Polynomial",
    "Rule",
    "Term",
]
