"""Which rows are products, and which are left out."""

import math
import re
import statistics
from collections.abc import Callable, Iterable, Sequence

from elsp.model.attributes import Field
from elsp.model.units import listing, shorten
from elsp.tables.attachments import LeftOut
from elsp.tables.reading.cells import CellReader
from elsp.tables.table import cell_text, in_brackets, is_blank
from elsp.tables.vocabulary.words import MEAN, SUMMARY, TOTAL

_STATISTICS: dict[str, Callable[[Sequence[float]], float]] = {
    "median": statistics.median,
    r"min(imum)?|lowest": min,
    r"max(imum)?|highest": max,
    r"count|number of \w+": len,
    r"st(andar)?d\.? ?dev(iation)?": statistics.stdev,
}
NO_DEMAND = "it has no demand"
LAUNCH = f"{NO_DEMAND}, and is made only for a forecast or orders"
ON_ANOTHER_LINE = "it is made on another line"
_ROUNDED = 0.02  # a summary may be shown with few digits
_LISTED = 3  # more rows than this, left out for one reason, share a sentence


def sort_rows(cells: CellReader, rows: Iterable[int]) -> tuple[tuple[int, ...], list[LeftOut]]:
    """Sort rows into those that are products and those that are left out."""
    kept: list[int] = []
    left_out = []
    filled = [row for row in rows if not all(map(is_blank, cells.table.rows[row]))]
    demands = {row: cells.peek(row, "demand") for row in filled}
    summaries = _summaries(
        cells, [r for r in filled if cells.name(r) not in cells.table.not_summaries]
    )
    named = [r for r in filled if cells.name(r) and not TOTAL.search(cells.name(r))]
    overall = sum(demands[row] or 0 for row in named if row not in summaries)
    group: list[float] = []  # the demands since the last totals row
    for row in filled:
        cell, demand = cells.cells["demand"][row], demands[row] or 0
        adds_up = (len(named) > 1 and demand >= 0.999 * overall > 0) or (
            len(group) > 1
            and not _is_plain(cells, row)
            and math.isclose(demand, sum(group), rel_tol=1e-3)
        )
        if row in summaries:
            reason = "it is a summary row"
        elif _is_total(cells, row, adds_up):
            reason, group = "it is a totals row", []
        elif is_blank(cell) or demands[row] == 0:
            reason = NO_DEMAND
        elif cell_text(cell) == cells.columns["demand"].header:
            reason = "it repeats the header"
        else:
            kept.append(row)
            group.append(demand)
            if SUMMARY.search(cells.name(row)):
                cells.cell_notes.append(
                    f"{cells.place(row)} is taken as a product, not as a total."
                )
            continue
        left_out.append(cells.left_out(row, reason))
    return tuple(kept), left_out


def _is_plain(cells: CellReader, row: int) -> bool:
    return bool(cells.name(row)) and not TOTAL.search(cells.name(row))


def _rate(cells: CellReader) -> Field:
    return "production_rate" if "production_rate" in cells.columns else "time_per_piece"


def _has_no_figures(cells: CellReader, row: int) -> bool:
    fields: tuple[Field, ...] = (_rate(cells), "machine_speed", "setup_time")
    return all(is_blank(cells.cell(row, field)) for field in fields)


def _is_total(cells: CellReader, row: int, adds_up: bool) -> bool:
    """The name alone does not settle it: a product may be called Total."""
    name, no_figures = cells.name(row).strip(" :*"), _has_no_figures(cells, row)
    if TOTAL.fullmatch(name):
        return adds_up or no_figures or name.lower().startswith(("sub", "grand"))
    if TOTAL.search(name):
        return adds_up or no_figures
    return not name and adds_up and no_figures


def _statistic(name: str) -> Callable[[Sequence[float]], float] | None:
    """What a row of this name would hold, if it is no product."""
    name = name.strip(" :*.")
    named = (f for pattern, f in _STATISTICS.items() if re.fullmatch(pattern, name, re.IGNORECASE))
    return statistics.fmean if MEAN.search(name) else next(named, None)


def may_be_summary(name: str) -> bool:
    """Whether a name could be that of a total or an average."""
    return _statistic(name) is not None


def _summaries(cells: CellReader, rows: list[int]) -> set[int]:
    """Averages and the like. A product may be called Max, so the figures must bear the name out."""
    named = {row: function for row in rows if (function := _statistic(cells.name(row)))}
    others = [row for row in rows if _is_plain(cells, row) and row not in named]

    def agrees(row: int, field: Field) -> bool:
        own = cells.peek(row, field)
        values = [value for r in others if (value := cells.peek(r, field)) is not None]
        known = own is not None and len(values) > 1
        return known and math.isclose(own or 0, named[row](values), rel_tol=_ROUNDED)

    return {
        row
        for row in named
        if MEAN.fullmatch(cells.name(row).strip(" :*."))
        or _has_no_figures(cells, row)
        or (agrees(row, "demand") and agrees(row, _rate(cells)))
    }


def check_names(cells: CellReader, rows: tuple[int, ...]) -> None:
    """Refuse rows whose product is empty or listed twice."""
    first_seen: dict[str, int] = {}
    for row in rows:
        name = cells.name(row)
        if not name:
            cells.refuse(row, "product", "is empty. Type a name or code.")
        elif first_seen.setdefault(name, row) != row:
            other = cells.table.row_numbers[first_seen[name]]
            where = f"is also in row {other}"
            if other == cells.table.row_numbers[row]:
                where = "has two rows in a sheet that was joined"
            cells.refuse(row, "product", f"{where}. Merge the two, or rename one.")


def in_words(left_out: Sequence[LeftOut]) -> tuple[str, ...]:
    """A sentence for each row, or for each reason that many rows share."""
    by_reason: dict[str, list[LeftOut]] = {}
    for each in left_out:
        by_reason.setdefault(each.reason, []).append(each)
    sentences = []
    for reason, rows in by_reason.items():
        left = "left off the wheel" if reason == LAUNCH else "left out"
        if len(rows) > _LISTED and reason == ON_ANOTHER_LINE:
            sentences.append(f"{len(rows):,} rows are left out, as they are for other lines.")
            continue
        if len(rows) > _LISTED:
            names = listing([shorten(each.title) or f"row {each.row}" for each in rows], _LISTED)
            sentences.append(f"{len(rows):,} rows are {left}, each because {reason}: {names}.")
            continue
        for each in rows:
            name = in_brackets(each.title)
            sentences.append(f"Row {each.row}{name} is {left}: {reason}.")
    return tuple(sentences)
