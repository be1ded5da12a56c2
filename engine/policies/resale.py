"""What an asset sells for when it is replaced."""

import math
from typing import Annotated

from pydantic import Field

from ..spec import NonNegative, Positive, Spec


class Resale(Spec):
    """An asset sells for ``share`` of the price when nearly new, halving every ``half_life``."""

    share: Annotated[NonNegative, Field(lt=1)]
    half_life: Positive

    @property
    def decay(self) -> float:
        """The continuous rate at which the value falls."""
        return math.log(2) / self.half_life
