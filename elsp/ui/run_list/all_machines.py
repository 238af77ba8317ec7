"""Every machine's week in one list, the worst first. Each row leads to its machine."""

from collections.abc import Collection

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.model.errors import ElspError
from elsp.reports.plant import over_the_limits
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.machines import lacking_text, load_text, plant_figures, worst_first
from elsp.ui import jobs, parts, state
from elsp.ui.run_list import answer, current, files, from_now, orders, outlook
from elsp.work import machines, week
from elsp.work.assignment import in_force, with_missing_wheels

_JOB = "missing wheels"
_WIDTHS = (3, 12, 6, 3)  # the name, the risks, the load and the button


def show(toolbar: DeltaGenerator) -> None:
    _take_the_wheels()
    briefings, lacking = _schedules()
    if briefings:
        with toolbar:
            from_now.button(not all(briefing.counted_for_the_start for briefing in briefings))
            files.buttons(briefings, week.hand_over_all, lacking_text(lacking))
        answer.cards(briefings, plant_figures(briefings))
    if lacking:
        _wheels_for(lacking)
    elif plant := in_force(state.work()):
        parts.say(over_the_limits(state.work(), plant), "warning")
    for place, briefing in enumerate(worst_first(briefings)):
        name, risk = briefing.floor.machine, briefing.at_risk
        risks, load, button = _row(name, f"{answer.tone([briefing])}-{place}")
        with risks:
            parts.say(f"{risk.detail}.", lead=f"{risk.value}.")
            parts.say(briefing.cautions[:1], "quiet")
        with load:
            parts.say(load_text(briefing))
        button.button("Open its week", f"open-machine-{place}", on_click=_open, args=(name,))
    for place, (name, reason) in enumerate(lacking.items(), len(briefings)):
        with _row(name, f"unsure-{place}")[0]:
            parts.say(reason, lead="No schedule.")
    if briefings and week.has_schedule(state.work()):
        orders.show(current.basis())


def _wheels_for(lacking: Collection[str]) -> None:
    """The machines are planned side by side, with progress and Stop."""
    job = jobs.current(_JOB)
    if job and job.running:
        outlook.follow(job, "wheels", "Making the wheels…")
        return
    if job and job.error and job.about == state.work():
        parts.refuse(job.error)
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(width="stretch"):
            parts.say(lacking_text(lacking), "warning")
        st.button("Make the missing wheels", type="primary", on_click=_make_wheels)


def _make_wheels() -> None:
    jobs.start(_JOB, state.work(), with_missing_wheels, state.work(), False, spreads=True)


def _take_the_wheels() -> None:
    """Only if the work is still what they were made for."""
    job = jobs.current(_JOB)
    if job and not job.running and job.items:
        jobs.forget(_JOB)
        if job.about == state.work():
            state.take_step("wheels", job.items[-1])
            st.rerun()  # the bar above has been drawn for the work as it was


def _schedules() -> tuple[list[Briefing], dict[str, str]]:
    """The machines that have a schedule, and why each of the others has none."""
    briefings, lacking = [], {}
    everyone, bar = machines.machine_work(state.work()), st.empty()
    for done, (name, work) in enumerate(everyone.items()):
        bar.progress(done / len(everyone), f"Scheduling machine {done + 1} of {len(everyone)}…")
        try:
            briefings.append(current.briefing(work))
        except ElspError as error:
            lacking[name] = error.faults[0].message
    bar.empty()
    return briefings, lacking


def _row(name: str, key: str) -> list[DeltaGenerator]:
    """The places for the machine's risks, load and button. `key` begins with the row's tone."""
    row = st.container(border=True, key=f"machine-{key}")
    title, *places = row.columns(_WIDTHS, vertical_alignment="center")
    with title:
        parts.say(" ", lead=name)
    return places


def _open(name: str) -> None:
    state.switch_machine(name)
    state.remember(current.VIEW, current.FROM_STOCK)
