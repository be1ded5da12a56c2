"""Failure histories against the model that a page uses."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

import numpy as np
import streamlit as st

from engine import NoAnswerError, fitting
from engine.arrays import Ints
from engine.fitting import AssetFactors, Finding, HistoryFit, MeanCumulative, Ranking, Residuals
from engine.records import ClassRecords, Histories, PMEffect
from engine.units import Units, number, percent

from .. import charts, link
from ..cache import remember
from ..text import chart_text, plain
from .ranking import show_ranking

_WORST_SHOWN = 15
_HEIGHT = 340


def show_history_evidence(
    records: ClassRecords, histories: Histories, model: str, pm_effect: PMEffect | None = None
) -> None:
    """``pm_effect`` is the one that the page uses, when that is not the class setting."""
    fitted = (histories, model, pm_effect or records.settings.pm_effect, records.ages_known)
    views = {"fit": "Records against fit", "models": "Models compared", "assets": "Assets compared"}
    if np.isfinite(histories.cost).any():
        views["cost"] = "Cost by age"
    try:
        match link.switch("evidence", "Show", views, label_visibility="collapsed"):
            case "fit":
                _show_fit(records.units, histories, _fit(*fitted))
            case "models":
                _show_models(records, histories, _fit(*fitted))
            case "assets":
                _show_assets(records, _factors(*fitted))
            case "cost":
                _show_cost(records.units, histories)
    except NoAnswerError as reason:
        st.info(plain(reason))


@remember(8, "Fitting the model…")
def _fit(histories: Histories, model: str, pm_effect: PMEffect, ages_known: bool) -> HistoryFit:
    return fitting.fit_allowing_for_assets(histories, model, pm_effect, ages_known=ages_known)


@remember(8, "Comparing the assets…")
def _factors(histories: Histories, model: str, pm_effect: PMEffect, known: bool) -> AssetFactors:
    # Chance repairs have no asset factors, and their closest kin stands in.
    model = "ara_inf" if model == "brown_proschan" else model
    return fitting.fit_asset_factors(histories, pm_effect, model, ages_known=known)


@remember(8, "Comparing the models…")
def _ranking(histories: Histories, fit: HistoryFit) -> Ranking[HistoryFit]:
    _, pm_effect, asset_factors, ages_known = fit.likelihood.assumed
    return fitting.rank_histories(
        histories, pm_effect, asset_factors=asset_factors, ages_known=ages_known
    )


@remember(8, "Adding up the records…")
def _mean(histories: Histories, of: Literal["failures", "cost"]) -> MeanCumulative:
    return fitting.mean_cumulative(histories, of)


@remember(8, "Checking the fit…")
def _checks(histories: Histories, fit: HistoryFit) -> tuple[charts.Part, charts.Part, list[str]]:
    """The model's curve, the residual plot's points, and a sentence for each test."""
    residuals = Residuals(fit)
    tests: dict[str, Callable[[], Finding]] = {
        "Laplace trend test": partial(fitting.laplace_test, histories, fit.likelihood.pm_effect),
        "MIL-HDBK-189 trend test": partial(
            fitting.mil_hdbk_test, histories, fit.likelihood.pm_effect
        ),
        "Fit by age": residuals.age_test,
        "Fit by gap": residuals.gap_test,
    }
    if "pm_degree" in fit.parameters:
        tests["Effect of a service"] = partial(fitting.pm_verdict, fit)
    expected, survival = fitting.product_limit(residuals.gaps)
    shown = charts.thinned(expected.size)
    gaps = charts.points(-np.expm1(-expected[shown]), 1 - survival[shown], "Recorded gaps", size=6)
    curve = charts.line(*residuals.expected_curve(), "Model")
    return curve, gaps, [_sentence(name, test) for name, test in tests.items()]


def _sentence(name: str, test: Callable[[], Finding]) -> str:
    try:
        finding = test()
    except NoAnswerError as reason:
        return f"{plain(reason)} :gray[({name})]"
    chance = "below 0.001" if finding.p_value < 0.001 else number(finding.p_value, 2)
    return f"{plain(finding.sentence)} :gray[({name}, p {chance})]"


def _show_fit(units: Units, histories: Histories, fit: HistoryFit) -> None:
    curve, gaps, sentences = _checks(histories, fit)
    st.markdown(plain(f"{fitting.PLAIN_NAMES[fit.model]}: {_describe(fit, units)}."))
    by_age, by_gap = st.columns([3, 2])
    with by_age:
        charts.show(
            [*_recorded(_mean(histories, "failures")), curve],
            f"Age ({units.time})",
            "Failures an asset so far",
            alt="Mean cumulative failures by age, recorded and as the model expects",
            height=_HEIGHT,
        )
        st.caption("A curve that bends upward shows wear. The model should stay inside the band.")
    with by_gap:
        whole = {"tickformat": ".0%", "hoverformat": ".0%", "range": [0, 1.02]}
        charts.show(
            [gaps, charts.line([0, 1], [0, 1], "Perfect fit", width=1.5)],
            "Chance the model gave of failing so soon",
            "Share that did",
            alt="Residual plot of the gaps between failures",
            x=whole,
            y=whole,
            height=_HEIGHT,
        )
        st.caption("Points above the line mean that failures repeat sooner than the model expects.")
    st.markdown("\n".join(f"- {sentence}" for sentence in sentences))
    if "pm_degree" in fit.parameters:
        st.caption("The trend tests span whole lives, so they see only wear that services leave.")
    for note in fit.notes:
        st.caption(plain(note))


def _show_models(records: ClassRecords, histories: Histories, fit: HistoryFit) -> None:
    ranking = _ranking(histories, fit)
    if caveat := fitting.model_caveat(ranking, fit.model):
        st.warning(plain(caveat))
    show_ranking(ranking, fit.model, partial(_describe, units=records.units))
    st.caption(
        "A minimal repair gets an asset running again, but leaves it as worn as it was. "
        "To choose a model yourself, set “Failure model” in the class settings on the Data page."
    )


def _show_assets(records: ClassRecords, found: AssetFactors) -> None:
    st.markdown(plain(found.sentence))
    if not found.differ:
        return
    worst = _worst(found)
    factors, (low, high) = found.factors[worst], found.ranges(worst)
    marks = charts.points(factors, factors, "Estimate and 95% range", charts.MODEL, size=9) | {
        "y": [chart_text(name) for name in records.assets.names[worst]],
        "error_x": {"array": high - factors, "arrayminus": factors - low, "width": 0},
        "customdata": np.column_stack([found.failures[worst], found.expected[worst]]),
        "hovertemplate": "%{y}: %{customdata[0]} failures, %{customdata[1]:.1f} expected",
    }
    charts.show(
        [marks],
        "Failure rate, as a multiple of the class's at the same age",
        "Asset",
        alt="The assets that fail most often for their age",
        shapes=[charts.rule("x", 1.0, "Class average")],
        x={"rangemode": "tozero"},
        y={"type": "category", "autorange": "reversed"},
        height=120 + 22 * worst.size,
    )
    st.caption(
        f"The {worst.size} worst. An asset with a short record is pulled toward the average, "
        "since a run of bad luck proves little."
    )


@remember(8)
def _worst(found: AssetFactors) -> Ints:
    seen = np.flatnonzero(found.expected > 0)
    return seen[np.argsort(-found.factors[seen])[:_WORST_SHOWN]]


def _show_cost(units: Units, histories: Histories) -> None:
    charts.show(
        _recorded(_mean(histories, "cost")),
        f"Age ({units.time})",
        "Cost an asset so far" + (f" ({units.currency})" if units.currency else ""),
        alt="Mean cumulative cost by age",
        height=_HEIGHT,
    )
    st.caption(
        "Every work order that has a cost, averaged over the assets on record at each age. "
        "A curve that bends upward means that old assets cost more to keep."
    )


def _recorded(mean: MeanCumulative) -> list[charts.Part]:
    hover = {"customdata": mean.at_risk, "hovertemplate": "%{y} at %{x}, %{customdata} on record"}
    return [
        charts.band(mean.ages, mean.low, mean.high, "95% band", charts.RECORDS),
        charts.line(mean.ages, mean.mean, "Recorded", charts.RECORDS) | hover,
    ]


def _describe(fit: HistoryFit, units: Units) -> str:
    return "; ".join(_findings(fit.parameters, fit.model, units))


def _findings(found: dict[str, float], model: str, units: Units) -> Iterator[str]:
    if "shape" in found:
        yield f"at twice the age, {number(2 ** (found['shape'] - 1), 2)} times the failure rate"
    elif "ceiling" in found:
        yield f"the rate levels off at one failure every {units.age(1 / found['ceiling'], 2)}"
    elif found["slope"]:
        change = "doubles" if found["slope"] > 0 else "halves"
        yield f"the rate {change} every {units.age(np.log(2) / abs(found['slope']), 2)}"
    if model == "brown_proschan":
        yield f"{percent(found['degree'])} of repairs renew"
    elif "degree" in found:
        yield f"a repair undoes {percent(found['degree'])}"
    if "pm_degree" in found:
        yield f"a service undoes {percent(found['pm_degree'])}"
