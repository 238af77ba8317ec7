import json

from playwright.sync_api import expect

import elsp
from elsp.tables.table import Plant
from tests.browser.driver import (
    click_cell,
    download,
    figures,
    fill,
    go,
    paste,
    pick,
    press,
    sees,
    start_typing,
    upload,
)
from tests.helpers import (
    AWKWARD_NAMES,
    PLAIN_HEADER,
    awkward_csv,
    changed,
    read,
    report_workbook,
    workbook,
)

DEMAND = 200  # pixels from the left of the paper's table


def cost_with(line, name, demand):
    edited = changed(line, demand=lambda p: demand if p.name == name else p.demand)
    return f"{elsp.solve(edited).cost.total:.3f}"


def test_the_main_job(page, paper):
    sees(page, "67.198", "Slowing saves 12.547, the changed frequencies cost 8.477", "Why 5.71%")
    paste(page, 0, DEMAND, "tbd")
    sees(page, "demand is 'tbd'", "Out of date")
    click_cell(page, 1, DEMAND)  # a second click on the same cell would open it for typing
    paste(page, 0, DEMAND, "90")
    sees(page, "overloaded")
    click_cell(page, 1, DEMAND)
    paste(page, 0, DEMAND, "12")
    sees(page, "Line load is 60.7%")
    press(page, "Run")
    expect(figures(page).nth(1)).to_have_text(cost_with(paper, "1", 12))
    expect(page.get_by_text("Out of date")).to_have_count(0)


def test_watching_stopping_and_looking_further(page):
    page.get_by_text("Slow pace").click()
    fill(page, "Generations", "100000")
    page.get_by_role("button", name="Run").click()
    expect(page.locator(".st-key-live").get_by_text("Traditional: best")).to_be_visible()
    press(page, "Stop")
    sees(page, "best plans found so far", "cut short: it was stopped")
    fill(page, "Generations", "100")
    page.get_by_text("Slow pace").click()
    press(page, "Run")
    press(page, "Look for a cheaper plan")
    sees(page, "This plan saves another", "Cycle length")


def test_a_pasted_decimal_comma_is_not_dropped(page, paper):
    paste(page, 1, DEMAND, "23,4")
    sees(page, "'23,4' is read as 23.4")
    press(page, "Run")
    expect(figures(page).nth(1)).to_have_text(cost_with(paper, "2", 23.4))


def test_a_cell_still_open_counts_when_a_button_is_clicked(page, paper):
    start_typing(page, 0, DEMAND, "20")
    press(page, "Run")
    expect(figures(page).nth(1)).to_have_text(cost_with(paper, "1", 20))
    start_typing(page, 2, DEMAND, "11")
    assert json.loads(download(page, "Save scenario"))["inputs"]["table"]["rows"][2][1] == "11"


def test_rows_are_added_by_pasting_and_deleted(page):
    paste(page, 4, 90, "5\t5\t150\t20\t0.05\t0.525\n6\t15\t150\t20\t0.05\t0.3")
    sees(page, "Line load is 68.7%")
    click_cell(page, 0, 16)
    page.keyboard.press("Delete")
    sees(page, "Line load is 62.7%")


def test_a_report_workbook_gets_its_plan(page):
    upload(page, "report.xlsx", report_workbook())
    sees(page, "give the line's working hours a week")
    fill(page, "Working hours a week", "80")
    fill(page, "Carrying rate", "25%")
    sees(page, "Row 10 (Total) is left out", "'Speed (boxes/h)' as Top speed (boxes/hour)", "EPEI")
    press(page, "Run")
    line = read(report_workbook(), "r.xlsx", Plant("80", carrying_rate="25%")).line
    expect(figures(page).nth(1)).to_have_text(line.units.cost_figure(elsp.solve(line).cost.total))


def test_unknown_columns_units_and_marks_are_asked_about(page):
    press(page, "Use your own table")
    page.get_by_role("textbox", name="paste cells").fill(
        "Part\tBedarf\tSpeed\tChangeover\nA\t1,250\t50\t30\nB\t500\t50\t30"
    )
    press(page, "Read pasted cells")
    sees(page, "No column holds the demand")
    pick(page, "Column for Demand", "Bedarf")
    sees(page, "could be 1250 or 1.25")
    page.get_by_text("Point: 1,250.5").first.click()
    sees(page, "overloaded")
    for column, unit in (
        ("Demand", "per week"),
        ("Top speed", "per hour"),
        ("Setup time", "minutes"),
    ):
        pick(page, f"Unit of {column}", unit)
    fill(page, "Working hours a week", "70")
    sees(page, "Line load is 50%, which leaves 35 hours a week")
    press(page, "Run")
    sees(page, "Fixed-rate average stock")


def test_the_sheet_is_asked_for(page):
    rows = [PLAIN_HEADER.split(","), ["A", 10, 100, 5, 0, 1], ["B", 20, 100, 5, 0, 1]]
    upload(page, "two.xlsx", workbook(One=rows, Two=[*rows, ["C", 30, 100, 5, 0, 1]]))
    pick(page, "Several sheets", "Two")
    sees(page, "Line load is 60%")


def test_awkward_names_stay_text(page):
    upload(page, "**names**.csv", awkward_csv().encode())
    for label, text in (("Working hours", "20"), ("Working days", "5"), ("Carrying rate", "25%")):
        fill(page, label, text)
    sees(page, "Source: **names**.csv", "overloaded", *AWKWARD_NAMES[:3])
    fill(page, "Working hours", "80")
    press(page, "Run")
    for name, marker in (("Plan", "What slowing saves"), ("Run list", "Every changeover")):
        go(page, name)
        sees(page, marker)
        assert page.locator("img[src=x], a[href=x], .katex").count() == 0
    go(page, "Plan")
    expect(page.locator(".st-key-stock")).to_contain_text("**stars** [link](x)")
    expect(page.locator(".st-key-stock")).to_contain_text("<img src=x")
