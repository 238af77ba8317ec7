"""The stock that will not be sold: batches that expire, and what a product leaves at its end."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence

from elsp.model.dated import ExpiringBatch, Leftover, negligible, sells_steadily
from elsp.model.run_rules import selling_life
from elsp.model.week import Batch, DatedRun
from elsp.scheduling.demand import Demand


def expiring(demand: Demand) -> tuple[ExpiringBatch, ...]:
    """The batches that expire before they are used up, the soonest first."""
    line = demand.line
    dated = [
        ExpiringBatch(batch, left)
        for batch, left in demand.unused(demand.limit)
        if demand.expiry(batch) < demand.limit
    ]
    found = [
        each
        for each in (*dated, *_undated(demand))
        if each.left > negligible(line.products[line.index[each.batch.product]])
    ]
    return tuple(sorted(found, key=lambda each: each.batch.expires))


def _undated(demand: Demand) -> Iterator[ExpiringBatch]:
    """Counted stock with no dates that would outlast its shelf life, even if it were new."""
    in_batches = Counter[str]()
    for batch in demand.week.batches:
        in_batches[batch.product] += batch.quantity  # type: ignore[assignment]
    for place, product in enumerate(demand.line.products):
        life, counted = selling_life(product), demand.count.get(product.name) or 0.0
        undated = counted - in_batches[product.name]
        if undated > 0 and life < demand.limit * (10 if sells_steadily(product) else 1):
            gone = float(demand.sold[place].at(life) + demand.written_off[place].at(life))
            days = math.floor(7 * product.max_cover / demand.timeline.pattern.hours_per_week)  # type: ignore[operator]
            batch = Batch(product.name, undated, demand.week.first_day + dt.timedelta(days))
            yield ExpiringBatch(batch, min(undated, counted - gone), undated=True)


def leftovers(
    demand: Demand, stock: Sequence[float], runs: Sequence[DatedRun], last_shown: dt.date
) -> Iterator[Leftover]:
    """The stock that is left of each product that comes to an end.

    On the last date, if that is in sight. A discontinued product's is as the weeks shown end.
    """
    for place, product in enumerate(demand.line.products):
        day = product.last_date
        if not day or demand.end_of(day) > demand.horizon:
            day = last_shown if product.discontinued else None
        if day:
            made = sum(run.quantity for run in runs if run.product == product.name)
            promised = demand.ordered[place].values[-1] - demand.ordered[place].at(
                demand.end_of(day)
            )
            left = (
                stock[place] + made - float(demand.outflow[place].at(demand.end_of(day)) + promised)
            )
            if left > negligible(product):
                yield Leftover(product.name, day, left)
