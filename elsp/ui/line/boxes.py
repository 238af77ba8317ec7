"""Boxes for the settings of the whole line. They hold text, which is read as cells are."""

from typing import Any

import streamlit as st

from elsp.model.attributes import SETTINGS
from elsp.tables.fields import STOCK_LIMITS
from elsp.tables.reading.plant import unused_settings
from elsp.ui import state
from elsp.work import machines

_EXAMPLES = {
    "hours_per_week": "e.g. 80",
    "days_per_week": "e.g. 5",
    "shifts": "e.g. Mon-Thu 06:00-22:00; Fri 06:00-14:00",
    "stops": "e.g. Wed 06:00-14:00",
    "cleans": "e.g. Sat 06:00-14:00",
    "clean_after": "e.g. 16 hours",
    "clean_time": "e.g. 90 min",
    "efficiency": "100%",
    "carrying_rate": "e.g. 25%",
    "currency": "from the table",
    "time_name": "time unit",
    "conversions": "e.g. 1 case = 24 units; 1 pallet = 60 cases",
    "min_speed": "e.g. 70%",
    "period": "free",
    "service_level": "e.g. 98%",
    "wheel_length": "any",
    "max_load": "100%",
    "within_family": "e.g. 20 min",
    "between_families": "e.g. 2 hours",
}
_TIMED = ("within_family", "between_families", "clean_after", "clean_time")


def bound(name: str, key: str = "") -> dict[str, Any]:
    """A limit on stock is the whole plant's, whichever machine is open."""
    work = state.work()
    plant = machines.plant_settings(work) if name in STOCK_LIMITS else work.inputs.plant
    text = getattr(plant, name) or getattr(work.inputs.plant, name)

    def changed(new: str) -> None:
        state.take_step("setting", machines.set_typed_settings(state.work(), {name: new}))

    return state.bound(key or name, text, changed)


def row(*names: str, **placeholders: str) -> None:
    """Draw the boxes of these settings side by side.

    A setting that this table does not use is not read, so it gets no box.
    """
    table = state.work().inputs.table
    used = [name for name in names if name not in unused_settings(table)]
    for name, place in zip(used, st.columns(len(used)) if used else (), strict=True):
        setting, example = SETTINGS[name], _EXAMPLES.get(name, "none")
        about = f"{setting.help[0].upper()}{setting.help[1:]}."
        label = setting.label
        if name == "changeover_hour_cost" and not table.has_units:
            label = "Cost of one time unit of changeover"
            about = "Added to a changeover's cost for each time unit that it takes."
        place.text_input(
            label,
            placeholder=placeholders.get(name)
            or ("a plain number" if name in _TIMED and not table.has_units else example),
            help=about + " Separate several with semicolons." * (setting.form == "several"),
            **bound(name),
        )
