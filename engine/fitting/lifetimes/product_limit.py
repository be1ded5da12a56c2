"""Durations with no family assumed: the Kaplan–Meier law and its total time on test."""

import numpy as np

from ...arrays import Floats
from ...distributions.empirical import kaplan_meier
from ...errors import NoAnswerError
from ...records import Durations


def product_limit(durations: Durations) -> tuple[Floats, Floats]:
    """The times from which each level of survival holds, starting with 1 at 0, and the levels."""
    if not durations.finished.any():
        raise NoAnswerError("None of the durations has ended, so nothing shows how long they last.")
    lengths, finished = durations.lengths, durations.finished
    times, survival = kaplan_meier(lengths[finished], lengths[~finished], durations.entry)
    return np.append(0.0, times), np.append(1.0, survival)


def total_time_on_test(durations: Durations) -> tuple[Floats, Floats]:
    """The share ended by each time t, and ∫₀ᵗ S as a share of its value at the last ending.

    A curve that bulges above the straight line between its ends shows a rising rate, and one that
    sags below it a falling rate.

    >>> total_time_on_test(Durations.of([1, 3]))
    (array([0. , 0.5, 1. ]), array([0. , 0.5, 1. ]))
    """
    times, survival = product_limit(durations)
    area = np.append(0.0, np.cumsum(survival[:-1] * np.diff(times)))
    if area[-1] == 0:
        raise NoAnswerError("The durations that ended took no time. Check how they were recorded.")
    return 1 - survival, area / area[-1]
