"""Whatever the line, calendar, stock and edits, there is a schedule, and it passes the replay."""

import datetime as dt
import math
import os
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import elsp
from elsp import Changeovers, NoPlanError, Product
from elsp.model.calendar import Span, read_pattern
from elsp.model.week import Batch, Forecast, Order
from elsp.scheduling import edits, make_schedule, mending, moving_on
from elsp.scheduling.due_runs import WhatRan
from tests.scheduling.cases import HOURS, MONDAY, changed, plant, week

CASES = int(os.environ.get("ELSP_SCHEDULE_CASES", "24"))
SHIFTS = [
    ("", ""),
    ("Mon-Thu 06:00-06:00", "Tue 04:00-20:00"),
    ("Sun-Thu 22:00-06:00; Mon-Fri 06:00-14:00", ""),
    ("Mon-Thu 05:30-23:00; Fri 06:00-17:15", "Wed 12:00-13:15"),
]


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    """The rules must hold however little the search looks."""
    little = replace(mending._ON_THE_WHEEL, steps_per_lot=20)
    for name, value in (
        ("_ON_THE_WHEEL", little),
        ("_FOR_COST", (little,)),
        ("_HARDER", (little,)),
    ):
        monkeypatch.setattr(mending, name, value)


def any_line(rng):
    def sometimes(value):
        return lambda product: value(product) if rng.random() < 0.3 else None

    size, families = rng.integers(2, 8), rng.choice([0, 3])
    line = plant(size, rng.integers(99), rng.uniform(0.2, 0.8), families, rng.random() < 0.5)
    line = changed(
        line,
        min_lot=sometimes(lambda p: p.demand * rng.uniform(10, 100)),
        max_cover=sometimes(lambda p: HOURS * rng.uniform(2.5, 6)),
        safety_stock=sometimes(lambda p: p.demand * rng.uniform(0, 40)),
        min_rate=sometimes(lambda p: p.production_rate * 0.7),
        make_to_order=lambda p: rng.random() < 0.15,
        pallet_size=lambda p: 50,
    )
    if line.changeovers:
        times = np.where(rng.random((size, size)) < 0.25, math.inf, line.changeovers.time)
        line = replace(line, changeovers=Changeovers(times.tolist(), line.changeovers.cost))
    pattern = read_pattern(*SHIFTS[rng.integers(len(SHIFTS))])
    return replace(line, units=replace(line.units, pattern=pattern))


def with_any_rules(rng, line):
    """Today's line may have rules and products that its wheel knows nothing of."""

    def sometimes(value):
        return lambda product: value(product) if rng.random() < 0.3 else None

    line = changed(
        line,
        max_lot=sometimes(lambda p: (p.min_lot or 0) + (p.lot_multiple or 1) + 40 * p.demand),
        startup_loss=sometimes(lambda p: p.production_rate / 4),
        release_time=sometimes(lambda p: rng.uniform(1, 50)),
        remaining_life=sometimes(lambda p: p.max_cover and p.max_cover / 5),
        last_date=sometimes(lambda p: MONDAY + dt.timedelta(int(rng.integers(-3, 150)))),
        discontinued=lambda p: rng.random() < 0.1,
        unit_cost=lambda p: 3,
    )
    if rng.random() < 0.5:
        line = changed(replace(line, clean_time=1.5), clean_after=sometimes(lambda p: 9))
        line = replace(line, clean_after=rng.choice([14, 30]))
    if rng.random() < 0.6:
        cleans = rng.choice(["Sat 06:00-14:00", "Sat 06:00-14:00; Wed 03:00-06:00"])
        pattern = read_pattern("Mon-Fri 06:00-22:00", cleans=cleans)
        if rng.random() < 0.5:
            pattern = read_pattern("Mon-Thu 06:00-03:00", cleans="Wed 09:00-13:00")
        line = replace(line, units=replace(line.units, pattern=pattern))
    if not line.changeovers:
        launch = Product("New", 0, 500, 100, 1, 0.0005, pallet_size=50)
        line = replace(line, launches=(launch,))
    return line


def any_time(rng):
    return dt.time(rng.integers(24), rng.integers(60)) if rng.random() < 0.5 else None


def any_week(rng, line):
    def day(latest=60):
        return MONDAY + dt.timedelta(int(rng.integers(-5, latest)))

    shut = day()
    opens = [dt.datetime.combine(day(), dt.time(rng.integers(24))) for _ in range(rng.integers(3))]
    forecast = [
        Forecast(
            p.name, MONDAY + dt.timedelta(weeks=w), round(p.demand * HOURS * rng.uniform(0, 2))
        )
        for p in line.products
        for w in range(-1, 8)
        if rng.random() < 0.3
    ]
    orders = [
        Order(p.name, day(40), round(p.demand * HOURS * rng.uniform(0, 2)), "", rng.random() < 0.3)
        for p in line.products
        for _ in range(rng.choice([0, 0, 1, 6]))
    ]
    stops = [dt.datetime.combine(day(15), dt.time(rng.integers(24))) for _ in range(2)]
    return week(
        start=day(7),
        start_time=any_time(rng),
        orders=(*orders, Order("On another line", day(), 5), Order("New", day(), 900)),
        follow=str(rng.choice(["", "", "cost"])),
        batches=tuple(Batch(name, 300, day()) for name in line.names[:2]),
        closed_hours=tuple(Span(s, s + dt.timedelta(hours=rng.uniform(1, 30) // 1)) for s in stops),
        frozen_days=int(rng.choice([0, 0, 3, 9])),
        weeks=int(rng.integers(1, 10)),
        closed=tuple(shut + dt.timedelta(d) for d in range(rng.choice([0, 1, 4, 16]))),
        extra_shifts=tuple(Span(start, start + dt.timedelta(hours=9)) for start in opens),
        on_line=str(rng.choice(["", *line.names])),
        forecast=tuple(forecast),
    )


def any_stock(rng, line):
    weeks = rng.choice([0, 0.2, 1, 2, 9, math.nan], len(line.products))
    return {
        product.name: None if math.isnan(cover) else round(product.demand * HOURS * cover)
        for product, cover in zip(line.products, weeks, strict=True)
    }


@pytest.mark.parametrize("seed", range(CASES))
def test_there_is_a_schedule_and_frozen_runs_stay(seed):
    rng, plan = np.random.default_rng(seed), None
    while plan is None:
        try:
            plan = elsp.solve(any_line(rng), "common-cycle", rng.choice(["full", "fixed"]))
        except NoPlanError:
            continue
    line = replace(plan.line, max_pallets=plan.peak_pallets * rng.choice([0.8, 1.2, 99]))
    if rng.random() < 0.15:
        line, plan = changed(line, demand=lambda p: p.demand * 1.1 / line.load), None
    if rng.random() < 0.5:
        line = with_any_rules(rng, line)
    schedule = make_schedule(plan, any_week(rng, line), any_stock(rng, line), line)
    if not any(p.max_cover or p.max_lot for p in line.products) and not line.clean_time:
        touching = [
            (a, b) for a, b in pairwise(schedule.runs) if (a.end, a.rate) == (b.start, b.rate)
        ]
        assert [a for a, b in touching if a.product == b.product and not (a.firm or b.firm)] == []
    if schedule.runs:
        run = schedule.runs[rng.integers(len(schedule.runs))]
        schedule = make_schedule(plan, edits.drop(schedule, run), schedule.stock, line)
        assert (run.product, run.start) not in [
            (r.product, r.start) for r in schedule.runs if r.firm
        ]
    later = schedule.week.start + dt.timedelta(int(rng.integers(1, 9)))
    work = edits.freeze(schedule, later + dt.timedelta(4))
    schedule = make_schedule(plan, work, schedule.stock, line)
    later = dt.datetime.combine(later, time) if (time := any_time(rng)) else later
    due = [
        each.run for each in moving_on.runs_due(line, schedule.week, schedule.record.runs, later)
    ]
    made = {run.number: rng.choice([0, run.quantity // 2]) for run in due if rng.random() < 0.2}
    work, stock = moving_on.move_on_with_stock(schedule, later, WhatRan(made))
    schedule = make_schedule(plan, work, stock if seed % 2 else any_stock(rng, line), line)
    firm = {(run.number, run.product, run.quantity) for run in schedule.record.runs if run.firm}
    assert firm >= {(run.number, run.product, run.quantity) for run in work.firm}
