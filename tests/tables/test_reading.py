from dataclasses import astuple

import pytest

from elsp import InputError
from elsp.tables import load_table
from elsp.tables.reading.line import interpret
from elsp.tables.table import Plant
from tests.helpers import PLAIN_HEADER, read

GOOD = "Bolt,10,100,50,0.1,1"
TIMED = "Part,Demand (pcs/week),Speed (pcs/h),Changeover (min)"


def faults(*lines, **choices):
    with pytest.raises(InputError) as caught:
        read("\n".join(lines), **choices)
    return [str(fault) for fault in caught.value.faults]


def test_every_unit_becomes_working_hours():
    text = (
        "Part;Demand (pcs/day);Cycle time (s/pc);Setup cost;Changeover (days);"
        "Holding cost (per pc per day);Min speed (%);Min lot;Shelf life (days);Safety stock\n"
        "A;280;36;90;0,5;0,2;70;500;14;30\nB;140;72;90;1;0,1;;;;"
    )
    plant = Plant(
        "70", "5", efficiency="80%", min_speed="50%", max_cover="1 month", period="2 days"
    )
    reading = read(text, plant=plant)
    first, second = reading.line.products
    assert astuple(first)[1:10] == pytest.approx((20, 80, 90, 7, 0.02, 56, 500, 140, 30))
    assert (second.min_rate, second.max_cover) == pytest.approx((20, 70 * 52 / 12))
    assert (reading.period, reading.line.units.time_unit) == (28, "working hour")


def test_unit_cost_with_a_carrying_rate():
    text = f"{TIMED},Unit cost\nA,80,9,30,52\nB,80,9,1:30,52"
    reading = read(text, plant=Plant("40", carrying_rate="0.2"))
    assert reading.line.products[0].holding_cost == pytest.approx(0.2 / 40)
    assert reading.line.products[1].setup_time == 1.5
    assert "1:30 is read as hours:minutes" in reading.notes[0]


def test_with_no_costs_the_plan_is_about_stock():
    line = read(f"{TIMED}\nA,80,9,30\nB,80,9,30", plant=Plant("40")).line
    assert (line.products[0].setup_cost, line.products[0].holding_cost) == (0, 1)
    assert line.units.cost_name == "average stock"


def test_all_bad_cells_are_listed_where_the_spreadsheet_has_them():
    found = faults("Title", "", PLAIN_HEADER, GOOD, "Nut,tbd,100,,0.1,1", "Pin,-4,1e99,5,0,0", GOOD)
    assert [fault.split(" ('")[0] for fault in found] == [
        "Row 5 (Nut), column B",
        "Row 5 (Nut), column D",
        "Row 6 (Pin), column B",
        "Row 6 (Pin), column C",
        "Row 6 (Pin), column F",
        "Row 7 (Bolt), column A",
    ]
    assert "'tbd'" in found[0]
    assert "also in row 4" in found[-1]


def test_a_number_with_two_readings_is_asked_about_or_told_by_others():
    def table(setup_time):
        return f"{PLAIN_HEADER}\nA,1,100,1_250,0,1\nB,1,100,5,{setup_time},1".replace(
            ",", "\t"
        ).replace("_2", ",2")

    (question,) = faults(table("0"))
    assert "could be 1250 or 1.25" in question
    assert read(table("0"), decimal=",").line.products[0].setup_cost == 1.25
    assert read(table("0.5")).line.products[0].setup_cost == 1250
    assert read(table("0_25")).line.products[0].setup_cost == 1.25
    assert "decimal mark is ','" in faults(table("0.5"), decimal=",")[0]


def test_a_decimal_comma_among_points_is_read_and_shown():
    reading = read(f'{PLAIN_HEADER}\n{GOOD}\nNut,"23,4",100,50,.01,1')
    assert astuple(reading.line.products[1])[1:5] == (23.4, 100, 50, 0.01)
    assert reading.notes == ("Row 3 (Nut): '23,4' is read as 23.4.",)


def test_a_product_called_total_is_kept():
    text = (
        f"{PLAIN_HEADER}\n{GOOD}\nTotal"
        " care,3,100,50,0.1,1\nTotal,4,100,50,0.1,1\nSum,17,300,150,0.3,3"
    )
    assert read(text).line.names == ["Bolt", "Total care", "Total"]


@pytest.mark.parametrize(
    "rows",
    [
        ["Total,20,200,100,0.2,2", "A", "B"],
        ["A", "B", "Subtotal,20,,,,", "Total,40,200,100,0.2,2"],
        ["A", "B", "Total line 2,20,200,100,0.2,2"],
        ["A", "B", ",20,,,,"],
    ],
)
def test_totals_rows_of_every_kind_are_left_out(rows):
    lines = [GOOD.replace("Bolt", row) if len(row) == 1 else row for row in rows]
    assert read("\n".join([PLAIN_HEADER, *lines])).line.names == ["A", "B"]


def test_columns_can_be_named_and_given_units():
    text = "Teil;Bedarf;Leistung;Umbau\nA;80;9;30\nB;40;9;6"
    columns = {"product": "teil", "demand": "Bedarf", "production_rate": "C", "setup_time": "Umbau"}
    units = {"demand": "cases/week", "production_rate": "per hour", "setup_time": "min"}
    line = read(text, plant=Plant("80"), columns=columns, units=units).line
    assert astuple(line.products[0])[:5] == ("A", 1, 9, 0, 0.5)


def test_an_unknown_cost_column_is_asked_about():
    lines = f"{TIMED},Rüstkosten", "A,80,9,30,100", "B,80,9,30,100"
    assert "'Rüstkosten'" in faults(*lines, plant=Plant("40"))[0]
    assert not read(
        "\n".join(lines), plant=Plant("40"), columns={"setup_cost": ""}
    ).line.units.money


@pytest.mark.parametrize(
    ("header", "plant", "words"),
    [
        (f"{TIMED},Sales (pcs/week)", Plant("40"), "both fit as the demand"),
        (f"{TIMED},Cycle time (s)", Plant("40"), "both fit as the top speed"),
        (f"{TIMED},Setup cost", Plant("40"), "no holding cost"),
        (f"{TIMED},Unit cost", Plant("40"), "--carrying-rate"),
        (f"{TIMED},Holding cost", Plant("40"), "but none on column E"),
        (f"{TIMED},Min lot (pallets)", Plant("40"), "('Min lot (pallets)') in pallets"),
        (f"{TIMED},Safety stock (shifts)", Plant("40"), "is not understood"),
        (f"{TIMED},Min speed (pcs/h)", Plant("40"), "above the top speed"),
        (f"{TIMED},Note", Plant(), "--hours-per-week"),
        (f"{TIMED},Note", Plant("200"), "up to 168"),
        (f"{TIMED},Note", Plant("168", "5"), "33.6 hours a day"),
        (f"{TIMED},Note", Plant("40", efficiency="85"), "with its % sign"),
        (f"{TIMED},Note", Plant("40", min_lot="1.250"), "two ways"),
        (f"{TIMED},Note", Plant("40", max_cover="30"), "'2 weeks'"),
        (f"{TIMED},Note", Plant("40", period="3 days"), "--days-per-week"),
        ("Part,Demand,Speed,Changeover,Note", Plant(period="1 week"), "has no units"),
        ("Part,Demand (pcs),Speed (cases),Changeover,Note", Plant(), "different things"),
    ],
)
def test_what_is_unclear_is_refused(header, plant, words):
    (fault,) = faults(header, "A,80,9,30,10", "B,80,90,30,10", plant=plant)
    assert words in fault


def test_a_tables_questions_come_together_with_the_likely_answers():
    header = "Item,Demand (litres/week),Fill (litres/hr),Changeover,Cost per litre (£)"
    with pytest.raises(InputError) as caught:
        interpret(load_table(f"{header}\nA,900,100,45,2\nB,800,100,60,3", "paint"), Plant())
    assert {question.key: question.likely for question in caught.value.faults} == {
        "column-production_rate": "Fill (litres/hr) as top speed",
        "column-setup_cost": "Cost per litre (£) as unit cost",
        "unit-setup_time": "minutes",
        "hours_per_week": "",
    }
