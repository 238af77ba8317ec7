"""What the columns of a list hold, judged from their headers and their cells."""

import re
from collections import Counter
from functools import cached_property, lru_cache

from elsp.tables import numbers
from elsp.tables.files.formats import UNSAVED_FORMULA
from elsp.tables.sheets import periods
from elsp.tables.sheets.block import Block
from elsp.tables.table import Cell, cell_text, is_blank
from elsp.tables.vocabulary import words

_SAMPLE = 500  # different cells that are enough to tell what a column holds
_AMOUNTS: set[words.Meaning] = {"quantity", "stock", "forecast"}


def sample(block: Block, at: int, most: int) -> list[Cell]:
    """The first so many different cells of a column."""
    cells: dict[Cell, None] = {}
    for first in range(0, len(block.rows), most):
        cells |= dict.fromkeys([row[at] for row in block.rows[first : first + most]])
        if len(cells) >= most:
            break
    return list(cells)[:most]


@lru_cache(maxsize=8192)
def _tidy(cell: Cell) -> str:
    return "" if is_blank(cell) else cell_text(cell).strip()


class SheetColumns:
    """A column is given by its place in `block`."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self._texts: dict[int, list[str]] = {}
        self._largest: dict[int, float] = {}
        self._distinct: dict[int, list[Cell]] = {}

    def texts(self, at: int) -> list[str]:
        """A column's cells as text, by row."""
        if at not in self._texts:
            self._texts[at] = [
                # Most cells of a long list are plain words or codes, and need no tidying.
                cell if isinstance(cell, str) and cell.isalnum() else _tidy(cell)
                for cell in self.block.cells(at)
            ]
        return self._texts[at].copy()

    def distinct(self, at: int) -> list[Cell]:
        """A column's different cells, as far as they tell what it holds."""
        if at not in self._distinct:
            cells = sample(self.block, at, _SAMPLE)
            own = self.block.columns[at].header
            self._distinct[at] = [cell for cell in cells if not is_blank(cell) and cell != own]
        return self._distinct[at]

    @cached_property
    def headers(self) -> list[str]:
        """With the heading above it, where a header alone does not tell two columns apart."""
        own = [column.header for column in self.block.columns]
        counts = Counter(own)
        return [
            f"{above} {header}".strip() if counts[header] > 1 and above != header else header
            for header, above in zip(own, self.block.above, strict=True)
        ]

    def title(self, at: int) -> str:
        """What a question and its answer call the column."""
        header = self.headers[at]
        unique = header and self.headers.count(header) == 1
        return header if unique else f"{header} (column {self.block.columns[at].letter})".strip()

    def said(self, at: int) -> frozenset[words.Meaning]:
        """All that the column's header could mean."""
        return words.meanings(self.headers[at])

    def holds_dates(self, at: int) -> bool:
        hint: periods.PeriodKind | None = "date" if self.said(at) & {"date", "expiry"} else None
        texts = [cell_text(cell) for cell in self.distinct(at)]
        if not hint and (self.said(at) - {"due", "count date"}) and all(map(str.isdecimal, texts)):
            return False  # such as the batch 20270104
        found = (periods.period_of(text, hint) for text in texts)
        return 2 * sum(bool(each and each.kind == "date") for each in found) > len(texts)

    def holds_numbers(self, at: int) -> bool:
        cells = self.distinct(at)
        typed = filter(None, map(numbers.parse, cells))
        figures = sum(not re.search(r"\d", each.suffix) for each in typed)
        figures += UNSAVED_FORMULA in cells
        return bool(figures) and 2 * figures >= len(cells) and not self.holds_dates(at)

    def holds_shares(self, at: int) -> bool:
        signed = any(str(cell).endswith("%") for cell in self.distinct(at))
        return self.holds_numbers(at) and (signed or words.has(words.SHARE, self.headers[at]))

    def largest(self, at: int) -> float:
        """Of the plain numbers that tell what a column holds."""
        if at not in self._largest:
            typed = filter(None, map(numbers.parse, self.distinct(at)))
            self._largest[at] = max((t.value(".") or 0 for t in typed if not t.suffix), default=0)
        return self._largest[at]

    def is_label(self, at: int) -> bool:
        """Whether it names things, as a batch number does, rather than counts them."""
        said, header = self.said(at), words.bare(self.headers[at].partition("(")[0])
        if "quantity" in said and not self.holds_dates(at):
            return False
        if said & _AMOUNTS:
            said = words.meanings(header.rpartition(" ")[2]) - {"product"}
            said = frozenset() if said & _AMOUNTS else said
        return bool(said & words.LABELS) or not self.holds_numbers(at)
