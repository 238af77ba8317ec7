import re

import numpy as np
import pytest
from playwright.sync_api import expect

import elsp
from tests.browser.driver import figures, go, pick, press, sees, settle

# What is painted: each shade's colour and its outline, in the units of the chart's axes.
SHADES = """(chart) => {
    const {xaxis, yaxis} = chart._fullLayout;
    const outline = (path) => Array.from({length: 4000}, (_, step) => {
        const {x, y} = path.getPointAtLength(step / 4000 * path.getTotalLength());
        return [xaxis.p2d(x), yaxis.p2d(y)];
    });
    const shades = [...chart.querySelectorAll(".scatterlayer .js-fill")].map((path) => (
        {opacity: +path.style.fillOpacity, outline: outline(path)}
    ));
    return {shades, span: xaxis.range[1] - xaxis.range[0]};
}"""
HOLDING = {product.name: product.holding_cost for product in elsp.example_line("paper").products}


def choose(page, slowing):
    page.get_by_role("radio", name=slowing).click()
    settle(page)


def shaded(page, key, product):
    """What each shade's stock would cost to hold per time unit, the lightest first."""
    chart = page.locator(f".st-key-{key} .js-plotly-plot")
    expect(chart).to_contain_text(f"Product {product}")
    drawn, worth = chart.evaluate(SHADES), []
    for shade in sorted(drawn["shades"], key=lambda shade: shade["opacity"]):
        x, y = np.array(shade["outline"]).T
        area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
        worth.append(HOLDING[product] * area / drawn["span"])
    return worth


def stated(page, key):
    """The figures of the note over the sawtooth, with their signs."""
    note = page.locator(f".st-key-{key} .annotation-text").text_content()
    found = re.findall(r"(costs)?\s*(\d+\.\d{3})", note)
    return [-float(figure) if costs else float(figure) for costs, figure in found]


def test_the_shaded_areas_are_the_stated_savings(page):
    assert shaded(page, "saving", "4") == pytest.approx([12.547], rel=2e-3)
    choose(page, "Two speeds")
    expect(figures(page)).to_have_text(["71.268", "55.573", "22.02%"])
    sees(page, "Slow stretch", "darker", "15.695 per time unit")
    *parts, total = stated(page, "saving")
    assert shaded(page, "saving", "4") == pytest.approx(parts[:2], rel=2e-3)
    assert sum(parts) == pytest.approx(total) == 15.695
    page.reload()
    expect(figures(page)).to_have_text(["71.268", "55.573", "22.02%"])


def test_the_search_for_a_cheaper_plan_offers_two_speeds(page):
    press(page, "Look for a cheaper plan")
    sees(page, "Two speeds would save", "must begin product 4 at 33% of top speed")
    press(page, "Use two speeds")
    expect(figures(page).nth(1)).to_have_text(re.compile(r"55\.[12]"))


def test_a_run_list_follows_one_speed_and_says_so(page):
    pick(page, "Example", "sauce plant, with units")
    sees(page, "It pays if that time costs under")
    choose(page, "Two speeds")
    go(page, "Run list")
    sees(page, "A dated run has one speed")


def test_a_student_moves_the_change_of_speed_and_shares_the_idle_time(visitor):
    page = visitor("/Learn?step=5", "up to twice the saving")
    moment = page.get_by_role("slider", name="The speed changes")
    moment.press("End")
    sees(page, "1.53 times")
    lighter, darker, total = stated(page, "two-shades")
    assert shaded(page, "two-shades", "4") == pytest.approx([lighter, darker], rel=2e-3)
    assert lighter + darker == pytest.approx(total)
    moment.press("Home")
    sees(page, "2.00 times")
    page.get_by_role("slider", name="given to product 2").press("End")
    sees(page, "and one speed 13.200", "at 39%")
