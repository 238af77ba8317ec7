"""Settings that a workbook lists, for the line or for each machine."""

from dataclasses import replace

import pytest

from elsp.tables.table import Plant
from tests.tables.making import HEADER, ROWS, WEEK, book, load, reading, refusal, text

TWO_LINES = [f"{HEADER},Machine", *(f"{row},L{n}" for row, n in zip(ROWS, "112", strict=True))]


def offered(*lines):
    return Plant().with_offers(load(book(Items=[HEADER, *ROWS], Line=lines)).offers)


@pytest.mark.parametrize(
    ("line", "setting", "value"),
    [
        ("Warehouse pallets,1300", "max_pallets", "1300"),
        ("Pallet positions,800", "max_pallets", "800"),
        ("Warehouse capacity,950 pallets", "max_pallets", "950 pallets"),
        ("Storage limit,950,pallets", "max_pallets", "950"),
        ("Max inventory value (EUR),900000", "max_stock_value", "900000 EUR"),
        ("Stock value cap,$750000", "max_stock_value", "$750000"),
        ("Storage cost per pallet,4", "max_pallets", ""),
        ("Max stock value (k€),900", "max_stock_value", ""),
        ("Stock value,812000", "max_stock_value", ""),
        ("Shifts,Mon 06:00 - Sat 06:00", "shifts", "Mon 06:00 - Sat 06:00"),
        ("Shifts,Mon 06:00 - Sat 22:00", "shifts", "Mon 06:00 - Sat 22:00"),
        ("Shifts,3x8 Sun 22 to Fri 14", "shifts", "Sun 22 to Fri 14"),
        ("Working time,daily 6-22", "shifts", "daily 6-22"),
        ("Setter shifts,Mon-Fri 06:00-22:00", "shifts", ""),
        ("Weekly wash,Sat 14:00-22:00", "cleans", "Sat 14:00-22:00"),
        ("Weekly CIP + PM,Sat 14:00-22:00", "stops", ""),
        ("Maintenance,Sat 14:00-22:00", "stops", "Sat 14:00-22:00"),
        ("Max run between CIP (h),20", "clean_after", "20 hours"),
        ("Max run time between cleans (h),20", "clean_time", ""),
        ("CIP duration (min),90", "clean_time", "90 minutes"),
        ("Shifts,2x8 Mon-Fri 06:00-22:00", "shifts", "Mon-Fri 06:00-14:00; Mon-Fri 14:00-22:00"),
        (
            "Shifts,2x12 Mon 06:00 - Sat 06:00",
            "shifts",
            "Mon-Fri 06:00-18:00; Mon-Fri 18:00-06:00",
        ),
    ],
)
def test_what_is_offered(line, setting, value):
    assert getattr(offered("Parameter,Value", "OEE,80%", line), setting) == value


def test_a_setting_that_is_not_used_is_listed():
    lines = ["Parameter,Value", "OEE,80%", "Forklifts,3", "Max stock value (k€),900"]
    notes = reading(book(Items=[HEADER, *ROWS], Line=lines)).notes
    assert notes[-1].endswith("not used: Forklifts (3) and Max stock value (k€) (900).")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Lines": ["Machine,Hours per week,OEE", "L1,80,75%", "l2,120,60%"]},
        {"Lines": ["Parameter,L1,L2", "Hours per week,80,120", "OEE,75%,60%"]},
        {"L1": ["Hours per week,80", "OEE,75%"], "Filler_L2": ["Hours per week,120", "OEE,60%"]},
        {"Plant": ["Hours per week,80", "OEE,75%", "L2 hours per week,120", "OEE L2,60%"]},
        {
            "Plant": [
                *("Machine,Parameter,Value", "L1,Hours per week,80", "L1,OEE,75%"),
                *("L2,Hours per week,120", "L2,OEE,60%"),
            ]
        },
    ],
)
def test_each_machine_is_offered_its_own(sheets):
    offers = load(book(Items=TWO_LINES, **sheets)).offers
    assert [Plant(line=line).with_offers(offers) for line in ("L1", "L2")] == [
        Plant("80", efficiency="75%", line="L1"),
        Plant("120", efficiency="60%", line="L2"),
    ]


def test_offered_shifts_replace_the_whole_working_time():
    offers = load(book(Items=[HEADER, *ROWS], Line=["Shifts,Mon-Fri 06:00-14:00"])).offers
    last = Plant("100", "6", shifts="Mon-Sun 06:00-22:00", stops="Wed 06:00-14:00")
    assert last.with_offers(offers) == Plant(shifts="Mon-Fri 06:00-14:00")


def test_a_crew_cost_in_another_currency_is_not_taken():
    data = text(HEADER.replace("Setup cost", "Setup cost (€)"), *ROWS)
    cost = offered("OEE,80%", "Crew cost USD/h,310").running_cost
    assert "the table's costs are in €" in refusal(data, replace(WEEK, running_cost=cost))
    assert "Convert it" in refusal(data, replace(WEEK, changeover_hour_cost="£310"))
    assert reading(data, replace(WEEK, running_cost="310 EUR")).line.running_cost == 310
