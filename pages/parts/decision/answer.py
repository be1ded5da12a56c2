"""The answer, first on the page: what to do, what it costs and saves, and how sure that is."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import streamlit as st

from engine import FleetplanError, InputError
from engine.units import percent

from ..text import plain
from .case import Solved, Source
from .flags import doubts_of, flags_of
from .sureness import how_sure

_SURENESS = "How sure"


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
    _show_flags(flags, list(flags_of(solved)))
    return sureness, flags


def show_slow_parts(places: Any, solved: Solved[Any]) -> None:
    sureness, flags = places
    _show_figure(sureness, Figure(_SURENESS, *how_sure(solved)))
    if doubts := doubts_of(solved):
        _show_flags(flags, [*flags_of(solved), *doubts])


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
