"""How sure an answer is, in a planner's words."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from engine import FleetplanError
from engine.policies.base import Policy
from engine.studies.base import Draw, Study
from engine.studies.uncertainty import Uncertainty, hangs_on, uncertainty
from engine.units import percent

from ..cache import give_way, remember
from .case import Solved


def how_sure(solved: Solved[Any]) -> tuple[str, str]:
    """A word or a percentage, and the note that continues it."""
    study, terms = solved.case.study, solved.terms
    if study.draws is None:
        return "–", "Only records can tell"
    try:
        found = _uncertainty(study, solved.policy)
    except FleetplanError as refusal:
        return "Unsure", str(refusal)
    # A few hundred draws cannot tell certainty from 99%.
    chance = "Over 99%" if found.verdict_chance > 0.99 else percent(found.verdict_chance)
    note = f"that {terms.verdicts[solved.optimum.verdict].lower()} is right. "
    guess = terms.guess or _telling_guess(solved)
    if terms.unsure:
        chance, note = "Unsure", f"{terms.unsure} "
    elif guess:
        note = f"on the assumed {guess}. If that holds, {chance.lower()} sure {note}"
        chance = "Depends"
    elif solved.assumed:
        note = f"{note.removesuffix('. ')}, on the assumed figures. "
    if terms.own_range and (own := terms.own_range(solved.optimum, found)):
        note += f"95% range: {own}. "
    elif isinstance(found.low, float) and isinstance(found.high, float) and found.low < found.high:
        note += f"95% range: {terms.say_range(found.low, found.high)}. "
    note += _if_wrong(solved, found.expected_regret, doubted=bool(guess or terms.unsure))
    return chance, note


def _if_wrong(solved: Solved[Any], regret: float, doubted: bool) -> str:
    if math.isinf(regret):
        return "If wrong, the cost could keep growing."
    if regret >= 0.001 * abs(solved.optimum.cost):
        return f"Expected cost of being wrong: {solved.terms.say_cost(regret)}."
    # The draws leave out such a doubt, so a tiny figure would be false comfort.
    return "" if doubted else "Expected cost of being wrong: under 0.1%."


def _telling_guess(solved: Solved[Any]) -> str:
    """The first assumed input that would change the answer if it were halved or doubled."""
    for item in solved.assumed:
        shown = item.shown(solved.policy)
        others = tuple(item.stored(item.clipped(shown * factor)) for factor in (0.5, 2))
        if _hangs_on(solved.policy, item.path, others):
            return item.label.lower()
    return ""


_hangs_on = remember(256)(hangs_on)


def sureness_of(solved: Solved[Any]) -> Uncertainty | None:
    """For a page that shows more of the uncertainty than the answer does. It can be slow."""
    return _uncertainty(solved.case.study, solved.policy) if solved.case.study.draws else None


@remember(256)
def _uncertainty(study: Study[Any], policy: Policy) -> Uncertainty:
    def patiently() -> Iterator[Draw]:
        for draw in _draws(study):
            give_way()
            yield draw

    return uncertainty(policy, patiently(), fitted=study.policy, horizon=study.observed_up_to)


@remember(64)
def _draws(study: Study[Any]) -> Sequence[Draw]:
    return study.draws() if study.draws else ()
