"""The key to the products, in which one can be picked to stand out in every chart."""

from pathlib import Path

import streamlit as st

from elsp.charts.marks import colours, tags
from elsp.model.line import Line, by_family, title_of
from elsp.model.units import shorten
from elsp.ui import choose, state

_SCRIPT = Path(__file__).with_name("key.js").read_text(encoding="utf-8")
_LETTERS_IN_A_LINE = 82
_SEEN_AT_ONCE = 14  # with more products the key scrolls, so there is a box to search it
_MOST_CHIPS = 300


def picked(line: Line) -> str | None:
    """The product that is picked out in every chart, if any."""
    name = state.recall("picked")
    return name if name in line.index else None


def _clicked() -> None:
    if name := (state.widget_value("key") or {}).get("clicked"):
        state.remember("picked", None if name == state.recall("picked") else name)


def _chips(line: Line) -> list[dict[str, str]]:
    colour, tag, chips = colours(line), tags(line), []
    for product in by_family(line)[:_MOST_CHIPS]:
        name = product.name
        words = product.description or name * (tag[name] != name)
        chip = {"name": name, "tag": tag[name], "words": shorten(words, 34), "title": product.title}
        chips.append(chip | {"colour": colour[name]})
    return chips


def show(line: Line) -> None:
    """Draw the key to the products."""
    chosen = picked(line)
    component = st.components.v2.component(
        "elsp_key", html='<div class="elsp-key"></div>', js=_SCRIPT, isolate_styles=False
    )
    chips = state.memo("chips", (line,), lambda: _chips(line))
    data = {"products": chips, "picked": chosen, "hinted": lines(line) == 1}
    component(key="key", data=data, on_clicked_change=_clicked)
    if len(line.products) > _SEEN_AT_ONCE:
        choose.dropdown(
            "Find a product",
            line.names,
            format_func=lambda name: title_of(line, name),
            placeholder=f"Find one of {len(line.products):,}",
            label_visibility="collapsed",
            width=170,
            **state.bound("picked", chosen, lambda name: state.remember("picked", name)),
        )


def lines(line: Line | None) -> int:
    """How many the key gets. The table settles that, so no search moves the page."""
    letters = sum(len(p.description or p.name) + 4 for p in line.products) if line else 0
    return (
        1
        if letters <= _LETTERS_IN_A_LINE - len("Pick a product")
        else 2 + (letters > 2 * _LETTERS_IN_A_LINE)
    )
