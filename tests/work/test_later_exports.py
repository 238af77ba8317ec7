"""Next month's file is the same line: the planner's work stays, and the file's news come in."""

from dataclasses import replace

import pytest
from pytest import approx

from elsp import InputError
from elsp.exports import scenario
from elsp.reports.taken_table import preview
from elsp.tables import layout, with_answers
from elsp.tables.reading.placements import placements, with_moves
from elsp.work import machines
from elsp.work.pins import with_pin
from elsp.work.tables import begin, later_export, take_table
from tests.tables.making import WEEK, book, load, text

HEADER = "SKU,Demand (cases/week),Speed (cases/h),Changeover (min)"
ROWS = ["007,4000,400,45", "008,2400,300,60", "009,800,200,60"]
PAIRS = ["From/to (min),007,008,009", "007,,20,30", "008,40,,50", "009,60,70,"]


def pinned(table, plant=WEEK, **answers):
    work = begin(table, plant)
    work = work.with_table(with_answers(table, plant, answers)[0])
    work = work.with_table(with_pin(work.inputs, work.inputs.reading.line.names[-1], 2, 1))
    return scenario.load(scenario.save(work), "saved.json")


def column(work, field):
    return [getattr(product, field) for product in work.inputs.reading.line.products]


@pytest.mark.parametrize(
    ("old", "new", "answers"),
    [
        ("Demand (cases/week)", "Demand", {"unit-demand": "per week"}),
        (
            "Speed (cases/h)",
            "Fill (cases/h)",
            {"column-production_rate": "Fill (cases/h) as top speed"},
        ),
        ("SKU", "FG", {"column-product": "FG"}),
        ("SKU", "SKU", {}),
    ],
)
def test_answers_and_pins_stay_and_every_figure_comes_in(old, new, answers):
    header = HEADER.replace(old, new)
    work = pinned(load(text(header, *ROWS)), **answers)
    later = load(text(header, "7,4400,500,30", "9,800,200,60", "8,2400,300,60", "10,80,100,10"))
    taken = take_table(work, later)
    assert column(taken.work, "name") == ["007", "008", "009", "10"]
    assert column(taken.work, "multiplier") == [None, None, 2, None]
    assert (column(taken.work, "demand")[0], column(taken.work, "production_rate")[0]) == (55, 500)
    said, rows = preview(work, taken, "nov.csv")
    assert "New: 10." in said and "It changes 3 figures" in said
    assert ["007", "400", "500"] in [[r["Where"], r["Now"], r["With the file"]] for r in rows]


def settings(efficiency, pallets):
    lines = ["Parameter,Value", "Shifts,Mon-Fri 06:00-22:00", f"OEE,{efficiency}"]
    return load(book(Items=[HEADER, *ROWS], Line=[*lines, f"Warehouse pallets,{pallets}"]))


def test_a_setting_follows_the_workbook_unless_it_was_typed():
    work = machines.use_workbook_settings(begin(settings("75%", 1300)))
    work = machines.set_settings(work, {"efficiency": "80%"})
    taken = take_table(work, settings("70%", 1100))
    assert (taken.work.inputs.plant.max_pallets, taken.work.inputs.plant.efficiency) == (
        "1100",
        "80%",
    )
    said, rows = preview(work, taken, "jan.xlsx")
    assert "maximum pallets from 1300 to 1100" in said
    assert rows[-1]["With the file"] == "80% (yours stays; the file has 70%)"


def test_what_was_removed_stays_removed():
    table = load(text(HEADER, *ROWS), changeovers=[(text(*PAIRS), "pairs")])
    mine = replace(table, rows=table.rows[:2], row_numbers=(2, 3), changeovers=())
    work = begin(table, WEEK).with_table(mine)
    for _ in range(2):
        taken = take_table(work, table)
        work = taken.work
        assert (column(work, "name"), work.inputs.table.changeovers) == (["007", "008"], ())
    assert [row["Now"] for row in preview(work, taken, "f")[1]] == ["removed", "removed"]


SPLIT = """SKU,Machine,Demand (cases/week),Speed (cases/h),Changeover (min)
A,L1,900,100,30
A,L2,{},100,30
B,L1,600,50,30
B,L2,400,90,30
C,L1,10,50,30"""


def test_a_move_outlives_an_export_that_splits_demand():
    work = begin(load(SPLIT.format(300)), replace(WEEK, line="L2"))
    work = work.with_table(
        with_moves(replace(work.inputs.table, machine_demand="split"), {"B": "L2"})
    )
    work = take_table(work, load(SPLIT.format(500))).work
    assert [each.today for each in placements(work.inputs.table, WEEK)] == ["L1", "L2", "L1"]
    assert work.inputs.table.cells("demand")[:4] == [1400, 1400, 1000, 1000]


def test_new_demand_for_a_split_product_keeps_the_split():
    work = begin(load(SPLIT.format(300)), WEEK)
    table = take_table(work, load("SKU,Demand\nA,2400\nB,1000")).work.inputs.table
    assert table.cells("demand")[:4] == [1800, 600, 600, 400]


def test_a_joined_file_keeps_pins_and_outlives_the_next_export():
    items, lots = text(HEADER, *ROWS), "SKU,Min lot\n007,900\n008,800\n009,700"
    for join in (
        lambda work: later_export(work, load(items, more=[(lots, "lots.csv")])),
        lambda work: take_table(work, load(lots)),
    ):
        work = take_table(join(pinned(load(items))).work, load(items.replace("4000", "4400"))).work
        assert (column(work, "min_lot"), column(work, "multiplier")[2]) == ([900, 800, 700], 2)
        newer = text(f"{HEADER},Min lot", *(f"{row},50" for row in ROWS))
        assert column(take_table(work, load(newer)).work, "min_lot") == [50] * 3


def test_a_typed_demand_stays_until_the_file_has_a_newer_one():
    table = load(text(HEADER, *ROWS))
    work = begin(table, WEEK).with_table(
        table.with_cells([(0, "demand", "80"), (1, "demand", "80")])
    )
    later = load(text(HEADER, *ROWS).replace("2400", "1600"))
    assert column(take_table(work, later).work, "demand") == approx([1, 20, 10])


def test_a_header_that_has_lost_its_unit_is_asked_about_and_wipes_nothing():
    work = take_table(
        pinned(load(text(HEADER, *ROWS))), load(text(HEADER.replace(" (cases/week)", ""), *ROWS))
    ).work
    with pytest.raises(InputError, match="--unit demand"):
        _ = work.inputs.reading
    work = work.with_table(layout.set_unit(work.inputs.table, "demand", "per week"))
    assert column(work, "multiplier")[2] == 2


def test_a_file_with_one_unknown_column_is_joined_and_wipes_nothing():
    taken = take_table(pinned(load(text(HEADER, *ROWS))), load("SKU,Allergen\n007,Nut\n008,Soy"))
    assert (taken.later, column(taken.work, "multiplier")[2]) == ("part", 2)
    assert [row[-1] for row in taken.work.inputs.table.rows] == ["Nut", "Soy", ""]


def test_an_export_that_is_sorted_another_way_poses_the_same_problems():
    header = f"{HEADER},Line"
    rows = [f"{row},L1" for row in ROWS] + ["010,900,300,30,L2", "011,700,300,30,L2"]
    work = machines.switch_machine(begin(load(text(header, *rows)), WEEK), "L1")
    later = [rows[-1].replace("700", "750"), *rows[-2::-1]]
    new = take_table(work, load(text(header, *later))).work
    assert new.inputs.same_problem(work.inputs)
    assert machines.names(new) == ["L1", "L2"]  # which gives order numbers their letters
    assert new.inputs.table.row_numbers == (6, 5, 4, 3, 2)
    assert column(machines.switch_machine(new, "L2"), "demand")[1] == approx(750 / 80)


def test_a_new_row_for_another_machine_is_shown_with_the_change_in_the_old_row():
    header = "SKU,Machine,Demand (cases/week),Speed (cases/h),Changeover (min)"
    work = begin(load(text(header, "A,L1,4000,400,45", "B,L2,2400,300,60")), WEEK)
    later = load(text(header, "A,L1,4000,450,45", "B,L2,2400,300,60", "A,L2,,200,45"))
    rows = preview(work, take_table(work, later), "nov.csv")[1]
    assert [(row["Where"], row["With the file"]) for row in rows] == [
        ("A, L2", "new"),
        ("A, L1", "450"),
    ]
