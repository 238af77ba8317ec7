"""The planner's table and settings, as typed. This is what is edited and saved."""

from dataclasses import dataclass, replace
from typing import Literal

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.fields import SPECS, Field

# Typed text stays text until it is read. A workbook's number is a float from the start.
Cell = str | float
Decimal = Literal["", ".", ","]


def cell_text(cell: Cell, decimal: str = ".") -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}".replace(".", decimal or ".")


def is_blank(cell: Cell) -> bool:
    """Accounting formats show nothing as a dash."""
    return isinstance(cell, str) and not cell.strip().strip("-–—")


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


@dataclass(frozen=True)
class Column:
    """`settled` says that the user chose the field, or chose to leave the column unused."""

    header: str
    field: Field | None = None
    unit: str = ""
    quantity: str = ""
    currency: str = ""
    letter: str = ""
    settled: bool = False

    @property
    def name(self) -> str:
        """As a message calls it."""
        header = f"'{shorten(self.header)}'" if self.header else "no header"
        return f"column {self.letter} ({header})" if self.letter else f"column {header}"

    @property
    def unit_text(self) -> str:
        if self.field in ("holding_cost", "unit_cost") and (self.quantity or self.unit):
            return f"{self.currency} per unit {self.unit}".strip()
        if self.field == "time_per_piece" or self.unit.startswith("%"):
            return self.unit
        if self.quantity and self.unit.startswith("per "):
            return f"{self.quantity}/{self.unit.removeprefix('per ')}"
        return " ".join(filter(None, (self.currency, self.quantity, self.unit)))

    @property
    def title(self) -> str:
        """What the column is taken to hold."""
        if self.field is None:
            return self.header
        return SPECS[self.field].label + (f" ({self.unit_text})" if self.unit_text else "")


@dataclass(frozen=True)
class Table:
    """`row_numbers` are the spreadsheet's. An empty `decimal` is worked out from the cells."""

    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    row_numbers: tuple[int, ...]
    decimal: Decimal = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    comma_separated: bool = False

    def __post_init__(self) -> None:
        ragged = any(len(row) != len(self.columns) for row in self.rows)
        if ragged or len(self.rows) != len(self.row_numbers):
            raise InputError("The table's rows do not match its columns.")
        ceilings.require_within("The number of rows", len(self.rows), 0, ceilings.SHEET_ROWS)
        most = ceilings.SHEET_COLUMNS + len(SPECS)
        ceilings.require_within("The number of columns", len(self.columns), 0, most)

    def index(self, field: Field) -> int | None:
        return next((i for i, column in enumerate(self.columns) if column.field == field), None)

    def column(self, field: Field) -> Column | None:
        index = self.index(field)
        return None if index is None else self.columns[index]

    def cells(self, field: Field) -> list[Cell]:
        index = self.index(field)
        return ["" if index is None else row[index] for row in self.rows]

    @property
    def has_units(self) -> bool:
        demand = self.column("demand")
        return demand is not None and bool(demand.unit)

    @property
    def understood(self) -> str:
        pairs = (
            f"'{shorten(c.header)}' as {c.title}" for c in self.columns if c.field and c.letter
        )
        return f"Read {'; '.join(pairs)}."

    def with_column(self, index: int, column: Column) -> "Table":
        return replace(self, columns=(*self.columns[:index], column, *self.columns[index + 1 :]))

    def with_field(self, field: Field) -> "Table":
        """With an empty column for this field, unless it has one."""
        if self.column(field):
            return self
        usual = {"min_rate": SPECS["min_rate"].units[0]}
        if self.has_units:
            usual |= {"max_cover": "days", "today_every": "weeks"}
        column = Column(SPECS[field].label, field, usual.get(field, ""), settled=True)
        rows = tuple((*row, "") for row in self.rows)
        return replace(self, columns=(*self.columns, column), rows=rows)


@dataclass(frozen=True)
class Plant:
    """What holds for the whole line, as typed. A product's own limit overrides the line's."""

    hours_per_week: str = ""
    days_per_week: str = ""
    efficiency: str = ""
    carrying_rate: str = ""
    currency: str = ""
    time_name: str = ""
    min_speed: str = ""
    min_lot: str = ""
    max_cover: str = ""
    safety_stock: str = ""
    period: str = ""
