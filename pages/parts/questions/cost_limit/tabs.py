"""The charts of the page on cost limits."""

import math
from collections.abc import Iterator

import numpy as np
import streamlit as st

from engine.arrays import Floats
from engine.planning.replacement import RULE_NAMES
from engine.policies.cost_limits import RULES, WORTHWHILE, CostLimitOrAge, RuleName
from engine.processes.cost_processes import Accounting, GeometricBrownian, JumpCosts, Rule
from engine.studies.cost_limit import CostLimitStudy
from engine.units import counted

from ... import charts
from ...cache import give_way, remember
from ...decision import Solved
from ...text import chart_text

_COLOURS = dict(zip(RULES, charts.SERIES, strict=False))
_DASHES = dict(zip(RULES, ("solid", "dash", "dot", "dashdot"), strict=True))
_MOST_ASSETS = 60
_POINTS_AN_ASSET = 40


def show_costs_by_life(solved: Solved[CostLimitOrAge]) -> None:
    """Each rule's cost as its age or limit is varied. The average life puts them on one axis."""
    policy, terms, up = solved.policy, solved.terms, solved.terms.cost_factor
    own, best, _ = policy.outcomes[policy.recommended]
    life, today = own.mean_life(best.decision), solved.today and solved.today["age"]
    end = _axis_end(policy, max(life if life < math.inf else 0, today or 0))
    traces = [
        charts.line(lives, costs * up, RULE_NAMES[rule], _COLOURS[rule], dash=_DASHES[rule])
        for rule, (lives, costs) in _curves(policy, end).items()
    ]
    marks = [("Recommended", life, best.cost, charts.BEST, "circle")]
    if today and solved.cost_today is not None:
        marks.insert(0, ("Today", today, solved.cost_today, charts.TODAY, "diamond"))
    if pinned := solved.pinned:
        earlier = pinned.policy.mean_life(pinned.optimum.decision)
        marks.insert(0, ("Pinned", earlier, pinned.optimum.cost, charts.PINNED, "square"))
    for name, at, cost, colour, symbol in marks:
        mark = charts.points(min(at, end), cost * up, name, colour, symbol=symbol, size=13)
        traces.append(mark | {"cliponaxis": False})
    seen = solved.case.study.observed_up_to or math.inf
    beyond = [charts.zone("x", seen, end, "Beyond the records", charts.RECORDS)] * (seen < end)
    levels = [own.optimum.cost for own in policy.outcomes.values()] + [mark[2] for mark in marks]
    top = 1.35 * max(levels) * up or 1.0
    charts.show(
        traces,
        f"Average life under the rule ({terms.decision_unit})",
        terms.cost,
        alt=f"The cost of each rule against the life it gives. {terms.instruction(solved.optimum)}",
        shapes=beyond,
        x={"range": [0, end]},
        y={"range": [0.9 * min(levels) * up, top]},
        height=330,
    )


def _axis_end(policy: CostLimitOrAge, life: float) -> float:
    process = policy.cost_process
    longest = process.max_age if isinstance(process, JumpCosts) else math.inf
    return min(1.8 * max(life, policy.typical_age), longest)


@np.errstate(all="ignore")
def _curves(policy: CostLimitOrAge, end: float) -> dict[RuleName, tuple[Floats, Floats]]:
    ages = np.linspace(0, end, 121)[1:]
    curves: dict[RuleName, tuple[Floats, Floats]] = {
        RULES[0]: (ages, policy.cost_under(Rule(ages)))
    }
    total = float(policy.cost_process.mean_cost(end))
    for name, usual in ((RULES[1], total), (RULES[2], total / end)):
        if name in policy.outcomes:
            rule = policy.rules[name].rule({"limit": usual * np.geomspace(2e-3, 4, 90)})
            lives = policy.cost_process.cycle(rule, Accounting()).length
            curves[name] = lives, policy.cost_under(rule)
    return curves


def show_assets(solved: Solved[CostLimitOrAge]) -> None:
    policy, study, units = solved.policy, solved.case.study, solved.case.units
    age = policy.outcomes["economic_life"].optimum.decision["age"]
    limit = policy.outcomes["total_cost_limit"].optimum.decision["limit"]
    if isinstance(study, CostLimitStudy) and solved.case.records:
        names = solved.case.records.assets.names
        lives = [(names[asset], ages, totals) for asset, ages, totals in _recorded_lives(study)]
        end = study.fit.histories.oldest
        caption = _assets_caption(study, len(lives))
    else:
        end = _axis_end(policy, age if age < math.inf else 0)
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
        f"Cost since new ({units.currency})" if units.currency else "Cost since new",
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
    traces = [
        charts.line(values, shares, RULE_NAMES[rule], _COLOURS[rule], dash=_DASHES[rule])
        for rule, shares in savings.items()
    ]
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
