"""From records to models, with how well each fits and how sure it is."""

from .finding import Finding
from .histories.asset_factors import AssetFactors, fit_allowing_for_assets, fit_asset_factors
from .histories.fit import fit_history, rank_histories
from .histories.likelihood import MODELS, POISSON_MODELS
from .histories.result import HistoryFit
from .lifetimes.fit import LifetimeFit, fit_lifetime, rank_lifetimes
from .mean_cumulative import MeanCumulative, mean_cumulative
from .names import PLAIN_NAMES
from .ranking import Ranking

__all__ = [
    "MODELS",
    "PLAIN_NAMES",
    "POISSON_MODELS",
    "AssetFactors",
    "Finding",
    "HistoryFit",
    "LifetimeFit",
    "MeanCumulative",
    "Ranking",
    "fit_allowing_for_assets",
    "fit_asset_factors",
    "fit_history",
    "fit_lifetime",
    "mean_cumulative",
    "rank_histories",
    "rank_lifetimes",
]
