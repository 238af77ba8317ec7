"""The machines that a workbook names, and what belongs to each of them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from elsp.model.units import listing, shorten
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.fields import RATES
from elsp.tables.labels import Labels
from elsp.tables.sheets.block import Block
from elsp.tables.table import SEVERAL, Cell, Column, Table, cell_text, is_blank, label_key
from elsp.tables.vocabulary import has_speed, machine_list
from elsp.tables.vocabulary.words import SUMMARY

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


def tidy(block: Block) -> None:
    """Put a product's other machines in one column, and its name in each of its machines' rows."""
    others = [at for at, column in enumerate(block.columns) if column.field == "alt_machine"]
    if len(others) > 1:
        for row in block.rows:
            row[others[0]] = SEVERAL.join(name for at in others for name in machine_list(row[at]))
        block.keep_columns([at for at in range(len(block.columns)) if at not in others[1:]])
    product, machine, rate = block.index("product"), block.index("machine"), block.index(*RATES)
    demand = block.index("demand")
    if product is None or machine is None or rate is None:
        return
    for above, row in pairwise(block.rows):
        other = not is_blank(row[machine]) and row[machine] != above[machine]
        bare = is_blank(row[product]) and (demand is None or is_blank(row[demand]))
        if bare and other and has_speed(row[rate]) and not SUMMARY.search(cell_text(row[machine])):
            row[product] = above[product]


def add_rows_for_other_machines(block: Block) -> None:
    """A row for each of a product's other machines, so that a sheet by machine can fill it in."""
    machine, others = block.index("machine"), block.index("alt_machine")
    demand = block.index("demand")
    if machine is None or others is None:
        return
    rows, numbers = [], []
    for number, row in zip(block.numbers, block.rows, strict=True):
        for name in dict.fromkeys([row[machine], *machine_list(row[others])]):
            own: dict[int | None, Cell] = {machine: name, others: ""}
            own |= {} if name == row[machine] else {demand: ""}
            rows.append([own.get(at, cell) for at, cell in enumerate(row)])
            numbers.append(number)
    block.rows, block.numbers = rows, numbers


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
