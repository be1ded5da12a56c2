"""The Spending limits tab: the best table, and what today's costs against it."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import InputError
from engine.policies.replacement.spending.asset import AgeingAsset
from engine.policies.replacement.spending.quote import QuoteCheck
from engine.policies.replacement.spending.tables import (
    LimitTable,
    best_two_step,
    wall_table,
)
from engine.units import Units, number, percent

from ... import charts, link
from ...cache import remember
from ...decision import Solved
from ...text import plain
from . import quote, wall

_MOST_ROWS = 30
_TODAY = {"half": "Half the price", "table": "Our own table"}


def show_limits(solved: Solved[QuoteCheck]) -> None:
    asset, units = solved.policy.asset, solved.case.units
    best, two_step = _best_tables(asset)
    left, right = st.columns([3, 5], gap="large")
    with left:
        st.markdown("**The most to spend on one repair**, for an average asset")
        sheet = wall.sheet_of(solved, best)
        st.dataframe(sheet.rows, hide_index=True, height="content", alt="The best limit by age")
        wall.offer_downloads(sheet)
    with right:
        tables = {"Best table": best, "Best with two steps": two_step}
        try:
            tables["Today"] = _choose_today(asset, units)
        except InputError as refusal:
            st.warning(plain(f"Today's table cannot be priced: {refusal}."))
        _show_costs(solved, tables)
        _show_chart(solved, tables)


@remember(64, "Finding the best limits…")
def _best_tables(asset: AgeingAsset) -> tuple[LimitTable, LimitTable]:
    return wall_table(asset), best_two_step(asset)


def _choose_today(asset: AgeingAsset, units: Units) -> LimitTable:
    half = LimitTable((0.0,), (asset.failure_cost / 2,))
    if link.switch("rule_today", "Today's limit on one repair", _TODAY) == "half":
        return half
    rows = _stored_rows() or [[0.0, half.limits[0]]]
    # A new key for each stored table, or the editor would apply its edits to them a second time.
    key = f"table|{json.dumps(rows)}"
    column = st.column_config.NumberColumn
    edited = st.data_editor(
        pd.DataFrame(rows, columns=["age", "limit"], dtype=float),
        column_config={
            "age": column(f"From age ({units.time})", min_value=0.0, format="localized"),
            "limit": column(quote.in_money("Limit", units), min_value=0.0, format="localized"),
        },
        num_rows="dynamic",
        hide_index=True,
        key=key,
    )
    st.caption("Add a row for each change. A limit of 0 means replace at the next failure.")
    typed = [[None if math.isnan(v) else v for v in row] for row in edited.to_numpy(float).tolist()]
    if typed[:_MOST_ROWS] != rows:
        link.put("table", json.dumps(typed[:_MOST_ROWS], separators=(",", ":")) if typed else None)
        st.rerun()
    complete = sorted(row for row in rows if None not in row)
    return LimitTable(tuple(row[0] for row in complete), tuple(row[1] for row in complete))


def _stored_rows() -> list[list[Any]] | None:
    text = link.get("table")
    if text is None:
        return None
    try:
        rows = [
            [v if v is None else float(v) for v in (age, limit)] for age, limit in json.loads(text)
        ]
        if len(rows) <= _MOST_ROWS and all(0 <= (v or 0) < math.inf for row in rows for v in row):
            return rows
    except (TypeError, ValueError, OverflowError):
        pass
    link.discard("table")
    return None


def _show_costs(solved: Solved[QuoteCheck], tables: dict[str, LimitTable]) -> None:
    asset, units = solved.policy.asset, solved.case.units
    runs = {name: table.long_run(asset) for name, table in tables.items()}
    least = min(run.cost for run in runs.values())
    span, period = units.period(runs["Best table"].mean_life)
    lines = [f"| | Cost {plain(period)} | Above the best | Average life |", "|---|--:|--:|--:|"]
    for name, run in runs.items():
        extra = run.cost - least
        above = f"{units.money(extra * span, 2)} ({percent(extra / least)})"
        cells = [name, units.money(run.cost * span), above if extra > 5e-4 * least else "–"]
        lines.append("|" + "|".join(map(plain, [*cells, units.age(run.mean_life, 2)])) + "|")
    st.markdown("\n".join(lines))
    notes = [f"Each is for one asset. Two steps: {_say(tables['Best with two steps'], units)}."]
    today, seen = runs.get("Today"), quote.oldest_seen(solved.case)
    if today and today.mean_life > 0.75 * asset.last_age:
        notes.append(
            "Today's limit alone would seldom retire an asset, so its cost rests on the longest "
            f"service life of {units.age(asset.last_age)}. If you also replace at an age, end "
            "your own table with a limit of 0 from that age."
        )
    elif today and seen and today.mean_life > seen:
        notes.append("Today's limit keeps assets beyond the records, so its cost is extrapolated.")
    st.caption(plain(" ".join(notes)))


def _say(table: LimitTable, units: Units) -> str:
    steps = ["any bill" if math.isinf(x) else f"up to {units.money(x)}" for x in table.limits]
    if len(steps) == 1:
        return f"pay {steps[0]} at every age"
    later = "replace at the next failure" if table.limits[1] == 0 else steps[1]
    return f"pay {steps[0]} until {units.age(table.ages[1])}, then {later}"


def _show_chart(solved: Solved[QuoteCheck], tables: dict[str, LimitTable]) -> None:
    units, best = solved.case.units, tables["Best table"]
    end = min(1.12 * best.ages[-1], solved.policy.max_age) or solved.policy.max_age
    top = 1.1 * max(*best.limits, solved.policy.failure_cost / 2)
    traces = []
    for (name, table), colour in zip(
        tables.items(), (charts.BEST, charts.MODEL, charts.TODAY), strict=False
    ):
        ages = np.append(table.ages, max(end, table.ages[-1]))
        limits = np.minimum(np.append(table.limits, table.limits[-1]), 2 * top)
        traces.append(charts.line(ages, limits, name, colour, shape="hv"))
    charts.show(
        traces,
        f"Age ({units.time})",
        quote.in_money("Limit on one repair", units),
        alt=f"The limits by age. The best table starts at {number(best.limits[0])}",
        shapes=quote.beyond_zone(solved, end),
        x={"range": [0, end]},
        y={"range": [0, top]},
        height=300,
    )
