"""The cost of a sequence of runs, as a function of the slack that follows each run.

From one start to the next there is the run at top speed, its slack, and the next setup. A lot
covers demand until its product's next start, so the covers solve a linear system in the slack.
Any slack of 0 or more gives a plan that runs; only the limits on lots and period need a fine.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from elsp.solvers.problem import Array, Problem

DENSE_RUNS = 160


@dataclass(frozen=True, eq=False)
class Wheel:
    """A cyclic sequence of runs with their start times, which need not fit yet."""

    product: Array
    start: Array
    cycle: float
    score: float = np.inf

    def __len__(self) -> int:
        return len(self.product)

    @cached_property
    def successor(self) -> Array:
        """Each run's next run of the same product, counting on into the next cycle."""
        order = np.argsort(self.product, kind="stable")
        ranked = self.product[order]
        last = np.append(ranked[1:] != ranked[:-1], True)
        after = np.append(order[1:], 0)
        after[last] = order[ranked.searchsorted(ranked[last])] + len(order)
        successor = np.empty_like(order)
        successor[order] = after
        return successor

    @cached_property
    def cover(self) -> Array:
        return np.concatenate([self.start, self.start + self.cycle])[self.successor] - self.start


class Timing:
    """Several wheels at once, padded to one length. A long wheel must come alone."""

    def __init__(self, problem: Problem, wheels: list[Wheel]) -> None:
        self.problem, self.wheels = problem, wheels
        width = max(map(len, wheels))
        self.real = np.arange(width) < np.array([len(wheel) for wheel in wheels])[:, None]
        product = self._padded([wheel.product for wheel in wheels])
        following = self._padded([np.append(w.product[1:], w.product[0]) for w in wheels])
        self.load, self.slope, self.worth, self.stretch, self.shortest = (
            values[product] * self.real
            for values in (
                problem.load,
                problem.slope,
                problem.weight / 2,
                problem.stretch,
                problem.shortest,
            )
        )
        self.longest = np.where(self.real, problem.longest[product], np.inf)
        self.next_setup = problem.setup_time[following] * self.real
        self.setup_cost = (problem.setup_cost[product] * self.real).sum(axis=1)
        self.cycle = np.array([wheel.cycle for wheel in wheels])
        self.tightest = self.next_setup.sum(axis=1) / problem.spare
        if problem.period:
            wanted = np.rint(np.log2(self.cycle / problem.period))
            needed = np.ceil(np.log2(self.tightest / problem.period + 1e-30) - 1e-9)
            self.cycle = problem.period * 2 ** np.maximum(wanted, needed).clip(0)
        if width <= DENSE_RUNS:
            self.response = self._dense_response()
        else:
            self.system, self.difference = self.equations()
            self.factors = splu(self.system.tocsc())

    def _padded(self, rows: list[Array]) -> Array:
        padded = np.zeros(self.real.shape, dtype=rows[0].dtype)
        padded[self.real] = np.concatenate(rows)
        return padded

    def _dense_response(self) -> Array:
        """Covers = response @ (setup + slack)."""
        successor = self._padded([wheel.successor for wheel in self.wheels])[:, :, None]
        runs, count = np.arange(self.real.shape[1]), self.real.sum(axis=1)[:, None, None]
        spanned = np.where(runs >= runs[:, None], runs < successor, runs + count < successor)
        spanned = (spanned & self.real[:, None]).astype(float)
        return np.linalg.solve(np.eye(len(runs)) - spanned * self.load[:, None], spanned)

    def equations(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """For one wheel: from times to setup + slack, and from times to covers.

        The times are the starts of every run but the first, which is at 0, and then the cycle.
        """
        wheel = self.wheels[0]
        runs = len(wheel)
        times = sparse.eye_array(runs + 1, runs, k=-1, format="csr")

        def until(later: Array) -> sparse.csr_array:
            return times[later % runs] + times[(later >= runs) * runs] - times[:runs]

        covers = until(wheel.successor)
        return until(np.arange(1, runs + 1)) - sparse.diags_array(self.load[0]) @ covers, covers

    def covers(self, slack: Array) -> Array:
        if self.real.shape[1] <= DENSE_RUNS:
            return (self.response @ (self.next_setup + slack)[:, :, None])[:, :, 0]
        return (self.difference @ self.factors.solve((self.next_setup + slack)[0]))[None]

    def _back(self, by_cover: Array) -> Array:
        if self.real.shape[1] <= DENSE_RUNS:
            return (by_cover[:, None] @ self.response)[:, 0]
        return self.factors.solve(self.difference.T @ by_cover[0], trans="T")[None]

    def first_slack(self) -> Array:
        """The slack that comes nearest to the wheels' own start times."""
        gaps = self._padded([np.diff(w.start, append=w.start[0] + w.cycle) for w in self.wheels])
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
        if problem.lot_limited:
            allowed = np.clip(cover, self.shortest, self.longest)
            size = np.where(allowed == cover, 1.0, allowed)
            misfit = (cover - allowed) / size
            off = (cycle / self.cycle - 1) * bool(problem.period)
            fine = stiffness * ((misfit**2).mean(axis=1) * 4 + off**2)
            pull = 2 * stiffness * cost / (1 + fine)
            by_cover += (pull * cycle)[:, None] * misfit / size * 4 / misfit.shape[1]
            by_cycle += pull * off / self.cycle
        gradient = (self._back(by_cover) + by_slack) / cycle[:, None]
        gradient += (by_cycle / problem.spare)[:, None]
        return cost * (1 + fine), gradient * (1 + fine)[:, None] * self.real

    def timed(self, slack: Array, scores: Array) -> list[Wheel]:
        gaps = self.next_setup + slack + self.load * self.covers(slack)
        ends = gaps.cumsum(axis=1)
        return [
            Wheel(wheel.product, (end - gap)[: len(wheel)], float(end[-1]), float(score))
            for wheel, gap, end, score in zip(self.wheels, gaps, ends, scores, strict=True)
        ]
