"""The schedule from stock on made-up weekly wheels: its speed, its shortages, and lived weeks."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.report import Row, timed
from elsp import Plan, solve
from elsp.analysis.week.weekly_roll import live_weeks
from elsp.model.calendar import read_pattern
from elsp.model.dated import DatedSchedule
from elsp.scheduling import compile_kernels, make_schedule
from tests.scheduling.cases import HOURS, MONDAY, changed, enough_stock, order_book, plant, week
from tests.scheduling.least_shortage import least_shortage, shortage_of, small_case

_SMALL_CASES = 10
_COUNTS = 8  # the time of one schedule depends on the trouble that its count happens to leave


def _wheel(size: int, families: int) -> Plan:
    line = changed(plant(size, families=families), demand_sd=lambda product: 2 * product.demand)
    return solve(replace(line, service_level=0.98), "staggered", "full", period=HOURS)


def _counts(plan: Plan, seed: int = 0) -> dict[str, dict[str, float]]:
    """What the wheel needs, each product's off by up to a half; and barely enough for any order."""
    noise = np.random.default_rng(seed).uniform(0.5, 1.5, len(plan.opening_stock))
    usual = dict(zip(plan.line.names, (noise * plan.opening_stock).round(), strict=True))
    return {"usual": usual, "low": enough_stock(plan.line, seed=0, margin=0.3)[0]}


def _against_the_programme() -> Row:
    found = least = seconds = 0.0
    for seed in range(_SMALL_CASES):
        line, stock = small_case(seed, size=3 if seed < 8 else 4)
        plan = solve(line, "common-cycle", "full")
        taken, schedule = timed(partial(make_schedule, plan, week(on_line="P0"), stock))
        found, least = found + shortage_of(schedule), least + least_shortage(line, stock)
        seconds += taken
    return {
        "Work": f"{_SMALL_CASES} lines that must run short, against an integer programme",
        "Products": "3 to 4",
        "Result": f"{found:,.0f} unit-hours short, where {least:,.0f} is the least",
        "Time": f"{seconds:.2f} s",
    }


def _order_books() -> Iterator[Row]:
    for size, orders, weeks in ((30, 200, 10), (200, 2_000, 13)):
        line, work = order_book(size, orders, weeks)
        seconds, schedule = timed(partial(make_schedule, None, work, {}, line))
        yield {
            "Work": f"The cheapest runs for {orders:,} orders",
            "Products": str(size),
            "Result": f"{len(schedule.runs):,} runs that cost {schedule.cost.total:,.0f}, "
            f"{len(schedule.late_orders)} late orders",
            "Time": f"{seconds:.2f} s",
        }


def _following_the_cost(plan: Plan) -> Row:
    stock = _counts(plan)["usual"]
    on_wheel = make_schedule(plan, week(), stock)
    seconds, cheapest = timed(partial(make_schedule, plan, week(follow="cost"), stock))
    return {
        "Work": "13 weeks of steady demand, following the cost",
        "Products": str(len(plan.line.products)),
        "Result": f"{cheapest.cost.total / on_wheel.cost.total:.1%} of the cost on the wheel, "
        f"{len(cheapest.shortages)} shortages",
        "Time": f"{seconds:.2f} s",
    }


def _with_rules(plain: Plan) -> Row:
    """The same line, with every rule of a run."""
    line = changed(
        plain.line,
        max_lot=lambda p: p.lot_multiple * math.ceil(6 * p.production_rate / p.lot_multiple),
        startup_loss=lambda p: p.production_rate / 20,
        release_time=lambda _: HOURS / 7,
        max_cover=lambda _: 30 * HOURS,
        remaining_life=lambda _: 10 * HOURS,
    )
    pattern = read_pattern("Mon-Fri 06:00-22:00", cleans="Sat 06:00-14:00")
    line = replace(line, units=replace(line.units, pattern=pattern), clean_after=20, clean_time=1)
    ruled = solve(line, "staggered", "full", period=HOURS)

    def from_each_count(plan: Plan) -> tuple[float, list[DatedSchedule]]:
        counts = [_counts(plan, seed)["usual"] for seed in range(_COUNTS)]
        return timed(lambda: [make_schedule(plan, week(), stock) for stock in counts])

    (without, before), (seconds, schedules) = from_each_count(plain), from_each_count(ruled)
    more = sum(len(each.runs) for each in schedules) / sum(len(each.runs) for each in before) - 1
    return {
        "Work": f"13 weeks with cleans and every rule of a run, mean of {_COUNTS} counts",
        "Products": str(len(line.products)),
        "Result": f"{more:.0%} more runs, {sum(len(each.shortages) for each in schedules)} "
        f"shortages, in {seconds / without:.1f} times as long as without",
        "Time": f"{seconds / _COUNTS:.2f} s",
    }


def measure() -> Iterator[Row]:
    compile_kernels()
    small = _wheel(25, families=4)
    for plan, weeks in ((small, 13), (_wheel(200, families=12), 52)):
        closed = tuple(MONDAY + dt.timedelta(weeks=weeks // 2, days=day) for day in range(3))
        for name, stock in _counts(plan).items():
            work = week(weeks=weeks, closed=closed)
            seconds, schedule = timed(partial(make_schedule, plan, work, stock))
            yield {
                "Work": f"{weeks} weeks from {name} stock, with three closed days",
                "Products": str(len(plan.line.products)),
                "Result": f"{len(schedule.runs):,} runs, {len(schedule.shortages)} shortages",
                "Time": f"{seconds:.2f} s",
            }
    yield _with_rules(small)
    yield _following_the_cost(small)
    yield from _order_books()
    yield _against_the_programme()
    seconds, lived = timed(lambda: live_weeks(small, week(), tries=8))
    yield {
        "Work": "8 half-years of Mondays, on all cores",
        "Products": "25",
        "Result": f"{lived.cost.mean / lived.promised_cost:.1%} of the promised cost, "
        f"{lived.service.mean:.1%} service, {lived.changed.mean:.1%} of next week changed",
        "Time": f"{seconds:.2f} s",
    }
