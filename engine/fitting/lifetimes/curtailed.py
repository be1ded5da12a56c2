"""The rational law by curtailed moments, which exist even where the moments do not."""

import math

import numpy as np
from scipy import optimize

from ...distributions import Rational
from ...errors import InputError, NoAnswerError
from ...records import Durations
from .product_limit import product_limit


def fit_curtailed_moments(durations: Durations, power: float, limit: float) -> Rational:
    """S(x) = β/(x^k + β), with β from β·ln(1 + L^k/β) = E min(X, L)^k.

    k is ``power`` and L is ``limit``. The mean is taken under the Kaplan–Meier law, which is the
    plain mean when every duration finished.

    >>> round(fit_curtailed_moments(Durations.of([1, 2, 6, 30]), power=1, limit=10).beta, 3)
    3.542
    """
    if not (0 < power <= 200 and limit > 0 and abs(power * math.log(limit)) < 500):
        raise InputError("power and limit must be above 0, with limit^power of a computable size.")
    times, survival = product_limit(durations)
    if survival[-1] > 0 and limit > durations.lengths.max():
        raise NoAnswerError("The longest duration is unfinished. Choose a limit no longer than it.")
    reached = np.minimum(np.append(times, limit) / limit, 1.0) ** power
    share = float(survival @ np.diff(reached))
    if not 1e-200 < share < 1 - 1e-9:
        raise NoAnswerError("Choose a limit that some durations above 0 end before.")
    log_ratio = optimize.brentq(
        lambda log: math.exp(log) * math.log1p(math.exp(-log)) - share, -500, 25, xtol=1e-13
    )
    return Rational(w=((1.0, float(power)),), beta=math.exp(log_ratio) * limit**power)
