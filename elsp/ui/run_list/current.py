"""The work as this page sees it, and the one way in which the page changes it."""

from collections.abc import Callable
from typing import Any

from elsp.model.errors import ElspError
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.machines import PlantBriefing
from elsp.ui import state
from elsp.work import week
from elsp.work.basis import Basis
from elsp.work.plant_schedule import plant_schedule
from elsp.work.scenario import Scenario

VIEW = "run-list-view"
ALL_MACHINES, FROM_STOCK, AS_DESIGNED = (
    "All machines",
    "From today's stock",
    "The wheel as designed",
)


def basis() -> Basis:
    """The wheel, the table and the stock that the page's lists are made from."""
    return state.work().basis


def briefing() -> Briefing:
    """All that is said about the open machine's schedule.

    Callbacks ask for it afresh, since the click that calls them may also commit a typed box.
    """
    work = state.work()
    return state.memo("briefing", (work,), lambda: Briefing.of(work))


def plant() -> PlantBriefing:
    """All that is said about every machine's schedule."""
    work = state.work()
    return state.memo("plant", (work,), lambda: PlantBriefing(plant_schedule(work)))


def try_step(name: str, step: Callable[..., Scenario], *arguments: object) -> bool:
    """Take a step of `elsp.work`, as one step of Undo. False, with a notice, if it is refused."""
    try:
        state.take_step(name, step(state.work(), *arguments))
    except ElspError as error:
        state.refuse(error)
        return False
    return True


def take_step(name: str, step: Callable[..., Scenario], *arguments: object) -> None:
    """The same for a button, whose callback returns nothing."""
    try_step(name, step, *arguments)


def change_week(name: str, **changes: Any) -> None:
    """Change the open machine's week, as one step of Undo."""
    take_step(name, lambda work: week.change(work, **changes))
