"""The advice on services, on long repairs and on replacement."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import FleetplanError, NoAnswerError
from ...fitting import records_begin_late
from ...policies.cost_limits import EconomicLife, own_decision
from ...records import ClassRecords, Histories, Kind
from ...studies import cost_limit, pm_interval, repair_limit
from ...studies.base import Origin, Study
from ...units import Units, number, percent
from .. import replacement
from .base import Advice, S
from .savings import NOTHING, negligible, saving_basis, saving_range, weighed

_BEYOND_THE_RECORDS = "beyond the records"
_AGES_UNKNOWN = "Import in-service dates before relying on the replacement rule."
_PLENTY_OF_REPAIRS = 200
"""With so many, no draw would turn a negligible saving into one worth acting on."""


def advise_on_pm(records: ClassRecords) -> Advice[pm_interval.PMStudy]:
    advice = _or_refusal(Advice(question="pm_interval"), records, pm_interval.study, _pm)
    if advice.study:
        today = advice.study.today["interval"] if advice.study.today else None
    else:
        today = records.settings.current_pm_interval or _usual_gap(records.histories)
    said = f"every {records.units.age(today, 2)}" if today else "no schedule"
    return replace(advice, today=said, age_today=today)


def advise_on_repair_limit(records: ClassRecords) -> Advice[repair_limit.RepairLimitStudy]:
    today = records.settings.current_repair_limit
    known = Advice[Any](
        question="repair_limit",
        today=f"at {number(today)} hours" if today else "no limit",
        age_today=today,
    )
    return _or_refusal(known, records, repair_limit.study, _repair_limit)


def advise_on_replacement(records: ClassRecords) -> Advice[cost_limit.CostLimitStudy]:
    return _or_refusal(Advice(question="cost_limit"), records, cost_limit.study, _replacement)


def keeps_assets(found: cost_limit.CostLimitStudy) -> bool:
    """Whether replacing pays at no age that the records have come near."""
    decision, oldest = found.policy.optimum().decision, found.fit.histories.oldest
    return decision["rule"] == "economic_life" and decision["age"] >= cost_limit.FAR_BEYOND * oldest


def _usual_gap(histories: Histories) -> float | None:
    """The median age between services, which needs no fit."""
    serviced = histories.kind == Kind.PREVENTIVE
    gaps = np.diff(histories.age[serviced])[np.diff(histories.life[serviced]) == 0]
    gaps = gaps[gaps > 0]
    return float(np.median(gaps)) if gaps.size >= max(histories.asset_count, 3) else None


def _or_refusal(
    known: Advice[S],
    records: ClassRecords,
    study: Callable[[ClassRecords], S],
    complete: Callable[[Advice[S], S, ClassRecords], Advice[S]],
) -> Advice[S]:
    try:
        found = study(records)
        return complete(replace(known, study=found), found, records)
    except pm_interval.IdleServicesError as finding:
        return replace(known, instruction="No interval pays", reason=str(finding))
    except FleetplanError as refusal:
        return replace(known, reason=str(refusal))


def _pm(advice: Advice[Any], found: pm_interval.PMStudy, records: ClassRecords) -> Advice[Any]:
    best, units = found.policy.optimum(), records.units
    flags = _assumed(found, preventive_cost="assumed costs", repair_cost="assumed costs")
    if records.settings.records_begin is None and records_begin_late(records.histories):
        flags += ("early records missing",)
    if best.verdict != "between":
        # Services are also done for safety, warranty and the law, so dropping them is no saving.
        return replace(
            weighed(replace(advice, flags=flags), found, 0.0),
            instruction="No interval pays",
            reason="Services prevent fewer failures than they cost. Keep those that safety, "
            "warranty or the law requires: the plan counts no saving from dropping any.",
        )
    if _assumed(found, pm_degree="assumed effect"):
        if found.origin_of("preventive_cost") is Origin.ASSUMED:
            raise NoAnswerError(
                "The records show neither what a service costs nor what it does. Import the "
                "preventive work orders, or set the cost and the effect of a service."
            )
        flags += ("assumed effect",)
    low, high = found.policy.near_optimal(best)
    advice = replace(
        advice,
        instruction=f"Every {units.age(best.decision['interval'], 2)}",
        reason=f"Anywhere from {number(low, 2)} to {units.age(high, 2)} costs within 5% of the "
        "best.",
        age=best.decision["interval"],
        flags=flags + _extrapolated(found, best.decision["interval"]),
    )
    advice = weighed(advice, found, saving_basis(records)[0])
    return advice if advice.sureness == "low" else replace(advice, doubts=tuple(found.doubts()))


def _repair_limit(
    advice: Advice[Any], found: repair_limit.RepairLimitStudy, records: ClassRecords
) -> Advice[Any]:
    best, today = found.policy.optimum(), found.cost_today(found.policy)
    limit = best.decision["limit"]
    flags = _assumed(found, repair_cost_rate="assumed costs", replacement_cost="assumed price")
    if limit == math.inf:
        instruction = "Finish every repair"
        reason = "Too few repairs run long enough for an exchange unit to pay."
    else:
        instruction = f"Stop at {number(limit, 2)} hours" if limit else "Exchange at once"
        share = percent(float(found.policy.repair_time.survival(limit)))
        reason = f"About {share} of repairs would then end with an exchange unit."
        flags += _extrapolated(found, limit) + ("uncertain hourly cost",) * found.overpriced
        advice = replace(advice, age=limit)
    repairs = saving_basis(records)[0] * found.repair_count / (records.histories.exposure or 1.0)
    doubts = tuple(found.doubts())
    advice = replace(advice, instruction=instruction, reason=reason, flags=flags, doubts=doubts)
    if negligible(today, best.cost) and len(found.durations) >= _PLENTY_OF_REPAIRS:
        return replace(advice, saving=NOTHING)
    return weighed(advice, found, repairs)


def _replacement(
    advice: Advice[Any], found: cost_limit.CostLimitStudy, records: ClassRecords
) -> Advice[Any]:
    policy, units = found.policy, records.units
    best, today = policy.optimum(), found.cost_today(policy)
    flags = _assumed(
        found, **{"cost_process.mean_bill": "assumed costs", "replacement_cost": "assumed price"}
    )
    if replacement.beyond_the_records(policy, units, found.fit.histories.oldest):
        flags += (_BEYOND_THE_RECORDS,)
    saving, doubts = None, found.doubts()
    if today is not None:
        saving = NOTHING
        if not negligible(today, best.cost):
            # A cost limit is simulated afresh in every draw.
            limited = best.decision["rule"] != "economic_life"
            saving = saving_range(found, today - best.cost, slow=limited)
    return replace(
        advice,
        instruction=_replacement_instruction(found, units),
        reason=replacement.reason(policy, found),
        age=None if keeps_assets(found) else own_decision(best.decision).get("age"),
        cost_limit=own_decision(best.decision).get("limit"),
        today=f"at {replacement.long_age(found.today['age'], units)}"
        if found.today
        else advice.today,
        age_today=found.today["age"] if found.today else None,
        saving=saving and saving.times(saving_basis(records)[0]),
        chance=_chance_of_fixed_age(found) if best.decision["rule"] == "economic_life" else 1.0,
        flags=flags + ("weak evidence",) * bool(doubts),
        doubts=(*doubts, *[_AGES_UNKNOWN] * (not records.ages_known)),
    )


def _chance_of_fixed_age(found: cost_limit.CostLimitStudy) -> float:
    """The share of plausible fits that agree on whether replacing pays at the ages on record.

    A cost limit needs no such figure, as the replay has had to confirm it.
    """
    by_age, oldest = found.policy.sibling(EconomicLife), found.fit.histories.oldest
    ages = []
    for draw in found.draws() if found.draws else ():
        with suppress(FleetplanError):
            ages.append(by_age.with_values(draw).minimum().at)
    drawn = np.array(ages)
    # An age near the oldest is much the same advice as either answer.
    if keeps_assets(found):
        agreed = drawn >= oldest / cost_limit.FAR_BEYOND
    else:
        agreed = drawn < oldest * cost_limit.FAR_BEYOND
    return float(agreed.mean()) if ages else 0.0


def _replacement_instruction(found: cost_limit.CostLimitStudy, units: Units) -> str:
    if keeps_assets(found):
        return f"Keep for {replacement.long_age(found.fit.histories.oldest, units, 2)} or more"
    decision, period = found.policy.optimum().decision, units.period(found.policy.typical_age)
    when = replacement.instruction(
        decision["rule"], own_decision(decision), units, period, brief=True
    )
    return when[0].upper() + when[1:]


def _assumed(found: Study[Any], **flags: str) -> tuple[str, ...]:
    raised = [flag for path, flag in flags.items() if found.origin_of(path) is Origin.ASSUMED]
    return tuple(dict.fromkeys(raised))


def _extrapolated(found: Study[Any], decision: float) -> tuple[str, ...]:
    usual = found.today[found.policy.decision] if found.today else 0.0
    furthest = max(decision, usual if usual < math.inf else 0.0)
    return (_BEYOND_THE_RECORDS,) if furthest > (found.observed_up_to or math.inf) else ()
