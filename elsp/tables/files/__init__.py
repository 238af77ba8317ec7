"""The first stage: from a file, pasted text or a DataFrame to sheets of cells."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.files import delimited, encodings, xls, xlsx
from elsp.tables.files.formats import to_cell
from elsp.tables.files.sheet import Sheet, limited
from elsp.tables.questions import Question

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "bytes | str | pd.DataFrame"
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = (
    "It cannot be opened as an Excel workbook. It may be damaged, locked with a password, or in "
    "another format. Open it in your spreadsheet and save it again as .xlsx or CSV."
)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's or a sheet's name before every refusal of it."""
    try:
        yield
    except InputError as error:
        named = (
            f
            if isinstance(f, Question)
            else replace(f, message=f"{shorten(name, 120)}: {f.message}")
            for f in error.faults
        )
        raise InputError(*named) from None


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector while a file is read.

    Python's search for cycles would walk a long list over and over, for a third of the time.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def open_sheets(data: Data, name: str, encoding: str = "") -> list[Sheet]:
    """A workbook's visible sheets, or the one sheet of any other source."""
    if isinstance(data, bytes | str) and len(data) > ceilings.FILE_BYTES:
        raise InputError(
            f"{shorten(name)} is larger than the limit of {ceilings.FILE_BYTES // 10**6} MB. "
            "Save only what is needed in a file of its own."
        )
    with naming(name):
        if isinstance(data, str):
            sheets = [delimited.split(data)]
        elif not isinstance(data, bytes):
            sheets = [_from_frame(data)]
        elif data.startswith((_ZIP, _OLE)):  # exports are often named as what they are not
            sheets = _workbook(data)
        else:
            text, guess, sure = encodings.decode(data, encoding)
            sheets = [replace(delimited.split(text), encoding=guess, sure=sure)]
            rows = sheets[0].rows
            if rows and name.lower().endswith((".xlsx", ".xls")) and max(map(len, rows)) < 2:
                raise InputError(_DAMAGED)
    return [replace(sheet, file=name) for sheet in sheets]


def open_together(files: Sequence[tuple[Data, str]], encoding: str = "") -> list[Sheet]:
    """The sheets of several files. Encodings are guessed for all at once, so that names match."""
    opened = [open_sheets(data, name, encoding) for data, name in files]
    guessed = {
        at: data
        for at, (data, _) in enumerate(files)
        if isinstance(data, bytes) and any(sheet.encoding for sheet in opened[at])
    }
    if len({opened[at][0].encoding for at in guessed}) > 1:
        _, shared, sure = encodings.decode(b"\n".join(guessed.values()))
        for at in guessed:
            opened[at] = [replace(open_sheets(*files[at], shared)[0], encoding=shared, sure=sure)]
    return [sheet for sheets in opened for sheet in sheets]


def _workbook(data: bytes) -> list[Sheet]:
    try:
        return xlsx.read(data) if data.startswith(_ZIP) else xls.read(data)
    except InputError:
        raise
    except Exception as error:  # a damaged file raises a dozen kinds
        raise InputError(_DAMAGED) from error


def _from_frame(frame: "pd.DataFrame") -> Sheet:
    if frame.index.name is not None:
        frame = frame.reset_index()
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Sheet(limited([to_cell(value) for value in row] for row in [frame.columns, *values]))
