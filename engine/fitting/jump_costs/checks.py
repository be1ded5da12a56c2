"""Whether the model makes costs rise for longer than the records do."""

import math
from dataclasses import replace

import numpy as np

from ...errors import NoAnswerError
from .fit import JumpCostFit, fit_jump_costs

_CHECKED_FAILURES = 20_000


def levels_off(fit: JumpCostFit) -> float | None:
    """An age after which the records show no rise in the cost rate, although the model has one.

    A power law reads a quiet first year as wear that goes on for ever.
    """
    histories = fit.histories.sample(_CHECKED_FAILURES)
    start = float(np.quantile(histories.age[histories.failed], 1 / 3))
    entry = np.clip(start, histories.entry, histories.end)
    try:
        older = fit_jump_costs(replace(histories.only_events(histories.age > start), entry=entry))
    except NoAnswerError:
        return None
    age = older.bills.pivot
    failures = older.factors.supported
    rise = failures.parameters["shape"] - 1 + older.bills.trend * age
    error = math.hypot(math.sqrt(failures.covariance[0, 0]), older.bills.trend_error * age)
    modelled = fit.process.shape - 1 + fit.process.bill_growth * age
    return start if rise < error and modelled > max(rise + error, 0) else None
