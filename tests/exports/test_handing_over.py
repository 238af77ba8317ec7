"""The floor's pages and the production orders, for one machine and for several."""

import csv
import datetime as dt
import io
import os
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from itertools import pairwise

import openpyxl
import pytest

from elsp import solve
from elsp.exports import scenario
from elsp.exports.csv_file import to_csv
from elsp.exports.workbook import orders_workbook, plan_workbook, schedule_workbook
from elsp.exports.workbook.book import PAGE_HEIGHT
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.designed import DesignedReport
from elsp.reports.week.machines import PlantBriefing
from elsp.reports.week.production_orders import HEADERS, order_rows
from elsp.reports.week.terminal import schedule_text
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work import assignment, moving
from elsp.work.basis import Basis
from elsp.work.handing_over import hand_over
from elsp.work.plant_schedule import plant_schedule
from elsp.work.scenario import Scenario
from elsp.work.study import Inputs, run
from tests.helpers import DATA
from tests.mondays import WEEK, plant_result, sheet_rows, sheet_text, with_week

# Made up. The second machine's name holds a sign that Excel refuses in a sheet's name.
TABLE = b"""Product,Machine,Demand (cases/week),Speed (cases/hour),Changeover (min),Setup cost,\
Unit cost,Lot multiple (cases),Cases per pallet,Stock on hand (cases)
007,North,4000,400,60,200,5,500,100,6000
008,North,2000,400,60,200,5,500,100,4000
009,North,100,400,60,200,5,500,100,300
101,Hall 2/B,4000,400,60,200,5,500,100,0
102,Hall 2/B,2000,400,60,200,5,500,100,0
"""
PLANT = Plant(shifts="Mon-Fri 06:00-22:00", carrying_rate="25%", period="1 week")


@cache
def work_of(machine, **settings):
    inputs = Inputs(load_table(TABLE, "plant.csv"), replace(PLANT, line=machine, **settings))
    inputs = inputs.with_settings(policy="staggered", rates="full")
    return with_week(Scenario(inputs, run(inputs)))


def briefed(work, week=WEEK):
    return Briefing.of(with_week(work, week))


def pages(data, name="Floor"):
    """Each printed page's rows and height, cut at the sheet's own breaks."""
    sheet = openpyxl.load_workbook(io.BytesIO(data))[name]
    setup, rows = sheet.sheet_properties.pageSetUpPr, list(sheet.values)
    assert not (setup and setup.fitToPage)  # with which Excel would ignore the breaks
    scale = (sheet.page_setup.scale or 100) / 100
    for first, end in pairwise([1, *(each.id for each in sheet.row_breaks.brk), len(rows)]):
        heights = (sheet.row_dimensions[row + 1].height for row in (0, *range(first, end)))
        yield (
            [dict(zip(rows[0], row, strict=True)) for row in rows[first:end]],
            scale * sum(heights),
        )


def test_each_week_is_a_page_that_names_its_line_and_has_a_run():
    closed = tuple(dt.date(2027, 1, day) for day in range(11, 16))
    briefing = briefed(work_of("North"), replace(WEEK, closed=closed))
    printed = list(pages(schedule_workbook(briefing)))
    today = f"Printed {dt.date.today():%a %d %b %Y}"
    assert [rows[0]["Day"][:-6] for rows, _ in printed] == [
        f"North: week from Mon {day} Jan 2027. {today}" for day in ("04", "18", "25")
    ]
    assert printed[0][0][-1]["Day"] == "Week from Mon 11 Jan 2027: no run begins. Closed."
    starts = [[row["Start"] for row in rows if row["Start"]] for rows, _ in printed]
    assert all(starts) and sum(map(len, starts)) == len(briefing.schedule.runs)


def test_a_week_too_long_for_a_page_is_cut_where_a_run_begins():
    inputs = plant_result().inputs
    products = [replace(p, setup_time=0.01) for p in inputs.reading.line.products]
    plan = solve(replace(inputs.reading.line, products=products), "common-cycle", period=10)
    report = DesignedReport.of(Basis(plan, inputs), replace(WEEK, weeks=1))
    printed = list(pages(plan_workbook(report)))
    assert len(printed) > 1 and "continued" in printed[1][0][0]["Day"]
    assert all(height <= PAGE_HEIGHT and any(r["Start"] for r in rows) for rows, height in printed)


def test_an_order_keeps_its_number_and_its_code_stays_text():
    first = briefed(work_of("North"))
    second = Briefing.of(moving.move_on(hand_over(first.work), dt.date(2027, 1, 11)))
    before = {row["Order"]: row["Product"] for row in order_rows(first)}
    kept = [row for row in order_rows(second) if row["Start"] < dt.datetime(2027, 1, 18)]
    assert kept and all(before[row["Order"]] == row["Product"] for row in kept)
    headers, *rows = sheet_rows(orders_workbook(first), "Production orders")
    assert headers == HEADERS
    assert rows == [tuple(row.values()) for row in order_rows(first)]
    assert {row[1:3] for row in rows} >= {("007", "North")}
    lines = list(csv.reader(to_csv(order_rows(first)).decode("utf-8-sig").splitlines()))
    assert len(lines) == 1 + len(first.schedule.runs)
    assert to_csv([], ".", HEADERS).decode("utf-8-sig").strip() == ",".join(HEADERS)


def test_several_machines_share_one_workbook_and_one_file_of_orders():
    plant = PlantBriefing(plant_schedule(assignment.with_missing_wheels(work_of("North"))))
    both = plant.briefings
    numbers = [row["Order"] for row in order_rows(*both)]
    assert len(set(numbers)) == sum(len(each.schedule.runs) for each in both)
    data = schedule_workbook(*both)
    assert [row[0] for row in sheet_rows(data, "Machines")[1:]] == ["Hall 2/B", "North"]
    assert "Hall 2/B: week from" in sheet_text(data, "Floor Hall 2 B")
    assert "Out of stock" in sheet_text(data, "Floor Hall 2 B")
    assert "Out of stock" not in sheet_text(data, "Floor North")
    assert {row[0] for row in sheet_rows(data, "Stock")[1:]} == {"North", "Hall 2/B"}
    assert plant.at_risk[1:] == (
        "2 products run out",
        "On Hall 2/B",
    )
    text = schedule_text(*both)
    assert text.index("== Hall 2/B ==") < text.index("== North ==")


@pytest.mark.parametrize("designed", [True, False])
def test_the_sheets_carry_the_limits_the_rounding_stock_and_occasional_places(designed):
    work = work_of("North", wheel_length="2 weeks", max_pallets="300")
    report = DesignedReport.of(work.basis, replace(WEEK, weeks=8))
    data = (
        plan_workbook(report) if designed else schedule_workbook(briefed(work, report.listed.week))
    )
    summary = dict(sheet_rows(data, "Summary"))
    assert summary["Rounding stock"].startswith("750 cases")
    assert summary["The wheel's peak"].endswith("against this wheel's limit of 300")
    headers, *rows = sheet_rows(data, "Wheel")
    places = [dict(zip(headers, row, strict=True)) for row in rows]
    assert {place["When"] for place in places} <= {"Week 1", "Week 2"}
    assert [place["Product"] for place in places if place["Occasional"]] == ["009"]
    marked = {
        row["Product"] for rows, _ in pages(data) for row in rows if "Occas" in str(row["Note"])
    }
    assert marked == {"009"}


@pytest.mark.skipif(not (shutil.which("soffice") or os.environ.get("CI")), reason="no LibreOffice")
def test_four_weeks_print_on_four_sheets(tmp_path):
    work = scenario.load((DATA / "sauce-frozen-3.json").read_bytes(), "sauce.json")
    (tmp_path / "week.xlsx").write_bytes(schedule_workbook(Briefing.of(work)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for command in (
        ["soffice", profile, "--headless", "--convert-to", "pdf", "week.xlsx"],
        ["pdftotext", "-layout", "week.pdf"],
    ):
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    printed = (tmp_path / "week.txt").read_text("utf-8").split("\f")
    floor = [page for page in printed if re.search(r"^\s*Floor\s+Page", page, re.MULTILINE)]
    assert len(floor) == 4
    assert all("week from" in page and "Made" in page for page in floor)
