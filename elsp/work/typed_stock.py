"""The stock as cells that the planner can type over. They are read as the table's own would be."""

from collections.abc import Mapping

from elsp.model.errors import InputError
from elsp.tables.numbers import as_meant
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.converting import Converter
from elsp.tables.reading.line import side_values
from elsp.tables.reading.plant import read_plant
from elsp.tables.reading.routes import routes_of
from elsp.tables.table import Cell, Table, with_unit
from elsp.tables.vocabulary import quantity_of
from elsp.work import shares
from elsp.work.facts import record_count
from elsp.work.scenario import Scenario


def as_cells(work: Scenario, table: Table, by_row: bool = False) -> Table:
    """The table for showing, with the plant's stock in place of the figures that it came with.

    With `by_row`, the rows of a product that machines share add up to its stock.
    """
    stock, column = work.facts.stock, table.column("on_hand")
    if not (stock and column):
        return table
    cells = CellReader(table)
    units = Converter(cells, read_plant(work.inputs.plant, table, []))

    def cell(row: int, quantity: float | None) -> Cell:
        """Where the column counts something else than the demand, the cell names its own unit."""
        own, assumed = (
            units.quantity([row]),
            column.quantity or quantity_of(cells.unit_cell(row, "")),
        )
        if quantity is None or assumed in ("", own):
            return "" if quantity is None else float(quantity)
        return with_unit(quantity, own).replace(".", table.decimal or ".", 1)

    machines, found = routes_of(table).machine_of, []
    for row, name in enumerate(table.names()):
        if name in stock:
            held, split = stock[name].quantity, shares.of_product(table, name)
            part = held and held * split.get(machines[row], 0.0) if split and by_row else held
            found.append((row, cell(row, part and round(part) if stock[name].carried else part)))
    return table.with_cells((row, "on_hand", each) for row, each in found)


def record(work: Scenario, texts: Mapping[str, str]) -> Scenario:
    """Record typed cells as a count, by product. An empty text says that the stock is not known."""
    table = work.inputs.table.with_field("on_hand")
    rows = {name: row for row, name in reversed(list(enumerate(table.names()))) if name in texts}
    table = table.with_cells(
        (row, "on_hand", as_meant(texts[name], table)) for name, row in rows.items()
    )
    plant = read_plant(work.inputs.plant, table, [])
    values, faults = side_values(table, plant, "on_hand", rows.values())
    if faults:
        raise InputError(*faults)
    return record_count(work, dict(zip(rows, values, strict=True)), source="typed")
