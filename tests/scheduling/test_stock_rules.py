"""Expiry, launches, last dates, and what other machines make or hold."""

import datetime as dt
from dataclasses import replace

import pytest

import elsp
from elsp import Line, Product
from elsp.analysis.week.risks import Trouble, risks
from elsp.model.dated import StockPath
from elsp.model.units import Units
from elsp.model.week import Batch, DatedRun, FirmRun, Forecast, Order
from elsp.scheduling import make_schedule
from tests.scheduling.cases import HOURS, changed, week

# A week's demand is 4,000 and 2,400.
PAIR = Line(
    [
        Product(n, demand, 400, 150, 1, 0.0004, pallet_size=100)
        for n, demand in (("A", 50), ("B", 30))
    ],
    Units(HOURS, 5),
)
NEW = Product("New", 0, 400, 150, 1, 0.0004, pallet_size=100)
PLENTY = {"A": 100_000, "B": 100_000}


def day(number, hour=None):
    return dt.date(2027, 1, number) if hour is None else dt.datetime(2027, 1, number, hour)


def scheduled(stock, line=PAIR, elsewhere=None, **changes):
    plan = elsp.solve(PAIR, "common-cycle", "full", period=HOURS)
    work = week(**{"weeks": 4, "on_line": "A"} | changes)
    return make_schedule(plan, work, stock, line, pallets_elsewhere=elsewhere)


def made(schedule, name):
    return sum(run.quantity for run in schedule.record.runs if run.product == name)


def test_what_expires_is_written_off_and_what_is_then_missing_is_made():
    schedule = scheduled(PLENTY, batches=(Batch("A", 100_000, day(7)),))
    assert [round(each.left) for each in schedule.expiring] == [100_000 - 4 * 800]
    assert schedule.shortages == ()
    assert schedule.runs[0].product == "A"
    assert schedule.runs[0].start <= day(8, 6)


def test_the_life_that_must_remain_brings_a_batchs_expiry_forward():
    line = changed(PAIR, max_cover=lambda p: 80 * HOURS, remaining_life=lambda p: 2 * HOURS / 7)
    schedule = scheduled(PLENTY, line, batches=(Batch("A", 100_000, day(7)),))
    assert round(schedule.expiring[0].left) == 100_000 - 2 * 800


def test_stock_with_no_dates_that_outlasts_its_shelf_life_is_a_risk():
    schedule = scheduled({"A": 20_000, "B": 5_000}, changed(PAIR, max_cover=lambda p: 3 * HOURS))
    (risk,) = risks(schedule)
    assert (risk.trouble, risk.product.name, risk.quantity) == (Trouble.STOCK_TOO_OLD, "A", 8_000)


def test_a_launch_is_made_for_its_forecast_and_orders_and_an_idle_row_is_left_out():
    line = replace(PAIR, launches=(NEW, replace(NEW, name="Idle")))
    forecast, orders = (Forecast("New", day(18), 1_500),), (Order("New", day(12), 800),)
    schedule = scheduled({"A": 4_000, "B": 4_000}, line, forecast=forecast, orders=orders)
    assert schedule.line.names == ["A", "B", "New"]
    assert (made(schedule, "New"), schedule.shortages) == (2_300, ())


def test_safety_stock_is_used_up_by_the_last_date():
    line = changed(
        PAIR, last_date=lambda p: day(22) if p.name == "A" else None, safety_stock=lambda p: 2_000
    )
    schedule = scheduled({"A": 6_000, "B": 6_000}, line)
    assert made(schedule, "A") == pytest.approx(3 * 4_000 - 6_000, abs=1)
    assert (schedule.dips, schedule.leftovers) == ((), ())


@pytest.mark.parametrize(("stock", "left"), [(20_000, [4_000]), (5_000, [])])
def test_a_discontinued_product_sells_out_and_what_is_left_is_listed(stock, left):
    line = changed(PAIR, discontinued=lambda p: p.name == "A")
    schedule = scheduled({"A": stock, "B": 4_000}, line, orders=(Order("A", day(27), 900),))
    assert (made(schedule, "A"), schedule.shortages) == (0, ())
    assert [round(each.quantity) for each in schedule.leftovers] == left


def test_a_guests_frozen_run_is_made_and_its_output_leaves():
    firm = (FirmRun("New", day(5, 10), 2_000, 400),)
    schedule = scheduled(PLENTY, replace(PAIR, launches=(NEW,)), firm=firm, guests=("New",))
    assert [(run.product, run.start) for run in schedule.runs] == [("New", day(5, 10))]
    assert max(schedule.paths["New"].stock) == 0


def test_what_another_machine_makes_is_not_made_here_too():
    stock, other = (
        {"A": 4_000, "B": 100_000},
        DatedRun("A", *[day(5, 6)] * 2, day(6, 10), 400, 8_000),
    )
    assert scheduled(stock).runs[0].start <= day(11, 6)
    schedule = scheduled(stock, arrivals=(other,))
    assert schedule.shortages == ()
    assert schedule.runs[0].start > day(18, 0)  # 12,000 last for three weeks


def test_the_runs_make_room_for_the_pallets_of_other_machines():
    line, stock = replace(PAIR, max_pallets=200), {"A": 2_000, "B": 2_000}
    elsewhere = StockPath((day(4, 6), day(31, 6)), (160, 160))
    assert max(scheduled(stock, line).pallets.stock) > 45
    schedule = scheduled(stock, line, elsewhere)
    assert max(schedule.pallets.stock) <= 40.5
    assert (schedule.overflows, schedule.shortages) == ((), ())
