"""The runs as production orders for the ERP: one row for each, and nothing else."""

from elsp.reports.rows import Rows
from elsp.reports.week.briefing import Briefing

HEADERS = ("Order", "Product", "Machine", "Quantity", "Unit", "Start", "End")


def order_rows(*briefings: Briefing) -> Rows:
    """Machine by machine, and each machine's in the order of time."""
    return [
        dict(
            zip(
                HEADERS,
                (
                    briefing.floor.order_number(run),
                    run.product,
                    briefing.floor.machine,
                    run.quantity,
                    briefing.schedule.line.units.quantity,
                    run.start,
                    run.end,
                ),
                strict=True,
            )
        )
        for briefing in briefings
        for run in briefing.schedule.runs
    ]
