"""The words of the step from one schedule to the next."""

from collections.abc import Sequence

from elsp.model.line import Line
from elsp.model.moments import time_text
from elsp.model.units import count_text
from elsp.model.week import DatedRun, FirmRun


def run_text(line: Line, run: DatedRun) -> str:
    return f"{line.units.quantity_text(run.quantity)} by {time_text(run.end)}"


def frozen_warning(runs: Sequence[FirmRun]) -> str:
    if not runs:
        return ""
    last = time_text(max(run.start for run in runs))
    return (
        f"This start passes {count_text(len(runs), 'frozen run')}, up to {last}. Scheduling from "
        "here takes them as made. If the date is a slip, press Cancel."
    )
