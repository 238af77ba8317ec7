"""Demand by period, its patterns, and the files that come later."""

import datetime as dt
import statistics

import numpy as np
import pytest
from pytest import approx

from elsp import InputError
from elsp.examples import example_table
from elsp.tables.reading.line import interpret
from elsp.tables.reading.patterns import flag_of, patterns
from elsp.work.shares import table_stock
from elsp.work.tables import begin, take_table
from tests.tables.making import (
    HEADER,
    ROWS,
    WEEK,
    answered,
    book,
    load,
    reading,
    refusal,
    text,
    with_column,
)

ITEMS = ["SKU,Speed (pcs/h),Changeover (min)", "Lid,400,30", "Tub,260,60"]
AMOUNTS = {"Lid": [300, 360, 240], "Tub": [0, 240, 120]}
MONTH = 80 * 52 / 12


def assert_history(data, hours, **choices):
    for product in reading(data, **choices).line.products:
        amounts = AMOUNTS[product.name]
        assert product.demand == approx(statistics.mean(amounts) / hours)
        assert product.demand_sd == approx(statistics.stdev(amounts) / hours**0.5)


PERIODS = [
    ("Week", "Wk 1,Wk 2,Wk 3", 80),
    ("Week", "CW51,CW52,CW01", 80),
    ("Week", "2026-W52,2026-W53,2027-W01", 80),
    ("Week", "202612,202613,202614", 80),
    ("Week", "7,8,9", 80),
    ("Date", "46391,46398,46405", 80),
    ("Týden", "Wk 1,Wk 2,Wk 3", 80),
    ("Date", "2027-01-04,2027-01-11,2027-01-18", 80),
    ("Date", "04.01.2027,11.01.2027,18.01.2027", 80),
    ("Date", "1/4/2027,1/11/2027,1/18/2027", 80),
    ("Date", "2027-01-04,2027-01-18,2027-02-01", 160),
    ("Month", "Jan,Feb,Mar", MONTH),
    ("Month", "Nov-26,Dec-26,Jan-27", MONTH),
    ("Period", "2026-11,2026-12,2027-01", MONTH),
    ("Month", "01/01/2027,01/02/2027,01/03/2027", MONTH),
    ("Month", "2027-01-31,2027-02-28,2027-03-31", MONTH),
    ("Quarter", "Q1 2026,Q2 2026,Q3 2026", 3 * MONTH),
]


@pytest.mark.parametrize(("title", "labels", "hours"), PERIODS)
def test_periods_in_columns_in_a_list_and_down_the_side(title, labels, hours):
    wide = [
        f",{title}",
        f"SKU,{labels},Total",
        "Tub,,240,120,360",
        "Lid,300,360,240,900",
        "Total,300,600,360,1260",
    ]
    assert_history(book(Items=ITEMS, Sales=wide), hours)
    each = [
        (label, name, AMOUNTS[name][at])
        for at, label in enumerate(labels.split(","))
        for name in AMOUNTS
    ]
    listed = [f"{title},SKU,Qty", *(",".join(map(str, row)) for row in reversed(each) if row[2])]
    assert_history(text(*ITEMS), hours, more=[(text(*listed), "orders.csv")])
    down = [
        f"{title},Lid,Tub",
        *(f"{a[0]},{a[2]},{b[2]}" for a, b in zip(each[::2], each[1::2], strict=True)),
    ]
    assert_history(book(Items=ITEMS, Sales=down), hours)


def test_one_sheet_with_regions_years_and_a_week_of_no_rows():
    lines = ["Lid,100,2026,52,N", "Lid,200,2026,52,S", "Lid,600,2027,1,N", "Tub,30,2027,1,N"]
    data = text(
        "SKU,Demand,Year,Week,Region,Speed (pcs/h),Changeover (min)",
        *(f"{x},400,30" for x in lines),
    )
    assert load(data).history.amounts == ((300, 0, 600), (0, 0, 30))  # 2026 has 53 weeks
    assert "Lid has both '400' and '500'" in refusal(data.replace("S,400", "S,500"))


def test_daily_orders_are_summed_into_whole_weeks():
    days = [dt.date(2027, 1, 6) + dt.timedelta(n) for n in range(35)]
    orders = [
        f"{n},{name},{d} 09:{n:02}:00,10"
        for n, d in enumerate(days)
        if d.weekday() < 5
        for name in AMOUNTS
    ]
    table = load(book(Items=ITEMS, Orders=["Order no,Material,Order date,Order qty", *orders]))
    assert (table.history.periods[0], table.history.amounts[0]) == ("2027-01-11", (50,) * 4)


def test_a_repeated_row_beside_a_date_is_a_slip_and_no_history():
    data = text(with_column("Created", *["2026-01-05"] * 3), "Lid,3200,410,90,30,1.2,2026-03-02")
    assert "also in row 2" in refusal(data)


def test_a_list_with_slips_of_case_a_total_and_weeks_written_as_decimals():
    lines = ["SKU,Week,Qty", "Lid,1.0,10", "LID,2.0,30", "Tub,2.0,8", "Total,5.0,48"]
    table = load(text(*ITEMS), more=[(text(*lines), "orders.csv")])
    assert table.history.amounts == ((10, 30), (0, 8))


def test_numbers_under_an_unknown_header_are_not_taken_for_regions():
    data = text(with_column("Týden", 1, 1, 1), ROWS[0] + ",2")
    assert "differ only in 'Týden'" in refusal(data)


def test_a_demand_column_stands_and_the_history_gives_its_deviation():
    data = book(Items=[HEADER, *ROWS], Sales=["SKU,Wk 1,Wk 2", "Lid,10,30", "Tub,5,5", "Tray,0,2"])
    lid = reading(data).line.products[0]
    assert (lid.demand, lid.demand_sd) == approx((40, (200 / 80) ** 0.5))


def test_of_two_histories_one_is_chosen_with_its_deviation():
    data = book(
        Items=ITEMS,
        Sales=["SKU,Wk 1,Wk 2", "Lid,80,80", "Tub,8,8"],
        Forecast=["SKU,Wk 3,Wk 4", "Lid,0,320", "Tub,8,8"],
    )
    lid = answered(data, "Demand (per week) in Forecast").products[0]
    assert (lid.demand, lid.demand_sd) == approx((2, (51_200 / 80) ** 0.5))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["SKU,Wk 1,Wk 2", "Lid,n/a,3", "Tub,1,2"], "Row 2 (Lid), column B ('Wk 1'): 'n/a'"),
        (["SKU,Date,Qty", "Lid,03/04/2027,3", "Tub,05/07/2027,2"], "3 April 2027 or 4 March"),
        (
            ["SKU,Date,Qty", "Lid,2027-01-04,3", "Lid,2027-01-05,3", "Tub,soon,2"],
            "'soon' is no date",
        ),
        (["SKU,Date,Qty", "Lid,2027-01-04,3", "Tub,1927-01-05,2"], "mistyped date"),
    ],
)
def test_a_history_that_cannot_be_read(lines, words):
    assert words in refusal(book(Items=ITEMS, Sales=lines))


def test_an_amount_with_two_readings_is_asked_about_on_loading():
    data = "SKU;Speed (pcs/h);Changeover (min);Wk 1;Wk 2\nA;400;30;1.200;1.200\nB;400;30;800;800"
    with pytest.raises(InputError, match="--decimal"):
        load(data)
    assert reading(data, answers={"table.decimal": ","}).line.products[0].demand == 15


def test_patterns_are_flagged_and_noise_is_not():
    rng, months = np.random.default_rng(0), np.arange(24)
    for shape, flag in (
        (3 * months, "rising"),
        (-3 * months, "falling"),
        (40 * np.sin(months / 1.91), "seasonal"),
    ):
        assert flag_of(100 + shape + rng.normal(0, 8, 24)) == flag
    assert flag_of(np.array([0, 9.0, 0, 0, 7, 0, 8, 0])) == "sporadic"
    assert sum(bool(flag_of(rng.normal(100, 30, 12))) for _ in range(400)) <= 6
    (lid, _) = patterns(
        load(book(Items=ITEMS, Sales=["SKU,Wk 1,Wk 2,Wk 3", "Lid,300,360,240", "Tub,1,1,1"]))
    )
    assert (lid.mean, lid.variability) == approx((300, 0.2))


STOCKED = load(with_column("On hand (pcs)", 100, 200, 300))


def update(table, data):
    """The table with a file laid over it."""
    taken = take_table(begin(table, WEEK), load(data, in_use=table))
    assert taken.later == "part"
    return taken.work.inputs.table


def test_a_file_of_demand_changes_only_what_it_has():
    table = update(STOCKED, "Artikel;Demand\nlid;4000,5\nTub;\nPail;9")
    assert table.cells("demand") == [4000.5, "1600", "800"]
    assert table.cells("on_hand") == STOCKED.cells("on_hand")


def test_an_order_with_no_quantity_is_named():
    orders = ["SKU,Date,Qty", "Lid,2027-01-04,5", "Tub,2027-01-11,", "Tub,2027-01-18,7"]
    assert "for row 3 (Tub)" in " ".join(load(book(Items=ITEMS, Orders=orders)).notes)


def test_a_history_in_columns_keeps_to_the_limit_on_periods():
    days = [str(dt.date(2000, 1, 3) + dt.timedelta(weeks=n)) for n in range(1001)]
    with pytest.raises(InputError, match="1,001 periods"):
        update(STOCKED, f"SKU,{','.join(days)}\nLid{',1' * 1001}")


def test_new_demand_keeps_its_own_units():
    table = update(STOCKED, "SKU,Jan,Feb\nLid,1000,1600\nTub,0,0")
    lid, tray = interpret(table, WEEK).line.products
    assert (lid.demand, lid.demand_sd, tray.demand) == approx((3.75, (180_000 / MONTH) ** 0.5, 10))
    assert tray.demand_sd is None


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("SKU,Demand\nLid,many\nTub,4", "'many'"),
        ("SKU,Demand\nLid,1\nLid,2", "rows 2 and 3"),
    ],
)
def test_an_update_that_cannot_be_used(data, words):
    with pytest.raises(InputError, match=words):
        update(STOCKED, data)


def test_one_bad_count_does_not_hide_the_others():
    counts, faults = table_stock(load(with_column("On hand", 1, "?", 3).replace("400", "x")), WEEK)
    assert (counts, len(faults)) == ({"Lid": 1, "Tray": 3}, 1)


def test_a_level_forecast_leaves_the_deviation_as_it_was():
    table = example_table("families")
    weeks = ",".join(str(dt.date(2027, 1, 4) + dt.timedelta(weeks=n)) for n in range(4))
    found = update(table, f"SKU,{weeks}\nS10,900,900,900,900\nS21,10,30,10,30\n".encode())
    level, varied = found.cells("demand_sd")[:2]
    assert (found.cells("demand")[0], level) == (900, table.cells("demand_sd")[0])
    assert varied == approx(statistics.stdev([10, 30, 10, 30]))


def test_a_new_history_brings_its_own_period_and_says_how_it_was_read():
    table = load(book(Items=ITEMS, Sales=["SKU,Jan,Feb", "Lid,520,520", "Tub,1040,1040"]))
    table = update(table, "SKU,Wk 1,Wk 2,Wk 3\nLid,70,80,90")
    assert (table.column("demand").unit, table.history.periods[0]) == ("per week", "Wk 1")
    assert [p.demand for p in interpret(table, WEEK).line.products] == approx([1, 3])
    assert [note for note in table.notes if "mean of" in note] == [
        "'plant': Demand is the mean of 3 periods, from Wk 1 to Wk 3."
    ]


def test_a_history_can_follow_a_table_that_has_no_demand():
    table = update(load(text(*ITEMS)), "SKU,Wk 1,Wk 2\nLid,80,80\nTub,160,160")
    assert [p.demand for p in interpret(table, WEEK).line.products] == approx([1, 2])
