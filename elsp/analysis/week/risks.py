"""What goes wrong in a schedule and can still be acted on, as one list with the worst first."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from elsp.model.dated import DatedSchedule, Shortage
from elsp.model.line import Product

# No change of plan can save safety stock that is used up within the first shift.
_TOO_SOON_HOURS = 8.0
# Safety stock is there to be used. A dip is a risk only once it takes more than this share of it.
_DEEP = 0.5
_NEARLY_OUT = 0.75  # past this share, one large order would empty the shelf: always a risk
_FURTHER = 0.2  # of the safety stock: a smaller fall after the start is not worth moving a run for


class Trouble(IntEnum):
    """The kinds of risk, the worst first.

    A late order leads, since it is often what makes other products run out.
    """

    LATE_ORDER = 0
    RUNS_OUT = 1
    OVERFLOW = 2
    BATCH_EXPIRES = 3
    LOT_TOO_OLD = 4
    STOCK_TOO_OLD = 5
    BELOW_SAFETY_STOCK = 6


class Risk(NamedTuple):
    """One thing that goes wrong in a schedule.

    It happens `times` times from `start`. `until` is None if it is not over by the end.

    `quantity` is the most that is missing, or left over. An overflow has no `product`, and its
    quantity is in pallets. `reference` is the number of an order or a batch.
    """

    trouble: Trouble
    product: Product | None
    start: dt.datetime
    until: dt.datetime | None = None
    quantity: float | None = None
    times: int = 1
    reference: str = ""


def risks(schedule: DatedSchedule) -> list[Risk]:
    """List what goes wrong in a schedule, the worst first.

    Of shortages, the one that lacks the most days of its own demand comes first.
    """
    short = {shortage.product for shortage in schedule.shortages}
    dips = (d for d in schedule.dips if d.product not in short and _calls_for_action(schedule, d))
    found = [
        *_by_product(schedule, Trouble.RUNS_OUT, schedule.shortages),
        *_late_orders(schedule),
        *_overflow(schedule),
        *_too_old(schedule),
        *_by_product(schedule, Trouble.BELOW_SAFETY_STOCK, dips),
    ]
    return sorted(found, key=lambda risk: (risk.trouble, -_depth(risk), risk.start))


def is_assumed(schedule: DatedSchedule, risk: Risk) -> bool:
    """Whether a risk is that of a product whose stock was not counted, but only assumed."""
    return bool(risk.product and risk.product.name in schedule.record.uncounted)


def _calls_for_action(schedule: DatedSchedule, dip: Shortage) -> bool:
    """A count that is already low is a risk if it nearly runs out, or falls on after a shift."""
    safety, hours = schedule.safety_stock[dip.product], schedule.timeline.usual_hours
    if dip.quantity <= _DEEP * safety:
        return False
    if dip.quantity > _NEARLY_OUT * safety or hours(dip.start) >= _TOO_SOON_HOURS:
        return True
    missing_at_first = max(0.0, safety - schedule.paths[dip.product].stock[0])
    falls_on = dip.quantity - missing_at_first > _FURTHER * safety
    return falls_on and hours(dip.until) >= 2 * _TOO_SOON_HOURS


def _depth(risk: Risk) -> float:
    if risk.product and risk.trouble in (Trouble.RUNS_OUT, Trouble.BELOW_SAFETY_STOCK):
        return (risk.quantity or 0.0) / (risk.product.demand or risk.product.production_rate)
    return 0.0


def _product(schedule: DatedSchedule, name: str) -> Product:
    return schedule.line.products[schedule.line.index[name]]


def _whole(quantity: float) -> int:
    return math.ceil(round(quantity, 6))


def _over_by(schedule: DatedSchedule, until: dt.datetime) -> dt.datetime | None:
    return until if until < schedule.end else None


def _by_product(
    schedule: DatedSchedule, trouble: Trouble, spells: Iterable[Shortage]
) -> Iterator[Risk]:
    grouped = defaultdict(list)
    for spell in spells:
        grouped[spell.product].append(spell)
    for name, own in grouped.items():
        start, until = min(s.start for s in own), _over_by(schedule, max(s.until for s in own))
        deepest = _whole(max(spell.quantity for spell in own))
        yield Risk(trouble, _product(schedule, name), start, until, deepest, len(own))


def _late_orders(schedule: DatedSchedule) -> Iterator[Risk]:
    for late in schedule.late_orders:
        order, missing = late.order, _whole(late.missing)
        product, due = _product(schedule, order.product), dt.datetime.combine(order.due, dt.time())
        yield Risk(Trouble.LATE_ORDER, product, due, late.ready, missing, reference=order.number)


def _overflow(schedule: DatedSchedule) -> Iterator[Risk]:
    if spells := schedule.overflows:
        most, until = max(s.pallets for s in spells), _over_by(schedule, spells[-1].until)
        yield Risk(Trouble.OVERFLOW, None, spells[0].start, until, _whole(most), len(spells))


def _too_old(schedule: DatedSchedule) -> Iterator[Risk]:
    for expiring in schedule.expiring:
        batch, left = expiring.batch, round(expiring.left)
        product = _product(schedule, batch.product)
        expires = dt.datetime.combine(batch.expires, dt.time())
        trouble = Trouble.STOCK_TOO_OLD if expiring.undated else Trouble.BATCH_EXPIRES
        yield Risk(trouble, product, expires, None, left, reference=batch.label)
    starts = defaultdict(list)
    for run in schedule.runs:
        if run.outlasts:
            starts[run.product].append(run.start)
    for name, own in starts.items():
        yield Risk(Trouble.LOT_TOO_OLD, _product(schedule, name), own[0], times=len(own))
