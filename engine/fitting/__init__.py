"""From records to models, with how well each fits and how sure it is."""

from .checks.late_records import from_first_records, records_begin_late
from .checks.residuals import Residuals
from .checks.trend import laplace_test, mil_hdbk_test
from .checks.verdicts import model_caveat, pm_verdict
from .finding import Finding
from .histories.asset_factors import (
    AssetFactors,
    fit_allowing_for_assets,
    fit_asset_factors,
    gamma_shape,
)
from .histories.fit import fit_history, rank_histories
from .histories.likelihood import MODELS, POISSON_MODELS
from .histories.result import HistoryFit
from .hourly_cost import HourlyCost, fit_hourly_cost
from .lifetimes.curtailed import fit_curtailed_moments
from .lifetimes.fit import LifetimeFit, fit_lifetime, rank_lifetimes
from .lifetimes.product_limit import product_limit, total_time_on_test
from .lifetimes.rounding import fit_as_rounded, zeros_are_short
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
    "HourlyCost",
    "LifetimeFit",
    "MeanCumulative",
    "Ranking",
    "Residuals",
    "fit_allowing_for_assets",
    "fit_as_rounded",
    "fit_asset_factors",
    "fit_curtailed_moments",
    "fit_history",
    "fit_hourly_cost",
    "fit_lifetime",
    "from_first_records",
    "gamma_shape",
    "laplace_test",
    "mean_cumulative",
    "mil_hdbk_test",
    "model_caveat",
    "pm_verdict",
    "product_limit",
    "rank_histories",
    "rank_lifetimes",
    "records_begin_late",
    "total_time_on_test",
    "zeros_are_short",
]
