"""Today's way of running the line, as a plan like any other.

Each product is pinned to its interval today, and staggered periods are searched at top speed. So
today's plan gets the best order and timing that can be found, and the same replay and cost.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from elsp.model import ceilings
from elsp.model.line import Line, Product
from elsp.model.plan import Plan
from elsp.model.search import Options, StopLatch, Watcher
from elsp.model.stock_limits import without_stock_limits
from elsp.planning.cycle import Planner
from elsp.solvers.limits import longest_cover, shortest_cover

TYPED_ROUNDING = 0.02  # what a planner types is rounded, so figures this close count as the same
_PARTS = range(1, 8)  # of the usual period, that are tried as the period
_CYCLE = 48  # periods: intervals that fit no short cycle are rounded to what divides this many
_LONGEST_CYCLE = 240
_MOST_TRIALS = 8  # searches that bring products which were set free back towards their intervals

Why = Literal["min_lot", "max_cover", "period", "time"]


class Crowding(NamedTuple):
    """The least time that today's intervals ask of a period, with the quickest changeovers."""

    period: float
    mean: float
    longest_run: float
    longest: Product


@dataclass(frozen=True)
class Today:
    """Today's plan, with the intervals that it was made from.

    `intervals` are by product, as typed. `options` are those that `plan` was found under.

    `moved` has each product that the plan makes at another interval, with what stood in the way.
    The plan's line is without the limits on stock and load that today's intervals do not keep.
    `crowding` is given if no timetable was found for those intervals.
    """

    plan: Plan
    options: Options
    intervals: tuple[float, ...]
    moved: tuple[tuple[Product, Why], ...] = ()
    crowding: Crowding | None = None

    @property
    def typed(self) -> dict[str, float]:
        """The intervals as typed, by each product's name."""
        return dict(zip(self.plan.line.names, self.intervals, strict=True))

    @property
    def stock_value(self) -> float | None:
        return self.plan.mean_stock_value


def plan_today(
    line: Line, intervals: Sequence[float], options: Options, watcher: Watcher | None = None
) -> Today:
    """Find the best wheel in which each product keeps today's interval.

    Of `options`, the seed and the period count. Raises NoPlanError if the line has no wheel.
    """
    watch, free = StopLatch(watcher), replace(without_stock_limits(line), max_load=None)
    wanted = [
        _within_limits(line, p, time) for p, time in zip(line.products, intervals, strict=True)
    ]
    usual, crowding = options.period or min(wanted), None
    for period, multipliers in _pinnings(line, intervals, wanted, usual):
        own = Options(options.seed, period, tight_bound=options.tight_bound)
        planner = Planner(_pinned(free, multipliers), own, watch)
        if plan := planner.find("staggered", "full"):
            break
    else:
        plan, crowding = _nearest(planner), _crowding(planner, period, multipliers)
        own = replace(own, period=plan.basic_period)
    plan = _within_more_limits(plan, line, own, watch)
    moved = _moved(line, plan, intervals, wanted, [period * k for k in multipliers])
    return Today(plan, own, tuple(intervals), tuple(moved), crowding)


def _crowding(planner: Planner, period: float, multipliers: list[int]) -> Crowding:
    problem = planner.problems["full"]
    runs = problem.load * multipliers * period + problem.setup_time
    longest = planner.line.products[int(runs.argmax())]
    return Crowding(period, float((runs / multipliers).sum()), float(runs.max()), longest)


def _within_limits(line: Line, product: Product, interval: float) -> float:
    longest = longest_cover(line, product)
    return max(min(interval, longest) if longest > 0 else interval, shortest_cover(product))


def _pinnings(
    line: Line, typed: Sequence[float], wanted: list[float], usual: float
) -> Iterator[tuple[float, list[int]]]:
    """Periods with their multipliers. First the longest period that holds every interval, if one
    does; then the usual period, or the longest that every product's cover allows, with the nearest.
    """
    longest = min(longest_cover(line, product) for product in line.products)
    periods = [usual / parts for parts in _PARTS if usual / parts <= longest] or [min(wanted)]
    tried = None
    for period in periods:
        multipliers = _multipliers(line, wanted, period)
        each = zip(multipliers, wanted, typed, strict=True)
        if all(_same(k * period, time) for k, time, given in each if time == given):
            yield (tried := period), multipliers
            break
    if tried != periods[0]:
        yield periods[0], _multipliers(line, wanted, periods[0])


def _multipliers(line: Line, wanted: list[float], period: float) -> list[int]:
    """The nearest that keep each product's limits, and together give a cycle of ordinary length."""
    most = min(ceilings.MULTIPLIER, ceilings.RUNS_IN_CYCLE // len(wanted))

    def nearest(choices: list[int]) -> list[int]:
        found = []
        for product, time in zip(line.products, wanted, strict=True):
            low, high = shortest_cover(product) / period, longest_cover(line, product) / period
            kept = [k for k in choices if low * (1 - 1e-9) <= k <= high * (1 + 1e-9)] or choices
            found.append(min(kept, key=lambda k: abs(math.log(k * period / time))))
        return found

    top = min(most, 2 * math.ceil(max(wanted) / period))
    multipliers = nearest(list(range(1, top + 1)))
    if math.lcm(*multipliers) <= min(most, max(_LONGEST_CYCLE, *multipliers)):
        return multipliers
    cycle = _CYCLE
    while cycle < max(multipliers) and 2 * cycle <= most:
        cycle *= 2
    return nearest([k for k in range(1, cycle + 1) if cycle % k == 0])


def _same(time: float, other: float) -> bool:
    return math.isclose(time, other, rel_tol=TYPED_ROUNDING)


def _pinned(line: Line, multipliers: Sequence[int | None]) -> Line:
    pins = zip(line.products, multipliers, strict=True)
    return replace(
        line, products=tuple(replace(p, multiplier=k, first_period=None) for p, k in pins)
    )


def _nearest(planner: Planner) -> Plan:
    """With the fewest products set free; failing that, with all, and then the period too."""
    line, options = planner.line, planner.options
    fewest = planner.refusals.fewest_products("staggered")
    pins = [None if at in fewest else p.multiplier for at, p in enumerate(line.products)]
    unpinned = _pinned(line, [None] * len(pins))
    for freer in [_pinned(line, pins)] * bool(fewest) + [unpinned]:
        if plan := Planner(freer, options, planner.monitor.watcher).find("staggered", "full"):
            return _brought_back(plan, planner)
    any_period = replace(options, period=None, clean_periods=False)
    return Planner(unpinned, any_period, planner.monitor.watcher).plan("staggered", "full")


def _brought_back(plan: Plan, pinned: Planner) -> Plan:
    """Move each product that was set free as near to its pin as still fits."""
    trials = 0
    for at, product in enumerate(pinned.line.products):
        assert plan.multipliers and product.multiplier
        found = plan.multipliers
        step = 1 if found[at] > product.multiplier else -1
        for k in range(product.multiplier + step, found[at], step):
            nearer = [*found[:at], k, *found[at + 1 :]]
            if trials == _MOST_TRIALS or math.lcm(*nearer) > max(_CYCLE, *found):
                continue
            trials += 1
            planner = Planner(_pinned(pinned.line, nearer), pinned.options, pinned.monitor.watcher)
            if fitting := planner.find("staggered", "full"):
                plan = fitting
                break
    return plan


def _within_more_limits(plan: Plan, line: Line, options: Options, watch: StopLatch) -> Plan:
    """The same intervals within the line's load cap and its warehouse, where they can keep them."""
    for limit in ("max_load", "max_pallets"):
        if not (most := getattr(line, limit)):
            continue
        limited = replace(plan.line, **{limit: most})
        if (max(plan.period_loads()) if limit == "max_load" else plan.peak_pallets or 0) <= most:
            plan = replace(plan, line=limited)
        elif plan.multipliers:
            planner = Planner(_pinned(limited, plan.multipliers), options, watch)
            planner.offer([plan])
            plan = planner.find("staggered", "full") or plan
    return plan


def _moved(
    line: Line, plan: Plan, typed: Sequence[float], wanted: list[float], pinned: list[float]
) -> Iterator[tuple[Product, Why]]:
    assert plan.multipliers and plan.basic_period
    for at, product in enumerate(line.products):
        made = plan.multipliers[at] * plan.basic_period
        if _same(made, typed[at]):
            continue
        if not _same(made, pinned[at]):
            yield product, "time"
        elif wanted[at] == typed[at]:
            yield product, "period"
        else:
            yield product, "min_lot" if wanted[at] > typed[at] else "max_cover"
