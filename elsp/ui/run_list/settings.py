"""The boxes that put a list on the calendar."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from elsp.model import ceilings
from elsp.model.calendar import (
    FIRST_YEAR,
    LAST_YEAR,
    WEEKDAYS,
    closed_text,
    extra_shifts_text,
    read_closed,
    read_extra_shifts,
)
from elsp.model.line import Line
from elsp.model.units import Units, shorten
from elsp.ui import choose, parts, state
from elsp.ui.run_list.current import change_week

DATE_BOX: dict[str, Any] = {
    "format": "YYYY-MM-DD",
    "min_value": dt.date(FIRST_YEAR, 1, 1),
    "max_value": dt.date(LAST_YEAR, 12, 31),
}


def start_box(move: Callable[[dt.date], object]) -> None:
    shown = state.bound("start", state.work().week.first_day, lambda day: day and move(day))
    st.date_input("Start date", width=125, **DATE_BOX, **shown)


def length_box(units: Units) -> None:
    shown = state.bound("weeks", state.work().week.weeks, lambda n: change_week("horizon", weeks=n))
    label = "Weeks" if units.hours_per_week else "Cycles"
    st.number_input(label, 1, ceilings.RUN_LIST_WEEKS, width=125, **shown)


def on_line_box(line: Line) -> None:
    titles = {"": "Not known"} | {p.name: shorten(p.title, 40) for p in line.products}
    held = state.work().week.on_line
    choose.dropdown(
        "On the line at the start",
        titles,
        format_func=lambda name: titles.get(name, name),
        width=230,
        help="What the line is set up for. It decides the first changeover.",
        **state.bound(
            "on-line",
            held if held in titles else "",
            lambda name: change_week("setting", on_line=name),
        ),
    )


def _typed(key: str, text: str, read: Callable[[str], object]) -> dict[str, Any]:
    """For a box whose `key` is also its field. Bad text leaves the work's own dates as they are."""
    slipped = state.fault(key)

    def apply(typed: str) -> None:
        # Emptying the box is how a slip is taken back, and must not take the good dates with it.
        if typed.strip() or not slipped:
            changes: dict[str, Any] = {key: read(typed)}
            state.update("calendar change", week=replace(state.work().week, **changes))

    return state.typed(key, text, apply)


def closed_box() -> None:
    st.text_input(
        "Closed dates",
        placeholder="e.g. 2027-01-01, 2027-08-02..2027-08-13",
        help="Dates or ranges on which the line is not worked.",
        **_typed("closed", closed_text(state.work().week.closed), read_closed),
    )


def extra_shifts_box() -> None:
    text = extra_shifts_text(state.work().week.extra_shifts)
    st.text_input(
        "Extra shifts",
        placeholder="e.g. 2027-01-09 06:00-14:00",
        help="Time on top of the usual shifts, parted by semicolons.",
        **_typed("extra_shifts", text, read_extra_shifts),
    )


def typing_faults() -> tuple[str, ...]:
    """They go with every download, which would otherwise seem to hold the mistyped dates."""
    errors = filter(None, map(state.fault, ("closed", "extra_shifts")))
    return tuple(
        f"{fault.message} Until then, the last good entry is used."
        for error in errors
        for fault in error.faults
    )


def working_week(units: Units) -> None:
    """A line with no shifts has its hours spread evenly over the days that are chosen here."""
    week = state.work().week
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not units.pattern:
            days = state.bound(
                "days",
                list(week.working_days(units)),
                lambda days: change_week("working days", days=tuple(sorted(days))),
            )
            choose.pills("Working days", range(7), format_func=WEEKDAYS.__getitem__, **days)
            opens = state.bound(
                "day-start", week.day_start, lambda time: change_week("setting", day_start=time)
            )
            st.time_input("Day starts at", width=110, **opens)
        label = "Shifts and weekly stops" if units.pattern else "Give real shifts and weekly stops"
        st.page_link("pages/Line.py", label=f"{label} on the Line page", icon=":material/schedule:")


def say_typing_faults() -> None:
    parts.say(typing_faults(), "error")
