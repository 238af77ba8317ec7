"""From a plant's own files to a plan, on the Line page. The plants are made up."""

import re

import pytest
from playwright.sync_api import expect

from elsp.exports import scenario
from elsp.ui.run_list.current import FROM_STOCK
from tests.browser import driver
from tests.browser.driver import download, figures, fill, go, pick, press, sees, settle, upload
from tests.helpers import ROOT

PLANNED = "Look for a cheaper plan"
MIXED = """Product,Family,Demand (per week),Speed (per hour),Unit cost ($)
Tomato,Red,900,100,5
Pesto,Green,800,100,5
Mayo,White,700,100,5
Chilli,Red,900,100,5
Mint,Green,800,100,5
Aioli,White,700,100,5"""
MATRIX = "From / To (min),Red,Green,White\nRed,10,120,180\nGreen,120,10,180\nWhite,60,60,10"


@pytest.fixture
def page(visitor):
    return visitor("/Line", "Shortest cycle")


def load(page, name):
    upload(page, name, (ROOT / "tests" / "data" / name).read_bytes(), "Upload files")


def section(page, name):
    page.get_by_role("radio", name=name).click()
    settle(page)


def saved(page):
    return scenario.load(download(page, "Save scenario"), "saved.json")


def test_the_sauce_workbook_gives_a_weekly_wheel(page):
    load(page, "sauce.xlsx")
    press(page, "Use the workbook's settings")
    sees(page, "112 hours")
    fill(page, "Shifts", "Mon-Sat 06:00-06:00")
    fill(page, "Cost of a changeover hour", "300")
    sees(page, "136 hours")
    page.get_by_text("Weekly wheel").click()
    settle(page)
    press(page, "Make a plan")
    sees(page, PLANNED)
    plan = saved(page).result.traditional
    assert (plan.basic_period, plan.line.changeover_hour_cost) == (pytest.approx(136), 300)


def test_the_sauce_workbook_gives_a_wheel_within_its_warehouse(page):
    load(page, "sauce.xlsx")
    sees(page, "maximum pallets 1300")
    press(page, "Use the workbook's settings")
    page.get_by_text("Weekly wheel").click()
    settle(page)
    press(page, "Make a plan")
    sees(page, "Peak stock", "of 1,300 pallets", "Keeping to 1,300 pallets costs")
    plan = saved(page).result.traditional
    assert plan.peak_pallets <= plan.line.max_pallets == 1300


def test_a_wheel_length_is_chosen_by_its_cost(visitor):
    page = visitor()
    pick(page, "Example", "sauce plant, with units")
    go(page, "Line")
    page.get_by_text("Weekly wheel").click()
    settle(page)
    press(page, "Wheel length: any")
    choice = page.locator(".st-key-wheel-lengths label").filter(has_text="3 weeks")
    cost = re.search(r"[\d,]{4,}", choice.locator("..").inner_text())[0]
    choice.click()
    sees(page, "Wheel length: 3 weeks")
    page.keyboard.press("Escape")
    press(page, "Make a plan")
    expect(figures(page).first).to_have_text(cost)
    assert set(saved(page).result.traditional.multipliers) <= {1, 3}


def test_two_machines_each_keep_a_frozen_week(page):
    def frozen():
        go(page, "Run list")
        section(page, FROM_STOCK)
        sees(page, "Release all")
        runs = [run for run in saved(page).schedule.runs if run.reason == "frozen"]
        go(page, "Line")
        return [(run.number, run.product, run.quantity, run.start) for run in runs]

    load(page, "sauce-two-fillers.xlsx")
    press(page, "Use the workbook's settings")
    page.get_by_text("Weekly wheel").click()
    settle(page)
    weeks = {}
    for machine in ("FILL-1", "FILL-2"):
        pick(page, "Line or machine", machine)
        page.get_by_role("button", name="Make a plan").click()
        expect(page.get_by_text(PLANNED)).to_be_visible()  # with no wait for the limit's price
        go(page, "Run list")
        section(page, FROM_STOCK)
        press(page, "Freeze to")
        weeks[machine] = frozen()
    assert all(weeks.values()) and weeks["FILL-1"] != weeks["FILL-2"]
    page.evaluate("sessionStorage.removeItem('elsp-tab')")  # so that only the browser has the work
    page.reload()
    sees(page, "Shortest cycle")
    for machine, runs in weeks.items():
        pick(page, "Line or machine", machine)
        assert frozen() == runs


def test_each_press_is_planned_from_one_upload(page):
    load(page, "presses.xlsx")
    page.get_by_role("textbox", name="Answer: Working hours").fill("80")
    go(page, "Learn")  # an answer that was only typed is kept
    go(page, "Line")
    page.get_by_role("textbox", name="Answer: Working days").fill("5")
    press(page, "P-250T")
    sees(page, "80 hours")
    press(page, "Make a plan")
    sees(page, PLANNED, "Changeovers cost nothing here")
    first = saved(page).result.traditional.line.names
    go(page, "Line")
    pick(page, "Line or machine", "P-400T")
    press(page, "Make a plan")
    sees(page, PLANNED)
    assert not set(first) & set(saved(page).result.traditional.line.names)


def test_a_pasted_family_matrix_makes_families_run_together(page):
    upload(page, "mixed.csv", MIXED.encode(), "Upload files")
    section(page, "Changeovers")
    press(page, "Add a table")
    page.get_by_role("textbox", name="Paste a matrix").fill(MATRIX.replace(",", "\t"))
    press(page, "Read pasted changeovers")
    page.get_by_role("textbox", name="Answer: Carrying rate").fill("25%")
    fill(page, "Answer: Working hours", "80")
    sees(page, "80 hours")

    driver.type_in(page, 0, "White", "X\n170")  # and the cell below, with no wait for the page
    expect(driver.cell(page, 0, "White")).to_have_attribute("data-forbidden", "")
    press(page, "Make a plan")
    sees(page, PLANNED)

    work = saved(page)
    assert [row[2] for row in work.inputs.table.changeovers[0].cells[:2]] == ["X", "170"]
    plan = work.result.traditional
    line, runs = plan.line, sorted(plan.runs, key=lambda run: run.start)
    families = [line.products[line.index[run.product]].family for run in runs]
    pairs = list(zip(families, [*families[1:], families[0]], strict=True))
    assert sum(before == after for before, after in pairs) == len(runs) / 2
    assert ("Red", "White") not in pairs


SALES = "\n".join(
    ["Product,Date,Laji,Qty"]
    + [
        f"{name},2026-11-{day:02},{kind},400"
        for day in (2, 9, 16, 23)
        for name, kind in (("Tomato", "Myynti"), ("Tomato", "Siirto"), ("Pesto", "Myynti"))
    ]
)


def test_a_later_export_and_a_history_are_shown_before_they_count(page):
    table = MIXED.replace("Unit cost ($)", "Changeover (min)")
    upload(page, "oct.csv", table.replace(" (per week)", "").encode(), "Upload files")
    pick(page, "Answer", "per week")
    fill(page, "Answer: Working hours", "80")
    later = table.replace(" (per week)", "").replace("Mint,Green,800", "Basil,Green,500")
    upload(
        page, "nov.csv", later.replace("Mayo,White,700", "Mayo,White,720").encode(), "Upload files"
    )
    sees(page, "New: Basil. No longer in it: Mint.", "It changes 1 figure")
    press(page, "Take this file")
    assert saved(page).inputs.reading.line.names[4] == "Basil"

    upload(page, "sales.csv", SALES.encode(), "Upload files")
    sees(page, "2 questions about sales.csv", "Laji 'Siirto'")
    press(page, "Use these answers")
    press(page, "Take this file")
    assert saved(page).inputs.reading.line.products[0].demand == 400 / 80
    upload(page, "sales.csv", SALES.replace(",400", ",480").encode(), "Upload files")
    press(page, "Take this file")
    assert saved(page).inputs.reading.line.products[0].demand == 480 / 80
