"""The choice between the wheel and the lowest cost, beside what keeping to the wheel costs."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elsp.model.dated import DatedSchedule, sells_steadily
from elsp.model.line import is_overloaded
from elsp.model.search import Watcher
from elsp.reports.week.cost import price_of_the_wheel
from elsp.scheduling import make_schedule
from elsp.scheduling.problem import followed
from elsp.scheduling.watching import watched
from elsp.ui import choose, jobs, parts, state
from elsp.ui.run_list import current, outlook
from elsp.work import week

_JOB = "price of the wheel"
_CHOICES = {"wheel": "The wheel", "cost": "The lowest cost"}


def box() -> DeltaGenerator | None:
    """Gives the place for the price, while the box is open.

    A line that is overloaded, or makes everything to order, has no wheel to choose.
    """
    work = state.work()
    line, now = work.basis.line, followed(work.basis.line, work.own)
    if is_overloaded(line) or not any(map(sells_steadily, line.products)):
        return None
    popover = st.popover("Wheel or cost", key="follows", on_change="rerun")
    if not popover.open:
        jobs.forget(_JOB)
        return None
    with popover, st.container(width=380):
        shown = state.bound(
            "follow", now, lambda new: current.change_week("wheel or cost", follow=new)
        )
        choose.segment("The runs follow", _CHOICES, format_func=_CHOICES.__getitem__, **shown)
        parts.say(
            "The wheel keeps one order and rhythm from week to week. The lowest cost makes "
            "whatever runs are cheapest for the demand in sight.",
            "quiet",
        )
        return st.container()


def without_a_wheel() -> None:
    """Offer a schedule with no wheel, for a table that has dates while there is no plan."""
    work = state.work()
    if week.change(work, follow="cost").has_schedule:
        st.button(
            "Make the cheapest runs, with no wheel",
            on_click=lambda: current.change_week("wheel or cost", follow="cost"),
        )


def price(schedule: DatedSchedule) -> None:
    """Show what keeping to the wheel costs.

    It takes a second schedule, so it is worked out only while the box is open.
    """
    if not schedule.plan:
        parts.say("There is no wheel to compare with. Press Run on the Plan page to design one.")
        return
    job = jobs.current(_JOB)
    if not (job and job.about is schedule):
        job = jobs.start(_JOB, schedule, _both, schedule, spreads=True)
    if job.running:
        outlook.follow(job, "wheel-price", "Working out what the wheel costs…")
    elif job.error:
        parts.refuse(job.error)
    elif job.items and not job.stopped:
        parts.say(price_of_the_wheel(*job.items[0]))


def _both(shown: DatedSchedule, watcher: Watcher) -> tuple[DatedSchedule, DatedSchedule]:
    """On the wheel, and for the lowest cost."""
    on_wheel, elsewhere = shown.follows == "wheel", shown.pallets_elsewhere
    facts = replace(shown.week, follow="cost" if on_wheel else "wheel"), shown.stock, shown.line
    with watched(watcher):
        other = make_schedule(shown.plan, *facts, pallets_elsewhere=elsewhere)
    return (shown, other) if on_wheel else (other, shown)
