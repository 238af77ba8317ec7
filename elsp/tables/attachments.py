"""What a table carries beside its own rows. All of it is saved with the table."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from elsp.model import ceilings
from elsp.model.attributes import SETTINGS, kinds
from elsp.model.errors import InputError
from elsp.model.units import shorten

# Typed text stays text until it is read. A workbook's number is a float from the start.
Cell = str | float
ChangeoverKind = Literal["time", "cost"]
_LARGEST_SUM = ceilings.LARGEST_NUMBER * ceilings.LIST_ROWS
CLOCKS = (kinds.CLOCK, kinds.SHORT_CLOCK)


@dataclass(frozen=True)
class ChangeoverTable:
    """A table of changeover times or costs, as it was typed.

    `cells[i][j]` is from the label `before[i]` to the label `after[j]`, as typed.

    `by` is the header of the column that the labels come from, if that had to be chosen.
    `symmetric` is None until a half-filled table has been asked about. With a `machine`, it holds
    for that machine only. `decimal` is the mark that its own file showed, and `clock` says how
    to read 35:00 among minutes. `heading` is the text above it in its sheet.
    """

    name: str
    kind: ChangeoverKind
    before: tuple[str, ...]
    after: tuple[str, ...]
    cells: tuple[tuple[Cell, ...], ...]
    unit: str = ""
    currency: str = ""
    by: str = ""
    symmetric: bool | None = None
    skip_unmatched: bool = False
    machine: str = ""
    decimal: str = ""
    clock: str = ""
    heading: str = ""

    def __post_init__(self) -> None:
        ragged = any(len(row) != len(self.after) for row in self.cells)
        if ragged or len(self.cells) != len(self.before):
            raise InputError("A changeover table's cells do not match its labels.")
        name = f"changeover table '{shorten(self.name)}'"
        require_one_of(f"The unit of the {name}", self.unit, kinds.DURATION.units)
        require_one_of(f"The clock of the {name}", self.clock, CLOCKS)
        require_one_of(f"The decimal mark of the {name}", self.decimal, (".", ","))
        require_few_labels(self.name, max(len(self.before), len(self.after)))


def require_one_of(what: str, value: str, choices: Collection[str]) -> None:
    """For a part of saved work that may have been edited by hand. It may also be empty."""
    if value and value not in choices:
        known = ", ".join(f"'{choice}'" for choice in choices)
        raise InputError(f"{what} is '{shorten(value)}'. Give one of {known}.")


def require_few_labels(name: str, count: int) -> None:
    """Refuse a changeover table with more labels than the limit."""
    if count > ceilings.CHANGEOVER_PRODUCTS:
        raise InputError(
            f"'{name}' has changeovers between {count:,} labels, and the limit is "
            f"{ceilings.CHANGEOVER_PRODUCTS}. Give them by family, or for one line at a time."
        )


@dataclass(frozen=True)
class History:
    """Each product's demand in past periods.

    `amounts[i][t]` is the demand for `products[i]` in `periods[t]`.

    A period lasts `span` times the time unit of the demand that was read from it. 0 if not known.
    """

    source: str
    periods: tuple[str, ...]
    products: tuple[str, ...]
    amounts: tuple[tuple[float, ...], ...]
    span: float = 0.0

    def __post_init__(self) -> None:
        ragged = any(len(row) != len(self.periods) for row in self.amounts)
        if ragged or len(self.amounts) != len(self.products):
            raise InputError("The demand history's amounts do not match its periods.")
        if not all(abs(amount) <= _LARGEST_SUM for row in self.amounts for amount in row):
            raise InputError("The demand history has an amount that is too large. Correct it.")


@dataclass(frozen=True)
class Source:
    """A sheet or file, and what it `gave`. It `lacks` products of the table, and has `extra`.

    If it gave nothing, `problem` may say why.
    """

    name: str
    gave: str
    lacks: tuple[str, ...] = ()
    extra: tuple[str, ...] = ()
    problem: str = ""


@dataclass(frozen=True)
class Offer:
    """A setting that was found in the workbook. It counts only once the user takes it.

    With a `machine`, it is for that machine only.
    """

    setting: str
    text: str
    where: str
    machine: str = ""

    def __post_init__(self) -> None:
        require_one_of("An offered setting", self.setting or "unnamed", SETTINGS)


@dataclass(frozen=True)
class LeftOut:
    """A row that is not planned. `reason` ends the sentence 'It is left out: …'."""

    row: int
    product: str
    reason: str
    description: str = ""

    @property
    def title(self) -> str:
        return f"{self.product} {self.description}".strip()
