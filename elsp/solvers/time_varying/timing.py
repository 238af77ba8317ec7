"""The cost of a sequence of runs, as a function of the slack that follows each run.

From one start to the next there is the run at top speed, its slack, and the next setup. A lot
covers demand until its product's next start, so the covers solve a linear system in the slack.
Any slack of 0 or more gives a plan that runs; only the limits on lots and period need a fine.
"""

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.time_varying.covers import covers_system
from elsp.solvers.time_varying.wheel import Wheel


class Timing:
    """Several wheels at once, padded to one length. A long wheel must come alone."""

    def __init__(self, problem: Problem, wheels: list[Wheel]) -> None:
        self.problem, self.wheels = problem, wheels
        width = max(map(len, wheels))
        self.real = np.arange(width) < np.array([len(wheel) for wheel in wheels])[:, None]
        product = self._padded([wheel.product for wheel in wheels])
        following = self._following(product, product[:, 0])
        self.load, self.slope, self.worth, self.stretch, self.shortest = (
            values[product] * self.real
            for values in (
                problem.load,
                problem.slope,
                problem.weight / 2,
                problem.limits.room,
                problem.limits.shortest,
            )
        )
        self.longest = np.where(self.real, problem.limits.longest[product], np.inf)
        self.next_setup = problem.setup_time[following] * self.real
        self.setup_cost = (problem.setup_cost[product] * self.real).sum(axis=1)
        self.cycle = np.array([wheel.cycle for wheel in wheels])
        self.tightest = self.next_setup.sum(axis=1) / problem.spare
        if problem.limits.period:
            wanted = np.rint(np.log2(self.cycle / problem.limits.period))
            needed = np.ceil(np.log2(self.tightest / problem.limits.period + 1e-30) - 1e-9)
            self.cycle = problem.limits.period * 2 ** np.maximum(wanted, needed).clip(0)
        successor = self._padded([wheel.successor for wheel in wheels])
        self.system = covers_system(successor, self.load, self.real, problem.size)

    def _padded(self, rows: list[Array]) -> Array:
        padded = np.zeros(self.real.shape, dtype=rows[0].dtype)
        padded[self.real] = np.concatenate(rows)
        return padded

    def _following(self, values: Array, after_last: Array) -> Array:
        """For each run, the value of the next."""
        following = np.roll(values, -1, axis=1)
        following[np.arange(len(values)), self.real.sum(axis=1) - 1] = after_last
        return following

    def covers(self, slack: Array) -> Array:
        return self.system.forward(self.next_setup + slack)

    def first_slack(self) -> Array:
        """The slack that comes nearest to the wheels' own start times."""
        start = self._padded([wheel.start for wheel in self.wheels])
        ends = start[:, 0] + [wheel.cycle for wheel in self.wheels]
        gaps = (self._following(start, ends) - start) * self.real
        covers = self._padded([wheel.cover for wheel in self.wheels])
        slack = np.maximum(gaps - self.next_setup - self.load * covers, 1e-9 * gaps) + 1e-100
        total = np.maximum(self.cycle - self.tightest, 1e-6 * self.cycle) * self.problem.spare
        return slack * self.real * (total / slack.sum(axis=1))[:, None]

    def cycles(self, slack: Array) -> Array:
        return self.tightest + slack.sum(axis=1) / self.problem.spare

    def score(self, slack: Array, stiffness: float) -> tuple[Array, Array]:
        """Cost per time unit, times one plus the fines, and its gradient by the slack."""
        problem, cycle = self.problem, self.cycles(slack)
        cover = np.maximum(self.covers(slack), 1e-15 * cycle[:, None] * self.real)
        per_cover = self.slope * cover
        by_cover, by_slack = 2 * per_cover, np.zeros(())
        if problem.slows:
            extra, used = slack, np.ones(())
            if problem.speed_limited:
                # The corner where a run meets its minimum speed is rounded off for the gradient.
                room = self.stretch * cover
                width = room * (2 / stiffness) + 1e-12 * cycle[:, None]
                over = ((slack - room) / width + 0.5).clip(0, 1)
                extra, used = np.minimum(slack - over**2 * width / 2, room), 1 - over
                by_cover -= self.worth * room * over
            per_cover = per_cover - self.worth * extra
            by_cover -= self.worth * extra
            by_slack = -self.worth * cover * used
        cost = (self.setup_cost + (per_cover * cover).sum(axis=1)) / cycle
        by_cycle, fine = -cost / cycle, np.zeros(len(cost))
        if problem.limits.on_lots:
            allowed = np.clip(cover, self.shortest, self.longest)
            size = np.where(allowed == cover, 1.0, allowed)
            misfit = (cover - allowed) / size
            off = (cycle / self.cycle - 1) * bool(problem.limits.period)
            fine = stiffness * ((misfit**2).mean(axis=1) * 4 + off**2)
            pull = 2 * stiffness * cost / (1 + fine)
            by_cover += (pull * cycle)[:, None] * misfit / size * 4 / misfit.shape[1]
            by_cycle += pull * off / self.cycle
        gradient = (self.system.back(by_cover) + by_slack) / cycle[:, None]
        gradient += (by_cycle / problem.spare)[:, None]
        return cost * (1 + fine), gradient * (1 + fine)[:, None] * self.real

    def timed(self, slack: Array, scores: Array) -> list[Wheel]:
        gaps = self.next_setup + slack + self.load * self.covers(slack)
        ends = gaps.cumsum(axis=1)
        return [
            Wheel(wheel.product, (end - gap)[: len(wheel)], float(end[-1]), float(score))
            for wheel, gap, end, score in zip(self.wheels, gaps, ends, scores, strict=True)
        ]
