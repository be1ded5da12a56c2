"""The quote check for one asset, on the same fitted costs as the cost-limit question."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...distributions import Lognormal, Weibull
from ...errors import InputError
from ...fitting.jump_costs import JumpCostFit
from ...policies.replacement.spending.quote import QuoteCheck
from ...records import ClassRecords
from ...units import counted, number, rounded
from .. import cost_limit
from ..base import Draw, Origin, Study

_EXAMPLE_QUOTE = 0.1
"""Until a quote is entered, this share of the price stands in for it."""
_LEAST_SPREAD = 0.01


@dataclass(frozen=True, eq=False)
class ClassCosts:
    """What all the assets of a class share, so that choosing another fits nothing again."""

    study: cost_limit.CostLimitStudy

    @cached_property
    def draws(self) -> Sequence[Draw]:
        return self.study.draws() if self.study.draws else ()

    @cached_property
    def doubts(self) -> Sequence[str]:
        return self.study.doubts()


@dataclass(frozen=True, eq=False, kw_only=True)
class QuoteStudy(Study[QuoteCheck]):
    costs: ClassCosts
    asset: str

    @property
    def fit(self) -> JumpCostFit:
        return self.costs.study.fit

    @property
    def age_today(self) -> float | None:
        """The age at which the class is replaced today, where that is known."""
        today = self.costs.study.today
        return today["age"] if today else None

    def doubts(self) -> Sequence[str]:
        return self.costs.doubts


def assets_to_check(records: ClassRecords) -> tuple[Ints, Floats]:
    """The assets in service, or all if none is, and their ages. The youngest comes first."""
    histories = records.histories
    latest = np.flatnonzero(np.append(np.diff(histories.asset) != 0, True)[: len(histories)])
    running = latest[records.assets.in_service[histories.asset[latest]]]
    lives = running if running.size else latest
    lives = lives[np.argsort(histories.end[lives], kind="stable")]
    return histories.asset[lives], histories.end[lives]


def quote_study(records: ClassRecords, name: str | None = None) -> QuoteStudy:
    """With no ``name``, for an asset of middling age."""
    costs = _class_costs(records)
    fleet = costs.study
    fit, prices, process = fleet.fit, fleet.policy, fleet.fit.process
    asset, age = _find(records, name)
    name = str(records.assets.names[asset])
    spread = max(math.sqrt(math.log1p(process.bill_variation**2)), _LEAST_SPREAD)
    fitted = _failures_and_bills(dict(process), spread)
    policy = QuoteCheck.parse(
        {
            "lifetime": Weibull(shape=process.shape, scale=process.scale),
            "repair_bill": Lognormal(mu=fitted["repair_bill.mu"], sigma=spread),
            "bill_growth": process.bill_growth,
            "failure_cost": prices.replacement_cost,
            "routine_cost_rate": process.routine_cost_rate,
            "resale": prices.resale,
            "discount_rate": prices.discount_rate,
            "max_age": process.max_age,
            "age": age,
            "quote": rounded(_EXAMPLE_QUOTE * prices.replacement_cost, 1),
            "failure_factor": float(fit.factors.factors[asset]) if fit.factors.differ else 1.0,
        }
    )
    return QuoteStudy(
        policy=policy,
        origins=_origins(fleet),
        basis=fleet.basis,
        caveats=(*_caveats(records, fit, asset), *fleet.fit_caveats),
        draws=lambda: _draws(costs, asset, spread),
        costs=costs,
        asset=name,
    )


@lru_cache(maxsize=2)
def _class_costs(records: ClassRecords) -> ClassCosts:
    return ClassCosts(cost_limit.study(records))


def _find(records: ClassRecords, name: str | None) -> tuple[int, float]:
    assets, ages = assets_to_check(records)
    places = (
        [assets.size // 2] if name is None else np.flatnonzero(records.assets.names[assets] == name)
    )
    if not len(places):
        raise InputError(f"This class has no asset {name!r:.60} in service.")
    return int(assets[places[0]]), float(ages[places[0]])


def _failures_and_bills(process: Mapping[str, Any], spread: float) -> dict[str, float]:
    """The inputs of a jump-cost process, under the paths that the quote check gives them."""
    return {
        "lifetime.shape": process["shape"],
        "lifetime.scale": process["scale"],
        "repair_bill.mu": math.log(process["mean_bill"]) - spread**2 / 2,
        "bill_growth": process["bill_growth"],
    }


def _origins(fleet: cost_limit.CostLimitStudy) -> dict[str, Origin]:
    same = {
        "lifetime": "cost_process",
        "age": "cost_process",
        "failure_factor": "cost_process",
        "routine_cost_rate": "cost_process",
        "repair_bill.mu": "cost_process.mean_bill",
        "repair_bill.sigma": "cost_process.bill_variation",
        "bill_growth": "cost_process.bill_growth",
        "failure_cost": "replacement_cost",
        "resale.share": "resale.share",
        "resale.half_life": "resale.half_life",
        "discount_rate": "discount_rate",
    }
    return {path: fleet.origin_of(theirs) for path, theirs in same.items()}


def _caveats(records: ClassRecords, fit: JumpCostFit, asset: int) -> Iterator[str]:
    factors, name = fit.factors, records.assets.names[asset]
    if factors.differ:
        had, due = counted(int(factors.failures[asset]), "failure"), factors.expected[asset]
        yield (
            f"{factors.sentence} Asset {name} has had {had} where {number(due)} were due, and is "
            f"taken to go on failing {factors.factors[asset]:.2f} times as often as the average "
            "asset that would replace it."
        )
    else:
        yield f"{factors.sentence} So asset {name} counts as an average one."
    yield (
        "A repair is taken to leave an asset as old as it was, and no asset to be kept beyond "
        f"{records.units.age(fit.process.max_age)}, well past the oldest on record."
    )


def _draws(costs: ClassCosts, asset: int, spread: float) -> Sequence[Draw]:
    """Each draw of the class, with the asset's factor drawn given that class."""
    fit, rng = costs.study.fit, np.random.default_rng(0)
    lives = fit.histories.asset == asset
    watched = np.array([fit.histories.entry[lives], fit.histories.end[lives]])
    draws = []
    for drawn in costs.draws:
        process = {path.removeprefix("cost_process."): value for path, value in drawn.items()}
        expected = np.diff((watched / process["scale"]) ** process["shape"], axis=0).sum()
        prior = 1 / max(process["factor_variance"], 1e-9)
        factor = float(rng.gamma(prior + fit.factors.failures[asset]) / (prior + expected))
        draws.append(_failures_and_bills(process, spread) | {"failure_factor": factor})
    return draws
