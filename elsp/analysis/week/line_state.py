"""What is on the line at a new start."""

from collections.abc import Sequence

from elsp.scheduling.due_runs import DueRun, WhatRan
from elsp.work.worked import Worked


def on_the_line(machine: Worked, due: Sequence[DueRun], ran: WhatRan) -> tuple[str, float]:
    """The product, and what is left of its run. The planner's own figures count, where given."""
    if begun := [each for each in due if each.begun]:
        product, rest = begun[-1].run.product, begun[-1].left
    else:
        carried = (run.quantity for run in machine.runs[:1] if run.reason == "carried over")
        product, rest = machine.work.own.on_line, 0.0 if due else sum(carried)
    if ran.on_line not in (None, product):
        product, rest = ran.on_line or "", 0.0
    return product, float(rest if ran.in_progress is None else ran.in_progress)
