"""The boxes that put a list on the calendar, and the one for stock that is typed."""

import datetime as dt
from collections.abc import Callable, Iterable
from functools import partial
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
from elsp.model.errors import InputError
from elsp.model.facts import WHOLE_PLANT, Closures
from elsp.model.line import Product
from elsp.model.moments import date_text
from elsp.model.units import Units, shorten
from elsp.model.week import MOST_FROZEN_DAYS
from elsp.ui import choose, parts, state
from elsp.ui.run_list import stock
from elsp.ui.run_list.current import change_week, take_step
from elsp.work import facts, machines, week
from elsp.work.basis import Basis
from elsp.work.scenario import Scenario


def start_box(move: Callable[[dt.date], object]) -> None:
    """Draw the box for the start date."""
    now = state.work().week
    shown = state.bound("start", now.first_day, lambda day: day and move(day))
    label = "Start date" if now.start_time is None else f"Start, at {now.start_time:%H:%M}"
    st.date_input(label, width=125, **parts.DATE_BOX, **shown)


def length_box(units: Units) -> None:
    """Draw the box for how many weeks or cycles are shown."""
    shown = state.bound(
        "weeks", state.work().week.weeks, partial(take_step, "weeks shown", week.set_weeks)
    )
    label = "Weeks" if units.hours_per_week else "Cycles"
    st.number_input(label, 1, ceilings.RUN_LIST_WEEKS, width=125, **shown)


def frozen_days_box() -> None:
    """Draw the box for the frozen days."""
    held = state.work().week.frozen_days
    st.number_input(
        "Frozen days",
        0,
        MOST_FROZEN_DAYS,
        width=125,
        help="When you reschedule, this machine's runs in the first so many days stay as they are.",
        **state.bound("frozen-days", held, lambda n: change_week("frozen days", frozen_days=n)),
    )


def product_box(products: Iterable[Product], label: str, key: str, **more: Any) -> str:
    """Draw a list from which one product is chosen."""
    titles = {product.name: shorten(product.title, 40) for product in products}
    shown = state.view(key, next(iter(titles)), titles)
    return str(choose.dropdown(label, titles, format_func=titles.__getitem__, **more, **shown))


def _typed(key: str, text: str, step: Callable[[str], Scenario]) -> dict[str, Any]:
    """Text that `step` refuses leaves the work as it is."""
    slipped = state.fault(key)

    def apply(typed: str) -> None:
        # Emptying the box is how a slip is taken back, and must not take the good dates with it.
        if typed.strip() or not slipped:
            state.take_step("calendar change", step(typed))

    return state.typed(key, text, apply)


def _closed_key(machine: str) -> str:
    return f"closed-{machine}" if machine else "closed"


def closed_boxes() -> None:
    """Draw the boxes for closures.

    With several machines: one box for the open machine's closures, and one for the plant's.
    """
    if machine := machines.closure_scope(state.work()):
        closed_box(machine)
    closed_box(WHOLE_PLANT)


def closed_box(machine: str) -> None:
    """Draw the box for the closures of one machine, or of the plant."""
    work = state.work()
    saved = work.facts.closures.get(machine, Closures())

    def record(text: str) -> Scenario:
        closures = Closures(*read_closures(text))
        past = facts.before_the_start(state.work(), closures - saved)
        recorded = facts.record_closures(state.work(), machine, closures)
        if past:
            raise InputError(
                f"The closure {closures_text(past.days, past.hours)} is over before the start, "
                f"{date_text(work.facts.first_day)}. Check its date."
            )
        return recorded

    whose = "this machine" if machine else "whole plant"
    st.text_input(
        f"Closed, {whose}" if machines.closure_scope(work) else "Closed",
        placeholder="e.g. 2027-01-01, 2027-01-12 12:00-22:00",
        help="When the line is closed: dates, parts of days, or 2027-08-02..2027-08-13.",
        **_typed(_closed_key(machine), closures_text(saved.days, saved.hours), record),
    )


def extra_shifts_box() -> None:
    """Draw the box for extra shifts."""

    def record(text: str) -> Scenario:
        return week.change(state.work(), extra_shifts=read_extra_shifts(text))

    st.text_input(
        "Extra shifts",
        placeholder="e.g. 2027-01-09 06:00-14:00",
        help="Time on top of the usual shifts. Put a semicolon between two.",
        **_typed("extra_shifts", extra_shifts_text(state.work().own.extra_shifts), record),
    )


def stock_by_hand(basis: Basis) -> None:
    """Draw the place where the stock on hand is typed.

    While the table cannot be read, its cells are mended on the Plan page.
    """
    if basis.today:
        with st.expander("Enter the stock on hand"), st.container(width=560):
            st.caption("To upload a count, or go on to next Monday, press From now.")
            stock.show("on-hand", basis.names)


def typing_faults() -> tuple[str, ...]:
    """The messages of the boxes that hold a mistyped date.

    They go with the workbook, which would otherwise seem to hold the mistyped dates.
    """
    boxes = (_closed_key(WHOLE_PLANT), _closed_key(state.work().machine), "extra_shifts")
    errors = filter(None, map(state.fault, dict.fromkeys(boxes)))
    return tuple(
        f"{fault.message} Until then, the last good entry is used."
        for error in errors
        for fault in error.faults
    )


def working_week(units: Units) -> None:
    """Draw the line's usual week.

    A line with no shifts has its hours spread evenly over the days that are chosen here.
    """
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
    """Show the messages of the boxes that hold a mistyped date."""
    parts.say(typing_faults(), "error")
