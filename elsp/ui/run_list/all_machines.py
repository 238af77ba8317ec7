"""Every machine's week in one list, the worst first. Each row leads to its machine."""

from collections.abc import Collection

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.model.facts import WHOLE_PLANT
from elsp.reports.plant import over_the_limits
from elsp.reports.week.machines import lacking_text, load_text, worst_first
from elsp.ui import jobs, parts, state
from elsp.ui.run_list import answer, current, files, from_now, orders, outlook, searching, settings
from elsp.work.assignment import in_force, with_missing_wheels, with_wheels_that_fit

_JOB = "missing wheels"
_WIDTHS = (3, 12, 6, 3)  # the name, the risks, the load and the button


def show(toolbar: DeltaGenerator) -> None:
    """Draw every machine's week, the worst first."""
    _take_the_wheels()
    if not searching.is_done(every_machine=True):
        return
    plant = current.plant()
    if any(each.schedule.stopped for each in plant.briefings):
        searching.offer_to_go_on()
    if plant.briefings:
        with toolbar:
            from_now.button(not all(each.counted_for_the_start for each in plant.briefings))
            files.buttons(plant.briefings, plant)
        plant = current.plant()  # which a download has just handed over
        answer.cards(plant.briefings, plant.figures, bool(plant.plant.overflows))
    briefings = plant.briefings
    lacking = {name: error.faults[0].message for name, error in plant.plant.lacking.items()}
    if lacking:
        _wheels_for(lacking)
    elif plant.plant.overflows:
        parts.say(plant.warehouse, "warning")
    elif wheels := in_force(state.work()):
        parts.say(over_the_limits(state.work(), wheels), "warning")
    answer.offers(worst_first(briefings))
    for place, briefing in enumerate(worst_first(briefings)):
        name, risk = briefing.floor.machine, briefing.at_risk
        risks, load, button = _row(name, f"{answer.tone([briefing])}-{place}")
        with risks:
            parts.say(f"{risk.detail}.", lead=f"{risk.value}.")
            parts.say(briefing.cautions, "quiet")
            parts.say(briefing.standing.text, "quiet")
        with load:
            parts.say(load_text(briefing))
        button.button("Open its week", f"open-machine-{place}", on_click=_open, args=(name,))
    for place, (name, reason) in enumerate(lacking.items(), len(briefings)):
        with _row(name, f"unsure-{place}")[0]:
            parts.say(reason, lead="No schedule.")
    if briefings:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            settings.start_box(from_now.move_start)
            settings.length_box(briefings[0].schedule.line.units)
            settings.closed_box(WHOLE_PLANT)
        settings.say_typing_faults()
        orders.show()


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
    """If the work has changed meanwhile, those that no longer fit it are made again."""
    job = jobs.current(_JOB)
    if job and not job.running and job.items:
        jobs.forget(_JOB)
        work, unfit = with_wheels_that_fit(state.work(), job.about, job.items[-1])
        if work != state.work():
            state.take_step("new wheels", work)
        if unfit:
            _make_wheels()
        st.rerun()  # the bar above has been drawn for the work as it was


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
