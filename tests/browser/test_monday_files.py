import json

import pytest
from playwright.sync_api import expect

from elsp.exports.scenario import load, save
from elsp.work.facts import stock_of
from tests.browser.driver import download, press, sees, settle, upload
from tests.mondays import WEEK, plant_result, plant_work

QUESTION = "Is stock with Status 'Z2' usable here?"


def opened(visitor, data):
    page = visitor("/Run_list", "This table has no units")
    upload(page, "plant.json", data, "Open")
    sees(page, "Projected stock")
    return page


@pytest.fixture
def page(visitor):
    return opened(visitor, save(plant_work(WEEK)))


def give(page, name, *lines):
    file = {"name": name, "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}
    page.locator("[data-testid=stMain] input[type=file]").first.set_input_files(file)
    settle(page)


def count(page, mustard):
    """A week on, with Mustard in three batches, of which only the first can be used."""
    others = (f"{name},L1,OK,9000" for name in plant_result().fixed.line.names if name != "Mustard")
    batches = (f"Mustard,L1,OK,{mustard}", "Mustard,L2,Quarantined,7000", "Mustard,L3,Z2,800")
    press(page, "From now")
    give(page, "count.csv", "Material,Batch,Status,Qty", *batches, *others)
    press(page, "Schedule from here")


def mustard_and_start(saved):
    work = load(saved, "saved.json")
    return stock_of(work)["Mustard"].quantity, str(work.facts.start)


def test_a_count_with_blocked_batches_is_asked_about_on_the_first_monday_only(page, visitor):
    before = mustard_and_start(download(page, "Save scenario"))
    count(page, 1500)
    sees(page, QUESTION)
    press(page, "Use these answers")  # the likely answer is to leave it out
    sees(page, "Status 'Quarantined': row 3", "Status 'Z2': row 4", "1,500 cases")
    assert mustard_and_start(download(page, "Save scenario")) == before
    press(page, "Take this stock count")
    sees(page, "Week from Mon 11 Jan")
    saved = download(page, "Save scenario")
    assert mustard_and_start(saved) == (1500, "2027-01-11")

    later = opened(visitor, saved)
    count(later, 1200)
    sees(later, "Status 'Z2': row 4")
    expect(later.get_by_role("button", name="Use these answers")).to_have_count(0)
    press(later, "Take this stock count")
    assert mustard_and_start(download(later, "Save scenario")) == (1200, "2027-01-18")
    press(later, "Undo new start")
    assert mustard_and_start(download(later, "Save scenario")) == (1500, "2027-01-11")


def test_one_upload_takes_orders_or_a_forecast_and_says_what_runs_short(page):
    page.get_by_text("Count, forecast and orders").click()
    give(page, "export.csv", "Order,SKU,Due date,Qty", "R-7,Mustard,2027-01-04,90000")
    sees(page, "is read as an order list", "1 late order")
    press(page, "Take this order list")
    sees(page, "With these:", "R-7")

    give(page, "export.csv", "SKU,2027-W02,2027-W03", "Mustard,10,20")
    sees(page, "is read as a forecast", "From Mon 11 Jan 2027 to Sun 24 Jan 2027")
    press(page, "Take this forecast")
    week = json.loads(download(page, "Save scenario"))["facts"]
    assert [order["number"] for order in week["orders"]] == ["R-7"]
    assert [entry["quantity"] for entry in week["forecast"]] == [10, 20]


def test_the_same_upload_takes_a_count(page):
    page.get_by_text("Count, forecast and orders").click()
    give(page, "export.csv", "Material,Batch,Expiry date,Quantity", "Mustard,B1,2028-11-20,1234")
    sees(page, "is read as a stock count", "If you take it:")
    press(page, "Take this stock count")
    assert mustard_and_start(download(page, "Save scenario")) == (1234, "2027-01-04")
