"""The product table in a grid: how its cells are shown, and what an edit does to it."""

import re
import zlib
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

from elsp.model.attributes import ATTRIBUTES, Field
from elsp.model.errors import Fault, InputError
from elsp.model.units import number
from elsp.tables.numbers import as_meant, is_figure
from elsp.tables.table import Cell, Column, Table, cell_text, label_key
from elsp.tables.vocabulary.headers import recognise
from elsp.ui import loading, state
from elsp.ui.grid.component import GONE, Edit, Heading, Place, distinct, draw
from elsp.work import meanings, typed_stock
from elsp.work.scenario import Scenario

_DIGITS, _PRICE_DIGITS = 4, 7
# As a program writes a figure, and nobody types one.
_UNROUNDED = re.compile(r"\d+\.\d{7,}|\d(\.\d+)?[eE]-\d+")
_AVERAGES = ("demand", "demand_sd")
_WORDS = ("product", "description", "family", "machine", "alt_machine", None)
_COSTS = ("setup_cost", "unit_cost")
_CELLS_REMEMBERED = 50_000  # 2,000 products with 25 figures each


def edit(
    name: str,
    table: Table,
    columns: Sequence[int],
    rows: Sequence[int],
    most_rows: int = 20,
    fixed_rows: bool = False,
) -> None:
    """Draw some `columns` and `rows` of the work's table, which may have gained empty columns.

    Those join the work once something is typed. With `fixed_rows`, products cannot be added,
    removed or renamed.
    """
    keys, across = row_keys(table), column_keys(table)
    if table.index("on_hand") in columns:
        table = typed_stock.as_cells(state.work(), table)
    shown = [(at, table.columns[at].field) for at in columns]
    draw(
        name,
        [_heading(across[at], table.columns[at], fixed_rows) for at in columns],
        [keys[row] for row in rows],
        [[_text(table.rows[r][at], table.decimal, field) for at, field in shown] for r in rows],
        partial(_take, _offered(table), _machine(table, rows)),
        numbers=None if fixed_rows else [table.row_numbers[row] for row in rows],
        faults=_faults(table, columns, rows),
        most_rows=most_rows,
    )


def edit_side_columns(name: str, fields: Sequence[Field]) -> None:
    """Draw columns that no plan depends on. They join the table once something is typed."""
    inputs = state.work().inputs
    table = _with_fields(inputs.table, fields)
    named: list[Field] = ["product", "description", *fields]
    columns = [at for field in named if (at := table.index(field)) is not None]
    edit(name, table, columns, inputs.reading.rows, fixed_rows=True)


def _heading(key: str, column: Column, fixed_rows: bool) -> Heading:
    about = ATTRIBUTES[column.field].help if column.field else ""
    locked = fixed_rows and column.field in ("product", "description")
    return Heading(key, column.title, column.field in _WORDS, locked, about)


@lru_cache(_CELLS_REMEMBERED)
def _text(cell: Cell, decimal: str, field: Field | None) -> str:
    """A worked-out figure is shown rounded. Until it is edited, the table keeps all its digits."""
    if isinstance(cell, str) and field not in _WORDS and _UNROUNDED.fullmatch(cell):
        cell = float(cell)
    if isinstance(cell, str) or field in _WORDS or cell.is_integer():
        return cell_text(cell, decimal)
    digits = _PRICE_DIGITS if field in _COSTS else _DIGITS
    shown = number(cell, 3 if field in _AVERAGES and cell >= 100 else digits).replace(",", "")
    return shown.replace(".", decimal or ".")


def _faults(table: Table, columns: Sequence[int], rows: Sequence[int]) -> dict[Place, str]:
    """The reader's complaints, by their place in the grid."""
    inputs = state.work().inputs
    try:
        _ = inputs.reading
    except InputError as error:
        faults = error.faults
    else:
        return {}
    down, marks = {row: at for at, row in enumerate(rows)}, {}
    machines = [cell or inputs.plant.line for cell in table.cells("machine")]
    for fault in faults:
        if fault.row is None or fault.row not in down:
            continue
        for across, at in enumerate(columns):
            if _is_blamed(table.columns[at], fault, machines[fault.row]):
                marks[down[fault.row], across] = fault.message
    return marks


def _is_blamed(column: Column, fault: Fault, machine: Cell) -> bool:
    """A fault of a whole row marks its product. Of speeds by machine, the row's own is meant."""
    if column.field == "machine_speed" and machine and label_key(column.per) != label_key(machine):
        return False
    return column.field == (fault.field or "product")


def column_keys(table: Table) -> list[str]:
    """A key for each column of the table, also where headers repeat."""
    return distinct(column.header for column in table.columns)


def row_keys(table: Table) -> list[str]:
    """A key for each row, which it keeps while rows come and go and products are renamed."""
    source, names = table.source, table.names()
    known_source, known_names, keys = state.recall("row keys", (None, [], []))
    if (known_source, known_names) != (source, names):
        known = zip(distinct(known_names), keys, strict=True) if known_source == source else ()
        keys = _found_again(distinct(names), dict(known), f"{zlib.crc32(source.encode()):x}")
        state.remember("row keys", (source, names, keys))
    return keys


def _found_again(names: list[str], known: dict[str, str], table_mark: str) -> list[str]:
    """After a change that no grid made, such as Undo: by name, or by place if only names differ."""
    same_places = len(names) == len(known) and all(
        new == old or new not in known for new, old in zip(names, known, strict=True)
    )
    if same_places:
        return list(known.values())
    used, keys = set(known.values()), []
    for name in names:
        key = known.get(name, f"{table_mark}:{name}")
        while name not in known and key in used:  # by a row that had this name before
            key += "'"
        keys.append(key)
    return keys


def _offered(table: Table) -> list[Field]:
    """The fields of the columns that the work's own table does not have yet."""
    beyond = table.columns[len(state.work().inputs.table.columns) :]
    return [column.field for column in beyond if column.field]


def _with_fields(table: Table, fields: Sequence[Field]) -> Table:
    for field in fields:
        table = table.with_field(field)
    return table


def _machine(table: Table, rows: Sequence[int]) -> Cell:
    """The one that these rows share, if they do."""
    at = table.index("machine")
    names = set() if at is None else {table.rows[row][at] for row in rows}
    return names.pop() if len(names) == 1 else ""


def _take(offered: list[Field], machine: Cell, change: Edit) -> None:
    if _has_headers(change):
        loading.open_data(change.pasted, "Pasted cells")
        return
    before = _with_fields(state.work().inputs.table, offered)
    table, keys = edited(before, row_keys(before), change, machine)
    if (settled := meanings.settled(before, table)) != before:
        table, keys = edited(settled, row_keys(before), change, machine)
    table = loading.named_truly(table)
    state.remember("row keys", (table.source, table.names(), keys))
    work = state.work().with_table(table)
    state.take_step("row deletion" if change.removed else "edit", _counted(work, keys, change))


def _has_headers(change: Edit) -> bool:
    """Whether a whole table was pasted, which is then read as a file is."""
    if not change.pasted:
        return False
    first = [text for key, _, text in change.cells if key == change.cells[0][0]]
    return not any(map(is_figure, first)) and sum(bool(recognise(text)[0]) for text in first) > 1


def _counted(work: Scenario, keys: Sequence[str], change: Edit) -> Scenario:
    """Once the plant has a stock of its own, a figure that is typed over it is a count."""
    table = work.inputs.table
    if not work.facts.stock or (at := table.index("on_hand")) is None:
        return work
    names, stock = dict(zip(keys, table.names(), strict=True)), column_keys(table)[at]
    texts = {
        names[key]: text for key, column, text in change.cells if column == stock and key in names
    }
    texts = {name: text for name, text in texts.items() if name in work.facts.stock}
    return typed_stock.record(work, texts) if texts else work


def edited(
    table: Table, keys: Sequence[str], change: Edit, machine: Cell = ""
) -> tuple[Table, list[str]]:
    """The table after an edit, and its rows' keys. A new row is on `machine`, to stay on show."""
    rows = dict(zip(keys, table.rows, strict=True))
    numbers = dict(zip(keys, table.row_numbers, strict=True))
    blank = tuple(machine if column.field == "machine" else "" for column in table.columns)
    for next_number, key in enumerate(change.added, max(table.row_numbers, default=0) + 1):
        rows[key], numbers[key] = blank, next_number
    across = {key: at for at, key in enumerate(column_keys(table))}
    for key, column, text in change.cells:
        if key not in rows or column not in across:
            raise InputError(GONE)
        if table.columns[across[column]].field not in (None, *_WORDS):
            text = as_meant(text, table)
        rows[key] = (*rows[key][: across[column]], text, *rows[key][across[column] + 1 :])
    for key in change.removed:
        rows.pop(key, None)
    from_file = any(column.letter for column in table.columns)
    row_numbers = tuple(numbers[key] if from_file else at for at, key in enumerate(rows, 1))
    return replace(table, rows=tuple(rows.values()), row_numbers=row_numbers), list(rows)
