"""When the line works, and what an hour of it costs."""

import streamlit as st

from elsp.charts.line import week_chart
from elsp.model.attributes import SETTINGS
from elsp.model.calendar import WorkPattern, read_pattern
from elsp.model.errors import InputError
from elsp.model.units import number, shorten
from elsp.ui import parts, state
from elsp.ui.line import boxes
from elsp.work import machines


def offers(key: str) -> None:
    """The settings that the workbook lists count only once they are taken."""

    def take() -> None:
        state.take_step("workbook's settings", machines.use_workbook_settings(state.work()))

    table = state.work().inputs.table
    if waiting := machines.waiting_offers(table, state.work().inputs.plant):
        said = "; ".join(
            f"{SETTINGS[o.setting].label.lower()} {shorten(o.text, 120)}" for o in waiting
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width="stretch", gap=None):
                parts.say(f"{said}.", lead="The workbook lists:")
                unused_settings()
            st.button("Use the workbook's settings", key=key, on_click=take, type="primary")


def unused_settings() -> None:
    """Name the workbook's settings that are not used."""
    if unused := state.work().inputs.table.unused_settings:
        parts.say(f"{'; '.join(unused)}.", "quiet", "In the workbook, but not used:")


def _share() -> None:
    state.take_step("shared settings", machines.share_settings(state.work()))
    state.notify("Every machine now has this machine's settings and limits.")


def _pattern() -> WorkPattern | None:
    plant = state.work().inputs.plant
    try:
        return read_pattern(plant.shifts, plant.stops, plant.cleans)
    except InputError:
        return None


def show() -> None:
    """Draw the Time and costs section."""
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
            st.caption("Give the real shifts, or only the hours and days. One replaces the other.")
        else:
            boxes.row("time_name")
            st.caption("This table has no units, so all its figures share one time unit.")
    with costs:
        st.markdown("**Crew cost, stock and speed**")
        boxes.row("changeover_hour_cost", "running_cost")
        boxes.row("carrying_rate", "efficiency")
        boxes.row("currency")
        st.caption(
            f"The changeover and running costs are what the crew costs for one "
            f"{'hour' if timed else 'time unit'} of each. With a running cost, a run is slowed "
            "only where that pays."
        )
    with picture:
        if pattern:
            parts.chart(week_chart(pattern), "line-week")
        if machines.names(state.work()) and state.work().machine:
            st.button("Use these settings on every machine", on_click=_share)
    if not machines.waiting_offers(state.work().inputs.table, state.work().inputs.plant):
        unused_settings()
