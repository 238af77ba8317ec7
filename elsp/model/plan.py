"""A plan: one cycle of timed runs, whatever policy made it."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from elsp.model.line import Line

Policy = Literal["common-cycle", "basic-period", "staggered", "time-varying"]
Rates = Literal["full", "fixed"]
Ending = Literal["finished", "stopped", "time-limit"]
POLICIES: tuple[Policy, ...] = get_args(Policy)
RATES: tuple[Rates, ...] = get_args(Rates)

POLICY_NAMES: dict[Policy, str] = {
    "common-cycle": "Everything every cycle",
    "basic-period": "All start in period 1",
    "staggered": "Staggered periods",
    "time-varying": "Free order, varying lots",
}
RATE_NAMES: dict[Rates, str] = {"full": "traditional", "fixed": "fixed rate"}


@dataclass(frozen=True, slots=True)
class Run:
    """A setup from `setup_start`, then production at one rate from `start` to `end`."""

    product: str
    setup_start: float
    start: float
    end: float
    rate: float
    quantity: float


@dataclass(frozen=True)
class Cost:
    """Per time unit."""

    setup: float
    holding: float

    @property
    def total(self) -> float:
        return self.setup + self.holding


@dataclass(frozen=True)
class Plan:
    """`proven` says that no plan of this policy is cheaper; `ended` why the search ended."""

    line: Line
    policy: Policy
    rates: Rates
    cycle_length: float
    runs: tuple[Run, ...]
    opening_stock: tuple[float, ...]
    cost: Cost
    lower_bound: float
    basic_period: float | None = None
    multipliers: tuple[int, ...] | None = None
    proven: bool = False
    ended: Ending = "finished"

    @property
    def gap(self) -> float:
        """The cost is at most this share above that of the best plan of any policy."""
        return max(0.0, self.cost.total / self.lower_bound - 1)

    @property
    def gap_percent(self) -> float:
        """Rounded up to a tenth, so that 'at most' stays true."""
        return math.ceil(round(1000 * self.gap, 6)) / 10

    @property
    def title(self) -> str:
        return f"{POLICY_NAMES[self.policy]}, {RATE_NAMES[self.rates]}"

    def periods_of_runs(self) -> list[int]:
        """The period that each run belongs to, from 0. Only for a plan that has periods."""
        assert self.basic_period is not None
        if self.policy == "staggered":
            return [int((run.start + run.end) / 2 // self.basic_period) for run in self.runs]
        # Counted from the product's first run, so that an overfull period 1 shows as such.
        first = {run.product: run.start for run in reversed(self.runs)}
        return [round((run.start - first[run.product]) / self.basic_period) for run in self.runs]

    def runs_by_product(self) -> dict[str, list[Run]]:
        grouped: dict[str, list[Run]] = {name: [] for name in self.line.names}
        for run in self.runs:
            grouped[run.product].append(run)
        return grouped
