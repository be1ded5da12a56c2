"""The Import tab: choose a file, check how it is read, and store it."""

import streamlit as st

from data.importing import QuestionError
from data.store import Store

from ...text import plain
from . import choices, review, start
from .draft import Draft


def show_import(store: Store) -> None:
    if not store.may_edit:
        st.info("Only an editor can import records.")
        return
    draft: Draft | None = st.session_state.get("import_draft")
    if draft is None:
        start.show_start(store)
        return
    if not start.show_file(store, draft):
        return
    choices.choose_columns(draft)
    choices.choose_kinds(draft)
    choices.choose_options(draft)
    st.subheader("Check and import", anchor=False)
    try:
        review.show_review(store, draft)
    except QuestionError as asked:
        st.warning(plain(asked.question), icon=":material/help:")
        choices.answer(draft, asked)
