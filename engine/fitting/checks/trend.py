"""Whether failures come faster or slower with age.

Both tests ask only where each life's failures fell within its own time on record, given how many
there were. Assets that fail more than others therefore cannot pass for a trend.
"""

import math

import numpy as np
from scipy import special

from ...arrays import Floats
from ...errors import NoAnswerError
from ...records import Histories, Kind, PMEffect
from ..finding import SIGNIFICANCE, Finding

_FEWEST = 4


def laplace_test(histories: Histories, pm_effect: PMEffect = "none") -> Finding:
    """U = Σ (t − midpoint)/√(Σ span²/12), standard normal when the rate is constant.

    >>> one = Histories.of("a", [60, 70, 85, 95, 100], ["failure"] * 4 + ["reading"])
    >>> round(laplace_test(one).statistic, 3)
    1.905
    """
    elapsed, span = _positions(histories, pm_effect)
    score = float((elapsed - span / 2).sum() / math.sqrt(span @ span / 12))
    return _finding(score, float(special.ndtr(score)))


def mil_hdbk_test(histories: Histories, pm_effect: PMEffect = "none") -> Finding:
    """MIL-HDBK-189's 2·Σ ln(span/t), χ² with 2n degrees of freedom when the rate is constant."""
    elapsed, span = _positions(histories, pm_effect)
    statistic = float(2 * np.log(span / elapsed).sum())
    return _finding(statistic, float(special.chdtrc(2 * elapsed.size, statistic)))


def _positions(histories: Histories, pm_effect: PMEffect) -> tuple[Floats, Floats]:
    """For each failure, the time on record before it, and its life's whole time on record.

    A failure that begins or ends a record set that edge, so its place says nothing.
    """
    if pm_effect == "renews":
        histories = histories.restarted(histories.kind == Kind.PREVENTIVE)
    life, age = histories.life[histories.failed], histories.age[histories.failed]
    entry, end = histories.entry[life], histories.end[life]
    within = (age > entry) & (age < end)
    if within.sum() < _FEWEST:
        raise NoAnswerError("The failures are too few to test for a trend with age.")
    return (age - entry)[within], (end - entry)[within]


def _finding(statistic: float, lateness: float) -> Finding:
    """``lateness`` is the chance that a constant rate would put the failures earlier than this."""
    p_value = 2 * min(lateness, 1 - lateness)
    if p_value >= SIGNIFICANCE:
        sentence = "Failures show no clear trend with age."
    else:
        sentence = f"Failures come {'more' if lateness > 0.5 else 'less'} often as assets age."
    return Finding(statistic, p_value, sentence)
