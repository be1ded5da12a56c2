"""A class's replacement rule: the model proposes, and the replay on its records must agree."""

import math
from dataclasses import dataclass
from typing import Any

from ..errors import NoAnswerError
from ..policies.cost_limits import RULES, WORTHWHILE, CostLimitOrAge, RuleName
from ..records import ClassRecords
from ..scenario import jsonable
from ..studies.cost_limit import CostLimitStudy, study
from ..units import Units, percent
from .replay import Replay, replay

_PROOF: dict[RuleName, tuple[float, float]] = {
    "total_cost_limit": (WORTHWHILE / 2, 0.8),
    "cost_rate_limit": (WORTHWHILE, 0.975),
    "age_and_total_cost_limit": (WORTHWHILE, 0.975),
}
"""What each limit must save in the replay over a simpler rule, and how surely. The simplest needs
least, since the assets have by then been shown to differ, which is what it gains from."""
_FAR_BEYOND = 1.25
"""An age this many times the oldest on record is no longer given as advice."""

RULE_NAMES: dict[RuleName, str] = {
    "economic_life": "Fixed age",
    "total_cost_limit": "Limit on total cost",
    "cost_rate_limit": "Limit on average cost",
    "age_and_total_cost_limit": "Limit on total cost, or age",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class ReplacementStudy(CostLimitStudy):
    """Its policy's ``candidates`` are the rules that the records support."""

    replay: Replay | None
    replay_refusal: str


def replacement_study(records: ClassRecords) -> ReplacementStudy:
    modelled = study(records)
    replayed, refusal = None, ""
    try:
        replayed = replay(modelled.policy, modelled.fit)
    except NoAnswerError as error:
        refusal = str(error)
    supported = _supported(modelled.policy, replayed)
    narrowed = vars(modelled) | {"policy": modelled.policy.with_values({"candidates": supported})}
    return ReplacementStudy(**narrowed, replay=replayed, replay_refusal=refusal)


def recommend_replacement(found: ReplacementStudy, units: Units) -> dict[str, Any]:
    """The plan's entry for a class, in plain JSON types. Savings are shares of the cost."""
    policy, replayed, oldest = found.policy, found.replay, found.fit.histories.oldest
    best = policy.outcomes[policy.recommended]
    extrapolated = best.policy.mean_life(best.optimum.decision) > oldest
    entry = {
        "recommended": policy.recommended,
        "policies": {
            rule: outcome.result() | (replayed.result(rule) if replayed else {})
            for rule, outcome in policy.outcomes.items()
        },
        "advice": advice(policy, units, oldest),
        "reason": reason(policy, found),
        "confident": not (extrapolated or found.doubts),
        "extrapolated": extrapolated,
        "oldest_age": oldest,
        "max_age": found.fit.process.max_age,
        "replayed_up_to_age": replayed.up_to_age if replayed else None,
        "today": found.today and {**found.today, "cost": policy.cost_of(found.today)},
        "caveats": [*beyond_the_records(policy, units, oldest), *found.caveats],
    }
    return jsonable(entry)


def instruction(policy: CostLimitOrAge, rule: RuleName, units: Units) -> str:
    """When a rule, at its best, replaces an asset: "at 9 years"."""
    decision = policy.outcomes[rule].optimum.decision
    age, limit = decision.get("age", math.inf), decision.get("limit", math.inf)
    if rule == "cost_rate_limit" and limit < math.inf:
        span, period = units.period(policy.typical_age)
        start = f", from {units.age(policy.min_age, 2)} on" if policy.min_age else ""
        return f"when its costs since new average {units.money(limit * span)} {period}{start}"
    parts = [f"when its costs since new reach {units.money(limit)}"] if limit < math.inf else []
    parts += [f"at {units.age(age)}"] if age < math.inf else []
    return ", or ".join(parts) or "never, on cost alone"


def advice(policy: CostLimitOrAge, units: Units, oldest: float = math.inf) -> str:
    """What to do, in one sentence. ``oldest`` is the greatest age on record."""
    age = policy.outcomes["economic_life"].optimum.decision["age"]
    if policy.recommended != "economic_life" or age < _FAR_BEYOND * oldest:
        return f"Replace an asset {instruction(policy, policy.recommended, units)}."
    if math.isinf(oldest):
        return "Keep the assets: their costs do not rise enough to pay for new ones."
    return (
        f"Keep the assets: replacing does not pay up to {units.age(oldest, 2)}, the oldest on "
        "record."
    )


def reason(policy: CostLimitOrAge, found: ReplacementStudy | None = None) -> str:
    """Why this rule and not another. ``found`` is the evidence, where there are records."""
    chosen, outcomes = policy.recommended, policy.outcomes
    rival = max(list(outcomes)[1:], key=lambda rule: outcomes[rule].saving)
    if chosen != "economic_life":
        text = f"That costs {percent(outcomes[chosen].saving)} less than the best fixed age"
        if found is None or found.replay is None:
            return f"{text}, because costly assets go early and cheap ones stay."
        return f"{text}. Replayed on the records, it {_replayed(found.replay, chosen)}."
    saving = outcomes[rival].saving
    if saving < WORTHWHILE or found is None or rival in policy.candidates:
        gain = f"only {percent(saving)}" if saving >= 0.001 else "nothing"
        alike = found is not None and not found.fit.factors.differ
        cause = ": the records show no asset to be lastingly worse than the rest" if alike else ""
        return f"A cost limit would save {gain}{cause}."
    text = f"By the model a cost limit would save {percent(saving)}"
    if not found.fit.factors.differ:
        return f"{text}, but the records show no asset to be lastingly worse than the rest."
    if found.replay is None:
        return f"{text}, but that is untested. {found.replay_refusal}"
    return f"{text}, but replayed on the records it {_replayed(found.replay, rival)}."


def beyond_the_records(policy: CostLimitOrAge, units: Units, oldest: float) -> list[str]:
    """A caveat if the recommended rule keeps assets longer than any on record."""
    own, best, _ = policy.outcomes[policy.recommended]
    life = own.mean_life(best.decision)
    if life <= oldest:
        return []
    return [
        f"The costs shown assume a life of {units.age(life, 2)}, and the oldest asset on record "
        f"has {units.age(oldest, 2)}. Beyond that the model is a guess: look again as they age."
    ]


def _supported(policy: CostLimitOrAge, replayed: Replay | None) -> tuple[RuleName, ...]:
    """Each rule that the replay shows to beat the simpler ones already supported."""
    supported = [RULES[0]]
    for rule in policy.candidates[1:]:
        margin, needed = _PROOF[rule]
        if replayed and replayed.chance(rule, beats=supported[-1], by=margin) >= needed:
            supported.append(rule)
    return tuple(supported)


def _replayed(replayed: Replay, rule: RuleName) -> str:
    value, low, high = replayed.saving(rule)
    if low == high == 0:
        return "makes no difference over the ages they cover"
    effect = f"saves {percent(value)}" if value >= 0 else f"costs {percent(-value)} more"
    return f"{effect} (95% range of the saving: {percent(low)} to {percent(high)})"
