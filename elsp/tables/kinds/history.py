"""Demand by period, in columns or as a list, summed into one row for each product."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import listing
from elsp.tables import layout, vocabulary
from elsp.tables.attachments import History
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.kinds.timeline import timeline
from elsp.tables.sheets import periods
from elsp.tables.sheets.block import Block
from elsp.tables.sheets.header import counts_up
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.periods import Period
from elsp.tables.sheets.sorting import Sorting, settle_columns
from elsp.tables.sheets.totals import keep_product_rows
from elsp.tables.table import Cell, Column, cell_text, is_blank
from elsp.tables.vocabulary import headers, words

_FINEST_FIRST = ("week", "date", "day", "month", "period", "quarter", "year")
_SAMPLE = 200  # rows that are enough to tell whether a column holds periods


def _is_demand(label: str) -> bool | None:
    if "cancelled" in words.meanings(label):
        return False
    known = (words.SALE, words.OPEN_ORDER, words.DELIVERED)
    return any(each.fullmatch(words.bare(label)) for each in known) or None


DEMAND = Sorting(
    "Are the rows with {} demand for this plant?",
    ("They are demand", "demand"),
    _is_demand,
    lambda label: (
        _is_demand(label) is False or bool(words.NOT_AN_ORDER.fullmatch(words.bare(label)))
    ),
)


@dataclass(frozen=True)
class PeriodDemand:
    """A block's demand by period. `amounts` gives a row's periods' labels and amounts.

    `used` are the columns that gave them, and `like` is a column with their unit.
    """

    periods: dict[str, Period]
    amounts: Callable[[int], list[tuple[str, float]]]
    used: list[int]
    like: Column
    listed: bool


def period_columns(block: Block) -> tuple[dict[int, tuple[str, Period]], str]:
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
    unit = names[min(kept)] if kept else ""
    if len({label for label, _ in kept.values()}) < len(kept):  # sales beside forecast: the first
        kept = {at: each for at, each in kept.items() if names[at] == unit}
    return (kept, unit) if len(kept) > 1 else ({}, "")


def in_columns(ledger: Ledger) -> PeriodDemand:
    """Read a history that has a column for each period."""
    block = ledger.block
    found, unit = period_columns(block)
    names: dict[int, str] = {}
    for at, (label, _) in found.items():  # January may come round again
        names[at] = f"{label} ({block.columns[at].letter})" if label in names.values() else label
    ledger.figure_columns = list(found)
    ledger.roles |= dict.fromkeys(found, "demand")
    keep_product_rows(ledger)
    if len({ledger.owners[row] for row in ledger.live}) < len(ledger.live):
        settle_columns(ledger, DEMAND, amounts=False)
    columns = {label: ledger.amounts(at) for at, label in names.items()}

    def amounts(row: int) -> list[tuple[str, float]]:
        return [(label, own[row]) for label, own in columns.items() if row in own]

    dated = {names[at]: period for at, (_, period) in found.items()}
    return PeriodDemand(dated, amounts, list(found), headers.column_for(unit, "demand"), False)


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


def in_list(ledger: Ledger, when: int, demand: int) -> PeriodDemand:
    """Read a history that has a row for each product and period."""
    block, texts = ledger.block, ledger.texts(when)
    hint = periods.kind_named(block.columns[when].header)
    years = (at for at in ledger.free() if periods.kind_named(ledger.headers[at]) == "year")
    year = next((at for at in years if at != when), None)
    used = [when, demand, *([] if year is None else [year])]
    ledger.figure_columns = [demand]
    # A month beside a date says nothing more.
    coarser = [at for at in ledger.free() if periods.kind_named(ledger.headers[at])]
    ledger.roles |= dict.fromkeys((*coarser, *used), "period") | {demand: "demand"}
    keep_product_rows(ledger, when, listed_singly=True)
    pairs = list(zip([""] * len(texts) if year is None else ledger.texts(year), texts, strict=True))
    named, found = {}, {}
    for pair in dict.fromkeys(pairs[row] for row in ledger.live):
        text = pair[1][:10] if pair[1][10:11] in (" ", "T") and ":" in pair[1] else pair[1]
        label = named[pair] = f"{pair[0]} {text}".strip() if len(text) < 10 else text
        found[label] = periods.period_of(label, hint) or periods.period_of(text, hint)
    labels = [named.get(pair, "") for pair in pairs]
    settle_columns(ledger, DEMAND, labels)
    amounts = ledger.amounts(demand)
    if unread := [row for row in amounts if not found[labels[row]]]:
        raise InputError(
            f"{ledger.where(unread[0], when)} is no date, week or month. Write it like 2027-01-31."
        )
    if blank := [
        ledger.describe(r).replace("Row", "row", 1) for r in ledger.live if r not in amounts
    ]:
        name = block.columns[demand].name
        block.notes.append(f"There is no quantity in {name} for {listing(blank)}: it counts as 0.")
    dated = {k: p for k in dict.fromkeys(labels[row] for row in ledger.live) if (p := found[k])}
    if not dated:
        raise InputError("None of its rows is left to count as demand.")
    return PeriodDemand(
        dated, lambda row: [(labels[row], amounts.get(row, 0.0))], used, block.columns[demand], True
    )


def add_history(ledger: Ledger, dated: PeriodDemand, groups: list[list[int]]) -> list[list[Cell]]:
    """Adds the columns for the mean and the deviation, and gives their cells for each group."""
    block, line = ledger.block, timeline(ledger, dated.periods, dated.listed)
    count = len(line.names)
    if count * len(groups) > ceilings.HISTORY_AMOUNTS:
        raise InputError(
            f"The history has {len(groups):,} products by {count:,} periods, and the limit is "
            f"{ceilings.HISTORY_AMOUNTS:,} amounts. Keep only this line's products."
        )
    like = dated.like
    own_unit = like.unit not in ("", UNKNOWN_UNIT) or (like.unit and dated.listed)
    unit, span = (like.unit, 1) if own_unit else (like.unit or line.unit, line.span)
    series: dict[str, list[float]] = {}
    cells: list[list[Cell]] = []
    for group in groups:
        amounts = [0.0] * count
        for label, amount in (each for row in group for each in dated.amounts(row)):
            if label in line.slots:
                amounts[line.slots[label]] += amount
        mean = math.fsum(amounts) / count
        variance = math.fsum((amount - mean) ** 2 for amount in amounts) / max(1, count - 1)
        cells.append([max(0.0, mean / span), math.sqrt(variance / span) if count > 1 else ""])
        name = ledger.names[group[0]]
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
