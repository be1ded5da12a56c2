"""A class's replacement rule: the model proposes, and the replay on its records must agree."""

import math
from typing import Any

from ..policies.base import Decision
from ..policies.cost_limits import WORTHWHILE, CostLimitOrAge, RuleName, own_decision
from ..scenario import jsonable
from ..studies.base import Origin
from ..studies.cost_limit import FAR_BEYOND, CostLimitStudy
from ..studies.replay import Replay
from ..units import DAYS_A_YEAR, Units, number, percent

Period = tuple[float, str]
"""The span that cost rates are quoted over, and its name."""

RULE_NAMES: dict[RuleName, str] = {
    "economic_life": "Fixed age",
    "total_cost_limit": "Total cost limit",
    "cost_rate_limit": "Average cost limit",
    "age_and_total_cost_limit": "Total limit or age",
}


def recommend_replacement(found: CostLimitStudy) -> dict[str, Any]:
    """The plan's entry for a class, in plain JSON types. Savings are shares of the cost."""
    policy, replayed, oldest = found.policy, found.replay, found.fit.histories.oldest
    units = found.records.units
    what_to_do = advice(policy.optimum().decision, units, units.period(policy.typical_age), oldest)
    if found.origin_of("replacement_cost") is Origin.ASSUMED:
        price = units.money(policy.replacement_cost)
        what_to_do = f"At an assumed price of {price}: {what_to_do[0].lower()}{what_to_do[1:]}"
    entry = {
        "recommended": policy.recommended,
        "policies": {
            rule: outcome.result() | (replayed.result(rule) if replayed else {})
            for rule, outcome in policy.outcomes.items()
        },
        "advice": what_to_do,
        "reason": reason(policy, found),
        "oldest_age": oldest,
        "max_age": policy.value_at("cost_process.max_age"),
        "replayed_up_to_age": replayed.up_to_age if replayed else None,
        "today": found.today and {**found.today, "cost": policy.cost_of(found.today)},
        "caveats": [*beyond_the_records(policy, units, oldest), *found.doubts(), *found.caveats],
    }
    return jsonable(entry)


def instruction(
    rule: RuleName, decision: Decision, units: Units, period: Period, *, brief: bool = False
) -> str:
    """When a rule replaces an asset, from its own decision: "at 9 years"."""
    age, limit = decision.get("age", math.inf), decision.get("limit", math.inf)
    if limit == 0 and not decision.get("min_age"):
        return "at its first cost"
    if rule == "cost_rate_limit" and limit < math.inf:
        rate, start = f"{units.money(limit * period[0])} {period[1]}", decision["min_age"]
        when = f"at {rate}" if brief else f"when its costs since new average {rate}"
        return f"{when}, after {units.age(start, 2)}" if start else when
    parts = []
    if limit < math.inf:
        total = units.money(limit, 2 if limit >= 1000 else 3)
        parts.append(f"at {total} spent" if brief else f"when its costs since new reach {total}")
    if age < math.inf:
        parts.append(f"at {long_age(age, units)}")
    return ", or ".join(parts) or "as late as possible"


def long_age(age: float, units: Units, digits: int = 3) -> str:
    """Nobody thinks of a machine's life in days, so those are also given in years."""
    years = units.time == "days" and age > 2 * DAYS_A_YEAR
    return units.age(age, digits) + years * f" ({number(age / DAYS_A_YEAR, 2)} years)"


def advice(decision: Decision, units: Units, period: Period, oldest: float = math.inf) -> str:
    """A comparison's decision in one sentence. ``oldest`` is the greatest age on record."""
    rule = decision["rule"]
    if rule != "economic_life" or decision["age"] < FAR_BEYOND * oldest:
        return f"Replace an asset {instruction(rule, own_decision(decision), units, period)}."
    if math.isinf(oldest):
        return "Keep the assets as long as possible."
    return f"Keep the assets to at least {units.age(oldest)}, the oldest on record."


def reason(policy: CostLimitOrAge, found: CostLimitStudy | None = None) -> str:
    """Why this rule and not another. ``found`` is the evidence, where there are records."""
    chosen, outcomes = policy.recommended, policy.outcomes
    rival = max(list(outcomes)[1:], key=lambda rule: outcomes[rule].saving)
    if chosen != "economic_life":
        text = f"That costs {percent(outcomes[chosen].saving)} less than the best fixed age"
        if found is None or found.replay is None:
            return f"{text}, because costly assets go early and cheap ones stay."
        if policy != found.policy:
            return f"{text}. The Evidence tab replays it on the records."
        return f"{text}. {_replayed(found.replay, chosen, found.records.units)}"
    saving = outcomes[rival].saving
    if saving < WORTHWHILE or found is None or rival in policy.candidates:
        gain = f"only {percent(saving)}" if saving >= 0.001 else "nothing"
        alike = found is not None and not policy.value_at("cost_process.factor_variance")
        cause = ": the records show no asset to be lastingly worse than the rest" if alike else ""
        kept = math.isinf(outcomes[chosen].optimum.decision["age"])
        lead = "Costs do not rise enough to pay for an earlier replacement. " if kept else ""
        return f"{lead}A cost limit would save {gain}{cause}."
    text = f"By the model a cost limit would save {percent(saving)}"
    if found.replay is None:
        return f"{text}, but the records are too thin to confirm it."
    if policy != found.policy:
        return f"{text}, but the replay on the records did not confirm one."
    return f"{text}, which is unconfirmed. {_replayed(found.replay, rival, found.records.units)}"


def beyond_the_records(policy: CostLimitOrAge, units: Units, oldest: float) -> list[str]:
    """A caveat if the recommended rule keeps assets longer than any on record."""
    own, best, _ = policy.outcomes[policy.recommended]
    life = own.mean_life(best.decision)
    if life <= oldest * (1 + 1e-9):
        return []
    return [
        f"The costs shown assume a life of {units.age(life, 2)}, and the oldest asset on record "
        f"has {units.age(oldest)}. Beyond that the model is a guess: look again as they age."
    ]


def _replayed(replayed: Replay, rule: RuleName, units: Units) -> str:
    value, low, high = replayed.saving(rule)
    lead = f"Replayed on the records, up to {units.age(replayed.up_to_age, 2)}, it"
    if low == high == 0:
        return f"{lead} makes no difference."
    return f"{lead} saves {percent(value)} ({percent(low)} to {percent(high)})."
