from playwright.sync_api import expect

from tests.browser.driver import download, fill, paste, pick, press, sees


def view(page, name):
    page.get_by_role("radio", name=name).click()


def scenario_rows(page):
    return page.locator(".elsp-grid").first.locator("tr:has(td)")


def test_the_policy_table_today_and_a_sweep(visitor):
    page = visitor("/Compare", "The cheapest plan is")
    sees(page, "Two plans side by side", "79.745", "64.997", "71.268", "67.198", "70.580")
    sees(page, "Below half of top speed", "these four kinds of plan")
    assert download(page, "Download as CSV").count(b"\n") == 9
    view(page, "Against today")
    sees(page, "Fill in the table")
    assert b"Slowing saves 4.070" in download(page, "Manager's page")
    paste(page, 0, 220, "2\n2\n4\n1\n4")
    # The chosen plan costs 67.198. The cheapest would save more.
    sees(page, "saves about 9.463", "76.661", "What gets worse", "estimate, not a checked plan")
    assert b"saves about 9.463" in download(page, "Manager's page")
    view(page, "What if")
    pick(page, "What changes", "Changeover time")
    pick(page, "Kind of plan", "Everything every cycle")
    press(page, "Run the sweep")
    sees(page, "Halving the changeover time is worth")
    pick(page, "What changes", "Maximum load")
    sees(page, "Out of date")
    press(page, "Run the sweep")
    sees(page, "The line stops coping below a maximum load")


def test_pinning_removing_and_going_back(visitor):
    page = visitor("/Compare", "Two plans side by side")
    view(page, "Scenarios")
    fill(page, "Name for", "Paper *1*")
    page.get_by_role("button", name="Pin").first.dblclick()
    sees(page, "The current plan is pinned as “Paper *1*”")
    expect(scenario_rows(page)).to_have_count(1)
    expect(page.get_by_text("Nothing was changed")).to_have_count(0)

    view(page, "Top speed against slowed")
    page.locator(".st-key-adopt-B button").click()
    sees(page, "Undo choice of plan")
    view(page, "Scenarios")
    sees(page, "The cost of “(the current plan)” is", "Difference by product")
    fill(page, "Name for", "Paper *1*")
    press(page, "Pin")
    sees(page, "is pinned already. Replace it?")
    press(page, "Cancel")
    press(page, "Make current")
    sees(page, "are not pinned. Replace them")
    press(page, "Cancel")

    fill(page, "Name for", "Cheapest")
    press(page, "Pin")
    press(page, "Remove")
    expect(scenario_rows(page)).to_have_count(1)
    press(page, "Undo removal")
    expect(scenario_rows(page)).to_have_count(2)
    press(page, "Make current")
    sees(page, "The current plan is pinned as “Paper *1*”")
