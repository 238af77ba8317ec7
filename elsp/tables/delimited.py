"""CSV, TSV and pasted blocks: from bytes to text, and from text to cells."""

import codecs
import csv
import io
import re

from elsp.model.errors import InputError
from elsp.tables.sheet import Sheet, limited
from elsp.tables.table import Cell

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(data: bytes, encoding: str = "") -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding could only be inferred."""
    known = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if not known and data[:400].count(0) > len(data[:400]) / 4:
        known = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        return data.decode(known or "utf-8"), ()
    except LookupError:
        raise InputError(f"'{encoding}' is not a known encoding. Try utf-8 or cp1252.") from None
    except ValueError:
        if known:
            raise InputError(f"It is not readable as {known}. Save it as CSV UTF-8.") from None
    inferred = "cp1252"
    # Western text has an accent here and there. Runs of high bytes mean another script.
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        match = from_bytes(data[:200_000]).best()
        inferred = match.encoding if match else inferred
    note = f"The file is not UTF-8, and was read as {inferred}. Check that the names look right."
    return data.decode(inferred, errors="replace"), (note,)


def split(text: str, notes: tuple[str, ...] = ()) -> list[Sheet]:
    """The text under each separator that it holds. The header decides between them later."""
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    binary = len(_CONTROL.findall(text[:2000])) > len(text[:2000]) / 30
    if binary or re.match(r"\s*(<(!doctype|\?xml|html|table)|%pdf|\{)", text, re.IGNORECASE):
        raise InputError("It is not a table. Save it from your spreadsheet as .xlsx or CSV.")
    if hidden := _CONTROL.search(text):
        line = text.count("\n", 0, hidden.start()) + 1
        raise InputError(f"Line {line} has a hidden control character, {hidden[0]!r}. Remove it.")
    declared = re.match(r'"?sep=([,;\t|])"?[ \t]*(?:\r\n?|\n)', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    separators = declared[1] if declared else [s for s in "\t;,|" if s in text] or ","
    sheets, problems = [], []
    for separator in separators:
        try:
            sheets.append(Sheet(_rows(text, separator), "", separator, notes))
        except InputError as error:
            problems.append(error)
    # A separator that fails may be the true one, and then the others give a single column.
    if problems and not any(len(row) > 2 for sheet in sheets for row in sheet.rows):
        raise problems[0]
    return sheets


def _rows(text: str, separator: str) -> list[list[Cell]]:
    text = re.sub(rf'(?<=") +(?=[{separator}\r\n])', "", text)  # padding after a closing quote
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
        stream = io.StringIO(text, newline="")
        reader = csv.reader(
            stream, delimiter=separator, quoting=quoting, skipinitialspace=True, strict=True
        )
        try:
            return limited([_unwrap(cell) for cell in row] for row in reader)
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
