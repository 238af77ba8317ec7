"""From bytes to text."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

import chardet

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables.files.sheet import Sheet
from elsp.tables.questions import Answer, Answers, Question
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
    "DOS, Western European": "cp850",
    "DOS, Central European": "cp852",
    "DOS, Cyrillic": "cp866",
    "DOS, United States": "cp437",
    **_BYTE_ORDERS,
}
_LATIN = ("cp1250", "cp1252", "cp1254", "cp1257")
_SURE = 0.2  # of chardet's confidence. On tables, its wrong guesses have stayed well under this.
_SIGN_IN_A_WORD = re.compile(r"\w[^\w\s!-~’–—×]\w")


def decode(data: bytes, encoding: str = "") -> tuple[str, str, bool]:
    """The text; its encoding if that is a guess, as for all but Unicode; and if that is sure."""
    found: Any = {"encoding": encoding, "confidence": 1.0} if encoding else _detect(data)
    try:
        name = codecs.lookup(found["encoding"] or "utf-8").name
        text = data.decode(name)
    except LookupError:
        raise InputError(f"'{encoding}' is not a known encoding. Try utf-8 or cp1252.") from None
    except ValueError:
        problem = f"It is not readable as {encoding}" if encoding else "It is not a table"
        raise InputError(f"{problem}. Save it from your spreadsheet as .xlsx or CSV.") from None
    if not encoding and name in _BYTE_ORDERS.values():
        # chardet tells the two apart by their letters, and often errs on a table of numbers.
        message = (
            "The file is UTF-16 with no byte-order mark. Say which kind it is, or save it as CSV."
        )
        flag = "--encoding utf-16-le (as Windows writes it) or --encoding utf-16-be"
        answers = tuple(Answer(*choice) for choice in _BYTE_ORDERS.items())
        raise InputError(Question(message, flag, "encoding", answers, likely="utf-16-le"))
    guessed = not (encoding or name.startswith("utf") or text.isascii())
    return text, name * guessed, found["confidence"] >= _SURE


def confirmed(sheet: Sheet, names: Iterable[Cell], answers: Answers) -> str:
    """The encoding of a sheet. An unsure guess is asked about if it bears on these names.

    It does not where all the Latin code pages spell them alike, as they do 'Café' and 'Käse'.
    """
    texts = [] if sheet.sure or not sheet.encoding else _samples(names)

    def is_in_doubt(text: str) -> bool:
        alike = all(_respelled([text], sheet.encoding, code) == [text] for code in _LATIN)
        return not alike or bool(_SIGN_IN_A_WORD.search(text))

    if not (texts := list(filter(is_in_doubt, texts))):
        return sheet.encoding
    names_of = {sheet.encoding: sheet.encoding} | {code: name for name, code in ENCODINGS.items()}
    choices = {
        f"{', '.join(spelled[:_CELLS_QUOTED])} ({name})": code
        for code, name in names_of.items()
        if code not in _BYTE_ORDERS.values()
        and (spelled := _respelled(texts, sheet.encoding, code))
    }
    message = (
        f"{shorten(sheet.file)} is not UTF-8, so its letters have to be guessed, and "
        f"'{texts[0]}' may be misspelled. Which spelling is right?"
    )
    flag = f"--encoding {sheet.encoding} if it is, or else another, such as cp1250, cp1251 or cp850"
    return answers.choose("encoding", message, choices, flag=flag)


def _respelled(texts: list[str], guessed: str, encoding: str) -> list[str]:
    """Empty if that encoding cannot read them."""
    with suppress(ValueError):
        return [text.encode(guessed).decode(encoding) for text in texts]
    return []


def _samples(cells: Iterable[Cell]) -> list[str]:
    """Those with the most letters that a wrong guess would change come first."""
    texts = (cell[:30] for cell in cells if isinstance(cell, str) and not cell[:30].isascii())
    return sorted(
        dict.fromkeys(islice(texts, _CELLS_COMPARED)),
        key=lambda text: -len({c for c in text if c.isalpha() and not c.isascii()}),
    )


def note(file: str, encoding: str, rows: Iterable[Iterable[Cell]]) -> str:
    """Word the note on a guessed encoding, with some of the cells that depend on it."""
    samples = _samples(cell for row in rows for cell in row)
    name = next((name for name, code in ENCODINGS.items() if code == encoding), encoding)
    said = f"{shorten(file)} is not UTF-8, and was read as {name}"
    if not samples:
        return f"{said}."
    quoted = listing([f"'{text}'" for text in samples[:_CELLS_QUOTED]])
    return f"{said}, which gives {quoted}. If that is misspelled, choose its encoding."


def _detect(data: bytes) -> Any:
    return chardet.detect(
        data,
        encoding_era=chardet.EncodingEra.MODERN_WEB,
        max_bytes=len(data) + 1,  # the first accent may stand in the last row
        prefer_superset=True,
    )
