"""One line of the plan."""

from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from ...ranges import Range
from ...studies.base import Study

S = TypeVar("S", bound=Study[Any])
Sureness = Literal["high", "medium", "low"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice(Generic[S]):
    question: str
    """The name of the study, and of the page that explains it."""
    study: S | None = None
    """None when the records give no answer. Then ``reason`` says what they lack."""
    instruction: str = "No answer"
    reason: str = ""
    age: float | None = None
    """The instruction's age, interval or hours as a number, where it has one."""
    cost_limit: float | None = None
    today: str = "not known"
    age_today: float | None = None
    saving: Range | None = None
    """Over today's practice, with its 95% range, per `saving_basis`."""
    chance: float = 1.0
    """That this kind of answer is right."""
    flags: tuple[str, ...] = ()
    """What weakens it, in two or three words each."""
    doubts: tuple[str, ...] = ()
    """What the study's further checks found, in sentences."""

    @property
    def sureness(self) -> Sureness | None:
        if self.study is None:
            return None
        if self.flags or self.chance < 0.7:
            return "low"
        may_lose = self.saving is not None and self.saving.low < 0
        return "medium" if may_lose or self.doubts or self.chance < 0.9 else "high"

    @property
    def counts(self) -> bool:
        """Whether it saves something, and surely enough to be budgeted for."""
        return self.saving is not None and self.saving.value > 0 and self.sureness != "low"
