"""Many machines' wheels at once, side by side in the worker processes. None is sought twice."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from elsp import workers
from elsp.model.errors import CutShortError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.search import Watcher
from elsp.planning.assignment.site import Machine, Site, with_only, with_stock_limits
from elsp.planning.cycle import Planner
from elsp.solvers.monitor import Monitor


class WheelTask(NamedTuple):
    """These products on this machine, within its share of the plant's limits on stock."""

    machine: str
    products: frozenset[str]
    max_pallets: float | None = None
    max_stock_value: float | None = None


class Wheels:
    """`found` has None for a task that no wheel fits, and lacks one that was stopped."""

    def __init__(self, site: Site, monitor: Monitor) -> None:
        self.site, self.monitor = site, monitor
        self.found: dict[WheelTask, Plan | None] = {}

    def line(self, task: WheelTask) -> Line:
        line = with_only(self.site.machines[task.machine].line, task.products)
        return with_stock_limits(line, task.max_pallets, task.max_stock_value)

    def seek(self, tasks: Iterable[WheelTask]) -> None:
        new = [task for task in dict.fromkeys(tasks) if task not in self.found]
        if self.monitor.stopped or not new:
            return
        machines = [replace(self.site.machines[t.machine], line=self.line(t)) for t in new]
        found = workers.spread(_wheel, zip(machines), lambda _: self.monitor.still_busy())
        for done, (at, (finished, plan)) in enumerate(found, 1):
            if finished or plan:
                self.found[new[at]] = plan
            self.monitor.report("search", done, len(new), float("inf"))


def _wheel(machine: Machine, watcher: Watcher) -> tuple[bool, Plan | None]:
    """Whether the search ran to its end, and its plan. The tight bound can wait for the winners."""
    planner = Planner(machine.line, replace(machine.options, tight_bound=False), watcher)
    try:
        plan = planner.find(machine.policy, machine.rates)
    except CutShortError:
        plan = None
    return not planner.monitor.stopped, plan
