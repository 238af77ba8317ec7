"""A made-up plant of three presses, of which one is overloaded on a single shift."""

import io

import openpyxl
from playwright.sync_api import expect

from elsp.exports import scenario
from elsp.work import assignment, machines
from tests.browser.driver import download, fill, go, press, sees, settle, upload
from tests.helpers import DATA


def on_one_shift(visitor, name):
    page = visitor("/Line", "Upload files")
    upload(page, name, (DATA / name).read_bytes(), "Upload files")
    section(page, "Time and costs")
    fill(page, "Shifts", "Mon-Fri 06:00-14:00")
    section(page, "Machines")
    return page


def section(page, name):
    page.get_by_text(name, exact=True).filter(visible=True).last.click()
    settle(page)


def test_from_an_overloaded_press_to_three_schedules_in_one_workbook(visitor):
    page = on_one_shift(visitor, "presses-alternatives.xlsx")
    fill_number(page, "Most products to move", "3")
    press(page, "Find the best moves")
    sees(page, "no wheel fits on P-630T", "mends that", "No product is split")
    press(page, "Take these moves")
    sees(page, "Every machine has its wheel")
    work = scenario.load(download(page, "Save scenario"), "plant.json")
    assert all(plan.line.load < 1 for plan in assignment.in_force(work).machines.values())
    go(page, "Run list")
    expect(page.get_by_role("button", name="Open its week")).to_have_count(3)
    sheets = openpyxl.load_workbook(io.BytesIO(download(page, "Excel workbook"))).sheetnames
    assert all(any(name in sheet for sheet in sheets) for name in machines.names(work))


def test_a_refused_move_outlives_a_reload_and_is_not_proposed_again(visitor):
    page = on_one_shift(visitor, "presses-alternatives.xlsx")
    press(page, "Find the best moves")
    sees(page, "mends that")
    page.locator(".st-key-take-move-0 label").click()
    sees(page, "Work out the ticked moves")
    [kept] = scenario.load(download(page, "Save scenario"), "plant.json").kept_products
    page.reload()
    settle(page)
    section(page, "Machines")
    expect(page.locator(".st-key-kept-products")).to_contain_text(kept)
    sees(page, "Work out the ticked moves")
    press(page, "Find the best moves")
    sees(page, "Take these moves")


def fill_number(page, label, text):
    box = page.get_by_role("spinbutton", name=label)
    box.fill(text)
    box.press("Enter")
    settle(page)


def test_where_nothing_can_move_the_answer_is_the_missing_hours(visitor):
    page = on_one_shift(visitor, "presses.xlsx")
    page.locator(".st-key-find-moves button").click()
    sees(page, "P-630T is short of 0.8 hours a week")
