"""The one signature of all solvers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from numpy.random import Generator

from elsp.model.search import Options
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Task:
    """What a solver is asked: a problem, its options, and the monitor to report to.

    `known` holds schedules to start from. They may be for other figures, and need not fit.

    A solver that finds nothing within the limits on stock puts into `over_limit` the schedule
    that came nearest, which keeps every other limit.
    """

    problem: Problem
    options: Options
    known: list[Schedule]
    rng: Generator
    monitor: Monitor
    over_limit: list[Schedule] = field(default_factory=list)

    def briefly(self, *known: Schedule) -> "Task":
        """From these plans, or else its own. A search looks further only if none of them fits."""
        options = replace(self.options, polish_only=True)
        return replace(self, options=options, known=list(known) or self.known)

    def without_stock_limits(self) -> "Task":
        limits = self.problem.limits
        value, pallets = (replace(each, most=math.inf) for each in (limits.value, limits.pallets))
        limits = replace(limits, value=value, pallets=pallets)
        return replace(self, problem=replace(self.problem, limits=limits))


# A solver returns its best few schedules, or none. Each must keep every limit.
Solver = Callable[[Task], list[Schedule]]
