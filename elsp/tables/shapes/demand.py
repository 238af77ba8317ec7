"""Demand by period, in columns or as a list, summed into one row for each product."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from elsp.model import ceilings
from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables import headers, layout, numbers, vocabulary
from elsp.tables.attachments import History
from elsp.tables.errors import DECIMAL_FLAG, DECIMAL_MARKS, LoadQuestion
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.shapes import periods
from elsp.tables.shapes.block import Block
from elsp.tables.shapes.header import counts_up
from elsp.tables.shapes.periods import Period
from elsp.tables.shapes.timeline import timeline
from elsp.tables.table import Cell, Column, cell_text, is_blank
from elsp.tables.vocabulary import SUMMARY

_FINEST_FIRST = ("week", "date", "day", "month", "period", "quarter", "year")
_SAMPLE = 200  # rows that are enough to tell whether a column holds periods


@dataclass(frozen=True)
class PeriodDemand:
    """A block's demand by period. `amounts` has, for each row, its periods' labels and amounts.

    `used` are the columns that gave them, and `like` is a column with their unit.
    """

    periods: dict[str, Period]
    amounts: list[list[tuple[str, float]]]
    used: list[int]
    like: Column
    listed: bool


def amount_reader(block: Block, columns: list[int], decimal: str) -> Callable[[int, int], float]:
    """Reads the cell at a row and a column as a number, or says what is wrong with it."""
    figures = [at for at, c in enumerate(block.columns) if c.field not in (None, "product")]
    mark = decimal or numbers.mark_of(row[at] for at in columns for row in block.rows)
    mark = mark or numbers.mark_of(row[at] for at in figures for row in block.rows[:_SAMPLE])

    known: dict[Cell, float] = {}

    def read(row: int, at: int) -> float:
        cell = block.rows[row][at]
        if cell in known:
            return known[cell]
        typed = numbers.parse(cell)
        point = block.sheet.separator == "," and "." in str(cell)
        value = typed.value(mark or "." * point) if typed else None
        sound = typed and not typed.currency and (not typed.suffix or _is_unit(block, at, typed))
        if sound and value is not None and abs(value) <= ceilings.LARGEST_NUMBER:
            return known.setdefault(cell, value)
        where = f"Row {block.numbers[row]}, {block.columns[at].name}: '{shorten(cell_text(cell))}'"
        if sound and value is None:
            fault = Fault(f"{where} can be read in two ways. Say the decimal mark.", DECIMAL_FLAG)
            raise LoadQuestion(fault, "decimal", DECIMAL_MARKS)
        raise InputError(f"{where} is not an amount. Type a number, or leave the cell empty.")

    return read


def _is_unit(block: Block, at: int, typed: numbers.Typed) -> bool:
    return vocabulary.quantity_of(typed.suffix) == block.columns[at].quantity


def period_columns(block: Block, fewest: int = 2) -> tuple[dict[int, tuple[str, Period]], str]:
    """The columns that each hold one period's demand, and the words that give their unit."""
    titles = [column.header for column in block.columns]
    counted = counts_up(titles)
    series: dict[str, dict[int, tuple[str, Period]]] = {}
    names: dict[int, str] = {}
    for at, (column, above) in enumerate(zip(block.columns, block.above, strict=True)):
        hint = periods.kind_named(above) or ("period" if counted else None)
        found = None if column.settled else periods.in_header(column.header, hint)
        heading = headers.recognise(above)[0]
        if found and heading in (None, "product", "demand"):
            label = f"{above} {found[0]}" if above.isdecimal() and len(above) == 4 else found[0]
            period = periods.period_of(label, hint) or periods.period_of(found[0], hint)
            assert period is not None
            telling = heading == "demand" or (vocabulary.is_unit(above) and not hint)
            names[at] = f"{above if telling else ''} {found[1]}".strip()
            series.setdefault(period.kind, {})[at] = label, period
    # Totals by quarter or year may stand among the months.
    kept = max(series.values(), key=len, default={})
    words = names[min(kept)] if kept else ""
    if len({label for label, _ in kept.values()}) < len(kept):  # sales beside forecast: the first
        kept = {at: each for at, each in kept.items() if names[at] == words}
    return (kept, words) if len(kept) >= fewest else ({}, "")


def in_columns(block: Block, decimal: str, fewest: int = 2) -> PeriodDemand | None:
    found, words = period_columns(block, fewest)
    if not found:
        return None
    names: dict[int, str] = {}
    for at, (label, _) in found.items():  # January may come round again
        names[at] = f"{label} ({block.columns[at].letter})" if label in names.values() else label
    read = amount_reader(block, list(found), decimal)
    amounts = [
        [(label, read(row, at)) for at, label in names.items() if not is_blank(cells[at])]
        for row, cells in enumerate(block.rows)
    ]
    like = headers.column_for(words, "demand")
    return PeriodDemand(
        {names[at]: p for at, (_, p) in found.items()}, amounts, list(found), like, False
    )


def period_column(block: Block) -> int | None:
    """The column of a list that says when."""
    found = []
    for at, column in enumerate(block.columns):
        if column.field or column.settled:
            continue
        hint = periods.kind_named(column.header)
        cells = [cell_text(cell) for row in block.rows[:_SAMPLE] if not is_blank(cell := row[at])]
        read = [period for text in cells if (period := periods.period_of(text, hint))]
        dates = not any(text.isdecimal() for text in cells) and all(p.year for p in read)
        if 2 * len(read) > len(cells) and (hint or dates or all(map(periods.TELLING.match, cells))):
            found.append((_FINEST_FIRST.index(read[0].kind), at))
    return min(found)[1] if found else None


def in_list(block: Block, decimal: str) -> PeriodDemand | None:
    when, product, demand = period_column(block), block.index("product"), block.index("demand")
    if when is None or product is None or demand is None:
        return None
    hint = periods.kind_named(block.columns[when].header)
    years = (at for at, c in enumerate(block.columns) if periods.kind_named(c.header) == "year")
    year = next((at for at in years if at != when and not block.columns[at].field), None)
    read = amount_reader(block, [demand], decimal)
    totals = {name for name in set(block.cells(product)) if SUMMARY.fullmatch(cell_text(name))}
    found: dict[str, Period] = {}
    amounts: list[list[tuple[str, float]]] = []
    blank: list[str] = []
    for row, cells in enumerate(block.rows):
        label = cell if isinstance(cell := cells[when], str) else cell_text(cell)
        if label[10:11] in (" ", "T") and ":" in label:  # a time of day
            label = label[:10]
        if year is not None and len(label) < 10 and cells[year] != "":
            label = f"{cell_text(cells[year])} {label}"
        period = found.get(label) or periods.period_of(label, hint)
        period = period or periods.period_of(cell_text(cells[when]), hint)
        if cells[product] in totals:
            amounts.append([])
        elif period and cells[product] != "":
            found[label] = period
            if is_blank(cells[demand]):
                blank.append(f"row {block.numbers[row]} ({shorten(cell_text(cells[product]))})")
            amounts.append([] if is_blank(cells[demand]) else [(label, read(row, demand))])
        elif is_blank(cells[demand]) or any(SUMMARY.search(cell_text(c)) for c in cells):
            amounts.append([])
        elif period or cells[product] != "":
            column = block.columns[product if period else when]
            raise InputError(
                f"Row {block.numbers[row]}, {column.name}: "
                + ("the product is empty. Fill it in." if period else _not_a_period(label))
            )
        else:
            amounts.append([])  # a total with no name
    if blank:
        name = block.columns[demand].name
        block.notes.append(f"There is no quantity in {name} for {listing(blank)}: it counts as 0.")
    used = [when, demand, *([] if year is None else [year])]
    return PeriodDemand(found, amounts, used, block.columns[demand], True) if found else None


def _not_a_period(label: str) -> str:
    return f"'{shorten(label)}' is no date, week or month. Write it like 2027-01-31."


def add_history(block: Block, dated: PeriodDemand, groups: list[list[int]]) -> list[list[Cell]]:
    """Adds the columns for the mean and the deviation, and gives their cells for each group."""
    line, product = timeline(dated.periods, dated.listed), block.index("product")
    count = len(line.names)
    if count * len(groups) > ceilings.HISTORY_AMOUNTS:
        raise InputError(
            f"The history has {len(groups):,} products by {count:,} periods, and the limit is "
            f"{ceilings.HISTORY_AMOUNTS:,} amounts. Keep only this line's products."
        )
    assert product is not None
    like = dated.like
    own_unit = like.unit not in ("", UNKNOWN_UNIT) or (like.unit and dated.listed)
    unit, span = (like.unit, 1) if own_unit else (like.unit or line.unit, line.span)
    series: dict[str, list[float]] = {}
    cells: list[list[Cell]] = []
    for group in groups:
        amounts = [0.0] * count
        for label, amount in (each for row in group for each in dated.amounts[row]):
            if label in line.slots:
                amounts[line.slots[label]] += amount
        mean = math.fsum(amounts) / count
        variance = math.fsum((amount - mean) ** 2 for amount in amounts) / max(1, count - 1)
        cells.append([max(0.0, mean / span), math.sqrt(variance / span) if count > 1 else ""])
        name = cell_text(block.rows[group[0]][product]).strip()
        if name and not SUMMARY.fullmatch(name):
            others = series.get(name, [0] * count)  # its rows for another machine
            series[name] = [a + b for a, b in zip(others, amounts, strict=True)]
    block.history = History(
        block.sheet.title, line.names, tuple(series), tuple(map(tuple, series.values())), span
    )
    first, last = (block.columns[at].letter for at in (min(dated.used), max(dated.used)))
    letter = like.letter if dated.listed else f"{first}–{last}"
    for field in ("demand", "demand_sd"):
        column = Column("", field, unit, like.quantity, letter=letter)
        if field == "demand_sd" and unit not in ("", "per day", "per week", "per month"):
            column = replace(column, unit="")
        title = column.title.replace(f" ({UNKNOWN_UNIT})", "")
        block.columns.append(replace(column, header=title, settled=like.settled, per="history"))
    by = f", by {block.columns[dated.used[0]].name}" if dated.listed else ""
    block.notes += [
        f"Demand is the mean of {count} periods{by}, from {line.names[0]} to {line.names[-1]}.",
        *line.notes,
    ]
    for at in dated.used:
        block.columns[at] = layout.released(block.columns[at])
    return cells
