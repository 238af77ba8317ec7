"""What a later file of average demand would change."""

from elsp.reports.rows import Rows
from elsp.tables.table import cell_text
from elsp.tables.weekly.updates import Update


def change_rows(found: Update) -> Rows:
    names = (cell_text(name).strip() for name in found.table.cells("product"))
    titles = dict(zip(names, found.table.titles(), strict=True))
    return [
        {
            "Product": titles.get(c.product, c.product),
            "What": c.what,
            "Was": c.before,
            "Would be": c.after,
        }
        for c in found.changes
    ]
