"""The opening view's charts and a table, with nothing of elsp: what Streamlit itself takes."""

import json
import sys
from pathlib import Path

import plotly.graph_objects as go
import streamlit as st


@st.cache_resource
def figures() -> list[go.Figure]:
    """Made once for all visitors, as elsp's are."""
    return [go.Figure(each) for each in json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))]


st.set_page_config(layout="wide")
left, right = st.columns(2)
left.table({f"Column {number}": ["1.0"] * 5 for number in range(6)})
for number, figure in enumerate(figures()):
    (right if number else left).plotly_chart(figure, key=f"chart-{number}", height=250)
