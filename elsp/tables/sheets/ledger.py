"""One sheet while it is read, with a record of what becomes of each of its columns and rows."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import numbers, vocabulary
from elsp.tables.account import Account, ColumnUse, Remark, RowsLeftOut
from elsp.tables.files.formats import UNSAVED_FORMULA
from elsp.tables.labels import Labels
from elsp.tables.questions import DECIMAL_FLAG, DECIMAL_MARKS, Answers
from elsp.tables.sheets import dates, periods
from elsp.tables.sheets.block import Block
from elsp.tables.sheets.columns import SheetColumns
from elsp.tables.table import Cell, cell_text, in_brackets, is_blank
from elsp.tables.vocabulary import words

_FEW_LABELS = 4  # the account shows a column's labels if it has no more than these
# In a header these name what the row is about, as in 'Batch qty', and not a unit.
_NO_UNITS = {"batch", "batches", "cycle", "part", "parts", "item", "items", "m", "t", "g"}


# How a column beside the quantity changes it. These are roles, as the account words them.
TAKE_OFF, ADD, FACTOR = "part to take off", "part to add", "conversion factor"
SHARE_GONE, SHARE_LEFT = "share to take off", "share that counts"
INSTEAD = "figure that holds, where there is one"


class Products(Labels):
    """The products that a sheet's rows may name. Here they are the sheet's own, as in a history.

    Its figures then stay in their own unit, which must be the same in all of a product's rows.
    """

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__(names)
        self.titles: dict[str, str] = {}
        self._units: dict[str, str] = {}

    def counted_in(self, name: str) -> str:
        return self._units.get(name, "")

    def size(self, name: str, quantity: str, what: str) -> float:
        """One of `quantity`, in what the product is counted in."""
        if self._units.setdefault(name, quantity) != quantity:
            units = listing([unit or "plain numbers" for unit in (self._units[name], quantity)])
            raise InputError(f"{shorten(name)} is counted in both {units}. Convert them to one.")
        return 1.0

    def describes(self, labels: Mapping[str, str]) -> bool:
        """Whether these labels, by product, are known as an attribute of the products."""
        return False


class Ledger(SheetColumns):
    """One sheet while it is read, with what becomes of each column and row.

    `live` are the rows that still count, and `owners` has each row's product in the table.

    Rows and columns are given by their places in `block`.
    """

    def __init__(
        self, block: Block, products: Products, answers: Answers, decimal: str = ""
    ) -> None:
        super().__init__(block)
        self.products, self.answers, self._decimal = products, answers, decimal
        key = block.index("product")
        assert key is not None
        self.key = key
        self.roles: dict[int, str] = {key: "product"}
        self.live = list(range(len(block.rows)))
        self.names = self.texts(key)
        found = {name: products.find(name) or "" for name in set(self.names)}
        self.owners = [found[name] for name in self.names]
        self.unnamed = {row for row, name in enumerate(self.names) if not name}
        self.figure_columns: list[int] = []
        self._adjustments: dict[int, str] = {}
        self._factor: int | None = None
        self.remarks = [Remark("encoding", 0, (block.sheet.encoding,))] * bool(block.sheet.encoding)
        self._left_out: dict[tuple[str, str, str], list[int]] = {}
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
            if not self.is_label(at)
            and not self.said(at) & {"money", "measure", "factor"}
            and not self.holds_shares(at)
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
        self.roles |= dict.fromkeys(set(columns) - {units[own]}, "same in another unit")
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

    def row_sizes(self) -> set[float | None]:
        """What the rows' own units come to in the table's. None for one that is not known."""
        sizes: set[float | None] = set()
        for name, unit in {(self.owners[row], self._row_units[row]) for row in self.live}:
            try:
                sizes.add(self.products.size(name, unit, "") if unit else 1.0)
            except InputError:
                sizes.add(None)
        return sizes

    def adjust(self, at: int, role: str) -> None:
        """From here on, this column changes each row's figure."""
        self.roles[at] = role
        if role == FACTOR:
            self._factor = at
        else:
            self._adjustments[at] = role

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
        name = in_brackets(self.names[row])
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
        # Where commas separate the cells, a point is a decimal point.
        point = self.block.sheet.separator == "," and "." in str(cell)
        value = typed.value(self._decimal or self._shown_mark or "." * point)
        if value is None:
            question = f"{self.where(row, at)} can be read in two ways. Which is the decimal mark?"
            likely = "." if "," in str(cell) else ","  # few count to a thousandth
            value = typed.value(
                self.answers.choose(
                    "decimal", question, DECIMAL_MARKS, likely=likely, flag=DECIMAL_FLAG
                )
            )
        if value is None or abs(value) > ceilings.LARGEST_NUMBER:
            raise InputError(f"{self.where(row, at)} is too large. Correct it.")
        return value, vocabulary.quantity_of(suffix)

    def amount(self, row: int, at: int) -> float | None:
        """In what the table counts the row's product in, and adjusted. None for an empty cell."""
        amount = self._converted(row, at)
        if amount is None or not self._adjustments or at != self.figure_columns[0]:
            return amount
        share = 1.0
        for other, role in self._adjustments.items():
            if role in (TAKE_OFF, ADD):
                amount += (self._converted(row, other) or 0) * (1 if role == ADD else -1)
            elif role == INSTEAD:
                amount = amount if (own := self._converted(row, other)) is None else own
            elif not is_blank(self.block.rows[row][other]):
                part = self._share(row, other)
                share *= part if role == SHARE_LEFT else 1 - part
        return amount * share

    def _share(self, row: int, at: int) -> float:
        in_percent = "%" in str(self.block.rows[row][at]) or self.largest(at) > 1
        share = self.peek(row, at) / (100 if in_percent else 1)
        if share < 0 or not numbers.is_figure(self.block.rows[row][at]):
            raise InputError(f"{self.where(row, at)} is not a share. Type one such as 50%.")
        return min(share, 1.0)

    def _converted(self, row: int, at: int) -> float | None:
        cell = self.block.rows[row][at]
        if cell not in self._values:
            if is_blank(cell):
                return None
            self._values[cell] = self._number(row, at)
        value, own = self._values[cell]
        scale, of_column = self._column_unit(at)
        if self._factor is not None and not is_blank(self.block.rows[row][self._factor]):
            return value * scale * self._number(row, self._factor)[0]
        counted = self.owners[row], own or of_column or self._row_units[row]
        if value and counted not in self._sizes:
            self._sizes[counted] = self.products.size(*counted, f"'{self.title(at)}' of this file")
        return value and value * scale * self._sizes[counted]

    def amounts(self, at: int) -> dict[int, float]:
        """By row, for the rows that still count and have a figure in this column."""
        read = [at, *self._adjustments, *([] if self._factor is None else [self._factor])]
        keys = list(zip(self.owners, self._row_units, *map(self.texts, read), strict=True))
        known: dict[tuple[str, ...], float | None] = {}
        found = {}
        for row in self.live:
            if (key := keys[row]) not in known:
                known[key] = self.amount(row, at)
            if (amount := known[key]) is not None:
                found[row] = amount
        return found

    def read_dates(
        self, texts: Iterable[str], near: dt.date | None, regular: bool = False
    ) -> dict[str, dt.date]:
        """The sheet's other dates may show whether the day or the month comes first."""
        columns = filter(self.holds_dates, range(len(self.headers)))
        others = (cell_text(cell) for at in columns for cell in self.distinct(at))
        return dates.read_dates(texts, near, self.answers, others, regular)

    def dates(self, at: int, near: dt.date, months: bool = False) -> list[dt.date | None]:
        """By row, for those that still count. With `months`, '06/2027' is that month's last day."""
        texts = self.texts(at)
        wanted = [
            t for t in dict.fromkeys(texts[r] for r in self.live) if not dates.NO_DATE.fullmatch(t)
        ]
        known = {
            text: dates.month_end(period.year, period.number)
            for text in (wanted if months else ())
            if (period := periods.period_of(text))
            if period.kind == "month" and period.year and period.number <= 12
        }
        known |= self.read_dates((text for text in wanted if text not in known), near)
        if unread := next((text for text in wanted if text not in known), None):
            row = next(row for row in self.live if texts[row] == unread)
            raise InputError(f"{self.where(row, at)} is no date. Write it like 2027-01-31.")
        return [known.get(text) for text in texts]

    def describe(self, row: int) -> str:
        return f"Row {self.block.numbers[row]}{in_brackets(self.names[row])}"

    def leave_out(self, rows: Iterable[int], reason: str, at: int | None = None) -> None:
        """With a column, the rows are grouped by their cell in it."""
        gone = set(rows)
        header = "" if at is None else self.title(at)
        values = self.labels(at) if gone and at is not None else None
        for row in filter(gone.__contains__, self.live if gone else ()):
            value = values[row] if values else ""
            self._left_out.setdefault((reason, header, value), []).append(row)
        self.live = [row for row in self.live if row not in gone] if gone else self.live

    def remark(self, topic: str, names: Sequence[str]) -> None:
        """`names` has one for each row or figure that the remark is about, if there are any."""
        if names:
            self.remarks.append(Remark(topic, len(names), tuple(dict.fromkeys(names))))

    def account(self, added: Iterable[str] = (), days: Iterable[dt.date] = ()) -> Account:
        block, days = self.block, sorted(set(days))
        self.remark("converted", [unit for (_, unit), size in self._sizes.items() if size != 1])
        hidden = tuple(number for number, _ in block.hidden)
        names = tuple(dict.fromkeys(cell_text(row[self.key]) for _, row in block.hidden))
        left_out = [RowsLeftOut("hidden", hidden, names, 0.0)] * bool(hidden)
        left_out += [self._group(rows, *why) for why, rows in self._left_out.items()]
        return Account(
            block.sheet.file,
            block.sheet.name,
            tuple(map(self._use, range(len(block.columns)))),
            len(block.rows) + len(hidden),
            len(self.live),
            tuple(dict.fromkeys(self.owners[row] for row in self.live)),
            self.products.titles,
            tuple(dict.fromkeys(added)),
            tuple(left_out),
            tuple(self.remarks),
            (days[0], days[-1]) if days else None,
        )

    def _group(self, rows: list[int], reason: str, header: str, value: str) -> RowsLeftOut:
        quantity = sum(self.peek(row, at) for row in rows for at in self.figure_columns)
        names = tuple(dict.fromkeys(filter(None, (self.names[row] for row in rows))))
        numbered = tuple(self.block.numbers[row] for row in rows)
        return RowsLeftOut(reason, numbered, names, quantity, header, value)

    def _use(self, at: int) -> ColumnUse:
        cells = self.distinct(at)
        few = at not in self.roles and len(cells) <= _FEW_LABELS and self.is_label(at)
        values = (
            tuple(map(cell_text, cells))
            if few and not self.said(at) & {"description", "remark"}
            else ()
        )
        return ColumnUse(
            self.block.columns[at].letter, self.headers[at], self.roles.get(at, ""), values
        )
