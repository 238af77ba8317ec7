"""What a later file of average demand would change."""

from elsp.reports.rows import Rows
from elsp.tables.weekly.updates import Update


def change_rows(found: Update) -> Rows:
    titles = found.table.titles_by_name()
    return [
        {
            "Product": titles.get(c.product, c.product),
            "What": c.what,
            "Was": c.before,
            "Would be": c.after,
        }
        for c in found.changes
    ]
