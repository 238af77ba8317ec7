"""Will it hold? Half a year of the weekly work, lived several times against random demand.

Each Monday the stock is counted, a schedule is made from the last one, and its first week is
worked. A week's demand is drawn from a gamma distribution and spread evenly, and what is not met
waits. A run that overruns the week is finished first in the next, and delays what follows.
"""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from elsp import workers
from elsp.analysis.plan.expected import expected_cost
from elsp.model.arrays import Array
from elsp.model.ceilings import require_within
from elsp.model.dated import DatedSchedule, negligible
from elsp.model.errors import CutShortError, InputError
from elsp.model.line import Line, per_pallet
from elsp.model.moments import monday_of
from elsp.model.plan import Plan
from elsp.model.search import LARGEST_SEED, Progress, Watcher
from elsp.model.units import WEEKS_PER_YEAR
from elsp.model.week import Forecast, WorkingWeek
from elsp.scheduling import replayed_schedule, require_units
from elsp.scheduling.moving_on import move_on

WEEKS, MOST_TRIES = 26, 100
# Lived first and not measured, since a try begins with exactly the stock that the wheel plans.
_WARM_UP = 3
# With no forecast or closure to build for, each schedule need only show this week and the next.
_WEEKS_SHOWN = 2
# Orders for a product made to order are known this many weeks ahead.
_ORDERS_KNOWN = 6


class OverTries(NamedTuple):
    """One figure, at its lowest, on average and at its highest."""

    low: float
    mean: float
    high: float


class ProductService(NamedTuple):
    """The service that one product got in the lived weeks.

    `reached` is the share of its `runs` that stock lasted until, which is what `target` asks for.

    `fill_rate` is the share of demand that did not have to wait.
    """

    product: str
    target: float | None
    reached: float
    fill_rate: float
    runs: int


class LivedHistory(NamedTuple):
    """On the plant's own sales. The cost is for a year; `stock_outs` are among so many `runs`."""

    weeks: int
    cost: float
    stock_outs: int
    runs: int
    peak_pallets: float | None


@dataclass(frozen=True)
class LivedWeeks:
    """The cost, service and stock that a wheel gave when it was lived.

    Costs are for a year. `tries` is fewer than were asked for if the work was stopped.

    `changed` is the share of next week's products that were added or dropped when it came. A
    product made to order has no stock to run out of, so it is not among the `products`.
    `overfull` is the share of weeks in which the limit on pallets was passed.
    """

    tries: int
    weeks: int
    cost: OverTries
    service: OverTries
    peak_pallets: OverTries | None
    changed: OverTries
    promised_cost: float
    promised_pallets: float | None
    products: tuple[ProductService, ...]
    overfull: float = 0.0
    history: LivedHistory | None = None


class _Week(NamedTuple):
    """`stock` is by product, at `times` in working hours from the first Monday."""

    times: Array
    stock: Array
    starts: list[tuple[int, float]]  # of each new run: its product's place, and its time
    run_cost: float
    this_week: set[str]
    next_week: set[str]


class _Try(NamedTuple):
    """The arrays are by product."""

    cost: float
    peaks: Array  # of pallets, by week
    changed: float
    waits: Array  # from one run to the next
    lasted: Array  # how many of those had stock throughout
    demand: Array
    late: Array  # how much of that had to wait


def live_weeks(
    plan: Plan,
    week: WorkingWeek,
    tries: int = 8,
    seed: int = 0,
    spread: float | None = None,
    watcher: Watcher | None = None,
    sales: Array | None = None,
) -> LivedWeeks:
    """Live a wheel through half-years of random demand, with a new schedule each week.

    `spread` is a week's standard deviation over its demand, for products with none given.

    `sales` are the plant's own, by week and product, and are lived as one more try.
    Of `week`, only the usual working days and the frozen days count.
    """
    plan, line = plan.dated, plan.line
    require_within("The number of tries", tries, 1, MOST_TRIES)
    require_within("The seed", seed, 0, LARGEST_SEED)
    require_within("The spread of demand", spread or 0, 0, 10)
    require_units(line)
    if not spread and not any(product.demand_sd for product in line.products):
        raise InputError(
            "No product's demand varies. Give a demand history or a column for its standard "
            "deviation, or one spread for all, such as 25%."
        )
    monday = monday_of(week.first_day)
    usual = WorkingWeek(
        monday,
        days=week.days,
        day_start=week.day_start,
        weeks=_WEEKS_SHOWN,
        frozen_days=week.frozen_days,
    )
    usual.pattern(line.units)  # refuses a bad calendar before any worker starts
    demands = [_demand(line, spread, (seed, k)) for k in range(tries)]
    if sales is not None:  # first, as it takes longest; its own weeks serve before and after it
        demands.insert(0, np.pad(sales, ((_WARM_UP, _ORDERS_KNOWN), (0, 0)), "wrap"))
    steps = sum(len(each) - _ORDERS_KNOWN for each in demands)
    latest: dict[int, int] = {}

    def watch(progress: Progress) -> bool:
        latest[progress.steps] = progress.step + 1
        return bool(watcher and watcher(_progress(plan, sum(latest.values()), steps)))

    tasks = [(plan, usual, demand, number) for number, demand in enumerate(demands)]
    found = dict(sorted(workers.spread(_live, tasks, watch), key=lambda each: each[0]))
    own = None if sales is None else found.pop(0, None)
    if not (done := [one for one in found.values() if one]):
        raise CutShortError("It was stopped before the first half-year was simulated.")
    return replace(_summed(plan, done), history=own and _history(plan, own))


def _history(plan: Plan, own: _Try) -> LivedHistory:
    stocked = [not product.make_to_order for product in plan.line.products]
    runs, lasted = int(own.waits[stocked].sum()), int(own.lasted[stocked].sum())
    peak = None if plan.peak_pallets is None else float(own.peaks.max())
    return LivedHistory(len(own.peaks), own.cost, runs - lasted, runs, peak)


def _progress(plan: Plan, step: int, steps: int) -> Progress:
    return Progress(plan.policy, plan.rates, "search", step, steps, None)


def _demand(line: Line, spread: float | None, seed: tuple[int, int]) -> Array:
    """By week and product."""
    hours = line.units.hours_per_week or 1.0
    mean = np.array([product.demand * hours for product in line.products])
    given = np.array([product.demand_sd for product in line.products], float) * math.sqrt(hours)
    variation = np.where(np.isnan(given), spread or 0.0, given / mean).clip(1e-9) ** 2
    size = _WARM_UP + WEEKS + _ORDERS_KNOWN, len(mean)
    return np.random.default_rng(seed).gamma(1 / variation, mean * variation, size)


def _live(
    plan: Plan, week: WorkingWeek, demand: Array, number: int, watcher: Watcher
) -> _Try | None:
    """One try, or None if it is stopped. It reports each week, with its `number` as the steps."""
    line, first_day, lived = plan.line, week.first_day, list[_Week]()
    to_order = [place for place, product in enumerate(line.products) if product.make_to_order]
    stock = np.array(plan.opening_stock)
    for gone in range(len(demand) - _ORDERS_KNOWN):
        orders = [
            Forecast(line.products[place].name, first_day + dt.timedelta(weeks=w), demand[w, place])
            for place in to_order
            for w in range(gone, gone + _ORDERS_KNOWN)
        ]
        count = dict(zip(line.names, stock.round().tolist(), strict=True))
        week = replace(week, forecast=tuple(orders))
        schedule = replayed_schedule(plan, line, week, count, _WEEKS_SHOWN)
        lived.append(_worked(schedule, gone, stock, demand[gone]))
        stock = lived[-1].stock[:, -1]
        week = move_on(schedule, first_day + dt.timedelta(weeks=gone + 1))
        if watcher(_progress(plan, gone, number)):
            return None
    return _measured(line, lived, demand[_WARM_UP:-_ORDERS_KNOWN])


def _worked(schedule: DatedSchedule, gone: int, opening: Array, demand: Array) -> _Week:
    """The schedule's first week, against that demand."""
    line, hours_at = schedule.line, schedule.timeline.line_hours
    week = schedule.timeline.pattern.hours_per_week
    timed = [
        (r, hours_at(r.setup_start), hours_at(r.start), hours_at(r.end)) for r in schedule.runs
    ]
    begun = [(run, start, end) for run, begins, start, end in timed if begins < week]
    edges = [0.0, week, *(edge for _, start, end in begun for edge in (start, end))]
    times = np.unique(np.minimum(edges, week))
    stock = opening[:, None] - np.outer(demand, times / week)
    cost, starts = 0.0, []
    for run, start, end in begun:
        place = line.index[run.product]
        stock[place] += np.clip((times - start) * run.rate, 0, run.quantity)
        slowed = 1 - run.rate / line.products[place].production_rate
        cost += run.changeover_cost
        cost += (line.running_cost or 0.0) * slowed * max(0.0, min(end, week) - start)
        if run.reason != "carried over":
            starts.append((place, gone * week + start))
    new = [(run.product, begins) for run, begins, _, _ in timed if run.reason != "carried over"]
    this_week = {name for name, begins in new if begins < week}
    next_week = {name for name, begins in new if begins >= week}
    return _Week(gone * week + times, stock, starts, cost, this_week, next_week)


def _measured(line: Line, lived: list[_Week], demand: Array) -> _Try:
    weeks = lived[_WARM_UP:]
    times = np.concatenate([week.times for week in lived])
    stock = np.concatenate([week.stock for week in lived], axis=1)
    waits, lasted = np.zeros((2, len(line.products)))
    for place, product in enumerate(line.products):
        starts = [time for week in lived for own, time in week.starts if own == place]
        falling = np.diff(stock[place], prepend=stock[place, 0]) < 0
        out = times[falling & (stock[place] < -negligible(product))]
        for since, until in pairwise(starts):
            if weeks[0].times[0] <= until <= times[-1]:
                waits[place] += 1
                lasted[place] += not ((out > since + 1e-6) & (out <= until + 1e-6)).any()
    cost, late = sum(week.run_cost for week in weeks), np.zeros(len(waits))
    for week, drawn in zip(weeks, demand, strict=True):
        held, hours_short = _areas(week.times, week.stock)
        cost += held @ [product.holding_cost for product in line.products]
        late += drawn * hours_short / np.ptp(week.times)
    peaks = np.array([(per_pallet(line) @ week.stock.clip(0)).max() for week in weeks])
    pairs = [(said.next_week, came.this_week) for said, came in pairwise(lived[_WARM_UP - 1 :])]
    changed = sum(len(a ^ b) for a, b in pairs) / max(1, sum(len(a | b) for a, b in pairs))
    return _Try(
        float(cost) * WEEKS_PER_YEAR / len(weeks),
        peaks,
        changed,
        waits,
        lasted,
        demand.sum(0),
        late,
    )


def _areas(times: Array, stock: Array) -> tuple[Array, Array]:
    """By product: the unit-hours of stock that are held, and the hours in which it is below 0."""
    high, low = np.maximum(stock[:, 1:], stock[:, :-1]), np.minimum(stock[:, 1:], stock[:, :-1])
    above = np.where(low >= 0, 1.0, high.clip(0) / np.maximum(high - low, 1e-12))
    held = above * (high.clip(0) + low.clip(0)) / 2
    return held @ np.diff(times), (1 - above) @ np.diff(times)


def _summed(plan: Plan, tries: list[_Try]) -> LivedWeeks:
    line = plan.line
    stocked = np.array([not product.make_to_order for product in line.products])
    waits, lasted, demand, late = np.sum([(t.waits, t.lasted, t.demand, t.late) for t in tries], 0)
    products = [
        ProductService(
            product.name,
            line.service_level_of(product),
            _share(lasted[place], waits[place]),
            _share(demand[place] - late[place], demand[place]),
            int(waits[place]),
        )
        for place, product in enumerate(line.products)
        if stocked[place]
    ]
    return LivedWeeks(
        tries=len(tries),
        weeks=WEEKS,
        cost=_over_tries([t.cost for t in tries]),
        service=_over_tries([_share(t.lasted @ stocked, t.waits @ stocked) for t in tries]),
        peak_pallets=None
        if plan.peak_pallets is None
        else _over_tries([t.peaks.max() for t in tries]),
        changed=_over_tries([t.changed for t in tries]),
        promised_cost=expected_cost(plan) * (line.units.hours_per_week or 0.0) * WEEKS_PER_YEAR,
        promised_pallets=plan.peak_pallets,
        products=tuple(products),
        overfull=float(np.mean([t.peaks > (line.max_pallets or np.inf) for t in tries])),
    )


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 1.0


def _over_tries(values: Sequence[float]) -> OverTries:
    return OverTries(float(min(values)), float(np.mean(values)), float(max(values)))
