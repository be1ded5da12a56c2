"""The scenarios that planners have saved."""

import streamlit as st

from data.scenarios import saved_scenarios
from pages.parts import frame, saved

frame.enter()

frame.heading("Scenarios", "What have we looked at, and does it still hold?")
scenarios = saved_scenarios(frame.store())
if not scenarios:
    st.info("Nothing is saved yet. On any decision page, set the assumptions and choose “Save”.")
else:
    saved.show_comparison(scenarios)
    saved.show_list(scenarios)
