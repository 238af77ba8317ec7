"""Bringing in a table or a scenario. Whatever fails leaves the work as it was."""

from contextlib import suppress
from functools import cache
from typing import Any

from elsp import tables
from elsp.examples import EXAMPLES, example_table
from elsp.exports import scenario
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.reports import taken_table
from elsp.reports.line.updates import change_rows
from elsp.tables.errors import LoadQuestion
from elsp.tables.reading.understood import encoding_note
from elsp.tables.table import Plant, Table
from elsp.tables.weekly import updates
from elsp.ui import choose, parts, pickers, state
from elsp.ui.run_list import uploads
from elsp.work import results
from elsp.work.handing_over import schedule_missing
from elsp.work.scenario import Scenario
from elsp.work.tables import take_table

_SCALED_EXAMPLE = "bomberger"


def example_in_use() -> str | None:
    """The example that the table began as."""
    source = state.work().inputs.table.source
    return next((key for key, example in EXAMPLES.items() if example.title == source), None)


def example_edited() -> bool:
    key, inputs = example_in_use(), state.work().inputs
    if key is None:
        return False
    if inputs.plant != EXAMPLES[key].plant:
        return True
    if key != _SCALED_EXAMPLE:
        return inputs.table != _example(key)
    try:
        load = round(100 * inputs.reading.line.load)
    except InputError:
        return True
    return not 0 < load < 100 or inputs.table != _example(key, load)


_example = cache(example_table)


def source_text() -> str:
    """Where the table comes from."""
    key = example_in_use()
    if key is None:
        return state.work().inputs.table.source
    if example_edited():
        return (
            f"Your own changes to the example “{EXAMPLES[key].title}”. Pick it again to reset it."
        )
    return EXAMPLES[key].source


def load_example(key: str, load: int) -> None:
    load_table(example_table(key, load), EXAMPLES[key].plant)


def load_table(table: Table, plant: Plant | None = None, step: str = "load") -> None:
    """Begin on a new table. With no `plant`, a planner's own settings carry over where they fit."""
    taken = take_table(state.work(), table, plant, from_example=bool(example_in_use()))
    state.take("which sheet")

    def begin() -> None:
        state.load(taken.work, step)
        said = [taken_table.notice(taken)]
        if state.recall("page") != "Line" and (guess := encoding_note(table)):
            said.append(f"{guess} The Line page can change it.")
        if notice := " ".join(filter(None, said)):
            state.notify(notice)
        state.remember("taken table", taken)

    if taken.loses_schedule:
        question = "This table is for other products. It replaces your wheel and its schedule."
        state.ask(f"{question} To keep them, cancel and use Save scenario.", {"Replace": begin})
    else:
        begin()


def open_data(data: bytes | str, name: str, **choices: Any) -> None:
    """A scenario, a table, or new stock or demand. `choices` are those of `tables.load_table`."""
    pickers.reset()
    state.take("which sheet")
    try:
        if isinstance(data, bytes) and scenario.looks_like_scenario(data, name):
            open_scenario(scenario.load(data, name))
        else:
            _open_table(data, name, choices)
            state.take("pasted")
    except LoadQuestion as question:
        state.remember("which sheet", (data, name, choices, question))
    except InputError as error:
        state.refuse(error)


def _open_table(data: bytes | str, name: str, choices: dict[str, Any]) -> None:
    now, refusal = state.work().inputs.table, None
    alone = not choices.get("more")
    if alone and uploads.receive(data, name):
        return
    if alone and updates.is_update(data, name):
        try:
            offer_demand(data, name, choices.get("decimal", ""))
        except InputError as error:
            refusal = error
        else:
            return
    table = tables.load_table(data, name, **choices)
    # Demand for other products altogether is no update, but the start of another line's table.
    known = set(now.cells("product")) & set(table.cells("product"))
    if refusal and (known or not table.column("demand")):
        raise refusal
    load_table(table)
    state.remember("last upload", (data, name, choices))


def offer_demand(data: bytes | str, name: str, decimal: str = "") -> None:
    """Show what a file of average demand changes, before it counts. Any stock in it comes next."""
    found = updates.update(state.work().inputs.table, data, name, ("demand",), decimal)

    def take() -> None:
        state.take_step("new demand", state.work().with_table(found.table))
        with suppress(InputError):
            if tables.load_table(data, name).column("on_hand"):
                uploads.offer(data, name, "count")

    said = " ".join([found.summary, *found.notes, "It does not count until you take it."])
    state.ask(said, {"Take this demand": take}, change_rows(found))


def open_scenario(opened: Scenario) -> None:
    """Asks first, if pinned scenarios or a schedule that was handed over would go."""
    work = state.work()
    leaving, answers = results.pinned_missing(work, opened), {}
    lost = [f"the pinned scenario “{shorten(name)}”" for name in leaving]
    if schedule_missing(work, opened):
        lost.insert(0, "your latest schedule")
    if not lost:
        state.load(opened)
        return
    if leaving:
        answers["Open, and keep my pins"] = lambda: state.load(results.add_pinned(opened, leaving))
    answers["Replace everything"] = lambda: state.load(opened)
    state.ask(f"Opening this file replaces your work. It does not hold {listing(lost)}.", answers)


def scenario_picker() -> None:
    label, most = "A saved scenario (.json)", ceilings.SCENARIO_BYTES
    pickers.show(label, "scenario", lambda files: open_data(*files[0]), most_bytes=most)


def sheet_question() -> None:
    """What must be settled before the last file can be read at all, such as its sheet."""
    if not (waiting := state.recall("which sheet")):
        return
    data, name, choices, question = waiting

    def answered(label: str) -> None:
        open_data(data, name, **choices | {question.option: question.answers[label]})

    parts.say(question.faults[0].message, "warning")
    choose.dropdown(
        question.option.capitalize(), question.answers, **state.bound("sheet", None, answered)
    )
