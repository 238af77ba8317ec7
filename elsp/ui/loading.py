"""Bringing in a table or a scenario. Whatever fails leaves the work as it was."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

from elsp import tables
from elsp.examples import EXAMPLES, example_table
from elsp.exports import scenario
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.reports import taken_table
from elsp.tables.questions import Question, questions_in
from elsp.tables.reading.understood import encoding_note
from elsp.tables.table import Plant, Table
from elsp.ui import file_parts, pickers, state
from elsp.ui.run_list import uploads
from elsp.work import results
from elsp.work import tables as steps
from elsp.work.handing_over import schedule_missing
from elsp.work.scenario import Scenario
from elsp.work.tables import TakenTable

_ASKING = "file questions"
_SCALED_EXAMPLE = "bomberger"


class Upload(NamedTuple):
    """Files that were uploaded, with how they are to be read.

    `choices` are keywords of `tables.load_table`.
    """

    data: bytes | str
    name: str
    choices: dict[str, Any]

    @property
    def files(self) -> list[pickers.File]:
        return [(self.data, self.name), *self.choices.get("more", ())]

    def choosing(self, **choices: object) -> "Upload":
        return self._replace(choices=self.choices | choices)

    def read(self) -> Table:
        work = state.work()
        known: dict[str, Any] = {"saved": work.answers, "in_use": work.inputs.table}
        return tables.load_table(self.data, self.name, **known | self.choices)


class _Asking(NamedTuple):
    """`go_on` reads the upload again, once it has the answers."""

    upload: Upload
    questions: list[Question]
    go_on: Callable[[Upload], object]


def example_in_use() -> str | None:
    """The example that the table began as."""
    source = state.work().inputs.table.source
    return next((key for key, example in EXAMPLES.items() if example.title == source), None)


def example_edited() -> bool:
    """Whether its table has changed. A limit or a period is a question put to the same example."""
    key, inputs = example_in_use(), state.work().inputs
    if key is None:
        return False
    if key != _SCALED_EXAMPLE:
        return inputs.table != _example(key)
    try:
        load = round(100 * inputs.reading.line.load)
    except InputError:
        return True
    return not 0 < load < 100 or inputs.table != _example(key, load)


_example = cache(example_table)


def named_truly(edited: Table) -> Table:
    """An example ceases to be one once most of its products are others."""
    if key := example_in_use():
        names, own = edited.names(), set(_example(key).names())
        if 2 * sum(name in own for name in names) < sum(map(bool, names)):
            return replace(edited, source="Your own table")
    return edited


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
    """Begin on one of the examples."""
    load_table(example_table(key, load), EXAMPLES[key].plant)


def load_table(table: Table, plant: Plant | None = None, upload: Upload | None = None) -> None:
    """Begin on a new table, or show what a later file changes before it counts."""
    work, from_example = state.work(), bool(example_in_use())
    taken = steps.take_table(work, table, plant, from_example)
    state.take(_ASKING)
    if taken.later:
        afresh = partial(_begin, steps.another_line(work, table, None, from_example), upload)
        source = upload if taken.later == "export" else None
        offer(taken, table.source, source, {"Start afresh from it": afresh})
    else:
        _begin(taken, upload)


def offer(
    taken: TakenTable,
    name: str,
    upload: Upload | None = None,
    others: Mapping[str, Callable[[], object]] | None = None,
) -> None:
    """Show what a later file would change, and ask whether to take it."""
    said, rows = taken_table.preview(state.work(), taken, name)
    answers: dict[str, Callable[[], object]] = {"Take this file": partial(_take, taken, upload)}
    answers |= others or {}
    state.ask(said + " Nothing changes until you take it." * bool(rows), answers, rows)


def _begin(taken: TakenTable, upload: Upload | None) -> None:
    if taken.loses_schedule:
        question = "This table replaces your wheel and its schedule."
        said = f"{question} To keep them, cancel and use Save scenario."
        state.ask(said, {"Replace": partial(_take, taken, upload)})
    else:
        _take(taken, upload)


def _take(taken: TakenTable, upload: Upload | None) -> None:
    state.load(taken.work, "table update" if taken.later else "new table")
    said = [taken_table.notice(taken)]
    if state.recall("page") != "Line" and (guess := encoding_note(taken.work.inputs.table)):
        said.append(f"{guess} The Line page can change it.")
    if notice := " ".join(filter(None, said)):
        state.notify(notice)
    state.remember("taken table", taken)
    if upload:
        state.remember("last upload", upload)


def attempt(upload: Upload, read: Callable[[Upload], object]) -> None:
    """Whatever fails leaves the work as it was. The file's questions are then asked."""
    pickers.reset()
    state.take(_ASKING)
    try:
        read(upload)
    except InputError as error:
        if asked := [each for each in questions_in(error) if each.likely]:
            state.remember(_ASKING, _Asking(upload, asked, read))
        else:
            state.refuse(error)


def open_data(data: bytes | str, name: str, **choices: Any) -> None:
    """A scenario, a table, or one of Monday's files. `choices` are those of `tables.load_table`."""
    attempt(Upload(data, name, choices), _open)


def _open(upload: Upload) -> None:
    data, name, choices = upload
    if isinstance(data, bytes) and scenario.looks_like_scenario(data, name):
        open_scenario(scenario.load(data, name))
        return
    if any(choices.values()) or not uploads.receive(data, name):
        load_table(upload.read(), upload=upload)
    state.take("pasted")


def open_scenario(opened: Scenario) -> None:
    """Asks first, if kept scenarios or a schedule that was handed over would go."""
    work = state.work()
    leaving, answers = results.pinned_missing(work, opened), {}
    lost = [f"the kept scenario “{shorten(name)}”" for name in leaving]
    if schedule_missing(work, opened):
        lost.insert(0, "your latest schedule")
    if not lost:
        state.load(opened)
        return
    if leaving:
        answers["Open, and keep my scenarios"] = lambda: state.load(
            results.add_pinned(opened, leaving)
        )
    answers["Replace everything"] = lambda: state.load(opened)
    state.ask(f"Opening this file replaces your work. It does not hold {listing(lost)}.", answers)


def scenario_picker() -> None:
    """Draw the upload box for a saved scenario."""
    label, most = "A saved scenario (.json)", ceilings.SCENARIO_BYTES
    pickers.show(label, "scenario", lambda files: open_data(*files[0]), most_bytes=most)


def is_asking() -> bool:
    """Whether a file waits for answers before it can be read at all."""
    return bool(state.recall(_ASKING))


def file_questions() -> None:
    """Draw the questions of a file that cannot be read without their answers."""
    upload, questions, go_on = state.recall(_ASKING)

    def answered(answers: dict[str, str]) -> None:
        attempt(upload.choosing(answers=upload.choices.get("answers", {}) | answers), go_on)

    file_parts.ask(upload.name, questions, answered, partial(state.take, _ASKING))
