"""Tables of many shapes, each of which must give the right figures or a question."""

from dataclasses import replace

import pytest
from pytest import approx

from elsp.tables.reading.line import interpret
from elsp.tables.reading.machines import rows_on_line
from elsp.tables.reading.understood import column_rows, source_rows
from tests.tables.making import (
    BASE,
    HEADER,
    NAMES,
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

PLAIN = "Product,Demand,Speed,Setup cost,Changeover,Holding cost"
UNITS = ",pcs/week,pcs/h,,min,per year"
ACROSS = [",".join(cells) for cells in zip(*(r.split(",") for r in [HEADER, *ROWS]), strict=True)]


@pytest.mark.parametrize("save", [lambda lines: text(*lines), lambda lines: book(S=lines)])
@pytest.mark.parametrize(
    "lines",
    [
        [UNITS, PLAIN, *ROWS],
        ["Unit" + UNITS, PLAIN, *ROWS],
        [PLAIN, UNITS, *ROWS],
        [
            "Product,Demand,Speed,Setup,,Holding cost",
            ",pcs/week,pcs/h,Cost,Time (min),per year",
            *ROWS,
        ],
        [
            ",,,Changeover,,",
            HEADER.replace("Setup cost,Changeover (min)", "Cost,Time (min)"),
            *ROWS,
        ],
        ["Product,Demand", "Printed,2026-03-02", HEADER, *ROWS],
        ["Line 2,,,,Printed,2026-03-02", HEADER, *ROWS],
        ACROSS,
        ["Wheel data", "", *ACROSS],
        [HEADER, *ROWS, "Average,1867,280,130,60,1.93", "Total,5600,,,,"],
        [
            HEADER,
            *ROWS,
            "Min,800,180,90,30,1.2",
            "Max,3200,400,160,90,2.6",
            "Line average,1867,280,1,1,1",
        ],
        [HEADER, *ROWS[:2], HEADER, ROWS[2]],
        [HEADER, *ROWS[:2], "", HEADER.replace("(min)", "(h)"), "Tray,800,180,160,1.5,2.6"],
        [
            HEADER,
            *ROWS[:2],
            HEADER.replace("Demand (pcs/week),Speed (pcs/h)", "Speed (pcs/min),Demand (pcs/day)"),
            "Tray,3,160,160,90,2.6",
        ],
        [
            HEADER.replace(" (min)", ""),
            "Lid,3200,400,90,30m,1.2",
            "Tub,1600,260,140,1 hr,2",
            "Tray,800,180,160,1h 30m,2.6",
        ],
        [
            HEADER + ",Region",
            "Lid,3000,400,90,30,1.2,North",
            "Lid,200,400,90,30,1.2,South",
            *(r + ",North" for r in ROWS[1:]),
        ],
        [HEADER + ",Line", *(f"{row},{at}" for at, row in enumerate(ROWS, 1))],
    ],
)
def test_every_shape_gives_the_same_line(lines, save):
    assert reading(save(lines)).line == BASE


def test_a_product_may_be_called_max():
    assert reading(text(HEADER, *ROWS, "Max,500,200,50,20,1")).line.names == [*NAMES, "Max"]


def test_hidden_rows_are_left_out_and_listed():
    data = book(
        lambda _, sheet: sheet.set_row(4, options={"hidden": True}),
        S=[HEADER, *ROWS, "Old,9,99,9,9,9"],
    )
    assert reading(data).line == BASE
    assert reading(data).left_out == ("Row 5 (Old) is left out: it is hidden or filtered.",)


def test_a_merged_cell_holds_for_each_of_its_rows():
    lines = with_column("Shelf life (weeks)", 9, "", "").splitlines()
    data = book(lambda _, sheet: sheet.merge_range("G3:G4", 2), S=lines)
    assert figures(data, "max_cover") == [720, 160, 160]


def test_many_rows_without_demand_share_one_sentence():
    idle = [f"Idle {n},0,,1,1,1" for n in range(9_994)]
    found = reading(text(HEADER, *ROWS, *idle))
    assert len(found.left_out_rows) == 9_994
    assert [sentence[:28] for sentence in found.left_out] == ["9,994 rows are left out, eac"]


def test_cells_with_no_header_keep_their_first_product():
    assert "no header" in refusal(text(*ROWS))
    fields = ("product", "demand", "production_rate", "setup_cost", "setup_time", "holding_cost")
    assert (
        reading(text(*ROWS), columns=dict(zip(fields, "ABCDEF", strict=True))).line.names == NAMES
    )


def test_a_title_is_not_the_header_against_the_users_word():
    lines = ["Item,Sales,Rate,Bericht", "Teil,Bedarf,Leistung,Umbau", "A,8,90,1", "B,4,90,2"]
    fields = ("product", "demand", "production_rate", "setup_time")
    columns = dict(zip(fields, lines[1].split(","), strict=True))
    assert figures(text(*lines), "demand", columns=columns) == [8, 4]


MACHINES = text(
    with_column("Work centre", "L1", "l1", "L2"), "Lid,900,300,90,30,1.2,L2", "Pail,5,9,9,9,9,"
)


def test_one_machine_is_planned_and_all_are_kept():
    assert "L1 and L2" in refusal(MACHINES)
    assert answered(MACHINES, "L1").names == ["Lid", "Tub"]
    second = reading(MACHINES, replace(WEEK, line="l2"))
    assert second.line.names == ["Tray", "Lid"]
    assert "Row 6 (Pail) is left out: it has no line or machine." in second.left_out
    assert "'L3' is not in" in refusal(MACHINES, replace(WEEK, line="L3"))
    assert "also in row 2" in refusal(MACHINES, replace(WEEK, line="all"))
    assert rows_on_line(second.table, replace(WEEK, line="L1")) == [0, 1, 4]
    loads = {m: interpret(second.table, replace(WEEK, line=m)).line.load for m in ("L1", "L2")}
    assert loads == approx({"L1": 40 / 400 + 20 / 260, "L2": 10 / 180 + 11.25 / 300})


SALES = [
    "SKU,Demand (pcs/week),Holding cost (per year)",
    "Lid,3200,1.2",
    "Tub,1600,2",
    "Tray,800,2.6",
]
RATES = ["Item,Speed (pcs/h)", "tray,180", "Lid,400", "Tub,260"]
SETUPS = ["Teil,Setup cost,Changeover (min)", "Tub,140,60", "Lid,90,30", "Tray,160,90"]


def test_sheets_and_files_are_joined_on_the_product():
    rates = [line.replace("tray", "Tray") for line in RATES]
    assert reading(book(Notes=["Made up"], Sales=SALES, Rates=rates, Setups=SETUPS)).line == BASE
    more = [(text(*rates), "rates.csv"), (book(Sheet1=SETUPS), "setups.xlsx")]
    assert reading(book(Sheet1=SALES), more=more).line == BASE


def test_a_join_says_what_each_sheet_gave_and_lacks():
    table = load(book(Sales=[*SALES[:3], "Pail,5,1"], Rates=RATES, Setups=SETUPS))
    assert list(source_rows(table)[1].values()) == [
        "Sales",
        "demand and holding cost",
        "tray",
        "Pail",
    ]
    assert {"Sheet": "Sales", "Read as": "Demand"}.items() <= column_rows(table)[2].items()


def test_codes_are_joined_with_or_without_their_zeros():
    rates = "Material,Description,Speed (pcs/h),Changeover (min)\n0042,Lid,400,30\n0043,Tub,260,60"
    line = reading(rates, more=[("Material,Sales (pcs/week)\n43,80\n42,160", "sales")]).line
    assert [(p.title, p.demand) for p in line.products] == [("0042 Lid", 2), ("0043 Tub", 1)]


def test_a_sheet_by_family_gives_each_member_its_figure():
    items = [
        "SKU,Family,Demand (pcs/week),Speed (pcs/h)",
        "A,Red,80,9",
        "B,Blue,80,9",
        "C,Red,80,9",
    ]
    data = book(Items=items, Families=["Family,Changeover (min)", "Red,30", "Blue,60"])
    assert figures(data, "setup_time") == [0.5, 1, 0.5]


def test_a_routing_sheet_puts_a_product_on_two_machines():
    routes = [
        "SKU,Machine,Speed (pcs/h),Changeover (min)",
        "Lid,M1,400,30",
        "Lid,M2,200,30",
        "Tub,M2,100,9",
        "Tray,M1,50,9",
    ]
    data = book(Sales=SALES, Routing=routes)
    second = replace(WEEK, line="M2")
    assert "repeated in each row, or split" in refusal(data, second)
    assert figures(data, "production_rate", second, machine_demand="repeated") == [100]
    assert figures(data, "production_rate", second, machine_demand="split") == [200, 100]


def test_two_sheets_that_disagree_are_asked_about_and_one_can_be_skipped():
    data = book(
        Plan=[HEADER, *ROWS], Budget=["SKU,Sales (pcs/week)", "Lid,80", "Tub,80", "Tray,80"]
    )
    assert "both fit as the demand" in refusal(data)
    assert answered(data, "Sales (pcs/week) in Budget").products[0].demand == 1
    assert reading(data, skip_sheets=["budget"]).line == BASE


def test_a_figure_that_is_nowhere_can_be_given_for_all():
    data = "SKU,Demand (pcs/week),Speed (pcs/h)\nA,80,9\nB,80,9"
    assert [p.setup_time for p in answered(data, "45 min").products] == [0.75, 0.75]
    assert figures(data, "setup_time", values={"setup_time": "1h 30m"}) == [1.5, 1.5]


def test_costs_with_no_setup_time_column():
    data = text(HEADER.replace("Changeover (min),", ""), "A,80,9,5,1", "B,80,9,5,1")
    assert figures(data, "setup_time") == [0, 0]
    unknown = text(
        *(f"{a},{b}" for a, b in zip(data.split("\n"), ("Umbau (min)", 30, 60), strict=True))
    )
    assert [p.setup_time for p in answered(unknown, "Umbau (min)").products] == [0.5, 1]


def test_no_setup_cost_still_leaves_the_unit_cost_to_ask_about():
    data = (
        "SKU,Demand (pcs/week),Speed (pcs/h),Changeover (min),Stückkosten\nA,80,9,5,52\nB,80,9,5,52"
    )
    line = answered(data, "There is none", "Stückkosten as unit cost", "20%")
    assert line.products[0].holding_cost == approx(0.2 / 80)


def test_settings_in_the_workbook_are_offered_and_never_taken_unasked():
    settings = [
        "Parameter,Value",
        "Shifts,3x8 Mon 06:00 - Sat 06:00",
        "Weekly clean,Wed 06:00-14:00",
        "OEE,75%",
    ]
    data = book(Items=[HEADER, *ROWS], Line=settings)
    assert reading(data).line == BASE
    line = answered(data, "Use the workbook's settings", plant=type(WEEK)())
    assert (line.units.hours_per_week, line.products[0].production_rate) == (112, 300)
