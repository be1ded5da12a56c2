"""The Records tab: look through a class's work orders, and correct or exclude them."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from data.columns import KINDS, STATUSES
from data.orders import PAGE_ROWS, Found, correct_orders, find_assets, find_orders
from data.store import Store
from engine.units import counted

from .. import link
from ..cache import remember
from .layout import LABELS, column_formats, finish

_VIEWS = {
    "all": "All work orders",
    "open": "Open orders",
    "excluded": "Excluded orders",
    "corrected": "Changed here",
    "register": "Asset register",
}
_SORTS = {"latest": "Latest first", "asset": "By asset", "dearest": "Dearest first"}
_HEIGHT = 400


def show_records(store: Store, class_name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        hidden: dict[str, Any] = {"label_visibility": "collapsed"}
        view = link.select("show", "Show", _VIEWS, width=180, **hidden)
        sort = link.select(
            "sort", "Order", _SORTS, width=160, disabled=view == "register", **hidden
        )
        search = st.text_input(
            "Search",
            placeholder="Search assets, dates, descriptions…",
            icon=":material/search:",
            **hidden,
            **link.widget("find", link.get("find") or "", lambda text: text or None),
        )
        query = (store.path, st.session_state["data_version"], class_name, search, view, sort)
        pages = math.ceil(_found(*query, 1).count / PAGE_ROWS)
        page = 1
        if pages > 1:
            page = st.number_input(
                "Page", 1, pages, format="%d", key=f"page|{query}", width=120, **hidden
            )
    found = _found(*query, page)
    if not found.count:
        empty_register = view == "register" and not search
        st.info("No asset register has been imported." if empty_register else "Nothing matches.")
    elif view == "register":
        st.dataframe(found.rows, hide_index=True, column_config=column_formats(), placeholder="")
        st.caption(f"{_extent(found, page, 'asset')} Import the register again to change it.")
    else:
        _edit(store, found, _extent(found, page, "work order"), key=f"orders|{query}|{page}")


@remember(32)
def _found(
    path: Path, version: str, name: str, search: str, view: str, sort: str, page: int
) -> Found:
    if view == "register":
        return find_assets(Store(path), name, search, page)
    return find_orders(Store(path), name, search, view, sort, page)


def _extent(found: Found, page: int, noun: str) -> str:
    if found.count <= PAGE_ROWS:
        return f"{counted(found.count, noun)}."
    before = (page - 1) * PAGE_ROWS
    span = f"{before + 1:,} to {before + len(found.rows):,}"
    return f"Page {page:,}: {span} of {counted(found.count, noun)}."


def _edit(store: Store, found: Found, extent: str, key: str) -> None:
    config = st.column_config
    st.data_editor(
        found.rows,
        key=key,
        hide_index=True,
        height=min(_HEIGHT, 35 * len(found.rows) + 38),
        placeholder="",
        column_order=_filled_first(found.rows),
        column_config={
            **column_formats(),
            "excluded": config.CheckboxColumn("Exclude"),
            "kind": config.SelectboxColumn(LABELS["kind"], options=KINDS, required=True),
            "status": config.SelectboxColumn(LABELS["status"], options=STATUSES),
        },
        disabled=["file_name", "line"] if store.may_edit else True,
    )
    edits = st.session_state[key]["edited_rows"]
    with st.container(horizontal=True, vertical_alignment="center"):
        if store.may_edit:
            pressed = st.button("Save changes", type="primary", disabled=not edits)
            extent += (
                " Double-click a cell to correct it. An excluded order is kept, but no analysis "
                "sees it. Both outlast a new import of the same orders."
            )
        st.caption(extent)
    if store.may_edit and pressed:
        correct_orders(store, {int(found.rows.index[int(row)]): edits[row] for row in edits})
        finish(f"Saved changes to {counted(len(edits), 'work order')}.")


def _filled_first(rows: pd.DataFrame) -> list[str]:
    names = ["excluded", *rows.columns.drop("excluded")]
    return sorted(names, key=lambda name: rows[name].isna().all())
