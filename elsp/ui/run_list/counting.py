"""The stock count, typed or uploaded, and the step from one Monday to the next."""

import datetime as dt
from dataclasses import replace

import streamlit as st

from elsp.analysis.week.days import ONE_WEEK
from elsp.model import ceilings
from elsp.model.errors import ElspError
from elsp.model.week import WorkingWeek
from elsp.reports.week.moments import date_text
from elsp.scheduling import edits
from elsp.tables.weekly.updates import update
from elsp.ui import grid, parts, state
from elsp.ui.run_list import current, settings
from elsp.work.basis import Basis
from elsp.work.counts import after_update

_COUNT = "A stock count: a workbook or CSV file with a product and a stock column"


def by_hand(basis: Basis) -> None:
    """While the table cannot be read, its cells are mended on the Plan page."""
    if basis.today:
        with st.expander("Enter the stock on hand"), st.container(width=560):
            grid.edit_side_columns("on-hand", ["on_hand"])


def _take(step: str, file_key: str, week: WorkingWeek) -> None:
    """The week and the uploaded count, if there is one, together as one step."""
    inputs, file = state.work().inputs, state.widget_value(file_key)
    if file is None:
        state.update(step, week=week)
        return
    found = update(inputs.table, file.getvalue(), file.name)
    week = after_update(week, found, inputs.plant)
    state.update(step, week=week, inputs=replace(inputs, table=found.table))
    state.notify(" ".join((found.summary, *found.notes)), warning=bool(found.unknown))


def upload_menu() -> None:
    key = current.upload_key("count")

    def uploaded() -> None:
        try:
            _take("stock count", key, _remembered())
        except ElspError as error:
            state.refuse(error)
        current.close_uploads()

    with st.popover("Stock count", icon=":material/inventory_2:", key=f"menu-{key}"):
        most = ceilings.FILE_BYTES // 10**6
        st.file_uploader(_COUNT, key=key, on_change=uploaded, max_upload_size=most)
        start = date_text(state.work().week.first_day)
        parts.say(f"It is taken as the stock at the start date, {start}. The wheel stays.", "quiet")


def _remembered() -> WorkingWeek:
    """With the schedule on screen recorded, in case the new count is next Monday's."""
    week = state.work().week
    if week.issued or not _is_counted():
        return week
    try:
        return edits.issue(current.briefing().schedule)
    except ElspError:  # there is no schedule to remember, and the count may be what mends that
        return week


def _is_counted() -> bool:
    return any(count is not None for count in current.basis().stock.values())


def next_monday_menu() -> None:
    week, key = state.work().week, current.upload_key("monday")
    weeks_gone = max(1, (dt.date.today() - week.first_day) // ONE_WEEK)
    date_key = f"next-start-{week.first_day}"

    def go_on() -> None:
        try:
            day, schedule = state.widget_value(date_key), current.briefing().schedule
            if state.widget_value(key):  # the count comes now, so the screen still has last week's
                schedule = replace(schedule, week=edits.issue(schedule))
            _take("next Monday", key, edits.move_on(schedule, day))
        except ElspError as error:
            state.refuse(error)
        else:
            current.close_uploads()

    with st.popover("Next Monday", icon=":material/event_upcoming:", key=f"menu-{key}"):
        parts.say("The wheel goes on from where it has got to, and frozen runs stay.", "quiet")
        proposed = week.first_day + weeks_gone * ONE_WEEK
        st.date_input("New start date", proposed, key=date_key, width=140, **settings.DATE_BOX)
        st.file_uploader(_COUNT, key=key, max_upload_size=ceilings.FILE_BYTES // 10**6)
        with st.container(horizontal=True):
            st.button("Move on", type="primary", on_click=go_on)
            if week.previous:
                st.button(
                    "Forget the last schedule",
                    help="For when the line did not run it. The wheel then starts afresh.",
                    on_click=lambda: _afresh(week.first_day),
                )


def _afresh(day: dt.date) -> None:
    current.change_week("start date", start=day, issued=None, previous=None, firm=(), holds=())
    current.close_uploads()


def move_start(day: dt.date) -> None:
    """A later date is next Monday if a schedule was handed over. If that is not known, ask."""
    week = state.work().week

    def go_on() -> None:
        current.edit("next Monday", edits.move_on, day)

    if day > week.first_day and (week.issued or week.previous):
        go_on()
    elif week.first_day < day < week.first_day + week.weeks * ONE_WEEK and _is_counted():
        question = f"Does the line run the schedule on screen until {date_text(day)}?"
        state.ask(
            question, {"Yes, go on from there": go_on, "No, start afresh": lambda: _afresh(day)}
        )
    else:
        current.change_week("start date", start=day)
