"""The floor for a slider move: one slider, one line of text and one chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

power = st.slider("Power", 1.0, 3.0, 2.0, 0.01)
st.title(f"The power is {power}")
x = np.linspace(0, 10, 200)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=x**power)))
