import csv
import datetime as dt
import json
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from elsp.exports.scenario import save
from tests.browser.driver import download, figures, fill, pick, press, sees, settle, type_in, upload
from tests.mondays import WEEK, at, plant_result, plant_work, sheet_rows, sheet_text
from tests.work.test_state_machine import planned


def saved(week=WEEK):
    return save(plant_work(week))


@pytest.fixture
def page(visitor):
    page = visitor("/Run_list", "This table has no units")
    upload(page, "plant.json", saved(), "Open")
    sees(page, "Nothing runs out", "Projected stock")
    return page


def floor_runs(workbook):
    """(start, product, quantity) of each run on the floor's sheet."""
    headers, *rows = sheet_rows(workbook, "Floor")
    places = [headers.index(name) for name in ("Start", "Product", "Quantity (cases)")]
    return [tuple(row[at] for at in places) for row in rows if row[places[0]]]


def count_after_a_week(workbook, **lost):
    """What is in stock a week later if the line ran as scheduled, less what was lost."""
    reading, lines = plant_result().inputs.reading, ["Material;Unrestricted stock"]
    made = [run for run in floor_runs(workbook) if run[0] < dt.datetime(2027, 1, 11)]
    for product, held in zip(reading.line.products, reading.side_column("on_hand"), strict=True):
        own = sum(quantity for _, name, quantity in made if name == product.name)
        left = held + own - 80 * product.demand
        lines.append(f"{product.name};{round(left * (1 - lost.get(product.name, 0)))}")
    return "\n".join(lines).encode()


def give_file(page, label, data):
    picker = page.get_by_test_id("stFileUploader").filter(has_text=label)
    file = {"name": "monday.csv", "mimeType": "text/csv", "buffer": data}
    picker.locator("input[type=file]").set_input_files(file)
    settle(page)


def type_into(page, name, digits):
    """For a number, or for the parts of a date or a time from the one that is named on."""
    part = page.get_by_role("spinbutton", name=name, exact=True)
    part.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(digits)
    page.get_by_role("heading").first.click()
    settle(page)


def production_orders(page):
    press(page, "Production orders")
    text = download(page, "Orders as CSV").decode("utf-8-sig")
    page.keyboard.press("Escape")
    return list(csv.DictReader(text.splitlines()))


def test_wednesday_noon_after_a_breakdown_with_a_rush_order(page):
    monday = production_orders(page)
    *_, stopped, not_begun = due = [row for row in monday if row["Start"] < str(at(6, 12))]
    # The line broke down on Tuesday at 18:00, which is ten working hours before Wednesday noon.
    assert stopped["Start"] < str(at(5, 18)) < stopped["End"] < not_begun["Start"]

    press(page, "From now")
    type_into(page, "day, New start", "06")
    type_into(page, "hour, At", "1200")
    type_into(page, f"Made of run {len(due)}", "0")
    expect(page.get_by_role("combobox", name="On the line")).to_have_value(stopped["Product"])
    type_into(page, "Still to make of its run", "1200")
    press(page, "Schedule from here")
    sees(page, "Week from Wed 06 Jan", "Start, at 12:00")

    page.get_by_text("Count, forecast and orders").click()
    order = b"Order,Product,Due date,Quantity,Extra\nRUSH-1,Sweet chilli,2027-01-08,5000,yes"
    give_file(page, "a forecast or orders", order)
    press(page, "Take this")
    orders = production_orders(page)
    assert ",".join(orders[0]) == "Order,Product,Machine,Quantity,Unit,Start,End,Status,Made"
    assert len({row["Order"] for row in orders}) == len(orders)
    rest = stopped | {"Quantity": "1200", "Start": str(at(6, 12)), "End": orders[0]["End"]}
    made = str(int(stopped["Quantity"]) - 1200)
    assert orders[0] == rest | {"Status": "rest", "Made": made}
    again = next(row for row in orders if row["Product"] == not_begun["Product"])
    assert again["Order"] == not_begun["Order"]
    rush = next(row for row in orders if row["Product"] == "Sweet chilli")
    assert rush["Start"] < str(at(8, 22))  # on Monday's schedule it had no run this week
    assert not any(row["Product"] == "Sweet chilli" for row in monday if row["Start"] < rush["End"])
    expect(page.get_by_text("RUSH-1 is late")).to_have_count(0)


def test_two_mondays_in_a_row(page, visitor):
    pick(page, "Week shown", "Week from Mon 18 Jan")
    pick(page, "Change a run", "Ketchup 1 kg")
    page.get_by_role("button", name="Freeze", exact=True).click()
    sees(page, "After this change: nothing runs out")
    first = download(page, "Excel workbook")
    third_week = (run for run in floor_runs(first) if run[0] >= dt.datetime(2027, 1, 18))
    frozen = next(run for run in third_week if run[1] == "Ketchup 1 kg")
    kept = download(page, "Save scenario")

    later = visitor("/Run_list", "This table has no units")
    upload(later, "monday.json", kept, "Open")
    sees(later, "Week from Mon 04 Jan")
    press(later, "From now")
    give_file(later, "A stock count", count_after_a_week(first, Mustard=0.8))
    press(later, "Schedule from here")
    press(later, "Take this")
    sees(later, "Since the schedule of Mon 04 Jan", "What changed from the last schedule")
    expect(figures(later).first).to_have_text("Nothing runs out")
    second = download(later, "Excel workbook")
    assert frozen in floor_runs(second)
    assert floor_runs(second)[0][0] >= dt.datetime(2027, 1, 11, 6)
    assert "Mustard" in sheet_text(second, "Changes")
    assert "Out of date" not in sheet_text(second, "Summary")
    before, after = (
        json.loads(data)["result"] for data in (kept, download(later, "Save scenario"))
    )
    assert before["traditional"] == after["traditional"]


def test_a_dropped_run_shows_what_runs_short_and_can_be_undone(page):
    pick(page, "Change a run", "Mustard")
    press(page, "Drop")
    sees(page, "After this change: 1 product runs out", "Release that change to let more")
    assert "Mustard" in sheet_text(download(page, "Excel workbook"), "Risks")
    press(page, "Undo dropped run")
    sees(page, "Nothing runs out")
    press(page, "Will it hold?")
    sees(page, "The wheel, simulated")
    assert len(sheet_rows(download(page, "Excel workbook"), "Service")) == 9


def test_a_mistyped_closed_date_neither_outlives_open_nor_erases_dates(page):
    box = page.get_by_role("textbox", name="Closed")
    fill(page, "Closed", "8 Jan")
    sees(page, "is not a date")
    assert "is not a date" in sheet_text(download(page, "Excel workbook"), "Floor")
    press(page, "Production orders")
    press(page, "Orders as CSV")
    sees(page, "The file was not made")
    page.keyboard.press("Escape")
    upload(page, "s.json", saved(replace(WEEK, closed=(dt.date(2027, 1, 8),))), "Open")
    press(page, "Replace everything")
    expect(box).to_have_value("2027-01-08")
    fill(page, "Closed", "2027-01-08, soon")
    fill(page, "Closed", "")
    expect(box).to_have_value("2027-01-08")
    expect(page.get_by_text("is not a date")).to_have_count(0)


def test_a_breakdown_from_the_hand_over_to_next_monday_on_two_machines(visitor):
    page = visitor("/Run_list", "This table has no units")
    upload(page, "plant.json", save(planned("two machines")), "Open")
    sees(page, "Not handed over yet", "The warehouse holds 110")
    monday = production_orders(page)
    sees(page, "This is what was handed over")

    page.locator("[class*=st-key-machine-]").filter(has_text="L1").get_by_role("button").click()
    settle(page)
    page.get_by_text("Enter the stock on hand").click()
    type_in(page, 0, "Stock", "900", grid="on-hand")
    fill(page, "Closed, this machine", "2027-01-04..2027-01-07")
    sees(page, "runs out", "This is not what was handed over", "L2 can make run")
    press(page, "Move this run")
    sees(page, "Nothing runs out")

    page.get_by_text("All machines", exact=True).click()
    settle(page)
    workbook, orders = download(page, "Excel workbook"), production_orders(page)
    (moved,) = (row for row in orders if (row["Product"], row["Machine"]) == ("A", "L2"))
    assert (moved["Status"], moved["Order"] in {row["Order"] for row in monday}) == (
        "changed",
        True,
    )
    on_the_floor = {}
    for machine in ("L1", "L2"):
        headers, *rows = sheet_rows(workbook, f"Floor {machine}")
        number, quantity = map(headers.index, ("Order", "Quantity (cases)"))
        on_the_floor |= {row[number]: row[quantity] for row in rows if row[number]}
    assert on_the_floor.items() <= {(row["Order"], float(row["Quantity"])) for row in orders}

    press(page, "Undo move to another machine")
    sees(page, "This is not what was handed over")
    press(page, "Redo move to another machine")
    page.reload()
    sees(page, "This is what was handed over")
    press(page, "From now")
    press(page, "Schedule from here")
    sees(page, "Week from Mon 11 Jan", "No change")
