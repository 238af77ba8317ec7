"""What the steps share."""

from functools import cache

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.examples import example_line
from elsp.model.line import Line, Product
from elsp.ui import choose, parts, state


@cache
def paper_line() -> Line:
    return example_line("paper")


def split(key: str, left: int = 4, right: int = 6) -> list[DeltaGenerator]:
    return list(st.container(key=f"split-{key}").columns([left, right], gap="large"))


def picture(figure: go.Figure, key: str) -> None:
    """In type that reads on a projector."""
    figure.update_layout(font_size=16, legend_font_size=15)
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(tickfont_size=15, title_font_size=16)
    parts.chart(figure, key)


def pick_product(key: str, default: str) -> Product:
    products = {product.name: product for product in paper_line().products}
    return products[choose.segment("Product", products, **state.view(key, default))]
