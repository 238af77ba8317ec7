from playwright.sync_api import expect

from elsp.analysis.comparison.trade import with_limit
from elsp.exports import scenario
from elsp.work.scenario import Scenario
from elsp.work.study import run
from tests.analysis.test_today import plant_with_today
from tests.browser.driver import download, fill, go, paste, pick, press, sees, upload
from tests.browser.test_manager_page import printed
from tests.sauce import sauce_work


def view(page, name):
    page.get_by_role("radio", name=name).click()


def scenario_rows(page):
    return page.locator(".elsp-grid").first.locator("tr:has(td)")


def test_the_policy_table_today_and_a_sweep(visitor):
    page = visitor("/Compare", "The cheapest plan is")
    sees(page, "Two plans side by side", "79.745", "64.997", "71.268", "67.198", "70.580")
    page.get_by_text("All figures").click()
    sees(page, "set a minimum speed", "two speeds", "no kind of plan here can beat")
    assert download(page, "Download as CSV").count(b"\n") == 13
    view(page, "Against today")
    sees(page, "Fill in the table")
    assert b"Slowing saves 4.070" in download(page, "Manager's page")
    paste(page, 0, 1, "2\n2\n4\n1\n4")
    # The chosen plan costs 67.198. The cheapest would save more.
    sees(page, "saves 9.463", "76.661", "What gets worse")
    page.get_by_text("Assumptions").click()
    sees(page, "costed by the same rules as the wheel")
    assert b"saves 9.463" in download(page, "Manager's page")
    view(page, "What if")
    pick(page, "What changes", "Changeover time")
    pick(page, "Kind of plan", "Everything every cycle")
    press(page, "Work out the curve")
    sees(page, "Halving the changeover time is worth")
    pick(page, "What changes", "Maximum load")
    sees(page, "Out of date")
    press(page, "Work out the curve")
    sees(page, "The line stops coping below a maximum load")


def test_pinning_removing_and_going_back(visitor):
    page = visitor("/Compare", "Two plans side by side")
    view(page, "Scenarios")
    fill(page, "Name for", "Paper *1*")
    page.get_by_role("button", name="Keep scenario").first.dblclick()
    sees(page, "The chosen plan is kept as “Paper *1*”")
    expect(scenario_rows(page)).to_have_count(1)
    expect(page.get_by_text("Nothing was changed")).to_have_count(0)

    view(page, "Top speed against slowed")
    page.locator(".st-key-adopt-B button").click()
    sees(page, "Undo choice of plan")
    view(page, "Scenarios")
    sees(page, "The cost of “(the chosen plan)” is", "Difference by product")
    fill(page, "Name for", "Paper *1*")
    press(page, "Keep scenario")
    sees(page, "is kept already. Replace it?")
    press(page, "Cancel")
    press(page, "Go back to it")
    sees(page, "are not kept as a scenario. Replace them")
    press(page, "Cancel")

    fill(page, "Name for", "Cheapest")
    press(page, "Keep scenario")
    press(page, "Remove")
    expect(scenario_rows(page)).to_have_count(1)
    press(page, "Undo scenario removal")
    expect(scenario_rows(page)).to_have_count(2)
    press(page, "Go back to it")
    sees(page, "The chosen plan is kept as “Paper *1*”")


def open_work(page, work):
    upload(page, "work.json", scenario.save(work), "Open")


def saved(page):
    return scenario.load(download(page, "Save scenario"), "saved.json")


def test_a_click_on_the_curve_makes_that_plan_current(page):
    inputs = plant_with_today(*[1.5] * 8)
    before = run(inputs)
    open_work(page, Scenario(inputs, before))
    go(page, "Compare")
    sees(
        page,
        "With no more stock, today's plan is hard to beat",
        "The proposed wheel, shown below, saves",
    )
    dots = page.locator(".subplot.xy .trace").nth(2).locator(".point")
    for _ in range(2):  # the same point answers again after Undo
        dots.first.hover(force=True)
        expect(page.locator(".hovertext")).to_be_visible()
        dots.first.click(force=True)
        sees(page, "and you have no limit on stock value. Taking it sets the limit")
        press(page, "Take it, and set the limit")
        sees(page, "Undo choice of plan", "does not keep your limits; within them")
        work = saved(page)
        plan = work.result.traditional
        assert work.result.answers(work.inputs)
        assert plan.mean_stock_value < 0.5 * before.traditional.mean_stock_value
        assert plan.line.max_stock_value == float(work.inputs.plant.max_stock_value)
        press(page, "Undo choice of plan")
        sees(page, "The proposed wheel, shown below, saves")


def test_a_click_past_a_limit_asks_first(page):
    inputs = with_limit(plant_with_today(*[1.5] * 8), "max_pallets", 400)
    open_work(page, Scenario(inputs, run(inputs)))
    go(page, "Compare")
    view(page, "Cut pallets")
    sees(page, "What gets worse")
    dot = page.locator(".subplot.xy .trace").nth(2).locator(".point").last
    for answer in ("Cancel", "Take it, and set the limit"):
        dot.hover(force=True)
        expect(page.locator(".hovertext")).to_be_visible()
        dot.click(force=True)
        sees(page, "your limit is 400 pallets")
        press(page, answer)
        assert (float(saved(page).inputs.plant.max_pallets) > 400) == (answer != "Cancel")


def test_a_four_week_sauce_wheel_is_drawn_and_printed(page, browser):
    open_work(page, sauce_work(wheel_length="4 weeks"))
    sees(page, "Week 4", "Occasional run", "used only when stock calls for it")
    expect(page.locator(".ytick").filter(has_text="Week")).to_have_count(4)

    go(page, "Compare")
    sees(page, "With no more stock than today, a wheel saves", "rounding stock")
    sheet, count = printed(browser, download(page, "Manager's page").decode())
    assert count == 1
    for words in (
        "A wheel of 4 weeks",
        "Inside: Week 4",
        "is used only now and then",
        "Over your last 52 weeks",
        "these same weeks",
        "Limit 1,300",
    ):
        expect(sheet.get_by_text(words)).to_be_visible()
    assert sheet.locator(".occasional").count() > 0
    assert sheet.locator(".trade .plan").count() >= 2 * 4
    sheet.close()
