"""Every product once per cycle, with idle time going to the highest d·h (Silver 1990)."""

from dataclasses import replace

import numpy as np

from elsp.solvers.arrays import ROUNDING
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, back_to_back, periodic, slowed
from elsp.solvers.task import Task


def solve(task: Task) -> list[Schedule]:
    """The optimum, or nothing if the limits leave no cycle length."""
    problem = task.problem
    setups = problem.setup_time.sum()
    low, high = map(float, problem.limits.period_range(np.ones(problem.size)))
    low = max(low, setups / problem.spare)
    if low > high * (1 + ROUNDING):
        return []
    order = np.argsort(-problem.weight, kind="stable")
    cycle = _best_cycle(problem, min(low, high), high)

    room = problem.limits.room[order] * cycle
    extra = np.empty(problem.size)
    extra[order] = np.clip(problem.spare * cycle - setups - (room.cumsum() - room), 0, room)
    starts = back_to_back(problem, np.argsort(extra > 0, stable=True), problem.load * cycle + extra)
    schedule = periodic(problem, cycle, np.zeros(problem.size, dtype=int), starts)
    return [replace(slowed(problem, schedule, extra[schedule.product]), proven=True)]


def _best_cycle(problem: Problem, low: float, high: float) -> float:
    """The cost is convex in T, in pieces: one for each product that takes the last idle time."""
    order = np.argsort(-problem.weight, kind="stable")
    worth = np.append(problem.weight[order], 0) / 2
    stretch = np.append(problem.limits.room[order], 0)
    setups, setup_cost = problem.setup_time.sum(), problem.setup_cost.sum()
    left = problem.spare - (stretch.cumsum() - stretch)
    earlier = (worth * stretch).cumsum() - worth * stretch
    slope = problem.slope.sum() - earlier - worth * left
    candidates = np.concatenate(
        [np.sqrt(setup_cost / slope[slope > 0]), setups / left[left > 0], [low]]
    ).clip(low, high)
    candidates = candidates[candidates > 0]
    cost = setup_cost / candidates + (np.outer(candidates, slope) + worth * setups).max(axis=1)
    return float(candidates[cost.argmin()])
