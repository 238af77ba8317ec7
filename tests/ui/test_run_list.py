"""The Run list page without a browser, from saved work."""

import datetime as dt
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from elsp.exports.scenario import Scenario
from elsp.model.week import Forecast
from elsp.ui.history import History
from elsp.ui.session import Desk
from tests.helpers import ROOT
from tests.mondays import WEEK, plant_result, with_cell
from tests.ui.pages import press, shown


def opened(inputs=None, week=WEEK):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=240)
    work = Scenario(inputs or plant_result().inputs, plant_result(), week)
    app.session_state["desk"] = Desk(History(work))
    return app.switch_page("pages/Run_list.py").run()


def history(app):
    return app.session_state["desk"].history


def test_a_refused_edit_says_why_and_is_no_step():
    app = opened()
    box = next(box for box in app.number_input if box.label == "Quantity")
    assert "Give 100 or 101." in shown(box.set_value(100.5).run())
    assert not history(app).past
    assert "After this change" in shown(press(app, "Freeze"))
    assert [step.name for step in history(app).past] == ["freeze"]


def test_a_download_is_remembered_but_is_no_step():
    app = press(opened(), "Excel workbook")
    assert history(app).work.week.issued.start == WEEK.start
    assert not history(app).past
    text = shown(app.date_input(key="start").set_value(dt.date(2027, 1, 11)).run())
    assert "Since the schedule of Mon 04 Jan" in text
    assert "should have left. Give the count for Mon 11 Jan 2027" in text


@pytest.mark.parametrize(("answer", "goes_on"), [("Yes", True), ("No", False)])
def test_a_later_date_asks_whether_the_line_ran_the_schedule(answer, goes_on):
    app = opened().date_input(key="start").set_value(dt.date(2027, 1, 11)).run()
    next(button for button in app.button if button.label.startswith(answer)).click().run()
    week = history(app).work.week
    assert (week.start, week.previous is not None) == (dt.date(2027, 1, 11), goes_on)


def test_the_offered_extra_shifts_end_the_shortage():
    closed = tuple(dt.date(2027, 1, day) for day in range(5, 14))
    app = opened(week=replace(WEEK, closed=closed))
    assert "extra hours" in shown(app)
    assert "Nothing runs out" in shown(press(app, "Add these extra shifts"))


def test_both_views_stand_while_the_table_cannot_be_read():
    inputs = with_cell(plant_result().inputs, "Mustard", "demand", "lots")
    app = opened(with_cell(inputs, "Sweet chilli", "on_hand", "0"))
    assert all(words in shown(app) for words in ("Out of date", "Sweet chilli, Mon 04 Jan 06:00"))
    app.segmented_control(key="run-list-view").set_value("The wheel as designed").run()
    assert all(words in shown(app) for words in ("Out of date", "Sweet chilli runs out"))


def test_with_no_working_days_the_boxes_stay_to_mend_it():
    app = opened(week=replace(WEEK, days=()))
    assert "Choose the working days" in shown(app)
    assert "Nothing runs out" in shown(app.pills(key="days").set_value([0, 1, 2, 3, 4]).run())


def test_drifted_demand_is_told_what_a_redesign_would_save():
    inputs = with_cell(plant_result().inputs, "Garlic aioli", "demand", "4000")
    app = opened(inputs)
    assert "Demand has drifted far" in shown(app)
    app.session_state["desk"].kept["job:redesign"].wait(240)
    assert all(words in shown(app.run()) for words in ("Garlic aioli +1076%", "keep the wheel"))


def test_a_typed_order_is_a_step():
    app = opened()
    box = next(box for box in app.number_input if box.label == "Demand in that week")
    shown(box.set_value(12000.0).run())
    (entry,) = history(app).work.week.forecast
    assert (entry.product, entry.week, entry.quantity) == ("Ketchup 500 g", WEEK.start, 12000)
    assert [step.name for step in history(app).past] == ["forecast"]


def test_a_redesign_for_the_forecast_takes_its_mean_as_the_demand():
    weeks = (WEEK.start + dt.timedelta(weeks=n) for n in range(8))
    forecast = tuple(Forecast("Garlic aioli", week, 4000) for week in weeks)
    app = opened(week=replace(WEEK, forecast=forecast))
    app.session_state["desk"].kept["job:redesign"].wait(240)
    press(app.run(), "Design the wheel afresh")
    was, now = (work.inputs.reading.line for work in (plant_result(), history(app).work))
    assert now.products[-1].demand * 80 == pytest.approx(4000)
    assert now.products[:-1] == was.products[:-1]
