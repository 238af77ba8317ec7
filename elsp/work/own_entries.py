"""Laying the planner's own entries over a later export of the same line.

An entry is the planner's if the table differs there from the file that it was loaded from.
"""

from collections import Counter
from dataclasses import dataclass, field, replace

from elsp.model.attributes import Field
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.numbers import is_figure
from elsp.tables.reading.changeovers import is_forbidden
from elsp.tables.table import Cell, Column, Table, cell_text, is_blank, label_key, with_unit

# A later export has newer figures for these than any that were typed or uploaded.
_FACTS: tuple[Field, ...] = ("on_hand", "demand", "demand_sd")
# An export seldom has these, so they stay when it lacks them, wherever they first came from.
_SELDOM_EXPORTED: tuple[Field, ...] = (
    "multiplier",
    "first_period",
    "today_every",
    "today_lot",
    "on_hand",
)
# What a planner can settle about a changeover table as a whole.
_ANSWERS = ("unit", "by", "symmetric", "skip_unmatched", "clock")
Key = tuple[str, str]


@dataclass(frozen=True)
class OwnEntry:
    """`where` is a product, or a pair of labels. `theirs` is blank unless the file disagrees."""

    where: str
    what: str
    kept: str
    theirs: str = ""


@dataclass
class _Merge:
    table: Table
    entries: list[OwnEntry] = field(default_factory=list)

    def note(self, where: str, what: str, kept: Cell, theirs: Cell = "") -> None:
        shown = "" if is_blank(theirs) else cell_text(theirs)
        self.entries.append(OwnEntry(where, what, cell_text(kept), shown))


def as_loaded(table: Table) -> Table:
    """Only what is needed to tell later edits from the file's own cells."""
    return Table(table.columns, table.rows, table.row_numbers, changeovers=table.changeovers)


def keep_own_entries(
    loaded: Table | None, mine: Table, new: Table
) -> tuple[Table, tuple[OwnEntry, ...]]:
    """The new table with the planner's entries. Work saved with no `loaded` keeps what it can."""
    merge = _Merge(_with_column_answers(mine, new))
    for column in mine.columns:
        if column.field and column.field != "product":
            _keep_cells(merge, loaded, mine, column)
    if loaded:
        _keep_added_rows(merge, loaded, mine)
    _keep_changeovers(merge, loaded, mine)
    return merge.table, tuple(merge.entries)


def _with_column_answers(mine: Table, new: Table) -> Table:
    """What the planner said that a header means still holds for the same header."""
    for old in (column for column in mine.columns if column.letter and column.settled):
        for at, column in enumerate(new.columns):
            free = old.field is None or new.index(old.field) in (None, at)
            if column.header == old.header and free and not column.settled:
                new = new.with_column(at, replace(old, letter=column.letter, sheet=column.sheet))
    return new


def _keys(table: Table) -> list[Key]:
    """By row: its product, and its machine too where the product has several rows."""
    products = [label_key(cell) for cell in table.cells("product")]
    times = Counter(products)
    rows = zip(products, table.cells("machine"), strict=True)
    return [(name, label_key(machine) if times[name] > 1 else "") for name, machine in rows]


def _by_key(table: Table, name: Field) -> dict[Key, Cell]:
    return dict(zip(_keys(table), table.cells(name), strict=True))


def _same(one: Cell, other: Cell) -> bool:
    return label_key(one) == label_key(other) or (is_blank(one) and is_blank(other))


def _keep_cells(merge: _Merge, loaded: Table | None, mine: Table, column: Column) -> None:
    name = column.field
    assert name is not None
    exported = merge.table.column(name)
    if exported and name in _FACTS:
        return
    cells = _by_key(mine, name)
    if not column.letter or (not exported and name in _SELDOM_EXPORTED):
        before: dict[Key, Cell] = {}
    else:
        before = _by_key(loaded, name) if loaded else cells
    own = {key: cell for key, cell in cells.items() if not _same(cell, before.get(key, ""))}
    if not own.keys() & _keys(merge.table):
        return
    table = merge.table
    if not exported:
        table = table.with_field(name).with_column(len(table.columns), replace(column, letter=""))
    at, rows = table.index(name), []
    assert at is not None
    for key, title, row in zip(_keys(table), table.titles(), table.rows, strict=True):
        cell = _in_column(own[key], column, table.columns[at]) if key in own else row[at]
        if not _same(cell, row[at]) and name not in _FACTS:
            merge.note(title, column.title, cell, row[at])
        rows.append((*row[:at], cell, *row[at + 1 :]))
    merge.table = replace(table, rows=tuple(rows))


def _in_column(cell: Cell, old: Column, new: Column) -> Cell:
    """A bare figure takes its unit along, if the column's unit has changed."""
    changed = (old.unit, old.quantity) != (new.unit, new.quantity)
    return with_unit(cell, old.unit_text) if changed and is_figure(cell) else cell


def _keep_added_rows(merge: _Merge, loaded: Table, mine: Table) -> None:
    table = merge.table
    known = {name for each in (loaded, table) for name, _ in _keys(each)}
    rows, numbers = list(table.rows), list(table.row_numbers)
    places = [column.field and mine.index(column.field) for column in table.columns]
    for (name, _), title, row in zip(_keys(mine), mine.titles(), mine.rows, strict=True):
        if name and name not in known:
            cells = (
                "" if at is None else _in_column(row[at], mine.columns[at], column)
                for at, column in zip(places, table.columns, strict=True)
            )
            rows.append(tuple(cells))
            numbers.append(max(numbers, default=1) + 1)
            merge.note(title, "Row", "added by hand")
    merge.table = replace(table, rows=tuple(rows), row_numbers=tuple(numbers))


def _counterpart(matrix: ChangeoverTable, among: tuple[ChangeoverTable, ...]) -> int | None:
    """The table of the same kind with the same name, or else with mostly the same labels."""
    labels, alike = set(map(label_key, matrix.before)), None
    for at, other in enumerate(among):
        if (other.kind, other.machine) == (matrix.kind, matrix.machine):
            theirs = set(map(label_key, other.before))
            if other.name == matrix.name:
                return at
            if alike is None and 2 * len(labels & theirs) > len(labels | theirs):
                alike = at
    return alike


def _entries(matrix: ChangeoverTable) -> dict[Key, Cell]:
    return {
        (label_key(before), label_key(after)): cell
        for before, cells in zip(matrix.before, matrix.cells, strict=True)
        for after, cell in zip(matrix.after, cells, strict=True)
    }


def _keep_changeovers(merge: _Merge, loaded: Table | None, mine: Table) -> None:
    exported, earlier = merge.table.changeovers, loaded.changeovers if loaded else ()
    matrices = list(exported)
    for matrix in mine.changeovers:
        at, was = _counterpart(matrix, exported), _counterpart(matrix, earlier)
        if at is None:
            matrices.append(matrix)
            merge.note(matrix.name, "Changeover table", "not in the file")
        else:
            base = earlier[was] if was is not None else None if loaded else _unforbidden(matrix)
            matrices[at] = _with_own_pairs(merge, base, matrix, matrices[at])
    merge.table = replace(merge.table, changeovers=tuple(matrices))


def _unforbidden(matrix: ChangeoverTable) -> ChangeoverTable:
    """Where the file as loaded is not known, a forbidden pair is taken as the planner's."""
    cells = (tuple("" if is_forbidden(c) else c for c in row) for row in matrix.cells)
    return replace(matrix, cells=tuple(cells))


def _with_own_pairs(
    merge: _Merge, loaded: ChangeoverTable | None, mine: ChangeoverTable, new: ChangeoverTable
) -> ChangeoverTable:
    before = _entries(loaded) if loaded else {}
    own = {key: c for key, c in _entries(mine).items() if not _same(c, before.get(key, ""))}
    answered = [a for a in _ANSWERS if loaded and getattr(loaded, a) == getattr(new, a)]
    new = replace(new, **{answer: getattr(mine, answer) for answer in answered})
    rows = []
    for first, cells in zip(new.before, new.cells, strict=True):
        row = []
        for second, theirs in zip(new.after, cells, strict=True):
            cell = own.get((label_key(first), label_key(second)), theirs)
            if not _same(cell, theirs):
                if mine.unit != new.unit and is_figure(cell):
                    cell = with_unit(cell, mine.unit)
                merge.note(f"{first} to {second}", f"Changeover {mine.kind}", cell, theirs)
            row.append(cell)
        rows.append(tuple(row))
    return replace(new, cells=tuple(rows))
