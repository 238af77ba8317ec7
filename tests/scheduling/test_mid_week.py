"""From any moment, with what really ran; frozen days; and next week staying put."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from elsp import InputError
from elsp.model.calendar import Span, closures_text, read_closures, read_pattern, read_start
from elsp.model.facts import Stock
from elsp.model.timeline import Timeline
from elsp.model.week import Batch, FirmRun, Hold, Order
from elsp.scheduling import edits, make_schedule, moving_on, unfrozen
from elsp.scheduling.due_runs import WhatRan
from tests.scheduling.cases import HOURS, MONDAY, changed, plant, projected, week

LINE = replace(changed(plant(8), demand_sd=lambda p: p.demand * 2), service_level=0.98)
NEXT = MONDAY + dt.timedelta(7)
NOON = dt.datetime(2027, 1, 6, 12)


@pytest.fixture(scope="module")
def first(wheel):
    plan = wheel(LINE)
    stock = dict(zip(LINE.names, np.round(plan.opening_stock).tolist(), strict=True))
    return make_schedule(plan, week(weeks=4), stock)


def left(schedule, when, ran=None):
    return moving_on.move_on_with_stock(schedule, when, ran)[1]


def again(schedule, work, counted=None):
    """With the stock that the schedule should have left by that week's start, unless counted."""
    when = work.now if work.start_time else work.start
    return make_schedule(schedule.plan, work, left(schedule, when) | (counted or {}))


def in_week(schedule, monday):
    runs = [run for run in schedule.runs if run.reason != "carried over"]
    return [run for run in runs if 0 <= (run.setup_start.date() - monday).days < 7]


def what(runs):
    return [(run.number, run.product, run.quantity) for run in runs]


def test_a_start_and_closures_are_read_and_written_back():
    assert read_start("2027-01-06") == NOON.date()
    assert read_start("2027-01-06 12:00") == read_start("2027-01-06T12:00") == NOON
    text = "2027-01-04..2027-01-05, 2027-01-06 12:00-22:00, 2027-01-07 12:00..2027-01-09 06:00"
    days, parts = read_closures(text)
    assert (len(days), [part.hours for part in parts]) == (2, [10, 42])
    assert closures_text(days, parts) == text
    for reader, bad in ((read_start, "2027-01-06 12:00Z"), (read_closures, "2027-01-06 12:00")):
        with pytest.raises(InputError, match="Write it like"):
            reader(bad)


def test_a_start_in_the_night_is_within_the_shift_of_the_day_before():
    timeline = Timeline(read_pattern("Mon-Fri 22:00-06:00"), NOON.date(), start_time=dt.time(2))
    assert timeline.begins == dt.datetime(2027, 1, 6, 2)
    assert timeline.usual_before(NOON.date()) == 4
    assert timeline.usual_before(MONDAY) == -12


def test_moving_on_to_noon_changes_nothing_if_all_went_as_planned(first):
    second = again(first, moving_on.move_on(first, NOON))
    ahead = [run for run in first.runs if run.setup_start >= NOON]
    assert second.start == NOON
    assert what(r for r in second.runs if not r.firm)[: len(ahead)] == what(ahead)


def test_a_run_that_never_began_is_still_to_be_made_and_is_not_in_stock(first):
    due = moving_on.runs_due(LINE, first.week, first.runs, NOON)
    behind, missed = due[-2].run, due[-1].run
    planned = left(first, NOON)
    work, stock = moving_on.move_on_with_stock(first, NOON, WhatRan({}, behind.product, 100))
    assert stock[behind.product] == pytest.approx(planned[behind.product] - 100, abs=1)
    assert stock[missed.product] == pytest.approx(planned[missed.product] - due[-1].made, abs=1)
    rest, then = again(first, work, stock).runs[:2]
    assert (rest.number, rest.quantity, rest.reason) == (behind.number, 100, "carried over")
    assert (rest.setup_start, rest.start) == (NOON, NOON)
    assert (then.number, then.product) == (missed.number, missed.product)


def test_a_short_run_lowers_the_stock_that_is_expected(first):
    run = first.runs[0]
    planned, short = (left(first, NEXT, WhatRan(made)) for made in ({}, {run.number: 10}))
    lost = planned[run.product] - short[run.product]
    assert lost == run.quantity - 10
    with pytest.raises(InputError, match="No run with the number"):
        moving_on.move_on(first, NEXT, WhatRan({first.runs[-1].number: 5}))


def test_a_recount_is_not_taken_for_next_mondays(first):
    recounted = make_schedule(first.plan, edits.keep(first), first.stock | {"P000": 9_999.0})
    expected = left(recounted, NEXT)
    assert expected == pytest.approx(projected(recounted, NEXT), abs=1.5)


def test_a_breakdown_puts_frozen_runs_back_in_their_order(first):
    work = replace(moving_on.move_on(first, NOON), frozen_days=7)
    stopped = (Span(NOON, NOON + dt.timedelta(hours=10)),)
    second = again(first, replace(work, closed_hours=stopped))
    frozen = [run for run in first.runs if NOON <= run.setup_start < NOON + dt.timedelta(7)]
    assert what(run for run in second.runs if run.reason == "frozen") == what(frozen)
    assert second.runs[0].start >= dt.datetime(2027, 1, 7, 6)


def test_frozen_days_hold_and_the_shortage_that_they_cause_is_named(first):
    work = replace(moving_on.move_on(first, NEXT), frozen_days=14)
    booked = in_week(first, NEXT)
    victim = LINE.products[LINE.index[booked[-1].product]]
    second = again(first, work, {victim.name: 3 * victim.demand})
    assert what(run for run in in_week(second, NEXT) if run.firm) == what(booked)
    assert second.short_by_freezing == (victim.name,)
    assert again(second, unfrozen(second.week)).shortages == ()


def test_an_added_run_that_was_put_back_past_the_new_start_is_still_made(first):
    product = LINE.products[0]
    work = edits.add_run(first, product.name, NOON, product.lot_multiple)
    second = again(first, replace(work, in_progress=1e5, on_line="P001"))
    third = again(second, moving_on.move_on(second, NOON + dt.timedelta(1)))
    assert [(run.product, run.reason) for run in third.runs[:2]] == [
        ("P001", "carried over"),
        (product.name, "frozen"),
    ]


def test_a_run_in_the_frozen_days_can_be_dropped_and_brought_back(first):
    second = again(first, replace(moving_on.move_on(first, NEXT), frozen_days=7))
    booked = in_week(second, NEXT)
    dropped = again(second, edits.drop(second, booked[2]))
    assert what(in_week(dropped, NEXT)) == what(booked[:2] + booked[3:])
    back = again(dropped, edits.bring_back(dropped, dropped.week.dropped[0]))
    assert (what(in_week(back, NEXT)), back.week.dropped) == (what(booked), ())


def test_a_run_added_by_hand_has_its_time_and_a_new_number(first):
    product = LINE.products[0]
    second = again(first, edits.add_run(first, product.name, NOON, product.lot_multiple))
    (added,) = [run for run in second.runs if run.firm]
    assert (added.product, added.quantity) == (product.name, product.lot_multiple)
    assert abs(added.setup_start - NOON) <= dt.timedelta(seconds=1)
    with pytest.raises(InputError, match="is a multiple of"):
        edits.add_run(first, product.name, NOON, product.lot_multiple + 1)


@pytest.mark.parametrize("seed", range(3))
def test_quantities_breathe_while_next_weeks_runs_keep_their_order_and_numbers(first, seed):
    noise = np.random.default_rng(seed).normal(0, 0.1 * HOURS, len(LINE.products))
    stock = projected(first, NEXT)
    stock = {
        p.name: round(stock[p.name] + n * p.demand)
        for p, n in zip(LINE.products, noise, strict=True)
    }
    was, now = (
        in_week(first, NEXT),
        in_week(again(first, moving_on.move_on(first, NEXT), stock), NEXT),
    )
    assert [(r.number, r.product) for r in now] == [(r.number, r.product) for r in was]
    assert what(now) != what(was)


def test_a_booked_week_gives_way_before_anything_runs_out(first):
    victim = LINE.products[LINE.index[in_week(first, NEXT)[-1].product]]
    second = again(first, moving_on.move_on(first, NEXT), {victim.name: 5 * victim.demand})
    assert second.shortages == ()


def test_odd_saved_values_are_refused(first):
    zoned, record = NOON.replace(tzinfo=dt.UTC), first.record
    for odd in (
        lambda: replace(record, position=1e300),
        lambda: replace(record, start=dt.date.min),
        lambda: replace(record, runs=(replace(record.runs[0], end=zoned),)),
        lambda: replace(record, runs=(replace(record.runs[0], rate=0),)),
        lambda: replace(record, runs=(replace(record.runs[0], beat=1e300),)),
        lambda: Hold("A", NOON, zoned),
        lambda: Stock(1e300),
        lambda: Order("A", dt.date.max, 1),
        lambda: Batch("A", -1, MONDAY),
        lambda: week(start_time=zoned.timetz()),
        lambda: week(closed=(dt.date.max,)),
        lambda: week(closed_hours=(Span(NOON, NOON - dt.timedelta(1)),)),
        lambda: week(in_progress=-1),
        lambda: week(frozen_days=10**9),
    ):
        with pytest.raises(InputError):
            odd()


@pytest.mark.parametrize("follow", ["wheel", "cost"])
def test_nothing_comes_before_the_run_in_progress(first, follow):
    slow, urgent = LINE.products[:2]
    # Its changeover still takes some hours, in which the product that has run out would fit.
    rest = FirmRun(slow.name, NOON, 500, slow.production_rate, begun=True)
    work = week(start=NOON.date(), weeks=2, firm=(rest,), on_line=slow.name, follow=follow)
    schedule = make_schedule(first.plan, work, {**first.stock, urgent.name: 0})
    assert (schedule.runs[0].product, schedule.runs[0].reason) == (slow.name, "carried over")
