"""The one channel between a running search and whoever is watching it."""

import math
import time

from elsp.model.plan import Ending
from elsp.model.policies import Policy, Rates
from elsp.model.search import Phase, Progress, Watcher


class Monitor:
    """Passes a search's progress to its watcher, and tells the search when to stop.

    Once a search has been told to stop, every later stage returns what it has at hand.

    `mishaps` lists what went wrong and was worked round, so that tests can see it. `fixed_cost`
    is what every plan pays and the searches leave out. It is added to each cost that they report.
    """

    def __init__(
        self, watcher: Watcher | None = None, time_limit: float | None = None, fixed_cost: float = 0
    ) -> None:
        self.watcher, self.fixed_cost = watcher, fixed_cost
        self.deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self.ended: Ending = "finished"
        self.mishaps: list[str] = []
        self.begin("basic-period", "full")

    def begin(self, policy: Policy, rates: Rates) -> None:
        """Name the stage that later reports belong to."""
        self.policy, self.rates = policy, rates
        self._latest = Progress(policy, rates, "search", 0, 1, None)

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
        quartiles: tuple[float, float] | None = None,
    ) -> bool:
        """Pass on a snapshot, and say whether to stop. Infinity stands for 'nothing fits'."""
        if self.watcher is not None:
            fixed = self.fixed_cost
            lowest, average = (float(c) + fixed if c < math.inf else None for c in (best, mean))
            quartiles = quartiles and (quartiles[0] + fixed, quartiles[1] + fixed)
            stage = self.policy, self.rates, phase
            self._latest = Progress(*stage, step, steps, lowest, average, fitting, quartiles)
        return self.still_busy()

    def report_compiling(self) -> None:
        """Say once that a wait for the compiler is ahead."""
        self.report("compiling", 0, 1, math.inf)
        self.begin(self.policy, self.rates)

    def still_busy(self) -> bool:
        """From within a long step: repeat the last snapshot, and say whether to stop."""
        if self.watcher is not None and self.watcher(self._latest) and self.ended == "finished":
            self.ended = "stopped"
        return self.stopped
