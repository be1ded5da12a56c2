"""Keeps today's repair on the cost curve when one of the curve's ends is priced."""

from dataclasses import dataclass
from typing import Self

from engine.spec import Spec
from engine.studies.repairables import Recorded, exponent_through


@dataclass(frozen=True)
class Steepness:
    bill: float
    degree: float
    otherwise: float
    """The steepness where no curve between the two ends passes through today's repair."""
    prefix: str

    @classmethod
    def of(cls, recorded: Recorded | None, otherwise: float, prefix: str = "") -> Self | None:
        """None unless the records show what today's repair is."""
        if recorded is None or not recorded.settled:
            return None
        return cls(recorded.bill.value, recorded.degree, otherwise, prefix)

    @property
    def path(self) -> str:
        return f"{self.prefix}cost_exponent"

    def between(self, minimal: float, perfect: float) -> float:
        return exponent_through(self.bill, self.degree, minimal, perfect) or self.otherwise

    def value_in(self, spec: Spec) -> float:
        ends = (spec.value_at(f"{self.prefix}{end}_cost") for end in ("minimal", "perfect"))
        return self.between(*ends)
