"""Changeover tables in every form, and the order in which they count."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from elsp import InputError, example_line, read_line
from elsp.tables import amend
from elsp.tables.attachments import ChangeoverTable
from elsp.tables.reading.changeovers import blank_matrix, entry
from elsp.tables.reading.line import interpret
from tests.tables.making import (
    HEADER,
    ROWS,
    WEEK,
    answered,
    book,
    cells_of,
    load,
    reading,
    refusal,
    text,
)

ITEMS = [
    "SKU,Size,Allergen,Demand (pcs/week),Speed (pcs/h),Holding cost (per year)",
    "Lid,500,None,80,90,1",
    "Tub,500,Nut,80,90,1",
    "Tray,750,None,80,90,1",
]
SIZES = ["From \\ To (min),500,750", "500,15,60", "750,120,15"]
CLEANS = ["From,To,Clean (h),Cost ($)", "none,nut,0.5,10", "NUT,none,3,70"]
MATRIX = ["From \\ To (min),Lid,Tub,Tray", "Lid,,60,120", "Tub,30,,X", "Tray,180,90,"]
TIMES = [1, 2, 0.5, math.inf, 3, 1.5]


def off_diagonal(line, part="time"):
    return [getattr(line.changeover(i, j), part) for i in range(3) for j in range(3) if i != j]


def given(*tables):
    return {"changeovers": [(text(*lines), f"table {at}") for at, lines in enumerate(tables)]}


@pytest.mark.parametrize(
    "lines",
    [
        MATRIX,
        [
            "From \\ To (min),Lid,Tub,,Tray,Remarks",
            "Lid,,60,,120",
            "",
            "Tub,30,,,X,ok",
            "Tray,180,90",
        ],
        [
            "Changeovers (minutes)",
            "",
            ",tray,LID,Tub",
            "Tub,not allowed,30,-",
            "Lid,120,-,60",
            "Tray,-,180,90",
        ],
        ["To \\ From (h),Lid,Tub,Tray", "Lid,,0.5,3", "Tub,1,,1.5", "Tray,2,no,"],
        ["Product,Lid,Tub,Tray", "Lid,,1:00,2:00", "Tub,0:30,,X", "Tray,3:00,1:30,"],
        ["Minutes,,To,,", ",,Lid,Tub,Tray", "From,Lid,0,60,120", ",Tub,30,0,X", ",Tray,180,90,0"],
        [
            "From SKU,To SKU,Minutes",
            "Lid,Tub,60",
            "Lid,Tray,120",
            "Tub,Lid,30",
            "Tub,Tray,X",
            "Tray,Lid,180",
            "Tray,Tub,90",
        ],
    ],
)
def test_every_form_from_a_file_or_a_sheet(lines):
    assert off_diagonal(reading(text(*ITEMS), **given(lines)).line) == TIMES
    assert off_diagonal(reading(book(Setups=lines, Items=ITEMS)).line) == TIMES


@pytest.mark.parametrize(
    "lines",
    [
        [*ITEMS, "", *MATRIX],
        [f"{a},,{b}" for a, b in zip(ITEMS, MATRIX, strict=True)],
        [
            ",,,,,,Changeover (min)",
            *(f"{a},{b.split(',', 1)[1]}" for a, b in zip(ITEMS, MATRIX, strict=True)),
        ],
        [
            f"{ITEMS[0]},Setup to Lid (min),Setup to Tub (min),Setup to Tray (min)",
            *(f"{a},{b.split(',', 1)[1]}" for a, b in zip(ITEMS[1:], MATRIX[1:], strict=True)),
        ],
    ],
)
def test_a_matrix_beside_or_below_the_table_is_no_setup_time(lines):
    line = reading(book(S=lines)).line
    assert (off_diagonal(line), [p.setup_time for p in line.products]) == (TIMES, [0, 0, 0])


def test_products_named_like_the_papers_symbols():
    data = "product,demand,rate,holding cost,S,H\nS,1,9,1,0,2\nH,1,9,1,3,0"
    line = reading(data).line
    assert (line.changeover(0, 1).time, line.changeover(1, 0).time) == (2, 3)


def test_attributes_take_the_largest_or_add_up_and_a_pair_overrides_them():
    data = book(Items=ITEMS, Sizes=SIZES, Cleans=CLEANS)
    line = reading(data, replace(WEEK, changeover_hour_cost="100")).line
    assert off_diagonal(line) == [0.5, 1, 3, 3, 2, 2]
    assert off_diagonal(line, "cost") == [60, 100, 370, 370, 200, 210]
    assert line.changeover(0, 0) == (0.25, 25)
    assert off_diagonal(reading(data, replace(WEEK, changeovers_add="yes")).line) == [
        0.75,
        1,
        3.25,
        4,
        2,
        2.5,
    ]
    exception = given(["From,To,Time (min)", "Tub,Lid,6"])
    assert off_diagonal(reading(data, **exception).line) == [0.5, 1, 0.1, 3, 2, 2]


def test_a_blank_falls_back_on_the_own_setup_which_also_follows_itself():
    line = reading(
        text(HEADER, *ROWS), **given(["From,To,Time (min)", "Lid,Lid,1", "Lid,Tub,6"])
    ).line
    assert (off_diagonal(line), line.changeover(0, 0)) == ([0.1, 1.5, 0.5, 1.5, 0.5, 1], (0.5, 90))


def test_a_family_column_and_two_numbers():
    plant = replace(WEEK, within_family="15 min", between_families="1h 30m")
    line = answered(text(*ITEMS), "Size", plant=plant)
    assert off_diagonal(line) == [0.25, 1.5, 0.25, 1.5, 1.5, 1.5]
    assert [p.family for p in line.products] == ["500", "500", "750"]
    assert "'20 min'" in refusal(
        text(*ITEMS), replace(plant, within_family="15"), columns={"family": "Size"}
    )


def test_a_half_filled_matrix_is_a_question():
    half = given(["From \\ To (h),Lid,Tub,Tray", "Lid,,1,2", "Tub,,,3", "Tray,,,"])
    assert "symmetric" in refusal(text(*ITEMS), **half)
    assert off_diagonal(answered(text(*ITEMS), "Both ways", **half)) == [1, 2, 1, 3, 2, 3]
    assert "from Tub to Lid, Tray to Lid and Tray to Tub" in refusal(
        text(*ITEMS), symmetric=False, **half
    )


def test_labels_that_match_nothing_are_named():
    slip = given([line.replace("Tray", "Trey") for line in MATRIX])
    assert "matches 'Trey'. It has no entries for Tray" in refusal(text(HEADER, *ROWS), **slip)
    assert (
        answered(text(HEADER, *ROWS), "Leave those labels out", **slip).changeover(0, 2).time == 1.5
    )
    spare = given([SIZES[0] + ",1000", *(row + ",9" for row in SIZES[1:]), "1000,9,9,9"])
    assert any("matches '1000'" in note for note in reading(text(*ITEMS), **spare).notes)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["From \\ To (min),Red,Blue", "Red,1,2", "Blue,3,4"], "'Red' and 'Blue'"),
        ([line.replace(" (min)", "") for line in MATRIX], "--unit changeovers=min"),
        ([line.replace("180", "long") for line in MATRIX], "from Tray to Lid, is 'long'"),
        ([line.replace("180", "-5") for line in MATRIX], "0 or more"),
        ([*MATRIX, "Lid,1,1,1"], "'Lid' twice"),
        (["From,To,Time (min)", "Lid,Tub,6", "Lid,Tub,7"], "Rows 2 and 3"),
        (["From,To,Time (min)", *(f"A{n},B{n},1" for n in range(251))], "limit is 500"),
        (["Just a note"], "holds no changeovers"),
    ],
)
def test_what_is_wrong_is_named(lines, words):
    assert words in refusal(text(*ITEMS), **given(lines))


def test_a_list_holds_for_its_own_machine():
    items = [f"{ITEMS[0]},Machine", *(f"{row},{m}" for m in ("M1", "M2") for row in ITEMS[1:3])]
    pairs = [
        "Machine,From,To,Hours",
        "M1,Lid,Tub,1",
        "M1,Tub,Lid,1",
        "M2,Lid,Tub,2",
        "M2,Tub,Lid,2",
    ]
    assert (
        reading(book(Items=items, Setups=pairs), replace(WEEK, line="M2"), machine_demand="split")
        .line.changeover(0, 1)
        .time
        == 2
    )


def test_a_blank_matrix_is_filled_in_and_a_pasted_one_replaces_its_namesake():
    table = load(text(*ITEMS))
    matrix = replace(blank_matrix(table, 1), cells=(("15", "1 h"), ("x", "15")))
    assert [entry(cell, table, matrix) for row in matrix.cells for cell in row] == approx(
        [15, 60, math.inf, 15]
    )
    table = amend(
        replace(table, changeovers=(matrix,)),
        changeovers=[(text(*SIZES).replace(",", "\t"), matrix.name)],
    )
    assert off_diagonal(interpret(table, WEEK).line) == [0.25, 1, 0.25, 1, 2, 2]


def test_the_library_takes_frames_and_every_setting():
    def frame(lines):
        return pd.DataFrame(cells_of(*lines[1:]), columns=lines[0].split(","))

    line = read_line(
        frame(ITEMS),
        changeovers=frame(MATRIX),
        shifts=["Mon-Fri 06:00-22:00"],
        running_cost=1.125,
        max_load=0.9,
    )
    assert (off_diagonal(line), line.running_cost, line.max_load) == (TIMES, 1.125, 0.9)
    with pytest.raises(TypeError, match="hours"):
        read_line(frame(ITEMS), hours=80)


def test_the_example_cleans_after_peanuts():
    line = example_line("families")
    stew, tomato = line.index["S14"], line.index["S10"]
    assert (line.changeover(stew, tomato), line.changeover(tomato, stew)) == ((3, 720), (0.25, 60))


@pytest.mark.parametrize("odd", [{"unit": "min"}, {"clock": "hours"}, {"decimal": ";"}])
def test_a_changeover_table_edited_by_hand_into_nonsense(odd):
    with pytest.raises(InputError, match="Give one of"):
        ChangeoverTable("Setups", "time", ("A",), ("A",), ((5.0,),), **odd)
