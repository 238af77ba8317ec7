"""Following the cost in place of the wheel, and stopping a long search."""


from playwright.sync_api import expect

from elsp.exports.scenario import save
from tests.browser.driver import press, sees, settle, upload
from tests.mondays import WEEK, plant_work


def test_the_wheel_has_a_price_and_the_cost_can_be_followed(visitor):
    page = visitor("/Run_list", "This table has no units")
    upload(page, "plant.json", save(plant_work(WEEK)), "Open")
    press(page, "Follows the wheel")
    sees(page, "Over these 4 weeks, keeping to the wheel costs")
    page.get_by_text("The lowest cost", exact=True).click()
    sees(page, "Cost of 4 weeks", "for the lowest cost, with no wheel", "Nothing runs out")
    sees(page, "Over these 4 weeks, keeping to the wheel costs")
    page.keyboard.press("Escape")
    settle(page)
    expect(page.get_by_text("Is the wheel still right?")).to_have_count(0)
    press(page, "Undo")
    sees(page, "Back on the wheel")
