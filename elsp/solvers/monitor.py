"""The one channel between a running search and whoever is watching it."""

import math
import time

from elsp.model.plan import Ending
from elsp.model.policies import Policy, Rates
from elsp.model.search import Phase, Progress, Watcher


class Monitor:
    """Once a search has been told to stop, every later stage returns what it has at hand."""

    def __init__(self, watcher: Watcher | None = None, time_limit: float | None = None) -> None:
        self.watcher = watcher
        self.deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self.ended: Ending = "finished"
        self.begin("basic-period", "full", 0.0)

    def begin(self, policy: Policy, rates: Rates, safety_cost: float) -> None:
        """Name the stage. Solvers leave out the cost of safety stock, which no plan changes."""
        self.policy, self.rates, self.safety_cost = policy, rates, safety_cost

    @property
    def stopped(self) -> bool:
        if self.ended == "finished" and time.monotonic() >= self.deadline:
            self.ended = "time-limit"
        return self.ended != "finished"

    def report(
        self,
        phase: Phase,
        step: int,
        steps: int,
        best: float,
        mean: float = math.inf,
        fitting: float | None = None,
    ) -> bool:
        """Pass on a snapshot, and say whether to stop. Infinity stands for 'nothing fits'."""
        if self.watcher is not None:
            costs = self._whole(best), self._whole(mean)
            snapshot = Progress(self.policy, self.rates, phase, step, steps, *costs, fitting)
            if self.watcher(snapshot) and self.ended == "finished":
                self.ended = "stopped"
        return self.stopped

    def _whole(self, cost: float) -> float | None:
        return float(cost + self.safety_cost) if cost < math.inf else None
