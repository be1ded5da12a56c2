"""Lifetimes or repair times against the family that a page uses."""

import math

import numpy as np
import streamlit as st

from engine import NoAnswerError, fitting
from engine.arrays import Floats
from engine.fitting import PLAIN_NAMES, LifetimeFit, Ranking
from engine.records import Durations
from engine.units import Units, counted

from .. import charts
from ..cache import remember
from ..text import plain
from .ranking import show_ranking

_HEIGHT = 340
_SHARE = {"tickformat": ".0%", "hoverformat": ".0%", "rangemode": "tozero"}


def show_lifetime_evidence(durations: Durations, units: Units, family: str) -> None:
    """``family`` may be ``empirical``; the best fit is then drawn for comparison."""
    try:
        steps, on_test = _recorded(durations)
    except NoAnswerError as reason:
        st.info(plain(reason))
        return
    ranking = _ranking(durations)
    shown = [name for name in dict.fromkeys([family, *ranking.fits]) if name in ranking.fits][:2]
    ended = int(durations.finished.sum())
    running = f", and {len(durations) - ended:,} unfinished" if ended < len(durations) else ""
    st.markdown(f"{counted(ended, 'finished duration')}{running}.")

    last = float(steps[0][-1])
    times = last * np.linspace(0, 1, 150) ** 2
    survival = [charts.line(*steps, "Recorded (Kaplan–Meier)", charts.RECORDS, shape="hv")]
    total_time = [
        charts.line(*on_test, "Recorded", charts.RECORDS),
        charts.line(
            [0, on_test[0][-1]], [0, 1], "Constant rate", charts.RECORDS, dash="dot", width=1
        ),
    ]
    for name, colour, dash in zip(shown, charts.SERIES, ("solid", "dash"), strict=False):
        law, label = ranking.fits[name].distribution, PLAIN_NAMES[name]
        area = law.curtailed_mean(times)
        survival.append(charts.line(times, law.survival(times), label, colour, dash=dash))
        total_time.append(charts.line(law.cdf(times), area / area[-1], "", colour, dash=dash))

    left, right = st.columns([3, 2])
    with left:
        alt = "The share of durations that last beyond each length, recorded and fitted"
        title = f"Length ({units.time})"
        charts.show(survival, title, "Share that last longer", alt=alt, y=_SHARE, height=_HEIGHT)
    with right:
        titles = ("Share ended", "Share of the total time spent")
        alt = "Total time on test, recorded and fitted"
        charts.show(total_time, *titles, alt=alt, x=_SHARE, y=_SHARE, height=_HEIGHT)
        st.caption(
            "Above the dotted line, an end grows likelier as time passes. Below it, less likely."
        )
    show_ranking(ranking, family, lambda fit: _describe(fit, units))
    for note in ranking.fits[shown[0]].notes if shown else ():
        st.caption(plain(note))


@remember(8, "Comparing the families…")
def _ranking(durations: Durations) -> Ranking[LifetimeFit]:
    return fitting.rank_lifetimes(durations)


@remember(8)
def _recorded(durations: Durations) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
    """The Kaplan–Meier steps and the TTT curve, thinned for drawing."""
    times, survival = fitting.product_limit(durations)
    ended, spent = fitting.total_time_on_test(durations)
    shown = charts.thinned(times.size)
    return (times[shown], survival[shown]), (ended[shown], spent[shown])


def _describe(fit: LifetimeFit, units: Units) -> str:
    median, long = fit.distribution.quantile([0.5, 0.9])
    mean = fit.distribution.mean
    average = f"average {units.age(mean, 2)}" if math.isfinite(mean) else "no finite average"
    return f"half end by {units.age(median, 2)}, nine in ten by {units.age(long, 2)}; {average}"
