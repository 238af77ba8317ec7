"""The boxes that put a list on the calendar, and the one for stock that is typed."""

import datetime as dt
from collections.abc import Callable
from typing import Any

import streamlit as st

from elsp.model import ceilings
from elsp.model.calendar import (
    WEEKDAYS,
    closures_text,
    extra_shifts_text,
    read_closures,
    read_extra_shifts,
)
from elsp.model.line import Line
from elsp.model.units import Units, shorten
from elsp.model.week import MOST_FROZEN_DAYS
from elsp.ui import choose, grid, parts, state
from elsp.ui.run_list.current import change_week
from elsp.work import week
from elsp.work.basis import Basis


def start_box(move: Callable[[dt.date], object]) -> None:
    now = state.work().week
    shown = state.bound("start", now.first_day, lambda day: day and move(day))
    label = "Start date" if now.start_time is None else f"Start, at {now.start_time:%H:%M}"
    st.date_input(label, width=125, **parts.DATE_BOX, **shown)


def length_box(units: Units) -> None:
    shown = state.bound("weeks", state.work().week.weeks, lambda n: change_week("horizon", weeks=n))
    label = "Weeks" if units.hours_per_week else "Cycles"
    st.number_input(label, 1, ceilings.RUN_LIST_WEEKS, width=125, **shown)


def frozen_days_box() -> None:
    held = state.work().week.frozen_days
    st.number_input(
        "Frozen days",
        0,
        MOST_FROZEN_DAYS,
        width=125,
        help="At each new start, the runs that the last schedule began within so many days stay.",
        **state.bound("frozen-days", held, lambda n: change_week("frozen days", frozen_days=n)),
    )


def product_box(line: Line, label: str, key: str, **more: Any) -> str:
    titles = {product.name: shorten(product.title, 40) for product in line.products}
    shown = state.view(key, line.names[0], titles)
    return str(choose.dropdown(label, titles, format_func=titles.__getitem__, **more, **shown))


def _typed(key: str, text: str, read: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
    """`read` gives the week's new fields. Text that it refuses leaves the week as it is."""
    slipped = state.fault(key)

    def apply(typed: str) -> None:
        # Emptying the box is how a slip is taken back, and must not take the good dates with it.
        if typed.strip() or not slipped:
            state.take_step("calendar change", week.change(state.work(), **read(typed)))

    return state.typed(key, text, apply)


def closed_box() -> None:
    def read(text: str) -> dict[str, Any]:
        days, hours = read_closures(text)
        return {"closed": days, "closed_hours": hours}

    now = state.work().week
    st.text_input(
        "Closed",
        placeholder="e.g. 2027-01-01, 2027-01-12 12:00-22:00",
        help="When the line is not worked: dates, parts of days, or 2027-08-02..2027-08-13.",
        **_typed("closed", closures_text(now.closed, now.closed_hours), read),
    )


def extra_shifts_box() -> None:
    text = extra_shifts_text(state.work().week.extra_shifts)
    st.text_input(
        "Extra shifts",
        placeholder="e.g. 2027-01-09 06:00-14:00",
        help="Time on top of the usual shifts. Put a semicolon between two.",
        **_typed("extra_shifts", text, lambda typed: {"extra_shifts": read_extra_shifts(typed)}),
    )


def stock_by_hand(basis: Basis) -> None:
    """While the table cannot be read, its cells are mended on the Plan page."""
    if basis.today:
        with st.expander("Enter the stock on hand"), st.container(width=560):
            st.caption("To load a count from a file, or go on to next Monday, press From now.")
            grid.edit_side_columns("on-hand", ["on_hand"])


def typing_faults() -> tuple[str, ...]:
    """They go with the workbook, which would otherwise seem to hold the mistyped dates."""
    errors = filter(None, map(state.fault, ("closed", "extra_shifts")))
    return tuple(
        f"{fault.message} Until then, the last good entry is used."
        for error in errors
        for fault in error.faults
    )


def working_week(units: Units) -> None:
    """A line with no shifts has its hours spread evenly over the days that are chosen here."""
    now = state.work().week
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not units.pattern:
            days = state.bound(
                "days",
                list(now.working_days(units)),
                lambda days: change_week("working days", days=tuple(sorted(days))),
            )
            choose.pills("Working days", range(7), format_func=WEEKDAYS.__getitem__, **days)
            opens = state.bound(
                "day-start", now.day_start, lambda time: change_week("setting", day_start=time)
            )
            st.time_input("Day starts at", width=110, **opens)
        label = "Shifts and weekly stops" if units.pattern else "Give real shifts and weekly stops"
        st.page_link("pages/Line.py", label=f"{label} on the Line page", icon=":material/schedule:")


def say_typing_faults() -> None:
    parts.say(typing_faults(), "error")
