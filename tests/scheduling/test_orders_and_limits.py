"""Orders, batches, the warehouse, an overloaded line, and how little runs short."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

import elsp
from elsp import Changeovers, Line, Product
from elsp.exports.schedule_file import schedule_record
from elsp.model.calendar import read_closed
from elsp.model.units import Units
from elsp.model.week import Batch, Forecast, Order
from elsp.scheduling import edits, make_schedule, moving_on
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.tabulating import search_data
from tests.scheduling.cases import HOURS, MONDAY, changed, plant, projected, week
from tests.scheduling.least_shortage import least_shortage, shortage_of, small_case

# A week's demand is 4,000 and 2,400, and a day's output 6,400.
PAIR = Line(
    [Product(name, demand, 400, 150, 1, 0.0004) for name, demand in (("A", 50), ("B", 30))],
    Units(HOURS, 5),
)
PLENTY = {"A": 100_000, "B": 100_000}


def day(number):
    return dt.date(2027, 1, number)


def pair_schedule(wheel, stock, **changes):
    return make_schedule(wheel(PAIR, "common-cycle"), week(weeks=4, **changes), stock)


@pytest.mark.parametrize(
    ("orders", "used"),
    [
        ([Order("A", day(6), 3_000)], 4_000),
        ([Order("A", day(6), 3_000), Order("A", day(10), 2_000)], 5_000),
        ([Order("A", day(6), 3_000, extra=True)], 7_000),
        ([Order("A", day(3), 3_000)], 7_000),
        ([Order("A", day(11), 3_000), Order("Elsewhere", day(6), 9)], 4_000),
    ],
    ids=["within", "beyond", "extra", "overdue", "next week"],
)
def test_orders_use_up_their_weeks_demand_or_come_on_top(wheel, orders, used):
    schedule = pair_schedule(wheel, PLENTY, orders=tuple(orders))
    assert projected(schedule, day(11)) == {"A": 100_000 - used, "B": 97_600}


def test_an_order_is_ready_by_the_end_of_its_day(wheel):
    schedule = pair_schedule(wheel, {"A": 900, "B": 5_000}, orders=(Order("A", day(11), 12_000),))
    assert (schedule.shortages, schedule.late_orders) == ((), ())
    path = schedule.paths["A"]
    step = [stock for time, stock in zip(path.times, path.stock, strict=True) if time.hour == 22]
    assert step[0] - step[1] == pytest.approx(12_000, abs=0.1)


def test_a_late_order_is_named_and_stays_open_until_it_is_met(wheel):
    orders = (Order("A", day(4), 5_000, "S1"), Order("A", day(4), 4_000, "S2"))
    schedule = pair_schedule(wheel, {"A": 1_000, "B": 9_000}, orders=orders, on_line="A")
    (late,) = schedule.late_orders
    assert (late.order.number, late.missing) == ("S2", pytest.approx(1_600, abs=0.1))
    assert late.ready == dt.datetime(2027, 1, 5, 10)
    assert schedule_record(schedule)["late_orders"][0]["number"] == "S2"
    tuesday, stock = moving_on.move_on_with_stock(schedule, day(5))
    assert tuesday.orders == (Order("A", day(4), 1_600, "S2"),)
    assert stock["A"] == 0
    assert moving_on.move_on(schedule, day(6)).orders == ()


def test_a_batch_that_expires_before_it_is_used_is_a_risk_and_then_leaves_the_stock(wheel):
    batches = (
        Batch("A", 3_000, day(8), "later"),
        Batch("A", 2_000, day(6), "first"),
        Batch("B", 9_000, dt.date.max),
    )
    schedule = pair_schedule(wheel, PLENTY, batches=batches)
    assert [(e.batch.label, round(e.left)) for e in schedule.expiring] == [("later", 1_000)]
    assert moving_on.move_on(schedule, day(7)).batches[0].quantity == 2_600
    assert moving_on.move_on_with_stock(schedule, day(11))[1]["A"] == 95_000


@pytest.fixture(scope="module")
def stored(wheel):
    """A wheel with two weeks of safety stock."""
    return wheel(changed(plant(6), pallet_size=lambda p: 50, safety_stock=lambda p: 160 * p.demand))


def test_building_ahead_is_held_back_to_fit_the_warehouse(stored):
    work = week(weeks=8, closed=read_closed("2027-02-08..2027-02-12"))
    free = make_schedule(stored, work, {})
    most = 1.03 * stored.peak_pallets
    limited = make_schedule(stored, work, {}, replace(stored.line, max_pallets=most))
    assert max(free.pallets.stock) > most + 50
    assert max(limited.pallets.stock) <= most + 0.5
    assert (limited.shortages, limited.overflows) == ((), ())


def test_where_only_an_overflow_avoids_a_shortage_it_says_when_and_by_how_much(stored):
    line = replace(stored.line, max_pallets=stored.peak_pallets)
    closed = read_closed("2027-03-01..2027-04-02")
    schedule = make_schedule(stored, week(closed=closed), {}, line)
    worst = max(schedule.overflows, key=lambda overflow: overflow.pallets)
    assert schedule.shortages == ()
    assert worst.pallets == pytest.approx(max(schedule.pallets.stock) - line.max_pallets)
    assert worst.start.date() < closed[0] < worst.until.date()


def test_an_overloaded_line_lives_on_its_stock_and_says_for_how_long():
    line = changed(PAIR, demand=lambda p: 240)  # 96 hours of work a week, and 16 are missing
    schedule = make_schedule(None, week(weeks=8), {"A": 20_000, "B": 20_000}, line)
    overload = schedule.overload
    assert overload.load == pytest.approx(1.2)
    assert overload.hours_a_week - overload.changing_a_week == pytest.approx(16)
    assert overload.changing_a_week > 0.3
    # The stock is 100 hours of work, so it cannot last beyond 6¼ weeks.
    assert dt.date(2027, 2, 1) < overload.gives_out.date() <= dt.date(2027, 2, 16)
    assert 28 <= overload.hours_missing <= 70
    assert "overloaded" in schedule.notes[0]
    assert schedule_record(schedule)["plan"] is None


def test_a_load_within_rounding_of_full_gets_no_wheel_but_a_schedule():
    line = changed(PAIR, demand=lambda p: 200 * (1 - 1e-13))
    with pytest.raises(elsp.NoPlanError):
        elsp.solve(line)
    assert make_schedule(None, week(), PLENTY, line).overload.load == pytest.approx(1)


def test_a_machine_with_one_product_has_a_schedule():
    line = replace(PAIR, products=PAIR.products[:1])
    schedule = make_schedule(elsp.solve(line, "common-cycle"), week(), {"A": 900})
    assert schedule.shortages == ()
    assert sum(run.quantity for run in schedule.runs) >= 13 * 4_000 - 900


def test_the_search_prices_the_hours_of_a_changeover(wheel):
    """From P000, the changeover to P001 is cheap and a little longer, and that to P002 dear."""
    times, costs = np.ones((3, 3)), np.full((3, 3), 100.0)
    times[0, 1], costs[0, 1] = 1.1, 10.0
    line = replace(plant(3), changeovers=Changeovers(times.tolist(), costs.tolist()))

    def prefers_cheap(hour_cost):
        plan = wheel(replace(line, changeover_hour_cost=hour_cost), "common-cycle")
        prices = search_data(ScheduleProblem(plan, plan.line, week(), {})).setup_price
        return prices[0, 1] < prices[0, 2]

    assert prefers_cheap(0)
    assert not prefers_cheap(5_000)


@pytest.mark.parametrize("seed", [2, 4, 5])
def test_on_a_small_line_the_shortage_is_near_the_least_possible(seed):
    line, stock = small_case(seed)
    schedule = make_schedule(elsp.solve(line, "common-cycle", "full"), week(on_line="P0"), stock)
    assert shortage_of(schedule) == pytest.approx(least_shortage(line, stock), rel=0.1, abs=1)


def test_a_promotion_before_a_frozen_run_gets_a_run_of_its_own(wheel):
    plan = wheel(plant(8), "common-cycle", period=160)
    stock = {p.name: p.demand * HOURS * 1.5 for p in plan.line.products}
    first = make_schedule(plan, week(weeks=4), stock)
    frozen = first.runs[7]
    usual = plan.line.products[plan.line.index[frozen.product]].demand * HOURS
    promotion = (Forecast(frozen.product, MONDAY, 4 * usual),)
    work = replace(edits.freeze_run(first, frozen), forecast=promotion)
    schedule = make_schedule(plan, work, stock)
    assert schedule.shortages == ()
    assert next(run for run in schedule.runs if run.product == frozen.product).start < frozen.start
