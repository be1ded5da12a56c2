"""The table of models, best first."""

from collections.abc import Callable

import streamlit as st

from engine.fitting import PLAIN_NAMES, Ranking
from engine.fitting.ranking import CLEAR_AIC, CLOSE_AIC, Fit

from ..text import plain


def show_ranking(ranking: Ranking[Fit], used: str, describe: Callable[[Fit], str]) -> None:
    rows = [
        {
            "Model": PLAIN_NAMES[name] + (" (used here)" if name == used else ""),
            "Fit": _standing(place, ranking.behind(name)),
            "Points behind": round(ranking.behind(name), 1),
            "What it finds": describe(fit),
        }
        for place, (name, fit) in enumerate(ranking.fits.items())
    ]
    if rows:
        score = st.column_config.NumberColumn(
            format="%.1f",
            help="AIC above the best model's: misfit, plus 2 for each number estimated.",
        )
        st.dataframe(rows, hide_index=True, column_config={"Points behind": score})
    for name, reason in ranking.refused.items():
        st.caption(plain(f"Not fitted, “{PLAIN_NAMES[name]}”: {reason}"))


def _standing(place: int, behind: float) -> str:
    if place == 0:
        return "Best"
    if behind < CLOSE_AIC:
        return "As good"
    return "A little worse" if behind < CLEAR_AIC else "Clearly worse"
