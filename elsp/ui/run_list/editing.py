"""The planner's last word: freeze runs, change a quantity, move or drop a run."""

import datetime as dt
from collections.abc import Callable, Sequence

import streamlit as st

from elsp.analysis.week.days import ONE_DAY, ONE_WEEK, Days
from elsp.model.dated import DatedSchedule
from elsp.model.line import Line, title_of
from elsp.model.units import shorten
from elsp.model.week import DatedRun, WorkingWeek
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.moments import day_text, time_text
from elsp.scheduling import edits
from elsp.ui import choose, parts, state
from elsp.ui.run_list import current

_CHOSEN = "chosen run"


def week_buttons(schedule: DatedSchedule, first: dt.date) -> None:
    last = first + ONE_WEEK - ONE_DAY
    st.button(
        f"Freeze to {day_text(last)}",
        icon=":material/lock:",
        help="Frozen runs stay as they are, whatever the next count or forecast says.",
        on_click=current.edit,
        args=("freeze", edits.freeze, last),
    )
    if schedule.week.holds or any(not run.begun for run in schedule.week.firm):
        st.button(
            "Release all",
            icon=":material/lock_open:",
            help="Take back every freeze, change and drop, and schedule freely again.",
            on_click=current.edit,
            args=("release", edits.release),
        )


def _name(line: Line, run: DatedRun) -> str:
    title = shorten(title_of(line, run.product), 40)
    return f"{time_text(run.setup_start)} · {title}" + f" ({run.reason})" * run.firm


def _chosen(runs: Sequence[DatedRun]) -> int:
    """An edit shifts the runs, so the choice is kept as a product and a time."""
    product, start = state.recall(_CHOSEN, ("", runs[0].start))
    return min(
        range(len(runs)), key=lambda at: (runs[at].product != product, abs(runs[at].start - start))
    )


def run_editor(briefing: Briefing, runs: Sequence[DatedRun]) -> None:
    schedule, names = briefing.schedule, [_name(briefing.schedule.line, run) for run in runs]

    def choose_run(name: str) -> None:
        if name in names:
            run = runs[names.index(name)]
            state.remember(_CHOSEN, (run.product, run.start))

    run = runs[_chosen(runs)]

    def apply(step: str, change: Callable[..., WorkingWeek], *arguments: object) -> None:
        state.remember(_CHOSEN, (run.product, run.start))
        before = state.work().week
        current.edit(step, change, *arguments)
        state.remember("edited", state.work().week if state.work().week != before else None)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        shown = state.bound(f"run-{hash(tuple(names))}", _name(schedule.line, run), choose_run)
        choose.dropdown("Change a run", names, **shown)
        _quantity_box(schedule.line, run, apply)
        _move_boxes(schedule, run, apply)
        if run.reason == "frozen":
            about = "Schedule this product freely again."
            arguments = "release", edits.release, run.product
            st.button("Release", help=about, on_click=apply, args=arguments)
        else:
            st.button("Freeze", on_click=apply, args=("freeze", edits.freeze_run, run))
        st.button("Drop", on_click=apply, args=("dropped run", edits.drop, run))
    if state.recall("edited") == schedule.week:  # the answer at the top may be out of sight
        risk = briefing.figures[0]
        tone: parts.Tone = "error" if schedule.shortages else "good"
        parts.say(f"{risk.detail}.", tone, f"After this change: {risk.value.lower()}.")


def _quantity_box(line: Line, run: DatedRun, apply: Callable[..., None]) -> None:
    step = line.products[line.index[run.product]].lot_multiple or 1.0

    def typed(quantity: float) -> None:
        if quantity != run.quantity:  # a box that is taken down can report its own value
            apply("quantity", edits.set_quantity, run, quantity)

    st.number_input(
        "Quantity",
        min_value=0.0,
        step=float(step),
        format="%.10g",
        width=160,
        help="Press Enter to apply it.",
        **state.bound(f"quantity-{hash(run)}", float(run.quantity), typed),
    )


def _move_boxes(schedule: DatedSchedule, run: DatedRun, apply: Callable[..., None]) -> None:
    day_key, time_key = f"move-day-{hash(run)}", f"move-time-{hash(run)}"
    spans = Days(schedule).worked(schedule.start, max(schedule.end, run.end))
    dates = {run.setup_start.date()}.union(*({s.start.date(), s.end.date()} for _, s in spans))

    def move() -> None:
        start = dt.datetime.combine(state.widget_value(day_key), state.widget_value(time_key))
        apply("move", edits.move, run, start)
        state.remember(_CHOSEN, (run.product, start))

    choose.dropdown(
        "Change over on",
        sorted(dates),
        run.setup_start.date(),
        format_func=day_text,
        key=day_key,
        width=140,
    )
    st.time_input("At", run.setup_start.time().replace(second=0), key=time_key, width=100)
    st.button("Move", on_click=move)
