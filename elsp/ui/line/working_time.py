"""When the line works, and what an hour of it costs."""

import streamlit as st

from elsp.charts.line import week_chart
from elsp.model.attributes import SETTINGS
from elsp.model.calendar import WorkPattern, read_pattern
from elsp.model.errors import InputError
from elsp.model.units import number, shorten
from elsp.tables.attachments import Offer
from elsp.ui import parts, state
from elsp.ui.line import boxes


def waiting_offers() -> list[Offer]:
    """The settings that the workbook lists, and for which nothing is typed."""
    inputs = state.work().inputs
    return [o for o in inputs.table.offers if not getattr(inputs.plant, o.setting).strip()]


def offers(key: str) -> None:
    def take() -> None:
        plant = state.work().inputs.plant.with_offers(waiting_offers())
        state.update_inputs("workbook's settings", plant=plant)

    if waiting := waiting_offers():
        said = "; ".join(f"{SETTINGS[o.setting].label.lower()} {shorten(o.text)}" for o in waiting)
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width="stretch"):
                parts.say(f"{said}.", lead="The workbook lists:")
            st.button("Use the workbook's settings", key=key, on_click=take, type="primary")


def _pattern() -> WorkPattern | None:
    plant = state.work().inputs.plant
    try:
        return read_pattern(plant.shifts, plant.stops)
    except InputError:
        return None


def show() -> None:
    timed = state.work().inputs.table.has_units
    pattern = _pattern() if timed else None
    time, costs, picture = st.columns([5, 5, 4], gap="medium")
    with time:
        st.markdown("**Working time**")
        if timed:
            given = {}
            if pattern:
                given["hours_per_week"] = f"{number(pattern.hours_per_week)}, by the shifts"
                given["days_per_week"] = f"{pattern.days_per_week}, by the shifts"
            boxes.row("shifts")
            boxes.row("stops")
            boxes.row("hours_per_week", "days_per_week", **given)
            overruled = pattern and state.work().inputs.plant.hours_per_week.strip()
            st.caption(
                "The shifts count, not the hours typed. To use those, empty shifts and stops."
                if overruled
                else "Give the real shifts, or only the hours and days."
            )
        else:
            boxes.row("time_name")
            st.caption("This table has no units, so all its figures share one time unit.")
    with costs:
        st.markdown("**Crew cost, stock and speed**")
        boxes.row("changeover_hour_cost", "running_cost")
        boxes.row("carrying_rate", "efficiency")
        boxes.row("currency")
        st.caption(
            f"Give the crew's cost for one {'hour' if timed else 'time unit'} in the first two. "
            "With a running cost, a run is slowed only where that pays."
        )
    with picture:
        if pattern:
            parts.chart(week_chart(pattern), "line-week")
    if not state.recall("offers asked"):
        offers("offers-below")
