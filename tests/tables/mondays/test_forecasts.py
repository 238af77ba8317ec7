import datetime as dt

import pytest
from pytest import approx

from elsp import InputError
from tests.tables.mondays.making import START, A, B, asked, reasons, remarks, soda, take


def weeks(rows, answers=None, start=START, product=A):
    """The forecast by the days from 4 January 2027 to its week."""
    forecast = take("forecast", rows, answers, soda(start)).work.week.forecast
    return {(e.week - START).days: e.quantity for e in forecast if e.product == product}


@pytest.mark.parametrize(
    "labels",
    [
        "2027-01-04,2027-01-11",
        "KW 1,KW 2",
        "KW01/2027,KW02/2027",
        "1. KW,2. KW",
        "S01,S02",
        "Semana 1,Semana 2",
        "2027-W01,2027-W02",
        "01.2027,02.2027",
        "202701,202702",
        "2701,2702",
        "27 W01,27 W02",
        "04-Jan,11-Jan",
        "Jan 4,Jan 11",
        "Jan-04,Jan-11",
        "4 janv.,11 janv.",
        "04.01.,11.01.",
        "1/4,1/11",
        "04/01/2027,11/01/2027",
        "Mon 4 Jan 2027,Mon 11 Jan 2027",
        "46391,46398",
        "W01 (04-Jan),W02 (11-Jan)",
        "Forecast KW 1,Forecast KW 2",
        "4 Jan - 10 Jan,11 Jan - 17 Jan",
        "Jan 4-8,Jan 11-15",
        "04.01.2027-10.01.2027,11.01.2027-17.01.2027",
        "w/c 4 Jan,w/c 11 Jan",
        "W/E 2027-01-10,W/E 2027-01-17",
        "Week ending 08/01/2027,Week ending 15/01/2027",
        "WE 09-Jan,WE 16-Jan",
    ],
)
def test_week_labels(labels):
    assert weeks(f"SKU,{labels},Total / 4711,4100,4200,8300") == {0: 4100, 7: 4200}


@pytest.mark.parametrize(
    "rows",
    [
        "SKU,Week,Forecast / 4711,1,4100 / 4711,3,4200",
        "SKU,Year,Week,Qty / 4711,2027,1,4100 / 4711,2027,3,4200",
        "Artikel;Kalenderwoche;Menge / 4711;01.2027;4100 / 4711;03.2027;4200",
        "SKU,Period,Qty / 4711,202701,4100 / 4711,202703,4200",
        "SKU,Week ending,Qty / 4711,2027-01-10,4100 / 4711,2027-01-24,4200",
        "SKU,Week,Orders,Forecast,Stock / 4711,W1,1,4100,2 / 4711,W3,1,4200,2",
        "SKU,Customer,Week,Qty / 4711,Total Wine,W1,4000 / 4711,Co,W1,100 / 4711,Co,W3,4200",
        "SKU,Type,Week,Qty / 4711,Forecast,W1,4100 / 4711,Stock,W1,9 / 4711,Forecast,W3,4200",
        "SKU,Due date,Qty / 4711,2027-01-05,4000 / 4711,2027-01-08,100 / 4711,2027-01-20,4200",
        "SKU,Due date,Qty / 4711,2027-01-08,4100 / 4711,2027-01-22,4200",
        "SKU,Key figure,W1,W2,W3 / 4711,Forecast,4100,,4200 / ,Sales orders,1,2,3 / ,Stock,-4,5,6",
        "Material;Kennzahl;KW 1;KW 3 / 4711;Bestand;1;2 / 4711;Prognose;4100;4200",
        "SKU,Forecast W1,Orders W1,Forecast W3,Orders W3 / 4711,4100,1,4200,2",
        "SKU,Region,W1,W3 / 4711,N,4000,4000 / 4711,S,100,200 / 4711,,4100,4200",
        "Type,SKU,W1,W3 / Stock,4712,1,1 / ,4711,1,1 / Forecast,4712,1,1 / ,4711,4100,4200",
        "SKU,Type,W1,W3 / 4712,Forecast,1,1 / 4711,FORECAST,4100,4200 / 4711,Stock,1,1",
        "SKU,W52,W1,W3 / 4711,9,4100,4200",
        "Week,4711,4712 / 2027-01-04,4100,1 / 2027-01-18,4200,2",
        "SKU,UoM,W1,W3 / 4711,bottles,49200,50400",
        "Week ending / SKU,10-Jan,24-Jan / 4711,4100,4200",
    ],
)
def test_only_the_forecast_is_read_and_other_weeks_keep_the_tables_demand(rows):
    assert weeks(rows) == {0: 4100, 14: 4200}


@pytest.mark.parametrize(
    "rows",
    [
        "SKU,Date,Forecast / 4711,2027-01-01,21000 / 4711,2027-02-01,16000",
        "SKU,Month,Forecast / 4711,202701,21000 / 4711,202702,16000",
        "SKU,From,To,Qty / 4711,2027-01-04,2027-01-31,20000 / 4711,2027-02-01,2027-02-28,16000",
        "SKU,Jan-27,Feb-27 / 4711,21000,16000",
        "SKU,Janvier,Février / 4711,21000,16000",
        "SKU,2027-01,2027-02 / 4711,21000,16000",
        "SKU,01/27,02/27 / 4711,21000,16000",
        "SKU,2026-12-31,2027-01-31,2027-02-28 / 4711,9,21000,16000",
    ],
)
def test_a_month_is_spread_over_its_working_hours(rows):
    # January 2027 has 21 working days, and February 20.
    assert weeks(rows) == approx({7 * n: 5000 if n < 4 else 4000 for n in range(8)})


def test_a_week_that_a_month_ends_in_keeps_the_tables_demand_for_the_rest():
    assert weeks("SKU,Mar 2027 / 4711,23000")[84] == approx(3 * 1000 + 2 * 800)


def test_weeks_come_before_the_months_that_follow_them():
    found = weeks("SKU,2027-01-18,2027-01-25,2027-02-01,2027-03-01 / 4711,1,2,20000,23000")
    assert [found[day] for day in (14, 21, 28, 56)] == approx([1, 2, 5000, 5000])


def test_days_are_summed_and_a_week_cut_short_is_filled():
    days = ",".join(f"2027-01-{day:02}" for day in (4, 5, 6, 7, 8, 11, 12))
    assert weeks(f"SKU,{days} / 4711{',100' * 7}") == approx({0: 500, 7: 200 + 3 * 800})


def test_a_week_with_no_year_is_the_one_nearest_the_start():
    start = dt.date(2027, 12, 20)
    assert weeks("SKU,KW 51,KW 1 / 4711,1,2", start=start) == {350: 1, 364: 2}
    assert max(weeks(f"SKU,{','.join(f'W{n}' for n in range(1, 41))} / 4711{',1' * 40}")) == 273


def test_past_due_leaves_at_the_start_and_earlier_weeks_are_named():
    taken = take("forecast", "SKU,Past due,2026-12-28,2027-01-04 / 4711,70,5,6 / 4712,0,5,6")
    (order,) = taken.work.week.orders
    assert (order.product, order.quantity, order.due < START) == (A, 70, True)
    assert remarks(taken)["before the start"] == ("2026-12-28",)
    listed = take("forecast", "SKU,Week,Qty / 4711,Overdue,70 / 4711,W1,6 / 4711,W2,6")
    assert listed.work.week.orders == (order,)
    listed = take("forecast", "SKU,Week,Qty / 4711,2026-12-28,5 / 4711,2027-01-04,6")
    assert reasons(listed) == {("before the start", ""): (2,)}


@pytest.mark.parametrize("week", ["2026-03-02", "2027-09-06"])
def test_a_file_outside_the_horizon_is_said_to_be(week):
    assert "outside" in remarks(take("forecast", f"SKU,{week} / 4711,5"))


def test_a_product_with_other_series_only_gets_no_forecast():
    rows = "SKU,Measure,W1 / 4711,Forecast,5 / 4712,Projected stock,9"
    assert (weeks(rows), weeks(rows, product=B)) == ({0: 5}, {})


@pytest.mark.parametrize(
    ("rows", "key", "results"),
    [
        ("SKU,2027-01-10,2027-01-17 / 4711,1,2", "week", {"last": (0, 1), "first": (6, 1)}),
        ("SKU,202702 / 4711,20000", "periods", {"weeks": (7, 20000), "months": (28, 5000)}),
        ("SKU,2027-02-01 / 4711,20000", "periods", {"weeks": (28, 20000), "months": (28, 5000)}),
        ("SKU,Foo,W1 / 4711,x,1 / 4711,y,2", "Foo", {"y": (0, 2), "all": (0, 3)}),
        ("SKU,Row,W1 / 4711,Base forecast,1 / 4711,Final forecast,2", "Row", {"all": (0, 3)}),
        ("SKU,W1 / 4711,1 / 4711,2", "repeats", {"first": (0, 1), "add": (0, 3)}),
        ("SKU,05/07/2027 / 4711,1", "dates", {"day first": (182, 1)}),
        (
            "SKU,2027-W52,2027-W53 / 4711,1,2",
            "week53",
            {"leave out": (357, 1), "from 1 January": (350, 1)},
        ),
    ],
)
def test_two_readings_are_asked_about(rows, key, results):
    assert set(asked("forecast", rows)[f"forecast.{key}"]) >= set(results)
    for answer, first in results.items():
        assert min(weeks(rows, {f"forecast.{key}": answer}).items()) == approx(first)


def test_a_week_53_that_exists_is_read():
    assert weeks("SKU,2026-W53,2027-W01 / 4711,1,2", start=dt.date(2026, 12, 28)) == {-7: 1, 0: 2}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("SKU,Qty / 4711,5", "a column for each week"),
        ("SKU,2027-02-22,2027-02-30 / 4711,5,6", "'2027-02-30'"),
        ("SKU,KW 1,KW 55 / 4711,5,6", "KW 55"),
        ("SKU,Week,Forecast (cases/day) / 4711,W1,5", "are per day"),
        ("SKU,KW 1,KW 1 / 4711,5,6", "Two columns"),
        ("SKU,KW 1 / 4711,-5", "is -5"),
        ("SKU,Week,Qty / 4711,W1,5 / 4711,soon,6 / 4711,W2,5", "'soon'"),
        ("SKU,Week,Qty / 4711,W1,5 / 4712,,6", "Row 3"),
    ],
)
def test_a_forecast_that_cannot_be_used(rows, words):
    with pytest.raises(InputError, match=words):
        take("forecast", rows)
