"""What is on the line at a new start."""

from collections.abc import Sequence

from elsp.model.dated import DatedSchedule
from elsp.scheduling.moving_on import DueRun


def on_the_line(
    schedule: DatedSchedule, due: Sequence[DueRun], on_line: str | None, left: float | None
) -> tuple[str, float]:
    """The product, and what is left of its run. The planner's own figures count, where given."""
    begun = [each for each in due if each.made or each.left]
    if begun:
        product, rest = begun[-1].run.product, begun[-1].left
    else:
        carried = (run.quantity for run in schedule.runs[:1] if run.reason == "carried over")
        product, rest = schedule.week.on_line, 0.0 if due else sum(carried)
    if on_line not in (None, product):
        product, rest = on_line or "", 0.0
    return product, float(rest if left is None else left)
