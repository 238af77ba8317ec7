"""The runs as production orders for the ERP: a row for each, with what has become of it."""

from elsp.analysis.week.changes import order_changes
from elsp.reports.rows import Rows
from elsp.reports.week.briefing import Briefing
from elsp.work.handing_over import is_news

HEADERS = ("Order", "Product", "Machine", "Quantity", "Unit", "Start", "End", "Status", "Made")


def order_rows(*briefings: Briefing) -> Rows:
    """The production orders as rows, machine by machine.

    `Quantity` is what is still to be made, so it is 0 for a closed order.
    """
    news = any(is_news(each.work, each.schedule) for each in briefings)
    return [
        dict(
            zip(
                HEADERS,
                (
                    change.run.number,
                    change.run.product,
                    briefing.floor.machine,
                    change.after.quantity if change.after else 0.0,
                    briefing.schedule.line.units.quantity,
                    change.run.start,
                    change.run.end,
                    change.status,
                    change.made,
                ),
                strict=True,
            )
        )
        for briefing in briefings
        for change in order_changes(briefing.work, briefing.schedule, of_erp=True, with_news=news)
        if change.status != "moved away"  # the other machine lists it as changed
    ]
