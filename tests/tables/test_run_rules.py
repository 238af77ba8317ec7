"""Products with no usual demand, last dates, and the rules of a run, as a table gives them."""

import datetime as dt
import logging

import pytest

import elsp
from elsp.tables.table import Plant
from tests.tables.making import (
    BASE,
    HEADER,
    NAMES,
    ROWS,
    answered,
    book,
    figures,
    reading,
    refusal,
    text,
    with_column,
)

CLEANED = Plant("80", "5", clean_time="90 min")
PAIRS = "From/to (min),Lid,Tub,Tray,Cup\nLid,,10,20,X\nTub,30,,40,50\nTray,60,70,,\nCup,5,5,5,"


def test_a_row_with_no_demand_is_a_launch_with_its_changeovers():
    table = "Product,Demand (pcs/week),Speed (pcs/h)\nCup,,100\nLid,9,400\nTub,9,260\nTray,9,180"
    found = reading(table, changeovers=[(PAIRS, "pairs")])
    assert (found.line.names, found.launch_rows) == (NAMES, (0,))
    assert "(Cup) is left off the wheel: it has no demand" in found.left_out[0]
    whole = found.line.with_launches()
    assert (whole.products[3].demand, whole.products[3].production_rate) == (0, 100)
    assert not whole.changeover(0, 3).allowed
    assert [whole.changeover(at, 3).time * 60 for at in (1, 2)] == pytest.approx([50, 70])
    assert any("given the longest" in note for note in found.notes)


def test_a_dead_row_stops_nothing_and_says_what_it_lacks():
    found = reading(text(HEADER, *ROWS, "Old,0,,,,"))
    assert found.line == BASE
    assert "top speed is empty" in found.cannot_be_made["Old"].message


def test_a_launch_is_on_one_machine():
    rows = ["A,L1,5,9,1", "B,L2,5,9,1", "B,L1,,9,1", "New,L2,,9,1", "New,L1,,9,1"]
    table = text("Product,Line,Demand,Speed,Setup time", *rows)
    launched = [reading(table, Plant(line=name)).line.launches for name in ("L1", "L2")]
    assert [[each.name for each in own] for own in launched] == [[], ["New"]]


@pytest.mark.parametrize(
    ("title", "cell", "field", "value"),
    [
        ("Maximum lot size (pcs)", "900", "max_lot", 900),
        ("Maximum lot size (pcs)", "0", "max_lot", None),
        ("Max run (h)", "2", "max_lot", 800),
        *(("Fixed lot size", "500", each, 500) for each in ("min_lot", "lot_multiple", "max_lot")),
        ("Start-up scrap (pcs)", "40", "startup_loss", 40),
        ("GR processing time (days)", "7", "release_time", 80),
        ("Min. remaining shelf life (days)", "14", "remaining_life", 160),
        ("Max run before CIP (h)", "16", "clean_after", 16),
        ("Yield (%)", "80", "production_rate", 320),
        ("Process loss %", "20", "production_rate", 320),
        ("Teardown (h)", "1", "setup_time", 1.5),
        ("Last date", "29.01.2027", "last_date", dt.date(2027, 1, 29)),
        ("Last date", "31.12.9999", "last_date", None),
        ("Discontinued", "yes", "discontinued", True),
        ("Status", "Phased out", "discontinued", True),
        ("Status", "1", "discontinued", False),
    ],
)
def test_a_column(title, cell, field, value):
    found = figures(with_column(title, cell, "", ""), field, CLEANED)
    assert found[0] == (pytest.approx(value) if type(value) in (int, float) else value)
    assert found[1] == getattr(BASE.products[1], field)


def test_an_unclear_last_date_is_asked_about():
    table = with_column("Last date", "01/02/2027", "", "")
    assert "1 February 2027 or 2 January 2027" in refusal(table)
    line = answered(table, "Month first: 2 January 2027")
    assert line.products[0].last_date == dt.date(2027, 1, 2)
    assert "is no date" in refusal(with_column("Last date", "week 9", "", ""))


def test_a_clean_that_is_due_needs_its_time():
    assert answered(with_column("Clean after (h)", "16", "", ""), "2 hours").clean_time == 2


SETTINGS = [
    "Parameter,Value",
    "Shifts,Mon 06:00 - Sat 22:00",
    "Weekly CIP,Sat 14:00-22:00",
    "OEE,50%",
    "Max run between CIP (h),20",
    "CIP duration (min),90",
    "Setter shifts,Mon-Fri 06:00-22:00",
]


def test_read_line_uses_and_lists_what_a_workbook_states(tmp_path, caplog):
    (path := tmp_path / "plant.xlsx").write_bytes(book(Items=[HEADER, *ROWS], Settings=SETTINGS))
    with caplog.at_level(logging.WARNING):
        line = elsp.read_line(path)
    assert (line.units.hours_per_week, line.clean_after, line.clean_time) == (128, 20, 1.5)
    assert len(line.units.pattern.cleans) == 1
    assert line.products[0].production_rate == 200
    assert "line efficiency 50%" in caplog.text
    own = elsp.read_line(path, hours_per_week=80, efficiency="", clean_periods=True)
    assert (own.units.hours_per_week, own.products[0].production_rate) == (80, 400)
    assert own.clean_periods


def test_a_shared_crew_is_said_not_to_be_modelled():
    notes = reading(book(Items=[HEADER, *ROWS], Settings=SETTINGS)).notes
    assert any("not modelled" in note and "Setter shifts" in note for note in notes)
