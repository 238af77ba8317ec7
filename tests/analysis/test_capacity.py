import datetime as dt
from dataclasses import replace

import pytest

from elsp import Line, Product, solve
from elsp.analysis.week.capacity import capacity
from elsp.charts.capacity import capacity_chart
from elsp.model.calendar import Span, read_closures, read_pattern
from elsp.model.timeline import Timeline
from elsp.model.units import Units
from elsp.model.week import Forecast, WorkingWeek
from elsp.reports.week.capacity import capacity_text, small_lots_text
from elsp.scheduling import make_schedule
from elsp.scheduling.free_time import free_shifts
from tests.mondays import at

MONDAY = dt.date(2027, 1, 4)
TWO_SHIFTS = "Mon-Fri 06:00-14:00; Mon-Fri 14:00-22:00"


def week_from(number):
    return MONDAY + dt.timedelta(weeks=number)


def peak(weeks, factor, shown=4, **limits):
    """Two products, each with 30 hours of running and a 2-hour setup in an 80-hour week."""
    products = [Product(name, 37.5, 100, 50, 2, 0.001, **limits) for name in "AB"]
    units = Units(80, 5, pattern=read_pattern(TWO_SHIFTS))
    plan = solve(Line(products, units), "common-cycle", "full", period=80)
    forecast = [Forecast(name, week_from(k), 3000 * factor) for name in "AB" for k in weeks]
    week = WorkingWeek(MONDAY, weeks=shown, forecast=forecast)
    return make_schedule(plan, week, {"A": 1500, "B": 1500})


def test_a_steady_line_is_not_short_of_time():
    found = capacity(peak([], 1))
    assert [(w.making, w.changing, w.available) for w in found.weeks] == [
        pytest.approx((60, 4, 80))
    ] * 4
    assert not found.is_short
    assert capacity_text(found) == ""


def test_a_peak_beyond_the_weeks_shown_is_built_ahead_as_late_as_there_is_time():
    found = capacity(peak([9], 5 / 3))  # 100 hours of running and 4 of setups, in 80
    assert [week.first for week in found.weeks if week.is_short] == [week_from(9)]
    assert [week.ahead for week in found.weeks[6:]] == pytest.approx([0, 8, 16, 0])
    assert (found.missing, found.shifts) == (0, ())
    assert "24 hours more than the line has in the week from Mon 08 Mar" in capacity_text(found)
    assert sum(capacity_chart(found).data[2].y) == pytest.approx(24)


def test_what_cannot_be_built_ahead_takes_whole_shifts_which_then_are_enough():
    schedule = peak([1, 2], 5 / 3)  # 48 hours are lacking, and the first week has 16 to spare
    found = capacity(schedule)
    assert [week.missing for week in found.weeks] == pytest.approx([0, 8, 24, 0])
    assert [(s.start.day, s.start.hour) for s in found.shifts] == [
        (16, 6),
        (23, 6),
        (23, 14),
        (24, 6),
    ]
    assert "1 in the week from Mon 11 Jan, 3 in the week from Mon 18 Jan" in capacity_text(found)
    longer = replace(schedule.week, extra_shifts=found.shifts)
    assert capacity(make_schedule(schedule.plan, longer, schedule.stock)).missing == 0


def test_shelf_life_limits_what_is_built_ahead():
    keeps, perishes = (capacity(peak(range(12, 18), 5 / 3, max_cover=c)) for c in (2000, 80))
    assert keeps.missing == 0
    # A usual week of stock can wait, and the last week before the peak adds its 16 spare hours.
    assert perishes.missing == pytest.approx(6 * 24 - (60 + 16))


def test_no_extra_shift_lies_in_a_closure_a_stop_or_a_clean():
    pattern = read_pattern(TWO_SHIFTS, cleans="Sat 06:00-10:00")
    days, hours = read_closures("2027-01-05; 2027-01-10 15:00-16:00")
    timeline = Timeline(pattern, MONDAY, days, closed_hours=hours)
    shifts = free_shifts(timeline, Span(at(4, 6), at(11, 6)))
    assert [(shift.start.day, shift.start.hour) for shift in shifts] == [
        *[(9, 14), (10, 6)],
        *[(6, 22), (7, 22), (8, 22), (9, 22), (10, 22)],
    ]


def test_ever_smaller_lots_are_named_only_while_hours_are_missing():
    def crumbled(schedule):
        run = schedule.runs[0]
        return replace(schedule, runs=tuple(replace(run, quantity=300) for _ in range(5)))

    assert capacity(crumbled(peak([], 1))).small_lots is None
    found = capacity(crumbled(peak([1, 2], 5 / 3)))
    assert found.small_lots == (MONDAY, 5, pytest.approx(0.1))
    assert "has 5 runs, of about 10% of the usual size" in small_lots_text(found, runs_out=False)


def test_a_line_with_no_room_for_a_whole_shift_is_offered_its_gaps():
    timeline = Timeline(read_pattern("Mon-Sun 06:00-23:00"), MONDAY)
    shifts = free_shifts(timeline, Span(at(4, 6), at(6, 6)))
    assert shifts == [Span(at(4, 23), at(5, 6)), Span(at(5, 23), at(6, 6))]
