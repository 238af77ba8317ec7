"""Following the cost in place of the wheel, and stopping a long search."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from elsp.exports.scenario import load, save
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work import machines
from elsp.work.tables import begin
from tests.browser.driver import download, press, sees, settle, upload
from tests.mondays import WEEK, plant_work, with_week
from tests.scheduling.cases import order_book


def test_the_wheel_has_a_price_and_the_cost_can_be_followed(visitor):
    page = visitor("/Run_list", "This table has no units")
    upload(page, "plant.json", save(plant_work(WEEK)), "Open")
    press(page, "Wheel or cost")
    sees(page, "Over these 4 weeks, keeping to the wheel costs")
    page.get_by_text("The lowest cost", exact=True).click()
    sees(page, "Cost of 4 weeks", "for the lowest cost, with no wheel", "Nothing runs out")
    sees(page, "Over these 4 weeks, keeping to the wheel costs")
    page.keyboard.press("Escape")
    settle(page)
    expect(page.get_by_text("Is the wheel still right?")).to_have_count(0)
    press(page, "Undo")
    sees(page, "Usual pattern resumes")


def made_to_order(machine_names):
    """Saved work with no wheel, and so many orders that the search takes several seconds."""
    line, book = order_book(60, 1_200, weeks=12)
    rows = ["Product,Machine,Demand (cases/week),Top speed (cases/hour),Changeover (hours)"]
    rows[0] += ",Changeover cost ($),Holding cost ($/case/week),Stock on hand,Make to order"
    for place, name in enumerate(line.names):
        rows.append(f"{name},{machine_names[place % len(machine_names)]},300,400,0.2,90,0.1,0,yes")
    table = load_table("\n".join(rows).encode(), "orders.csv")
    work = begin(table, Plant(shifts="Mon-Fri 06:00-22:00", line=machine_names[0]))
    return save(with_week(work, replace(WEEK, orders=book.orders)))


@pytest.mark.parametrize("names", [["L1"], ["L1", "L2"]], ids=["one machine", "all machines"])
def test_stop_keeps_the_best_runs_so_far_and_those_are_handed_over(visitor, names):
    page = visitor("/Run_list", "This table has no units")
    press(page, "Open")
    file = {"name": "book.json", "mimeType": "application/json", "buffer": made_to_order(names)}
    page.locator("[data-testid=stPopoverBody]:visible input[type=file]").set_input_files(file)
    expect(page.get_by_text("Searching for the best runs")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Stop").click()
    sees(page, "The search was stopped", "Search to the end")
    shown = page.get_by_text(re.compile(r"\d runs")).first.inner_text()
    download(page, "Excel workbook")
    expect(page.get_by_text(re.compile(r"\d runs")).first).to_have_text(shown)
    work = load(download(page, "Save scenario"), "book.json")
    assert all(each.given.runs for each in machines.at_work(work).values())
