"""What a solver returns: a cycle of runs as arrays, priced by the solvers' own formulas."""

from dataclasses import dataclass, replace

import numpy as np

from elsp.model import turns
from elsp.model.plan import Cost
from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array, repeats
from elsp.solvers.problem import Problem
from elsp.solvers.stock import StockLimit, peak_cycle_stock, stock_misfit

# Plans whose costs differ by less than this share count as equal, and the handier one is taken.
TIE = 0.0005
_HALVINGS = 50  # of the range of a price, which leaves fifteen digits


@dataclass(frozen=True, eq=False)
class Schedule:
    """One cycle of runs as arrays, as a solver returns it.

    Runs in time order: the first four arrays are (runs,), and `multipliers` (products,).

    A run starts, after its changeover, at its product's lowest stock, and its lot lasts `cover`.
    """

    product: Array
    start: Array
    duration: Array
    cover: Array
    cycle: float
    period: float | None = None
    multipliers: Array | None = None
    proven: bool = False

    def cost(self, problem: Problem) -> Cost:
        """Without the standing stock, which is the same in every wheel."""
        held = self._held(problem, problem.weight)
        added = np.maximum(self.duration - problem.load[self.product] * self.cover, 0).sum()
        changing = problem.setups.costs_along(self.product, self.period_numbers)
        safety = problem.safety_cost(self.longest_covers).sum()
        if curved := problem.curved:
            safety += curved.holding @ curved.beyond_own(self.longest_covers)
        return Cost(
            setup=float((changing + self.allowances(problem)[1]).sum() / self.cycle),
            holding=float(held / self.cycle + safety),
            slowing=float(problem.running_cost * added / self.cycle),
        )

    def _held(self, problem: Problem, weight: Array) -> float:
        """What one cycle's lots cost to hold, at these weights by product."""
        weight, cover = weight[self.product], self.cover
        if not problem.two_speeds:
            return costs.stock_cost(weight, cover, self.duration).sum()
        running, room = problem.load[self.product] * cover, problem.limits.room[self.product]
        extra = self.duration - running
        return costs.two_speed_stock_cost(weight, cover, running, extra, room).sum()

    def changeover_times(self, problem: Problem) -> Array:
        """(runs,)"""
        return problem.setups.times_along(self.product, self.period_numbers)

    def allowances(self, problem: Problem) -> Array:
        """(2, runs): the time and the cost that each needs for its further runs and cleans."""
        if (line := problem.allowing) is None:
            return np.zeros((2, len(self.product)))
        lots = self.cover * np.array([p.demand for p in line.products])[self.product]
        clean = problem.setups.follows_clean(self.period_numbers)
        runs = (column.tolist() for column in (self.product, lots, self.duration, clean))
        return np.array(turns.allowances(line, *runs)).T

    def at_top_speed(self, problem: Problem) -> "Schedule":
        """The same lots from the same starts, with no run slowed."""
        return replace(self, duration=problem.load[self.product] * self.cover)

    def stock_value(self, problem: Problem) -> float:
        """The mean, to compare with `limits.value.most`. 0 where that limit is not given."""
        limit = problem.limits.value
        held = self._held(problem, limit.weight)
        return float(held / self.cycle + self._safety(problem, limit))

    def peak_pallets(self, problem: Problem) -> float:
        """To compare with `limits.pallets.most`. 0 where that limit is not given."""
        limit = problem.limits.pallets
        if not limit.given:
            return 0.0
        runs = self.product, self.start, self.duration, self.cover
        sawtooths = peak_cycle_stock(limit.weight, *runs, self.cycle)
        return float(sawtooths + self._safety(problem, limit))

    def _safety(self, problem: Problem, limit: StockLimit) -> float:
        covers, curved = self.longest_covers, problem.curved
        beyond = limit.per_unit @ curved.beyond_own(covers) if curved and limit.given else 0.0
        return float(limit.safety(covers) + beyond)

    def stock_misfit(self, problem: Problem) -> float:
        """By what share it breaks the two limits on stock, added up. 0 if it keeps both."""
        limits = problem.limits
        by_value = stock_misfit(self.stock_value(problem), limits.value.most)
        return float(by_value + stock_misfit(self.peak_pallets(problem), limits.pallets.most))

    @property
    def longest_covers(self) -> Array:
        """(products,)"""
        longest = np.zeros(self.product.max() + 1)
        np.maximum.at(longest, self.product, self.cover)
        return longest

    @property
    def first_runs(self) -> Array:
        """(products,): where each first appears."""
        return np.unique(self.product, return_index=True)[1]

    @property
    def order(self) -> Array:
        """(products,): all of them, by how far into its period each first starts."""
        return np.argsort(self.start[self.first_runs] % (self.period or self.cycle), kind="stable")

    @property
    def period_numbers(self) -> Array:
        """(runs,): the period of each, from 0. A cycle with no periods is one."""
        return ((self.start + self.duration / 2) // (self.period or self.cycle)).astype(int)

    def busy(self, problem: Problem) -> Array:
        """(periods,): the time that runs, changeovers and allowances take in each."""
        times = self.duration + self.changeover_times(problem) + self.allowances(problem)[0]
        return np.bincount(
            self.period_numbers, times, round(self.cycle / (self.period or self.cycle))
        )


def periodic(problem: Problem, period: float, multipliers: Array, first_start: Array) -> Schedule:
    """Each product at top speed, every so many periods from its first start."""
    periods = int(np.lcm.reduce(multipliers))
    counts = periods // multipliers
    product, turn = repeats(counts)
    cover = period * multipliers[product].astype(float)
    start = first_start[product] + turn * cover
    order = np.argsort(start, kind="stable")
    product, start, cover = product[order], start[order], cover[order]
    duration = problem.load[product] * cover
    return Schedule(product, start, duration, cover, period * float(periods), period, multipliers)


def back_to_back(problem: Problem, order: Array, duration: Array) -> Array:
    """Each product's start, when they go round in this order from time 0."""
    start = np.empty(problem.size)
    lengths = problem.setups.times_along(order) + duration[order]
    start[order] = lengths.cumsum() - duration[order]
    return start


def slowed(problem: Problem, schedule: Schedule, gaps: Array) -> Schedule:
    """Lengthen each run into the gap after it, where that pays and the limits allow.

    Under a maximum load, the time that a period has left goes to its runs that gain most.
    """
    if problem.two_speeds:
        return _slowed_in_two_speeds(problem, schedule, gaps)
    product, cover = schedule.product, schedule.cover
    gain = costs.slowing_gain(problem.weight[product], cover, problem.running_cost)
    extra = np.clip(gaps, 0, problem.limits.room[product] * cover) * (gain > 0)
    if problem.limits.max_load < 1:
        allowed = problem.limits.max_load * (schedule.period or schedule.cycle)
        left, periods = allowed - schedule.busy(problem), schedule.period_numbers
        for run in np.argsort(-gain, kind="stable"):
            extra[run] = min(extra[run], max(left[periods[run]], 0))
            left[periods[run]] -= extra[run]
    extra[extra < ROUNDING * cover] = 0
    return replace(schedule, duration=schedule.duration + extra)


def _slowed_in_two_speeds(problem: Problem, schedule: Schedule, gaps: Array) -> Schedule:
    """Under a maximum load, each period's time gets the price at which its runs just fit."""
    product, cover, periods = schedule.product, schedule.cover, schedule.period_numbers
    weight, room = problem.weight[product], problem.limits.room[product]

    def wanted(price: Array) -> Array:
        return gaps.clip(0, costs.two_speed_extra(weight, cover, room, price[periods]))

    left = problem.limits.max_load * (schedule.period or schedule.cycle) - schedule.busy(problem)
    price = np.full(len(left), problem.running_cost)
    if problem.limits.max_load < 1:
        too_low, price = price, price + (weight * cover).max()
        for _ in range(_HALVINGS):
            middle = (too_low + price) / 2
            over = np.bincount(periods, wanted(middle), len(left)) > left
            too_low, price = np.where(over, middle, too_low), np.where(over, price, middle)
    extra = wanted(price)
    return replace(schedule, duration=schedule.duration + extra * (extra >= ROUNDING * cover))
