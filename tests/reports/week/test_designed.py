import datetime as dt
from dataclasses import replace
from itertools import pairwise

import pytest

from elsp import InputError
from elsp.analysis.week.opening_stock import best_first_run, shortfalls
from elsp.examples import example_table
from elsp.model.facts import Facts, Stock
from elsp.model.week import WorkingWeek
from elsp.reports.week.designed import DesignedReport
from elsp.scheduling.designed import as_designed
from elsp.work.basis import Basis
from elsp.work.study import Inputs, run
from tests.helpers import plant_inputs

WEEK = WorkingWeek(dt.date(2027, 1, 4))


def at(day, hour, minute=0):
    return dt.datetime(2027, 1, day, hour, minute)


@pytest.fixture(scope="module")
def plan():
    return run(plant_inputs(period="1 week", min_speed="70%")).fixed


def reported(plan, week):
    return DesignedReport.of(Basis(plan, plant_inputs()), week)


def test_the_list_makes_the_demand_in_order_and_pauses_while_the_line_is_shut(plan):
    report = reported(plan, replace(WEEK, weeks=8))
    runs, hours = report.listed.runs, report.listed.timeline.line_hours
    assert runs[0].setup_start == at(4, 6)
    assert all(a.end <= b.setup_start and b.after == a.product for a, b in pairwise(runs))
    assert all(run.start.weekday() < 5 and 6 <= run.start.hour < 22 for run in runs)
    assert sum(r.quantity for r in runs if r.product == "Mustard") == pytest.approx(8 * 1850)
    assert any(run.end.date() > run.start.date() for run in runs)
    for each in runs:
        assert hours(each.end) - hours(each.start) == pytest.approx(each.quantity / each.rate, 1e-3)
    assert all(row["Quantity (cases)"] % 1 == 0 for row in report.run_rows())
    assert report.notes == []


def test_a_closed_date_pushes_the_runs_back(plan):
    report = reported(plan, replace(WEEK, closed=(WEEK.start,)))
    assert report.listed.runs[0].setup_start == at(5, 6)
    assert "back by 1 working day." in report.notes[0]


def test_a_count_older_than_the_start_is_named(plan):
    day = dt.date(2026, 12, 28)
    facts = Facts(WEEK.start, stock={"Mustard": Stock(900, "file", day, day)})
    (caution,) = DesignedReport.of(Basis(plan, plant_inputs(), facts=facts), WEEK).cautions
    assert "Mustard is that of Mon 28 Dec 2026, which is earlier than the start" in caution


def test_a_night_shift_begins_in_the_evening(plan):
    assert as_designed(plan, replace(WEEK, day_start=dt.time(22))).runs[0].setup_start == at(4, 22)


@pytest.mark.parametrize(
    ("days", "words"), [((), "Choose the working days"), ((0, 1), "40 hours a day")]
)
def test_a_calendar_that_cannot_be(plan, days, words):
    with pytest.raises(InputError, match=words):
        as_designed(plan, replace(WEEK, days=days))


def test_a_table_with_no_units_is_listed_in_its_own_time(paper_plans):
    plan = paper_plans["basic-period", "fixed"]
    report = DesignedReport.of(Basis(plan, Inputs(example_table("paper"))), WorkingWeek(weeks=3))
    rows = report.run_rows()
    assert len(rows) == 15
    assert rows[-1]["End (time units)"] == pytest.approx(3 * plan.cycle_length)
    (places,) = set(report.decimals.values())
    runs = [run for _, run in report.listed.repeated]
    assert all(round(run.setup_start, places) < round(run.start, places) for run in runs)


def test_shortages_and_a_better_place_to_start(plan):
    report = reported(plan, WEEK)
    (short,) = report.warnings()
    # 4,000 cases at 92.5 an hour last 43.24 hours: two days of 16, and 11 h 14 min.
    assert "Mayonnaise 400 g runs out at Wed 06 Jan 17:14" in short
    first, left = best_first_run(plan, report.basis.on_hand)
    moved = reported(plan, replace(WEEK, first_run=first))
    assert (left, moved.shortfalls) == (0, [])
    assert (moved.listed.repeated[0][0], moved.listed.runs[0].setup_start) == (first, at(4, 6))


def test_the_opening_stock_is_just_enough(plan):
    report = reported(plan, replace(WEEK, first_run=3))
    needed = [row["Opening stock needed (cases)"] for row in report.stock_rows()]
    assert shortfalls(report.listed, needed) == []
    assert len(shortfalls(report.listed, [amount - 1 for amount in needed])) == 8
