"""The work as this page sees it, and the one way in which the page changes the week."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from elsp.model.errors import ElspError, InputError
from elsp.model.week import WorkingWeek
from elsp.reports.week.briefing import Briefing
from elsp.ui import state
from elsp.work.basis import Basis


def basis() -> Basis:
    inputs, result = state.work().inputs, state.work().result
    if result is None:
        raise InputError("There is no plan yet. Press Run on the Plan page.")
    return state.memo("basis", (inputs, result), lambda: Basis.of(inputs, result))


def take_step(step: str, new_week: Callable[[], WorkingWeek]) -> None:
    """One step of the history, or a notice that says why it is refused."""
    try:
        state.update(step, week=new_week())
    except ElspError as error:
        state.refuse(error)


def change_week(step: str, **changes: Any) -> None:
    take_step(step, lambda: replace(state.work().week, **changes))


def briefing() -> Briefing:
    """Callbacks ask for it afresh, since the click that calls them may also commit a typed box."""
    now, week = basis(), state.work().week
    return state.memo("briefing", (now, week), lambda: Briefing.of(now, week))


def edit(step: str, change: Callable[..., WorkingWeek], *arguments: object) -> None:
    """Apply one of `planning.dated.edits` to the schedule."""
    take_step(step, lambda: change(briefing().schedule, *arguments))


def upload_key(name: str) -> str:
    return f"upload-{name}-{state.recall('uploads', 0)}"


def close_uploads() -> None:
    """New keys empty the file pickers, and close their menus."""
    state.remember("uploads", state.recall("uploads", 0) + 1)
