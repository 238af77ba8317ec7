"""How often each product is made today, as the table gives it."""

import math
from dataclasses import dataclass

from elsp.model.errors import InputError
from elsp.model.line import Line, Product
from elsp.planning.today import TYPED_ROUNDING
from elsp.tables.reading.line import Reading


@dataclass(frozen=True)
class TodayTyped:
    """Today's plan as far as it is filled in. `intervals` are by product, and 0 where missing.

    `clashes` are the products whose lot and interval disagree, each with how long that lot lasts.
    `unreadable` holds the reader's messages on cells that it could not read.
    """

    line: Line
    intervals: tuple[float, ...] = ()
    clashes: tuple[tuple[Product, float], ...] = ()
    unreadable: tuple[str, ...] = ()

    @property
    def missing(self) -> list[Product]:
        return [p for p, time in zip(self.line.products, self.intervals, strict=False) if not time]

    @property
    def begun(self) -> bool:
        return bool(self.intervals or self.unreadable)

    @property
    def whole(self) -> bool:
        return bool(self.intervals) and not (self.missing or self.clashes)


def typed_today(reading: Reading) -> TodayTyped:
    """Read each product's interval today from the table's intervals or lots."""
    line = reading.line
    try:
        every, lots = reading.side_column("today_every"), reading.side_column("today_lot")
    except InputError as error:
        return TodayTyped(line, unreadable=tuple(fault.message for fault in error.faults))
    if all(value is None for value in every + lots):
        return TodayTyped(line)
    intervals, clashes = [], []
    for product, interval, lot in zip(line.products, every, lots, strict=True):
        lasts = (lot or 0) / product.demand
        if interval and lasts and not math.isclose(interval, lasts, rel_tol=TYPED_ROUNDING):
            clashes.append((product, lasts))
        intervals.append(interval or lasts)
    return TodayTyped(line, tuple(intervals), tuple(clashes))
