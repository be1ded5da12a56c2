"""Choosing the file, and what is shown while there is none."""

import streamlit as st

from data.export import ORDERS_TEMPLATE, REGISTER_TEMPLATE
from data.importing import QuestionError, guess_mapping
from data.importing.reading.encoding import CODE_PAGES
from data.importing.reading.limits import UPLOAD_MEGABYTES
from data.samples import has_samples, load_samples, remove_samples
from data.store import Store
from engine import InputError
from engine.units import counted

from ...text import plain
from ..layout import finish
from .draft import Draft
from .review import show_outcome

_CONTENTS = {False: "Work orders", True: "Asset register"}


def show_start(store: Store) -> None:
    show_outcome()
    upload = st.file_uploader(
        "Work orders or an asset register, as your maintenance system exports them: "
        "CSV, TSV, Excel, ODS or Parquet",
        max_upload_size=UPLOAD_MEGABYTES,
    )
    if upload is not None:
        st.session_state["import_draft"] = Draft(upload)
        st.session_state.pop("import_outcome", None)
        st.rerun()
    needs, samples = st.columns(2, border=True)
    with needs:
        _explain_columns()
    with samples:
        _offer_samples(store)


def show_file(store: Store, draft: Draft) -> bool:
    """The file's own settings. False while it cannot be read."""
    bar = st.container(horizontal=True, vertical_alignment="center")
    problem = _open(store, draft)
    with bar:
        size = f" · {counted(draft.source.rows, 'row')}" if draft.opened else ""
        st.markdown(f":material/description: **{plain(draft.upload.name)}**{size}", width="stretch")
        if draft.opened:
            _choose_reading(store, draft)
        if st.button("Choose another file", icon=":material/close:"):
            del st.session_state["import_draft"]
            st.rerun()
    if isinstance(problem, QuestionError):
        st.warning(plain(problem.question), icon=":material/help:")
        _reopen_with(draft, problem.topic, list(problem.choices), None)
    elif problem:
        st.error(plain(problem), icon=":material/error:")
        if (draft.sheet or draft.encoding) and st.button("Back"):
            draft.sheet = draft.encoding = None
            st.rerun()
    return problem is None


def _open(store: Store, draft: Draft) -> InputError | None:
    if draft.opened is None:
        try:
            with st.spinner("Reading the file…"):
                draft.open(store)
        except InputError as problem:
            return problem
    return None


def _choose_reading(store: Store, draft: Draft) -> None:
    source = draft.source
    if len(source.sheets) > 1:
        _reopen_with(draft, "sheet", source.sheets, source.sheet)
    if page := draft.encoding or source.code_page:
        _reopen_with(draft, "encoding", list(CODE_PAGES), page)
    register = st.segmented_control(
        "The file holds",
        list(_CONTENTS),
        default=draft.mapping.register,
        format_func=_CONTENTS.__getitem__,
        required=True,
        key=draft.key("register"),
        label_visibility="collapsed",
    )
    if register != draft.mapping.register:
        draft.start_from(guess_mapping(source.headers, store, register))
        st.rerun()


def _reopen_with(draft: Draft, topic: str, options: list[str], current: str | None) -> None:
    chosen = st.selectbox(
        topic.capitalize(),
        options,
        index=options.index(current) if current in options else None,
        format_func=lambda name: f"Sheet: {name}" if topic == "sheet" else CODE_PAGES[name],
        placeholder=f"Choose the {topic}",
        label_visibility="collapsed",
        key=draft.key(topic, current),
        width=220,
    )
    if chosen not in (None, current):
        setattr(draft, topic, chosen)
        draft.opened = None
        draft.redraw()
        st.rerun()


def _explain_columns() -> None:
    st.markdown(
        "**What a file needs**\n\n"
        "One row a work order, with the **asset**, a **date or meter reading**, and whether it "
        "was a **repair or a service**. Costs, repair hours and components answer more questions. "
        "Column names do not matter, and you check everything before it is stored."
    )
    with st.container(horizontal=True):
        for label, text, name in (
            ("Work order template", ORDERS_TEMPLATE, "work-orders.csv"),
            ("Register template", REGISTER_TEMPLATE, "asset-register.csv"),
        ):
            st.download_button(label, text, name, icon=":material/download:", on_click="ignore")


def _offer_samples(store: Store) -> None:
    st.markdown(
        "**Samples**\n\n"
        "Published records of power transformers, and a simulated fleet, for trying the pages. "
        "They are classes of their own, and removing them leaves your records as they are."
    )
    if has_samples(store):
        if st.button("Remove the samples", icon=":material/delete:"):
            remove_samples(store)
            finish("The samples are removed.")
    elif st.button("Load the samples", icon=":material/add:"):
        load_samples(store)
        finish("The samples are loaded.")
