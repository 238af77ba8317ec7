"""What a new stock count does to a machine's week."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from elsp.model.week import Batch, WorkingWeek
from elsp.tables.table import Plant
from elsp.tables.weekly.updates import Update, stock_counts


def recounted(
    week: WorkingWeek,
    left_out: Mapping[str, float | None],
    day: dt.date,
    batches: tuple[Batch, ...] = (),
) -> WorkingWeek:
    """Only the products that are `left_out` go on with an old or an expected figure."""
    old = {name: held for name, held in left_out.items() if held is not None}
    return replace(
        week,
        counted_on=day,
        not_recounted=tuple(old.items()),
        expected=tuple(each for each in week.expected if each.product in old),
        batches=(*(batch for batch in week.batches if batch.product in old), *batches),
    )


def after_update(week: WorkingWeek, found: Update, plant: Plant) -> WorkingWeek:
    """For a file of new demand that has a column of stock too."""
    if "on_hand" not in found.fields:
        return week
    stock = stock_counts(found.table, plant)[0]
    return recounted(week, {name: stock.get(name) for name in found.kept}, week.first_day)
