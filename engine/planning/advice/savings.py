"""What a study's answer saves over today's practice, with its 95% range."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import FleetplanError
from ...ranges import Range
from ...records import ClassRecords
from ...studies.base import Study
from ...studies.uncertainty import uncertainty
from .base import Advice, S

NOTHING = Range(0.0, 0.0, 0.0)

_NEGLIGIBLE = 0.001
"""A saving below this share of today's cost is not worth a change of practice."""
_FEW_DRAWS = 29
_STUDENT = 2.05
"""Standard deviations to either end of a 95% range, when they come from `_FEW_DRAWS`."""


def saving_basis(records: ClassRecords) -> tuple[float, str]:
    """The use that savings are quoted for, and its name: the class's year, where that is known."""
    span, period = records.units.period(records.histories.oldest or 1.0)
    if records.units.per_year:
        return span * int(records.assets.in_service.sum()), period
    return span, period


def negligible(today: float | None, best: float) -> bool:
    return today is not None and today - best < _NEGLIGIBLE * today


def weighed(advice: Advice[S], found: Study[Any], amount: float) -> Advice[S]:
    """With its chance of being right, and its saving on so many units of the policy's cost."""
    policy = found.policy
    best, today = policy.optimum().cost, found.cost_today(policy)
    nothing = not amount or negligible(today, best)
    try:
        draws = found.draws() if found.draws else ()
        sure = uncertainty(policy, draws, found.today, horizon=found.observed_up_to)
    except FleetplanError:
        return replace(advice, flags=(*advice.flags, "few records"))
    advice = replace(advice, chance=sure.verdict_chance)
    if nothing:
        return replace(advice, saving=NOTHING)
    if today is None or math.isinf(today):
        return advice
    saving = (
        _around(today - best, *sure.saving) if sure.saving else saving_range(found, today - best)
    )
    return replace(advice, saving=saving.times(amount))


def saving_range(found: Study[Any], saving: float, *, slow: bool = False) -> Range:
    """From the same decision's saving under each draw, or from the spread of a few if ``slow``."""
    decision, drawn = found.policy.optimum().decision, []
    for draw in (found.draws() if found.draws else ())[: _FEW_DRAWS if slow else None]:
        with suppress(FleetplanError):
            world = found.policy.with_values(draw)
            drawn.append((found.cost_today(world) or 0.0) - world.cost_of(decision))
    if len(drawn) < 10:
        return Range(saving, -math.inf, math.inf)
    if slow:
        margin = _STUDENT * float(np.std(drawn, ddof=1))
        return Range(saving, saving - margin, saving + margin)
    return _around(saving, *np.quantile(drawn, [0.025, 0.975]).tolist())


def _around(value: float, low: float, high: float) -> Range:
    return Range(value, min(low, value), max(high, value))
