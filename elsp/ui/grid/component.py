"""Draws a grid, and hands on what is typed in it.

The cursor, the open cell and the edits on their way live in the browser. Rows and columns go by
keys, not places, since an edit may have been typed on an older draw than the server's last.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from elsp.model.errors import ElspError, InputError
from elsp.ui import inbox, state

_ROW_HEIGHT, _HEADER_HEIGHT = 28, 36  # pixels
_HERE = Path(__file__).parent
# A component is one script, so these parts are joined, and see each other's names.
_PARTS = ("edits.js", "clipboard.js", "view.js", "cursor.js", "finder.js", "input.js", "mount.js")
_SCRIPT = "\n".join((_HERE / part).read_text(encoding="utf-8") for part in _PARTS)
_STYLE = (_HERE / "grid.css").read_text(encoding="utf-8")
GONE = "The table had changed by the time that your typing arrived. Please type it again."

Place = tuple[int, int]  # a row and a column


class Typed(NamedTuple):
    """A cell that was typed over, even with the text that it had. A cleared one has no text."""

    row: int
    column: int
    text: str


class Heading(NamedTuple):
    """A column. `words` sets it to the left, and `help` shows when the pointer rests on it."""

    key: str
    title: str
    words: bool = False
    read_only: bool = False
    help: str = ""


class Look(NamedTuple):
    """How one cell of a grid is drawn.

    `heat` tints a cell, from 0 to 1. `hint` stands in it while it is empty.
    """

    heat: float = 0
    hint: str = ""
    forbidden: bool = False


class Edit(NamedTuple):
    """What one key or paste did, by the keys of rows and columns. It adds, types, then removes.

    `pasted` is the text of a block that was pasted into the very first cell.
    """

    added: Sequence[str] = ()
    cells: Sequence[tuple[str, str, str]] = ()
    removed: Sequence[str] = ()
    pasted: str = ""


def distinct(names: Iterable[str]) -> list[str]:
    """Keys for things whose names may repeat."""
    seen: Counter[str] = Counter()
    keys = []
    for name in names:
        keys.append(f"{name}#{seen[name]}")
        seen[name] += 1
    return keys


def height(lines: int, most_rows: int) -> int:
    """The height in pixels of a grid with so many rows. The line for a new row counts as one."""
    return _ROW_HEIGHT * min(lines, most_rows + 1) + _HEADER_HEIGHT


def show(
    name: str,
    titles: Sequence[str],
    rows: Sequence[Sequence[str]],
    on_typed: Callable[[list[Typed]], object],
    *,
    read_only: Collection[int] = (),
    faults: Mapping[Place, str] | None = None,
    looks: Mapping[Place, Look] | None = None,
    most_rows: int = 20,
) -> None:
    """A grid with fixed rows, which scrolls past `most_rows`. `name` is its own on all pages.

    `on_typed` gets the cells of each edit before the next draw, and may refuse them with an
    `ElspError`. A row is known by its first `read_only` cell, and a column by its title. `faults`
    marks cells, each with its message.
    """
    row_keys = distinct(row[min(read_only)] if read_only else "" for row in rows)
    column_keys = distinct(titles)

    def apply(edit: Edit) -> None:
        down, across = ({key: at for at, key in enumerate(ks)} for ks in (row_keys, column_keys))
        if any(row not in down or column not in across for row, column, _ in edit.cells):
            raise InputError(GONE)
        on_typed([Typed(down[row], across[column], text) for row, column, text in edit.cells])

    headings = [
        Heading(key, title, at in read_only and _has_words(rows, at), at in read_only)
        for at, (key, title) in enumerate(zip(column_keys, titles, strict=True))
    ]
    draw(name, headings, row_keys, rows, apply, faults=faults, looks=looks, most_rows=most_rows)


def _has_words(rows: Sequence[Sequence[str]], column: int) -> bool:
    return column == 0 or any(letter.isalpha() for row in rows for letter in row[column])


def draw(
    name: str,
    headings: Sequence[Heading],
    row_keys: Sequence[str],
    rows: Sequence[Sequence[str]],
    apply: Callable[[Edit], object],
    *,
    numbers: Sequence[int] | None = None,
    faults: Mapping[Place, str] | None = None,
    looks: Mapping[Place, Look] | None = None,
    most_rows: int,
) -> None:
    """Draw a grid. With `numbers` to head them, rows can be added and removed."""
    inbox.expect(name, partial(_take, apply))
    marks: dict[int, dict[int, dict[str, Any]]] = {}
    for (row, column), look in (looks or {}).items():
        marks.setdefault(row, {})[column] = look._asdict()
    for (row, column), message in (faults or {}).items():
        marks.setdefault(row, {}).setdefault(column, {})["fault"] = message
    history = state.history()
    data = {
        "name": name,
        "taken": inbox.taken(),
        "columns": [heading._asdict() for heading in headings],
        "keys": row_keys,
        "rows": rows,
        "numbers": numbers,
        "marks": marks,
        "past": [step.place for step in history.past],
        "future": [step.place for step in history.future],
        "heights": {
            "row": _ROW_HEIGHT,
            "header": _HEADER_HEIGHT,
            "most": height(most_rows + 1, most_rows),
        },
    }
    component = st.components.v2.component(
        "elsp_grid", js=_SCRIPT, css=_STYLE, isolate_styles=False
    )
    component(key=f"grid-{name}", data=data)


def _take(apply: Callable[[Edit], object], sent: inbox.Edit) -> None:
    if "history" in sent:
        state.step_by_key(sent)
        return
    before = state.history().past
    try:
        apply(Edit(sent["added"], sent["cells"], sent["removed"], sent.get("pasted", "")))
    except ElspError as error:
        state.refuse(error)
    if state.history().past is not before:
        state.place_last_step(sent.get("place"))
