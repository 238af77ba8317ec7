"""Streamlit's choosers, made to take `value` as its other widgets do: see `state.bound`."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from elsp.ui import session


def _index(options: list[Any], value: object) -> int | None:
    return options.index(value) if value in options else None


def dropdown(label: str, options: Iterable[Any], value: object, **more: Any) -> Any:
    """The browser keeps a choice's old words for as long as its value stays, unless it is told."""
    listed, key = list(options), more.get("key")
    if key and "format_func" in more and value in listed:
        words = more["format_func"](value)
        if session.recall(f"words:{key}", words) != words:
            session.show_again(key)
        session.remember(f"words:{key}", words)
    if changed := more.get("on_change"):
        # Old words that are no longer among the options come back as they are. They are no choice.
        more["on_change"] = lambda: session.widget_value(str(key)) in (*listed, None) and changed()
    return st.selectbox(label, listed, _index(listed, value), **more)


def action(
    label: str, options: Iterable[Any], key: str, act: Callable[[Any], object], **more: Any
) -> None:
    """A list that acts once on a choice, and is then empty again.

    Each choice gets a new box. One that is out of sight cannot be emptied, and the browser would
    send its choice again with every click.
    """
    uses = session.recall(f"uses:{key}", 0)

    def chosen(value: object) -> None:
        if value is not None:
            session.remember(f"uses:{key}", uses + 1)
            act(value)

    dropdown(label, options, **more, **session.bound(f"{key}-{uses}", None, chosen))


def radio(label: str, options: Iterable[Any], value: object, **more: Any) -> Any:
    """Draw radio buttons, with `value` chosen."""
    listed = list(options)
    return st.radio(label, listed, _index(listed, value), **more)


def segment(label: str, options: Iterable[Any], value: object, **more: Any) -> Any:
    """Draw a row of buttons of which exactly one is chosen."""
    return st.segmented_control(label, list(options), default=value, required=True, **more)


def several(label: str, options: Iterable[Any], value: list[Any], **more: Any) -> list[Any]:
    """Draw a list from which several can be chosen."""
    return st.multiselect(label, list(options), value, **more)


def pills(label: str, options: Iterable[Any], value: list[Any], **more: Any) -> list[Any]:
    """Draw a row of buttons of which several can be chosen."""
    return st.pills(label, list(options), default=value, selection_mode="multi", **more)
