"""A grid of cells as it came out of a file, before anything is known of its layout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.tables.table import Cell


@dataclass(frozen=True)
class Sheet:
    """Row 1 is `rows[0]`. Text has a `separator`, and a workbook's sheet a `name`."""

    rows: list[list[Cell]]
    name: str = ""
    separator: str = ""
    notes: tuple[str, ...] = ()


def limited(rows: Iterable[Sequence[Cell]]) -> list[list[Cell]]:
    """The rows, read no further than the limits on a sheet's size."""
    kept = []
    for number, row in enumerate(rows, 1):
        too_long = number > ceilings.SHEET_ROWS
        if any(cell != "" for cell in row[0 if too_long else ceilings.SHEET_COLUMNS :]):
            raise InputError(
                f"Row {number:,} goes past the limit of {ceilings.SHEET_ROWS:,} rows and "
                f"{ceilings.SHEET_COLUMNS} columns. Save the product table in a file of its own."
            )
        if not too_long:
            kept.append(list(row[: ceilings.SHEET_COLUMNS]))
    return kept
