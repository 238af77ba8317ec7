"""One cell at a time: its figure, or a message that says where it is and how to mend it."""

import datetime as dt
from dataclasses import replace
from functools import cached_property

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.model.attributes.kinds import CLOCK, PERCENT, SHORT_CLOCK
from elsp.model.errors import Fault
from elsp.model.units import shorten
from elsp.tables import layout, numbers, vocabulary
from elsp.tables.attachments import LeftOut
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.labels import Labels
from elsp.tables.questions import Answer, Answers
from elsp.tables.reading.figures import (
    BadCellError,
    TypedFigure,
    cell_fault,
    read_figure,
    require_handy,
)
from elsp.tables.sheets import dates
from elsp.tables.table import (
    Cell,
    Column,
    Table,
    cell_text,
    column_letter,
    in_brackets,
    is_blank,
    label_key,
)
from elsp.tables.vocabulary import SWITCH_WORDS, has_speed, headers
from elsp.tables.vocabulary.words import DISCONTINUED


class CellReader:
    """Reads the cells of a table as figures.

    Collects `faults` and `notes` as it goes, so that all of them can be shown at once.

    `cell_notes` are the notes on single cells or rows, of which only the first few are shown.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self.faults: list[Fault] = []
        self.notes: list[str] = []
        self.cell_notes: list[str] = []
        self.columns = {c.field: c for c in reversed(table.columns) if c.field}
        self.cells = {field: table.cells(field) for field in ATTRIBUTES}
        self._speeds = _speed_columns(table)
        self._shown: dict[Field, set[str]] = {
            field: numbers.marks_shown(self.cells[field])
            for field in self.columns
            if ATTRIBUTES[field].kind not in kinds.WORDED
        }
        self._shown_anywhere: set[str] = set().union(*self._shown.values())
        self._unit_columns = {
            c.per: at for at, c in enumerate(table.columns) if c.field == "unit_of_measure"
        }

    def text(self, row: int, field: Field) -> str:
        return cell_text(self.cells[field][row]).strip()

    def name(self, row: int) -> str:
        return self.text(row, "product")

    def title(self, row: int) -> str:
        """The product's code with its description."""
        return f"{self.name(row)} {self.text(row, 'description')}".strip()

    def left_out(self, row: int, reason: str) -> LeftOut:
        about = self.text(row, "description")
        return LeftOut(self.table.row_numbers[row], self.name(row), reason, about)

    def place(self, row: int) -> str:
        name, number = self.title(row), self.table.row_numbers[row]
        across = "product" in self.columns and self.columns["product"].letter.isdigit()
        where = f"Column {column_letter(number - 1)}" if across else f"Row {number}"
        return where + in_brackets(name)

    def cell(self, row: int, field: Field) -> Cell:
        """For the speeds by machine, it is the speed on the row's own machine, or empty."""
        if field != "machine_speed":
            return self.cells[field][row]
        cell = "" if (at := self._speeds[row]) is None else self.table.rows[row][at]
        return cell if has_speed(cell) else ""

    def column(self, row: int, field: Field) -> Column:
        """Of the columns of speeds by machine, a row has the one for its own machine."""
        at = self._speeds[row] if field == "machine_speed" else None
        return self.columns[field] if at is None else self.table.columns[at]

    def message(self, row: int, field: Field, problem: str) -> str:
        column = self.column(row, field)
        # A joined sheet has rows of its own, in another order.
        place = shorten(self.title(row)) if column.sheet and self.name(row) else self.place(row)
        label = ATTRIBUTES[field].label
        return f"{place}, {column.name}: {label[0].lower()}{label[1:]} {problem}"

    def refuse(self, row: int, field: Field, problem: str, flag: str = "") -> None:
        self.faults.append(Fault(self.message(row, field, problem), flag, row=row, field=field))

    def decimal(self, field: Field | None = None, cell: Cell = "") -> str:
        """The decimal mark: the chosen one, else the column's, else the whole table's."""
        if self.table.decimal:
            return self.table.decimal
        if shown := (field and self._shown.get(field)) or self._shown_anywhere:
            return next(iter(shown)) if len(shown) == 1 else ""
        # Where commas separate the cells, a point is a decimal point.
        return "." if self.table.comma_separated and "." in str(cell) else ""

    def peek(self, row: int, field: Field) -> float | None:
        """The plain number in a cell, with no complaint if there is none."""
        cell = self.cells[field][row]
        typed = numbers.parse(cell)
        return typed.value(self.decimal(field, cell)) if typed else None

    def unit_cell(self, row: int, field: str) -> str:
        """The row's cell in a field's column of units. The field '' has the one for all fields."""
        at = self._unit_columns.get(field)
        cell = "" if at is None else self.table.rows[row][at]
        return "" if is_blank(cell) else cell_text(cell).strip()

    def switch(self, row: int, field: Field) -> bool:
        cell = self.cells[field][row]
        answer = SWITCH_WORDS.get("" if is_blank(cell) else label_key(cell))
        if answer is None:
            words = "yes or no, MTO or MTS" if field == "make_to_order" else "yes or no"
            self.refuse(row, field, f"is '{shorten(cell_text(cell))}'. Type {words}.")
        return bool(answer)

    def is_discontinued(self, row: int) -> bool:
        """By a yes under 'Discontinued', or by a word in a column of statuses."""
        cell, column = self.cells["discontinued"][row], self.columns.get("discontinued")
        if DISCONTINUED.fullmatch(label_key(cell)):
            return True
        is_status = column is None or headers.recognise(column.header)[1]
        return not is_status and self.switch(row, "discontinued")

    def last_date(self, row: int) -> dt.date | None:
        text = self.text(row, "last_date")
        if not (text in self._last_dates or dates.NO_DATE.fullmatch(text)):
            problem = f"is '{shorten(text)}', which is no date. Write it like 2027-01-31."
            self.refuse(row, "last_date", problem)
        return self._last_dates.get(text)

    @cached_property
    def _last_dates(self) -> dict[str, dt.date]:
        """The answer on day and month is kept as the column's unit."""
        at, column = self.table.index("last_date"), self.columns.get("last_date", Column(""))
        answers = Answers("table", {"table.dates": column.unit} if column.unit else {})
        texts = (self.text(row, "last_date") for row in range(len(self.table.rows)))
        found = dates.read_dates(
            (t for t in texts if not dates.NO_DATE.fullmatch(t)), None, answers
        )

        def applied(answer: Answer) -> Answer:
            settled = replace(column, unit=answer.value)
            return replace(
                answer, apply=lambda table, plant: (table.with_column(at or 0, settled), plant)
            )

        for asked in answers.open.values():
            message = f"{asked.message} It stands in {column.name}."
            self.faults.append(
                replace(asked, message=message, answers=tuple(map(applied, asked.answers)))
            )
        return found

    def read(self, row: int, field: Field, required: bool = False) -> TypedFigure | None:
        """None if the cell is empty, or bad."""
        cell, spec = self.cell(row, field), ATTRIBUTES[field]
        if is_blank(cell):
            if required:
                zero = ", or 0 if there is none" if spec.rule.holds(0) else ""
                self.refuse(row, field, f"is empty. Type a number{zero}.")
            return None
        try:
            column, decimal = self._column(row, field), self.decimal(field, cell)
            figure = read_figure(cell, column, spec.kind, decimal, self.table.decimal)
            _check_range(field, figure, cell)
        except BadCellError as problem:
            message = self.message(row, field, f"is '{shorten(cell_text(cell))}'{problem}")
            fault = cell_fault(problem, message, field, lambda u, t: layout.set_unit(t, field, u))
            self.faults.append(replace(fault, row=row, field=field))
            return None
        if column.unit not in (CLOCK, SHORT_CLOCK, "hours") and str(cell).count(":") == 1:
            parts = "minutes:seconds" if column.clock == SHORT_CLOCK else "hours:minutes"
            self.cell_notes.append(f"{self.place(row)}: {cell} is read as {parts}.")
        if len(self._shown_anywhere) > 1 and "," in str(cell):
            self.cell_notes.append(f"{self.place(row)}: '{cell}' is read as {figure.value:.15g}.")
        return figure

    def _column(self, row: int, field: Field) -> Column:
        """The column with this row's unit, which a column of units may give."""
        column = self.column(row, field)
        if text := self.unit_cell(row, field):
            own = vocabulary.unit_of(text, ATTRIBUTES[field].kind)
            if own.time == UNKNOWN_UNIT:
                raise BadCellError(f", in '{shorten(text)}', which is no unit for it. Retype that.")
            unit, quantity = own.time or column.unit, own.quantity or column.quantity
            column = replace(column, unit=unit, quantity=quantity)
        return column


def _speed_columns(table: Table) -> list[int | None]:
    """By row: the place of the column of speeds for the row's machine."""
    places = {c.per: at for at, c in enumerate(table.columns) if c.field == "machine_speed"}
    known, machines = Labels(places), table.cells("machine")
    found = {machine: places.get(known.find(machine) or "") for machine in set(machines)}
    return [found[machine] for machine in machines]


def _check_range(field: Field, figure: TypedFigure, cell: Cell) -> None:
    value, rule = figure.value, ATTRIBUTES[field].rule
    if not rule.holds(value):
        raise BadCellError(f". It must be {rule.words}.")
    require_handy(abs(value))
    if figure.unit == PERCENT and (value > 100 or (0 < value <= 1 and "%" not in str(cell))):
        raise BadCellError(". Give a share of the top speed with its sign, such as 70%.")
