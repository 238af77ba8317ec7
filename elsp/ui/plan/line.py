"""Settings for the whole line. They are typed as text, and read as the table's cells are."""

from dataclasses import replace

import streamlit as st

from elsp.tables.plant import LABELS
from elsp.ui import state

_HELP = {
    "hours_per_week": ("e.g. 80", "The hours in which the line can run or be changed over."),
    "days_per_week": ("e.g. 5", "Needed for columns in working days, and for a dated run list."),
    "carrying_rate": ("e.g. 25%", "The yearly cost of holding stock, as a share of its unit cost."),
    "efficiency": (
        "100%",
        "The share of its rates that the line really holds. Changeovers do not count.",
    ),
    "currency": ("from the table", "Only a label."),
    "time_name": ("time unit", "Only a label, such as 'day'."),
    "min_speed": ("e.g. 70%", "A share of top speed. 100% means never slow."),
    "min_lot": ("none", "The smallest lot, such as one tank."),
    "max_cover": ("none", "Shelf life, such as '30 days'. With no units, a plain number."),
    "safety_stock": ("none", "Stock never falls below this, and holding it is part of the cost."),
    "period": (
        "free",
        (
            "Such as '1 week' (B). With no units, a plain number. Free-order cycles are 1, 2, 4…"
            " times this."
        ),
    ),
}


def text_settings(*names: str) -> None:
    plant = state.work().inputs.plant
    for name, place in zip(names, st.columns(len(names)), strict=True):

        def changed(text: str, name: str = name) -> None:
            state.update_inputs(plant=replace(state.work().inputs.plant, **{name: text}))

        placeholder, about = _HELP[name]
        place.text_input(
            LABELS[name],
            placeholder=placeholder,
            help=about,
            **state.bound(name, getattr(plant, name), changed),
        )


def working_time() -> None:
    text_settings("hours_per_week", "days_per_week", "carrying_rate", "efficiency", "currency")


def plain_settings() -> None:
    text_settings("efficiency", "currency", "time_name")
