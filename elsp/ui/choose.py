"""Streamlit's choosers, made to take `value` as its other widgets do: see `state.bound`."""

from collections.abc import Iterable
from typing import Any

import streamlit as st


def _index(options: list[Any], value: object) -> int | None:
    return options.index(value) if value in options else None


def dropdown(label: str, options: Iterable[Any], value: object, **more: Any) -> Any:
    listed = list(options)
    return st.selectbox(label, listed, _index(listed, value), **more)


def radio(label: str, options: Iterable[Any], value: object, **more: Any) -> Any:
    listed = list(options)
    return st.radio(label, listed, _index(listed, value), **more)


def segment(label: str, options: Iterable[Any], value: object, **more: Any) -> Any:
    return st.segmented_control(label, list(options), default=value, required=True, **more)


def several(label: str, options: Iterable[Any], value: list[Any], **more: Any) -> list[Any]:
    return st.multiselect(label, list(options), value, **more)


def pills(label: str, options: Iterable[Any], value: list[Any], **more: Any) -> list[Any]:
    return st.pills(label, list(options), default=value, selection_mode="multi", **more)
