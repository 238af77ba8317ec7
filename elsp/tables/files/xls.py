"""Workbooks in the format that Excel used until 2003."""

import io
from typing import Any

from elsp.tables.files.formats import BUILT_IN, format_of, number_cell, to_cell
from elsp.tables.files.sheet import Sheet, fill_merged, limited
from elsp.tables.table import Cell


def read(data: bytes) -> list[Sheet]:
    """Read the sheets of an .xls workbook."""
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
        key = book.xf_list[cell.xf_index].format_key
        shown = format_of(book.format_map[key].format_str or BUILT_IN.get(key, ""))
        return number_cell(float(cell.value), shown, bool(book.datemode))

    def sheet_of(sheet: Any) -> Sheet:
        rows = limited(list(map(convert, row)) for row in sheet.get_rows())
        fill_merged(rows, sheet.merged_cells)
        hidden = frozenset(at for at, row in sheet.rowinfo_map.items() if row.hidden)
        return Sheet(rows, sheet.name, hidden=hidden)

    return [sheet_of(sheet) for sheet in book.sheets() if not sheet.visibility]
