"""Whether to change a part on a schedule, from the times between its failures."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import InputError, NoAnswerError
from ...fitting import LifetimeFit, fit_history, pm_verdict, rank_lifetimes
from ...fitting.finding import FEWEST_TO_DECIDE
from ...fitting.ranking import CLOSE_AIC
from ...policies.base import CurvePolicy, Decision
from ...policies.replacement.rules.scheduled import AgeReplacement, BlockReplacement
from ...policies.replacement.rules.standby import StandbyAgeReplacement
from ...records import ClassRecords, Durations, Histories, Kind
from ...units import counted, rounded
from ..base import DRAWS, Draw, Origin, Sourced, Study, exceeds, first_known, mean_factors, vary
from ..prices import known, positive_mean, repair_price

PART_RULES: dict[str, type[CurvePolicy]] = {
    "age": AgeReplacement,
    "block": BlockReplacement,
    "standby": StandbyAgeReplacement,
}

_PLANNED_SHARE = 0.4
"""Unless recorded, a planned change takes this share of the cost and time of a failure."""
_REPAIR_SHARE = 0.01
"""Unless recorded, a repair takes this share of a mean life."""
_HOURS = {"hours": 1.0, "days": 24.0}
_RARELY_PLANNED = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class PartStudy(Study[CurvePolicy]):
    fit: LifetimeFit
    durations: Durations
    histories: Histories

    def doubts(self) -> Sequence[str]:
        """Whether failures follow services or the asset's age, not the time since the last."""
        with suppress(NoAnswerError):
            serviced = fit_history(self.histories, "power_law", "estimated")
            if exceeds(serviced, "shape", 1.0) and pm_verdict(serviced).significant:
                return (
                    "Services hold its wear down, and this answer counts on them going on. See "
                    "the PM interval page.",
                )
        as_old, as_new = (
            fit_history(self.histories, model, "none") for model in ("power_law", "renewal")
        )
        if as_new.aic < as_old.aic + 2 * CLOSE_AIC:
            return ()
        return (
            "The records look more like repairs that leave it as old as it was than like new "
            "parts, so this rule may not apply. Try the PM interval page.",
        )


def most_changed_part(records: ClassRecords) -> str:
    """The component that is most often changed before it fails, or else the first."""
    histories = records.histories
    changed = histories.component[(histories.kind == Kind.RENEWAL) & (histories.component >= 0)]
    return records.components[int(np.bincount(changed, minlength=1).argmax())]


def part_study(records: ClassRecords, rule: str, component: str | None = None) -> PartStudy:
    """With no ``component``, each asset is itself a part that is made new whenever it fails."""
    if rule not in PART_RULES:
        raise InputError(f"rule cannot be {rule!r:.60}; allowed: {', '.join(PART_RULES)}.")
    index = None if component is None else records.component_index(component)
    histories = _histories(records, index)
    durations = histories.lifetimes()
    if durations.finished.sum() < FEWEST_TO_DECIDE:
        raise NoAnswerError(
            f"Fewer than {FEWEST_TO_DECIDE} parts have been followed from new to a failure, so "
            "nothing shows how long one lasts. Choose another part, or import a longer history."
        )
    fit = _chosen_fit(durations)
    own = np.ones_like(histories.failed) if index is None else histories.component == index
    planned = own & np.isin(histories.kind, _changes(records, index))
    bills = {
        "failure_cost": known(histories.cost[histories.failed]),
        "preventive_cost": known(histories.cost[planned]),
    }
    inputs = _times(records, index, fit) if rule == "standby" else _prices(records, index, bills)
    fields = {path.partition(".")[0]: _field(path, value) for path, (value, _) in inputs.items()}
    policy = PART_RULES[rule].parse({"lifetime": fit.distribution, **fields})
    origins = {path: origin for path, (_, origin) in inputs.items()}
    recorded = {path: bills[path] for path in bills if origins.get(path) is Origin.RECORDS}
    failures, changes = int(durations.finished.sum()), int(planned.sum())
    today: Decision | None = None
    if changes <= _RARELY_PLANNED * failures:
        today = {policy.decision: math.inf}
    elif rule != "block":
        today = {"age": float(np.median(histories.restarted(histories.failed).age[planned]))}
    return PartStudy(
        policy=policy,
        origins={"lifetime": Origin.RECORDS, **origins},
        basis=f"{counted(failures, 'failure')} and {counted(changes, 'planned change')}",
        caveats=(*_caveats(component), *fit.notes, *records.caveats),
        today=today,
        observed_up_to=float(durations.lengths.max()),
        draws=lambda: _draws(fit, recorded),
        fit=fit,
        durations=durations,
        histories=histories,
    )


def _changes(records: ClassRecords, component: int | None) -> list[Kind]:
    """The kinds of order that fit a new part before it has failed."""
    serviced = component is None and records.settings.pm_effect == "renews"
    return [Kind.RENEWAL, Kind.PREVENTIVE] if serviced else [Kind.RENEWAL]


def _histories(records: ClassRecords, component: int | None) -> Histories:
    if component is not None:
        return records.histories.of_component(component)
    serviced = Kind.PREVENTIVE in _changes(records, component)
    return records.histories.restarted(serviced & (records.histories.kind == Kind.PREVENTIVE))


def _chosen_fit(durations: Durations) -> LifetimeFit:
    """The Weibull, whose draws span wear and no wear, unless another law is clearly better."""
    ranking = rank_lifetimes(durations)
    close = "weibull" in ranking.fits and ranking.behind("weibull") < 2 * CLOSE_AIC
    finite = (fit for fit in ranking.fits.values() if math.isfinite(fit.distribution.mean))
    return ranking.fits["weibull"] if close else next(finite, None) or ranking.best


def _prices(
    records: ClassRecords, component: int | None, bills: dict[str, Floats]
) -> dict[str, Sourced]:
    """The class's prices are for the whole asset, so they do not overrule a component's bills."""
    failure, setting = repair_price(records), None
    if component is not None:
        failure = first_known(None, positive_mean(bills["failure_cost"]), failure.value)
    elif Kind.PREVENTIVE in _changes(records, component):
        setting = records.settings.preventive_cost
    assumed = rounded(_PLANNED_SHARE * failure.value, 2)
    planned = first_known(setting, positive_mean(bills["preventive_cost"]), assumed)
    return {"failure_cost": failure, "preventive_cost": planned}


def _times(records: ClassRecords, component: int | None, fit: LifetimeFit) -> dict[str, Sourced]:
    repairs, unit = records.repairs, _HOURS.get(records.units.time)
    own = repairs.finished & (component is None or repairs.component == component)
    recorded = positive_mean(known(repairs.hours[own]) / unit) if unit else None
    repair = first_known(None, recorded, rounded(_REPAIR_SHARE * fit.distribution.mean, 2))
    planned = Sourced(rounded(_PLANNED_SHARE * repair.value, 2), Origin.ASSUMED)
    return {"failure_repair_time.scale": repair, "preventive_time.scale": planned}


def _field(path: str, value: float) -> Any:
    return {"family": "exponential", "scale": value} if path.endswith(".scale") else value


def _caveats(component: str | None) -> Iterator[str]:
    if component is None:
        yield (
            "Each asset is taken as one part that is like new after every failure. If repairs "
            "leave it as old as it was, use the PM interval page instead."
        )
    else:
        yield "Every failure of this part is taken to fit a new one, and an asset to have only one."


def _draws(fit: LifetimeFit, bills: dict[str, Floats]) -> list[Draw]:
    draws = [_inputs_of(law.as_json()) for law in fit.draws(DRAWS)]
    for seed, (path, recorded) in enumerate(bills.items(), start=1):
        vary(draws, path, recorded.mean() * mean_factors(recorded, seed=seed))
    return list(draws)


def _inputs_of(law: dict[str, Any]) -> dict[str, float]:
    inputs = {f"lifetime.{key}": value for key, value in law.items() if isinstance(value, float)}
    return inputs | ({"lifetime.w.0.1": law["w"][0][1]} if "w" in law else {})
