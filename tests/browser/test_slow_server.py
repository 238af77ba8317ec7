"""A visitor who is quicker than the server loses nothing, and is never shown another's work."""

import json
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser import driver
from tests.browser.driver import download, figures, go, sees, settle, start_typing, upload
from tests.browser.test_keeping_work import SAMPLE, demand, edit, saved
from tests.browser.test_plan import DEMAND, PRODUCT, cost_with

KEYSTROKE = 40  # milliseconds, as from a fast typist


def run_at_once(page):
    page.wait_for_timeout(300)  # the edit has left, and its redraw has not come
    page.get_by_role("button", name="Run").click()
    settle(page)


def test_run_straight_after_an_edit_does_not_bring_the_example_back(page, paper):
    start_typing(page, 1, DEMAND, "22")
    page.keyboard.press("Enter")
    run_at_once(page)
    expect(figures(page).nth(1)).to_have_text(cost_with(paper, "2", 22))
    driver.pick(page, "Example", "Chang")  # the same value, but now the visitor's own choice
    expect(figures(page).nth(1)).to_have_text("67.198")


def test_run_straight_after_undo_does_not_bring_the_setting_back(page):
    driver.fill(page, "Crossover (CR)", "0.9")
    page.get_by_role("button", name="Undo setting").click()
    run_at_once(page)
    expect(page.get_by_role("textbox", name="Crossover (CR)")).to_have_value("0.6")
    assert saved(page)["inputs"]["settings"]["genetic"]["crossover_rate"] == 0.6


def test_a_new_row_typed_with_tab_is_whole(page):
    before = saved(page)["inputs"]["table"]["rows"]
    row = ["Sixth", "15", "1500", "20.5", "0.05", "0.325"]
    driver.cell(page, 5, PRODUCT).click()
    for key in [key for text in row for key in (*text, "Tab")]:
        page.keyboard.press(key, delay=KEYSTROKE)
    sees(page, "Line load is 59.7%")
    assert saved(page)["inputs"]["table"]["rows"] == [*before, row]


def test_going_back_to_a_chart_before_its_redraws_arrive_does_not_freeze_the_page(page):
    """A browser that caches the chart drops it after three redraws, yet was promised it."""
    driver.pick(page, "Example", "Bomberger")
    page.evaluate("link.delay = 8000")
    for name in ("Wheel", "Stock", "Products", "Wheel", "Gantt chart"):
        asked = page.evaluate("link.asked")
        page.get_by_role("radio", name=name).click()
        page.wait_for_function(
            "(was) => link.asked > was && link.heard > link.asked"
            " && performance.now() - link.heard > 300",
            arg=asked,
        )
    settle(page)
    expect(page.locator(".st-key-gantt")).to_contain_text("Time in the period")


def test_the_first_save_after_a_restart_gives_the_work(browser):
    with driver.dashboard() as (address, _):
        page = driver.new_page(browser, address)
        page.goto("/")
        sees(page, "71.268")
        edit(page, "12")
    save = page.get_by_role("button", name="Save scenario")
    expect(save).to_be_disabled()
    with driver.dashboard(port=urlsplit(address).port):
        assert demand(json.loads(download(page, "Save scenario"))) == "12"
        sees(page, "60.7%")
        page.context.close()


def test_after_a_reload_no_page_shows_the_opening_example(page):
    upload(page, "s.json", SAMPLE, "Open")
    go(page, "Run list")
    page.add_init_script("""window.everShown = new Set();
        new MutationObserver(() => everShown.add(document.body?.textContent ?? ""))
            .observe(document, { subtree: true, childList: true })""")
    page.reload()
    sees(page, "Undo loaded scenario")
    assert page.evaluate("[...everShown].some((text) => text.includes('Undo loaded scenario'))")
    assert not page.evaluate("[...everShown].some((text) => text.includes('20 runs'))")
