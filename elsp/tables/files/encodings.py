"""From bytes to text."""

import codecs
from collections.abc import Iterable
from itertools import islice

import chardet

from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables.errors import LoadQuestion
from elsp.tables.table import Cell

_CELLS_COMPARED, _CELLS_QUOTED = 200, 3
_BYTE_ORDERS = {"UTF-16, as on Windows": "utf-16-le", "UTF-16, big-endian": "utf-16-be"}
ENCODINGS = {
    "Unicode (UTF-8)": "utf-8",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Thai": "cp874",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "cp950",
    "Japanese": "cp932",
    "Korean": "cp949",
    **_BYTE_ORDERS,
}


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and its encoding if that is a guess, which it is for anything but Unicode."""
    try:
        name = codecs.lookup(encoding or _detect(data)).name
        text = data.decode(name)
    except LookupError:
        raise InputError(f"'{encoding}' is not a known encoding. Try utf-8 or cp1252.") from None
    except ValueError:
        problem = f"It is not readable as {encoding}" if encoding else "It is not a table"
        raise InputError(f"{problem}. Save it from your spreadsheet as .xlsx or CSV.") from None
    return text, "" if encoding or name.startswith("utf") or text.isascii() else name


def note(file: str, encoding: str, rows: Iterable[Iterable[Cell]]) -> str:
    """On a guess. It quotes the cells with the most letters that a wrong guess would change."""
    texts = (cell for row in rows for cell in row if isinstance(cell, str) and not cell.isascii())
    samples = sorted(
        dict.fromkeys(shorten(text, 30) for text in islice(texts, _CELLS_COMPARED)),
        key=lambda text: -len({c for c in text if c.isalpha() and not c.isascii()}),
    )
    name = next((name for name, code in ENCODINGS.items() if code == encoding), encoding)
    said = f"{shorten(file)} is not UTF-8, and was read as {name}"
    if not samples:
        return f"{said}."
    quoted = listing([f"'{text}'" for text in samples[:_CELLS_QUOTED]])
    return f"{said}, which gives {quoted}. If that is misspelled, choose its encoding."


def _detect(data: bytes) -> str:
    found = chardet.detect(
        data,
        encoding_era=chardet.EncodingEra.MODERN_WEB,
        max_bytes=len(data) + 1,  # the first accent may stand in the last row
        prefer_superset=True,
    )
    if (found["encoding"] or "").lower() in _BYTE_ORDERS.values():
        # chardet tells the two apart by their letters, and often errs on a table of numbers.
        fault = Fault(
            "The file is UTF-16 with no byte-order mark. Say which kind it is, or save it as CSV.",
            "--encoding utf-16-le (as Windows writes it) or --encoding utf-16-be",
        )
        raise LoadQuestion(fault, "encoding", _BYTE_ORDERS)
    return found["encoding"] or "utf-8"
