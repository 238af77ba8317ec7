"""A file with only some columns, such as new demand, laid over the table by product."""

from dataclasses import replace

from elsp.model.attributes import ATTRIBUTES, kinds
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import layout, matching, numbers
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.routes import routes_of
from elsp.tables.table import Cell, Column, Table, is_blank, label_key, with_unit
from elsp.tables.vocabulary import quantity_of


def joined(table: Table, part: Table) -> Table:
    """Lay a file's columns over the table, by product.

    The table's rows stay, and a blank in the file changes nothing.
    """
    keys, known = matching.row_keys(part), set(map(label_key, table.cells("product")))
    for row, key in enumerate(keys):
        if key[0] in known and (first := keys.index(key)) != row:
            both = listing([str(part.row_numbers[each]) for each in (first, row)])
            raise InputError(
                f"{shorten(part.source)} has {shorten(part.names()[row])} in rows {both}. Add "
                "the two up, or remove one."
            )
    for at, column in enumerate(part.columns):
        own_units = column.field == "unit_of_measure" and not column.per
        if column.field != "product" and not own_units:
            table = _with_figures(table, part, at)
    # What was said of an earlier history is no longer true.
    earlier = tuple(f"'{shorten(each.source)}': " for each in table.histories) * bool(
        part.histories
    )
    notes = (note for note in table.notes if not note.startswith(earlier))
    replaced = {matching.counterpart(matrix, table.changeovers) for matrix in part.changeovers}
    matrices = [each for at, each in enumerate(table.changeovers) if at not in replaced]
    return replace(
        table,
        changeovers=(*matrices, *part.changeovers),
        histories=part.histories or table.histories,
        notes=(*notes, *(f"'{shorten(part.source)}': {note}" for note in part.notes)),
        offers=(
            *(o for o in table.offers if o.setting not in {n.setting for n in part.offers}),
            *part.offers,
        ),
    )


def _with_figures(table: Table, part: Table, source: int) -> Table:
    theirs, at = part.columns[source], matching.place_of(part.columns[source], table)
    if theirs.field == "demand_sd" and not theirs.unit and (demand := part.column("demand")):
        theirs = replace(theirs, unit=demand.unit)
    if theirs.unit == UNKNOWN_UNIT or (
        theirs.unit and theirs.field == "demand" and at is not None and not table.has_units
    ):
        raise InputError(f"The unit of {theirs.name} does not go with the table's. Change it.")
    if at is None:
        rivals = layout.rivals_of(theirs.field) if theirs.field else set()
        columns = tuple(layout.released(c) if c.field in rivals else c for c in table.columns)
        added = replace(theirs, sheet=theirs.sheet or part.source)
        table, at = matching.with_empty(replace(table, columns=columns), added), len(columns)
    elif theirs.per == "history" and theirs.unit:  # its column says how long its periods are
        old = table.columns[at]
        new = replace(
            theirs, quantity=theirs.quantity or old.quantity, sheet=theirs.sheet or part.source
        )
        kept = [matching.in_column(row[at], old, new) for row in table.rows]
        table = matching.with_column_cells(table.with_column(at, new), at, kept)
    reader = CellReader(part)
    figures = {
        key: _figure(reader, row, theirs, table.columns[at], part.rows[row][source])
        for row, key in enumerate(matching.row_keys(part))
    }
    shares = _shares(table, theirs) if not part.column("machine") else {}
    cells = []
    for row, key in enumerate(matching.row_keys(table)):
        cell = matching.cell_for(figures, key)
        # A level forecast says nothing of how demand varies, and must not take the safety stock.
        level = theirs.per == "history" and theirs.field == "demand_sd" and cell == 0
        cells.append(
            table.rows[row][at] if is_blank(cell) or level else scaled(cell, shares.get(row, 1))
        )
    return matching.with_column_cells(table, at, cells)


def _figure(reader: CellReader, row: int, theirs: Column, ours: Column, cell: Cell) -> Cell:
    """As a number, by the file's own decimal mark, and with its unit if that differs."""
    kind = ATTRIBUTES[theirs.field].kind if theirs.field else kinds.TEXT
    if kind in kinds.WORDED or not (typed := numbers.parse(cell)):
        return cell
    value = typed.value(reader.decimal(theirs.field, cell))
    plain = cell if value is None or typed.suffix or typed.currency else value
    counted = theirs.quantity or quantity_of(reader.unit_cell(row, "")) * bool(kind.quantity)
    return matching.in_column(plain, replace(theirs, quantity=counted), ours)


def _shares(table: Table, column: Column) -> dict[int, float]:
    """By row. A product whose demand is split between machines keeps its split."""
    if column.field not in ("demand", "demand_sd"):
        return {}
    routes, reader, shares = routes_of(table), CellReader(table), dict[int, float]()
    for route in routes.all:
        demands = {row: reader.peek(row, "demand") or 0 for row in route.rows}
        if routes.is_split(route) and (whole := sum(demands.values())):
            power = 1 if column.field == "demand" else 0.5  # variances add up
            shares |= {row: (demand / whole) ** power for row, demand in demands.items()}
    return shares


def scaled(cell: Cell, factor: float, decimal: str = ".") -> Cell:
    """A cell's figure multiplied by a factor, with its own unit if it has one."""
    if factor == 1 or not (typed := numbers.parse(cell)):
        return cell
    value = float(f"{(typed.value(decimal or '.') or 0) * factor:.6g}")
    return with_unit(value, typed.suffix) if typed.suffix else value
