"""What can run where: other machines, a row for each machine, and a matrix of speeds."""

from dataclasses import replace
from itertools import product

import pytest

from elsp import InputError
from elsp.exports.workbook.book import Book
from elsp.exports.workbook.inputs import add_input_sheets
from elsp.model.facts import Facts
from elsp.tables import amend
from elsp.tables.reading.line import interpret
from elsp.tables.reading.placements import placements, with_moves
from elsp.tables.reading.understood import account_lines
from elsp.tables.table import Plant
from elsp.work.study import Inputs
from tests.tables.making import (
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

L1, L2 = replace(WEEK, line="L1"), replace(WEEK, line="L2")
LONG = "Product,Machine,Demand (pcs/week),Speed (pcs/h),Changeover (min)"
PRODUCTS = [
    "Product,Machine,Demand (pcs/week),Changeover (min)",
    *("Lid,L1,800,30", "Tub,L1,400,30", "Tray,L2,240,30", "Cap,L2,160,30"),
]
SPEEDS = ["Speed (pcs/h),L1,L2", "Lid,400,500", "Tub,260,", "Tray,200,180", "Cap,x,90"]
ROUTES = [
    *("Lid,L1,800,400,30", "Lid,L2,800,500,30", "Tub,L1,400,260,30"),
    *("Tray,L2,240,180,30", "Tray,L1,240,200,30", "Cap,L2,160,90,30"),
]
SAME_PLANT = {
    "matrix file": lambda: load(text(*PRODUCTS), speeds=[(text(*SPEEDS), "speeds.csv")]),
    "matrix sheet": lambda: load(book(Products=PRODUCTS, Rates=SPEEDS)),
    "machines down the side": lambda: load(
        book(
            Products=PRODUCTS,
            Speeds=["Machine (pcs/h),Lid,Tub,Tray,Cap", "L1,400,260,200,", "L2,500,,180,90"],
        )
    ),
    "list as speeds": lambda: load(text(*PRODUCTS), speeds=[(text(LONG, *ROUTES), "routes.csv")]),
    "own columns": lambda: load(
        text(
            f"{PRODUCTS[0]},Speed L1 (pcs/h),Speed L2 (pcs/h)",
            *(f"{a},{b.split(',', 1)[1]}" for a, b in zip(PRODUCTS[1:], SPEEDS[1:], strict=True)),
        )
    ),
    "repeated": lambda: load(text(LONG, *ROUTES), machine_demand="repeated"),
    "demand in one row": lambda: load(
        text(LONG, *ROUTES).replace("L2,800", "L2,").replace("L1,240", "L1,0")
    ),
    "split": lambda: load(
        text(LONG, *ROUTES)
        .replace("L1,800", "L1,700")
        .replace("L2,800", "L2,100")
        .replace("L2,240", "L2,200")
        .replace("L1,240", "L1,40")
    ),
    "product named once": lambda: load(
        text(LONG, *ROUTES).replace("Lid,L2,800", ",L2,").replace("Tray,L1,240", ",L1,")
    ),
    "capable": lambda: load(
        text(f"{LONG},Capable", "Cap,L1,160,70,30,0", *(f"{row},1" for row in ROUTES)),
        machine_demand="repeated",
    ),
    "today on another sheet": lambda: load(
        book(
            Products=PRODUCTS,
            Routing=[
                "Product,Machine,Speed (pcs/h)",
                *("Lid,L2,500", "Lid,L1,400", "Tub,L1,260", "Tray,L1,200", "Tray,L2,180"),
                "Cap,L2,90",
            ],
        ),
        machine_demand="repeated",
    ),
}


def machine_line(table, plant, machine):
    """Every product that can run on this machine, as it would run there."""
    moves = {p.product: machine for p in placements(table, plant) if machine in p.machines}
    return interpret(with_moves(table, moves), replace(plant, line=machine)).line


def seen(line):
    return {p.name: (p.demand * 80, p.production_rate) for p in line.products}


@pytest.mark.parametrize("way", SAME_PLANT)
def test_every_way_of_saying_it_gives_the_same_plant(way):
    table = SAME_PLANT[way]()
    found = {p.product: (p.today, set(p.machines)) for p in placements(table, WEEK)}
    both = {"L1", "L2"}
    assert found == {
        "Lid": ("L1", both),
        "Tub": ("L1", {"L1"}),
        "Tray": ("L2", both),
        "Cap": ("L2", {"L2"}),
    }
    can = {machine: seen(machine_line(table, WEEK, machine)) for machine in both}
    assert can["L1"] == {"Lid": (800, 400), "Tub": (400, 260), "Tray": (240, 200)}
    assert can["L2"] == {"Lid": (800, 500), "Tray": (240, 180), "Cap": (160, 90)}
    for lid, tray in product(both, repeat=2):
        moved = with_moves(table, {"Lid": lid, "Tray": tray})
        where = {"Lid": lid, "Tray": tray, "Tub": "L1", "Cap": "L2"}
        assert {p.product: (p.today, set(p.machines)) for p in placements(moved, WEEK)} == {
            name: (where[name], machines) for name, (_, machines) in found.items()
        }
        for machine in both:
            own = {name: can[machine][name] for name in where if where[name] == machine}
            assert seen(interpret(moved, replace(WEEK, line=machine)).line) == own


@pytest.mark.parametrize("way", ["matrix file", "repeated"])
def test_our_own_workbook_reads_back(way):
    table, written = with_moves(SAME_PLANT[way](), {"Lid": "L2"}), Book()
    plants = [L1, replace(L2, efficiency="80%")]
    add_input_sheets(written, Facts(), *(Inputs(table, plant) for plant in plants))
    written.sheet("Summary", ["Figure"], [])
    back = load(written.close(), machine_demand="repeated")
    assert placements(back, WEEK) == placements(table, WEEK)
    for plant in plants:
        assert Plant(line=plant.line).with_offers(back.offers) == plant
        assert machine_line(back, plant, plant.line) == machine_line(table, plant, plant.line)


def test_a_column_of_other_machines():
    rows = ("Lid,L1,800,400,30,l2; L3", 'Tub,L1,400,260,30,"L2,L3"', "Cap,L2,160,90,30,")
    table = load(text(f"{LONG},Alt Work Center", *rows))
    assert [p.machines for p in placements(table, WEEK)] == [("L1", "L2", "L3")] * 2 + [("L2",)]
    assert seen(machine_line(table, WEEK, "L3")) == {"Lid": (800, 400), "Tub": (400, 260)}
    assert placements(with_moves(table, {"Lid": "L3"}), WEEK)[0].machines == ("L3", "L1", "L2")
    with pytest.raises(InputError, match=r"Cap cannot be moved to L1\. It can run on L2"):
        with_moves(table, {"Cap": "L1"})


@pytest.mark.parametrize("cells", ["L-2,L3", "l2 or L3,", "L2/L3,none"])
def test_other_machines_as_people_write_them(cells):
    rows = (f"Lid,L1,800,400,30,{cells}", "Tub,L1,400,260,30,,", "Cap,L2,160,90,30,,")
    data = text(f"{LONG},Alt machine 1,Alt machine 2", *rows)
    assert placements(load(data), WEEK)[0].machines == ("L1", "L2", "L3")
    assert account_lines(load(data))[-1].text == "Machines that make nothing today: L3."


def test_another_machine_has_its_own_speed_where_a_sheet_gives_speeds_by_machine():
    products = [f"{PRODUCTS[0]},Alt machine", f"{PRODUCTS[1]},L2", *PRODUCTS[2:]]
    table = load(book(Products=products, Lines=["Machine,Speed (pcs/h)", "L1,100", "L2,200"]))
    assert [seen(machine_line(table, WEEK, m))["Lid"] for m in ("L1", "L2")] == [
        (800, 100),
        (800, 200),
    ]
    assert interpret(table, L2).line.names == ["Tray", "Cap"]


@pytest.mark.parametrize(
    ("first", "second"), [("1", "2"), ("P", "S"), ("M1", "M2"), ("Press", "Filler")]
)
def test_machines_whose_names_look_like_something_else(first, second):
    def renamed(lines):
        return [line.replace("L1", first).replace("L2", second) for line in lines]

    speeds = renamed(["Top speeds in pcs/h", "Product,L1,L2", *SPEEDS[1:]])
    for table in (
        load(book(Products=renamed(PRODUCTS), Other=speeds)),
        load(text(*renamed(PRODUCTS)), speeds=[(text(*speeds), "other.csv")]),
    ):
        assert seen(machine_line(table, WEEK, second))["Lid"] == (800, 500)


def test_equal_demands_on_two_machines_are_asked_about():
    data = text(LONG, *ROUTES)
    assert "Lid has the same demand, 800, in its rows for L1 and L2" in refusal(data, L1)
    repeated = answered(data, "Repeated: each row has the whole demand", plant=L1)
    assert repeated.names == ["Lid", "Tub"]
    split = answered(data, "Split: each row has its machine's share", plant=L1)
    assert split.names == ["Lid", "Tub", "Tray"]
    table = load(data, machine_demand="split")
    assert placements(table, WEEK)[0].split == ("L1", "L2")
    assert seen(machine_line(table, WEEK, "L1"))["Lid"] == (1600, 400)
    uneven = data.replace("L2,800", "L2,700")
    assert "Lid has different demands" in refusal(uneven, L1, machine_demand="repeated")


def test_a_row_that_is_not_capable_is_not_planned():
    rows = ("Lid,L1,800,400,30,1", "Tub,L1,400,260,30,1", "Cap,L1,160,90,30,0")
    read = reading(text(f"{LONG},Capable", *rows))
    assert read.line.names == ["Lid", "Tub"]
    assert read.left_out == ("Row 4 (Cap) is left out: the machine cannot make it.",)
    with pytest.raises(InputError, match="No machine can make Cap"):
        placements(read.table, WEEK)


def test_a_machines_row_has_its_own_changeover():
    data = text(LONG, *ROUTES).replace("500,30", "500,90")
    table = load(data, machine_demand="repeated")
    assert [machine_line(table, WEEK, m).products[0].setup_time for m in ("L1", "L2")] == [0.5, 1.5]


def test_faults_in_a_matrix_of_speeds():
    def given(*rows):
        return {"speeds": [(text(*rows), "speeds.csv")]}

    data = text(*PRODUCTS)
    blank = [row.replace("Tub,260,", "Tub,,260") for row in SPEEDS]
    assert "Row 3 (Tub) has no speed on L1" in refusal(data, L1, **given(*blank))
    slip = [row.replace("180", "fast") for row in SPEEDS]
    assert "Tray, column C ('L2')" in refusal(data, L2, **given(*slip))
    assert "two speeds on L1" in refusal(data, L1, **given(*SPEEDS, "Lid,410,500"))
    assert "None of its products" in refusal(data, L1, **given("Product,L1", "Pot,3", "Pan,4"))
    bare = given("Product,L1,L2", *SPEEDS[1:])
    assert answered(data, "per minute", plant=L2, **bare).products[0].production_rate == 180 * 60
    wide = given("Product," + ",".join(f"Line {n}" for n in range(51)), "Lid" + ",5" * 51)
    assert "50 at most" in refusal(data, L1, **wide)


def test_a_new_matrix_replaces_the_old_one():
    newer = text(*SPEEDS).replace("400", "440")
    table = amend(SAME_PLANT["matrix file"](), speeds=[(newer, "speeds.csv")])
    assert seen(interpret(table, L1).line)["Lid"] == (800, 440)


def test_the_limit_on_machines():
    rows = [f"Part {n},Line {n},100,400,30" for n in range(51)]
    with pytest.raises(InputError, match="51 machines, and the limit is 50"):
        placements(load(text(LONG, *rows)), WEEK)


def test_a_machines_own_changeover_table():
    matrix = ["From / To (min),Lid,Tub,Tray,Cap"]
    names = ("Lid", "Tub", "Tray", "Cap")
    sheets = {"Changeovers": [*matrix, *(f"{name},60,60,60,60" for name in names)]}
    sheets["Changeovers_L2"] = [*matrix, *(f"{name},15,15,15,15" for name in names)]
    table = load(book(Products=PRODUCTS, Rates=SPEEDS, **sheets))
    assert [machine_line(table, WEEK, m).changeover(0, 1).time for m in ("L1", "L2")] == [1, 0.25]


@pytest.mark.parametrize(
    ("title", "cells", "lid"),
    [
        ("Scrap %", (1.5, 0.5, 0), 0.985),
        ("Scrap (%)", (0.5, 0.8, ""), 0.995),
        ("Scrap rate", (0.02, 0.05, 0), 0.98),
        ("Scrap", ("2%", "0.5%", ""), 0.98),
        ("Scrap (kg)", (20, 5, 0), 1),
    ],
)
def test_scrap_lowers_the_speed(title, cells, lid):
    read = reading(with_column(title, *cells), replace(WEEK, efficiency="50%"))
    assert read.line.products[0].production_rate == pytest.approx(200 * lid)
    assert read.speed_shares["Lid"] == pytest.approx(lid / 2)


def test_scrap_that_can_be_read_in_two_ways():
    data = with_column("Scrap %", 0.02, 0.05, 0)
    assert answered(data, "Fractions: 0.02 is 2%").products[0].production_rate == 392
    assert figures(data, "production_rate", units={"scrap_rate": "%"})[0] == pytest.approx(399.92)
    assert "under 100%" in refusal(with_column("Scrap %", 100, 2, 3))


@pytest.mark.parametrize("corner", ["Speed (kg/h)", "Product", ""])
def test_machines_may_be_numbered(corner):
    products = "Product,Demand (kg/week),Changeover (min)\nRed,1000,30\nBlue,400,30"
    speeds = [(f"{corner},1,2,3\nRed,100,80,\nBlue,,70,60", "speeds.csv")]
    table = load(products, speeds=speeds, units={"production_rate": "kg/h"})
    assert [each.machines for each in placements(table, WEEK)] == [("1", "2"), ("2", "3")]
