import json
import re

import pytest
from playwright.sync_api import expect

import elsp
from tests.browser.driver import (
    download,
    figures,
    fill,
    go,
    paste,
    pick,
    press,
    sees,
    settle,
    start_typing,
    upload,
)
from tests.helpers import AWKWARD_NAMES, PLAIN_HEADER, changed

PRODUCT, DEMAND = "Product", "Demand"
CHARTS = ("frame-search", "gantt", "saving")
FRAMES = "[class*=st-key-frame-], .elsp-headline, .st-key-views, .st-key-settings"
SCROLLING = """[...document.querySelectorAll(".st-key-split-plan *")]
    .filter((node) => !node.matches(".elsp-cells-scroller, .elsp-key"))
    .filter((node) => /auto|scroll/.test(getComputedStyle(node).overflow))
    .filter((node) => node.scrollHeight > node.clientHeight || node.scrollWidth > node.clientWidth)
    .map((node) => node.className)"""


def cost_with(line, name, demand):
    edited = changed(line, demand=lambda p: demand if p.name == name else p.demand)
    return f"{elsp.solve(edited).cost.total:.3f}"


def drawn(page, key):
    chart = page.locator(f".st-key-{key}:not([data-stale=true]) .main-svg").first
    expect(chart).to_be_visible()
    return chart


def places(page):
    return [frame.bounding_box() for frame in page.locator(FRAMES).all()]


def view(page, name):
    page.get_by_role("radio", name=name).click()
    settle(page)


def slow_pace(page, generations):
    press(page, "More settings")
    fill(page, "Generations", generations)
    page.get_by_text("Slow pace").click()
    page.keyboard.press("Escape")
    settle(page)


def weekly_plant(page):
    pick(page, "Example", "sauce plant, with units")
    sees(page, "It pays if that time costs under")
    fill(page, "Period", "1 week")
    press(page, "Run")
    sees(page, "Week 1", "The plan passed")


def test_the_whole_job_is_on_the_first_screen(page):
    table = page.get_by_role("grid")
    boxes = [page.get_by_role("textbox", name=name) for name in ("(CR)", "(MR)", "Population")]
    run = page.get_by_role("button", name="Run")
    for part in (*(drawn(page, key) for key in CHARTS), table, run, *boxes, figures(page).last):
        box = part.bounding_box()
        assert box["x"] >= 0 and box["x"] + box["width"] <= 1366
        assert box["y"] >= 0 and box["y"] + box["height"] <= 768
    expect(figures(page)).to_have_text(["71.268", "67.198", "5.71%"])
    sees(page, "as slower runs hold less stock", "Why 5.71%")
    for words in ("Run order", "Pin and run", "Safety stock", "% full", "In force", "pallets"):
        expect(page.get_by_text(words)).to_have_count(0)


def test_bombergers_search_is_whole_on_the_first_screen(page):
    pick(page, "Example", "Bomberger")
    sees(page, "23.872")
    box = drawn(page, "frame-search").bounding_box()
    assert box["y"] + box["height"] <= 768


def test_a_stopped_run_keeps_its_curve(page):
    fill(page, "Crossover (CR)", "0.9")
    slow_pace(page, "100000")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_text(re.compile(r"Top speed: generation [1-9]"))).to_be_visible()
    press(page, "Stop")
    sees(page, "the plan from before is kept")
    chart = page.locator(".st-key-frame-search")
    expect(chart).to_contain_text("100,000 generations, stopped")
    expect(chart).to_contain_text("Bold: CR 0.6")
    expect(page.locator(".elsp-faded")).to_have_count(0)
    expect(page.get_by_text("out of date")).to_have_count(0)


def test_what_is_out_of_date_fades_until_the_next_run(page):
    places = [page.locator(each) for each in (".st-key-stage", ".st-key-frame-search")]
    fill(page, "Crossover (CR)", "0.9")
    for place in places:
        expect(place).to_have_css("opacity", "0.45")
    press(page, "Run")
    for place in places:
        expect(place).to_have_css("opacity", "1")


def test_earlier_runs_take_no_room_from_the_curve(page):
    alone = page.locator(".st-key-frame-search .nsewdrag").bounding_box()["height"]
    page.get_by_text("Run as I type").click()
    for rate in ("0.9", "0.3", "0.1"):
        fill(page, "Crossover (CR)", rate)
    chart = page.locator("[class*=st-key-layer-]").filter(has_text="Bold: CR 0.1")
    expect(chart.locator(".legend2 .traces")).to_have_count(4)
    assert chart.locator(".nsewdrag").bounding_box()["height"] >= 0.85 * alone


def test_a_period_that_applies_stays_in_sight_under_the_papers_kind_of_plan(page):
    pick(page, "Kind of plan", "Staggered")
    fill(page, "Period", "1.2")
    pick(page, "Kind of plan", "the paper")
    expect(page.get_by_role("textbox", name="Period")).to_have_value("1.2")
    press(page, "Run")
    expect(page.get_by_text("Why 5.71%")).to_have_count(0)
    fill(page, "Period", "")
    press(page, "Run")
    sees(page, "Why 5.71%")


@pytest.mark.parametrize("example", ["sauce plant", "soup line", "line of 30"])
def test_nothing_scrolls_but_the_table_and_the_key(page, example):
    pick(page, "Example", example)
    sees(page, "Look for a cheaper plan")
    assert page.evaluate(SCROLLING) == []


def test_an_edit_shows_what_it_did(page, paper):
    paste(page, 0, DEMAND, "tbd")
    sees(page, "demand is 'tbd'", "Out of date")
    expect(page.locator("[role=gridcell][aria-invalid]")).to_have_text(["tbd"])
    paste(page, 0, DEMAND, "90")
    sees(page, "overloaded")
    paste(page, 0, DEMAND, "12")
    sees(page, "Line load is 60.7%")
    press(page, "Run")
    cost = cost_with(paper, "1", 12)
    expect(figures(page).nth(1)).to_have_text(cost)
    expect(page.locator(".elsp-headline ins").nth(1)).to_have_text(f"+{float(cost) - 67.198:.3f}")
    expect(page.get_by_text("Out of date")).to_have_count(0)


def test_run_as_i_type_and_a_decimal_comma(page, paper):
    page.get_by_text("Run as I type").click()
    settle(page)
    paste(page, 1, DEMAND, "23,4")
    expect(figures(page).nth(1)).to_have_text(cost_with(paper, "2", 23.4))
    sees(page, "'23,4' is read as 23.4")


def test_the_page_holds_still_through_a_search_and_a_change_of_kind(page):
    drawn(page, "gantt")
    before = places(page)
    fill(page, "Crossover (CR)", "0.9")
    slow_pace(page, "100000")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_text("Top speed: generation")).to_be_visible()
    expect(page.locator(".st-key-frame-search")).to_contain_text("CR 0.6, MR 0.2, population 50")
    assert places(page) == before
    press(page, "Stop")
    sees(page, "Stopped.")
    pick(page, "Kind of plan", "Everything every cycle")
    press(page, "Run")
    sees(page, "64.997", "optimal among plans that make everything once a cycle")
    assert places(page) == before


def test_a_cheaper_plan_keeps_the_weeks_and_outlasts_a_reload(page):
    weekly_plant(page)
    weekly = figures(page).first.inner_text()
    page.get_by_role("button", name="Look for a cheaper plan").click()
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    page.reload()
    sees(
        page, "Trade-off: free order would save", "gives up the weekly pattern", "is held at 1 week"
    )
    expect(figures(page).first).to_have_text(weekly)
    press(page, "Use free order")
    sees(page, "Free order has no periods", "Weeks 1–")
    expect(page.get_by_text("is held at")).to_have_count(0)


def test_a_product_is_pinned_from_the_result(page):
    weekly_plant(page)
    view(page, "Products")
    page.get_by_role("button", name="Garlic aioli").click()
    expect(page.locator(".elsp-picked")).to_contain_text("Garlic aioli")
    pick(page, "How often", "every week")
    press(page, "Pin and run")
    sees(page, "Pinned: Garlic aioli", "Pinning products costs")
    expect(page.locator(".elsp-picked td").nth(1)).to_have_text("1")


def test_a_picked_product_stands_out_in_every_chart(page):
    def shows(chart, colour, present=True):
        """Waits, since each chart is drawn in its own time."""
        bars = drawn(page, chart).locator(
            f":is(.point > path, .bars path)[style*='fill: {colour}']"
        )
        expect(bars.first).to_be_attached(attached=present)

    orange, green = "rgb(242, 160, 61)", "rgb(99, 181, 120)"
    shows("gantt", green)
    page.locator(".elsp-key").get_by_role("button", name="2").click()
    expect(page.locator(".st-key-saving[data-stale=false]")).to_contain_text("Product 2")
    shows("gantt", green, present=False)
    shows("gantt", orange)
    view(page, "Wheel")
    sees(page, "One turn")
    shows("wheel", orange)
    shows("wheel", green, present=False)


def test_a_cell_still_open_counts_when_a_button_is_clicked(page, paper):
    start_typing(page, 0, DEMAND, "20")
    press(page, "Run")
    expect(figures(page).nth(1)).to_have_text(cost_with(paper, "1", 20))
    start_typing(page, 2, DEMAND, "11")
    assert json.loads(download(page, "Save scenario"))["inputs"]["table"]["rows"][2][1] == "11"


def test_the_grid_grows_and_a_deleted_row_comes_back(page):
    grid = page.get_by_role("grid")
    low = grid.bounding_box()["height"]
    paste(page, 4, PRODUCT, "5\t5\t150\t20\t0.05\t0.525\n6\t15\t150\t20\t0.05\t0.3")
    sees(page, "Line load is 68.7%")
    assert grid.bounding_box()["height"] > low
    page.get_by_role("rowheader", name="1").click()
    page.keyboard.press("Delete")
    sees(page, "Line load is 62.7%")
    press(page, "Undo row deletion")
    sees(page, "Line load is 68.7%")


def test_a_file_gets_its_plan_or_leads_to_its_questions(page):
    rows = [f'"{name}",10,100,5,0.01,1' for name in AWKWARD_NAMES]
    upload(page, "**names**.csv", "\n".join([PLAIN_HEADER, *rows]).encode())
    sees(page, "**names**.csv", "passed the stock simulation")
    for name, holder in (("Stock", ".st-key-stock"), ("Products", ".elsp-figures")):
        view(page, name)
        for place in (holder, ".elsp-key"):
            expect(page.locator(place)).to_contain_text("**stars** [link]")
            expect(page.locator(place)).to_contain_text("<img src=x")
        assert page.locator("img[src=x], a[href=x], .katex").count() == 0
    unknown = b"Part,Bedarfx,Speed,Changeover\nA,12,50,3\nB,5,50,3"
    upload(page, "unknown.csv", unknown)
    page.wait_for_url("**/Line")
    go(page, "Plan")
    sees(page, "To put right first", "No plan yet")
