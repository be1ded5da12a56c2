"""The words, inputs and pictures of the PM interval page."""

import math
from typing import Any

import numpy as np
import streamlit as st

from engine.policies.base import Optimum
from engine.policies.periodic_pm import PeriodicPM
from engine.processes.intensity import Bounded, Intensity, LogLinear, PowerLaw
from engine.records import ClassRecords
from engine.studies.pm_interval import PMStudy, estimation_error
from engine.units import Units, counted, number

from ... import charts, link
from ...decision import Case, DecisionPage, Input, Scale, Solved, Source, Terms
from ...evidence import show_history_evidence
from ...text import plain

TYPED_UNITS = Units("hours")

_FEWEST_TO_SHOW = 5
_PATTERNS = {"power_law": "Steady wear", "log_linear": "Runaway wear", "bounded": "Levels off"}
_EFFECTS = {"estimated": "As recorded", "renews": "Like new", "none": "None"}
_TYPED: dict[str, Intensity] = {
    "power_law": PowerLaw(shape=2, scale=2000),
    "log_linear": LogLinear(intercept=math.log(0.0002), slope=0.001),
    "bounded": Bounded(ceiling=0.002, scale=3000),
}


def choose_options(page: DecisionPage) -> dict[str, Any]:
    if page.source is Source.EXAMPLE:
        return {}
    with page.controls, st.container(horizontal=True, gap="xsmall"):
        patterns = {"best": "Best fit"} | _PATTERNS if page.records else _PATTERNS
        options = {"family": link.select("family", "Failure pattern", patterns)}
        if page.records:
            usual = page.records.settings.pm_effect
            options["pm_effect"] = link.select("effect", "Effect of a service", _EFFECTS, usual)
    return options


def typed(options: dict[str, Any]) -> PeriodicPM:
    wear = _TYPED[options["family"]]
    return PeriodicPM.parse({"intensity": wear, "preventive_cost": 300, "repair_cost": 2000})


def inputs(case: Case[PeriodicPM]) -> list[Input]:
    money = case.units.currency
    return [
        Input("preventive_cost", "Cost of a service", money),
        Input("repair_cost", "Cost of a failure", money, "The repair, plus any downtime."),
        Input(
            "pm_degree",
            "Wear a service removes",
            help="100% makes the asset like new. 50% takes off half of its age.",
            limits=(1, 100),
            span=(1, 100),
            scale=Scale.PERCENT,
        ),
        *_wear_inputs(case.study.policy.intensity, case.units.time, advanced=bool(case.records)),
    ]


def terms(case: Case[PeriodicPM]) -> Terms:
    units = case.units
    span, period = units.period(case.study.policy.intensity.typical_age)

    def instruction(optimum: Optimum) -> str:
        if optimum.verdict == "between":
            return f"Service every {units.age(optimum.decision['interval'], 2)}."
        return "No service interval pays." if optimum.verdict == "never" else "Service constantly."

    verdicts = {
        "between": "Servicing on a schedule",
        "never": "Running without a schedule",
        "at_once": "Servicing constantly",
    }
    cost = f"Cost {period} per asset" if units.per_year else f"Cost {period}"
    return Terms(instruction, verdicts, "Service interval", units.time, cost, span, units.money)


def detail(solved: Solved[PeriodicPM]) -> str:
    policy, records = solved.policy, solved.case.records
    if solved.optimum.verdict == "at_once":
        return "A service costs nothing here, so there is no reason to wait. Enter its real cost."
    if solved.optimum.verdict == "between":
        near = solved.terms.say_range(*policy.near_optimal(solved.optimum))
        return f"Anywhere from {near} costs within 5% of the best."
    first, last = policy.intensity.rate([0.0, math.inf])
    if last > first:
        reason = "A service costs more than the failures that it prevents."
    elif records and policy.intensity == solved.case.study.policy.intensity:
        reason = f"These {counted(records.histories.failure_count, 'failure')} show no wear."
    else:
        reason = "Failures do not grow with age, so a service has no wear to remove."
    return f"{reason} Keep any servicing that safety, warranty or the law requires."


def typical_interval(solved: Solved[PeriodicPM]) -> float:
    if 0 < solved.best < math.inf:
        return solved.best
    return solved.case.study.observed_up_to or 4 * solved.policy.intensity.typical_age


def show_estimation_error(solved: Solved[PeriodicPM]) -> None:
    study, records, terms = solved.case.study, solved.case.records, solved.terms
    if not (isinstance(study, PMStudy) and records):
        return
    if error := estimation_error(study, solved.policy):
        assets = int(records.assets.in_service.sum()) or records.histories.asset_count
        period = records.units.period(study.policy.intensity.typical_age)[1]
        low, best, high = (number(v, 4) for v in (max(error.low, 0), solved.best, error.high))
        loss = terms.say_cost(error.loss * assets)
        st.caption(
            plain(
                f"Unrounded, the best interval is {best} {records.units.time} ({low} to {high} by "
                "the paper's method). With 95% confidence, error in the fit costs these "
                f"{counted(assets, 'asset')} at most {loss} {period}."
            )
        )


def show_evidence(solved: Solved[PeriodicPM]) -> None:
    study, records = solved.case.study, solved.case.records
    assert isinstance(study, PMStudy)
    assert records
    show_history_evidence(records, records.histories, study.fit.model, study.pm_effect)


def show_evidence_alone(records: ClassRecords) -> None:
    if records.histories.failure_count >= _FEWEST_TO_SHOW:
        show_history_evidence(records, records.histories, "power_law")


def show_method(solved: Solved[PeriodicPM]) -> None:
    words, picture = st.columns(2, gap="large")
    with words:
        st.markdown(
            r"Failures come at the rate $\rho(t)$ at age $t$, and $M(t)=\int_0^t\rho$ are expected "
            r"by then. A repair leaves the asset as old as it was. With a service every $\tau$:"
        )
        st.latex(r"C(\tau)=\frac{C_{PM}+C_{MR}\,M(\tau)}{\tau}")
        st.markdown(
            r"""At the best interval the shaded area, $\tau\rho(\tau)-M(\tau)$, equals
$C_{PM}/C_{MR}$. When a service removes only the share $d$ of the age, the age runs from
$(1-d)\tau/d$ to $\tau/d$ between services, and $M(\tau)$ is the failures over that stretch.

| Pattern | Rate |
|---|---|
| Steady wear (power law) | $(\beta/\theta)(t/\theta)^{\beta-1}$ |
| Runaway wear (log-linear) | $e^{a+bt}$ |
| Levels off (bounded) | $\rho_\infty(1-e^{-t/\theta})$ |

The paper's range is the delta method, $\hat\tau\pm1.96\,\sigma_\tau$, and its bound on the loss is
$C_{MR}\,\sigma_\tau^2\,\rho'(\tau)/(2\tau)\cdot\chi^2_1(0.95)$. The range under “How sure” is drawn
from the likelihood, includes uncertain costs, and cannot go below zero.
Source: Gilardoni and Colosimo (2007)."""
        )
    if 0 < solved.best < math.inf:
        with picture:
            _show_area(solved)


def _show_area(solved: Solved[PeriodicPM]) -> None:
    wear, unit = solved.policy.intensity, solved.terms.decision_unit
    oldest = solved.best / solved.policy.pm_degree
    ages = np.linspace(0, 1.4 * oldest, 200)
    cycle = np.linspace(oldest - solved.best, oldest, 100)
    # The failures a service avoids are measured from the rate at which waiting breaks even.
    level = solved.optimum.cost / solved.policy.repair_cost
    traces = [
        charts.band(cycle, wear.rate(cycle), np.full(100, level), "Area = cost ratio", charts.BEST),
        charts.line(ages, wear.rate(ages), "Failure rate"),
    ]
    charts.show(
        traces,
        f"Age ({unit})",
        f"Failures per {unit.removesuffix('s')}",
        alt="The failure rate, with the area above it that equals the ratio of the two costs",
        shapes=[charts.rule("x", oldest, "Service", charts.BEST)],
    )


def _wear_inputs(wear: Intensity, unit: str, advanced: bool) -> list[Input]:
    per = f"per {unit.removesuffix('s')}"
    found: list[dict[str, Any]]
    if isinstance(wear, PowerLaw):
        found = [
            {
                "path": "intensity.shape",
                "label": "Speed of wear",
                "help": "1 is no wear. At 2, an asset twice as old fails twice as often.",
                "span": (0.5, 5.0),
            },
            {"path": "intensity.scale", "label": "Age by which one failure is due", "unit": unit},
        ]
    elif isinstance(wear, LogLinear):
        found = [
            {
                "path": "intensity.intercept",
                "label": "Failure rate when new",
                "unit": per,
                "scale": Scale.LOGARITHM,
            },
            {
                "path": "intensity.slope",
                "label": "Growth of the rate",
                "unit": per,
                "limits": (-math.inf, math.inf),
            },
        ]
    else:
        found = [
            {"path": "intensity.ceiling", "label": "Highest failure rate", "unit": per},
            {"path": "intensity.scale", "label": "Age at 63% of that rate", "unit": unit},
        ]
    return [Input(**fields, advanced=advanced) for fields in found]
