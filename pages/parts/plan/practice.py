"""The Today's practice tab: the settings that savings are measured against."""

import streamlit as st

from data.settings import SavedSettings, load_settings, save_settings
from data.store import ConflictError
from engine import FleetplanError, InputError
from engine.planning.class_plan import ClassPlan
from engine.records import ClassSettings
from engine.studies.base import Origin
from engine.studies.prices import replacement_price
from engine.units import number

from .. import frame
from ..report import tables
from ..text import plain
from . import layout
from .planning import View

_REFUSAL = "practice_refusal"
"""Why the last save failed: empty if it did not."""


def show_practice(view: View) -> None:
    plan, store = layout.choose_class(view), frame.store()
    name = plan.records.name
    opened = load_settings(store, name)
    st.markdown(
        "Savings are measured against these. An empty box takes the value in grey. What you save "
        "applies on every page, for everyone."
    )
    keys = {}
    with st.form(f"practice|{name}", border=False):
        for column, (setting, (unit, hint)) in zip(
            st.columns(4), _boxes(plan).items(), strict=True
        ):
            title = ClassSettings.model_fields[setting].title
            keys[setting] = f"setting-{name}|{setting}|{opened.revision}"
            st.session_state.setdefault(keys[setting], getattr(opened.settings, setting))
            column.number_input(
                plain(f"{title} ({unit})" if unit else title),
                min_value=0.0,
                value=None,
                format="%.10g",
                placeholder=hint,
                key=keys[setting],
                disabled=not store.may_edit,
            )
        st.form_submit_button(
            "Save and plan again",
            type="primary",
            disabled=not store.may_edit,
            on_click=_save,
            args=(name, opened, keys),
        )
    if not store.may_edit:
        st.caption("Only an editor can change these.")
    refusal = st.session_state.pop(_REFUSAL, None)
    if refusal:
        st.warning(plain(refusal))
    elif refusal is not None:
        st.success("Saved. The plan below follows from it.")
    layout.show_table(tables.advice_table(plan.rules))
    st.page_link(
        frame.page_file("records"),
        label="All of this class's settings",
        icon=":material/tune:",
        query_params={"class": name, "tab": "Settings"},
    )


def _boxes(plan: ClassPlan) -> dict[str, tuple[str, str]]:
    """Each setting's unit, and what stands in for it."""
    rules, records = plan.rules, plan.records
    units, price = records.units, replacement_price(records)

    def inferred(setting: str, value: float | None, otherwise: str) -> str:
        if getattr(records.settings, setting) is not None:
            return "From the records"
        return f"{number(value)}, from the records" if value else otherwise

    priced = (
        "From the records"
        if price.origin is Origin.SETTING
        else f"{number(price.value)}, {price.origin.value}"
    )
    return {
        "current_pm_interval": (
            units.time,
            inferred("current_pm_interval", rules.pm.age_today, "No schedule"),
        ),
        "current_repair_limit": ("", "No limit"),
        "current_replacement_age": (
            units.time,
            inferred("current_replacement_age", rules.replacement.age_today, "Not known"),
        ),
        "replacement_cost": (units.currency, priced),
    }


def _save(name: str, opened: SavedSettings, keys: dict[str, str]) -> None:
    """As a callback it gets the revision that the visitor saw, not the one stored by now."""
    entered = {setting: st.session_state[key] for setting, key in keys.items()}
    try:
        if 0 in entered.values():
            raise InputError("Each value must be above 0, or left empty.")
        save_settings(frame.store(), name, opened.settings.with_values(entered), opened.revision)
    except ConflictError as conflict:
        st.session_state[_REFUSAL] = f"{conflict} The boxes now show theirs."
    except FleetplanError as refusal:
        st.session_state[_REFUSAL] = str(refusal)
    else:
        st.session_state[_REFUSAL] = ""
