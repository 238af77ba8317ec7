"""One cell at a time: its number, or a message that says where it is and how to mend it."""

from elsp.model import ceilings
from elsp.model.errors import Fault
from elsp.model.units import shorten
from elsp.tables import headers, numbers
from elsp.tables.fields import CLOCK, MONEY, PERCENT, SPECS, Field
from elsp.tables.table import Cell, Column, Table, cell_text, is_blank
from elsp.tables.workbooks import UNSAVED_FORMULA

DECIMAL_FLAG = "--decimal '.' or --decimal ','"
_ABOVE_ZERO = ("production_rate", "time_per_piece", "holding_cost", "unit_cost", "max_cover")


class CellReader:
    """Collects `faults` and `notes` as it goes, so that all of them can be shown at once."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.faults: list[Fault] = []
        self.notes: list[str] = []
        self.currency = ""
        self.columns = {c.field: c for c in reversed(table.columns) if c.field}
        self.cells = {field: table.cells(field) for field in SPECS}
        self._shown: dict[Field, set[str]] = {
            f: numbers.marks_shown(self.cells[f]) for f in self.columns if f != "product"
        }
        self._shown_anywhere: set[str] = set().union(*self._shown.values())

    def name(self, row: int) -> str:
        return cell_text(self.cells["product"][row]).strip()

    def place(self, row: int) -> str:
        name = self.name(row)
        return f"Row {self.table.row_numbers[row]}" + (f" ({shorten(name)})" if name else "")

    def refuse(self, row: int, field: Field, problem: str, flag: str = "") -> None:
        what = field.replace("_", " ")
        where = f"{self.place(row)}, {self.columns[field].name}"
        self.faults.append(Fault(f"{where}: {what} {problem}", flag))

    def _decimal(self, field: Field, cell: Cell) -> str:
        """What was chosen; else what the column shows; else what the whole table shows."""
        if self.table.decimal:
            return self.table.decimal
        if shown := self._shown[field] or self._shown_anywhere:
            return next(iter(shown)) if len(shown) == 1 else ""
        # Where commas separate the cells, a point is a decimal point.
        return "." if self.table.comma_separated and "." in str(cell) else ""

    def peek(self, row: int, field: Field) -> float | None:
        """The plain number in a cell, with no complaint if there is none."""
        cell = self.cells[field][row]
        typed = numbers.parse(cell)
        return typed.value(self._decimal(field, cell)) if typed else None

    def read(self, row: int, field: Field, required: bool = False) -> tuple[float, str] | None:
        """The number and its unit. None if the cell is empty, or bad."""
        cell = self.cells[field][row]
        if is_blank(cell):
            if required:
                zero = "" if field in _ABOVE_ZERO else ", or 0 if there is none"
                self.refuse(row, field, f"is empty. Type a number{zero}.")
            return None
        shown = f"is '{shorten(cell_text(cell))}'"
        try:
            value, unit = self._number(row, field, cell)
            _check_range(field, value, unit, cell)
        except _BadCellError as problem:
            self.refuse(row, field, f"{shown}{problem.args[0]}", *problem.args[1:])
            return None
        return value, unit

    def _number(self, row: int, field: Field, cell: Cell) -> tuple[float, str]:
        column, hours = self.columns[field], numbers.clock_hours(cell)
        has_seconds = str(cell).count(":") == 2
        takes_clock = field == "setup_time" or (field == "time_per_piece" and has_seconds)
        if hours is not None and column.unit and takes_clock:
            if column.unit not in (CLOCK, "hours") and not has_seconds:
                self.notes.append(f"{self.place(row)}: {cell} is read as hours:minutes.")
            return hours, "hours"
        typed = numbers.parse(cell)
        if cell == UNSAVED_FORMULA:
            raise _BadCellError(". Open the file in your spreadsheet, and save it again.")
        if typed is None or (typed.currency and field not in MONEY):
            raise _BadCellError(", which is not a number here. Type a plain number.")
        unit = self._unit(column, field, typed.suffix)
        if self.table.decimal and typed.mark not in ("", self.table.decimal):
            raise _BadCellError(f", but the decimal mark is '{self.table.decimal}'. Retype it.")
        value = typed.value(self._decimal(field, cell))
        if value is None:
            low, high = sorted((typed.point or 0, typed.comma or 0))
            raise _BadCellError(
                f", which could be {high:.0f} or {low:g}. Say whether the decimal "
                "mark is a point or a comma.",
                DECIMAL_FLAG,
            )
        if unit == CLOCK and value:
            raise _BadCellError(", in a column of hours:minutes. Write it like 1:30.")
        if len(self._shown_anywhere) > 1 and "," in str(cell):
            self.notes.append(f"{self.place(row)}: '{cell}' is read as {value:.15g}.")
        self.currency = self.currency or typed.currency
        return value, unit

    @staticmethod
    def _unit(column: Column, field: Field, suffix: str) -> str:
        """A cell may repeat its column's unit, and a minimum speed may always be in %."""
        if not suffix:
            return column.unit
        own = headers.column_for(f"({suffix})", field)
        if own.unit == PERCENT:
            return PERCENT
        agrees = own.unit in ("", column.unit) and own.quantity in ("", column.quantity)
        if not (agrees and headers.is_unit(suffix) and (own.unit or own.quantity)):
            raise _BadCellError(". Type only the number: the unit belongs to the whole column.")
        return column.unit


class _BadCellError(Exception):
    """The end of the message, and perhaps a flag."""


def _check_range(field: Field, value: float, unit: str, cell: Cell) -> None:
    if value < 0 or (value == 0 and field in _ABOVE_ZERO):
        positive = field in (*_ABOVE_ZERO, "demand")
        raise _BadCellError(f". It must be {'above 0' if positive else '0 or more'}.")
    if value and not ceilings.SMALLEST_NUMBER <= value <= ceilings.LARGEST_NUMBER:
        raise _BadCellError(
            f". It must lie from {ceilings.SMALLEST_NUMBER:g} to {ceilings.LARGEST_NUMBER:g}: "
            "use a unit of a handier size."
        )
    if unit == PERCENT and (value > 100 or (0 < value <= 1 and "%" not in str(cell))):
        raise _BadCellError(". Give a share of the top speed with its sign, such as 70%.")
