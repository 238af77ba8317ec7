"""A plan: one cycle of timed runs, whatever policy made it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from elsp.model import turns
from elsp.model.changeovers import Changeover
from elsp.model.errors import NoPlanError
from elsp.model.line import Line, per_pallet
from elsp.model.policies import POLICY_NAMES, POLICY_SPECS, RATE_NAMES, Policy, Rates

Ending = Literal["finished", "stopped", "time-limit"]


@dataclass(frozen=True, slots=True)
class Run:
    """One run of a wheel: a setup from `setup_start`, then production from `start` to `end`.

    A run of two speeds goes at `slow_rate` until `slow_until`, and then at top speed. Its `rate` is
    the mean.
    """

    product: str
    setup_start: float
    start: float
    end: float
    rate: float
    quantity: float
    slow_rate: float | None = None
    slow_until: float | None = None

    def stretches(self) -> list[tuple[float, float, float]]:
        """The start, the end and the quantity of each part that has one speed."""
        if self.slow_rate is None or self.slow_until is None:
            return [(self.start, self.end, self.quantity)]
        slowly = self.slow_rate * (self.slow_until - self.start)
        return [
            (self.start, self.slow_until, slowly),
            (self.slow_until, self.end, self.quantity - slowly),
        ]


@dataclass(frozen=True)
class Cost:
    """What a plan costs per time unit, and the parts of that.

    `setup` is for all changeovers, start-up losses and cleans. `holding` is for all stock, and
    `rounding_stock`, `unreleased_stock` and `Plan.safety_cost` are parts of it.
    """

    setup: float
    holding: float
    slowing: float = 0.0
    rounding_stock: float = 0.0
    unreleased_stock: float = 0.0

    @property
    def total(self) -> float:
        return self.setup + self.holding + self.slowing


@dataclass(frozen=True)
class Plan:
    """A product wheel: one cycle of timed runs that repeats for ever, with its cost.

    `proven` says that the plan is optimal in the sense that `proof` gives.

    No plan of the four policies costs less than `lower_bound`. `ended` says why the search ended.
    `wheel_length` is the length that was asked for, in periods. A product whose multiplier is above
    it has an occasional place in the wheel, and the cycle is then several turns of the wheel.
    With `clean_periods` the cycle begins after a clean, and so does each period, or each week of
    shorter periods. The first run after a clean has no changeover.

    A plan of two speeds has the same policy's `fixed` plan as `one_speed`. If none keeps the limit
    on stock value, it has its own runs at their mean speeds, without that limit.
    """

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
    wheel_length: int | None = None
    whole_multipliers: bool = False
    clean_periods: bool = False
    one_speed: "Plan | None" = field(default=None, compare=False, repr=False)

    @property
    def gap(self) -> float:
        """The cost is at most this share above that of the best plan of the four policies."""
        return max(0.0, self.cost.total / self.lower_bound - 1)

    @property
    def gap_percent(self) -> float:
        """Rounded up to a tenth, so that 'at most' stays true."""
        return math.ceil(round(1000 * self.gap, 6)) / 10

    @property
    def title(self) -> str:
        return f"{POLICY_NAMES[self.policy]}, {RATE_NAMES[self.rates]}"

    @property
    def proof(self) -> str:
        """What is proven about the plan, as words that follow 'It is'. Empty if nothing is."""
        return POLICY_SPECS[self.policy].proof if self.proven else ""

    @property
    def dated(self) -> "Plan":
        """The plan that a dated schedule follows, whose runs have one speed each."""
        if self.rates != "flexible":
            return self
        if self.one_speed is None:
            raise NoPlanError(
                "A dated schedule has one speed for each run, and no such plan was found within "
                "the limits. Ease the limits on stock."
            )
        return self.one_speed

    @property
    def periods_per_clean(self) -> int:
        """0 if the plan counts on no clean."""
        return turns.periods_per_clean(self.line, self.basic_period) * self.clean_periods

    @cached_property
    def after_clean(self) -> tuple[bool, ...]:
        """By run, whether it is the first on a clean line."""
        if not (every := self.periods_per_clean):
            return (False,) * len(self.runs)
        periods = [number // every for number in self.periods_of_runs()]
        return tuple(not at or number != periods[at - 1] for at, number in enumerate(periods))

    @cached_property
    def changeovers(self) -> tuple[Changeover, ...]:
        """What each run's changeover needs, with start-up loss. The first run follows the last."""
        places = [self.line.index[run.product] for run in self.runs]
        return tuple(
            turns.changeover_into(self.line, None if clean else places[at - 1], places[at])
            for at, clean in enumerate(self.after_clean)
        )

    @cached_property
    def allowances(self) -> tuple[Changeover, ...]:
        """What is kept free after each run, for its cleans and between its largest lots."""
        if not turns.has_allowances(self.line):
            return (turns.NOTHING,) * len(self.runs)
        places = [self.line.index[run.product] for run in self.runs]
        lots, times = [r.quantity for r in self.runs], [r.end - r.start for r in self.runs]
        return tuple(turns.allowances(self.line, places, lots, times, self.after_clean))

    @cached_property
    def safety_stock(self) -> tuple[float, ...]:
        """By product, the one in force: the table's own, or more if the service level needs it."""
        runs = self.runs_by_product()
        return tuple(
            self.line.safety_stock_for(product, max(run.quantity for run in runs[product.name]))
            for product in self.line.products
        )

    @property
    def safety_cost(self) -> float:
        """The part of `cost.holding` that is for safety stock."""
        pairs = zip(self.line.products, self.safety_stock, strict=True)
        return sum(product.holding_cost * stock for product, stock in pairs)

    @cached_property
    def mean_stock(self) -> tuple[float, ...]:
        """By product, the mean over the cycle, with its safety and standing stock."""
        cycle, runs = self.cycle_length, self.runs_by_product()
        return tuple(
            opening
            - product.demand * cycle / 2
            + sum(
                quantity * (1 - (start + end) / 2 / cycle)
                for run in runs[product.name]
                for start, end, quantity in run.stretches()
            )
            for product, opening in zip(self.line.products, self.opening_stock, strict=True)
        )

    @property
    def mean_stock_value(self) -> float | None:
        """The mean worth of all stock at unit cost. None if a product has no unit cost."""
        costs = [p.unit_cost for p in self.line.products if p.unit_cost is not None]
        if len(costs) < len(self.line.products):
            return None
        return sum(cost * stock for cost, stock in zip(costs, self.mean_stock, strict=True))

    @cached_property
    def peak_pallets(self) -> float | None:
        """The most pallets that all products fill at one moment. None if one has no pallet size."""
        weights = per_pallet(self.line)
        return peak_stock(self, weights) if all(weights) else None

    def period_loads(self) -> list[float]:
        """The share of each period that runs and changeovers fill; with none, of the cycle."""
        period = self.basic_period or self.cycle_length
        busy = [0.0] * round(self.cycle_length / period)
        numbers = self.periods_of_runs() if self.basic_period else [0] * len(self.runs)
        for number, run, allowance in zip(numbers, self.runs, self.allowances, strict=True):
            busy[number] += run.end - run.setup_start + allowance.time
        return [time / period for time in busy]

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


def one_speed_notes(chosen: Rates, followed: Plan | None, line: Line | None = None) -> list[str]:
    """What a list of dated runs has to say, if two speeds were chosen for this line."""
    if chosen != "flexible" or followed is None:
        return []
    most, held = line and line.max_stock_value, followed.mean_stock_value or 0.0
    if most and round(held) > round(most):
        return [
            "A dated run has one speed, so each run is listed at its mean speed. The stock is then "
            f"worth {held:,.0f} on average, and only two speeds keep it within {most:,.0f}."
        ]
    return [
        "A dated run has one speed, so the run list follows the plan that is slowed at one speed "
        f"({followed.line.units.cost_text(followed.cost.total)}), and not the one with two."
    ]


def peak_stock(plan: Plan, weights: Sequence[float] | None = None) -> float:
    """The most that all products hold at one moment, with a unit of each counted at its weight.

    The total can rise only during a run, and no run slows down, so it is highest at the end of one.
    """
    line = plan.line
    weights = weights or [1.0] * len(line.products)
    sold = sum(weight * p.demand for weight, p in zip(weights, line.products, strict=True))
    peak = supplied = sum(w * held for w, held in zip(weights, plan.opening_stock, strict=True))
    for run in plan.runs:
        supplied += weights[line.index[run.product]] * run.quantity
        peak = max(peak, supplied - sold * run.end)
    return peak
