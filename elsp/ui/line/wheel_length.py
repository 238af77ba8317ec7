"""The choice of the wheel's length, with what each length costs."""

import streamlit as st

from elsp.analysis.plan.lengths import LENGTHS, WheelOfLength, wheel_lengths, with_length
from elsp.reports.plan.lengths import length_cost, length_name
from elsp.ui import choose, jobs, parts, session, state
from elsp.ui.plan import search

_JOB = "lengths"
_ANY = 0  # a radio button takes None for no choice at all


def show() -> None:
    """The costs take a search for each length, so they are worked out only once it is opened."""
    inputs, job = state.work().inputs, jobs.current(_JOB)
    if job and job.about != with_length(inputs, None):
        jobs.forget(_JOB)
    if not search.ready() or inputs.settings.policy not in ("basic-period", "staggered"):
        return
    now = inputs.reading.wheel_length
    label = f"Wheel length: {length_name(inputs, now) if now else 'any'}"
    box = st.popover(parts.literal(label), key="wheel-length", on_change="rerun")
    if box.open:
        with box, session.in_a_menu(), st.container(width=460, key="wheel-lengths"):
            _choice(now or _ANY)


def stop() -> None:
    """Leave the processor to a search that the visitor is waiting for."""
    if (job := jobs.current(_JOB)) and job.running:
        jobs.forget(_JOB)


def _found() -> dict[int, WheelOfLength]:
    job = jobs.current(_JOB)
    return {wheel.periods or _ANY: wheel for wheel in job.items[:]} if job else {}


def _name(length: int) -> str:
    """With no length given, only powers of two are searched. So 6 weeks can be the cheaper."""
    inputs = state.work().inputs
    if length == _ANY and not inputs.settings.whole_multipliers:
        return "Any of 1, 2, 4, 8…"
    return parts.literal(length_name(inputs, length or None))


def _choice(now: int) -> None:
    inputs = state.work().inputs
    free = with_length(inputs, None)
    job = jobs.current(_JOB) or jobs.start(_JOB, free, wheel_lengths, free, spreads=True)
    found, lengths = _found(), sorted({now, *(length or _ANY for length in LENGTHS)})
    costs = [
        length_cost(found[length], list(found.values()), inputs.settings.rates)
        if length in found
        else "…"
        for length in lengths
    ]
    choose.radio(
        "The wheel repeats after",
        lengths,
        format_func=_name,
        captions=list(map(parts.literal, costs)),
        width="stretch",
        **state.bound("wheel-periods", now, _take),
    )
    st.caption("A product whose smallest lot lasts longer than the wheel skips some turns.")

    def redraw_for_new_costs() -> None:
        if len(job.items) > len(found):
            st.rerun()

    def status() -> tuple[float, str]:
        return len(job.items) / len(LENGTHS), "Costing each length…"

    jobs.follow(job, _JOB, status, redraw_for_new_costs)
    if job.error:
        parts.refuse(job.error)
    elif job.stopped and not job.running:
        st.button("Work out each length's cost", on_click=jobs.forget, args=(_JOB,))


def _take(length: int) -> None:
    """The plan that was costed becomes the current one, so that the figure on show holds."""
    wheel = _found().get(length)
    inputs = with_length(state.work().inputs, length or None)
    if wheel and wheel.result and wheel.result.inputs == inputs:
        state.adopt(wheel.result, "wheel length")
    else:
        state.update("wheel length", inputs=inputs)
