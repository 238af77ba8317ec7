"""A dairy's workbook, unedited, gives floor sheets that keep every rule of a run. It is made up."""

import datetime as dt
from itertools import pairwise

from playwright.sync_api import expect

from elsp import read_line
from elsp.model import run_rules
from tests.browser.driver import download, go, pick, press, sees, upload
from tests.helpers import DATA
from tests.mondays import sheet_rows

HOUR = dt.timedelta(hours=1)
CLEAN_TIME = 90  # minutes
SLACK = 0.05  # hours, as the sheet's times are rounded


def weekly_clean_after(moment):
    """When the next one begins: Saturday at 14:00."""
    saturday = moment.date() + dt.timedelta((5 - moment.weekday()) % 7)
    begins = dt.datetime.combine(saturday, dt.time(14))
    return begins if begins >= moment else begins + dt.timedelta(weeks=1)


def test_from_the_workbook_to_floor_sheets_that_keep_its_rules(page):
    go(page, "Line")
    upload(page, "dairy.xlsx", (DATA / "dairy.xlsx").read_bytes(), "Load files")
    pick(page, "Line or machine", "L2")
    press(page, "Use the workbook's settings")
    press(page, "Make a plan")
    sees(page, "The wheel allows for")
    go(page, "Run list")
    press(page, "Make the missing wheels")
    expect(page.get_by_role("button", name="Open its week")).to_have_count(2)
    book = download(page, "Excel workbook")
    for machine in ("L1", "L2"):
        check_floor_sheet(book, machine)


def check_floor_sheet(book, machine):
    line = read_line(DATA / "dairy.xlsx", line=machine)
    headers, *cells = sheet_rows(book, f"Floor {machine}")
    rows = [dict(zip(headers, row, strict=True)) for row in cells]
    runs = [row for row in rows if row["Product"] in line.index]
    assert len(runs) > 40 and any(str(row["Changeover at"]).startswith("Clean") for row in rows)

    running, limit, free = 0.0, float("inf"), runs[0]["Start"]
    for before, run in pairwise([{"Changeover at": ""}, *rows]):
        if str(before["Changeover at"]).startswith("Clean"):
            running, limit = 0.0, float("inf")
            assert (run["Changeover (min)"] or 0) < CLEAN_TIME
        if run not in runs:
            continue
        product, start, end = line.products[line.index[run["Product"]]], run["Start"], run["End"]
        quantity = next(value for name, value in run.items() if str(name).startswith("Quantity"))
        assert product.release_time and product.remaining_life
        assert quantity <= product.max_lot
        assert run["All released"] > end
        assert quantity <= max(
            product.demand * run_rules.selling_life(product), product.lot_multiple
        )
        assert end <= weekly_clean_after(start)
        if weekly_clean_after(free) < start:
            running, limit = 0.0, float("inf")
        running, limit = running + (end - start) / HOUR, min(limit, product.clean_after)
        assert running <= limit + SLACK
        free = end
