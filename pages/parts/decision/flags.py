"""What a planner must know before quoting an answer."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from engine import NoAnswerError
from engine.studies.base import Study

from ..cache import remember
from ..text import plain
from .case import Solved


def flags_of(solved: Solved[Any]) -> Iterator[str]:
    """Lines of Markdown."""
    case, terms = solved.case, solved.terms
    if case.records and case.records.simulated:
        yield ":gray-badge[:material/science: Simulated] :small[Not a real fleet's records.]"
    seen = case.study.observed_up_to
    if seen is not None and isinstance(solved.best, float) and seen < solved.best < math.inf:
        yield (
            ":red-badge[:material/warning: Beyond the records] :small[They go no further than "
            f"{plain(terms.say_decision(seen, 3))}, so this answer is an extrapolation.]"
        )
    if terms.beyond and (why := terms.beyond(solved.policy)):
        yield f":red-badge[:material/warning: Beyond the records] :small[{plain(why)}]"
    usual = solved.today and solved.today.get(solved.policy.decision)
    if seen is not None and isinstance(usual, float) and seen < usual < math.inf:
        yield (
            ":red-badge[:material/warning: Beyond the records] :small[Today's "
            f"{plain(terms.say_decision(usual, 3))} was never reached, so the saving is an "
            "extrapolation.]"
        )
    if assumed := [item.label.lower() for item in solved.assumed]:
        yield (
            f":orange-badge[:material/edit: Assumed] :small[Not in the records: "
            f"{plain(', '.join(assumed))}. Enter your own below.]"
        )
    if solved.pinned:
        yield f":violet-badge[:material/keep: Pinned] :small[{plain(_differences(solved))}]"


def doubts_of(solved: Solved[Any]) -> list[str]:
    """More such lines, which take further fits to find."""
    badge = ":orange-badge[:material/help: Doubt]"
    return [f"{badge} :small[{plain(doubt)}]" for doubt in _doubts(solved.case.study)]


def _differences(solved: Solved[Any]) -> str:
    assert solved.pinned
    before, terms = solved.pinned, solved.terms
    earlier = {item.path: item.say(item.shown(before.policy)) for item in before.inputs}
    moved = [
        f"{item.label.lower()} from {earlier[item.path]} to {now}"
        for item in solved.inputs
        if (now := item.say(item.shown(solved.policy))) != earlier.get(item.path, now)
    ]
    if before.policy == solved.policy:
        return "Change an assumption to compare it with this case."
    was = before.quoted_cost
    change = solved.quoted_cost - was
    return (
        f"Was: {before.terms.instruction(before.optimum)} {terms.cost} is "
        f"{'up' if change > 0 else 'down'} {terms.cost_format(abs(change))} from "
        f"{terms.cost_format(was)}. Changed: {'; '.join(moved) or 'the model'}."
    )


@remember(64)
def _doubts(study: Study[Any]) -> Sequence[str]:
    try:
        return study.doubts()
    except NoAnswerError:
        return ()
