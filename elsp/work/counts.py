"""What a new stock count does to a machine's week."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from elsp.model.week import Batch, WorkingWeek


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
