"""What one changeover table says about each pair of the line's products, once it is clear."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables.attachments import ChangeoverKind, ChangeoverTable
from elsp.tables.labels import Labels
from elsp.tables.questions import Answer, Question, table_answer
from elsp.tables.reading import changeovers
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.figures import (
    BadCellError,
    NotANumberError,
    cell_fault,
)
from elsp.tables.reading.plant import WorkingTime
from elsp.tables.table import Cell, Table, cell_text
from elsp.tables.vocabulary import SMALL_CHANGE

Square = NDArray[np.float64]
_HALF_FILLED = 0.75  # of all pairs, the share that a table must give in one direction only
_MOST_FAULTS = 10


@dataclass(frozen=True)
class PairRule:
    """What one changeover table says about each pair of products.

    `values[i, j]` is from the line's i-th product to its j-th, and NaN where nothing is said.
    """

    kind: ChangeoverKind
    column: int
    values: Square


def _changed(index: int, changes: dict[str, Any] | None, table: Table) -> Table:
    new = None if changes is None else replace(table.changeovers[index], **changes)
    return table.with_changeover(index, new)


class RuleReader:
    """Reads `table.changeovers[index]`. Raises InputError with what is unclear or wrong."""

    def __init__(self, cells: CellReader, index: int, time: WorkingTime) -> None:
        self.cells, self.table, self.index, self.time = cells, cells.table, index, time
        self.matrix: ChangeoverTable = self.table.changeovers[index]
        self.name = f"'{shorten(self.matrix.name)}'"

    def _ask(
        self, what: str, message: str, flag: str, **answers: dict[str, Any] | None
    ) -> InputError:
        given: tuple[Answer, ...] = tuple(
            table_answer(label, partial(_changed, self.index, changes))
            for label, changes in answers.items()
        )
        return InputError(Question(message, flag, f"changeovers-{self.index}-{what}", given))

    def rule(self, rows: tuple[int, ...], launches: tuple[int, ...]) -> PairRule:
        """For the products in `rows` and then the `launches`, which need not have entries."""
        at = self._column()
        self._check_unit()
        values = changeovers.values_of(self.table, at)
        known, matrix = Labels(values), self.matrix
        before, after = ([known.find(x) for x in side] for side in (matrix.before, matrix.after))
        own = [values[row] for row in rows]
        self._check_labels(at, own, [*before, *after])
        labels = list(dict.fromkeys(filter(None, (*before, *after))))
        places = {label: place for place, label in enumerate(labels)}
        # One more row and column stand for every label that the table does not have.
        square = np.full((len(labels) + 1,) * 2, np.nan)
        down, across = ([places.get(x or "", -1) for x in side] for side in (before, after))
        # A label may come in two spellings, as in a list.
        np.fmax.at(square, np.ix_(down, across), self._entries(down, across))
        square[-1, :] = square[:, -1] = np.nan
        square = self._mirrored(square, labels)
        spots = [places.get(values[row], -1) for row in (*rows, *launches)]
        by = self.table.columns[at]
        way = "product" if by.field == "product" else by.name
        self.cells.notes.append(f"Changeover {matrix.kind}s by {way} are from {self.name}.")
        return PairRule(matrix.kind, at, square[np.ix_(spots, spots)])

    def _column(self) -> int:
        fits = changeovers.label_columns(self.table, self.matrix)
        if not fits:
            labels = listing([f"'{shorten(x, 30)}'" for x in dict.fromkeys(self.matrix.before)])
            raise self._ask(
                "column",
                f"The labels of {self.name} match no product, and no column of the product table: "
                f"{labels}. Add a column with each product's label, or leave that table out.",
                "--skip-sheet NAME if it is a sheet",
                **{"Leave it out": None},
            )
        if len(fits) > 1:
            columns = [self.table.columns[at] for at in fits]
            raise self._ask(
                "column",
                f"The labels of {self.name} fit {listing([c.name for c in columns])} equally. "
                "Choose one, or name the table after its column.",
                "--column family=HEADER",
                **{column.header: {"by": column.header} for column in columns},
            )
        return fits[0]

    def _check_unit(self) -> None:
        if self.matrix.kind != "time" or bool(self.matrix.unit) == self.table.has_units:
            return
        if self.matrix.unit:
            raise self._ask(
                "unit",
                f"{self.name} is in {self.matrix.unit}, but the product table has no units. Give "
                "its columns units, or say that they share one time unit.",
                "--unit FIELD=UNIT, or --unit changeovers= if they share one",
                **{"They share one time unit": {"unit": ""}},
            )
        raise self._ask(
            "unit",
            f"The changeovers in {self.name} have no unit. Say what they are.",
            "--unit changeovers=min or --unit changeovers=hours",
            **{"Minutes": {"unit": "minutes"}, "Hours": {"unit": "hours"}},
            **{"Costs": {"kind": "cost"}, "Leave it out": None},
        )

    def _check_labels(self, at: int, own: list[str], matched: list[str | None]) -> None:
        """A label that matches no product is likely a slip if some product has no entries."""
        typed = (*self.matrix.before, *self.matrix.after)
        strays = list(dict.fromkeys(t for t, m in zip(typed, matched, strict=True) if not m))
        lacking = [
            shorten(x, 30) or "an empty cell" for x in dict.fromkeys(own) if x not in matched
        ]
        column = self.table.columns[at]
        quoted = listing([f"'{shorten(label, 30)}'" for label in strays], 10)
        nothing = f"In {self.name}, nothing in {column.name} matches {quoted}."
        if strays and lacking and not self.matrix.skip_unmatched:
            raise self._ask(
                "labels",
                f"{nothing} It has no entries for {listing(lacking)}. Correct the spelling, or "
                "leave those labels out.",
                "--skip-unmatched to leave them out",
                **{"Leave those labels out": {"skip_unmatched": True}},
            )
        self.cells.notes += [nothing] * bool(strays)
        if lacking and column.field != "product":
            self.cells.notes.append(f"{self.name} has no entries for {listing(lacking)}.")

    def _entries(self, down: list[int], across: list[int]) -> Square:
        """Those under labels that match nothing, such as a column of remarks, are not read."""
        matrix, faults, decimal = self.matrix, [], self.cells.decimal()
        read: dict[Cell, float] = {}
        for before, row, i in zip(matrix.before, matrix.cells, down, strict=True):
            for after, cell, j in zip(matrix.after, row, across, strict=True):
                if cell in read or i < 0 or j < 0:
                    continue
                read[cell] = np.nan
                try:
                    if figure := changeovers.read_entry(cell, matrix, decimal):
                        scale = 0.01 if figure.currency in SMALL_CHANGE else 1
                        read[cell] = figure.value * self.time.hours(figure.unit) * scale
                except BadCellError as problem:
                    pair = f"from {shorten(before)} to {shorten(after)}"
                    message = f"{self.name}, {pair}, is '{shorten(cell_text(cell))}'{problem}"
                    message += " An X forbids the changeover." * isinstance(
                        problem, NotANumberError
                    )
                    faults.append(cell_fault(problem, message, "changeovers", self._with_clock))
        if faults:
            raise InputError(*faults[:_MOST_FAULTS])
        entries = [[read.get(cell, np.nan) for cell in row] for row in matrix.cells]
        return np.array(entries, float).reshape(len(matrix.before), len(matrix.after))

    def _with_clock(self, clock: str, table: Table) -> Table:
        return _changed(self.index, {"clock": clock}, table)

    def _mirrored(self, square: Square, labels: list[str]) -> Square:
        given = ~np.isnan(square) & ~np.eye(len(square), dtype=bool)
        pairs = len(labels) * (len(labels) - 1) / 2
        one_way = not (given & given.T).any() and np.isfinite(square[given]).any()
        if self.matrix.symmetric is None and one_way and given.sum() >= _HALF_FILLED * pairs:
            one, other = (shorten(labels[place], 30) for place in np.argwhere(given)[0])
            raise self._ask(
                "symmetric",
                f"{self.name} is half filled: it has {one} to {other}, but not {other} to {one}. "
                "Say whether it is symmetric, so that each entry holds both ways.",
                "--symmetric yes or --symmetric no",
                **{"Both ways": {"symmetric": True}, "One way only": {"symmetric": False}},
            )
        return np.where(np.isnan(square), square.T, square) if self.matrix.symmetric else square
