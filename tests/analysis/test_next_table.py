import datetime as dt
from dataclasses import replace

import pytest

from elsp.examples import example_table
from elsp.model.week import WorkingWeek
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.table import Plant
from elsp.work.next_table import next_table
from elsp.work.study import changes, run, with_stock_of
from tests.helpers import plant_inputs

WEEK = WorkingWeek(dt.date(2027, 1, 4), closed=(dt.date(2027, 1, 6),), weeks=9)
KETCHUP, MUSTARD = ("Ketchup 1 kg",), ("Mustard",)
MATRIX = ChangeoverTable("Pasted", "time", KETCHUP, MUSTARD, (("90",),), "minutes", symmetric=True)


@pytest.fixture
def last():
    return plant_inputs(efficiency="85%", min_lot="900").with_settings(max_multiplier=2)


def test_nothing_follows_to_a_table_with_no_units(last):
    new = next_table(
        last.with_settings(policy="staggered"), WEEK, example_table("paper"), None, False
    )
    assert (new.inputs.plant, new.week, new.carried) == (Plant(), WorkingWeek(), "")
    assert run(new.inputs).traditional.cost.total == pytest.approx(71.268, abs=5e-4)


def test_another_line_gets_the_sites_calendar_and_is_told(last):
    table = replace(last.table, rows=tuple((f"New {r[0]}", *r[1:]) for r in last.table.rows))
    new = next_table(last, WEEK, table, None, False)
    assert new.inputs.plant == Plant("80", "5", carrying_rate="25%")
    assert new.week == WorkingWeek(closed=WEEK.closed)
    assert new.carried == (
        "working hours a week 80; working days a week 5; carrying rate 25%; the closed dates"
    )
    settings = new.inputs.settings
    assert (settings.policy, settings.rates, settings.max_multiplier) == ("staggered", "full", None)


def test_a_later_export_of_the_same_line_keeps_everything_and_says_so(last):
    typed = replace(last, table=replace(last.table, changeovers=(MATRIX,)))
    new = next_table(typed, WEEK, last.table, None, False)
    assert (new.inputs, new.week) == (typed, WEEK)
    for words in ("line efficiency 85%", "minimum lot 900", "multiplier 2", "changeover tables"):
        assert words in new.carried


def test_an_examples_settings_are_not_the_planners(last):
    assert next_table(last, WEEK, last.table, None, True).inputs.plant == Plant()


def test_stock_is_taken_over_by_name(last):
    table, at = last.table, last.table.index("on_hand")
    rows = [(*row[:at], str(n), *row[at + 1 :]) for n, row in enumerate(table.rows)][:0:-1]
    counted = replace(
        last, table=replace(table, rows=tuple(rows), row_numbers=table.row_numbers[1:])
    )
    stock = with_stock_of(last, counted).table.cells("on_hand")
    assert stock == [table.rows[0][at], *map(str, range(1, len(table.rows)))]


def test_a_changed_matrix_is_among_the_changes(last):
    after = replace(last, table=replace(last.table, changeovers=(MATRIX,)))
    assert list(changes(last, after)) == ["Changeover times, Pasted: added"]
