"""The planner's last word: freeze, resize, move, drop, add or bring back a run."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from elsp.analysis.week.days import ONE_DAY
from elsp.model.line import Line, title_of
from elsp.model.moments import day_text, time_text
from elsp.model.units import shorten
from elsp.model.week import DatedRun
from elsp.reports.week.briefing import Briefing
from elsp.scheduling.edits import first_free
from elsp.ui import choose, parts, state
from elsp.ui.run_list import current, settings
from elsp.work import machines, moved_runs, week
from elsp.work.scenario import Scenario

_CHOSEN, _EDITED = "chosen run", "edited"


def _edit(name: str, step: Callable[..., Scenario], *arguments: object) -> None:
    taken = current.try_step(name, step, *arguments)
    state.remember(_EDITED, state.work().own if taken else None)


def say_the_effect(briefing: Briefing) -> None:
    """Say what an edit has done, beside it, since the answer at the top may be out of sight."""
    if state.recall(_EDITED) == briefing.work.own:
        risk, short = briefing.at_risk, bool(briefing.schedule.shortages)
        if len(machines.at_work(briefing.work)) > 1:  # it may make runs for the others
            plant = current.plant()
            risk, short = plant.at_risk, any(each.schedule.shortages for each in plant.briefings)
        tone: parts.Tone = "error" if short else "good"
        parts.say(f"{risk.detail}.", tone, f"After this change: {risk.value.lower()}.")


def week_buttons(briefing: Briefing, first: dt.date) -> None:
    """Draw the buttons that act on the whole week, such as Freeze."""
    now, last = briefing.schedule.week, briefing.days.week_end(first) - ONE_DAY
    st.button(
        f"Freeze to {day_text(last)}",
        icon=":material/lock:",
        help="Frozen runs stay as they are, whatever the next count or forecast says.",
        on_click=current.take_step,
        args=("freeze", week.freeze, last),
    )
    if now.holds or any(not run.begun for run in now.firm):
        st.button(
            "Release all",
            icon=":material/lock_open:",
            help="Undo all freezing, changing and dropping of runs. The frozen days stay, and so "
            "do runs that were taken over from another machine.",
            on_click=current.take_step,
            args=("release", week.release),
        )
    # A new key closes the menu once its edit is made.
    edits = hash((now.firm, now.dropped))
    with st.popover("Add a run", icon=":material/add:", key=f"add-run-{edits}"):
        _new_run(briefing, first)
    if now.dropped:
        with st.popover("Dropped runs", icon=":material/history:", key=f"dropped-{edits}"):
            _dropped_runs(briefing)


def _new_run(briefing: Briefing, first: dt.date) -> None:
    line = briefing.schedule.line.with_launches()
    name = settings.product_box(line.products, "Product to add", "added-product")
    product, key = line.products[line.index[name]], f"added-quantity-{name}"
    multiple = float(product.lot_multiple) if product.lot_multiple else None
    box: dict[str, Any] = parts.QUANTITY_BOX | {"step": multiple or 1.0}
    st.number_input("Quantity to add", value=multiple, key=key, **box)
    opens = first_free(briefing.schedule, max(briefing.schedule.start, briefing.days.begins(first)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start = _moment_boxes(briefing, opens, f"added-{opens}", ("Add it on", "From"))

        def add() -> None:
            _edit("added run", week.add_run, name, start(), state.widget_value(key) or 0.0)
            state.remember(_CHOSEN, (name, start()))

        st.button("Add", type="primary", on_click=add)


def _dropped_runs(briefing: Briefing) -> None:
    line = briefing.schedule.line
    for place, run in enumerate(briefing.schedule.week.dropped):
        with st.container(horizontal=True, vertical_alignment="center"):
            arguments = "run brought back", week.bring_back, run
            st.button("Bring back", f"bring-back-{place}", on_click=_edit, args=arguments)
            about = f"{line.units.quantity_text(run.quantity)}, {time_text(run.start)}"
            parts.say(about, lead=shorten(title_of(line, run.product), 40))


def _name(line: Line, run: DatedRun) -> str:
    title = shorten(title_of(line, run.product), 40)
    return f"{time_text(run.setup_start)} · {title}" + f" ({run.reason})" * run.firm


def _chosen(runs: Sequence[DatedRun]) -> DatedRun:
    """An edit shifts the runs, so the choice is kept as a product and a time."""
    product, start = state.recall(_CHOSEN, ("", runs[0].start))
    return min(runs, key=lambda run: (run.product != product, abs(run.start - start)))


def run_editor(briefing: Briefing, runs: Sequence[DatedRun]) -> None:
    """Draw the controls that change one run."""
    line, run = briefing.schedule.line, _chosen(runs)
    by_name = {_name(line, each): each for each in runs}

    def choose_run(name: str) -> None:
        if name in by_name:
            state.remember(_CHOSEN, (by_name[name].product, by_name[name].start))

    def apply(name: str, step: Callable[..., Scenario], *arguments: object) -> None:
        state.remember(_CHOSEN, (run.product, run.start))
        _edit(name, step, *arguments)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        shown = state.bound(f"run-{hash(tuple(by_name))}", _name(line, run), choose_run)
        choose.dropdown("Change a run", by_name, **shown)
        _quantity_box(line, run, apply)
        labels = "Move it to", "At"
        start = _moment_boxes(briefing, run.setup_start, f"move-{hash(run)}", labels)

        def move() -> None:
            apply("move", week.move, run, start())
            state.remember(_CHOSEN, (run.product, start()))

        st.button("Move", on_click=move)
        if run.reason == "frozen":
            about = "Schedule this product freely again."
            arguments = "release", week.release, run.product
            st.button("Release", help=about, on_click=apply, args=arguments)
        else:
            st.button("Freeze", on_click=apply, args=("freeze", week.freeze_run, run))
        st.button("Drop", on_click=apply, args=("dropped run", week.drop, run))
        if takers := moved_runs.takers(briefing.work, run):
            with st.popover("Other machine", key=f"other-machine-{run.number}"):
                for place, name in enumerate(takers):
                    step = "move to another machine", moved_runs.move_run, run.number, name
                    label = f"Make it on {parts.literal(shorten(name, 30))}"
                    st.button(label, f"taker-{place}", on_click=apply, args=step)


def _quantity_box(line: Line, run: DatedRun, apply: Callable[..., None]) -> None:
    step = line.products[line.index[run.product]].lot_multiple or 1.0

    def typed(quantity: float) -> None:
        if quantity != run.quantity:  # a box that is taken down can report its own value
            apply("quantity", week.set_quantity, run, quantity)

    st.number_input(
        "Quantity",
        min_value=0.0,
        step=float(step),
        format="%.10g",
        width=160,
        help="Press Enter to apply it.",
        **state.bound(f"quantity-{hash(run)}", float(run.quantity), typed),
    )


def _moment_boxes(
    briefing: Briefing, moment: dt.datetime, key: str, labels: tuple[str, str]
) -> Callable[[], dt.datetime]:
    """A box for a worked date and one for a time. The function returned reads them."""
    schedule, day_key, time_key = briefing.schedule, f"{key}-day", f"{key}-time"
    spans = [span for _, span in briefing.days.worked(schedule.start, schedule.end)]
    dates = sorted({moment.date(), *(edge.date() for s in spans for edge in (s.start, s.end))})
    choose.dropdown(labels[0], dates, moment.date(), format_func=day_text, key=day_key, width=140)
    st.time_input(labels[1], moment.time().replace(second=0), key=time_key, width=100)
    return lambda: dt.datetime.combine(state.widget_value(day_key), state.widget_value(time_key))
