"""The Export and backup tab."""

from datetime import date
from functools import partial

import streamlit as st

from data.backup import backup_bytes, restore
from data.export import export_csv
from data.store import Store

from .. import frame
from .layout import confirmed, finish


def show_export_and_backup(store: Store) -> None:
    left, right = st.columns(2, border=True)
    with left:
        _offer_export(store)
    with right:
        st.subheader("Backup", anchor=False)
        if store.may_edit:
            _offer_backup(store)
        else:
            st.markdown("Only an editor can back up or restore.")


def _offer_export(store: Store) -> None:
    st.subheader("Export", anchor=False)
    st.markdown("CSV files that open safely in a spreadsheet, and import again unchanged.")
    name = st.selectbox("Class", frame.class_names(), index=None, placeholder="All classes")
    with st.container(horizontal=True):
        for label, file_name, register in (
            ("Work orders", "work-orders.csv", False),
            ("Asset register", "asset-register.csv", True),
        ):
            st.download_button(
                label,
                partial(_exported, store, name, register),
                file_name,
                icon=":material/download:",
                on_click="ignore",
            )


def _exported(store: Store, name: str | None, register: bool) -> bytes:
    return b"".join(export_csv(store, name, register=register, for_spreadsheet=True))


def _offer_backup(store: Store) -> None:
    st.markdown("One file with every record, correction, setting and saved scenario.")
    st.download_button(
        "Download a backup",
        partial(backup_bytes, store),
        f"fleetplan-{date.today()}.duckdb",
        icon=":material/download:",
        on_click="ignore",
    )
    restores = st.session_state.get("restores", 0)
    file = st.file_uploader("Restore from a backup", key=f"backup|{restores}")
    consequence = "Everything stored now is replaced by the backup, for everyone on this server."
    if file and confirmed("Restore", consequence, "restore", icon=":material/history:"):
        file.seek(0)
        before = restore(store, file)
        st.session_state["restores"] = restores + 1
        finish(f"Restored. What was stored before is kept beside the store, as {before.name}.")
