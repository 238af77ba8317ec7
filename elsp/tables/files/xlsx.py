"""Workbooks in Office Open XML (ECMA-376), streamed once.

openpyxl's streaming mode shows neither hidden rows nor merged cells, needs a second pass to see
formulas, and is several times too slow for a list of 200,000 orders.
"""

import io
import posixpath
import re
from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.tables.files.formats import UNSAVED_FORMULA, Format, format_of, number_cell
from elsp.tables.files.sheet import Sheet, TooLargeError, fill_merged
from elsp.tables.table import Cell

Attributes = dict[str, str]
# The built-in formats that change what a number means (ECMA-376, part 1, 18.8.30).
_BUILT_IN = {9: "0%", 10: "0%", 18: "h:mm", 19: "h:mm:ss", 20: "h:mm", 21: "h:mm:ss"}
_BUILT_IN |= {45: "mm:ss", 46: "h:mm:ss", 47: "mm:ss"}
_BUILT_IN |= dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
_ESCAPE = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_YES = ("1", "true")


def read(data: bytes) -> list[Sheet]:
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > ceilings.UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{ceilings.UNPACKED_BYTES / 1e6:.0f} MB. Save only the sheets that are needed."
        )
    return _Book(archive).sheets()


def _unescape(text: str) -> str:
    return (_ESCAPE.sub(lambda m: chr(int(m[1], 16)), text) if "_x" in text else text).strip()


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    return sum((ord(c) - 64) * 26**at for at, c in enumerate(reversed(letters))) - 1


def _no_entities(*_: object) -> None:
    raise ValueError("a workbook declares no entities, and they could expand without end")


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self.archive, self.room = archive, ceilings.FILE_CELLS
        main = dict(self._links("").values())["officeDocument"]
        self.links, self.elements = self._links(main), self._elements(main)
        parts, settings = dict(self.links.values()), dict(self.elements)
        self.from_1904 = settings.get("workbookPr", {}).get("date1904") in _YES
        self.uncalculated = settings.get("calcPr", {}).get("fullCalcOnLoad") in _YES
        self.strings = self._strings(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self.formats = self._formats(parts["styles"]) if "styles" in parts else {}

    def stream(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text, parser.EntityDeclHandler = True, _no_entities
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        with self.archive.open(part) as file:
            while chunk := file.read(1 << 16):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if len(found) > ceilings.LIST_ROWS:
                raise ValueError("no workbook has so many styles or sheets")
            found.append((tag.split(":")[-1], {k.split(":")[-1]: v for k, v in attributes.items()}))

        self.stream(part, start)
        return found

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        links = {}
        for tag, link in self._elements(posixpath.join(folder, "_rels", f"{name}.rels")):
            if tag == "Relationship":
                path = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
                links[link["Id"]] = link["Type"].split("/")[-1], path
        return links

    def _formats(self, part: str) -> dict[str, Format]:
        codes, used, section = dict(_BUILT_IN), [], ""
        for tag, attributes in self._elements(part):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                used.append(int(attributes.get("numFmtId", 0)))
        return {str(at): format_of(codes.get(number, "")) for at, number in enumerate(used)}

    def _strings(self, part: str) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        runs: list[str] = []

        def end(tag: str) -> None:
            tag = tag.split(":")[-1]
            if tag == "t":
                runs.append("".join(pieces))
            elif tag == "rPh":  # a pronunciation guide, not part of the text
                runs.pop()
            elif tag == "si":
                strings.append(_unescape("".join(runs)))
                runs.clear()
                if len(strings) > ceilings.FILE_CELLS:
                    raise TooLargeError(ceilings.LIST_ROWS)

        if part in self.archive.namelist():
            self.stream(part, lambda *_: pieces.clear(), end, pieces.append)
        return strings

    def sheets(self) -> list[Sheet]:
        sheets = []
        for tag, entry in self.elements:
            if tag == "sheet" and entry.get("state", "visible") == "visible":
                kind, part = self.links[entry["id"]]
                try:
                    if kind == "worksheet":
                        sheets.append(_Cells(self).read(part, _unescape(entry["name"])))
                except TooLargeError as error:
                    sheets.append(Sheet([], entry["name"], problem=str(error)))
        return sheets


class _Cells:
    """One sheet. `start` and `end` run for every element, so they are kept lean."""

    def __init__(self, book: _Book) -> None:
        self.book = book
        self.rows: list[list[Cell]] = []
        self.row = self.column = -1
        self.hidden: set[int] = set()
        self.marks: dict[int, str] = {}
        self.merged: list[tuple[int, int, int, int]] = []
        self.zero_formulas: list[tuple[int, int]] = []
        self.calculated_columns: set[int] = set()
        self.cell: Attributes = {}
        self.pieces: list[str] = []
        self.value, self.formula = "", False

    def read(self, part: str, name: str) -> Sheet:
        self.book.stream(part, self.start, self.end, self.pieces.append)
        # Programs that write formulas store 0 for each, and ask Excel to calculate on opening.
        for row, column in self.zero_formulas if self.book.uncalculated else ():
            if column not in self.calculated_columns:
                self.rows[row][column] = UNSAVED_FORMULA
        fill_merged(self.rows, self.merged)
        return Sheet(self.rows, name, hidden=frozenset(self.hidden), marks=self.marks)

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = tag.split(":")[-1]
        if tag == "c":
            self.cell, self.value, self.formula = attributes, "", False
        elif tag in ("v", "t"):
            self.pieces.clear()
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _YES and self.row < ceilings.LIST_ROWS:
                self.hidden.add(self.row)
        elif tag == "f":
            self.formula = True
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            left, top, right, bottom = re.findall("[A-Z]+|[0-9]+", attributes["ref"])
            self.merged.append((int(top) - 1, int(bottom), _column(left), _column(right) + 1))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.split(":")[-1]
        if tag in ("v", "t"):
            self.value += "".join(self.pieces)
        elif tag == "c":
            place = self.cell.get("r")
            self.column = _column(place.rstrip("0123456789")) if place else self.column + 1
            if (self.value or self.formula) and (cell := self._cell()) != "":
                self._put(cell)

    def _cell(self) -> Cell:
        kind, value = self.cell.get("t", "n"), self.value
        if kind == "s":
            return self.book.strings[int(value)]
        if kind == "b":
            return str(value in _YES)
        if kind != "n":
            return _unescape(value)
        if not value:
            return UNSAVED_FORMULA
        if len(value) > 15 and value.isdigit():  # a long code would lose digits as a float
            return value
        if self.formula and float(value):
            self.calculated_columns.add(self.column)
        elif self.formula:
            self.zero_formulas.append((self.row, self.column))
        shown = self.book.formats.get(self.cell.get("s", "0")) or format_of("")
        if shown.mark:
            self.marks.setdefault(self.column, shown.mark)
        return number_cell(float(value), shown, self.book.from_1904)

    def _put(self, cell: Cell) -> None:
        if self.row >= ceilings.LIST_ROWS or self.column >= ceilings.LIST_COLUMNS:
            raise TooLargeError(self.row + 1)
        while len(self.rows) <= self.row:
            self.rows.append([])
        row = self.rows[self.row]
        if (missing := self.column + 1 - len(row)) > 0:
            row.extend([""] * missing)
            self.book.room -= missing
            if self.book.room < 0:
                raise TooLargeError(self.row + 1)
        row[self.column] = cell
