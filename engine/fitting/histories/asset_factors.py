"""Whether some assets are lastingly worse than others, and by how much."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from scipy import special

from ...arrays import Floats, Ints, floats
from ...errors import NoAnswerError
from ...processes.intensity import AnyIntensity
from ...records import Histories, PMEffect
from ...units import number
from ..finding import FEWEST_TO_DECIDE, SIGNIFICANCE, boundary_p_value
from .fit import fit_history, require_failures
from .result import HistoryFit


def gamma_shape(variance: Floats | float) -> Floats:
    """Of the gamma law with mean 1 and this variance. It stays finite at a variance of 0."""
    return 1 / np.maximum(variance, 1e-9)


@dataclass(frozen=True, eq=False)
class AssetFactors:
    """Each asset fails at the class's rate times its own factor, gamma with mean 1 and variance φ.

    After n failures where the class's rate expects E, the factor is gamma with shape 1/φ + n and
    rate 1/φ + E. Its mean is n/E shrunk toward 1. Arrays are by asset index.
    """

    histories: Histories = field(repr=False)
    fit: HistoryFit
    """With the factors."""
    plain: HistoryFit
    """With all assets alike."""

    @property
    def failures(self) -> Ints:
        return self.histories.failures_by_asset.astype(np.int64)

    @cached_property
    def expected(self) -> Floats:
        """The failures that an average asset would have had in each one's place."""
        return _expected_failures(self.histories, self.fit)

    @property
    def intensity(self) -> AnyIntensity:
        return self.fit.intensity

    @property
    def variance(self) -> float:
        return self.fit.parameters["variance"]

    @property
    def p_value(self) -> float:
        """The chance of so great a spread among assets that are all alike."""
        return boundary_p_value(self.fit.log_likelihood - self.plain.log_likelihood)

    @property
    def differ(self) -> bool:
        return self.p_value < SIGNIFICANCE

    @property
    def supported(self) -> HistoryFit:
        """The fit to decide by: with the factors only if the assets are shown to differ."""
        return self.fit if self.differ else self.plain

    @property
    def shapes(self) -> Floats:
        return gamma_shape(self.variance) + self.failures

    @property
    def rates(self) -> Floats:
        return gamma_shape(self.variance) + self.expected

    @property
    def factors(self) -> Floats:
        return self.shapes / self.rates

    def ranges(self, assets: Ints) -> tuple[Floats, Floats]:
        """The 95% range of the given assets' factors."""
        low, high = (
            special.gammaincinv(self.shapes[assets], [[0.025], [0.975]]) / self.rates[assets]
        )
        return low, high

    @property
    def sentence(self) -> str:
        if np.count_nonzero(self.expected) < 2:
            return "With one asset on record, there is nothing to compare it with."
        if not self.differ:
            return "The assets differ no more than chance would make them."
        worst = special.gammaincinv(1 / self.variance, 0.9) * self.variance
        if worst < 1.1:
            worst_of = f"{number(self.factors.max(), 2)} times"
            return f"The assets really differ: the worst fails {worst_of} as often as the average."
        return (
            f"The assets really differ: one in ten fails at least {number(worst, 2)} times as "
            "often as the average for its age."
        )

    def draws(self, count: int, seed: int = 0) -> list[dict[str, float]]:
        """Sets of the fit's parameters, ``variance`` among them."""
        return self.fit.draws(count, seed)


def fit_asset_factors(
    histories: Histories,
    pm_effect: PMEffect = "none",
    model: str = "power_law",
    *,
    ages_known: bool = True,
) -> AssetFactors:
    """Fit a model with and without a factor an asset, and find each asset's own."""
    require_failures(histories, FEWEST_TO_DECIDE + 1)
    fit = partial(fit_history, histories, model, pm_effect, ages_known=ages_known)
    plain = fit()
    return AssetFactors(histories, fit(asset_factors=True), plain)


def fit_allowing_for_assets(
    histories: Histories,
    model: str = "power_law",
    pm_effect: PMEffect = "estimated",
    *,
    ages_known: bool = True,
) -> HistoryFit:
    """The fit to decide by: with asset factors if the assets are shown to differ, else without.

    When the old assets on record happen to be the bad ones, a plain fit reads that as wear.
    """
    require_failures(histories, FEWEST_TO_DECIDE)
    try:
        return fit_asset_factors(histories, pm_effect, model, ages_known=ages_known).supported
    except NoAnswerError:
        return fit_history(histories, model, pm_effect, ages_known=ages_known)


def _expected_failures(histories: Histories, fit: HistoryFit) -> Floats:
    likelihood, point = fit.likelihood, fit.peaks[0].point
    if likelihood.spells.histories is not histories:
        # The fit used a sample, and every asset needs its factor.
        likelihood = likelihood.on(histories)
    with np.errstate(all="ignore"):
        _, exposures, weights = likelihood.terms(likelihood.values(point[None]))
    spells = likelihood.spells
    exposure = (
        exposures[0, 0] if weights is None else (weights[..., spells.asset] * exposures)[0].sum(0)
    )
    return floats(np.bincount(histories.asset[spells.life], exposure))
