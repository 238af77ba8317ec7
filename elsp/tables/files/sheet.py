"""A grid of cells as it came out of a file, before anything is known of its layout."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.tables.files.formats import WHOLE, Marked
from elsp.tables.table import Cell, is_blank

_TOP_ROWS = 60  # more than any title block, and few enough to try each as a header


@dataclass(frozen=True)
class Sheet:
    """The cells of one sheet or text file.

    Row 1 is `rows[0]`. Text has a `separator`, and a workbook's sheet a `name`.

    `hidden` counts rows from 0. In a workbook, a number may be `Marked` with the unit that its
    format shows. `encoding` is set if it was guessed, and `sure` says whether that guess can be
    relied on. `problem` is set if it was too large to read.
    """

    rows: list[list[Cell]]
    name: str = ""
    file: str = ""
    separator: str = ""
    encoding: str = ""
    hidden: frozenset[int] = frozenset()
    turned: bool = False
    problem: str = ""
    sure: bool = True

    @property
    def title(self) -> str:
        return self.name or self.file

    @property
    def where(self) -> str:
        """As a message calls it."""
        return f"{self.file}, sheet '{self.name}'" if self.name else self.file

    def cell(self, row: int, column: int) -> Cell:
        inside = 0 <= row < len(self.rows) and column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def mark(self, row: int, column: int) -> str:
        """The currency or word that a cell's number format shows."""
        cell = self.cell(row, column)
        return cell.mark if isinstance(cell, Marked) and cell.mark != WHOLE else ""

    def filled_rows(self) -> Iterator[int]:
        return (at for at, row in enumerate(self.rows) if not all(map(is_blank, row)))

    def top_rows(self) -> list[int]:
        """The first filled rows, among which a header is looked for."""
        return list(islice(self.filled_rows(), _TOP_ROWS))

    def turn(self) -> "Sheet":
        """With rows as columns."""
        rows = [list(column) for column in zip_longest(*self.rows, fillvalue="")]
        return replace(self, rows=rows, hidden=frozenset(), turned=not self.turned)


class TooLargeError(InputError):
    """A sheet has more rows or columns than the limit."""

    def __init__(self, row: int | None = None) -> None:
        where = "It" if row is None else f"Row {row:,}"
        super().__init__(
            f"{where} goes past the limit of {ceilings.LIST_ROWS:,} rows, "
            f"{ceilings.LIST_COLUMNS:,} columns or {ceilings.FILE_CELLS:,} cells. Remove what is "
            "not needed, or sum the list by week."
        )


def limited(rows: Iterable[list[Cell]]) -> list[list[Cell]]:
    """The rows, read no further than the limits on a sheet's size."""
    kept, cells = [], 0
    for number, row in enumerate(rows, 1):
        too_long = number > ceilings.LIST_ROWS
        if too_long or len(row) > ceilings.LIST_COLUMNS:
            if any(cell != "" for cell in row[0 if too_long else ceilings.LIST_COLUMNS :]):
                raise TooLargeError(number)
            del row[ceilings.LIST_COLUMNS :]
        if not too_long:
            kept.append(row)
            cells += len(row)
            if cells > ceilings.FILE_CELLS:
                raise TooLargeError(number)
    return kept


def fill_merged(rows: list[list[Cell]], ranges: Iterable[tuple[int, int, int, int]]) -> None:
    """A merged cell holds for each of its rows. Only a number spreads sideways, as in a matrix.

    A range is its first row, the row after it, its first column and the column after it.
    """
    room = ceilings.FILE_CELLS
    for top, bottom, left, right in ranges:
        if top >= len(rows) or left >= len(rows[top]) or rows[top][left] == "":
            continue
        value = rows[top][left]
        end = left + 1 if isinstance(value, str) else min(right, ceilings.LIST_COLUMNS)
        for row in rows[top:bottom]:
            if (room := room - end) < 0:
                raise TooLargeError(top + 1)
            row.extend([""] * (end - len(row)))
            row[left:end] = [value] * (end - left)
