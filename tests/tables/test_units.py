"""Quantities, clocks, money and limits: what each figure counts."""

import io
import pickle
from dataclasses import replace

import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from elsp import InputError
from elsp.examples import example_table
from elsp.model.units import typed_share
from elsp.tables.reading.line import interpret
from elsp.tables.table import Plant
from elsp.work.study import Inputs
from tests.mondays import with_cell
from tests.tables.making import (
    BASE,
    HEADER,
    ROWS,
    WEEK,
    answered,
    book,
    figures,
    load,
    reading,
    refusal,
    text,
    with_column,
)


def pair(titles, cells):
    """Two like products, under these headers."""
    return text(f"SKU,Changeover (min),{titles}", f"A,30,{cells}", f"B,30,{cells}")


@pytest.mark.parametrize(
    ("titles", "cells", "rate"),
    [
        ("Demand (cases/week),Speed (bottles/h),Bottles per case", "80,240,12", 20),
        ("Demand (cases/week),Speed (bpm),Bottles per case", "80,4,12", 20),
        ("Demand (cans/week),Speed (cpm)", "80,4", 240),
        ("Demand (pcs/week),Speed (units/h)", "80,20", 20),
        ("Demand (tonnes/week),kgph", "80,9000", 9),
        ("Demand (pcs/week),Cycle time (s),Cavities", "80,30,4", 480),
        ("Demand (pcs/week),Cycle time (s/pc),Cavities", "80,30,4", 120),
        ("Demand (pcs/week),Speed (pcs/h),Cavities", "80,30,4", 30),
        ("Demand (pcs/week),SPM,Parts per stroke", "80,10,2", 1200),
        ("Demand (pcs/week),Run time (min/batch),Batch size", "80,6,50", 500),
        ("Demand (kg/week),Batch time (h),Batch size (kg)", "80,2,500", 250),
        ("Demand (pcs/week),Cycle time (mm:ss)", "80,01:30", 40),
        ("Demand,Demand UoM,Speed,Speed UoM", "80,pcs/week,2,pcs/min", 120),
        ("Demand,Unit,Speed,Unit", "80,pcs/week,2,pcs/min", 120),
        ("UoM,Weekly demand,Speed (cases/h)", "CS,80,20", 20),
    ],
)
def test_the_speed_comes_out_in_what_the_demand_counts(titles, cells, rate):
    product = reading(pair(titles, cells)).line.products[0]
    assert (product.demand, product.production_rate) == approx((1, rate))


@pytest.mark.parametrize(
    ("titles", "cells", "reply", "rate"),
    [
        ("Demand (cases/week),Speed (units/h)", "80,240", "24", 10),
        ("Demand (cases/week),Speed (units/h)", "80,240", "They are the same", 240),
        ("Demand (cases/week),Time per unit (s)", "80,15", "12 units = 1 case", 20),
        ("Weekly demand,Rate per hour,Demand UoM,Speed UoM", "80,240,cases,bottles", "6", 40),
        ("Base UoM,Weekly demand,Speed (bottles/h)", "CS,80,240", "6", 40),
        ("Demand (pcs/week),Speed (strokes/min)", "80,1", "2", 120),
        ("Demand (pcs/week),Run time (min),Batch size", "80,6,50", "Each batch", 500),
        ("Demand (pcs/week),Run time (min),Batch size", "80,6,50", "Single pieces", 10),
    ],
)
def test_different_things_are_asked_about(titles, cells, reply, rate):
    assert answered(pair(titles, cells), reply).products[0].production_rate == approx(rate)


def test_conversions_chain_and_reach_costs_and_limits():
    titles = "Demand (cases/week),Speed (units/h),Holding cost ($/unit/week),MOQ (pallets)"
    plant = replace(WEEK, conversions="1 case = 24 units; 1 pallet = 1200 units")
    product = reading(pair(titles, "80,240,0.5,2"), plant).line.products[0]
    assert (product.holding_cost, product.min_lot) == approx((12 / 80, 100))
    odd = replace(plant, conversions=f"{plant.conversions}; 1 pallet = 60 cases")
    assert "at odds with 50" in refusal(pair(titles, "80,240,0.5,2"), odd)


@pytest.mark.parametrize(
    ("title", "cell", "field", "value"),
    [
        ("Minimum run (hours)", 8, "min_lot", 3200),
        ("Min lot", "2 h", "min_lot", 800),
        ("Safety stock (weeks)", 2, "safety_stock", 6400),
        ("Safety stock (days)", 5, "safety_stock", 3200),
        ("Safety stock (calendar days)", 7, "safety_stock", 3200),
        ("Demand SD", 800, "demand_sd", 800 / 80**0.5),
        ("Std dev (pcs/day)", 400, "demand_sd", 100),
        ("Strategy", "MTO", "make_to_order", True),
        ("Strategy", "40", "make_to_order", False),
        ("Multiplier", 4, "multiplier", 4),
        ("Rounding value", 120, "lot_multiple", 120),
        ("Pcs per pallet", 960, "pallet_size", 960),
    ],
)
def test_an_optional_column(title, cell, field, value):
    assert figures(with_column(title, cell, "", ""), field)[0] == approx(value)


@pytest.mark.parametrize(
    ("title", "cell", "words"),
    [
        ("Multiplier", 2.5, "whole number"),
        ("Multiplier,First period", "2,3", "from 1 to 2"),
        ("First period", 1, "Give its pinned multiplier"),
        ("Demand SD,Service level", "9,100%", "under 100%"),
        ("Service level", "95%", "--column service_level="),
        ("Make to order", "perhaps", "yes or no"),
    ],
)
def test_a_bad_optional_cell(title, cell, words):
    assert words in refusal(with_column(title, cell, cell, cell))


def test_a_service_level_as_people_write_it():
    data = with_column("Demand SD,Service level", "9,98%", "9,0.95", "9,90")
    assert figures(data, "service_level") == approx([0.98, 0.95, 0.9])


def test_a_long_clock_time_under_minutes_is_a_question():
    data = text(HEADER, "A,8,9,9,35:00,1", "B,8,9,9,12:30,1", "C,8,9,9,6,1")
    for reply, hours in (("Minutes:seconds", 35 / 60), ("Hours:minutes", 35)):
        products = answered(data, reply).products
        assert (products[0].setup_time, products[2].setup_time) == approx((hours, 0.1))
    assert figures(data, "setup_time", units={"setup_time": "mm:ss"})[1] == approx(12.5 / 60)


def test_pence_are_money_and_not_what_is_counted():
    plant = replace(WEEK, carrying_rate="20%")
    line = reading(
        pair("Demand (pcs/week),Speed (pcs/h),Unit cost (pence)", "80,9,520"), plant
    ).line
    assert (line.units.quantity, line.units.currency) == ("pieces", "£")
    assert line.products[0].holding_cost == approx(5.2 * 0.2 / 52 / 80)
    both = pair("Demand (pcs/week),Speed (pcs/h),Unit cost (pence),Setup cost", "80,9,520,40")
    assert answered(both, "£", plant=plant).products[0].setup_cost == 40
    assert answered(both, "pence", plant=plant).products[0].setup_cost == 0.4


@pytest.mark.parametrize(
    ("style", "currency"),
    [
        ("#,##0_%_)", ""),
        ("[$€-407] #,##0.00", "€"),
        ('_-"£"* #,##0_-;[Red]-0', "£"),
        ("0\\ [$CHF]", "CHF"),
    ],
)
def test_a_number_format_gives_the_currency_and_keeps_the_number(style, currency):
    def finish(workbook, sheet):
        sheet.write_column("D2", [90, 140, 160], workbook.add_format({"num_format": style}))

    line = reading(book(finish, S=[HEADER, *ROWS])).line
    assert (line.products, line.units.currency) == (BASE.products, currency)


@pytest.mark.parametrize("style", ["[Red]h:mm", "[h]:mm:ss;[Red]-[h]:mm", "[mm]:ss", "h:mm AM/PM"])
def test_time_formats_in_both_kinds_of_workbook(style):
    days = [0.5 / 24, 1 / 24, 1.5 / 24]
    old, file = xlwt.Workbook(), io.BytesIO()
    sheet = old.add_sheet("S", cell_overwrite_ok=True)
    for row, line in enumerate([HEADER, *ROWS]):
        for column, cell in enumerate(line.split(",")):
            sheet.write(row, column, cell)
    for row, day in enumerate(days, 1):
        sheet.write(row, 4, day, xlwt.easyxf(num_format_str=style))
    old.save(file)
    new = book(
        lambda w, s: s.write_column("E2", days, w.add_format({"num_format": style})),
        S=[HEADER, *ROWS],
    )
    assert reading(file.getvalue()).line == reading(new).line == BASE


def test_formulas_that_were_never_calculated_are_refused():
    data = book(S=[HEADER, "A,8,9,=E2*2,30,1", "B,8,9,=E3*2,30,1"])
    assert "column D ('Setup cost'): changeover cost is '(formula" in refusal(data)


def test_a_line_break_in_a_header():
    assert reading(book(S=[HEADER.replace(" (", "\r\n("), *ROWS])).line == BASE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Masło,Śledź"),
        ("cp1250", "Żurek,Sok jabłkowy"),
        ("cp1250", "Čaj,Kuřecí"),
        ("cp1250", "Tőke,Sörgyár"),
        ("cp1251", "Сыр,Молоко"),
        ("cp1254", "Yoğurt,Kaşar"),
        ("cp932", "みそ,醤油"),
        ("cp949", "딸기 우유,치즈케이크"),
        ("cp1252", "Größe ½,Müsli"),
        ("cp1252", "Jalapeño,Açúcar"),
        ("cp1252", "Blåbær,Rødgrød"),
    ],
)
def test_a_short_file_in_a_legacy_encoding(encoding, names):
    data = text(HEADER, *(f"{name},8,90,9,9,1" for name in names.split(","))).encode(encoding)
    try:
        found = reading(data)
    except InputError as error:
        (question,) = error.faults
        found = reading(data, answers={question.key: question.likely})
    assert found.line.names == names.split(",")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1253", "Γάλα,Τυρί"),
        ("cp1253", "ΦΕΤΑ,ΓΙΑΟΥΡΤΙ"),
        ("gbk", "牛奶,酸奶"),
        ("gbk", "螺丝,垫片"),
        ("cp950", "牛奶,醬油"),
        ("cp1252", "Crème brûlée,Pâté"),
        ("cp1251", "Сок,Tea"),
        ("cp866", "Сок,Вода"),
        ("cp850", "Käse,Müsli"),
        ("cp1252", "Tub £1,Lid – 5 €"),
    ],
)
def test_an_unsure_encoding_is_asked_about_with_each_spelling(encoding, names):
    data = text(HEADER, *(f"{name},8,90,9,9,1" for name in names.split(","))).encode(encoding)
    with pytest.raises(InputError, match="--encoding") as caught:
        reading(data)
    (question,) = caught.value.faults
    code = {"gbk": "gb18030"}.get(encoding, encoding)
    assert names.split(",")[0] in question.labels[code]
    assert reading(data, answers={question.key: code}).line.names == names.split(",")
    assert reading(data, saved={"another shape": {question.key: code}}).line.names == names.split(
        ","
    )
    assert reading(data, encoding=encoding).line.names == names.split(",")


@pytest.mark.parametrize(("old", "new"), [("Setup cost", "Setup cost (£)"), (",90,30", ",£90,30")])
def test_a_pound_sign_alone_in_a_legacy_file(old, new):
    line = reading(text(HEADER, *ROWS).replace(old, new).encode("cp1252")).line
    assert (line.units.currency, line.products[0].setup_cost) == ("£", 90)


def test_a_setting_that_the_table_does_not_use_cannot_block_it():
    assert reading(text(HEADER, *ROWS), replace(WEEK, carrying_rate="lots")).line == BASE


def test_shifts_less_stops_give_the_working_time():
    units = reading(
        text(HEADER, *ROWS), Plant(shifts="Mon-Fri 06:00-22:00", stops="Wed 06:00-10:00")
    ).line.units
    assert (units.hours_per_week, units.days_per_week) == (76, 5)


TIMED, PLAIN = load(text(HEADER, *ROWS)), load("product,demand,rate,setup\nA,1,9,1\nB,1,9,1")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.floats(1e-3, 1e7), st.sampled_from([TIMED, PLAIN]), st.sampled_from(["", ".", ","]))
def test_every_suggested_value_can_be_typed_back(value, table, decimal):
    if table is PLAIN:
        table = replace(table, decimal=decimal)
    units, share = interpret(table, WEEK).line.units, value / (1 + value)
    plant = replace(
        WEEK,
        min_lot=units.amount.typed(value, "down"),
        safety_stock=units.amount.typed(value),
        max_cover=units.cover.typed(value, "up"),
        period=(units.time if value < 50 else units.interval).typed(value, "up"),
        max_load=typed_share(share, "up"),
    )
    found = interpret(table, plant)
    product = found.line.products[0]
    read = (product.min_lot, product.safety_stock, product.max_cover, found.period)
    assert (*read, found.line.max_load) == approx((*[value] * 4, share), rel=2e-3)
    assert product.min_lot <= value * (1 + 1e-9) and product.max_cover >= value * (1 - 1e-9)


def test_a_question_can_be_sent_to_another_process():
    with pytest.raises(InputError) as caught:
        reading(text(HEADER, *ROWS), Plant())
    assert "--hours-per-week" in str(pickle.loads(pickle.dumps(caught.value)).faults[0])


def test_a_fault_in_an_example_names_the_column_as_the_page_does():
    inputs = with_cell(Inputs(example_table("paper")), "3", "setup_time", "1/20")
    with pytest.raises(
        InputError, match=r"column 'Changeover time'.*'1/20'. Type it as one number"
    ):
        _ = inputs.reading


def test_names_that_every_latin_code_page_spells_alike_need_no_question():
    data = text(HEADER, "Café,8,90,9,9,1", "Käse,8,90,9,9,1").encode("cp1252")
    assert reading(data).line.names == ["Café", "Käse"]


def test_a_setting_may_be_typed_as_the_pages_print_it():
    plant = replace(WEEK, min_lot="12,000")
    assert reading(text(HEADER, *ROWS), plant).line.products[0].min_lot == 12_000
    commas = text(HEADER, *ROWS).replace(",", ";").replace(".", ",")
    assert "two ways" in refusal(commas, plant, decimal=",")
