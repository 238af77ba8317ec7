"""A record opens as the schedule that it was, and stands until a fact changes."""

import datetime as dt
from dataclasses import replace

import pytest

from elsp import NoPlanError
from elsp.model.calendar import read_closed
from elsp.model.dated import StockPath
from elsp.model.week import Order
from elsp.scheduling import make_schedule, schedule_of_runs, search
from elsp.scheduling.warehouse import plant_pallets
from tests.scheduling.cases import HOURS, MONDAY, changed, enough_stock, plant, projected, week

LINE = changed(plant(8), safety_stock=lambda p: 8 * p.demand, pallet_size=lambda p: 50)


def at(day, hour=0):
    return dt.datetime(2027, 1, day, hour)


@pytest.fixture(scope="module", params=["counted", "uncounted"])
def first(wheel, request):
    stock = enough_stock(LINE, 1)[0] if request.param == "counted" else {}
    orders = (Order("P005", MONDAY + dt.timedelta(1), 30_000),)
    work = week(weeks=4, closed=read_closed("2027-01-20"), orders=orders)
    return make_schedule(wheel(LINE), work, stock, replace(LINE, max_pallets=900))


@pytest.fixture
def no_search(first, monkeypatch):
    monkeypatch.delattr(search, "searched_runs")


@pytest.mark.usefixtures("no_search")
def test_a_record_opens_as_the_schedule_that_it_was(first):
    assert first.shortages and first.late_orders
    assert schedule_of_runs(first.plan, first.week, first.stock, first.line, first.record) == first


@pytest.mark.usefixtures("no_search")
def test_from_the_same_facts_and_its_own_record_it_is_the_same(first):
    again = make_schedule(
        first.plan, replace(first.week, issued=first.record), first.stock, first.line
    )
    assert again.record.runs == first.record.runs
    assert (again.shortages, again.skipped) == (first.shortages, first.skipped)


def test_runs_that_the_calendar_no_longer_allows_are_refused(first):
    work = replace(first.week, closed=read_closed("2027-01-05"))
    with pytest.raises(NoPlanError, match="can no longer be run as it is"):
        schedule_of_runs(first.plan, work, first.stock, first.line, first.record)


def test_orders_that_have_left_have_used_up_their_week(wheel):
    product, stock = LINE.products[0], dict.fromkeys(LINE.names, 1e6)
    shipped = (Order(product.name, MONDAY, product.demand * HOURS / 2),)
    work = week(start=MONDAY + dt.timedelta(2), shipped=shipped)
    left = projected(make_schedule(wheel(LINE), work, stock), MONDAY + dt.timedelta(7))
    assert 1e6 - left[product.name] == pytest.approx(0.6 * product.demand * HOURS / 2, abs=1)


def test_the_plants_pallets_are_summed_over_different_calendars():
    days = StockPath((at(4, 6), at(4, 16), at(4, 16), at(5, 6)), (10, 30, 5, 5))
    nights = StockPath((at(4, 11), at(5, 7)), (20, 40))
    warehouse = plant_pallets([days, None, nights], limit=50)
    assert warehouse.peak == 55
    (overflow,) = warehouse.overflows
    assert (overflow.start, overflow.until) == (at(4, 14) + dt.timedelta(minutes=20), at(4, 16))
    assert overflow.pallets == 5
    assert plant_pallets([None], 50).peak is None
