"""The Cost limit or age page's own tabs."""

import math
from collections.abc import Iterator

import numpy as np
import streamlit as st

from engine.arrays import Floats
from engine.policies.cost_limits import RULES, WORTHWHILE, CostLimitOrAge, RuleName
from engine.processes.cost_processes import GeometricBrownian, JumpCosts
from engine.studies.cost_limit import CostLimitStudy
from engine.units import counted

from ... import charts
from ...cache import give_way, remember
from ...decision import Solved
from ...text import chart_text
from ..wording import (
    in_money,
)
from .chart import axis_end, rule_line

_MOST_ASSETS = 60
_POINTS_AN_ASSET = 40


def show_assets(solved: Solved[CostLimitOrAge]) -> None:
    policy, study, units = solved.policy, solved.case.study, solved.case.units
    age = policy.outcomes["economic_life"].optimum.decision["age"]
    limit = policy.outcomes["total_cost_limit"].optimum.decision["limit"]
    if isinstance(study, CostLimitStudy) and solved.case.records:
        names = solved.case.records.assets.names
        lives = [(names[asset], ages, totals) for asset, ages, totals in _recorded_lives(study)]
        end = study.fit.histories.oldest
        caption = _assets_caption(study, len(lives))
        caption += " Past costs are scaled to the prices in the class settings." * study.repriced
    else:
        end = axis_end(policy, age if age < math.inf else 0)
        ages = np.linspace(0, end, _POINTS_AN_ASSET + 1)
        paths = policy.cost_process.sample_paths(ages[1:], _MOST_ASSETS // 2)
        lives = [("Simulated", ages, np.append(0, path)) for path in paths]
        caption = f"{len(lives)} simulated assets, never replaced."
    traces = [
        _bundle([life for life in lives if (life[2].max() > limit) == over], name, colour)
        for over, name, colour in (
            (False, "Under the limit", charts.RECORDS),
            (True, "Passed the limit", charts.ALERT),
        )
    ]
    grid = np.linspace(0, end, 80)
    means = policy.cost_process.mean_cost(grid)
    traces.append(charts.line(grid, means, "Average, by the model"))
    shapes = [charts.rule("x", age, "Best fixed age", charts.BEST, "dot")] * (age < 1.3 * end)
    highest = max(life[2].max() for life in lives)
    if limit < 3 * highest:
        shapes.append(charts.rule("y", limit, "Best total cost limit", charts.BEST, "dash"))
    st.caption(caption)
    charts.show(
        traces,
        f"Age ({units.time})",
        in_money("Cost since new", units),
        alt="Each asset's cumulative cost against its age, with the best limit and the best age",
        shapes=shapes,
        y={"range": [0, 2.5 * limit]} if highest > 2.5 * limit > 0 else None,
        height=420,
    )


def _recorded_lives(study: CostLimitStudy) -> Iterator[tuple[int, Floats, Floats]]:
    histories = study.fit.histories
    for life in charts.thinned(len(histories), _MOST_ASSETS):
        events = slice(*np.searchsorted(histories.life, [life, life + 1]))
        entry, asset = histories.entry[life], histories.asset[life]
        ages = np.concatenate([[entry], histories.age[events], [histories.end[life]]])
        before = study.fit.costs_before_entry[life]
        totals = np.cumsum(np.concatenate([[before], study.fit.costs[events], [0]]))
        shown = charts.thinned(ages.size, _POINTS_AN_ASSET)
        yield asset, ages[shown], totals[shown]


def _assets_caption(study: CostLimitStudy, shown: int) -> str:
    histories = study.fit.histories
    some = f"{shown} of the " if shown < len(histories) else ""
    noun = ("asset", "") if len(histories) == histories.asset_count else ("life", "lives")
    caption = f"The recorded costs of {some}{counted(len(histories), *noun)}."
    if (histories.entry > 0).any():
        caption += " A line that begins mid-life starts from an estimate of the earlier costs."
    return caption


def _bundle(lives: list[tuple[str, Floats, Floats]], name: str, colour: str) -> charts.Part:
    """Many lines as one trace, which a browser draws far faster."""
    ages, totals = (
        np.concatenate([[], *(np.append(life[part], np.nan) for life in lives)]) for part in (1, 2)
    )
    labels = [chart_text(life[0]) for life in lives for _ in range(life[1].size + 1)]
    trace = charts.line(ages, totals, name, charts.faint(colour, 0.6), width=1.2)
    return trace | {"text": labels, "hoverinfo": "text+x+y"}


def show_volatility(solved: Solved[CostLimitOrAge]) -> None:
    policy = solved.policy
    match policy.cost_process:
        case JumpCosts(factor_variance=present):
            path, usual = "cost_process.factor_variance", 1.0
            lesson = "A limit pays only when some assets are lastingly worse than others."
        case GeometricBrownian(variance=present, drift=drift):
            path, usual = "cost_process.variance", drift
            lesson = "Volatility makes a fixed age dearer, and leaves a limit on the total alone."
        case _:
            st.info("Smooth curves have no volatility to vary. Choose another way costs build up.")
            return
    values = np.union1d(max(usual, 1.2 * present) * np.linspace(0, 1, 13) ** 2, [present])
    savings = _savings(policy, path, tuple(values.tolist()))
    traces = [rule_line(rule, values, shares) for rule, shares in savings.items()]
    st.caption(f"{lesson} Each rule is tuned afresh at every point.")
    charts.show(
        traces,
        next(item.title for item in solved.inputs if item.path == path),
        "Saving over the best fixed age",
        alt="What each limit saves over the best fixed age, as costs grow more volatile",
        shapes=[
            charts.rule("x", present, "This case", charts.RECORDS),
            charts.zone("y", 0, WORTHWHILE, "Too little to matter", charts.RECORDS),
        ],
        y={"tickformat": ".0%", "hoverformat": ".1%"},
    )


@remember(32, "Solving along the range…")
def _savings(
    policy: CostLimitOrAge, path: str, values: tuple[float, ...]
) -> dict[RuleName, list[float]]:
    savings: dict[RuleName, list[float]] = {
        rule: [] for rule in RULES[1:3] if rule in policy.outcomes
    }
    for value in values:
        give_way()
        outcomes = policy.with_values({path: value}).outcomes
        for rule, shares in savings.items():
            shares.append(outcomes[rule].saving)
    return savings


def show_method(solved: Solved[CostLimitOrAge]) -> None:
    rules, model = st.columns(2, gap="large")
    with rules:
        st.markdown(
            r"$C(t)$ is what an asset has cost by the age $t$, and $R$ the price of a new one. "
            r"A rule that replaces it at the age $X$ costs, in the long run,"
        )
        st.latex(r"\frac{R+E\,C(X)-\text{resale}}{E\,X}")
        st.markdown(
            r"""| Rule | $X$ |
|---|---|
| Fixed age (economic life) | $\tau$ |
| Total cost limit | when $C(t)$ reaches $c$ |
| Average cost limit | when $C(t)/t$ reaches $r$, from a minimum age on |
| Total limit or age | when $C(t)$ reaches $c$, or at $\kappa$ |

With a discount rate, each amount and $E\,X$ are discounted to the purchase, which gives the
equivalent annual cost. Source: Dube (2016)."""
        )
    model.markdown(
        r"""**Bills after random failures** is the model used on records. An asset fails as a
Poisson process with mean $Z(t/\theta)^\beta$, where its own factor $Z$ is gamma with mean 1. Bills
are lognormal with mean $b\,e^{gt}$, and routine work adds a steady amount. The fixed age is exact.
The limits share 1,000 seeded paths, and “to within” is two standard errors.

A limit gains by telling assets apart. When all have the same $Z$, a run of bills is only bad luck,
and acting on it loses a little.

**A smooth curve** is $C(t)=\sum_k A_k t^{p_k}$ with exponential $A_k$, and **a drifting total** is
$C(t)=s\,(e^{Q(t)}-1)$ with $Q$ Brownian. These are the report's two models. In both, past costs
foretell future ones, so a limit on the total always gains."""
    )
