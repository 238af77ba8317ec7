"""Which row, column and changeover table of one product table is which of another."""

from collections import Counter
from dataclasses import replace

from elsp.tables import numbers
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.fields import REPEATABLE
from elsp.tables.reading import changeovers
from elsp.tables.table import Cell, Column, Table, is_blank, label_key, with_unit

Key = tuple[str, str]


def is_used(table: Table, at: int) -> bool:
    """Whether a column holds a field, or labels that changeovers go by."""
    column = table.columns[at]
    return bool(column.field) or not changeovers.not_labels(table, [column])


def row_keys(table: Table) -> list[Key]:
    """Each row's key: its product, and its machine too where the product has several rows."""
    products = [label_key(cell) for cell in table.cells("product")]
    times = Counter(products)
    rows = zip(products, table.cells("machine"), strict=True)
    return [(name, label_key(machine) if times[name] > 1 else "") for name, machine in rows]


def in_order_of(mine: Table, new: Table) -> Table:
    """The new table, with the rows that both have in my order. Its other rows keep their places.

    How an export was sorted is no news, but wheels and order numbers go by the order of the rows.
    """
    ranks: dict[Key, int] = {}
    for rank, key in enumerate(row_keys(mine)):
        ranks.setdefault(key, rank)
        ranks.setdefault((key[0], ""), rank)
    known = {
        row: ranks.get(key, ranks[key[0], ""])
        for row, key in enumerate(row_keys(new))
        if key[0] and (key[0], "") in ranks
    }
    sources = dict(zip(known, sorted(known, key=known.__getitem__), strict=True))
    order = [sources.get(row, row) for row in range(len(new.rows))]
    return replace(
        new,
        rows=tuple(new.rows[row] for row in order),
        row_numbers=tuple(new.row_numbers[row] for row in order),
    )


def cells_by_key(table: Table, at: int | None) -> dict[Key, Cell]:
    """One column's cells, by the key of their row."""
    rows = zip(row_keys(table), table.rows, strict=True)
    return {} if at is None else {key: row[at] for key, row in rows}


def cell_for(cells: dict[Key, Cell], key: Key) -> Cell:
    """A product may have one row in one table, and a row for each machine in the other."""
    return cells.get(key, cells.get((key[0], ""), ""))


def same_cell(one: Cell, other: Cell) -> bool:
    """Whether two cells say the same, however their numbers are written."""
    ours, theirs = numbers.parse(one), numbers.parse(other)
    if ours and theirs and ours.suffix == theirs.suffix:
        return f"{ours.value('.'):.12g}" == f"{theirs.value('.'):.12g}"
    return label_key(one) == label_key(other) or (is_blank(one) and is_blank(other))


def place_of(column: Column, table: Table) -> int | None:
    """The place of the table's column that holds the same."""

    def identity(each: Column) -> object:
        return each.field or each.header, label_key(each.per) * (each.field in REPEATABLE)

    return next((at for at, c in enumerate(table.columns) if identity(c) == identity(column)), None)


def with_empty(table: Table, column: Column) -> Table:
    """The table with one more column, whose cells are empty."""
    rows = tuple((*row, "") for row in table.rows)
    return replace(table, columns=(*table.columns, column), rows=rows)


def with_column_cells(table: Table, at: int, cells: list[Cell]) -> Table:
    """The table with these cells in one of its columns."""
    rows = zip(table.rows, cells, strict=True)
    return replace(table, rows=tuple((*row[:at], cell, *row[at + 1 :]) for row, cell in rows))


def in_column(cell: Cell, old: Column, new: Column) -> Cell:
    """A bare figure takes its unit along to a column that has another."""
    changed = old.unit not in ("", new.unit) or old.quantity not in ("", new.quantity)
    bare = numbers.is_figure(cell) and numbers.clock_hours(cell) is None and cell != 0
    return with_unit(cell, old.unit_text) if changed and bare and "%" not in str(cell) else cell


def counterpart(matrix: ChangeoverTable, among: tuple[ChangeoverTable, ...]) -> int | None:
    """The table with the same name, or else one of the same kind with mostly the same labels."""
    labels = set(map(label_key, matrix.before))

    def fit(other: ChangeoverTable) -> tuple[bool, bool]:
        theirs, kind = set(map(label_key, other.before)), other.kind == matrix.kind
        alike = kind and 2 * len(labels & theirs) > len(labels | theirs)
        # A table with no unit may have been said to hold costs.
        named = other.name == matrix.name and (kind or not (other.unit or matrix.unit))
        return named, alike

    fits = {at: fit(other) for at, other in enumerate(among) if other.machine == matrix.machine}
    return max((at for at in fits if any(fits[at])), key=fits.__getitem__, default=None)


def pair_cells(matrix: ChangeoverTable) -> dict[Key, Cell]:
    """A changeover table's cells, by their pair of labels."""
    return {
        (before, after): cell
        for before, cells in zip(matrix.before, matrix.cells, strict=True)
        for after, cell in zip(matrix.after, cells, strict=True)
    }
