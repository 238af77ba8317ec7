"""The schedule from stock and the random years, on made-up weekly wheels, given the wheel."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.report import Row, timed
from elsp import Plan, solve
from elsp.analysis.week.trial import will_it_hold
from elsp.scheduling import make_schedule
from tests.scheduling.cases import HOURS, MONDAY, changed, enough_stock, plant, week


def _wheel(size: int, families: int) -> Plan:
    line = changed(plant(size, families=families), demand_sd=lambda product: 2 * product.demand)
    return solve(replace(line, service_level=0.98), "staggered", "full", period=HOURS)


def _counts(plan: Plan) -> dict[str, dict[str, float]]:
    """What the wheel needs, each product's off by up to a half; and barely enough for any order."""
    noise = np.random.default_rng(0).uniform(0.5, 1.5, len(plan.opening_stock))
    usual = dict(zip(plan.line.names, (noise * plan.opening_stock).round(), strict=True))
    return {"usual": usual, "low": enough_stock(plan.line, seed=0, margin=0.3)[0]}


def measure() -> Iterator[Row]:
    small = _wheel(25, families=4)
    make_schedule(small, week(), _counts(small)["low"])  # loads the compiled search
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
    seconds, trial = timed(lambda: will_it_hold(small, years=200))
    reached = np.mean([service.reached for service in trial.products])
    yield {
        "Work": "200 random years",
        "Products": "25",
        "Result": f"{reached:.1%} service for a target of 98%",
        "Time": f"{seconds:.2f} s",
    }
