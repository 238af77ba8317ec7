"""One sheet while it is read, with a record of what becomes of each of its columns and rows."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import numbers, vocabulary
from elsp.tables.errors import DECIMAL_MARKS
from elsp.tables.files.formats import UNSAVED_FORMULA
from elsp.tables.shapes import periods
from elsp.tables.shapes.block import Block
from elsp.tables.table import Cell, cell_text, is_blank
from elsp.tables.weekly import words
from elsp.tables.weekly.account import (
    Account,
    ColumnUse,
    FileKind,
    LeftOutReason,
    Remark,
    Role,
    RowsLeftOut,
    Topic,
)
from elsp.tables.weekly.answers import Answers
from elsp.tables.weekly.catalogue import Catalogue
from elsp.tables.weekly.columns import SheetColumns

_FEW_LABELS = 4  # the account shows a column's labels if it has no more than these
# In a header these name what the row is about, as in 'Batch qty', and not a unit.
_NO_UNITS = {"batch", "batches", "cycle", "part", "parts", "item", "items", "m", "t", "g"}


class Ledger(SheetColumns):
    """`live` are the rows that still count, and `owners` has each row's product in the table.

    Rows and columns are given by their places in `block`.
    """

    def __init__(
        self, block: Block, products: Catalogue, answers: Answers, decimal: str = ""
    ) -> None:
        super().__init__(block)
        self.products, self.answers, self._decimal = products, answers, decimal
        key = block.index("product")
        assert key is not None
        self.key = key
        self.roles: dict[int, Role] = {key: "product"}
        self.live = list(range(len(block.rows)))
        self.names = self.texts(key)
        found = {name: products.find(name) or "" for name in set(self.names)}
        self.owners = [found[name] for name in self.names]
        self.unnamed = {row for row, name in enumerate(self.names) if not name}
        self.figure_columns: list[int] = []
        self.remarks = [Remark("encoding", 0, (block.sheet.encoding,))] * bool(block.sheet.encoding)
        self._left_out: dict[tuple[LeftOutReason, str, str], list[int]] = {}
        self._sizes: dict[tuple[str, str], float] = {}
        self._values: dict[Cell, tuple[float, str]] = {}
        self._column_units: dict[int, tuple[float, str]] = {}

    def labels(self, at: int) -> list[str]:
        """As `texts`, but where a pivot table names a label only once, it holds for its rows."""
        texts = self.texts(at)
        filled = [texts[row] for row in self.live if texts[row]]
        if len(filled) == len(self.live) or not texts[self.live[0]]:
            return texts
        outer = at < self.key and 1 < len(filled) == len(set(filled))
        if outer or all(texts[row] for row in self.live if row not in self.unnamed):
            for above, row in pairwise(self.live):
                texts[row] = texts[row] or texts[above]
        return texts

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [at for at in range(len(self.block.columns)) if at not in self.roles]

    def amount_columns(self) -> list[int]:
        """The free columns that could hold quantities of product."""
        return [
            at
            for at in self.free()
            if not self.is_label(at) and not self.said(at) & {"money", "measure"}
        ]

    def pick(
        self, point: str, what: str, among: Sequence[int], likely: Sequence[int], add: bool = False
    ) -> list[int]:
        """The column that holds `what`. It asks unless the `likely` ones agree.

        With `add`, one answer is to add up all of them.
        """
        likely = self._in_the_tables_unit(likely) if len(likely) > 1 else likely
        agree = len({tuple(self.texts(at)) for at in likely}) == 1 if likely[1:] else bool(likely)
        if agree and len(among) == 1:
            return list(among)
        titles = {self.title(at): [at] for at in sorted(among, key=lambda at: at not in likely)}
        choices = {f"'{shorten(title)}'": title for title in titles}
        quoted = listing(list(choices), 8)
        if add and len(likely) > 1:
            choices[f"The sum of {listing(list(choices)[: len(likely)])}"] = "sum"
            titles.setdefault("sum", list(likely))
        question = f"Which column holds {what}? The file has {quoted}."
        default = self.title(likely[0]) if agree else None
        return titles[self.answers.choose(point, question, choices, default)]

    def _in_the_tables_unit(self, columns: Sequence[int]) -> Sequence[int]:
        """Of one figure in cases and in pallets. Whole cases and loose bottles are two figures."""
        row = next((row for row in self.live if self.owners[row]), 0)
        own = self.products.counted_in(self.owners[row])
        units = {self._unit_in_header(at): at for at in columns}
        if own not in units or len(units) < len(columns):
            return columns
        for unit, at in units.items():
            with suppress(InputError):  # with no conversion, only the headers can tell
                size = self.products.size(self.owners[row], unit, "")
                if abs(self.peek(row, at) * size - self.peek(row, units[own])) > max(size, 1):
                    return columns
            if words.has(words.LOOSE, self.headers[at]):
                return columns
        return [units[own]]

    def take_units(self) -> None:
        """Marks the column that says what each row's figure counts, if there is one."""
        for at in self.free():
            cells = [vocabulary.plain(cell_text(cell)).strip(".") for cell in self.distinct(at)]
            named = "unit" in self.said(at) or self.block.columns[at].field == "unit_of_measure"
            shown = cells and all(cell in vocabulary.QUANTITIES for cell in cells)
            shown = shown and not self.said(at) and any(len(cell) > 1 for cell in cells)
            foreign = self.said(at) & {"money", "measure"} and "unit" in self.said(at)
            if (named or shown) and cells and not foreign and not self.holds_numbers(at):
                self.roles[at] = "unit"
                return

    @cached_property
    def _row_units(self) -> list[str]:
        at = next((at for at, role in self.roles.items() if role == "unit"), None)
        if at is None:
            return [""] * len(self.block.rows)
        texts = self.labels(at)
        known = {text: vocabulary.quantity_of(text) for text in set(texts)}
        return [known[text] for text in texts]

    def _unit_in_header(self, at: int) -> str:
        column = self.block.columns[at]
        above = self.block.above[at] if vocabulary.is_unit(self.block.above[at]) else ""
        outside, inside = vocabulary.split(f"{above} {column.header}")
        known = [word for word in inside if word in vocabulary.QUANTITIES]
        known += [w for w in outside if w in vocabulary.QUANTITIES and w not in _NO_UNITS]
        if not known and len(inside) == 1 and inside[0].isalpha():
            plain = words.meanings(inside[0]) or vocabulary.is_unit_word(inside[0])
            known = [] if plain or periods.period_of(inside[0]) else inside
        return vocabulary.quantity_of(known[0]) if known else column.quantity * bool(column.field)

    def _column_unit(self, at: int) -> tuple[float, str]:
        if at not in self._column_units:
            scale = "1"
            if re.search(r"(?<![\d.,/-])1?[,.' ]?000s?\b|\b(k|thousands?|tsd)\b", self.headers[at]):
                question = f"Are the figures under '{shorten(self.headers[at])}' in thousands?"
                choices = {"In thousands": "1000", "As they stand": "1"}
                scale = self.answers.choose("scale", question, choices)
            unit = self._unit_in_header(at)
            self._column_units[at] = float(scale), "" if unit == "batches" else unit
        return self._column_units[at]

    def where(self, row: int, at: int) -> str:
        name = f" ({shorten(self.names[row])})" if self.names[row] else ""
        cell = shorten(cell_text(self.block.rows[row][at]))
        return f"Row {self.block.numbers[row]}{name}, {self.block.columns[at].name}: '{cell}'"

    @cached_property
    def _shown_mark(self) -> str:
        """The decimal mark that the figures show, or else the sheet's other numbers."""
        others = [at for at in self.free() if not self.is_label(at)]
        for columns in (self.figure_columns, others):
            if marks := numbers.marks_shown(row[at] for at in columns for row in self.block.rows):
                return marks.pop() if len(marks) == 1 else ""
        return ""

    def peek(self, row: int, at: int) -> float:
        """A cell's number for telling totals from their parts, with no complaint about it."""
        typed = numbers.parse(self.block.rows[row][at])
        if typed is None:
            return 0.0
        value = typed.value(self._decimal or self._shown_mark)
        return max(typed.point or 0, typed.comma or 0, key=abs) if value is None else value

    def _number(self, row: int, at: int) -> tuple[float, str]:
        """With the unit that is typed after it."""
        cell = self.block.rows[row][at]
        typed = numbers.parse(cell)
        suffix = vocabulary.plain(typed.suffix).strip(".") if typed else ""
        if not typed or typed.currency or (suffix and suffix not in vocabulary.QUANTITIES):
            fix = "Type a number, or leave the cell empty."
            if cell == UNSAVED_FORMULA:
                fix = "Open the file in your spreadsheet, recalculate, and save it again."
            raise InputError(f"{self.where(row, at)} is not a quantity. {fix}")
        value = typed.value(self._decimal or self._shown_mark)
        if value is None:
            question = f"{self.where(row, at)} can be read in two ways. Which is the decimal mark?"
            value = typed.value(self.answers.choose("decimal", question, DECIMAL_MARKS))
        if value is None or abs(value) > ceilings.LARGEST_NUMBER:
            raise InputError(f"{self.where(row, at)} is too large. Correct it.")
        return value, vocabulary.quantity_of(suffix)

    def amount(self, row: int, at: int) -> float | None:
        """In what the table counts the row's product in. None for an empty cell."""
        cell = self.block.rows[row][at]
        if cell not in self._values:
            if is_blank(cell):
                return None
            self._values[cell] = self._number(row, at)
        value, own = self._values[cell]
        scale, of_column = self._column_unit(at)
        counted = self.owners[row], own or of_column or self._row_units[row]
        if value and counted not in self._sizes:
            self._sizes[counted] = self.products.size(*counted, f"'{self.title(at)}' of this file")
        return value and value * scale * self._sizes[counted]

    def amounts(self, at: int) -> dict[int, float]:
        """By row, for the rows that still count and have a figure in this column."""
        texts, owners, units = self.texts(at), self.owners, self._row_units
        known: dict[tuple[str, str, str], float | None] = {}
        found = {}
        for row in self.live:
            if (key := (texts[row], owners[row], units[row])) not in known:
                known[key] = self.amount(row, at)
            if (amount := known[key]) is not None:
                found[row] = amount
        return found

    def leave_out(self, rows: Iterable[int], reason: LeftOutReason, at: int | None = None) -> None:
        """With a column, the rows are grouped by their cell in it."""
        gone = set(rows)
        header = "" if at is None else self.title(at)
        values = self.labels(at) if gone and at is not None else None
        for row in filter(gone.__contains__, self.live if gone else ()):
            value = values[row] if values else ""
            self._left_out.setdefault((reason, header, value), []).append(row)
        self.live = [row for row in self.live if row not in gone] if gone else self.live

    def sort_by_status(
        self,
        at: int,
        question: str,
        choices: Mapping[str, str],
        counts: Callable[[str], bool | None],
    ) -> None:
        """Leaves out rows by their label in a column. Where `counts` gives None, it asks.

        The first of the two `choices` is that such rows count. `question` takes the label.
        """
        texts, (keep, drop) = self.labels(at), choices.values()
        labels = dict.fromkeys(filter(None, (texts[row] for row in self.live)))
        defaults = {True: keep, False: drop, None: None}
        points = {
            f"{self.title(at)}.{label}": (
                question.format(f"{shorten(self.title(at))} '{shorten(label)}'"),
                defaults[counts(label)],
            )
            for label in labels
            if counts(label) is not True or len(labels) <= 2 * _FEW_LABELS
        }
        chosen = self.answers.choose_each(points, choices)
        dropped = {label for label in labels if chosen.get(f"{self.title(at)}.{label}") == drop}
        self.roles[at] = "status"
        self.leave_out((row for row in self.live if texts[row] in dropped), "status", at)

    def remark(self, topic: Topic, names: Sequence[str]) -> None:
        """`names` has one for each row or figure that the remark is about, if there are any."""
        if names:
            self.remarks.append(Remark(topic, len(names), tuple(dict.fromkeys(names))))

    def account(
        self, kind: FileKind, shape: str, added: Iterable[str], days: Iterable[dt.date] = ()
    ) -> Account:
        block, days = self.block, sorted(set(days))
        self.remark("converted", [unit for (_, unit), size in self._sizes.items() if size != 1])
        hidden = tuple(number for number, _ in block.hidden)
        names = tuple(dict.fromkeys(cell_text(row[self.key]) for _, row in block.hidden))
        left_out = [RowsLeftOut("hidden", hidden, names, 0.0)] * bool(hidden)
        left_out += [self._group(rows, *why) for why, rows in self._left_out.items()]
        return Account(
            kind,
            block.sheet.file,
            block.sheet.name,
            shape,
            tuple(map(self._use, range(len(block.columns)))),
            len(block.rows) + len(hidden),
            len(self.live),
            tuple(dict.fromkeys(self.owners[row] for row in self.live)),
            tuple(dict.fromkeys(added)),
            tuple(left_out),
            tuple(self.remarks),
            tuple(self.answers.decisions.values()),
            (days[0], days[-1]) if days else None,
        )

    def _group(
        self, rows: list[int], reason: LeftOutReason, header: str, value: str
    ) -> RowsLeftOut:
        quantity = sum(self.peek(row, at) for row in rows for at in self.figure_columns)
        names = tuple(dict.fromkeys(filter(None, (self.names[row] for row in rows))))
        numbered = tuple(self.block.numbers[row] for row in rows)
        return RowsLeftOut(reason, numbered, names, quantity, header, value)

    def _use(self, at: int) -> ColumnUse:
        cells = self.distinct(at)
        few = at not in self.roles and len(cells) <= _FEW_LABELS and self.is_label(at)
        values = tuple(map(cell_text, cells)) if few and "description" not in self.said(at) else ()
        return ColumnUse(
            self.block.columns[at].letter, self.headers[at], self.roles.get(at), values
        )
