"""The answer, first on the page: what to do, what it costs and saves, and how sure that is."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import streamlit as st

from engine import FleetplanError, InputError, NoAnswerError
from engine.policies.base import Policy
from engine.studies.base import Draw, Origin, Study
from engine.studies.uncertainty import Uncertainty, hangs_on, uncertainty
from engine.units import percent

from ..cache import give_way, remember
from ..text import plain
from .case import Solved, Source
from .inputs import Input

_SURENESS = "How sure"
_PAUSE_SECONDS = 0.2


class Figure(NamedTuple):
    label: str
    value: str
    note: str = ""


def show_answer(solved: Solved[Any], detail: str, figures: Sequence[Figure] | None) -> Any:
    """Returns the places that `show_slow_parts` fills in later."""
    with st.container(horizontal=True, key="verdict"):
        with st.container(gap="xsmall", key="instruction"):
            st.header(plain(solved.terms.instruction(solved.optimum)), anchor=False)
            st.markdown(plain(detail))
        for figure in cost_and_saving(solved) if figures is None else figures:
            _show_figure(st, figure)
        sureness = st.empty()
        _show_figure(sureness, Figure(_SURENESS, "…", "Working it out"))
    flags = st.empty()
    _show_flags(flags, list(_flags(solved)))
    return sureness, flags


def show_slow_parts(places: Any, solved: Solved[Any]) -> None:
    sureness, flags = places
    _show_sureness(sureness, solved)
    if doubts := _doubts(solved.case.study):
        badge = ":orange-badge[:material/help: Doubt]"
        _show_flags(flags, [*_flags(solved), *(f"{badge} :small[{plain(d)}]" for d in doubts)])


def cost_and_saving(solved: Solved[Any]) -> list[Figure]:
    terms, best, today = solved.terms, solved.optimum.cost, solved.cost_today
    if today is None:
        saving = Figure("Saving", "–", "Today's practice is not known")
    elif math.isinf(today):
        saving = Figure(
            "Saving", "Large", "Today's cost keeps growing, so it has no long-run figure"
        )
    elif today - best <= 0.0005 * abs(today):
        saving = Figure("Saving", "None", "Today's practice is as good")
    else:
        share = f"{percent((today - best) / abs(today))} of" if today else "Against"
        saving = Figure(
            "Saving", terms.say_cost(today - best), f"{share} today's {terms.say_cost(today)}"
        )
    return [Figure(terms.cost, terms.say_cost(best)), saving]


def _show_sureness(place: Any, solved: Solved[Any]) -> None:
    study, terms = solved.case.study, solved.terms
    if study.draws is None:
        _show_figure(place, Figure(_SURENESS, "–", "Only records can tell"))
        return
    try:
        found = _uncertainty(study, solved.policy)
    except FleetplanError as refusal:
        _show_figure(place, Figure(_SURENESS, "Unsure", str(refusal)))
        return
    # A few hundred draws cannot tell certainty from 99%.
    chance = "Over 99%" if found.verdict_chance > 0.99 else percent(found.verdict_chance)
    note = f"that {terms.verdicts[solved.optimum.verdict].lower()} is right. "
    guess = terms.guess or _telling_guess(solved)
    if terms.unsure:
        chance, note = "Unsure", f"{terms.unsure} "
    elif guess:
        note = f"on the assumed {guess}. If that holds, {chance.lower()} sure {note}"
        chance = "Depends"
    elif _assumed(solved):
        note = f"{note.removesuffix('. ')}, on the assumed figures. "
    if terms.own_range and (own := terms.own_range(solved.optimum, found)):
        note += f"95% range: {own}. "
    elif isinstance(found.low, float) and isinstance(found.high, float) and found.low < found.high:
        note += f"95% range: {terms.say_range(found.low, found.high)}. "
    note += _if_wrong(solved, found.expected_regret, doubted=bool(guess or terms.unsure))
    _show_figure(place, Figure(_SURENESS, chance, note))


def _if_wrong(solved: Solved[Any], regret: float, doubted: bool) -> str:
    if math.isinf(regret):
        return "If wrong, the cost could keep growing."
    if regret >= 0.001 * abs(solved.optimum.cost):
        return f"Expected cost of being wrong: {solved.terms.say_cost(regret)}."
    # The draws leave out such a doubt, so a tiny figure would be false comfort.
    return "" if doubted else "Expected cost of being wrong: under 0.1%."


def _assumed(solved: Solved[Any]) -> list[Input]:
    """The inputs in view that neither the records nor the visitor gave."""
    return [
        item
        for item in solved.inputs
        if solved.case.records
        and not item.advanced
        and item.path not in solved.changes
        and solved.case.study.origin_of(item.path) is Origin.ASSUMED
    ]


def _telling_guess(solved: Solved[Any]) -> str:
    """The first assumed input that would change the answer if it were halved or doubled."""
    for item in _assumed(solved):
        shown = item.shown(solved.policy)
        others = tuple(item.stored(item.clipped(shown * factor)) for factor in (0.5, 2))
        if _hangs_on(solved.policy, item.path, others):
            return item.label.lower()
    return ""


_hangs_on = remember(256)(hangs_on)


def sureness_of(solved: Solved[Any]) -> Uncertainty | None:
    """For a page that shows more of the uncertainty than the answer does. It can be slow."""
    return _uncertainty(solved.case.study, solved.policy) if solved.case.study.draws else None


def show_refusal(error: FleetplanError, source: Source) -> None:
    wrong_input = isinstance(error, InputError)
    usual = "Check the assumptions" if wrong_input else "No answer from these records"
    st.header(getattr(error, "headline", usual), anchor=False)
    st.markdown(plain(error))
    if source is Source.FLEET and not wrong_input:
        st.caption(
            "You can also choose another class, or “Enter parameters” to use your own figures."
        )


def _show_figure(place: Any, figure: Figure) -> None:
    lines = [f":small[{plain(figure.label)}]", f"**{plain(figure.value)}**"]
    if figure.note:
        lines.append(f":small[:gray[{plain(figure.note)}]]")
    place.markdown("  \n".join(lines), width=230 if figure.label == _SURENESS else 135)


def _show_flags(place: Any, flags: list[str]) -> None:
    if flags:
        place.markdown("  \n".join(flags))


def _flags(solved: Solved[Any]) -> Iterator[str]:
    """What a planner must know before quoting the answer."""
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
    if assumed := [item.label.lower() for item in _assumed(solved)]:
        yield (
            f":orange-badge[:material/edit: Assumed] :small[Not in the records: "
            f"{plain(', '.join(assumed))}. Enter your own below.]"
        )
    if solved.pinned:
        yield f":violet-badge[:material/keep: Pinned] :small[{plain(_differences(solved))}]"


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
    change = solved.optimum.cost - before.optimum.cost
    return (
        f"Was: {before.terms.instruction(before.optimum)} {terms.cost} is "
        f"{'up' if change > 0 else 'down'} {terms.say_cost(abs(change))} from "
        f"{terms.say_cost(before.optimum.cost)}. Changed: {'; '.join(moved) or 'the model'}."
    )


@remember(256)
def _uncertainty(study: Study[Any], policy: Policy) -> Uncertainty:
    def patiently() -> Iterator[Draw]:
        # Let the answer be sent and drawn first. A visitor who is still sliding moves on here.
        time.sleep(_PAUSE_SECONDS)
        for draw in _draws(study):
            give_way()
            yield draw

    return uncertainty(policy, patiently(), fitted=study.policy, horizon=study.observed_up_to)


@remember(64)
def _doubts(study: Study[Any]) -> Sequence[str]:
    try:
        return study.doubts()
    except NoAnswerError:
        return ()


@remember(64)
def _draws(study: Study[Any]) -> Sequence[Draw]:
    return study.draws() if study.draws else ()
