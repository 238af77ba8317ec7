from playwright.sync_api import expect

from elsp.lessons import by_hand, exercise
from tests.browser.driver import download, go, pick, press, sees, settle

HEADINGS = [
    "One product: changeovers against stock",
    "Why they clash: five best cycles",
    "The ways out: put the cycles",
    "Your turn: pick the multipliers",
    "Slowing down: idle time becomes",
    "Inside the GA: breeding",
    "The paper, reproduced",
    "Why order matters",
    "The price of uncertainty",
]


def view(page, name, which=0):
    page.get_by_role("radio", name=name, exact=len(name) == 1).nth(which).click()
    settle(page)


def test_every_step_has_its_address_and_leaves_the_work_alone(visitor):
    page = visitor("/Learn?step=1", "The best cycle is 3.36")
    untouched = download(page, "Save scenario")
    shown = {2: "Collisions: 12", 3: "Time-varying lots", 5: "whole saving, 4.366", 9: "2.9 weeks"}
    for step, heading in enumerate(HEADINGS[1:], 2):
        press(page, "Next")
        sees(page, heading, shown.get(step, heading))
        assert page.url.endswith(f"/Learn?step={step}")
        expect(page.locator(".katex-error")).to_have_count(0)
    assert download(page, "Save scenario") == untouched


def test_a_student_overfills_a_period_and_then_finds_the_optimum(visitor):
    page = visitor("/Learn?step=4", "It fits, and costs 81.796")
    view(page, "8", 0)
    view(page, "4", 1)
    sees(page, "Period 1 overflows.", "Period 1: 143%", "Period 5: 93%")
    expect(page.locator(".shapelayer path")).to_have_count(1)
    for product in (0, 1, 2, 4):
        view(page, "2", product)
    sees(page, "now move B")
    for _ in range(32):
        page.get_by_role("slider").press("ArrowLeft")
    sees(page, "You found the optimum.")


def test_the_bars_labels_stand_on_the_dark_background(visitor):
    page = visitor("/Learn?step=4", "Period 1: 71%")
    page.emulate_media(color_scheme="dark")
    press(page, "Next")
    labels = page.locator(".st-key-weight .bartext-outside")
    expect(labels).to_have_count(5)
    fill = labels.nth(2).evaluate("label => getComputedStyle(label).fill")
    assert min(int(part) for part in fill.partition("(")[2].rstrip(")").split(",")[:3]) > 128


def test_an_experiment_says_what_it_runs_and_whether_it_was_stopped(visitor):
    page = visitor("/Learn?step=6", "20 seeds")
    pick(page, "Line", "Five products")
    press(page, "Run the experiment")
    sees(page, "two-point, varying rates; Stop after 50")
    expect(page.get_by_text("Stopped after")).to_have_count(0)
    pick(page, "Experiment", "as the table grows")
    sees(page, "Made-up lines of 5 to 30 products")
    expect(page.get_by_text("Bomberger's ten products at 44%")).to_have_count(0)
    expect(page.get_by_text("20 seeds")).to_have_count(0)
    page.get_by_role("button", name="Run the experiment").click()
    page.get_by_role("button", name="Stop").click()
    sees(page, "Stopped after")


def test_the_papers_plans_and_a_legend_that_stays_clear_of_them(visitor):
    page = visitor("/Learn?step=7", "rejects this plan")
    sees(page, "64.154", "2.110", "Period 1: 125%")
    for width in (1100, 1366, 1920):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_timeout(1500)
        legend, plot = (page.locator(part).bounding_box() for part in (".legend", ".nsewdrag"))
        assert legend["y"] + legend["height"] <= plot["y"] + 1
    for name, words in {"Mend 1": "70.958", "Mend 2": "Move products", "optimum": "67.198"}.items():
        view(page, name)
        sees(page, words, "passes this plan")


def test_reordering_the_paints(visitor):
    page = visitor("/Learn?step=8", "24 hours")
    page.locator(".st-key-Earlier-Blue button").click()
    sees(page, "2. Blue", "19 hours")
    press(page, "Show the best")
    sees(page, "This is the best order.", "1. Pink")


def test_a_students_own_table_keeps_its_answer_until_asked(visitor):
    best = by_hand.optimum(exercise.student_line(17), "full")
    page = visitor("/Learn?step=4&table=17", "A cheaper plan exists")
    expect(page.get_by_text(f"{best.cost.total:.3f}")).to_have_count(0)
    page.get_by_text("Show the answer").click()
    sees(page, "The optimum of made-up table 17", f"which costs {best.cost.total:.3f}")


def test_a_students_table_and_choices_outlast_another_page_and_a_reload(visitor):
    page = visitor("/Learn?step=4&table=17", "A cheaper plan exists")
    view(page, "2", 1)
    page.get_by_role("slider").press("ArrowLeft")
    settle(page)
    verdict = page.locator(".st-key-step-4 .elsp-say").inner_text()
    go(page, "Plan")
    go(page, "Learn")
    expect(page.locator(".st-key-step-4 .elsp-say")).to_have_text(verdict)
    assert "table=17" in page.url
    page.reload()
    expect(page.locator(".st-key-step-4 .elsp-say")).to_have_text(verdict)


def test_playing_with_table_one(visitor):
    page = visitor("/Learn?step=3", "no first periods avoid that")
    page.locator(".st-key-turns-k-1").get_by_role("radio", name="4").click()
    sees(page, "Another first period would keep them apart")
    page.locator(".st-key-turns-first-1-4").get_by_role("radio", name="2").click()
    sees(page, "An extended basic period plan", "never share a period")
