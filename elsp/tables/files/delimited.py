"""CSV, TSV and pasted blocks: from text to cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from elsp.model.errors import InputError
from elsp.tables.files.sheet import Sheet, limited
from elsp.tables.table import Cell
from elsp.tables.vocabulary import headers

_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_MARKUP = re.compile(
    r"\s*(<([!?]|(html|head|meta|body|style|script|table|div|span|form|h\d|p|br|b|font|center|link|"
    r"title|img|workbook)\b)|mime-version:|content-type:|from: <saved)",
    re.IGNORECASE,
)
_SAMPLE_LINES = 80  # enough to reach the header below any titles


def split(text: str) -> Sheet:
    """Split text into a sheet of cells, at the separator that it uses."""
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if _MARKUP.match(text):
        raise InputError(
            "It is a web page or XML, whatever its name says, and not a workbook. Open it in your "
            "spreadsheet, and save it as .xlsx or CSV."
        )
    binary = len(_CONTROL.findall(text[:2000])) > len(text[:2000]) / 30
    if binary or re.match(r"\s*(%pdf|\{)", text, re.IGNORECASE):
        raise InputError("It is not a table. Save it from your spreadsheet as .xlsx or CSV.")
    if hidden := _CONTROL.search(text):
        line = text.count("\n", 0, hidden.start()) + 1
        raise InputError(f"Line {line} has a hidden control character, {hidden[0]!r}. Remove it.")
    declared = re.match(r'"?sep=([,;\t|])"?[ \t]*(?:\r\n?|\n)', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    lines = list(islice(filter(str.strip, io.StringIO(text, newline="")), _SAMPLE_LINES))
    separator = declared[1] if declared else max("\t;,|", key=lambda each: _fit(lines, each))
    return Sheet(_rows(text, separator), separator=separator)


def _fit(lines: list[str], separator: str) -> tuple[int, int, bool]:
    """How many known headers a separator shows, and how many rows it cuts equally."""
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return 0, 0, False
    rows = [row for row in rows if len(row) > 1]
    named = ({headers.recognise(c)[0] for c in row[:60] if c[:1].isalpha()} for row in rows)
    known = max((len(fields - {None}) for fields in named), default=0)
    even = max(Counter(map(len, rows)).values(), default=0)
    return known if known > 1 else 0, even, not rows and separator == ","


def _rows(text: str, separator: str) -> list[list[Cell]]:
    text = re.sub(rf'(?<=") +(?=[{separator}\r\n])', "", text)  # padding after a closing quote
    tidy = _unwrap if any(sign in text for sign in ('="', "\u200b", "\ufeff")) else str.strip
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
        stream = io.StringIO(text, newline="")
        reader = csv.reader(
            stream, delimiter=separator, quoting=quoting, skipinitialspace=True, strict=True
        )
        try:
            return limited(list(map(tidy, row)) for row in reader)
        except csv.Error:
            if separator != "\t":  # only pasted text leaves its quotation marks bare
                break
    raise InputError(
        f"A quotation mark at or above line {reader.line_num} is not closed, or a cell there is "
        "far too long. Mend it, or save the table again from your spreadsheet."
    )


def _unwrap(cell: str) -> str:
    """Exports write ="007" to stop a spreadsheet from dropping the zeros."""
    cell = cell.strip().strip("\u200b\ufeff")
    return cell[2:-1] if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') else cell
