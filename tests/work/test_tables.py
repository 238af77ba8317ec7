import datetime as dt
from dataclasses import replace

import pytest

from elsp.examples import example_table
from elsp.model.week import WorkingWeek
from elsp.reports.inputs import changes
from elsp.reports.taken_table import notice
from elsp.tables import load_table
from elsp.tables.attachments import ChangeoverTable, Offer
from elsp.tables.table import Plant
from elsp.work import machines, tables
from elsp.work.pins import with_pin
from elsp.work.study import run, with_stock_of
from tests.helpers import plant_inputs
from tests.mondays import with_week

WEEK = WorkingWeek(dt.date(2027, 1, 4), closed=(dt.date(2027, 1, 6),), weeks=9)
KETCHUP, MUSTARD = ("Ketchup 1 kg",), ("Mustard",)
MATRIX = ChangeoverTable("Pasted", "time", KETCHUP, MUSTARD, (("90",),), "minutes", symmetric=True)
EXPORT = """Product,Demand (cases/week),Speed (cases/hour),Changeover (min),Unit cost,Min lot
A,{},400,45,5,500
B,2400,300,{},8,500
C,800,200,60,10,500
"""
CHANGES = "from/to (min),A,B,C\nA,,{},30\nB,40,,50\nC,60,70,\n"


@pytest.fixture
def last():
    return plant_inputs(efficiency="85%", min_lot="900").with_settings(max_multiplier=2)


@pytest.fixture
def work(last):
    return with_week(tables.begin(last.table, last.plant, last.settings), WEEK)


def export(demand=4000, changeover=90, a_to_b=20, text=EXPORT):
    matrix = [(CHANGES.format(a_to_b), "changes.csv")]
    return load_table(text.format(demand, changeover), "export.csv", changeovers=matrix)


def typed(table, product, field, cell):
    table = table.with_field(field)
    row, at = table.cells("product").index(product), table.index(field)
    cells = (*table.rows[row][:at], cell, *table.rows[row][at + 1 :])
    return replace(table, rows=(*table.rows[:row], cells, *table.rows[row + 1 :]))


@pytest.fixture
def edited():
    """With a pin, today's plan, a typed changeover time and a forbidden pair."""
    work = tables.begin(export(), Plant("80", "5", carrying_rate="25%"))
    table = typed(with_pin(work.inputs, "C", 2, 1), "A", "today_every", "3")
    table = typed(typed(table, "B", "setup_time", "75"), "A", "demand", "3900")
    matrix = table.changeovers[0]
    forbidden = replace(matrix, cells=(("", "X", "30"), *matrix.cells[1:]))
    return work.with_table(table.with_changeover(0, forbidden))


def test_nothing_follows_to_a_table_with_no_units(work):
    taken = tables.take_table(work, example_table("paper"))
    assert (taken.work.inputs.plant, taken.work.week, notice(taken)) == (Plant(), WorkingWeek(), "")
    assert run(taken.work.inputs).traditional.cost.total == pytest.approx(71.268, abs=5e-4)


def test_another_line_gets_the_sites_calendar_and_is_told(work):
    taken = tables.take_table(work, export())
    assert taken.work.inputs.plant == Plant("80", "5", carrying_rate="25%")
    assert taken.work.week == WorkingWeek(closed=WEEK.closed)
    assert notice(taken) == (
        "Kept from your last table: working hours a week 80; working days a week 5; "
        "carrying rate 25%; the closed dates."
    )
    settings = taken.work.inputs.settings
    assert (settings.policy, settings.rates, settings.max_multiplier) == ("staggered", "full", None)


@pytest.mark.parametrize(
    ("offer", "hours"),
    [(Offer("shifts", "Mon-Sun 06:00-22:00", ""), 112), (Offer("hours_per_week", "120", ""), 120)],
)
def test_the_workbooks_working_time_replaces_the_last_lines(work, offer, hours):
    work = machines.set_settings(work, {"shifts": "Mon 06:00-14:00", "stops": "Mon 06:00-07:00"})
    new = tables.take_table(work, replace(export(), offers=(offer,))).work
    assert machines.use_workbook_settings(new).inputs.reading.line.units.hours_per_week == hours


def test_a_later_export_of_the_same_line_keeps_everything_and_says_so(work):
    mine = work.with_table(replace(work.inputs.table, changeovers=(MATRIX,)))
    taken = tables.take_table(mine, work.inputs.table)
    assert (taken.work.inputs, taken.work.week.closed) == (mine.inputs, WEEK.closed)
    for words in ("your own settings", "changeover table", "closed dates"):
        assert words in notice(taken)


def test_a_later_export_keeps_the_planners_entries_and_brings_its_own_news(edited):
    rows = EXPORT.splitlines()
    reordered = "\n".join([rows[0], rows[3], rows[1], rows[2]])
    taken = tables.take_table(edited, export(4400, 100, 25, reordered))
    line = taken.work.inputs.reading.line
    a, b, c = (line.products[line.index[name]] for name in "ABC")
    assert (a.demand * 80, b.setup_time * 60) == pytest.approx((4400, 75))
    assert (c.multiplier, c.first_period) == (2, 1)
    assert taken.work.inputs.table.cells("today_every") == ["3", "", ""]
    assert not line.changeover(line.index["A"], line.index["B"]).allowed
    assert "75 (the file has 100)" in notice(taken)
    assert "A to B, changeover time: X (the file has 25)" in notice(taken)
    again = tables.take_table(taken.work, export(4500, 100, 25))
    assert again.own_entries and set(again.own_entries) == set(taken.own_entries)


def test_work_saved_before_entries_were_tracked_keeps_pins_and_forbidden_pairs(edited):
    line = tables.take_table(replace(edited, as_loaded=None), export()).work.inputs.reading.line
    assert line.products[2].multiplier == 2
    assert not line.changeover(0, 1).allowed


def test_an_entry_keeps_its_unit_when_the_files_changes(edited):
    hours = export(changeover=1.5, text=EXPORT.replace("Changeover (min)", "Changeover (hours)"))
    line = tables.take_table(edited, hours).work.inputs.reading.line
    assert line.products[1].setup_time == pytest.approx(1.25)


def test_a_row_added_by_hand_outlives_an_export(edited):
    table = edited.inputs.table
    rows = (*table.rows, ("D", *table.rows[1][1:]))
    mine = edited.with_table(replace(table, rows=rows, row_numbers=(*table.row_numbers, 5)))
    assert tables.take_table(mine, export()).work.inputs.table.cells("product") == list("ABCD")


def test_an_examples_settings_are_not_the_planners(work):
    taken = tables.take_table(work, work.inputs.table, from_example=True)
    assert taken.work.inputs.plant == Plant()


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
