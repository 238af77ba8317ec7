"""The one signature of all solvers."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.random import Generator

from elsp.model.search import Options
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Task:
    """`known` holds schedules to start from. They may be for other figures, and need not fit."""

    problem: Problem
    options: Options
    known: list[Schedule]
    rng: Generator
    monitor: Monitor


# A solver returns its best few schedules, or none. Each must keep every limit.
Solver = Callable[[Task], list[Schedule]]
