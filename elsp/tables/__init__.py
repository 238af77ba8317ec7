"""From what a person typed or saved to a line. One reader serves pages, commands and scripts."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, cast

from elsp.model import ceilings
from elsp.model.errors import Fault, InputError
from elsp.model.line import Line
from elsp.model.units import shorten
from elsp.tables import delimited, layout, workbooks
from elsp.tables.fields import SPECS, Field
from elsp.tables.reading import interpret
from elsp.tables.table import Decimal, Plant, Table

if TYPE_CHECKING:
    import pandas as pd


def read_bytes(path: str | PathLike[str], most: int = ceilings.FILE_BYTES) -> bytes:
    """The file, or just enough of it to see that it is too large."""
    try:
        with Path(path).open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def _require_size(data: bytes | str, name: str) -> None:
    if len(data) > ceilings.FILE_BYTES:
        raise InputError(
            f"{shorten(name)} is larger than the limit of {ceilings.FILE_BYTES // 10**6} MB. "
            "Save only what is needed in a file of its own."
        )


def _by_field(choices: Mapping[str, str] | None) -> dict[Field, str]:
    for field in choices or {}:
        if field not in SPECS:
            raise InputError(f"'{field}' is not a field. The fields are: {', '.join(SPECS)}.")
    return cast("dict[Field, str]", dict(choices or {}))


def load_table(
    data: "bytes | str | pd.DataFrame",
    name: str,
    *,
    sheet: str = "",
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: Decimal = "",
    encoding: str = "",
) -> Table:
    """The table in a file's bytes, in pasted text or in a DataFrame, with its cells as typed."""
    chosen = _by_field(columns)
    if decimal not in ("", ".", ","):
        raise InputError(f"The decimal mark is '{decimal}'. Give '.' or ','.")
    if isinstance(data, bytes | str):
        _require_size(data, name)
    try:
        if isinstance(data, str):
            sheets = delimited.split(data)
        elif not isinstance(data, bytes):
            sheets = [workbooks.from_frame(data)]
        elif data.startswith((workbooks.ZIP, workbooks.OLE)) or (
            data and name.lower().endswith(".xlsx")
        ):
            sheets = workbooks.read(data, sheet)
        else:
            sheets = delimited.split(*delimited.decode(data, encoding))
        table = layout.find_table(sheets, chosen)
    except layout.WhichSheetError:
        raise
    except InputError as error:
        named = (Fault(f"{shorten(name, 120)}: {f.message}", f.flag) for f in error.faults)
        raise InputError(*named) from None
    for field, unit in _by_field(units).items():
        table = layout.set_unit(table, field, unit)
    return replace(table, decimal=decimal, source=name)


def read_line(
    source: "str | PathLike[str] | pd.DataFrame",
    *,
    hours_per_week: float | None = None,
    days_per_week: float | None = None,
    efficiency: float | str | None = None,
    carrying_rate: float | str | None = None,
    currency: str = "",
    sheet: str = "",
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: Decimal = "",
) -> Line:
    """Read a spreadsheet, CSV file or DataFrame as a line, or raise InputError.

    `columns` maps a field to its header where the name is not a usual one, and `units` maps a
    field to a unit that its header lacks. Rows with no demand, and totals rows, are left out.
    """
    if isinstance(source, str | PathLike):
        data, name = read_bytes(source), Path(source).name
        table = load_table(data, name, sheet=sheet, columns=columns, units=units, decimal=decimal)
    else:
        table = load_table(source, "The table", columns=columns, units=units, decimal=decimal)
    settings = (hours_per_week, days_per_week, efficiency, carrying_rate, currency)

    typed = ["" if value is None else str(value) for value in settings]
    return interpret(table, Plant(*typed)).line
