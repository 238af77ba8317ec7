"""Many machines' wheels at once, side by side in the worker processes. None is sought twice."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from elsp import workers
from elsp.model.errors import CutShortError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.search import Watcher
from elsp.model.some_products import with_only
from elsp.model.stock_limits import limits_broken
from elsp.planning.assignment.site import Machine, Site, with_stock_limits
from elsp.planning.conflicts import out_of_reach
from elsp.planning.cycle import Planner
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem


class WheelTask(NamedTuple):
    """A wheel to find: these products on this machine, within its share of the limits on stock."""

    machine: str
    products: frozenset[str]
    max_pallets: float | None = None
    max_stock_value: float | None = None


class Wheels:
    """Searches for machines' wheels, and remembers them.

    `found` has None for a task that no wheel fits, and lacks one that was stopped.

    Where no wheel keeps a task's share of the stock, it has the one that came nearest. `rough`
    holds wheels from quicker searches, which these searches start from.
    """

    def __init__(
        self, site: Site, monitor: Monitor, effort: float = 1.0, rough: "Wheels | None" = None
    ) -> None:
        self.site, self.monitor, self.effort, self.rough = site, monitor, effort, rough
        self.found: dict[WheelTask, Plan | None] = {}

    def seek(self, tasks: Iterable[WheelTask]) -> None:
        """Search for these wheels, until the search is stopped."""
        new = [task for task in dict.fromkeys(tasks) if task not in self.found]
        if self.monitor.stopped or not new:
            return
        found = workers.spread(
            _wheel, map(self._question, new), lambda _: self.monitor.still_busy()
        )
        for done, (at, (finished, plan)) in enumerate(found, 1):
            if finished or plan:
                self.found[new[at]] = plan
            self.monitor.report("search", done, len(new), float("inf"))

    def require(self, tasks: Iterable[WheelTask]) -> None:
        """As `seek`, but once the search is stopped, the rest get what can be had at once."""
        self.seek(wanted := list(tasks))
        for task in (task for task in wanted if task not in self.found):
            self.found[task] = _wheel(*self._question(task, time_limit=0), None)[1]

    def _question(
        self, task: WheelTask, time_limit: float | None = None
    ) -> tuple[Machine, WheelTask, Plan | None]:
        """The tight bound can wait for the winners."""
        machine = self.site.machines[task.machine]
        genetic = machine.options.genetic
        options = replace(
            machine.options,
            tight_bound=False,
            time_limit=time_limit,
            effort=self.effort,
            genetic=replace(genetic, generations=math.ceil(genetic.generations * self.effort)),
        )
        own = replace(machine, line=with_only(machine.line, task.products), options=options)
        return own, task, self.rough.found.get(task) if self.rough else None


def _wheel(
    machine: Machine, task: WheelTask, known: Plan | None, watcher: Watcher | None
) -> tuple[bool, Plan | None]:
    """Whether the search ran to its end, and its plan."""
    planner = Planner(_within_share(machine, task), machine.options, watcher)
    planner.offer([known] if known else [])
    try:
        plan = planner.find(machine.policy, machine.rates) or _nearest(planner, machine)
    except CutShortError:
        plan = None
    return not planner.monitor.stopped, plan


def _within_share(machine: Machine, task: WheelTask) -> Line:
    """A share that no wheel can keep is raised to the lower bound, or no search would run."""
    line = with_stock_limits(machine.line, task.max_pallets, task.max_stock_value)
    if not (task.max_pallets or task.max_stock_value):
        return line
    floors = out_of_reach(line, Problem.of(line, machine.rates, machine.options), machine.policy)
    return with_stock_limits(line, floors.get("max_pallets"), floors.get("max_stock_value"))


def _nearest(planner: Planner, machine: Machine) -> Plan | None:
    """The wheel that is least over its share. The machine's own limits on stock still hold."""

    def overshoot(plan: Plan) -> float:
        return sum(over.least / over.limit - 1 for over in limits_broken(planner.line, plan))

    plans = planner.for_policy(machine.policy).nearest(machine.policy, machine.rates)
    allowed = [replace(p, line=machine.line) for p in plans if not limits_broken(machine.line, p)]
    return min(allowed, key=overshoot, default=None)
