"""A dated schedule: the runs from today's stock, and what becomes of the stock."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field

from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.timeline import Timeline
from elsp.model.week import DatedRun, Issue, WorkingWeek


def negligible(product: Product) -> float:
    """A quantity that comes of rounding a count or a lot: 2 units, or an hour's demand if less."""
    return min(2.0, product.demand)


@dataclass(frozen=True)
class Shortage:
    """Stock below a level from `start`. `quantity` is the deepest that it gets."""

    product: str
    start: dt.datetime
    until: dt.datetime
    quantity: float


@dataclass(frozen=True)
class Skipped:
    """A turn of the wheel that the product does not need."""

    product: str
    when: dt.datetime


@dataclass(frozen=True)
class StockPath:
    """Stock at each moment at which its slope changes, in working time."""

    times: tuple[dt.datetime, ...]
    stock: tuple[float, ...]


@dataclass(frozen=True)
class DatedSchedule:
    """Every run whose changeover begins from `start` to `end`, and the stock that results.

    `plan` is the wheel and `line` today's figures. `stock` is the count as it was given.
    `shortages` are below 0, and `dips` below `safety_stock`. From the date `settled`, every run is
    on the wheel and safety stock is whole; None if that is not in sight. `record` is what a later
    schedule needs in order to go on from this one.
    """

    plan: Plan = field(repr=False)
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
