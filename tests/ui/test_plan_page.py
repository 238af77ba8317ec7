"""The Plan page's searches, without a browser."""

import time
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from tests.helpers import ROOT
from tests.mondays import with_cell


@pytest.fixture
def app():
    return AppTest.from_file(ROOT / "app.py", default_timeout=120).run()


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def text(app):
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


def finished(app):
    while any(button.label == "Stop" for button in app.button):
        time.sleep(0.2)
        app.run()
    return text(app)


def test_stop_keeps_a_better_plan_for_the_same_inputs(app):
    app.toggle(key="slow").set_value(True).run()
    press(app, "Run")
    while "Top speed: generation" not in text(app.run()):
        time.sleep(0.1)
    said = finished(press(app, "Stop"))
    assert "the plan from before is kept" in said
    assert "<strong>67.198</strong>" in said


def test_a_failure_stands_until_the_inputs_change(app):
    app.selectbox(key="policy").select("common-cycle").run()
    app.text_input(key="period").input("0.1").run()
    said = finished(press(app, "Run"))
    assert "No plan." in said
    assert "Press Run" not in said
    assert "Press Run" in text(app.text_input(key="period").input("2").run())


def test_with_slowing_off_the_figures_are_a_planners(app):
    said = text(app.button_group(key="rates").set_value("full").run())
    assert all(words in said for words in ("Changeovers", "Average stock", "Fullest period"))
    assert "Slowing would save 4.070 per time unit" in said
    assert "that time costs under 12.98" in said


def test_a_weekly_plan_is_offered_free_order_and_takes_a_pin(app):
    finished(app.selectbox(key="example").select("plant").run())
    app.text_input(key="period").input("1 week").run()
    finished(press(app, "Run"))
    said = finished(press(app, "Look for a cheaper plan"))
    assert all(words in said for words in ("gives up the weekly pattern", "is held at 1 week"))
    assert "Free order has no periods" in text(press(app, "Use free order"))
    press(app, "Undo free order").segmented_control(key="view").set_value("Products").run()
    app.selectbox(key="pin-product").select("Garlic aioli").run()
    app.selectbox(key="pin-every").select(1).run()
    said = finished(press(app, "Pin and run"))
    assert all(words in said for words in ("Pinned: Garlic aioli", "Pinning products costs"))


def test_a_line_with_nothing_to_breed_says_so(app):
    desk = app.session_state["desk"]
    busy = with_cell(desk.history.work.inputs, "5", "demand", "60")
    desk.history = desk.history.after("edit", replace(desk.history.work, inputs=busy))
    said = finished(press(app.run(), "Run"))
    assert "nothing is bred" in said and "generation 0 of 0" not in said


def test_run_as_i_type_says_why_it_waits(app):
    app.toggle(key="as-i-type").set_value(True).run()
    assert "Run as I type is paused" in text(app.selectbox(key="policy").select("staggered").run())


def test_the_papers_other_operators_and_whole_multipliers_reach_the_search(app):
    app.radio(key="crossover").set_value("single-point")
    app.radio(key="selection").set_value("tournament")
    app.checkbox(key="whole_multipliers").check()
    app.text_input(key="generations").input("20")
    finished(press(app, "Run"))
    result = app.session_state["desk"].history.work.result
    genetic = result.inputs.settings.genetic
    assert (genetic.crossover, genetic.selection) == ("single-point", "tournament")
    assert result.fixed.whole_multipliers
