"""Costs that no plan of the four policies can go below. docs/bounds.md has the proofs.

Pins, a given period and a largest multiplier are left out, so one bound serves every policy. A
period that begins clean spares one changeover.
"""

from collections.abc import Callable, Iterator
from typing import Any

from elsp.solvers.bounds import flows, waiting
from elsp.solvers.bounds.plain import Relaxation, relax
from elsp.solvers.economic import TINY
from elsp.solvers.memory import Memory
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

__all__ = ["Relaxation", "lower_bound", "relax"]

_memory: Memory[float] = Memory()


def lower_bound(problem: Problem, monitor: Monitor, tight: bool) -> float:
    """The best of the bounds. Without `tight`, or once stopped, the quick plain one."""
    bound = max(relax(problem).bound, TINY)
    if tight:
        if problem.setups.depend_on_order:  # the same bound at one speed and at two
            bound = max(bound, _recalled(flows.bound, problem, monitor))
        if waiting.may_help(problem):
            bound = max(bound, _recalled(waiting.bound, problem, monitor))
    return bound


def _recalled(
    bound: Callable[[Problem, Monitor], float], problem: Problem, monitor: Monitor
) -> float:
    figures = bound is flows.bound, *_figures(problem)
    return _memory.recall(
        figures, monitor, lambda: 0.0 if monitor.stopped else bound(problem, monitor)
    )


def _figures(problem: Problem) -> Iterator[Any]:
    """All that the bounds read."""
    limits = problem.limits
    yield from (problem.load, problem.weight, problem.safety_floor, problem.safety_factor)
    yield from (problem.running_cost, problem.setups.time, problem.setups.cost)
    if fresh := problem.setups.after_clean:
        yield from (fresh.time, fresh.cost, limits.period, problem.setups.clean_every)
    yield from (limits.shortest, limits.longest, limits.room, limits.max_load)
