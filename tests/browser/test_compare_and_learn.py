from playwright.sync_api import expect

from tests.browser.driver import download, fill, go, paste, pick, press, sees


def view(page, name):
    page.get_by_role("radio", name=name).click()


def test_the_policy_table_today_and_a_sweep(visitor):
    page = visitor("/Compare", "The cheapest plan is")
    sees(page, "Two plans side by side", "79.745", "64.997", "71.268", "67.198", "70.580")
    assert download(page, "Download as CSV").count(b"\n") == 9
    view(page, "Against today")
    sees(page, "Fill in the table")
    paste(page, 0, 220, "2\n2\n4\n1\n4")
    sees(page, "Today's cost is about 76.661", "estimate, not a checked plan", "so they fit")
    view(page, "What if")
    pick(page, "What changes", "Changeover time")
    press(page, "Run the sweep")
    sees(page, "Halving the changeover time is worth")


def test_two_pinned_scenarios(page):
    def pin(name):
        go(page, "Compare")
        view(page, "Scenarios")
        fill(page, "Name for", name)
        press(page, "Pin")

    pin("Today")
    go(page, "Plan")
    paste(page, 3, 200, "60")
    press(page, "Run")
    sees(page, "Both plans passed")
    pin("More *4*")
    page.reload()
    sees(page, "The cheapest plan")
    view(page, "Scenarios")
    sees(page, "product 4, Demand: 50 → 60", "The cost of “More *4*” is", "Difference by product")


def test_all_seven_steps_from_a_cold_link(visitor):
    page = visitor("/Learn?step=1", "The best cycle is 3.36")
    untouched = download(page, "Save scenario")

    def next_step(number, *texts):
        press(page, "Next")
        sees(page, *texts)
        assert page.url.endswith(f"/Learn?step={number}")

    next_step(2, "Collisions: 12")
    next_step(3, "79.745", "70.580", "Time-varying lots")
    next_step(4, "It fits")
    page.get_by_role("radio", name="8", exact=True).nth(3).click()
    sees(page, "It does not fit")
    next_step(5, "The shaded area is worth")
    page.get_by_role("slider").press("Home")
    sees(page, "The shaded area is worth 12.54")
    next_step(6, "A chromosome holds")
    view(page, "Mutation")
    pick(page, "Line", "five products")
    press(page, "Run the experiment")
    sees(page, "two-point, varying rates; Stop after 50")
    next_step(7, "64.154", "2.110", "rejects this plan")
    view(page, "Mend 1")
    sees(page, "67.198", "passes this plan")
    view(page, "Mend 2")
    sees(page, "Move products 2 and 5")
    assert download(page, "Save scenario") == untouched
    expect(
        visitor("/Learn?step=7", "one figure does not fit").locator(".katex-error")
    ).to_have_count(0)
