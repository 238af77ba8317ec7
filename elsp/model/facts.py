"""What is true of the plant, whichever machine is open: its date, stock, demand and closures.

Each fact is held here once. A machine's `WorkingWeek` is worked out from them, and never saved.
"""

import datetime as dt
from dataclasses import dataclass, field
from typing import Literal

from elsp.model.calendar import Span, require_plain_times
from elsp.model.ceilings import LARGEST_NUMBER, require_within
from elsp.model.week import Batch, Forecast, Order, WorkingWeek

StockSource = Literal["table", "file", "typed"]
WHOLE_PLANT = ""  # in place of a machine's name
# How long the past is remembered: a monthly count is the oldest that a plant would still use.
REMEMBERED = dt.timedelta(weeks=6)
_LARGEST = int(LARGEST_NUMBER)
WHOLE_WITHIN = 2  # units: an order that lacks no more than this is whole


@dataclass(frozen=True)
class Stock:
    """A product's stock on the day `as_of`. A `quantity` of None says that it is not known.

    It was last counted on `counted_on`, and has been `carried` through the runs and sales since.
    With no dates it is a figure of the table, which holds for any start. Where machines share a
    product, `parts` has what each one's share has become since the count.
    """

    quantity: float | None
    source: StockSource = "table"
    counted_on: dt.date | None = None
    as_of: dt.date | None = None
    carried: bool = False
    batches: tuple[Batch, ...] = ()
    parts: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for quantity in (self.quantity or 0, *self.parts.values()):
            require_within("A product's stock", quantity, -_LARGEST, _LARGEST)
        require_plain_times("The date of a stock count", self.counted_on, self.as_of)

    def is_for(self, start: dt.date) -> bool:
        return self.as_of in (None, start)


@dataclass(frozen=True)
class Closures:
    """When a machine, or the whole plant, is shut: for whole `days`, and for `hours` of others."""

    days: tuple[dt.date, ...] = ()
    hours: tuple[Span, ...] = ()

    def __post_init__(self) -> None:
        WorkingWeek(closed=self.days, closed_hours=self.hours)  # which checks them

    def __bool__(self) -> bool:
        return bool(self.days or self.hours)

    def __or__(self, other: "Closures") -> "Closures":
        """Hours that meet are joined."""
        hours: list[Span] = []
        for span in sorted({*self.hours, *other.hours}):
            if hours and span.start <= hours[-1].end:
                earlier = hours.pop()
                span = Span(earlier.start, max(earlier.end, span.end))
            hours.append(span)
        return Closures(tuple(sorted({*self.days, *other.days})), tuple(hours))

    def __sub__(self, other: "Closures") -> "Closures":
        """Without the other's days and hours. Parts of those days are open again too."""
        midnights = [dt.datetime.combine(day, dt.time()) for day in other.days]
        hours = list(self.hours)
        for cut in (*other.hours, *(Span(at, at + dt.timedelta(1)) for at in midnights)):
            ends = (
                piece
                for span in hours
                for piece in (
                    Span(span.start, min(span.end, cut.start)),
                    Span(max(span.start, cut.end), span.end),
                )
            )
            hours = [piece for piece in ends if piece.hours > 0]
        return Closures(tuple(day for day in self.days if day not in other.days), tuple(hours))


@dataclass(frozen=True)
class Made:
    """What a run had really made at the last start, and what was `left` for it to make.

    `lacking` is what it stopped short of its order.
    """

    quantity: float
    left: float = 0.0
    lacking: float = 0.0

    @property
    def is_cut_short(self) -> bool:
        """Whether it is less than its order, if nothing more is made."""
        return self.lacking + self.left > WHOLE_WITHIN


@dataclass(frozen=True)
class Flow:
    """By product, what was `made` and what was `sold` from `since` to the end of that day."""

    since: dt.datetime
    made: dict[str, float]
    sold: dict[str, float]

    def __post_init__(self) -> None:
        require_plain_times("A day that has been worked", self.since)


@dataclass(frozen=True)
class Facts:
    """The plant's start, stock, demand and closures, held once for all machines.

    No `start` means next Monday, and no `start_time` the first shift that begins on that day.

    A product that is not in `stock` has its figure in the table. `closures` are by machine, and
    `made` by order number. The `shipped` orders and the `flows` are those of the last few weeks:
    with them an old count is brought up to date, and the start can be taken back. `counts` has the
    date of each recent count by a digest of its figures, so that one which comes again is known.
    `made_for` has, by order number, the machine whose share of a split product a moved run is for.
    """

    start: dt.date | None = None
    start_time: dt.time | None = None
    weeks: int = 4
    stock: dict[str, Stock] = field(default_factory=dict)
    forecast: tuple[Forecast, ...] = ()
    orders: tuple[Order, ...] = ()
    shipped: tuple[Order, ...] = ()
    closures: dict[str, Closures] = field(default_factory=dict)
    made: dict[str, Made] = field(default_factory=dict)
    flows: tuple[Flow, ...] = ()
    counts: dict[str, dt.date] = field(default_factory=dict)
    made_for: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        WorkingWeek(self.start, self.start_time, self.weeks)  # which checks them

    @property
    def first_day(self) -> dt.date:
        return WorkingWeek(self.start).first_day

    @property
    def now(self) -> dt.datetime:
        """The start as a moment. A day with no time begins at midnight."""
        return WorkingWeek(self.start, self.start_time).now

    def closed(self, machine: str) -> Closures:
        """The plant's closures, with this machine's own."""
        none = Closures()
        return self.closures.get(WHOLE_PLANT, none) | self.closures.get(machine, none)
