"""A dated schedule: the runs from today's stock, and what becomes of the stock."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.timeline import Timeline
from elsp.model.week import Batch, DatedRun, Follow, Issue, Order, Skipped, WorkingWeek


def negligible(product: Product) -> float:
    """A quantity that comes of rounding a count, a lot or a time.

    It is 2 units, or an hour's demand if that is less. An order is missed by half a unit already.
    Times are given to the second, so it is never less than what is sold or made in one.
    """
    rounding = min(2.0, product.demand) if sells_steadily(product) else 0.5
    return max(rounding, max(2 * product.demand, product.production_rate) / 3600)


def sells_steadily(product: Product) -> bool:
    """Whether the table's demand goes on, where no forecast says otherwise."""
    return product.demand > 0 and not product.make_to_order


@dataclass(frozen=True)
class Shortage:
    """Stock below a level from `start`. `quantity` is the deepest that it gets."""

    product: str
    start: dt.datetime
    until: dt.datetime
    quantity: float


@dataclass(frozen=True)
class StockPath:
    """Stock at each moment at which its slope changes, in working time.

    Where an order leaves, the moment comes twice: with the stock before, and after.
    """

    times: tuple[dt.datetime, ...]
    stock: tuple[float, ...]


@dataclass(frozen=True)
class LateOrder:
    """A customer's order that the stock cannot meet on its day.

    `missing` of it is not there when it is due. It is whole at `ready`, if that is in sight.
    """

    order: Order
    missing: float
    ready: dt.datetime | None


@dataclass(frozen=True)
class ExpiringBatch:
    """A batch that expires before it is used up.

    `left` of it is unused when it expires, even if the batches that expire first go first.

    It is then written off. Stock that was counted with no dates is not, since its age is not known:
    it is `undated`, and expires as if it had been made at the start.
    """

    batch: Batch
    left: float
    undated: bool = False


@dataclass(frozen=True)
class Leftover:
    """The stock on `day` of a product that has a last date or is discontinued."""

    product: str
    day: dt.date
    quantity: float


@dataclass(frozen=True)
class ScheduleCost:
    """What the weeks shown cost. Holding counts stock above 0, in the usual working hours."""

    changeovers: float
    holding: float

    @property
    def total(self) -> float:
        return self.changeovers + self.holding


@dataclass(frozen=True)
class Overflow:
    """More pallets than the warehouse holds, from `start`. `pallets` is the most that are over."""

    start: dt.datetime
    until: dt.datetime
    pallets: float


@dataclass(frozen=True)
class Overload:
    """A line that cannot keep up with its demand.

    Demand takes the share `load` of the usual week at top speed, which is 1 or more.

    `hours_a_week` are missing for ever. Of those, `changing_a_week` are for the changeovers of the
    runs that were planned. `gives_out` is when the first product runs out, or None if none does in
    sight. `hours_missing` would make what is short at the end of the weeks shown, with its share
    of changeovers.
    """

    load: float
    hours_a_week: float
    gives_out: dt.datetime | None
    hours_missing: float
    changing_a_week: float = 0.0


@dataclass(frozen=True)
class DatedSchedule:
    """A checked schedule: dated runs from today's stock, and the stock that results.

    It has every run whose changeover begins from `start` to `end`.

    `plan` is the wheel, or None if the schedule `follows` the cost and needs none. `line` has
    today's figures, and `stock` is the count as it was given.
    `shortages` are below 0, and `dips` below `safety_stock`. From the date `settled`, every run is
    on the wheel and safety stock is whole; None if that is not in sight. `record` is what a later
    schedule needs in order to go on from this one.

    `paths` have the stock that may be sold. `pallets` is the total of all of this machine's stock,
    or None if a product has no pallet size. `overflows` count `pallets_elsewhere` too. Under a
    limit, `pallets_in_sight` goes on past the weeks shown, for as far as is planned.
    `short_by_freezing` names the products that would not run out if no run were frozen or edited.
    If the search was `stopped`, these are the best runs that it had found.
    """

    plan: Plan | None = field(repr=False)
    line: Line = field(repr=False)
    week: WorkingWeek = field(repr=False)
    stock: Mapping[str, float | None] = field(repr=False)
    timeline: Timeline = field(repr=False, compare=False)
    start: dt.datetime
    end: dt.datetime
    runs: tuple[DatedRun, ...] = field(repr=False)
    shortages: tuple[Shortage, ...]
    dips: tuple[Shortage, ...] = field(repr=False)
    paths: Mapping[str, StockPath] = field(repr=False)
    safety_stock: Mapping[str, float] = field(repr=False)
    skipped: tuple[Skipped, ...] = field(repr=False)
    settled: dt.date | None
    notes: tuple[str, ...]
    record: Issue = field(repr=False)
    late_orders: tuple[LateOrder, ...] = field(default=(), repr=False)
    expiring: tuple[ExpiringBatch, ...] = field(default=(), repr=False)
    pallets: StockPath | None = field(default=None, repr=False)
    overflows: tuple[Overflow, ...] = field(default=(), repr=False)
    overload: Overload | None = field(default=None, repr=False)
    short_by_freezing: tuple[str, ...] = field(default=(), repr=False)
    pallets_elsewhere: StockPath | None = field(default=None, repr=False)
    pallets_in_sight: StockPath | None = field(default=None, repr=False)
    leftovers: tuple[Leftover, ...] = field(default=(), repr=False)
    cost: ScheduleCost = ScheduleCost(0.0, 0.0)
    follows: Follow = "wheel"
    stopped: bool = field(default=False, repr=False)
