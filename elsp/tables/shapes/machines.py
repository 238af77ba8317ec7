"""The machines that a workbook names, and what belongs to each of them."""

import re
from collections.abc import Iterable
from dataclasses import replace

from elsp.model.units import listing, shorten
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.labels import Labels
from elsp.tables.shapes.block import Block
from elsp.tables.table import Cell, Column, Table, cell_text, is_blank, label_key
from elsp.tables.vocabulary import has_speed, machine_list

_WORD = re.compile(r"[^\W\d_]+|\d+")


def known_machines(tables: Iterable[Block | Table]) -> Labels:
    """The names in all columns of machines, each as it is first spelled."""
    names: dict[str, str] = {}
    for table in tables:
        for at, column in sorted(enumerate(table.columns), key=lambda c: c[1].field != "machine"):
            for name in _names(column, (row[at] for row in table.rows)):
                names.setdefault(label_key(name), name)
    return Labels(name for name in names.values() if not is_blank(name))


def _names(column: Column, cells: Iterable[Cell]) -> list[str]:
    if column.field == "machine":
        return [cell_text(cell).strip() for cell in dict.fromkeys(cells)]
    if column.field == "alt_machine":
        return [name for cell in dict.fromkeys(cells) for name in machine_list(cell)]
    return [column.per] if column.field == "machine_speed" else []


def machine_named(text: str, machines: Iterable[str]) -> str:
    """The one machine that a title names. A machine called '2' or 'B' needs 'line' before it."""
    words, found = " ".join(_WORD.findall(label_key(text))), {}
    for machine in sorted(machines):
        name = " ".join(_WORD.findall(label_key(machine)))
        before = r"(line|machine|press|filler) " if name.isdecimal() or len(name) < 2 else ""
        if name and (words == name or re.search(rf"\b{before}{name}\b", words)):
            found[name] = machine
    longest = [name for name in found if not any(name in other for other in found.keys() - {name})]
    return found[longest[0]] if len(longest) == 1 else ""


def with_own_machines(table: Table) -> Table:
    """Fill in the machine of a product that has only speeds, and of a changeover table."""
    table = _with_todays_machines(table)
    names = known_machines([table]).names
    return replace(table, changeovers=tuple(_of_machine(each, names) for each in table.changeovers))


def _of_machine(matrix: ChangeoverTable, names: list[str]) -> ChangeoverTable:
    """A changeover table belongs to the machine that its heading, its sheet or its file names."""
    in_name = machine_named(matrix.name, names)
    machine = machine_named(matrix.heading, names) or in_name
    if matrix.machine or not machine:
        return matrix
    name = matrix.name if machine == in_name else f"{matrix.name}, {machine}"
    return replace(matrix, machine=machine, name=name)


def _with_todays_machines(table: Table) -> Table:
    """A product that has speeds and no machine starts on the first machine that can make it."""
    speeds = [(at, c.per) for at, c in enumerate(table.columns) if c.field == "machine_speed"]
    placed = {
        row: first
        for row, machine in enumerate(table.cells("machine"))
        if is_blank(machine)
        and (first := next((name for at, name in speeds if has_speed(table.rows[row][at])), ""))
    }
    if not placed:
        return table
    titles = table.titles()
    names = listing([shorten(titles[row]) for row in placed], 3)
    note = f"No machine is given for {names}. Each is put on the first that has a speed for it."
    table = table.with_field("machine").with_cells((r, "machine", m) for r, m in placed.items())
    return replace(table, notes=(*table.notes, note))


def mark_todays_rows(block: Block) -> None:
    """Beside a row for each product and machine, a second machine column says which is today's."""
    product = block.index("product")
    holders = [at for at, column in enumerate(block.columns) if column.field == "machine"]
    if product is None or len(holders) != 2 or "runs_today" in block.fields:
        return
    products = len(set(block.cells(product)))
    steady = [at for at in holders if len({(r[product], r[at]) for r in block.rows}) == products]
    if len(steady) == 1:
        today, each = steady[0], next(at for at in holders if at not in steady)
        block.columns[today] = replace(block.columns[today], field="runs_today")
        for row in block.rows:
            row[today] = "yes" if label_key(row[today]) == label_key(row[each]) else "no"
