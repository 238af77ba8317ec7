"""The cells of one sheet of an .xlsx workbook, taken from its XML as it streams past."""

import re
from dataclasses import dataclass
from functools import lru_cache

from elsp.model import ceilings
from elsp.tables.files.formats import UNSAVED_FORMULA, Format, iso_cell, number_cell
from elsp.tables.files.sheet import Sheet, TooLargeError, fill_merged
from elsp.tables.table import Cell

Attributes = dict[str, str]
YES = ("1", "true")
_ESCAPE = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_GENERAL = Format()
_COLUMNS = ceilings.LIST_COLUMNS
# The runs of a text that is written in its cell, and their fonts.
_IN_TEXT = {"t", "r", "rPr", "rFont", "charset", "family", "b", "i", "strike", "outline", "shadow"}
_IN_TEXT |= {"condense", "extend", "color", "sz", "u", "vertAlign", "scheme"}


@dataclass
class Shared:
    """What a workbook's sheets have in common. `room` is how many more cells may be read."""

    strings: list[str]
    formats: dict[str, Format]
    from_1904: bool
    uncalculated: bool
    room: int


def unescape(text: str) -> str:
    """A cell's text with the workbook's escapes, such as _x000D_, turned into characters."""
    return (_ESCAPE.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text).strip()


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    return sum((ord(c) - 64) * 26**at for at, c in enumerate(reversed(letters))) - 1


class Cells:
    """The XML parser gives `start` every opening tag, and adds all text to `pieces`.

    Handling closing tags would double the time, so a cell is finished when the next tag opens.
    """

    def __init__(self, book: Shared) -> None:
        self.book = book
        self.rows: list[list[Cell]] = []
        self.row = self.column = -1
        self.hidden: set[int] = set()
        self.merged: list[tuple[int, int, int, int]] = []
        self.zero_formulas: list[tuple[int, int]] = []
        self.calculated_columns: set[int] = set()
        self.dates: dict[str, Cell] = {}
        self.cell: Attributes | None = None
        self.pieces: list[str] = []
        self.valued = self.formula = False

    def sheet(self, name: str) -> Sheet:
        self.start("end", {})
        # Programs that write formulas store 0 for each, and ask Excel to calculate on opening.
        for row, column in self.zero_formulas if self.book.uncalculated else ():
            if column not in self.calculated_columns:
                self.rows[row][column] = UNSAVED_FORMULA
        fill_merged(self.rows, self.merged)
        return Sheet(self.rows, name, hidden=frozenset(self.hidden))

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in {"v", "is"}:
            self.valued = True
            self.pieces.clear()
        elif tag in {"c", "row"}:
            if self.cell is not None:
                self._finish(self.cell)
            self.cell, self.valued, self.formula = attributes, False, False
            if tag == "row":
                self.cell, self.column = None, -1
                self.row = int(attributes.get("r", self.row + 2)) - 1
                if attributes.get("hidden") in YES and self.row < ceilings.LIST_ROWS:
                    self.hidden.add(self.row)
        elif ":" in tag:
            self.start(tag.split(":")[-1], attributes)
        elif tag == "f":
            self.formula = True
        elif tag not in _IN_TEXT:
            if self.cell is not None:
                self._finish(self.cell)
            self.cell = None
            if tag == "mergeCell" and ":" in attributes["ref"]:
                left, top, right, bottom = re.findall("[A-Z]+|[0-9]+", attributes["ref"])
                self.merged.append((int(top) - 1, int(bottom), _column(left), _column(right) + 1))

    def _finish(self, attributes: Attributes) -> None:
        place, kind = attributes.get("r"), attributes.get("t", "n")
        column = self.column = _column(place.rstrip("0123456789")) if place else self.column + 1
        value = "".join(self.pieces).strip() if self.valued else ""
        if not value:
            unsaved = self.formula and (kind == "n" or not self.valued)
            cell: Cell = UNSAVED_FORMULA if unsaved else ""
        elif kind == "s":
            cell = self.book.strings[int(value)]
        elif kind == "n":
            cell = self._number(value, self.book.formats.get(attributes.get("s", "0"), _GENERAL))
        elif kind == "d":
            cell = iso_cell(value)
        else:
            cell = str(value in YES) if kind == "b" else unescape(value)
        if cell == "":
            return
        if self.row >= len(self.rows) or not len(self.rows[self.row]) == column < _COLUMNS:
            self._make_room()
        self.rows[self.row].append(cell)
        self.book.room -= 1

    def _number(self, text: str, shown: Format) -> Cell:
        if len(text) > 15 and text.isdigit():  # a long code would lose digits as a float
            return text
        value = float(text)
        if self.formula and value:
            self.calculated_columns.add(self.column)
        elif self.formula:
            self.zero_formulas.append((self.row, self.column))
        if shown.kind != "date":
            return number_cell(value, shown, self.book.from_1904)
        if text not in self.dates:
            self.dates[text] = number_cell(value, shown, self.book.from_1904)
        return self.dates[text]

    def _make_room(self) -> None:
        """For a cell that begins a row, or follows a gap."""
        if self.row >= ceilings.LIST_ROWS or self.column >= _COLUMNS:
            raise TooLargeError(self.row + 1)
        while len(self.rows) <= self.row:
            self.rows.append([])
        missing = self.column - len(self.rows[self.row])
        if missing < 0:
            raise ValueError("the cells are out of order")
        self.rows[self.row] += [""] * missing
        self.book.room -= missing
        if self.book.room < 0:
            raise TooLargeError(self.row + 1)
