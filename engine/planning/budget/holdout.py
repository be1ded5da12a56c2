"""The forecast put to the test: fitted without the last recorded year, and compared with it."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import NoAnswerError
from ...fitting.jump_costs import fit_jump_costs
from ...ranges import Range
from ...records import Assets, ClassRecords, Histories
from ...studies.base import DRAWS
from ...units import Units, counted, percent
from ..assets.standing import Standing, standing_at, standing_on, total_ages
from .forecast import MOST_SIMULATED, central
from .simulation import Practice, Start, Worlds, simulate


@dataclass(frozen=True)
class Holdout:
    """Repairs and services on the assets in service a year ago, for the use they then had."""

    forecast: Range
    actual: float
    assets: int
    repriced: bool = False

    @property
    def covered(self) -> bool:
        return self.forecast.low <= self.actual <= self.forecast.high

    def sentence(self, units: Units) -> str:
        value, low, high = (units.money(figure) for figure in self.forecast)
        text = (
            "As a test, the last recorded year was forecast from the years before it: "
            f"{value} ({low} to {high}) for work on {counted(self.assets, 'asset')}. It cost "
            f"{units.money(self.actual)}{' at the set prices' * self.repriced}"
        )
        if self.covered:
            return f"{text}, inside the range."
        miss = self.actual / (self.forecast.value or 1.0) - 1
        side = "more" if miss > 0 else "less"
        return f"{text}: {percent(abs(miss))} {side}, and outside the range. Allow for that."


def check_last_year(records: ClassRecords, priced: Histories) -> Holdout:
    """``priced`` are the histories that the forecast is fitted to, with a cost on every event."""
    if records.assets.names.size > MOST_SIMULATED:
        records, priced = _sample(records, priced)
    standing = _a_year_ago(records, priced)
    first_lives = np.searchsorted(priced.asset, standing.assets)
    lives = first_lives + standing.life - np.searchsorted(standing.known.asset, standing.assets)
    use = priced.end[lives] - standing.age
    ran = use > 0
    if not ran.any():
        raise NoAnswerError("The forecast cannot be checked: no asset was in service a year ago.")
    try:
        fit = fit_jump_costs(standing.known)
        draws = fit.draws(DRAWS)
    except NoAnswerError:
        raise NoAnswerError(
            "The forecast cannot be checked: without the last year, the records are too few."
        ) from None
    worlds = Worlds.of(draws, standing.known, fit.process.bill_variation, fit.process.max_age)
    start = Start(standing.assets[ran], standing.age[ran], np.zeros(ran.sum()), use[ran])
    year = simulate(worlds, standing.known, start, Practice(), years=1, seed=0)
    held_out = ~standing.is_known & np.isin(priced.life, lives[ran])
    return Holdout(
        central((year.repairs + year.services)[:, 0]),
        float(priced.cost[held_out].sum()),
        int(ran.sum()),
    )


def _a_year_ago(records: ClassRecords, priced: Histories) -> Standing:
    if records.as_of is not None:
        return standing_on(records, priced, records.as_of - np.timedelta64(365, "D"))
    year = (records.units.per_year or 0.0) * records.assets.in_service
    return standing_at(priced, total_ages(priced) - year)


def _sample(records: ClassRecords, priced: Histories) -> tuple[ClassRecords, Histories]:
    count = records.assets.names.size
    chosen = np.sort(np.random.default_rng(0).choice(count, MOST_SIMULATED, replace=False))
    assets = Assets(**{name: values[chosen] for name, values in vars(records.assets).items()})
    return replace(records, assets=assets), priced.of_assets(chosen)
