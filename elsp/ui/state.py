"""One visitor's work. Every change of it passes through here, and is a step that can be undone."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from elsp.exports.scenario import Scenario
from elsp.model import ceilings
from elsp.model.errors import ElspError
from elsp.model.policies import RATES
from elsp.tables.weekly.updates import Update
from elsp.ui.history import History
from elsp.ui.session import (
    bound,
    desk,
    fault,
    just_arrived,
    memo,
    opening_work,
    recall,
    remember,
    take,
    typed,
    view,
    widget_value,
)
from elsp.work.counts import after_update
from elsp.work.study import Result, with_stock_of

__all__ = [
    "bound",
    "fault",
    "just_arrived",
    "memo",
    "opening_work",
    "recall",
    "remember",
    "take",
    "typed",
    "view",
    "widget_value",
]


def history() -> History:
    return desk().history


def work() -> Scenario:
    return history().work


def _step(name: str, scenario: Scenario) -> None:
    if scenario != work():
        take("notice")
        desk().history = history().after(name, scenario.dated())


def update(step: str = "change", **changes: Any) -> None:
    """`step` is a noun for the Undo button."""
    _step(step, replace(work(), **changes))


def update_inputs(step: str = "edit", **changes: Any) -> None:
    update(step, inputs=replace(work().inputs, **changes))


def take_update(found: Update) -> None:
    """A later file of stock or demand."""
    now = work()
    week = after_update(now.week, found, now.inputs.plant)
    update("update", inputs=replace(now.inputs, table=found.table), week=week)
    remember("last update", found)


def update_settings(step: str = "setting", **changes: Any) -> None:
    update(step, inputs=work().inputs.with_settings(**changes))


def update_plant(step: str = "setting", **changes: Any) -> None:
    update_inputs(step, plant=replace(work().inputs.plant, **changes))


def switch_machine(name: str) -> None:
    """Each machine keeps its wheel, as a pinned scenario, for as long as there is room for pins."""
    now = work()
    result, pinned = now.result, dict(now.pinned)
    leaving = _machine_pin(result.inputs.plant.line) if result else ""
    if result and (leaving in pinned or len(pinned) < ceilings.PINNED_SCENARIOS):
        pinned[leaving], result = result, None
    inputs = replace(now.inputs, plant=replace(now.inputs.plant, line=name))
    result = pinned.pop(_machine_pin(name), None) if result is None else result
    load(replace(now, inputs=inputs, result=result, pinned=pinned), "machine")


def _machine_pin(name: str) -> str:
    return f"Wheel of {name or 'the line'}"


def amend(**changes: Any) -> None:
    """For a record that the user does not see, and so would not think to undo."""
    desk().history = history().amended(replace(work(), **changes).dated())


def set_result(result: Result) -> bool:
    """Take a search's result. False if it was cut short, and the better one at hand is kept."""
    held = work().result
    if held and result.cut_short and held.answers(result.inputs) and not result.beats(held):
        return False
    # A result mostly just completes the edit before it. But one that takes the place of a valid
    # plan, or of a wheel that the floor works to, can be undone by itself.
    in_use = held and (held.answers(result.inputs) or work().week.issued)
    if held and in_use and any(held.plan(r).runs != result.plan(r).runs for r in RATES):
        _step("run", work().with_result(result))
    else:
        desk().history = history().amended(work().with_result(result))
    return True


def adopt(result: Result, step: str = "cheaper plan") -> None:
    """Take a result together with the settings that gave it."""
    inputs = replace(work().inputs, settings=result.inputs.settings)
    load(replace(work().with_result(result), inputs=inputs), step)


def make_current(result: Result) -> None:
    """Go back to a pinned scenario. Stock is a fact of today, so the present count stays."""

    def replace_work() -> None:
        inputs = with_stock_of(result.inputs, work().inputs)
        load(replace(work().with_result(result), inputs=inputs), "change of scenario")

    now = work()
    pinned = (with_stock_of(pin.inputs, now.inputs) for pin in now.pinned.values())
    if now.inputs in pinned:
        replace_work()
    else:
        question = "The current table and settings are not pinned. Replace them with this scenario?"
        ask(f"{question} Today's stock count stays.", {"Replace": replace_work})


def load(scenario: Scenario, step: str = "load") -> None:
    """Replace the work as a whole."""
    clear_desk()
    _step(step, scenario)


def undo() -> None:
    clear_desk()
    desk().history = history().undone()


def redo() -> None:
    clear_desk()
    desk().history = history().redone()


def clear_desk() -> None:
    """What was under way belongs to the work that is leaving."""
    if search := take("job:plan"):
        search.stop()
    desk().drafts.clear()
    take("notice")


def ask(question: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """The frame puts the question, with a button for each answer, and Cancel."""
    remember("question", (question, answers))


def refuse(error: ElspError, lead: str = "Nothing was changed.") -> None:
    """A notice that stands until it is closed, or the work or the page changes."""
    remember("notice", ([fault.message for fault in error.faults], "error", lead))


def notify(text: str, warning: bool = False) -> None:
    remember("notice", ([text], "warning" if warning else "info", ""))
