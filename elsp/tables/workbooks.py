"""Excel workbooks and DataFrames: each cell as its number, or as the text that it shows."""

import datetime as dt
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING, Any

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.tables.sheet import Sheet, limited
from elsp.tables.table import Cell, cell_text

if TYPE_CHECKING:
    import pandas as pd

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
UNSAVED_FORMULA = "(formula with no saved value)"
_DAMAGED = (
    "It cannot be opened as an Excel workbook. It may be damaged, locked with a password, or in "
    "another format. Open it in your spreadsheet and save it again as .xlsx or CSV."
)
_MOST_CELLS = 1_000_000


def read(data: bytes, wanted: str = "") -> list[Sheet]:
    """The sheet of this name, or all visible ones that are not too large to be a product table."""
    try:
        readers = _xlsx(data) if data.startswith(ZIP) else _xls(data)
        chosen = [name for name in readers if name.strip().lower() == wanted.strip().lower()]
        if wanted and not chosen:
            names = ", ".join(f"'{name}'" for name in readers)
            raise InputError(f"It has no sheet '{wanted}'. Its sheets are {names}.")
        sheets, refusal, cells = [], None, 0
        for name in chosen or readers:
            try:
                sheets.append(Sheet(limited(readers[name]()), name))
            except InputError as error:
                refusal = error
                cells += _MOST_CELLS // 4
            cells += sum(map(len, sheets[-1].rows)) if sheets else 0
            if cells > _MOST_CELLS * 4:
                raise InputError("It has too many cells. Save the table in a file of its own.")
        if refusal and not any(len(sheet.rows) > 2 for sheet in sheets):
            raise refusal
        return sheets
    except InputError:
        raise
    except Exception as error:  # the two libraries raise a dozen kinds on a damaged file
        raise InputError(_DAMAGED) from error


Readers = dict[str, Callable[[], Iterator[list[Cell]]]]


def _xlsx(data: bytes) -> Readers:
    import openpyxl

    unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    if unpacked > ceilings.UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{ceilings.UNPACKED_BYTES / 1e6:.0f} MB. Save the product table in a file of its own."
        )
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
        for saved in (True, False)
    )

    def rows(name: str) -> Iterator[list[Cell]]:
        sheets: list[Any] = [values[name], formulas[name]]
        for sheet in sheets:
            sheet.reset_dimensions()  # some exports state the wrong size
        both = zip(*(sheet.iter_rows() for sheet in sheets), strict=True)
        for shown, typed in islice(both, 2 * ceilings.SHEET_ROWS):
            yield [
                UNSAVED_FORMULA
                if cell.value is None and source.data_type == "f" and cell.data_type == "n"
                else to_cell(cell.value, cell.number_format or "")
                for cell, source in zip(shown[: 2 * ceilings.SHEET_COLUMNS], typed, strict=False)
            ]

    visible = (sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible")
    return {name: lambda name=name: rows(name) for name in visible}  # type: ignore[misc]


def _xls(data: bytes) -> Readers:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def convert(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return to_cell(bool(cell.value))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return to_cell(cell.value)
        style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return to_cell(cell.value, style)
        if re.search("[dy]", style, re.IGNORECASE):
            return to_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return to_cell(dt.timedelta(days=cell.value))

    def rows(name: str) -> Iterator[list[Cell]]:
        return ([convert(cell) for cell in row] for row in book.sheet_by_name(name).get_rows())

    visible = (sheet.name for sheet in book.sheets() if not sheet.visibility)
    return {name: lambda name=name: rows(name) for name in visible}  # type: ignore[misc]


def from_frame(frame: "pd.DataFrame") -> Sheet:
    if frame.index.name is not None:
        frame = frame.reset_index()
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(limited([to_cell(value) for value in row] for row in [frame.columns, *values]))


def to_cell(value: object, style: str = "") -> Cell:
    if value is None:
        return ""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, dt.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).strip()
    if (isinstance(value, int) and abs(value) >= 10**15) or not math.isfinite(value):
        return str(value)  # a long code would lose digits as a float
    number = float(value)
    if re.fullmatch("00+", style) and number.is_integer():  # a code shown with leading zeros
        return f"{int(number):0{len(style)}d}"
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{cell_text(round(number * 100, 2))}%"
    return number
