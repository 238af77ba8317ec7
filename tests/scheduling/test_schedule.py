"""Every schedule here has passed the replay, so these tests are about how good it is."""

import datetime as dt
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import elsp
from elsp import Changeovers, InputError
from elsp.model.calendar import read_closed, read_extra_shifts
from elsp.model.policies import POLICIES
from elsp.model.week import Forecast
from elsp.scheduling import make_schedule
from elsp.scheduling.remedy import applied, remedy
from tests.helpers import plant_inputs
from tests.scheduling.cases import HOURS, MONDAY, changed, enough_stock, plant, week

PLAIN, TANKS, FAMILIES = plant(6, multiples=False), plant(8), plant(9, families=3)


def ideal(plan):
    return dict(zip(plan.line.names, plan.opening_stock, strict=True))


def off_wheel(schedule):
    return [run for run in schedule.runs if run.reason not in ("on the wheel", "built ahead")]


def own(schedule, name):
    return [run for run in schedule.runs if run.product == name]


@pytest.mark.parametrize("rates", ["full", "fixed"])
@pytest.mark.parametrize("policy", POLICIES)
def test_from_the_stock_that_the_wheel_needs_it_is_the_wheel(wheel, policy, rates):
    plan = wheel(PLAIN, policy, rates, None)
    schedule = make_schedule(plan, week(on_line=plan.runs[-1].product), ideal(plan))
    assert (schedule.shortages, schedule.skipped, schedule.settled) == ((), (), MONDAY)
    for designed, run in zip(plan.runs, schedule.runs, strict=False):
        assert run.product == designed.product
        assert run.quantity == pytest.approx(designed.quantity, rel=0.03)
        assert run.rate == pytest.approx(designed.rate, rel=0.03)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_plant_example_has_no_shortage(wheel, policy):
    reading = plant_inputs().reading
    stock = dict(zip(reading.line.names, reading.side_column("on_hand"), strict=True))
    schedule = make_schedule(wheel(reading.line, policy, "fixed", None), week(), stock)
    assert schedule.shortages == ()
    assert own(schedule, "Mustard")[0].start < dt.datetime(2027, 1, 6, 13)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("line", [PLAIN, TANKS, FAMILIES], ids=["units", "tanks", "families"])
def test_stock_that_is_enough_in_some_order_is_enough_and_it_settles(wheel, line, seed):
    stock, on_line = enough_stock(line, seed, margin=0.1)
    schedule = make_schedule(wheel(line), week(on_line=on_line), stock)
    assert schedule.shortages == ()
    assert schedule.settled <= MONDAY + dt.timedelta(weeks=8)
    assert all(run.end.date() < schedule.settled for run in off_wheel(schedule))


def test_a_run_that_is_not_needed_is_skipped_and_nothing_else_changes_order(wheel):
    plan = wheel(PLAIN)
    first = plan.runs[1]
    product = PLAIN.products[PLAIN.index[first.product]]
    stock = ideal(plan)
    stock[first.product] += first.quantity + product.demand * HOURS / 4
    schedule = make_schedule(plan, week(), stock)
    assert (schedule.skipped[0].product, off_wheel(schedule)) == (first.product, [])


def test_what_would_run_out_is_pulled_forward(wheel):
    plan = wheel(PLAIN, "common-cycle", period=160)
    last = plan.runs[-1].product
    stock = {p.name: ideal(plan)[p.name] + p.demand * HOURS * 0.6 for p in PLAIN.products}
    schedule = make_schedule(plan, week(), stock | {last: ideal(plan)[last] / 8})
    assert schedule.shortages == ()
    assert off_wheel(schedule)[0].product == last
    assert len(off_wheel(schedule)) <= 2


def test_whole_tanks_carry_their_remainder_and_add_no_more_than_one(wheel):
    plan = wheel(TANKS)
    schedule = make_schedule(plan, week(weeks=26), {})
    for product in TANKS.products:
        lows = [run.stock_before for run in own(schedule, product.name)]
        assert -2 < min(lows) <= max(lows) < product.lot_multiple + product.demand * HOURS / 2


def test_slowing_is_given_up_before_anything_runs_short(wheel):
    plan = wheel(PLAIN, "common-cycle", "fixed", 160)
    tops = {product.name: product.production_rate for product in PLAIN.products}
    slowed = next(run for run in plan.runs if run.rate < 0.9 * tops[run.product])
    schedule = make_schedule(plan, week(closed=read_closed("2027-01-25..2027-01-27")), ideal(plan))
    rates = [run.rate for run in own(schedule, slowed.product)]
    assert schedule.shortages == ()
    assert max(rates) > 1.2 * slowed.rate
    assert rates[-1] == pytest.approx(slowed.rate, rel=0.02)


def test_safety_stock_is_rebuilt_and_then_kept(wheel):
    line = changed(TANKS, safety_stock=lambda p: p.demand * HOURS / 2)
    plan = wheel(line)
    stock = {p.name: ideal(plan)[p.name] - 0.8 * p.safety_stock for p in line.products}
    schedule = make_schedule(plan, week(), stock)
    assert (schedule.shortages, bool(schedule.dips)) == ((), True)
    assert max(dip.until for dip in schedule.dips).date() < schedule.settled
    assert schedule.settled <= MONDAY + dt.timedelta(weeks=6)


def test_it_builds_ahead_of_a_shutdown_even_one_after_the_last_week(wheel):
    plan, closed = wheel(TANKS), read_closed("2027-03-01..2027-03-12")
    long = make_schedule(plan, week(closed=closed), {})
    short = make_schedule(plan, week(closed=closed, weeks=7), {})
    assert long.shortages == ()
    assert not any(run.start.date() in closed for run in long.runs)
    assert short.runs == long.runs[: len(short.runs)]
    assert any(run.reason == "built ahead" for run in short.runs)


def test_a_forecast_replaces_the_average_and_orders_are_all_that_is_made_to_order(wheel):
    line = changed(PLAIN, make_to_order=lambda p: p.name in ("P001", "P002"))
    usual = line.products[0].demand * HOURS
    forecast = (
        Forecast("P000", dt.date(2027, 2, 1), 4 * usual),
        Forecast("P001", dt.date(2027, 2, 8), 700),
    )
    schedule = make_schedule(wheel(line), week(forecast=forecast), {"P001": 0, "P002": 0})
    path, made = schedule.paths["P000"], sum(run.quantity for run in own(schedule, "P000"))
    unfinished = own(schedule, "P000")[-1].quantity
    assert schedule.shortages == ()
    assert path.stock[0] + made - path.stock[-1] == pytest.approx(16 * usual, abs=unfinished)
    assert made > 14 * usual
    assert (sum(run.quantity for run in own(schedule, "P001")), own(schedule, "P002")) == (700, [])


def test_shelf_life_and_minimum_lots_hold(wheel):
    line = changed(TANKS, max_cover=lambda p: 2.8 * HOURS, min_lot=lambda p: p.demand * HOURS * 0.7)
    stock, on_line = enough_stock(line, 1, margin=0.3, overstocked=0)
    closed = read_closed("2027-02-15..2027-02-17")
    schedule = make_schedule(wheel(line), week(on_line=on_line, closed=closed), stock)
    assert schedule.shortages == ()
    for run in schedule.runs:
        product = line.products[line.index[run.product]]
        assert run.quantity >= product.min_lot
        assert run.stock_before + run.quantity <= product.demand * product.max_cover + 2


def test_a_skipped_run_never_leaves_a_forbidden_pair(wheel):
    size = len(PLAIN.products)
    times = [[0.5 if j == (i + 1) % size else math.inf for j in range(size)] for i in range(size)]
    line = replace(PLAIN, changeovers=Changeovers(times, np.full((size, size), 100).tolist()))
    plan = wheel(line, "common-cycle")
    stock = {name: amount + 200 for name, amount in ideal(plan).items()} | {"P002": 1e6}
    schedule = make_schedule(plan, week(on_line=plan.runs[-1].product, weeks=4), stock)
    places = [line.index[run.product] for run in schedule.runs]
    assert all(after in (before, (before + 1) % size) for before, after in pairwise(places))
    assert {run.quantity for run in own(schedule, "P002")} == {1}
    assert schedule.shortages == ()


def test_what_is_empty_runs_out_alone_and_only_stock_prevents_it(wheel):
    plan = wheel(TANKS)
    stock = {name: amount + 400 for name, amount in ideal(plan).items()} | {"P003": 0}
    schedule = make_schedule(plan, week(on_line="P000"), stock)
    (short,), product = schedule.shortages, TANKS.products[3]
    assert (short.product, short.start) == ("P003", schedule.start)
    assert short.quantity == pytest.approx(product.demand * product.setup_time)
    cure = remedy(schedule)
    assert (cure.extra_shifts, cure.stock) == ((), {"P003": math.ceil(short.quantity)})


def test_too_little_capacity_is_owned_up_to_and_the_extra_hours_work_when_typed_back(wheel):
    plan, closed = wheel(TANKS), read_closed("2027-01-11..2027-01-15")
    schedule = make_schedule(plan, week(closed=closed, weeks=4), ideal(plan))
    cure = remedy(schedule)
    assert schedule.shortages
    assert (cure.stock, applied(schedule, cure).shortages) == ({}, ())
    assert {shift.hours for shift in cure.extra_shifts} == {8}
    assert len(cure.extra_shifts) <= HOURS / 8
    typed = read_extra_shifts("; ".join(f"{s.start:%F %R}-{s.end:%R}" for s in cure.extra_shifts))
    again = make_schedule(plan, week(closed=closed, weeks=4, extra_shifts=typed), ideal(plan))
    assert again.shortages == ()


def test_todays_table_may_have_other_demand_and_other_products(wheel):
    new = replace(PLAIN.products[0], name="New", demand=10.0)
    others = [replace(product, demand=product.demand * 1.1) for product in PLAIN.products[1:]]
    schedule = make_schedule(
        wheel(PLAIN), week(), {"New": 900}, replace(PLAIN, products=(*others, new))
    )
    assert (schedule.shortages, own(schedule, "P000")) == ((), [])
    assert sum(run.quantity for run in own(schedule, "New")) >= 10 * 13 * HOURS - 900
    assert any("no place for New" in note for note in schedule.notes)


def test_with_stock_for_years_nothing_is_made(wheel):
    schedule = make_schedule(wheel(PLAIN), week(), dict.fromkeys(PLAIN.names, 1e7))
    assert (schedule.runs, schedule.shortages) == ((), ())


def test_the_library_takes_plain_values(wheel):
    plan = wheel(PLAIN)
    schedule = elsp.schedule(
        plan,
        {"P000": np.int64(9000)},
        start="2027-01-06",
        shifts="Mon-Thu 04:00-24:00",
        closed="2027-01-11..2027-01-12",
        forecast={"P000": {"2027-01-04": 0}},
    )
    assert schedule.start == dt.datetime(2027, 1, 6, 4)
    assert {run.start.weekday() for run in schedule.runs} <= {0, 1, 2, 3}
    assert schedule.paths["P000"].stock[:2] == (9000, 9000)


@pytest.mark.parametrize(
    ("stock", "options", "words"),
    [
        ({"P00": 1}, {}, "no product 'P00'. The line has 'P00"),
        ({"P000": "many"}, {}, "stock of P000 is 'many'"),
        ({"P000": math.nan}, {}, "stock of P000 is nan"),
        (
            {},
            {"shifts": "Mon-Fri 06:00-14:00"},
            "40 hours a week, and the line's figures are for 80",
        ),
        ({}, {"orders": {"P000": {MONDAY: "many"}}}, "order for P000 is 'many'"),
        ({}, {"orders": {"P000": 500}}, "order for P000 has no date"),
        ({}, {"weeks": 0}, "from 1 to 104"),
        ({}, {"forecast": {"P000": {MONDAY: -5}}}, "forecast for P000 in the week of 2027-01-04"),
    ],
)
def test_bad_input_is_named(wheel, stock, options, words):
    with pytest.raises(InputError, match=words):
        elsp.schedule(wheel(PLAIN), stock, **options)


def test_a_table_with_no_units_has_no_dates(paper):
    with pytest.raises(InputError, match="needs a table with units"):
        elsp.schedule(elsp.solve(paper, "common-cycle"), {})


@pytest.mark.parametrize("hours", [4, 30])
def test_nothing_runs_out_of_stock_that_is_only_assumed_however_large_the_tanks(wheel, hours):
    line = changed(FAMILIES, lot_multiple=lambda product: hours * product.production_rate)
    assert make_schedule(wheel(line), week(), {}).shortages == ()
