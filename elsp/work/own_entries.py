"""Laying the planner's answers and own entries over a later export of the same line.

An entry is the planner's if the table differs there from the file that it was loaded from. So is
the lack of a row or a changeover table that the file had.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from elsp.model.attributes import Field
from elsp.model.errors import InputError
from elsp.tables import layout, numbers
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.fields import ALTERNATIVES, RATES
from elsp.tables.labels import Labels
from elsp.tables.matching import (
    Key,
    cell_for,
    cells_by_key,
    counterpart,
    in_column,
    is_used,
    pair_cells,
    place_of,
    row_keys,
    same_cell,
    with_column_cells,
    with_empty,
)
from elsp.tables.reading.column_questions import unknown_columns
from elsp.tables.reading.placements import with_moves
from elsp.tables.reading.routes import routes_of
from elsp.tables.table import Cell, Column, Table, cell_text, is_blank, label_key, with_unit
from elsp.tables.vocabulary import is_forbidden

# Where a later export has a new figure for one of these, it is newer than any that was typed.
_FACTS: tuple[Field, ...] = ("on_hand", "demand", "demand_sd")
# A move changes these, and is told as one entry.
_OF_A_MOVE: tuple[Field, ...] = ("machine", "alt_machine", "runs_today")
# What a planner can settle about a column, and about a changeover table as a whole.
_OF_A_COLUMN = ("unit", "quantity", "currency", "clock")
_OF_A_MATRIX = ("kind", "unit", "by", "symmetric", "skip_unmatched", "clock")


@dataclass(frozen=True)
class OwnEntry:
    """A figure that the planner typed, and that stays over a later export.

    `where` is a product, or a pair of labels. `theirs` is blank unless the file disagrees.
    """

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
    """The table as its file gave it, with only what is needed to tell later edits from it."""
    return Table(table.columns, table.rows, table.row_numbers, changeovers=table.changeovers)


def with_earlier_answers(loaded: Table | None, mine: Table, new: Table) -> Table:
    """Read a later export as the last one was read.

    What the planner said of a header still holds for it, and codes keep their spelling.
    """
    before = {(c.sheet, c.header): c for c in (loaded.columns if loaded else ())}
    for old in (column for column in mine.columns if column.letter and column.header):
        same = [at for at, column in enumerate(new.columns) if column.header == old.header]
        same = [at for at in same if new.columns[at].sheet == old.sheet] or same
        if len(same) != 1 or old.per == "history" != new.columns[same[0]].per:
            continue
        at, was = same[0], before.get((old.sheet, old.header), old)
        if old.settled and not new.columns[at].settled:
            released = new.with_column(at, layout.released(new.columns[at]))
            new = layout.assign(new, at, old.field) if old.field else released
        if (column := new.columns[at]).field == old.field:
            said = [p for p in _OF_A_COLUMN if getattr(column, p) in ("", "?", getattr(was, p))]
            parts = {part: value for part in said if (value := getattr(old, part))}
            new = new.with_column(at, replace(column, **parts))
    if new.shape == mine.shape or not mine.shape:
        for absent in (each for each in mine.absent if not mine.column(each)):
            new = layout.without(new, absent)
        new = replace(new, decimal=new.decimal or mine.decimal)
    if new.machine_demand == "ask":
        new = replace(new, machine_demand=mine.machine_demand)
    return _respelled(new, mine.names() + (loaded.names() if loaded else []))


def _respelled(table: Table, names: list[str]) -> Table:
    """A spreadsheet drops a code's leading zeros. Runs and orders must still find their product."""
    known, own = Labels(names), set(table.names())
    spelled = {name: old for name in own if (old := known.find(name)) and old not in own}
    rows = enumerate(table.names())
    histories = (
        replace(each, products=tuple(spelled.get(name, name) for name in each.products))
        for each in table.histories
    )
    table = table.with_cells((row, "product", spelled[n]) for row, n in rows if n in spelled)
    return replace(table, histories=tuple(histories))


def keep_own_entries(
    loaded: Table | None, mine: Table, new: Table
) -> tuple[Table, Table, tuple[OwnEntry, ...]]:
    """The new table with the planner's entries, the same without them, and the entries.

    Work saved with no `loaded` keeps what it can.
    """
    merge = _Merge(new)
    if loaded:
        loaded = with_earlier_answers(loaded, mine, replace(loaded, shape=mine.shape))
        if _has_summed_demand(loaded, mine):
            loaded, merge.table = _summed(loaded), _summed(new)
    _keep_missing_columns(merge, loaded or mine, mine)
    exported = merge.table
    for at, column in enumerate(mine.columns):
        if column.field != "product" and is_used(mine, at):
            _keep_cells(merge, loaded, mine, at)
    if loaded:
        _keep_rows(merge, loaded, mine)
    _keep_changeovers(merge, loaded, mine)
    theirs, titles = _todays_machines(exported), merge.table.titles_by_name()
    for name, machine in _todays_machines(merge.table).items():
        if theirs.get(name, machine) != machine:
            merge.note(titles[name], "Machine", machine, theirs[name])
    return merge.table, exported, tuple(merge.entries)


def _todays_machines(table: Table) -> dict[str, str]:
    routes = routes_of(table)
    return {each.product: routes.machine_of[each.made[0]] for each in routes.all if each.made}


def _summed(table: Table) -> Table:
    """With a product's whole demand in each of its rows, as a move between machines leaves it."""
    with suppress(InputError):
        return with_moves(replace(table, machine_demand="split"), {})
    return table


def _has_summed_demand(loaded: Table, mine: Table) -> bool:
    if mine.machine_demand != "repeated" or not mine.column("runs_today"):
        return False
    own, split, whole = (
        cells_by_key(t, t.index("demand")) for t in (mine, loaded, _summed(loaded))
    )
    moved = [key for key, cell in split.items() if not same_cell(cell, whole[key])]
    return any(same_cell(own.get(key, ""), whole[key]) for key in moved)


def _is_replaced(column: Column, table: Table) -> bool:
    """Whether the table gives the same figure in another way, or may under an unknown header."""
    other = ALTERNATIVES.get(column.field) if column.field else None
    costs = column.field == "holding_cost" and table.column("unit_cost")
    unclear = column.field in RATES and unknown_columns(table)
    return bool((other and table.column(other)) or costs or unclear)


def _keep_missing_columns(merge: _Merge, loaded: Table, mine: Table) -> None:
    """Those that came from a file which was joined, or from a sheet that the export now lacks."""
    for column in (c for at, c in enumerate(mine.columns) if c.letter and is_used(mine, at)):
        table, at = merge.table, place_of(column, loaded)
        if at is not None and place_of(column, table) is None and not _is_replaced(column, table):
            cells = cells_by_key(loaded, at)
            filled = [cell_for(cells, key) for key in row_keys(table)]
            table = with_column_cells(with_empty(table, column), len(table.columns), filled)
            merge.table = replace(table, histories=table.histories or mine.histories)
            merge.note("All products", column.title, "as before, since the file has none")


def _keep_cells(merge: _Merge, loaded: Table | None, mine: Table, own_at: int) -> None:
    column, table = mine.columns[own_at], merge.table
    cells, at, keys = cells_by_key(mine, own_at), place_of(column, table), row_keys(table)
    unknown = cells if column.letter else {}
    before = cells_by_key(loaded, place_of(column, loaded)) if loaded else unknown
    own = {key: cell for key, cell in cells.items() if not same_cell(cell, before.get(key, ""))}
    if not own or (at is None and _is_replaced(column, table)):
        return
    if at is None:
        table, at = with_empty(table, replace(column, letter="")), len(table.columns)
    # One value that was typed for all products holds for a new one too.
    for_all = len(own) == len(cells) > 1 and len(set(own.values())) == 1 and not column.letter
    kept = []
    for key, title, row in zip(keys, table.titles(), table.rows, strict=True):
        cell = next(iter(own.values())) if for_all else own.get(key, own.get((key[0], "")))
        newer = column.field in _FACTS and not same_cell(row[at], cell_for(before, key))
        kept.append(
            row[at] if cell is None or newer else in_column(cell, column, table.columns[at])
        )
        if not same_cell(kept[-1], row[at]) and column.field not in _OF_A_MOVE:
            merge.note(title, column.title, kept[-1], row[at])
    merge.table = with_column_cells(table, at, kept)


def _keep_rows(merge: _Merge, loaded: Table, mine: Table) -> None:
    table, keys = merge.table, row_keys(mine)
    named = {name for name, _ in keys}
    gone = {
        key for key in row_keys(loaded) if key[0] not in named or (key[1] and _lacks(mine, key))
    }
    rows, numbered = [], []
    for key, title, row, number in zip(
        row_keys(table), table.titles(), table.rows, table.row_numbers, strict=True
    ):
        if key[0] and (key in gone or (key[0], "") in gone):
            merge.note(title, "Row", "removed", "it")
        else:
            rows.append(row)
            numbered.append(number)
    known = {name for each in (loaded, table) for name, _ in row_keys(each)}
    places = [place_of(column, mine) for column in table.columns]
    for (name, _), title, row in zip(keys, mine.titles(), mine.rows, strict=True):
        if name and name not in known:
            cells = (
                "" if at is None else in_column(row[at], mine.columns[at], column)
                for at, column in zip(places, table.columns, strict=True)
            )
            rows.append(tuple(cells))
            numbered.append(max(numbered, default=1) + 1)
            merge.note(title, "Row", "added by hand")
    merge.table = replace(table, rows=tuple(rows), row_numbers=tuple(numbered))


def _lacks(table: Table, key: Key) -> bool:
    pairs = zip(table.cells("product"), table.cells("machine"), strict=True)
    return all((label_key(name), label_key(machine)) != key for name, machine in pairs)


def _keep_changeovers(merge: _Merge, loaded: Table | None, mine: Table) -> None:
    exported, earlier = merge.table.changeovers, loaded.changeovers if loaded else ()
    matrices, found = dict(enumerate(exported)), set()
    for count, matrix in enumerate(mine.changeovers, len(exported)):
        at, was = counterpart(matrix, exported), counterpart(matrix, earlier)
        if at is None or at in found:
            matrices[count] = matrix
            merge.note(matrix.name, "Changeover table", "not in the file")
        else:
            base = earlier[was] if was is not None else None if loaded else _unforbidden(matrix)
            matrices[at] = _with_own_pairs(merge, base, matrix, exported[at])
            found.add(at)
    for at, matrix in enumerate(exported):
        if at not in found and counterpart(matrix, earlier) is not None:
            merge.note(matrices.pop(at).name, "Changeover table", "removed", "it")
    merge.table = replace(merge.table, changeovers=tuple(matrices.values()))


def _unforbidden(matrix: ChangeoverTable) -> ChangeoverTable:
    """Where the file as loaded is not known, a forbidden pair is taken as the planner's."""
    cells = (tuple("" if is_forbidden(c) else c for c in row) for row in matrix.cells)
    return replace(matrix, cells=tuple(cells))


def _with_own_pairs(
    merge: _Merge, loaded: ChangeoverTable | None, mine: ChangeoverTable, new: ChangeoverTable
) -> ChangeoverTable:
    before, labels = pair_cells(loaded) if loaded else {}, Labels((*mine.before, *mine.after))
    own = {
        k: c
        for k, c in pair_cells(mine).items()
        if c != before.get(k, "") and not same_cell(c, before.get(k, ""))
    }
    open_points = (
        a for a in _OF_A_MATRIX if getattr(new, a) in ("", None, False, getattr(loaded or new, a))
    )
    new = replace(new, **{answer: getattr(mine, answer) for answer in open_points if loaded})
    down, across = (
        [labels.find(label) or "" for label in side] for side in (new.before, new.after)
    )
    rows = []
    for first, cells in zip(down, new.cells, strict=True):
        row = []
        for second, theirs in zip(across, cells, strict=True):
            cell = own.get((first, second), theirs)
            if cell != theirs and not same_cell(cell, theirs):
                if mine.unit != new.unit and numbers.is_figure(cell):
                    cell = with_unit(cell, mine.unit)
                merge.note(f"{first} to {second}", f"Changeover {mine.kind}", cell, theirs)
            row.append(cell)
        rows.append(tuple(row))
    return replace(new, cells=tuple(rows))
