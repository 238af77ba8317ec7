import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsp import InputError
from elsp.model.calendar import (
    Span,
    closed_text,
    extra_shifts_text,
    read_closed,
    read_extra_shifts,
    read_pattern,
)
from elsp.model.timeline import Timeline

MONDAY = dt.date(2027, 1, 4)


def at(day, hour, minute=0):
    return dt.datetime(2027, 1, day, hour, minute)


@pytest.mark.parametrize(
    ("shifts", "stops", "hours", "days"),
    [
        ("Mon-Fri 06:00-22:00", "", 80, 5),
        ("Mon-Thu 6:00-22:00; friday 6.00 – 13.30", "", 71.5, 5),
        ("Mon-Fri 06:00-06:00", "Wed 06:00-14:00", 112, 5),
        ("Mon 06:00 - Sat 06:00", "Wed 06:00-14:00", 112, 5),
        ("Mon,Wed 06:00-14:00, Sat 08:00-12:00", "", 20, 3),
        ("Mon-Fri 06:00-14:00\nMon-Fri 12:00-22:00", "Sat 06:00-14:00", 80, 5),
        ("daily 00:00-24:00", "Sun 22:00-02:00", 164, 7),
        ("Sun 22:00-08:00; Mon 06:00-14:00", "", 16, 2),
        ("Fri-Mon 06:00-18:00", "", 48, 4),
    ],
)
def test_the_hours_of_a_week(shifts, stops, hours, days):
    pattern = read_pattern(shifts, stops)
    assert (pattern.hours_per_week, pattern.days_per_week) == (hours, days)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: read_pattern("06:00-22:00"), "needs its days.*like Mon-Fri 06:00-22:00"),
        (lambda: read_pattern("Mon-Fry 06:00-22:00"), "'fry', which is not one of Mon"),
        (lambda: read_pattern("Mon 06:00-25:00"), "25:00, which is not a time"),
        (lambda: read_pattern("", "Wed 06:00-14:00"), "give the shifts too"),
        (lambda: read_pattern("Wed 07:00-08:00", "Wed 06:00-14:00"), "take up all"),
        (lambda: read_closed("01/02/2027"), "'01/02/2027' is not a date"),
        (lambda: read_closed("2027-02-01..2027-01-01"), "ends before it begins"),
        (lambda: read_closed("2027-02-01.."), "needs two dates"),
        (lambda: read_extra_shifts("Sat 06:00-14:00"), "needs a date"),
    ],
)
def test_what_cannot_be_read_says_how_to_write_it(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


@given(st.sets(st.dates(dt.date(2027, 1, 1), dt.date(2027, 2, 1))))
def test_closed_dates_read_back(dates):
    assert read_closed(closed_text(dates)) == tuple(sorted(dates))


def test_ranges_and_extra_shifts_are_shown_as_typed():
    assert closed_text(read_closed("2027-01-09; 2027-01-04 .. 2027-01-06")) == (
        "2027-01-04..2027-01-06, 2027-01-09"
    )
    text = "2027-01-09 06:00-14:00; 2027-01-10 22:00-06:00"
    assert read_extra_shifts(text)[1] == Span(at(10, 22), at(11, 6))
    assert extra_shifts_text(read_extra_shifts(text)) == text


def test_a_closed_date_takes_the_shifts_that_begin_on_it_but_not_their_demand():
    timeline = Timeline(read_pattern("Mon-Fri 06:00-06:00"), MONDAY, [dt.date(2027, 1, 5)])
    assert timeline.stretches(at(4, 6), at(7, 0)) == [
        Span(at(4, 6), at(5, 6)),
        Span(at(6, 6), at(7, 0)),
    ]
    assert (timeline.line_hours(at(7, 0)), timeline.usual_hours(at(7, 0))) == (42, 66)
    assert (timeline.moment(24, ending=True), timeline.moment(24)) == (at(5, 6), at(6, 6))


def test_an_extra_shift_adds_line_time_and_no_demand():
    extra = read_extra_shifts("2027-01-08 20:00-02:00")
    timeline = Timeline(read_pattern("Mon-Fri 06:00-22:00", "Wed 06:00-10:00"), MONDAY, (), extra)
    assert (timeline.line_hours(at(11, 6)), timeline.usual_hours(at(11, 6))) == (80, 76)
    assert timeline.stops(at(11, 0)) == [Span(at(6, 6), at(6, 10))]
    assert [shift.extra for shift in timeline.shifts(at(11, 0))] == [False] * 5 + [True]
    assert timeline.usual_before(dt.date(2026, 12, 31)) == -32
