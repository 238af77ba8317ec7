"""Stock carried from one start to a later one: what was there and was made, less what left."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from elsp.model.dated import sells_steadily
from elsp.model.facts import WHOLE_WITHIN, Flow
from elsp.model.line import Line
from elsp.model.week import Batch, Order, WorkingWeek
from elsp.scheduling.curves import INSTANT
from elsp.scheduling.due_runs import DueRun
from elsp.scheduling.problem import demand_of, with_wanted_launches


@dataclass(frozen=True)
class Carried:
    """One line's products at the new start. `stock` has those whose stock is known.

    The orders with a due date in `gone` have been taken off it, even where it did not meet them.
    """

    stock: dict[str, float]
    batches: tuple[Batch, ...]
    gone: frozenset[dt.date]
    flows: tuple[Flow, ...]


def carried(
    line: Line,
    week: WorkingWeek,
    stock: Mapping[str, float | None],
    due: Iterable[DueRun],
    later: WorkingWeek,
) -> Carried:
    """Carry the stock from the start of `week` to that of `later`.

    `due` may have runs of any machine.
    """
    timeline = week.timeline(line.units)
    now = timeline.usual_hours(later.timeline(line.units).begins)
    days = range((later.first_day - week.first_day).days + 1)
    edges = [timeline.usual_before(week.first_day + dt.timedelta(day)) for day in days]
    hours = np.unique(np.clip([0.0, *edges, now], 0, now))
    line = with_wanted_launches(line, week, stock)
    demand = demand_of(line, week, timeline, len(days) // 7 + 1, stock)
    sold = np.array([own.at(hours) for own in demand.sold])
    sold[:, 0] = 0.0  # overdue orders leave at the start, and belong to the first day
    made = np.zeros_like(sold)
    for run, quantity, _ in due:
        if run.product in line.index:
            start, end = (min(now, timeline.usual_hours(at)) for at in (run.start, run.end))
            done = np.interp(hours, [start - INSTANT, end], [0, quantity])
            made[line.index[run.product], 1:] += done[1:]
    left = {}
    for place, product in enumerate(line.products):
        held = stock.get(product.name)
        # With no steady demand, a product that was never counted is taken to have had none.
        moved = not sells_steadily(product) and (made[place, -1] or sold[place, -1])
        if (held is not None or moved) and product.name not in week.guests:
            gone = sold[place, -1] + demand.written_off[place].at(now + INSTANT)
            left[product.name] = float((held or 0.0) + made[place, -1] - gone)
    batches = [
        replace(batch, quantity=float(round(unused)))
        for batch, unused in demand.unused(now)
        if demand.expiry(batch) > now + INSTANT and unused >= 0.5
        if batch.product not in week.guests
    ]

    def by_name(amounts: Sequence[float]) -> dict[str, float]:
        pairs = zip(line.names, amounts, strict=True)
        return {name: round(q, 2) for name, q in pairs if q and name not in week.guests}

    flows = tuple(
        Flow(timeline.usual_moment(since), by_name(output), by_name(sales))
        for since, output, sales in zip(
            hours.tolist(), np.diff(made).T.tolist(), np.diff(sold).T.tolist(), strict=False
        )
    )
    shipped = frozenset(day for day, hour in demand.leaves.items() if hour <= now + INSTANT)
    return Carried(left, tuple(batches), shipped, flows)


def unmet(gone: Sequence[Order], stock: Mapping[str, float]) -> tuple[Order, ...]:
    """What is still owed of orders that were taken off this stock. The last are short first."""
    owed: dict[str, float] = defaultdict(float)
    found = []
    for order in sorted(gone, key=lambda order: order.due)[::-1]:
        short = round(-stock.get(order.product, 0.0) - owed[order.product])
        if short > WHOLE_WITHIN:
            found.append(replace(order, quantity=float(min(order.quantity, short))))
            owed[order.product] += found[-1].quantity
    return tuple(reversed(found))


def with_owed(stock: Mapping[str, float], owed: Iterable[Order]) -> dict[str, float]:
    """The carried stock, with what is still owed of orders put back.

    What is owed stays an open order, so it is no backlog as well.

    Fractions of a unit are kept: rounding would add up from week to week, and call for other runs.
    """
    whole = dict(stock)
    for order in owed:
        whole[order.product] += order.quantity
    return {name: round(quantity, 3) for name, quantity in whole.items()}


def as_shipped(gone: Iterable[Order], first_day: dt.date) -> tuple[Order, ...]:
    """An order that was overdue on `first_day` left on that day, on top of its demand."""
    return tuple(o if o.due >= first_day else replace(o, due=first_day, extra=True) for o in gone)
