"""The Run list page without a browser, from saved work."""

import datetime as dt
import re
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from elsp.model.week import Forecast
from elsp.ui.history import UndoHistory
from elsp.ui.session import Desk
from elsp.work import machines, moving
from elsp.work.scenario import Scenario
from tests.exports.test_handing_over import work_of
from tests.helpers import ROOT, plant_inputs
from tests.mondays import WEEK, at, plant_result, plant_work, with_cell, with_week
from tests.ui.pages import press, shown
from tests.work.test_missing_wheels import before_and_made


def opened(inputs=None, week=WEEK, work=None):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=240)
    work = work or plant_work(week, inputs)
    app.session_state["desk"] = Desk(UndoHistory(work))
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


def box(app, label):
    return next(box for box in app.number_input if box.label == label)


def test_a_download_is_remembered_but_is_no_step():
    app = press(opened(), "Excel workbook")
    assert history(app).work.week.issued.start == WEEK.start
    assert not history(app).past
    assert "These runs should have begun" in shown(press(app, "From now"))
    text = shown(press(app, "Schedule from here"))
    assert "Since the schedule of Mon 04 Jan" in text
    assert "should have left. Give a count for Mon 11 Jan" in text


@pytest.mark.parametrize("answer", ["Cancel", "Only change the date"])
def test_a_slip_in_the_start_date_deletes_no_frozen_run(answer):
    app = press(opened(), "Freeze to Sun 10 Jan")
    frozen, slip = history(app).work.week.firm, dt.date(2027, 2, 4)
    assert f"passes {len(frozen)} frozen runs" in shown(
        app.date_input("start").set_value(slip).run()
    )
    assert history(app).work.week.start == WEEK.start
    text = shown(press(app, answer))
    if answer != "Cancel":
        assert "earlier than the start" in text
        shown(app.date_input("start").set_value(WEEK.start).run())
    assert (history(app).work.week.start, history(app).work.week.firm) == (WEEK.start, frozen)


def test_a_run_that_fell_short_is_corrected_in_mid_week():
    app = press(opened(), "From now")
    assert "If your count is for Mon 04 Jan, press Keep" in shown(app)
    first = history(app).work.schedule.runs[0]
    app.date_input("now-day").set_value(dt.date(2027, 1, 6)).run()
    app.time_input("now-time").set_value(dt.time(12)).run()
    assert box(app, "Made of run 1").value == first.quantity
    box(app, "Made of run 1").set_value(first.quantity - 500).run()
    running = box(app, "Still to make of its run").value
    box(app, "Still to make of its run").set_value(running + 700).run()
    shown(press(app, "Schedule from here"))
    before, now = history(app).past[-1].work, history(app).work
    as_planned = moving.move_on(before, at(6, 12)).schedule
    assert now.schedule.start == at(6, 12)
    assert now.schedule.stock[first.product] == as_planned.stock[first.product] - 500
    assert now.schedule.runs[0].quantity == running + 700


def test_a_run_is_dropped_brought_back_and_added():
    app = opened()
    first = history(app).work.schedule.runs[0]
    shown(press(app, "Drop"))
    assert history(app).work.schedule.runs[0].product != first.product
    shown(press(app, "Bring back"))
    back = history(app).work.schedule.runs[0]
    assert (back.product, back.quantity) == (first.product, first.quantity)
    app.selectbox("added-product").set_value("Mustard").run()
    next(box for box in app.selectbox if box.label == "Add it on").set_value(dt.date(2027, 1, 7))
    box(app, "Quantity to add").set_value(777.0)
    assert "After this change" in shown(press(app, "Add"))
    assert ("Mustard", 777) in {(r.product, r.quantity) for r in history(app).work.schedule.runs}


def test_a_run_is_added_after_a_frozen_one_unless_a_time_is_chosen():
    app = press(opened(), "Freeze")
    frozen = history(app).work.schedule.runs[0]
    box(app, "Quantity to add").set_value(777.0)
    assert "Nothing was changed" not in shown(press(app, "Add"))
    added = next(run for run in history(app).work.schedule.runs if run.quantity == 777)
    assert frozen.end <= added.setup_start < frozen.end + dt.timedelta(minutes=1)


def test_part_of_a_day_is_closed_and_days_are_frozen():
    app = opened().text_input("closed").set_value("2027-01-05 12:00-22:00").run()
    shown(box(app, "Frozen days").set_value(7).run())
    work = history(app).work
    hours = work.schedule.timeline.line_hours
    assert (hours(at(6, 6)), work.week.frozen_days) == (22, 7)


def test_an_overloaded_line_gets_its_schedule_with_no_wheel():
    app = opened(work=with_week(Scenario(with_cell(plant_inputs(), "Mustard", "demand", "50000"))))
    assert all(words in shown(app) for words in ("The line is overloaded", "with no wheel"))
    assert not app.segmented_control and "Machine" not in [box.label for box in app.selectbox]


def test_all_machines_are_listed_worst_first_and_lead_to_their_weeks():
    app = opened(work=work_of("North"))
    assert "There is no schedule for Hall 2/B" in shown(app)
    press(app, "Make the missing wheels")
    app.session_state["desk"].kept.get("job:missing wheels").wait(240)
    text = shown(app.run())
    assert "On Hall 2/B" in text and text.rindex("Hall 2/B") < text.rindex("North")
    press(app, "Orders as CSV")
    assert history(app).work.records.machines.keys() == {"North", "Hall 2/B"}
    assert "2 products run out" in shown(press(app, "Open its week"))
    assert history(app).work.inputs.plant.line == "Hall 2/B"


def test_the_offered_extra_shifts_end_the_shortage():
    closed = tuple(dt.date(2027, 1, day) for day in range(11, 23))
    app = opened(week=replace(WEEK, closed=closed))
    assert "hours more than the line has in the weeks" in shown(app)
    counts = {int(count) for count in re.findall(r"(\d+) extra shifts of 8 hours", shown(app))}
    assert "The advice on what to do includes" in shown(app) and "Work " in shown(app)
    add = next(button.label for button in app.button if "extra shift" in button.label)
    assert "Nothing runs out" in shown(press(app, add))
    added = history(app).work.own.extra_shifts
    assert counts == {len(added)}
    assert not {shift.start.date() for shift in added}.intersection(closed)


def test_both_views_stand_while_the_table_cannot_be_read():
    inputs = with_cell(plant_result().inputs, "Mustard", "demand", "lots")
    app = opened(with_cell(inputs, "Sweet chilli", "on_hand", "0"))
    assert all(words in shown(app) for words in ("Out of date", "Sweet chilli, Mon 04 Jan 06:00"))
    app.segmented_control(key="run-list-view").set_value("The wheel as designed").run()
    assert all(words in shown(app) for words in ("Out of date", '<td class="elsp-words">Runs out'))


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


def test_all_machines_shows_every_caution_of_a_machine():
    before, made = before_and_made()
    work = before.with_result(made.result)
    text = shown(opened(work=work.with_table(work.inputs.table.with_cells([(0, "demand", "90")]))))
    assert "no schedule for L2" in text
    assert "There is no stock count yet" in text and "Out of date" in text


def test_a_missing_wheel_is_made_again_if_its_figures_changed_meanwhile():
    before, made = before_and_made()
    work = before.with_result(made.result)
    app = press(opened(work=work), "Make the missing wheels")
    desk = app.session_state["desk"]
    desk.history = UndoHistory(work.with_table(work.inputs.table.with_cells([(3, "demand", "90")])))
    for _ in range(2):
        if job := desk.kept.get("job:missing wheels"):
            job.wait(240)
        app.run()
    assert machines.switch_machine(history(app).work, "L2").fresh_result
