"""From the table as typed to a line in one time unit, with an account of what was understood."""

import math
import re
from dataclasses import dataclass

from elsp.model.errors import Fault, InputError
from elsp.model.line import Line, Product
from elsp.model.units import Units, listing, number
from elsp.tables import questions
from elsp.tables.cells import CellReader
from elsp.tables.fields import LIMIT_FIELDS, PERCENT, SPECS, Field
from elsp.tables.plant import PlantValues, WorkingTime, read_plant
from elsp.tables.table import Plant, Table, cell_text, is_blank

_TOTAL = re.compile(r"\b((sub|grand)?[ -]?totals?|sum|summe|gesamt|totaal|totale)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """`rows` gives each product's place in the table; `left_out` the other rows, and why."""

    table: Table
    line: Line
    period: float | None
    rows: tuple[int, ...]
    left_out: tuple[str, ...]
    notes: tuple[str, ...]

    def side_column(self, field: Field) -> list[float | None]:
        """By product: a column that no plan depends on, such as the stock on hand."""
        cells, units = CellReader(self.table), self.line.units
        column = self.table.column(field)
        if column is None or all(is_blank(cells.cells[field][row]) for row in self.rows):
            return [None] * len(self.rows)
        allowed = (SPECS[field].units if units.hours_per_week else ()) or ("",)
        if column.unit not in allowed or column.quantity not in ("", units.quantity):
            raise InputError(f"The unit of {column.name} does not go with the others. Set it.")
        size = WorkingTime(units.hours_per_week).hours(column.unit, calendar=True)
        found = [cells.read(row, field) for row in self.rows]
        if cells.faults:
            raise InputError(*cells.faults)
        return [None if cell is None else cell[0] * size for cell in found]


def interpret(table: Table, plant: Plant) -> Reading:
    """Raises InputError with everything that is wrong."""
    if faults := list(questions.mapping_faults(table, plant)):
        raise InputError(*faults)
    faults = list(questions.unit_faults(table))
    values = read_plant(plant, table, faults)
    cells = CellReader(table)
    rows, left_out = _sort_rows(cells)
    figures = [_figures(cells, row) for row in rows]
    _check_names(cells, rows)
    if len(rows) < 2:
        message = f"A cycle needs two products or more, and the table has {len(rows)} with demand."
        faults += [Fault(f"{message} Add a row for each product."), *map(Fault, left_out[:5])]
    if faults or cells.faults:
        raise InputError(*dict.fromkeys(faults + cells.faults))
    products = [_product(cells, row, f, values) for row, f in zip(rows, figures, strict=True)]
    if cells.faults:
        raise InputError(*cells.faults)
    used = [column for column in table.columns if column.field]
    units = Units(
        hours_per_week=values.time.hours_per_week,
        days_per_week=values.time.days_per_week,
        quantity=next((c.quantity for c in used if c.quantity), "units"),
        currency=plant.currency.strip()
        or next((c.currency for c in used if c.currency), cells.currency),
        money=bool(table.column("holding_cost") or table.column("unit_cost")),
        time_name=plant.time_name.strip() or Units.time_name,
    )
    notes = (*cells.notes, *_assumptions(table, plant, units))
    return Reading(table, Line(tuple(products), units), values.period, rows, left_out, notes)


def _assumptions(table: Table, plant: Plant, units: Units) -> list[str]:
    notes = []
    if unused := [column.name for column in table.columns if not column.field and column.letter]:
        notes.append(f"Not used: {listing(unused, 12)}.")
    if not units.money:
        notes.append("The table has no costs, so the plan keeps the average stock low.")
    elif not table.column("setup_cost"):
        notes.append("There is no setup cost column, so a changeover costs only its time.")
    if table.column("holding_cost") and table.column("unit_cost"):
        notes.append("The holding cost is used, and the unit cost is not.")
    elif plant.carrying_rate.strip() and not table.column("unit_cost"):
        notes.append("The carrying rate is not used, as there is no unit cost column.")
    if plant.hours_per_week.strip() and not table.has_units:
        notes.append("The working time is not used, as the columns have no units.")
    return notes


def _sort_rows(cells: CellReader) -> tuple[tuple[int, ...], tuple[str, ...]]:
    kept: list[int] = []
    left_out = []
    filled = [row for row, typed in enumerate(cells.table.rows) if not all(map(is_blank, typed))]
    demands = {row: cells.peek(row, "demand") for row in filled}
    named = [row for row in filled if cells.name(row) and not _TOTAL.search(cells.name(row))]
    overall = sum(demands[row] or 0 for row in named)
    group: list[float] = []  # the demands since the last totals row
    for row in filled:
        cell, demand = cells.cells["demand"][row], demands[row] or 0
        adds_up = (len(named) > 1 and demand >= 0.999 * overall > 0) or (
            len(group) > 1 and math.isclose(demand, sum(group), rel_tol=1e-3)
        )
        if _is_total(cells, row, adds_up):
            reason, group = "it is a totals row", []
        elif is_blank(cell) or demands[row] == 0:
            reason = "it has no demand"
        elif cell_text(cell) == cells.columns["demand"].header:
            reason = "it repeats the header"
        else:
            kept.append(row)
            group.append(demand)
            if _TOTAL.search(cells.name(row)):
                cells.notes.append(f"{cells.place(row)} is taken as a product, not as a total.")
            continue
        left_out.append(f"{cells.place(row)} is left out: {reason}.")
    return tuple(kept), tuple(left_out)


def _is_total(cells: CellReader, row: int, adds_up: bool) -> bool:
    """The name alone does not settle it: a product may be called Total."""
    name = cells.name(row).strip(" :*")
    rate: Field = "production_rate" if "production_rate" in cells.columns else "time_per_piece"
    no_figures = all(is_blank(cells.cells[field][row]) for field in (rate, "setup_time"))
    if _TOTAL.fullmatch(name):
        return adds_up or no_figures or name.lower().startswith(("sub", "grand"))
    if _TOTAL.search(name):
        return adds_up or no_figures
    return not name and adds_up and no_figures


Figures = dict[Field, tuple[float, str]]


def _figures(cells: CellReader, row: int) -> Figures:
    holding: Field = "holding_cost" if "holding_cost" in cells.columns else "unit_cost"
    needed: tuple[Field, ...] = (
        "demand",
        "production_rate",
        "time_per_piece",
        "setup_cost",
        "setup_time",
        holding,
    )
    figures = {
        field: found
        for field in (*needed, *LIMIT_FIELDS)
        if field in cells.columns and (found := cells.read(row, field, required=field in needed))
    }
    costless = "setup_cost" not in cells.columns or cells.peek(row, "setup_cost") == 0
    if costless and "setup_time" in figures and figures["setup_time"][0] == 0:
        cells.refuse(row, "setup_time", "is 0, and so is the setup cost. Give one of them.")
    return figures


def _check_names(cells: CellReader, rows: tuple[int, ...]) -> None:
    first_seen: dict[str, int] = {}
    for row in rows:
        name = cells.name(row)
        if not name:
            cells.refuse(row, "product", "is empty. Type a name or code.")
        elif first_seen.setdefault(name, row) != row:
            other = cells.table.row_numbers[first_seen[name]]
            cells.refuse(row, "product", f"is also in row {other}. Merge the two, or rename one.")


def _product(cells: CellReader, row: int, figures: Figures, plant: PlantValues) -> Product:
    def flow(field: Field, calendar: bool = False) -> float:
        return figures[field][0] / plant.time.hours(figures[field][1], calendar)

    def span(field: Field, calendar: bool = False) -> float:
        return figures[field][0] * plant.time.hours(figures[field][1], calendar)

    top = flow("production_rate") if "production_rate" in figures else 1 / span("time_per_piece")
    slowest = plant.min_speed * top if plant.min_speed else None
    if "min_rate" in figures:
        value, unit = figures["min_rate"]
        slowest = top * value / 100 if unit == PERCENT else flow("min_rate")
        if slowest > top * (1 + 1e-9):
            cells.refuse(row, "min_rate", f"is {number(value)}, above the top speed. Lower it.")
    holding = flow("holding_cost", calendar=True) if "holding_cost" in figures else 1.0
    if "unit_cost" in figures:
        holding = span("unit_cost") * (plant.carrying_rate or 0) / plant.time.hours("year")
    return Product(
        name=cells.name(row),
        demand=flow("demand"),
        production_rate=top * plant.efficiency,
        setup_cost=span("setup_cost") if "setup_cost" in figures else 0.0,
        setup_time=span("setup_time"),
        holding_cost=holding,
        min_rate=min(slowest, top) * plant.efficiency if slowest else None,
        min_lot=span("min_lot") if "min_lot" in figures else plant.min_lot,
        max_cover=span("max_cover", calendar=True) if "max_cover" in figures else plant.max_cover,
        safety_stock=span("safety_stock") if "safety_stock" in figures else plant.safety_stock,
    )
