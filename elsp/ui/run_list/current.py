"""The work as this page sees it, and the one way in which the page changes the week."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from elsp.analysis.basis import Basis
from elsp.model.errors import InputError
from elsp.model.week import WorkingWeek
from elsp.ui import state


def basis() -> Basis:
    inputs, result = state.work().inputs, state.work().result
    if result is None:
        raise InputError("There is no plan yet. Press Run on the Plan page.")
    return state.memo("basis", (inputs, result), lambda: Basis.of(inputs, result))


def take_step(step: str, new_week: Callable[[], WorkingWeek]) -> bool:
    """One step of the history. False, with a notice that says why, if it is refused."""
    try:
        state.update(step, week=new_week())
    except InputError as error:
        state.refuse(error)
        return False
    return True


def change_week(step: str, **changes: Any) -> None:
    take_step(step, lambda: replace(state.work().week, **changes))
