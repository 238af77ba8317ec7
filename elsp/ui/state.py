"""One visitor's work. Every change of it passes through here, and is a step that can be undone."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from elsp.model.errors import ElspError
from elsp.reports.rows import Rows
from elsp.ui import inbox
from elsp.ui.history import UndoHistory
from elsp.ui.session import (
    bound,
    bound_value,
    desk,
    fault,
    memo,
    opening_work,
    recall,
    remember,
    take,
    typed,
    view,
    widget_value,
)
from elsp.work import machines, results
from elsp.work.scenario import Scenario
from elsp.work.study import Result

__all__ = [
    "bound",
    "bound_value",
    "fault",
    "memo",
    "opening_work",
    "recall",
    "remember",
    "take",
    "typed",
    "view",
    "widget_value",
]


def history() -> UndoHistory:
    """The visitor's work with its steps, after any edits that are waiting."""
    inbox.take_early()
    return desk().history


def work() -> Scenario:
    """The visitor's work as it stands."""
    return history().work


def take_step(name: str, scenario: Scenario) -> None:
    """Go on with what a step of `elsp.work` gave. `name` is a noun for the Undo button."""
    if scenario != work():
        take("notice")
        desk().history = history().after(name, scenario.dated())


def update(step: str = "change", **changes: Any) -> None:
    """Change fields of the work, as one step of Undo."""
    take_step(step, replace(work(), **changes))


def update_inputs(step: str = "edit", **changes: Any) -> None:
    """Change the table or another input, as one step of Undo."""
    update(step, inputs=replace(work().inputs, **changes))


def update_settings(step: str = "setting", **changes: Any) -> None:
    """Change the search's settings, as one step of Undo."""
    update(step, inputs=work().inputs.with_settings(**changes))


def update_plant(step: str = "setting", **texts: str) -> None:
    """Change the line's settings, as one step of Undo."""
    take_step(step, machines.set_settings(work(), texts))


def switch_machine(name: str) -> None:
    """Open another machine.

    It changes what is shown, and nothing in the plant, so it is no step of Undo.
    """
    clear_desk()
    amend(machines.switch_machine(work(), name))


def amend(scenario: Scenario) -> None:
    """Change the work in a way that Undo must not take back, as when a schedule is handed over."""
    desk().history = history().amended(scenario.dated())


def set_result(result: Result) -> bool:
    """Take a search's result. False if it was cut short, and the better one at hand is kept.

    Mostly a result just completes the edit before it, and so is no step of its own for Undo.
    """
    taken = results.take_result(work(), result)
    if taken is work():
        return False
    if results.replaces_plan_in_use(work(), result):
        take_step("new plan", taken)
    else:
        desk().history = history().amended(taken)
    return True


def adopt(result: Result, step: str = "cheaper plan") -> None:
    """Take a result together with the settings and limits that gave it."""
    load(results.adopt(work(), result), step)


def make_current(pin: Result) -> None:
    """Go back to a kept scenario. Asks first, if that loses the table and settings at hand."""

    def replace_work() -> None:
        load(results.make_current(work(), pin), "change of scenario")

    if results.inputs_are_pinned(work()):
        replace_work()
    else:
        question = "Your table and settings are not kept as a scenario. Replace them with this one?"
        ask(f"{question} Today's stock count stays.", {"Replace": replace_work})


def load(scenario: Scenario, step: str = "loaded scenario") -> None:
    """Replace the work as a whole."""
    clear_desk()
    take_step(step, scenario)


def undo() -> None:
    """Take back the last step."""
    clear_desk()
    desk().history = history().undone()


def redo() -> None:
    """Take again the step that was undone."""
    clear_desk()
    desk().history = history().redone()


def step_by_key(sent: inbox.Edit) -> None:
    """Undo or redo, for Ctrl+Z and Ctrl+Y."""
    {"undo": undo, "redo": redo}[sent["history"]]()


def place_last_step(place: object) -> None:
    """Say where in a grid it was made, so that Undo and Redo can go there."""
    desk().history = history().placed(place)


def clear_desk() -> None:
    """What was under way belongs to the work that is leaving."""
    if search := take("job:plan"):
        search.stop()
    desk().drafts.clear()
    take("notice")


def ask(
    question: str, answers: Mapping[str, Callable[[], object]], rows: Rows | None = None
) -> None:
    """The frame puts the question, any table that goes with it, a button an answer, and Cancel."""
    remember("question", (question, answers, rows))


def refuse(error: ElspError, lead: str = "Nothing was changed.") -> None:
    """A notice that stands until it is closed, or the work or the page changes."""
    remember("notice", ([fault.message for fault in error.faults], "error", lead))


def notify(text: str, warning: bool = False) -> None:
    """Show a notice at the top of the page."""
    remember("notice", ([text], "warning" if warning else "info", ""))
