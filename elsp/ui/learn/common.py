"""What the steps share."""

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.lessons.by_hand import paper_line
from elsp.model.line import Product
from elsp.ui import choose, parts, state

_LEGEND_LINE, _TWO_LINE_LEGEND = 24, 58  # pixels


def split(key: str, left: int = 4, right: int = 6) -> list[DeltaGenerator]:
    """Two columns of these relative widths."""
    return list(st.container(key=f"split-{key}").columns([left, right], gap="large"))


def picture(figure: go.Figure, key: str) -> None:
    """Draw a chart in type that reads on a projector."""
    figure.update_layout(font_size=16, legend_font_size=15)
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(tickfont_size=15, title_font_size=16)
    if sum(trace.showlegend is not False for trace in figure.data) > 2:
        # When a window is resized, Plotly wraps the legend anew but keeps the old margin.
        figure.update_layout(margin_t=_TWO_LINE_LEGEND, height=figure.layout.height + _LEGEND_LINE)
    parts.chart(figure, key)


def pick_product(key: str, default: str) -> Product:
    """Let the student pick one of the paper's products."""
    products = {product.name: product for product in paper_line().products}
    return products[choose.segment("Product", products, **state.view(key, default))]
