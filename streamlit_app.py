"""Fleetplan's entry: `streamlit run streamlit_app.py`."""

from pages.parts import frame

frame.run()
