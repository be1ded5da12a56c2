"""The words, inputs and main chart of the series budget page."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from engine import InputError
from engine.policies.base import Optimum
from engine.policies.repair_degree import Repairable
from engine.policies.series_budget import Frontier, SeriesBudget, rounded_up
from engine.studies.repairables import Recorded
from engine.studies.series_budget import BudgetStudy
from engine.units import Units, number, percent

from ... import charts, link
from ...cache import remember
from ...decision import Case, DecisionPage, Input, Solved, Source, Terms
from ...decision.answer import Figure
from ..repair_degree.question import (
    DEGREE_NAMES,
    LEAVE_TO_SERVICES,
    NEVER_THOROUGH,
    SERVICES_UNWEIGHED,
    choose_model,
    item_inputs,
    say_degree,
)
from ..repair_degree.steepness import Steepness
from ..wording import per_asset
from .table import Table

TYPED_UNITS = Units("hours")

_MOST_VARIED = 4
"""The Sensitivity tab varies the inputs of this many components: those that spend most."""


def choose_options(page: DecisionPage) -> dict[str, Any]:
    return {} if page.source is Source.EXAMPLE else {"model": choose_model(page)}


def typed(options: Mapping[str, Any]) -> SeriesBudget:
    parts = [
        {
            "lifetime": {"shape": shape, "scale": scale},
            "minimal_cost": minimal,
            "perfect_cost": perfect,
            "cost_exponent": 2,
            **options,
        }
        for shape, scale, minimal, perfect in [
            (2.5, 4000, 2500, 18000),
            (3.0, 5000, 2000, 9000),
            (1.8, 1500, 600, 2500),
        ]
    ]
    return SeriesBudget.parse({"components": parts, "budget": 6})


def period(case: Case[SeriesBudget]) -> tuple[float, str]:
    return case.units.period(min(part.lifetime.scale for part in case.study.policy.components))


def solve(page: DecisionPage, case: Case[SeriesBudget], table: Table) -> Solved[SeriesBudget]:
    """Like `DecisionPage.solve`, but a budget that is too small is refused in the page's units."""
    span, per = period(case)
    edited = case.study.policy.with_values(table.changes)
    system = unbudgeted(edited.components)
    least, full = system.least_budget * span, system.full_budget * span
    budget = Input(
        "budget",
        per_asset("Repair budget", case.units, per),
        case.units.currency,
        "For the repairs of the components in the table, on one asset.",
        span=(rounded_up(least, 3), 1.05 * max(full, least)),
        factor=span,
    )
    try:
        solved = page.solve(case, [budget], _terms(case, edited, table), changes=table.changes)
    except InputError:
        if (link.number("budget", 0) or 0) >= least:
            raise
        raise InputError(
            f"The budget must be at least {case.units.money(rounded_up(least, 6), 6)} {per}. That "
            "is what these components cost when each is repaired to its cheapest degree: lighter "
            "repairs bring so many more failures that they cost more."
        ) from None
    return solved if table.same_components else replace(solved, today=None)


@remember(64)
def unbudgeted(components: tuple[Repairable, ...]) -> SeriesBudget:
    """One for all budgets, so that moving the budget does not work out its limits again."""
    return SeriesBudget(components=components, budget=0)


@remember(64, "Solving every budget…")
def frontier_of(components: tuple[Repairable, ...]) -> Frontier:
    return unbudgeted(components).frontier()


def with_component_inputs(solved: Solved[SeriesBudget], table: Table) -> Solved[SeriesBudget]:
    """The table is their control, but the Sensitivity tab should vary them too."""
    parts = solved.policy.components
    minimal, perfect, _, shape, _ = item_inputs(solved.case.units)
    spend = [float(part.cost_rate(degree)) for part, degree in zip(parts, solved.best, strict=True)]
    wearing = [place for place, part in enumerate(parts) if part.wears]
    places = sorted(wearing, key=lambda place: -spend[place])[:_MOST_VARIED]
    recorded = _recorded(solved.case)

    def steepness(place: int) -> Steepness | None:
        part, exponent = recorded.get(table.names[place]), parts[place].cost_exponent
        return Steepness.of(part, exponent, f"components.{place}.")

    inputs = [
        replace(
            item,
            path=f"components.{place}.{item.path}",
            label=f"{item.label} ({table.names[place]})",
            span=None if item.span is None else (1.0, item.span[1]),
            follower=None if item is shape else steepness(place),
        )
        for place in places
        for item in (minimal, perfect, shape)
    ]
    return replace(solved, inputs=(*solved.inputs, *inputs))


def detail(solved: Solved[SeriesBudget]) -> str:
    policy, money, (span, per) = solved.policy, solved.case.units.money, period(solved.case)
    found = policy.details(solved.optimum)
    price = found["failures_avoided_per_cost"]
    if not any(part.wears for part in policy.components):
        if _serviced(solved.case):
            return "They remove most of it here. For fewer failures, see the PM interval page."
        return "No component wears, so no repair is worth more than a minimal one."
    if price == 0:
        return (
            f"At the prices in the table, full repairs take {money(found['cost'] * span)} {per}. "
            f"That leaves {money(found['unspent'] * span)} unspent: more money buys nothing."
        )
    if math.isinf(price):
        return "This is the least budget that works, so a little more would avoid many failures."
    return (
        f"The next {money(1 / price, 2)} would avoid one more failure, so raise the budget if a "
        "breakdown costs you more than that in downtime."
    )


def figures(solved: Solved[SeriesBudget]) -> list[Figure]:
    terms, best = solved.terms, solved.optimum.cost
    fewest = Figure(terms.cost, number(best * terms.cost_factor))
    if solved.today is None:
        seen = sum(part.failure_rate for part in _recorded(solved.case).values())
        note = (
            f"The records show {terms.say_cost(seen)} so far"
            if seen
            else "Today's practice is not known"
        )
        return [fewest, Figure("Against today", "–", note)]
    today = solved.policy.failure_rate(solved.today["degrees"])
    spend = solved.policy.spend(solved.today["degrees"]) * period(solved.case)[0]
    change = best / today - 1 if today else 0.0
    value = f"{percent(abs(change))} {'more' if change > 0 else 'fewer'}"
    note = f"Today: {terms.say_cost(today)}, for {solved.case.units.money(spend)}"
    return [fewest, Figure("Against today", value if abs(change) > 0.0005 else "The same", note)]


def show_frontier(solved: Solved[SeriesBudget]) -> None:
    policy, span = solved.policy, period(solved.case)[0]
    frontier = frontier_of(policy.components)
    # Beyond the full budget the line runs level.
    budgets = np.append(frontier.budgets, 1.05 * max(frontier.budgets[-1], policy.budget)) * span
    rates = np.append(frontier.failure_rates, frontier.failure_rates[-1]) * span
    traces = [charts.line(budgets, rates, "Fewest possible")]
    marks = [("Best for this budget", policy, solved.best, charts.BEST, "circle")]
    if solved.today:
        marks.insert(0, ("Today", policy, solved.today["degrees"], charts.TODAY, "diamond"))
    if pinned := solved.pinned:
        earlier = frontier_of(pinned.policy.components)
        budgets, rates = earlier.budgets * span, earlier.failure_rates * span
        traces.insert(0, charts.line(budgets, rates, "", charts.PINNED, dash="dash"))
        marks.insert(0, ("Pinned", pinned.policy, pinned.best, charts.PINNED, "square"))
    highest = min(frontier.failure_rates[0], 3 * solved.optimum.cost) * span
    for name, system, degrees, colour, symbol in marks:
        spend, failures = system.spend(degrees) * span, system.failure_rate(degrees) * span
        traces.append(charts.points(spend, failures, name, colour, symbol=symbol, size=13))
        highest = max(highest, failures) if math.isfinite(failures) else highest
    charts.show(
        traces,
        solved.inputs[0].title,
        solved.terms.cost,
        redrawn=True,
        alt="The fewest failures that each budget can buy",
        shapes=[charts.rule("x", policy.least_budget * span, "Least budget")],
        y={"range": [0, 1.15 * highest]},
    )


def show_allocation(solved: Solved[SeriesBudget], table: Table) -> None:
    money, span = solved.case.units.money, period(solved.case)[0]
    parts = list(zip(solved.policy.components, solved.best, strict=True))
    columns = {"Component": table.names, "Best": [say_degree(degree) for _, degree in parts]}
    if solved.today:
        columns["Today"] = [say_degree(degree) for degree in solved.today["degrees"]]
    columns["A repair"] = [money(float(part.repair_cost(degree)), 2) for part, degree in parts]
    columns["Budget"] = [money(float(part.cost_rate(degree)) * span) for part, degree in parts]
    st.markdown(f"**{solved.terms.decision}**")
    st.dataframe(columns, hide_index=True, height="content" if len(parts) < 7 else 250)
    st.caption("0% fixes only what broke. 100% makes the component like new at every failure.")


def _recorded(case: Case[SeriesBudget]) -> dict[str, Recorded]:
    return case.study.parts if isinstance(case.study, BudgetStudy) else {}


def _serviced(case: Case[SeriesBudget]) -> bool:
    return any(part.relies_on_services for part in _recorded(case).values())


def _terms(case: Case[SeriesBudget], system: SeriesBudget, table: Table) -> Terms:
    span, per = period(case)
    today = case.study.today["degrees"] if case.study.today and table.same_components else None

    recorded = _recorded(case)
    guessed = any(part.wears and name in table.unpriced for name, part in recorded.items())
    untried = not all(part.settled for part in recorded.values())

    def instruction(optimum: Optimum) -> str:
        degrees = optimum.decision["degrees"]
        if not any(degrees):
            return LEAVE_TO_SERVICES if _serviced(case) else "Fix only what broke."
        if guessed and untried:
            return "Get quotes for fuller repairs before you move money."
        if optimum.verdict == "money_left":
            return "Make everything that wears like new."
        if today:
            return _shift(system, table.names, today, degrees)
        most, least = (table.names[degrees.index(pick(degrees))] for pick in (max, min))
        if max(degrees) - min(degrees) < 0.01:
            return f"Repair everything to a degree of {say_degree(max(degrees))}."
        return f"Repair {most} most thoroughly, and {least} least."

    def failures(count: float) -> str:
        return f"{number(count)} failures"

    verdicts = {"spend_all": "Spending the whole budget", "money_left": "Spending no more"}
    decision = DEGREE_NAMES[system.components[0].model]
    objective = per_asset("Failures", case.units, per)
    return Terms(
        instruction,
        verdicts,
        decision,
        "%",
        objective,
        span,
        failures,
        100,
        beyond=lambda _: NEVER_THOROUGH if untried else "",
        unsure=SERVICES_UNWEIGHED if _serviced(case) else "",
        guess="cost of a full repair" if guessed else "",
    )


def _shift(system: SeriesBudget, names: list[str], today: list[float], best: list[float]) -> str:
    """The largest changes from today's degrees, by the money that they move."""
    changes = sorted(
        (float(part.cost_rate(new) - part.cost_rate(old)), new > old, name)
        for part, name, old, new in zip(system.components, names, today, best, strict=True)
        if abs(new - old) > 0.01
    )
    more = [name for _, rises, name in changes if rises]
    less = [name for _, rises, name in changes if not rises]
    if more and less:
        return f"Repair {more[-1]} more thoroughly, and {less[0]} less."
    if more:
        return f"Repair more thoroughly, above all {more[-1]}."
    return f"Repair more lightly, above all {less[0]}." if less else "Keep today's repairs."
