"""A planner's whole job, from the ERP's workbook to the second Monday. The plant is made up."""

import datetime as dt

import pytest

from elsp.exports import scenario
from tests.browser.driver import download, fill, go, press, sees, settle, upload
from tests.browser.test_run_list import give_file
from tests.helpers import DATA
from tests.mondays import sheet_rows


def first_start(workbook):
    headers, *rows = sheet_rows(workbook, "Floor")
    return min(filter(None, (row[headers.index("Start")] for row in rows)))


def test_from_the_workbook_to_the_second_monday(page):
    go(page, "Line")
    upload(page, "sauce.xlsx", (DATA / "sauce.xlsx").read_bytes(), "Upload files")
    press(page, "Use the workbook's settings")
    fill(page, "Shifts", "Mon-Fri 06:00-06:00")
    fill(page, "Cost of a changeover hour", "320")
    page.get_by_text("Weekly wheel").click()
    settle(page)
    press(page, "Make a plan")
    sees(page, "Look for a cheaper plan")

    go(page, "Run list")
    sees(page, "Projected stock")
    report = download(page, "Manager's page").decode()
    assert "<svg" in report and "<script" not in report and "Peak stock" in report
    first = download(page, "Excel workbook")
    kept = scenario.load(download(page, "Save scenario"), "kept.json")
    wheel = kept.result.traditional
    assert wheel.basic_period == pytest.approx(wheel.line.units.hours_per_week)
    assert wheel.line.changeover_hour_cost == 320

    page.reload()
    sees(page, "Projected stock")
    press(page, "From now")
    give_file(page, "A stock count", (DATA / "sauce-stock.csv").read_bytes())
    press(page, "Schedule from here")
    press(page, "Take this")
    sees(page, "What changed from the last schedule")
    second = download(page, "Excel workbook")
    monday = dt.datetime.combine(kept.week.start, dt.time())
    assert first_start(first) < monday + dt.timedelta(weeks=1) <= first_start(second)
    assert scenario.load(download(page, "Save scenario"), "later.json").result == kept.result
