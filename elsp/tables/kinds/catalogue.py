"""The table's products on all machines: how a file may name them, and what they are counted in."""

import re
from collections.abc import Mapping
from functools import cached_property

from elsp.model.errors import InputError
from elsp.model.units import Units
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.converting import Converter
from elsp.tables.reading.plant import read_plant
from elsp.tables.sheets.ledger import Products
from elsp.tables.table import Cell, Plant, Table, cell_text, label_key
from elsp.tables.vocabulary import words

_BRACKETED = re.compile(r"[\[(]([^\[\]()]+)[\])]")
_GAP = re.compile(r"\s*[:|]\s*|\s+(?:[-–—/]\s+)?|(?<=\d)[-_](?=[^\W\d][a-z]{2})")
_LONGEST_NAME = 200


class Catalogue(Products):
    """Finds a product by its code, by its description, or in text such as '[4711] Lemon soda'."""

    def __init__(self, table: Table, plant: Plant) -> None:
        self.table, self.plant = table, plant
        self._cells = cells = CellReader(table)
        self.row_names = [cells.name(row) for row in range(len(table.rows))]
        self._rows: dict[str, int] = {}
        for row, name in enumerate(self.row_names):
            if name and not words.SUMMARY.fullmatch(words.bare(name)):
                self._rows.setdefault(name, row)
        super().__init__(self._rows)
        titles = table.titles()
        self.titles = {name: titles[row] for name, row in self._rows.items()}
        self._about = {
            n: label_key(cells.text(row, "description")) for n, row in self._rows.items()
        }
        self._described: dict[str, str | None] = {}
        for name, about in self._about.items():
            self._described[about] = None if about in self._described or not about else name
        self._values = read_plant(plant, table, [])
        self._converter = Converter(cells, self._values)
        self._demands: dict[str, float] = {}
        self._found: dict[Cell, str | None] = {}

    def describes(self, labels: Mapping[str, str]) -> bool:
        cells = [
            (self.table.rows[self._rows[name]], label_key(text)) for name, text in labels.items()
        ]
        places = range(len(self.table.columns))
        return any(all(label_key(row[at]) == text for row, text in cells) for at in places)

    def find(self, cell: Cell) -> str | None:
        if cell not in self._found:
            self._found[cell] = (
                self.by_code(cell)
                or self._described.get(label_key(cell))
                or self._inside(cell_text(cell)[:_LONGEST_NAME])
            )
        return self._found[cell]

    def _inside(self, text: str) -> str | None:
        """'Ketchup light' is not 'Ketchup', and '4711 Total' is not 4711."""
        cuts = [(m[1], text[: m.start()] + text[m.end() :]) for m in _BRACKETED.finditer(text)]
        gaps = list(_GAP.finditer(text))
        cuts += [(text[: gap.start()], text[gap.end() :]) for gap in reversed(gaps)]
        ends = [(text[gap.end() :], text[: gap.start()]) for gap in gaps]
        for code, rest in cuts + ends:
            if name := self.by_code(code):
                described = label_key(rest.strip(" ()[]")) == self._about[name]
                # A short number, as in '2 litre bottle', is too likely to be something else.
                coded = re.search(r"\d", code) and len(code) > 2 and (code, rest) in cuts
                worded = re.search(r"[^\W\d]{3}", rest) and not words.has(words.SUMMARY, rest)
                if described or f"[{code}]" in text or (coded and worded):
                    return name
        return None

    @cached_property
    def units(self) -> Units:
        """The open machine's working time."""
        time = self._values.time
        return Units(time.hours_per_week, time.days_per_week, pattern=time.pattern)

    def counted_in(self, name: str) -> str:
        return self._converter.quantity([self._rows[name]])

    def size(self, name: str, quantity: str, what: str) -> float:
        """One of `quantity`, in what the product is counted in. Asks if that is not known."""
        self._cells.faults.clear()
        size = self._converter.size(self._rows[name], quantity, what)
        if self._cells.faults:
            raise InputError(self._cells.faults[0])
        return size

    def weekly_demand(self, name: str) -> float:
        """The table's, which is none for a product that is made to order."""
        if name not in self._demands:
            row, cells = self._rows[name], self._cells
            stocked = "demand" in cells.columns and not cells.switch(row, "make_to_order")
            figure = cells.read(row, "demand") if stocked else None
            hourly = self._converter.value(row, "demand", figure) if figure else 0.0
            self._demands[name] = hourly * (self.units.hours_per_week or 0)
        return self._demands[name]
