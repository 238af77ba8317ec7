"""The words of the step from one schedule to the next."""

from collections.abc import Iterable

from elsp.model.line import Line
from elsp.model.moments import time_text
from elsp.model.units import count_text, shorten
from elsp.model.week import DatedRun
from elsp.work.plant_schedule import is_in_force
from elsp.work.worked import Worked


def run_text(line: Line, run: DatedRun) -> str:
    """Describe a run by its number, its quantity and its end."""
    return f"{run.number}: {line.units.quantity_text(run.quantity)} by {time_text(run.end)}"


def frozen_warning(plant: Iterable[Worked]) -> str:
    """Warn if the new start takes frozen runs as made. Empty if it does not."""
    runs = [due.run for each in plant for due in each.due if due.run.reason == "frozen"]
    if not runs:
        return ""
    last = time_text(max(run.start for run in runs))
    passed = count_text(len(runs), "frozen run")
    return f"This start passes {passed}, up to {last}, and takes them as made."


def not_as_handed_over(machine: Worked) -> str:
    """Warn if the runs that are due differ from those on screen. Empty if they do not."""
    if machine.screen or not machine.due or is_in_force(machine.work):
        return ""
    last = machine.due[-1].run.setup_start
    shown = {(r.number, r.quantity) for r in machine.work.schedule.runs if r.setup_start <= last}
    if shown == {(due.run.number, due.run.quantity) for due in machine.due}:
        return ""
    whose = f" of {shorten(machine.work.machine)}" * bool(machine.work.machines)
    return (
        f"The latest schedule{whose} is not the one that was handed over. The runs that are taken "
        "as made are those that the floor was given."
    )
