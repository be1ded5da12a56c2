"""The first tab: what the answer rests on, or how it compares with the paper's."""

from typing import Any

import streamlit as st

from engine.examples.base import Example, our_figure
from engine.scenario import result_of

from ..text import plain
from .case import Solved


def show_notes(solved: Solved[Any]) -> None:
    study = solved.case.study
    if solved.case.example:
        _show_comparison(solved, solved.case.example)
    elif solved.case.records:
        notes = [f"Based on {study.basis}."] if study.basis else []
        st.markdown("\n".join(f"- {plain(note)}" for note in [*notes, *study.caveats]))
    else:
        st.markdown(
            "Every figure here follows from the assumptions that you enter, not from records."
        )


def _show_comparison(solved: Solved[Any], example: Example) -> None:
    published = solved.case.study.policy
    ours = result_of(published, published.optimum())
    rows = [
        f"| {plain(key.replace('_', ' ').capitalize())} | {plain(printed)} "
        f"| {plain(our_figure(key, ours.get(key)))} |"
        for key, printed in example.printed.items()
    ]
    st.markdown(plain(example.source))
    if rows:
        st.markdown("\n".join(["| | Printed | Fleetplan |", "|---|---|---|", *rows]))
    if example.difference:
        st.markdown(plain(example.difference))
    if solved.changes:
        st.caption("This comparison is for the example as published, without your changes.")
