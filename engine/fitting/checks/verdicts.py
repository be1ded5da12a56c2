"""What the records say about PM, and about the model that a question assumes."""

import math

from ...errors import NoAnswerError
from ...records import PMEffect
from ...units import percent
from ..finding import SIGNIFICANCE, Finding, boundary_p_value
from ..histories.fit import fit_history
from ..histories.likelihood import POISSON_MODELS
from ..histories.result import HistoryFit
from ..names import PLAIN_NAMES
from ..ranking import CLEAR_AIC, Ranking

_SMALL_EFFECT = 0.25


def pm_verdict(fit: HistoryFit) -> Finding:
    """A likelihood-ratio test of the fit's estimated PM effect against PM that does nothing.

    A test that finds nothing has two readings. The records show that PM does next to nothing only
    if they also rule out PM that renews. Otherwise they cannot tell.
    """
    if "pm_degree" not in fit.parameters:
        raise NoAnswerError("The effect of a service was not estimated from the records.")
    gain = _gain_over(fit, "none")
    p_value = boundary_p_value(gain)
    share = f"about {percent(fit.pm_degree)}"
    if p_value < SIGNIFICANCE:
        sentence = f"Services help: each removes {share} of an asset's wear."
        if fit.pm_degree > 0.995:
            sentence = "Services help: each leaves an asset about as good as new."
        if not _wears(fit):
            sentence = "Failures come more often just after a service than before it."
    elif (
        boundary_p_value(_gain_over(fit, "renews")) < SIGNIFICANCE and fit.pm_degree < _SMALL_EFFECT
    ):
        sentence = "The records show that services do little or nothing to prevent failures."
    else:
        sentence = "The records cannot tell whether services prevent failures."
    return Finding(2 * gain, p_value, sentence)


def model_caveat(ranking: Ranking[HistoryFit], model: str) -> str | None:
    """A sentence when the records clearly favour another model than the one in use.

    Thousands of failures show up mere quirks of recording, so the bar rises with their logarithm.
    """
    if model not in ranking.fits:
        return None
    best = ranking.best
    if ranking.behind(model) < max(CLEAR_AIC, math.log(best.failure_count)):
        return None
    if model in POISSON_MODELS and best.model not in POISSON_MODELS:
        return (
            "This answer assumes that a repair leaves an asset as worn as it was, but the records "
            f'favour another model: "{PLAIN_NAMES[best.model]}". Treat the answer as a rough guide.'
        )
    return (
        f'This answer uses the model "{PLAIN_NAMES[model]}", but the records favour '
        f'"{PLAIN_NAMES[best.model]}". Treat the answer as a rough guide.'
    )


def _gain_over(fit: HistoryFit, pm_effect: PMEffect) -> float:
    likelihood = fit.likelihood
    fixed = fit_history(
        likelihood.spells.histories,
        fit.model,
        pm_effect,
        asset_factors=likelihood.asset_factors,
        ages_known=likelihood.assumed.ages_known,
    )
    return max(fit.log_likelihood - fixed.log_likelihood, 0.0)


def _wears(fit: HistoryFit) -> bool:
    return fit.parameters.get("shape", 2.0) > 1 and fit.parameters.get("slope", 1.0) > 0
