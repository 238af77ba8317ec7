"""What becomes of the counted batches, if those that expire first are used first."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from elsp.model.calendar import LAST_YEAR
from elsp.model.dated import ExpiringBatch, negligible
from elsp.model.week import Batch
from elsp.scheduling.demand import Demand

Stock = Mapping[str, float | None]


def expiring(demand: Demand, stock: Stock) -> tuple[ExpiringBatch, ...]:
    """Soonest first."""
    line = demand.line
    found = [
        ExpiringBatch(batch, left)
        for batch, left in left_of_batches(demand, stock, demand.limit)
        if _expiry(demand, batch.expires) < demand.limit
        and left > negligible(line.products[line.index[batch.product]])
    ]
    return tuple(sorted(found, key=lambda each: each.batch.expires))


def left_of_batches(demand: Demand, stock: Stock, until: float) -> Iterator[tuple[Batch, float]]:
    """The line's batches, and what is unused of each at the usual hour `until`, or at expiry."""
    by_product = defaultdict(list)
    for batch in demand.week.batches:
        if batch.product in demand.line.index:
            by_product[batch.product].append(batch)
    for name, batches in by_product.items():
        place, listed = demand.line.index[name], sum(batch.quantity for batch in batches)
        # If the stock has since been set lower than the batches, the oldest are taken to be gone.
        gone = 0.0 if (counted := stock.get(name)) is None else max(0.0, listed - counted)
        for batch in sorted(batches, key=lambda batch: batch.expires):
            wanted = gone + demand.until(place, min(until, _expiry(demand, batch.expires)))
            used = min(batch.quantity, max(0.0, wanted))
            gone -= used
            yield batch, batch.quantity - used


def _expiry(demand: Demand, day: dt.date) -> float:
    """Some systems write the year 9999 for 'never'."""
    return demand.end_of(day) if day.year <= LAST_YEAR else math.inf
