"""Places of a fixed height, so that the page holds still whatever they show. See page.css."""

from collections.abc import Callable
from typing import TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.ui import parts, state
from elsp.work.study import Result

Value = TypeVar("Value")
_FOR_EVERY_VISITOR: dict[str, tuple[tuple[object, ...], object]] = {}


def frame(name: str) -> DeltaGenerator:
    """The style sheet sets the true height, from that of the window."""
    return st.container(key=f"frame-{name}", height=200, border=False)


def chart(figure: go.Figure, key: str) -> None:
    """Draw a chart in a place of fixed height.

    It fills its frame, which shows a placeholder until the browser has drawn it.
    """
    st.plotly_chart(figure, key=key, config=parts.CHART_TOOLS, height="stretch")


def moving_chart(figure: go.Figure, at_rest: bool = False) -> None:
    """Draw a chart that changes several times a second.

    Streamlit takes a changed chart down before it draws it again. So the charts take turns in two
    layers, and the last one stays in sight under the new one until that is drawn.
    """
    top, layers = state.recall("layers", (0, [None, None]))
    if figure is not layers[top]:
        top = 1 - top
        layers[top] = figure
    elif at_rest:
        layers[1 - top] = None
    state.remember("layers", (top, layers))
    for at, layer in enumerate(layers):
        with st.container(key=f"layer-{at}", height=200, border=False):
            if layer is not None:
                chart(layer, f"search-{at}")
    st.html(f"<style>div:has(> .st-key-layer-{top}) {{ z-index: 1; }}</style>")


def empty(text: str) -> None:
    """Draw a frame that has only a line of text. `text` is never a user's."""
    st.html(f'<div class="elsp-empty">{text}</div>')


def memo(
    name: str, result: Result, choices: tuple[object, ...], make: Callable[[], Value]
) -> Value:
    """Remember what is worked out for a result.

    Made once for a result and these choices. The opening example's serve every visitor.
    """
    if result is not state.opening_work().result:
        return state.memo(name, (result, *choices), make)
    kept = _FOR_EVERY_VISITOR.get(name)
    if kept is None or kept[0] != choices:
        kept = _FOR_EVERY_VISITOR[name] = choices, make()
    return kept[1]  # type: ignore[return-value]
