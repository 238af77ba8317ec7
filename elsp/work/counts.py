"""What a new stock count does to the week's work."""

from dataclasses import replace

from elsp.model.week import WorkingWeek
from elsp.tables.table import Plant
from elsp.tables.weekly.updates import Update, stock_counts


def after_update(week: WorkingWeek, found: Update, plant: Plant) -> WorkingWeek:
    """Only the products that the count left out go on with an old or an expected figure."""
    if "on_hand" not in found.fields:
        return week
    stock = stock_counts(found.table, plant)[0]
    old = {name: held for name in found.kept if (held := stock.get(name)) is not None}
    expected = tuple(each for each in week.expected if each.product in old)
    return replace(week, not_recounted=tuple(old.items()), expected=expected)
