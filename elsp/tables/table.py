"""The planner's table and settings, as typed. This is what is edited and saved."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from elsp.model import ceilings
from elsp.model.attributes import ATTRIBUTES, Field
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten, singular, typed_number
from elsp.tables.attachments import Cell as Cell
from elsp.tables.attachments import ChangeoverTable, History, LeftOut, Offer, Source

Decimal = Literal["", ".", ","]
MachineDemand = Literal["ask", "repeated", "split"]
SEVERAL = "; "
WORKING_TIME = ("hours_per_week", "days_per_week", "shifts", "stops", "cleans")


def several(text: str) -> list[str]:
    """The parts of a setting that may be given more than once."""
    return [part.strip() for part in re.split(r"[;\n]", text) if part.strip()]


def cell_text(cell: Cell, decimal: str = ".") -> str:
    """A cell as text, with this decimal mark."""
    return cell if isinstance(cell, str) else f"{cell:.15g}".replace(".", decimal or ".")


def with_unit(cell: Cell, unit: str) -> str:
    """The cell as text with a unit. A workbook's 1.125 becomes 1.1250, which has one reading."""
    return f"{cell if isinstance(cell, str) else typed_number(cell, 12)} {unit}".strip()


def label_key(cell: Cell) -> str:
    """The form in which labels match, whatever their case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", cell_text(cell)).casefold().split())


def in_brackets(name: str) -> str:
    """A product's name to follow its row's number, from which a bare '5' could not be told."""
    word = "product " * (len(name) <= 2 and name.isdigit())
    return f" ({word}{shorten(name)})" if name else ""


def is_blank(cell: Cell) -> bool:
    """Whether a cell holds nothing. Accounting formats show nothing as a dash."""
    return isinstance(cell, str) and not cell.strip().strip("-–—")


def column_letter(index: int) -> str:
    """A column's letter in a spreadsheet, from its place counted from 0."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


@dataclass(frozen=True)
class Column:
    """One column of the product table: its header, its field and its unit.

    `settled` says that the user chose the field, or chose to leave the column unused.

    `sheet` names the sheet or file that it came from, where several were joined. `per` is the
    'case' of 'Bottles per case', the field that a unit of measure is for, or the machine that a
    speed is for. `clock` says how to read 35:00 among plain numbers.
    """

    header: str
    field: Field | None = None
    unit: str = ""
    quantity: str = ""
    currency: str = ""
    letter: str = ""
    settled: bool = False
    sheet: str = ""
    per: str = ""
    clock: str = ""

    @property
    def name(self) -> str:
        """As a message calls it."""
        shown = self.header if self.letter else self.title  # with no letter it is in no file
        header = f"'{shorten(shown)}'" if shown else "no header"
        word = "row" if self.letter.isdigit() else "column"  # where products run across
        name = f"{word} {self.letter} ({header})" if self.letter else f"column {header}"
        return f"{name} of '{shorten(self.sheet)}'" if self.sheet else name

    @property
    def unit_text(self) -> str:
        if self.field in ("holding_cost", "unit_cost") and (self.quantity or self.unit):
            each = self.quantity and f"per {singular(self.quantity)}"
            return " ".join(filter(None, (self.currency, each, self.unit)))
        if self.field in ("pack_size", "pallet_size") and self.quantity and self.per:
            return f"{self.quantity} per {singular(self.per)}"
        if self.field == "time_per_piece" and self.unit and self.quantity:
            return f"{self.unit} per {singular(self.quantity)}"
        if self.field == "time_per_piece" or self.unit.startswith("%"):
            return self.unit
        if self.quantity and self.unit.startswith("per "):
            return f"{self.quantity}/{self.unit.removeprefix('per ')}"
        quantity = "" if self.unit and not self.unit.startswith("per ") else self.quantity
        return " ".join(filter(None, (self.currency, quantity, self.unit)))

    @property
    def label(self) -> str:
        """What the column is taken to hold."""
        if self.field == "machine_speed" and self.per:
            return f"Speed on {self.per}"
        return ATTRIBUTES[self.field].label if self.field else self.header

    @property
    def title(self) -> str:
        """The label with its unit."""
        if self.field is None:
            return self.header
        return self.label + (f" ({self.unit_text})" if self.unit_text else "")


@dataclass(frozen=True)
class Table:
    """The product table as it was typed, which is what gets edited and saved.

    `row_numbers` are the spreadsheet's. An empty `decimal` is worked out from the cells.

    `encoding` is set where it could only be inferred, and `left_out` lists hidden rows. The user
    has said that no column holds the `absent` fields. The rows named in `not_summaries`
    are products, though they look like an average or a maximum.

    `machine_demand` says what a product's rows for several machines hold: its whole demand each,
    or their own shares. `unused_settings` are those that the workbook lists beside its `offers`,
    and that elsp has no use for. `answers` settled how its files were read, and hold for later
    files of the same `shape`.
    """

    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    row_numbers: tuple[int, ...]
    decimal: Decimal = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    comma_separated: bool = False
    separator: str = ""
    encoding: str = ""
    changeovers: tuple[ChangeoverTable, ...] = ()
    histories: tuple[History, ...] = ()
    sources: tuple[Source, ...] = ()
    offers: tuple[Offer, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    absent: tuple[Field, ...] = ()
    not_summaries: tuple[str, ...] = ()
    machine_demand: MachineDemand = "split"
    unused_settings: tuple[str, ...] = ()
    shape: str = ""
    answers: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        ragged = any(len(row) != len(self.columns) for row in self.rows)
        if ragged or len(self.rows) != len(self.row_numbers):
            raise InputError("The table's rows do not match its columns.")
        ceilings.require_within("The number of rows", len(self.rows), 0, ceilings.SHEET_ROWS)
        most = ceilings.SHEET_COLUMNS + len(ATTRIBUTES) + ceilings.MACHINES
        ceilings.require_within("The number of columns", len(self.columns), 0, most)

    def index(self, field: Field) -> int | None:
        return next((i for i, column in enumerate(self.columns) if column.field == field), None)

    def column(self, field: Field) -> Column | None:
        index = self.index(field)
        return None if index is None else self.columns[index]

    def cells(self, field: Field) -> list[Cell]:
        index = self.index(field)
        return ["" if index is None else row[index] for row in self.rows]

    def names(self) -> list[str]:
        """By row: the product's code."""
        return [cell_text(cell).strip() for cell in self.cells("product")]

    def titles(self) -> list[str]:
        """By row: the product's code with its description."""
        pairs = zip(self.names(), self.cells("description"), strict=True)
        return [f"{name} {cell_text(about)}".strip() for name, about in pairs]

    def titles_by_name(self) -> dict[str, str]:
        return dict(zip(self.names(), self.titles(), strict=True))

    @property
    def has_units(self) -> bool:
        demand = self.column("demand")
        return demand is not None and bool(demand.unit)

    @property
    def has_money(self) -> bool:
        return bool(self.column("holding_cost") or self.column("unit_cost"))

    @property
    def history(self) -> History | None:
        """The one that the demand's figures come from."""
        sheets = [c.sheet for c in (self.column("demand_sd"), self.column("demand")) if c]
        own = (h for sheet in sheets for h in self.histories if h.source == sheet)
        return next(own, self.histories[0] if self.histories else None)

    @property
    def download_decimal(self) -> str:
        """A comma for those whose own file had decimal commas, or semicolons and no points."""
        if self.decimal:
            return self.decimal
        figures = [i for i, c in enumerate(self.columns) if c.field and c.field != "product"]
        typed = " ".join(c for row in self.rows for i in figures if isinstance(c := row[i], str))
        point, comma = (re.search(rf"\d[{mark}](\d\d?|\d{{4,}})\b(?![.,])", typed) for mark in ".,")
        return "," if not point and (comma or self.separator == ";") else "."

    @property
    def understood(self) -> str:
        """Which columns were read. One whose header says just what it holds needs no 'as'."""
        read = [column for column in self.columns if column.field and column.letter]
        plain = [c for c in read if label_key(c.header).replace("_", " ") == label_key(c.title)]
        parts = [f"'{shorten(c.header)}' as {c.title}" for c in read if c not in plain]
        if plain:
            parts.append(listing([f"'{column.header}'" for column in plain], 12) + " as headed")
        return f"Read {'; '.join(parts)}."

    def with_column(self, index: int, column: Column) -> "Table":
        return replace(self, columns=(*self.columns[:index], column, *self.columns[index + 1 :]))

    def with_cells(self, changes: Iterable[tuple[int, Field, Cell]]) -> "Table":
        """Each change is a row's place, a field that has a column, and the new cell."""
        rows, places = list(self.rows), [column.field for column in self.columns]
        for row, field, cell in changes:
            at = places.index(field)
            rows[row] = (*rows[row][:at], cell, *rows[row][at + 1 :])
        return replace(self, rows=tuple(rows))

    def with_changeover(self, index: int, changed: ChangeoverTable | None) -> "Table":
        """With one changeover table replaced, or removed."""
        old = self.changeovers
        new = (*old[:index], *filter(None, [changed]), *old[index + 1 :])
        return replace(self, changeovers=new)

    def with_field(self, field: Field) -> "Table":
        """With an empty column for this field, unless it has one."""
        if self.column(field):
            return self
        usual = {"min_rate": ATTRIBUTES["min_rate"].units[0]}
        usual["scrap_rate"] = ATTRIBUTES["scrap_rate"].units[0]
        if self.has_units:
            usual |= dict.fromkeys(("max_cover", "release_time", "remaining_life"), "days")
            usual |= {"today_every": "weeks", "clean_after": "hours", "teardown_time": "minutes"}
        column = Column(ATTRIBUTES[field].label, field, usual.get(field, ""), settled=True)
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
    shifts: str = ""
    stops: str = ""
    line: str = ""
    conversions: str = ""
    service_level: str = ""
    max_load: str = ""
    running_cost: str = ""
    changeover_hour_cost: str = ""
    within_family: str = ""
    between_families: str = ""
    changeovers_add: str = ""
    max_pallets: str = ""
    max_stock_value: str = ""
    wheel_length: str = ""
    cleans: str = ""
    clean_periods: str = ""
    clean_after: str = ""
    clean_time: str = ""

    def with_offers(self, offers: Iterable[Offer]) -> "Plant":
        """The offers for this line's own machine come before those for the whole plant."""
        general: dict[str, list[str]] = {}
        own: dict[str, list[str]] = {}
        for offer in offers:
            if label_key(offer.machine) in ("", label_key(self.line)):
                (own if offer.machine else general).setdefault(offer.setting, []).append(offer.text)
        texts: dict[str, list[str]] = {}
        for offered in (general, own):
            if offered.keys() & {"shifts", "hours_per_week"}:  # a new working time, as a whole
                texts |= {name: [] for name in WORKING_TIME}
            texts |= offered
        return replace(self, **{name: SEVERAL.join(parts) for name, parts in texts.items()})
