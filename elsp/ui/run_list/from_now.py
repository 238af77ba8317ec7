"""The step from the schedule that the floor was given to the next one, on a Monday or in mid-week.

The planner says when now is, corrects the runs that did not go as planned, and may give a count.
"""

import datetime as dt
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from elsp.analysis.week.days import ONE_WEEK
from elsp.analysis.week.line_state import on_the_line
from elsp.model.errors import ElspError
from elsp.model.line import Line, title_of
from elsp.model.moments import day_text, monday_of
from elsp.model.units import shorten
from elsp.reports.week.from_now import frozen_warning, not_as_handed_over, run_text
from elsp.scheduling.due_runs import DueRun, WhatRan, corrected
from elsp.scheduling.moving_on import When
from elsp.ui import choose, parts, pickers, state
from elsp.ui.run_list import current, uploads
from elsp.work import machines, moving
from elsp.work.handing_over import hand_over
from elsp.work.scenario import Scenario
from elsp.work.worked import Worked, moment_of, worked

_DRAFT = "from now"
_FIRST_TIME = "No schedule has been handed over yet."
_COLUMNS = 2
_MOST_RUNS = 60  # boxes slow the page, and older runs are better corrected by a count


@dataclass
class _Draft:
    """What has been typed so far. It is for `work`, and lapses when that changes."""

    work: Scenario
    day: dt.date
    time: dt.time | None = None
    ran: dict[str, WhatRan] = field(default_factory=dict)

    @property
    def when(self) -> When:
        return dt.datetime.combine(self.day, self.time) if self.time is not None else self.day

    @property
    def moves(self) -> bool:
        return (self.day, self.time) != (self.work.week.first_day, self.work.week.start_time)

    def correct(self, machine: str, **changes: Any) -> None:
        self.ran[machine] = replace(self.ran.get(machine, WhatRan()), **changes)

    def go_to(self, day: dt.date | None, time: dt.time | None) -> None:
        self.day, self.time = day or self.day, time


def is_open() -> bool:
    """Whether the From now step is open. It closes if the work has changed."""
    if (draft := state.recall(_DRAFT)) and draft.work != state.work():
        _close()
    return bool(state.recall(_DRAFT))


def open_at(day: dt.date, time: dt.time | None = None) -> None:
    """Open the From now step at this start."""
    state.remember(_DRAFT, _Draft(state.work(), day, time))


def _close() -> None:
    state.take(_DRAFT)
    pickers.reset()


def _next_week() -> dt.date:
    """The Monday after the start, or this week's if the schedule is older than that."""
    first, today = state.work().week.first_day, dt.date.today()
    monday = monday_of(first)
    return monday + max(1, (today - monday) // ONE_WEEK) * ONE_WEEK


def button(needs_a_count: bool) -> None:
    """Draw the From now button.

    It opens on the same start while that still lacks its count, and else on next Monday.
    """
    now = state.work().week
    st.button(
        "From now",
        icon=":material/event_upcoming:",
        help="Give a stock count, go on to next Monday, or replan in mid-week.",
        on_click=open_at,
        args=(now.first_day, now.start_time) if needs_a_count else (_next_week(),),
    )


def move_start(day: dt.date) -> None:
    """Take a new date from the Start date box.

    A later date may mean that the line has run, so it is asked about.
    """
    work = state.work()
    if day > work.week.first_day and moving.is_under_way(work):
        open_at(day)
    else:
        current.take_step("start date", moving.set_start, day)


def show() -> None:
    """Draw the From now step."""
    draft: _Draft = state.recall(_DRAFT)
    st.subheader("From now", anchor=False)
    if uploads.waiting("count"):  # its account has the button that takes the whole step
        uploads.review()
        return
    _when_boxes(draft)
    plant: dict[str, Worked] = {}
    try:
        if plant := _worked(draft):
            _what_ran(draft, plant)
    except ElspError as error:  # the buttons must stay, or there would be no way back
        parts.refuse(error)
    label = "A stock count, if you have one. Stock that is not counted follows from the runs."
    pickers.show(label, "count")
    if draft.day > draft.work.week.first_day + ONE_WEEK:  # a week's frozen runs pass every Monday
        parts.say(frozen_warning(plant.values()), "warning")
    with st.container(horizontal=True):
        st.button("Schedule from here", type="primary", on_click=_go_on, args=(draft,))
        st.button("Cancel", key="from-now-cancel", on_click=_close)
        st.space("stretch")
        if draft.moves:
            about = "The start was wrong. Nothing is taken to have run, and frozen runs stay."
            step = "start date", moving.set_start, draft
            st.button("Only change the date", help=about, on_click=_leave_by, args=step)
        if state.work().week.previous or state.work().week.issued:
            about = "The line did not run it. The wheel starts afresh, and frozen runs go."
            step = "fresh start", moving.start_afresh, draft
            st.button("Forget the last schedule", help=about, on_click=_leave_by, args=step)


def _when_boxes(draft: _Draft) -> None:
    now, monday = state.work().week, _next_week()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = state.bound("now-day", draft.day, lambda day: draft.go_to(day, draft.time))
        st.date_input("New start", width=140, **parts.DATE_BOX, **day)
        time = state.bound("now-time", draft.time, lambda time: draft.go_to(draft.day, time))
        st.time_input("At", width=120, help="Leave it empty for the day's first shift.", **time)
        for label, when in {
            f"Stay on {day_text(now.first_day)}": (now.first_day, now.start_time),
            f"Go on to {day_text(monday)}": (monday, None),
        }.items():
            if when != (draft.day, draft.time):
                st.button(label, on_click=draft.go_to, args=when)
        if draft.moves and not moving.is_under_way(draft.work):
            start = day_text(now.first_day)
            with st.container(width="stretch"):
                parts.say(f"If your count is for {start}, press Keep {start}.", "info", _FIRST_TIME)


def _what_ran(draft: _Draft, plant: Mapping[str, Worked]) -> None:
    name = draft.work.machine if draft.work.machine in plant else next(iter(plant))
    if len(plant) > 1:
        about = "Every machine moves on. Correct one after the other."
        shown = state.view(f"now-machine-{name}", name, plant)
        name = choose.dropdown("Machine to correct", plant, width=260, help=about, **shown)
    machine, ran = plant[name], _still_due(plant[name], draft)
    line, due = machine.work.basis.line.with_launches(), corrected(machine.due, ran)
    if warning := not_as_handed_over(machine):
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width="stretch"):
                parts.say(warning, "warning")
            st.button("The floor ran the latest one", on_click=_hand_over, args=(draft, name))
    if due:
        lead = "These runs should have begun before the new start."
        parts.say("Each box has what should be made by then. Correct any that is wrong.", lead=lead)
        _run_boxes(draft, name, line, due[-_MOST_RUNS:])
    if len(due) > _MOST_RUNS:
        parts.say(f"The {len(due) - _MOST_RUNS:,} before them are taken as made.", "quiet")
    _line_boxes(draft, name, line, *on_the_line(machine, due, ran))


def _hand_over(draft: _Draft, machine: str) -> None:
    state.amend(machines.on_machine(state.work(), machine, hand_over))
    draft.work = state.work()


def _run_boxes(draft: _Draft, machine: str, line: Line, due: list[DueRun]) -> None:
    def typed(number: str, quantity: float) -> None:
        draft.correct(machine, made={**draft.ran.get(machine, WhatRan()).made, number: quantity})

    rows = math.ceil(len(due) / _COLUMNS)
    columns = st.container(key="runs-due").columns(_COLUMNS, gap="large")
    for place, (run, made, _) in enumerate(due):
        with columns[place // rows].container(horizontal=True, vertical_alignment="center"):
            with st.container(width="stretch"):
                parts.say(run_text(line, run), lead=shorten(title_of(line, run.product), 36))
            shown = state.bound(f"made-{machine}-{run.number}", made, partial(typed, run.number))
            label = f"Made of run {place + 1}"
            st.number_input(
                label, label_visibility="collapsed", width=110, **parts.QUANTITY_BOX, **shown
            )


def _line_boxes(draft: _Draft, machine: str, line: Line, on_line: str, left: float) -> None:
    """They show what follows from the runs above, until the planner says otherwise."""
    titles = {"": "Not known"} | {p.name: shorten(p.title, 40) for p in line.products}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose.dropdown(
            "On the line",
            titles,
            format_func=titles.__getitem__,
            width=320,
            help="What the line is set up for. It decides the first changeover.",
            **state.bound(
                f"now-on-line-{machine}",
                on_line if on_line in titles else "",
                lambda name: draft.correct(machine, on_line=name, in_progress=None),
            ),
        )
        st.number_input(
            "Still to make of its run",
            width=180,
            help="It is made first, with no changeover. 0 says that the run is finished.",
            disabled=not on_line,
            **parts.QUANTITY_BOX,
            **state.bound(
                f"now-left-{machine}",
                left,
                lambda quantity: draft.correct(machine, on_line=on_line, in_progress=quantity),
            ),
        )


def _still_due(machine: Worked, draft: _Draft) -> WhatRan:
    """Without corrections that were typed for a later start, whose runs are no longer shown."""
    ran, due = draft.ran.get(machine.work.machine, WhatRan()), {d.run.number for d in machine.due}
    return replace(ran, made={number: q for number, q in ran.made.items() if number in due})


def _worked(draft: _Draft) -> dict[str, Worked]:
    when = draft.when if moment_of(draft.when) > draft.work.facts.now else draft.work.facts.now
    return state.memo("worked", (draft.work, when), lambda: worked(draft.work, when))


def _go_on(draft: _Draft) -> None:
    try:
        plant = _worked(draft)
    except ElspError as error:
        state.refuse(error)
        return
    ran = {name: _still_due(plant[name], draft) for name in draft.ran if name in plant}
    move_on = partial(moving.move_on, when=draft.when, ran=ran)
    if files := pickers.picked("count"):
        name = "new start" if draft.moves else "stock count"
        uploads.offer(*files[0], "count", first=move_on, step=name)
    elif current.try_step("new start" if draft.moves else "state of the line", move_on):
        _close()


def _leave_by(name: str, step: Callable[[Scenario, When], Scenario], draft: _Draft) -> None:
    if current.try_step(name, step, draft.when):
        _close()
