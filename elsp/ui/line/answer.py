"""Is the line read, how full is it, and the way on to the plan."""

from typing import Any

import streamlit as st

from elsp.analysis.line import loads
from elsp.charts.line import load_chart
from elsp.model.errors import InputError
from elsp.model.line import is_overloaded
from elsp.reports.line.capacity import load_message
from elsp.reports.line.loads import cards
from elsp.tables.reading import machines
from elsp.ui import choose, loading, parts, pickers, state
from elsp.ui.line import opening, wheel_length
from elsp.ui.plan import search
from elsp.work.weekly_wheel import is_weekly, set_weekly

# More machines than this scroll, or the sections would leave the screen.
_MOST_BARS, _SCROLLING_HEIGHT = 6, 240
_NOT_YET = "First settle what the top of this page asks. Press Enter after typing an answer."


def heading() -> None:
    """Draw the top of the Line page, with the table's name."""
    inputs = state.work().inputs
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="line-name", width="stretch"):
            parts.say(inputs.table.source + ", edited" * loading.example_edited())
        with st.container(width="content"):
            _machine()
        key = pickers.key("line-files")
        with parts.menu("Upload files", icon=":material/upload_file:", key=key):
            opening.chooser()
        with st.container(width="content"):
            if inputs.table.has_units:
                st.toggle(
                    "Weekly wheel",
                    help="Each product is made every 1, 2, 4… weeks. "
                    "If this is off, the search picks the period.",
                    **state.bound("weekly", is_weekly(state.work()), _set_weekly),
                )
        with st.container(width="content"):
            if inputs.table.has_units:
                wheel_length.show()
        # Never disabled: the click may be what commits the box that mends the line.
        pressed = parts.pressed(
            "Make a plan", "make-plan", type="primary", icon=":material/play_arrow:"
        )
    if pressed and not search.ready():
        state.notify(_NOT_YET, warning=True)
    elif pressed:
        if not search.is_fresh():
            wheel_length.stop()
            search.start()
        st.switch_page("app.py")


def _set_weekly(weekly: bool) -> None:
    state.take_step("weekly wheel", set_weekly(state.work(), weekly))


def _machine() -> None:
    inputs = state.work().inputs
    names = machines.machine_names(inputs.table)
    if len(names) < 2:
        return
    try:
        chosen = machines.chosen_machine(inputs.table, inputs.plant) or machines.ALL
    except InputError:
        chosen = None
    choose.dropdown(
        "Line or machine",
        [*names, machines.ALL],
        format_func=lambda name: "All on one line" if name == machines.ALL else name,
        placeholder="Line or machine",
        label_visibility="collapsed",
        width=190,
        **state.bound("line", chosen, lambda name: state.switch_machine(name or "")),
    )


def show() -> None:
    """Draw how full the line is, and the way on to the plan."""
    work, inputs = state.work(), state.work().inputs
    read = inputs.table, inputs.plant, work.defaults, [m.plant for m in work.machines.values()]
    each = state.memo("machine loads", read, lambda: loads.plant_loads(work))
    planned = state.memo("load", read, lambda: loads.planned_load(inputs, each))
    with st.container():
        if planned and planned.line:
            if is_overloaded(planned.line):
                parts.say(load_message(planned.line), "error")
            left_out = loads.rows_left_out(inputs, planned, each)
            parts.cards(cards(planned, left_out))
    shown = each if not planned or planned in each else [*each, planned]
    if any(load.line for load in shown):
        height: Any = "content" if len(shown) <= _MOST_BARS else _SCROLLING_HEIGHT
        with st.container(height=height, border=False):
            parts.chart(load_chart(shown, planned.name if planned else ""), "line-load")
