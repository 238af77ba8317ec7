"""What was handed over stays as it was, and what differs from it is told by order number."""

import datetime as dt
from itertools import islice

import pytest

from elsp import InputError
from elsp.model import order_numbers
from elsp.model.calendar import Span
from elsp.model.facts import WHOLE_PLANT, Closures
from elsp.reports.week.briefing import Briefing
from elsp.reports.week.from_now import not_as_handed_over
from elsp.reports.week.production_orders import order_rows
from elsp.scheduling.due_runs import WhatRan
from elsp.ui.history import UndoHistory
from elsp.work import facts, moving, week
from elsp.work.handing_over import hand_over
from elsp.work.worked import worked
from tests.mondays import WEEK, at, plant_work

NEXT = dt.date(2027, 1, 11)


@pytest.fixture(scope="module")
def given():
    return hand_over(plant_work())


def statuses(work):
    return {row["Order"]: row for row in order_rows(Briefing.of(work))}


def test_a_promotion_does_not_rewrite_what_the_floor_made(given):
    promoted = facts.set_forecast(given, "Mustard", NEXT, 30_000)
    assert promoted.schedule.runs != given.schedule.runs
    assert Briefing.of(promoted).standing.state == "differs"
    assert "not the one that was handed over" in not_as_handed_over(worked(promoted, NEXT)[""])
    later, as_planned = moving.move_on(promoted, NEXT), moving.move_on(given, NEXT)
    assert (later.facts.made, later.facts.stock) == (as_planned.facts.made, as_planned.facts.stock)
    assert Briefing.of(later).figures[-1].value != "No change"
    assert Briefing.of(as_planned).figures[-1].value == "No change"


def test_a_breakdown_delays_the_runs_that_were_given_and_resizes_none(given):
    down = facts.close(given, WHOLE_PLANT, Closures(hours=(Span(at(4, 12), at(8, 6)),)))
    due, planned = (worked(work, NEXT)[""].due for work in (down, given))
    lots = [[(each.run.number, each.run.quantity) for each in own] for own in (due, planned)]
    assert lots[0] == lots[1][: len(due)] and len(due) < len(planned)
    missed = {each.run.number for each in planned[len(due) :]}
    assert set(moving.move_on(down, NEXT).own.missed) >= missed


def test_the_orders_say_what_is_new_changed_cancelled_and_cut_short(given):
    first, *_, last = (each.run for each in worked(given, NEXT)[""].due if not each.left)
    assert {row["Status"] for row in statuses(given).values()} == {"new"}
    work = moving.move_on(given, NEXT, {"": WhatRan({first.number: 100})})
    old = [run for run in work.schedule.runs if run.number in statuses(given)]
    work = week.set_quantity(work, old[-2], 777)
    work = week.drop(work, next(r for r in work.schedule.runs if r.number == old[-1].number))
    rows = statuses(work)
    told = {n: (row["Status"], row["Quantity"], row["Made"]) for n, row in rows.items()}
    assert told[first.number] == ("cut short", 0, 100)
    assert told[old[-2].number] == ("changed", 777, 0)
    assert told[old[-1].number] == ("cancelled", 0, 0)
    assert last.number not in told and "new" in {status for status, _, _ in told.values()}
    listed = {row["Order"] for row in Briefing.of(work).change_rows()}
    assert listed == {number for number, (status, _, _) in told.items() if status != "unchanged"}
    assert statuses(hand_over(work)) == rows


def test_a_run_in_progress_is_listed_as_the_rest_of_its_order(given):
    run = given.schedule.runs[1]
    row = statuses(moving.move_on(given, (run.start + dt.timedelta(hours=1))))[run.number]
    assert (row["Status"], row["Quantity"] + row["Made"]) == ("rest", run.quantity)


def test_a_workbook_alone_does_not_hide_a_change_from_the_erp(given):
    gone = given.schedule.runs[-1]
    printed = hand_over(week.drop(given, gone), to_erp=False)
    assert "older production orders" in Briefing.of(printed).standing.text
    assert (
        statuses(hand_over(week.freeze(printed, NEXT), to_erp=False))[gone.number]["Status"]
        == "cancelled"
    )


def test_undo_takes_back_neither_a_hand_over_nor_its_numbers():
    history = UndoHistory(plant_work()).after(
        "count", facts.record_count(plant_work(), {"Mustard": 0})
    )
    history = history.amended(hand_over(history.work))
    named = {run.number: run.product for run in history.work.schedule.record.runs}
    back = history.undone().work
    assert back.records == history.work.records
    assert Briefing.of(back).standing.state == "differs"
    assert all(named.get(r.number, r.product) == r.product for r in back.schedule.record.runs)
    assert history.undone().redone().work.schedule.runs == history.work.schedule.runs


def test_a_start_that_is_taken_back_has_its_stock_and_its_schedule_again(given):
    back = moving.move_on(hand_over(moving.move_on(given, dt.date(2027, 1, 18))), WEEK.start)
    assert back.schedule.stock == given.schedule.stock
    assert (back.schedule.runs, back.facts.made) == (given.schedule.runs, {})


def test_a_schedule_that_the_line_did_not_run_is_cancelled_and_not_booked(given):
    afresh = moving.start_afresh(given, NEXT)
    assert (afresh.facts.made, afresh.schedule.stock) == ({}, given.schedule.stock)
    assert statuses(afresh)[given.schedule.runs[0].number]["Status"] == "cancelled"


def test_a_full_series_goes_on_in_the_next_days_within_twelve_characters():
    letter = order_numbers.letter_of(49)
    numbers = list(islice(order_numbers.unused(NEXT, letter, [f"270111-{letter}998"]), 3))
    assert numbers == [f"270111-{letter}999", f"270112-{letter}001", f"270112-{letter}002"]
    assert len(numbers[0]) == 12 and len({*map(order_numbers.letter_of, range(50))}) == 50


def test_a_start_years_on_is_refused(given):
    with pytest.raises(InputError, match="years after"):
        moving.move_on(given, dt.date(2031, 1, 6))
