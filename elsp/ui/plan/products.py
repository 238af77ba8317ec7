"""The product table, where it comes from, and what is made of it."""

import streamlit as st

from elsp.examples import BOMBERGER_LOAD, EXAMPLES
from elsp.model.errors import InputError
from elsp.model.line import is_overloaded
from elsp.model.units import count_text, shorten
from elsp.reports.line.capacity import load_message
from elsp.tables.questions import Question
from elsp.tables.reading.machines import rows_on_line
from elsp.tables.reading.plant import in_force
from elsp.tables.table import Table
from elsp.ui import choose, grid, loading, parts, pickers, state
from elsp.ui.line import opening

LINE_PAGE = "pages/Line.py"
_MOST_ROWS = 7  # more scroll, or the search's chart would leave a laptop's screen
_MOST_FAULTS = 3
_FIRST = (
    ("product",),
    ("description",),
    (
        "demand",
        "production_rate",
        "machine_speed",
        "time_per_piece",
        "setup_cost",
        "setup_time",
        "holding_cost",
        "unit_cost",
    ),
)
_NOT_PLANNED_WITH = (
    *(None, "today_every", "today_lot", "on_hand", "pallet_size"),
    *("machine", "alt_machine", "capable", "runs_today"),
)


def shown_columns(table: Table) -> list[int]:
    """Those that a plan depends on. The Line page has the rest."""
    shown = [at for at, c in enumerate(table.columns) if c.field not in _NOT_PLANNED_WITH]
    return sorted(shown, key=lambda at: _place(table.columns[at].field))


def _place(field: str | None) -> int:
    """The names, then the main figures in the table's order, and the rest out to the right."""
    return next((place for place, fields in enumerate(_FIRST) if field in fields), len(_FIRST))


def follow_upload() -> None:
    """A file just read on this page leads to the Line page, if it raises questions."""
    draw, resets = state.recall("draws", 0), pickers.resets()
    last_draw, last_resets = state.recall("last on Plan", (0, 0))
    state.remember("last on Plan", (draw, resets))
    read_here = draw == last_draw + 1 and resets != last_resets
    if read_here and (loading.is_asking() or _questions()):
        st.switch_page(LINE_PAGE)


def _questions() -> bool:
    try:
        _ = state.work().inputs.reading
    except InputError as error:
        return any(isinstance(fault, Question) for fault in error.faults)
    return False


def show() -> None:
    """Draw the product table, with the ways to get another."""
    inputs = state.work().inputs
    _sources()
    rows = rows_on_line(inputs.table, inputs.plant)
    columns, height = shown_columns(inputs.table), grid.height(len(rows) + 1, _MOST_ROWS)
    grid.edit("products", inputs.table, columns, rows, _MOST_ROWS)
    st.html(f"<style>.st-key-split-plan {{ --grid: {height}px; }}</style>")  # the rest fills up
    with st.container(key="load-line", horizontal=True, wrap=False, vertical_alignment="center"):
        _status()


def _load_example(key: str | None, load: int = BOMBERGER_LOAD) -> None:
    if key:
        loading.load_example(key, load)


def _sources() -> None:
    inputs, began_as = state.work().inputs, loading.example_in_use()
    example = None if loading.example_edited() else began_as
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        choose.dropdown(
            "Example",
            EXAMPLES,
            format_func=lambda key: EXAMPLES[key].title,
            placeholder="Edited: pick an example to reset" if began_as else inputs.table.source,
            label_visibility="collapsed",
            **state.bound("example", example, _load_example),
        )
        if began_as == "bomberger":
            _bomberger_load()
        key = pickers.key("own")
        with parts.menu("Use your own table", icon=":material/upload_file:", key=key):
            opening.chooser()


def _bomberger_load() -> None:
    try:
        load = min(99, max(10, round(100 * state.work().inputs.reading.line.load)))
    except InputError:
        load = BOMBERGER_LOAD
    choose.dropdown(
        "Line load",
        range(10, 100),
        format_func="Line load {}%".format,
        label_visibility="collapsed",
        width=150,
        **state.bound("load", load, lambda load: _load_example("bomberger", load)),
    )


def _status() -> None:
    """How full the line is, or what must be mended first."""
    inputs = state.work().inputs
    try:
        reading = inputs.reading
    except InputError as error:
        _faults(error)
        return
    settings, notes = in_force(inputs.table, inputs.plant), [*reading.left_out, *reading.notes]
    if cap := inputs.settings.max_multiplier:
        settings.append(f"every product at least once in {count_text(cap, 'period')}")
    if inputs.settings.whole_multipliers:
        settings.append("any whole multiplier")
    said = load_message(reading.line)
    if reading.machine:
        said = f"{shorten(reading.machine, 20)}: {said}"
    if len(notes) == 1 and not settings:
        said += f" {notes.pop()}"
    with st.container(width="stretch"):
        parts.say(said, "error" if is_overloaded(reading.line) else "quiet")
    if settings or notes:
        _in_force(settings, notes)
    elif not loading.example_in_use():
        _link("Line")


def _in_force(settings: list[str], notes: list[str]) -> None:
    counts = {"setting": len(settings), "note": len(notes)}
    label = ", ".join(count_text(n, word) for word, n in counts.items() if n)
    with parts.menu(label, type="tertiary", key="in-force"), st.container(width=480):
        parts.say(settings, lead="In force:")
        parts.say(notes, lead="How the table was read:")
        _link("Change these on the Line page")


def _faults(error: InputError) -> None:
    messages = [fault.message for fault in error.faults]
    if rest := len(messages[_MOST_FAULTS:]):
        messages[_MOST_FAULTS:] = [f"The Line page lists {rest:,} more."]
    with st.container(width="stretch"):
        parts.say(messages, "error", "To put right first:")
    if _questions():
        _link("Answer")
    elif rest or any(fault.flag for fault in error.faults):
        _link("Line")


def _link(label: str) -> None:
    st.page_link(LINE_PAGE, label=label, icon=":material/tune:")
