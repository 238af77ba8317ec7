"""From what is typed in one cell to a number with its units."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from elsp.model import ceilings
from elsp.model.attributes import kinds
from elsp.model.attributes.kinds import CLOCK, PERCENT, SHORT_CLOCK
from elsp.model.errors import Fault
from elsp.tables import numbers, vocabulary
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.files.formats import UNSAVED_FORMULA
from elsp.tables.questions import DECIMAL_FLAG, DECIMAL_MARKS, Question, table_answer
from elsp.tables.table import Cell, Column, Table

WithClock = Callable[[str, Table], Table]


class TypedFigure(NamedTuple):
    """A number with the units in which it was given."""

    value: float
    unit: str = ""
    quantity: str = ""
    currency: str = ""


class BadCellError(Exception):
    """The end of the sentence that begins with the cell's place and text."""


class NotANumberError(BadCellError):
    """Text stands where a number should."""


class TwoReadingsError(BadCellError):
    """The number depends on the decimal mark, which is not known."""


class WhichClockError(BadCellError):
    """A time such as 35:00 may be hours and minutes, or minutes and seconds."""


def read_figure(
    cell: Cell, column: Column, kind: kinds.Kind, decimal: str, chosen: str
) -> TypedFigure:
    """A cell may carry a unit of its own. The mark `decimal` was inferred, and `chosen` given."""
    if cell == UNSAVED_FORMULA:
        raise BadCellError(". Open the file in your spreadsheet, recalculate, and save it again.")
    if "minutes" in kind.units and (hours := _hours(cell, column, kind)) is not None:
        return TypedFigure(hours, "hours", column.quantity if kind.time else "")
    if kind is kinds.AGE and column.unit and (hours := numbers.spelled_hours(cell)) is not None:
        return TypedFigure(hours, "hours")
    typed = numbers.parse(cell)
    if typed is None or (typed.currency and not kind.money):
        raise NotANumberError(
            ", which cannot be read as a number. Type only a number, such as 12.5."
        )
    own = _own_unit(typed.suffix, column, kind)
    if chosen and typed.mark not in ("", chosen) and typed.suffix != "%":  # as a workbook's are
        raise BadCellError(f", but the decimal mark is '{chosen}'. Retype it.")
    value = typed.value(chosen or decimal)
    if value is None:
        low, high = sorted((typed.point or 0, typed.comma or 0))
        raise TwoReadingsError(
            f", which could be {high:.0f} or {low:g}. Say whether the decimal mark is a point or "
            "a comma."
        )
    unit = own.time or ("" if own.quantity and not kind.needs_unit else column.unit)
    if unit in (CLOCK, SHORT_CLOCK):
        if value:
            parts = "hours:minutes" if unit == CLOCK else "minutes:seconds"
            raise BadCellError(f", in a column of {parts}. Write it like 1:30.")
        unit = "hours"
    if kind is kinds.SHARE and (typed.suffix or value > 1):
        value /= 100
    if kind is kinds.LOSS:
        return TypedFigure(value / 100 if unit == kinds.IN_PERCENT else value)
    currency = own.currency or typed.currency or column.currency
    return TypedFigure(value, unit, own.quantity or column.quantity, currency)


def _hours(cell: Cell, column: Column, kind: kinds.Kind) -> float | None:
    hours = numbers.clock_hours(cell)
    if hours is None or not column.unit:
        return numbers.spelled_hours(cell) if column.unit or not kind.needs_unit else None
    clock, has_seconds = column.clock or column.unit, str(cell).count(":") == 2
    if clock == SHORT_CLOCK:
        return hours if has_seconds and not numbers.may_be_minutes(cell) else hours / 60
    if kind is kinds.PIECE_TIME and not has_seconds:
        return None
    if clock == "minutes" and numbers.may_be_minutes(cell):
        raise WhichClockError(
            ", under a header in minutes. Say whether that is hours:minutes or minutes:seconds."
        )
    return hours


def _own_unit(suffix: str, column: Column, kind: kinds.Kind) -> vocabulary.Unit:
    if not suffix or (suffix == "%" and kind is kinds.SHARE):
        return vocabulary.Unit()
    if not any(letter.isalpha() for letter in suffix) and any(map(str.isdigit, suffix)):
        raise BadCellError(". Type it as one number, such as 0.05.")
    own = vocabulary.unit_of(suffix, kind)
    known = vocabulary.is_unit(suffix) or own.currency or own.quantity == column.quantity
    stray_time = kind.needs_unit and own.time not in ("", PERCENT) and not column.unit
    if own.time == UNKNOWN_UNIT or not any(own) or not known or stray_time:
        raise BadCellError(". Type only the number: the unit belongs to the whole column.")
    return own


def require_handy(value: float) -> None:
    """Refuse a figure that is below 0, or too small or too large to work with."""
    if value < 0:
        raise BadCellError(". It must be 0 or more.")
    if value and not ceilings.SMALLEST_NUMBER <= value <= ceilings.LARGEST_NUMBER:
        raise BadCellError(
            f". It must lie from {ceilings.SMALLEST_NUMBER:g} to {ceilings.LARGEST_NUMBER:g}: "
            "use a unit of a handier size."
        )


def cell_fault(problem: BadCellError, message: str, of: str, with_clock: WithClock) -> Fault:
    """A question where the cell has two readings. `of` is what --unit calls its column or table."""
    if isinstance(problem, TwoReadingsError):
        marks = DECIMAL_MARKS.items()
        answers = [table_answer(label, partial(replace, decimal=mark)) for label, mark in marks]
        return Question(message, DECIMAL_FLAG, "decimal", tuple(answers))
    if not isinstance(problem, WhichClockError):
        return Fault(message)
    clocks = {"Minutes:seconds": SHORT_CLOCK, "Hours:minutes": CLOCK}
    answers = [table_answer(label, partial(with_clock, clock)) for label, clock in clocks.items()]
    flag = f"--unit {of}={SHORT_CLOCK} or --unit {of}={CLOCK}"
    return Question(message, flag, f"clock-{of}", tuple(answers))
