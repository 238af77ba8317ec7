"""Workbooks in Office Open XML (ECMA-376), streamed once.

No library that was tried does this job. A filtered row must be left out, and a number's format
says whether it is a time, a share or a code, but the fast readers give neither hidden rows nor
number formats. openpyxl gives both only when it loads the whole workbook, and even its streaming
mode is several times too slow for a list of 200,000 orders.
"""

import io
import posixpath
from collections.abc import Callable
from urllib.parse import unquote
from xml.parsers import expat
from zipfile import ZipFile

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.tables.files.formats import BUILT_IN, Format, format_of
from elsp.tables.files.sheet import Sheet, TooLargeError
from elsp.tables.files.xlsx_cells import YES, Attributes, Cells, Shared, unescape

_CHUNK = 1 << 16
_SMALLEST_CELL = len("<c><v>1</v></c>")
_VALUE_ENDS = (b"</v>", b"</is>", b"</x:v>", b"</x:is>")


def read(data: bytes) -> list[Sheet]:
    """Read the sheets of an .xlsx workbook."""
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > ceilings.UNPACKED_BYTES:
        raise InputError(
            f"It unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{ceilings.UNPACKED_BYTES / 1e6:.0f} MB. Save only the sheets that are needed."
        )
    return _Book(archive).sheets()


def _part_name(path: str) -> str:
    """Part names match whatever their case (ECMA-376, part 2). Some programs write backslashes."""
    return posixpath.normpath(unquote(path).replace("\\", "/")).lstrip("/").lower()


def _no_entities(*_: object) -> None:
    raise ValueError("a workbook declares no entities, and they could expand without end")


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.entries = {_part_name(entry.filename): entry for entry in archive.infolist()}
        main = dict(self._links("").values())["officeDocument"]
        self.links, self.elements = self._links(main), self._elements(main)
        # Excel's extensions come last, and use some of the same tags again.
        parts, settings = dict(self.links.values()), dict(reversed(self.elements))
        self.shared = Shared(
            self._strings(parts["sharedStrings"]) if "sharedStrings" in parts else [],
            self._formats(parts["styles"]) if parts.get("styles") in self.entries else {},
            from_1904=settings.get("workbookPr", {}).get("date1904") in YES,
            uncalculated=settings.get("calcPr", {}).get("fullCalcOnLoad") in YES,
            room=ceilings.FILE_CELLS,
        )

    def stream(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        text: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text, parser.EntityDeclHandler = True, _no_entities
        parser.StartElementHandler, parser.CharacterDataHandler = start, text
        with self.archive.open(self.entries[part]) as file:
            while chunk := file.read(_CHUNK):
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
                path = _part_name(posixpath.join(folder, link["Target"].replace("\\", "/")))
                links[link["Id"]] = link["Type"].split("/")[-1], path
        return links

    def _formats(self, part: str) -> dict[str, Format]:
        codes, used, section = dict(BUILT_IN), [], ""
        for tag, attributes in self._elements(part):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                used.append(int(attributes.get("numFmtId", 0)))
        return {str(at): format_of(codes.get(number, "")) for at, number in enumerate(used)}

    def _strings(self, part: str) -> list[str]:
        strings: list[list[str]] = []
        pieces: list[str] = []
        wanted, spoken = False, False

        def start(tag: str, _: Attributes) -> None:
            nonlocal wanted, spoken
            if wanted:  # a text, and at most the white space that follows its closing tag
                strings[-1] += pieces
            pieces.clear()
            tag = tag.split(":")[-1] if ":" in tag else tag
            if tag == "si":
                strings.append([])
                if len(strings) > ceilings.FILE_CELLS:
                    raise TooLargeError(ceilings.LIST_ROWS)
            # A pronunciation guide, rPh, is not part of the text.
            wanted, spoken = tag == "t" and not spoken, tag == "rPh"

        if part in self.entries:
            self.stream(part, start, pieces.append)
            start("end", {})
        return [unescape("".join(runs)) for runs in strings]

    def _require_room(self, part: str) -> None:
        """Counting a sheet's values takes a fraction of the time that reading them does."""
        if self.entries[part].file_size > self.shared.room * _SMALLEST_CELL:
            values = 0
            with self.archive.open(self.entries[part]) as file:
                while chunk := file.read(_CHUNK):
                    values += sum(map(chunk.count, _VALUE_ENDS))
                    if values > self.shared.room:
                        raise TooLargeError

    def sheets(self) -> list[Sheet]:
        sheets = []
        for tag, entry in self.elements:
            if tag == "sheet" and entry.get("state", "visible") == "visible":
                kind, part = self.links[entry["id"]]
                room = self.shared.room
                try:
                    if kind == "worksheet":
                        self._require_room(part)
                        cells = Cells(self.shared)
                        self.stream(part, cells.start, cells.pieces.append)
                        sheets.append(cells.sheet(unescape(entry["name"])))
                except TooLargeError as error:
                    self.shared.room = room
                    sheets.append(Sheet([], entry["name"], problem=str(error)))
        return sheets
