import datetime as dt
from dataclasses import replace
from itertools import pairwise

import pytest

from elsp import InputError
from elsp.analysis.week.calendar import Calendar
from elsp.model.units import Units
from elsp.model.week import WorkingWeek
from elsp.reports.week.run_list import calendar_notes, job_rows, run_list
from elsp.reports.week.stock import best_first_run, shortages, stock_rows
from elsp.work.study import run
from tests.helpers import plant_inputs

WEEK = WorkingWeek(dt.date(2027, 1, 4))


def at(day, hour, minute=0):
    return dt.datetime(2027, 1, day, hour, minute)


@pytest.fixture(scope="module")
def plan():
    return run(plant_inputs(period="1 week", min_speed="70%")).fixed


def test_a_run_pauses_over_nights_weekends_and_closed_dates():
    calendar = Calendar(replace(WEEK, closed=(dt.date(2027, 1, 11),)), Units(80, 5))
    assert calendar.stretches(78, 83.5) == [(at(8, 20), at(8, 22)), (at(12, 6), at(12, 9, 30))]
    assert calendar.stretches(0, 16) == [(at(4, 6), at(4, 22))]
    assert (calendar.moment(16), calendar.moment(16, ending=True)) == (at(5, 6), at(4, 22))
    assert calendar.hours == 19 * 16


def test_night_shifts_and_round_the_clock():
    nights = Calendar(replace(WEEK, day_start=dt.time(22)), Units(40, 5))
    assert nights.stretches(1, 9) == [(at(4, 23), at(5, 6)), (at(5, 22), at(5, 23))]
    assert Calendar(WEEK, Units(168, 7)).stretches(0, 50) == [(at(4, 6), at(6, 8))]


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Calendar(WEEK, Units(80)), "Choose the working days"),
        (lambda: Calendar(replace(WEEK, days=(0, 1)), Units(80)), "40 hours a day"),
        (lambda: WorkingWeek(weeks=105), "from 1 to 104"),
    ],
)
def test_a_calendar_that_cannot_be(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


def test_the_list_makes_the_demand_in_order(plan):
    listed = run_list(plan, replace(WEEK, weeks=8))
    rows = job_rows(listed)
    assert rows[0]["Start"] == at(4, 6)
    assert all(a["End"] <= b["Start"] for a, b in pairwise(rows))
    assert all(row["Start"].weekday() < 5 and 6 <= row["Start"].hour < 22 for row in rows)
    made = sum(row["Quantity (cases)"] or 0 for row in rows if row["Product"] == "Mustard")
    assert made == pytest.approx(8 * 1850)
    for job in listed.jobs:
        worked = sum((end - start).total_seconds() for start, end in job.stretches) / 3600
        assert worked == pytest.approx(job.end - job.start, abs=1e-3)
    assert calendar_notes(listed) == []
    assert (
        "16 working hours" in calendar_notes(run_list(plan, replace(WEEK, closed=(WEEK.start,))))[0]
    )


def test_a_table_with_no_units_is_listed_in_its_own_time(paper_plans):
    plan = paper_plans["basic-period", "fixed"]
    rows = job_rows(run_list(plan, WorkingWeek(weeks=3)))
    assert len(rows) == 30
    assert rows[-1]["End (time units)"] == pytest.approx(3 * plan.cycle_length)


def test_shortages_and_a_better_place_to_start(plan):
    on_hand = plant_inputs().reading.side_column("on_hand")
    (short,) = shortages(run_list(plan, WEEK), on_hand)
    # 4,000 cases at 92.5 an hour last 43.24 hours: two days of 16, and 11 h 14 min.
    assert "Mayonnaise 400 g runs out at Wed 06 Jan 2027 17:14" in short
    first, left = best_first_run(plan, on_hand)
    moved = run_list(plan, replace(WEEK, first_run=first))
    assert (left, shortages(moved, on_hand)) == (0, [])
    assert (moved.jobs[0].run, moved.jobs[0].start) == (plan.runs[first], 0)


def test_the_opening_stock_is_just_enough(plan):
    listed = run_list(plan, replace(WEEK, first_run=3))
    needed = [row["Opening stock needed (cases)"] for row in stock_rows(listed, [None] * 8)]
    assert shortages(listed, needed) == []
    assert len(shortages(listed, [amount - 1 for amount in needed])) == 8
