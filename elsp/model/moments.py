"""Dates and times: the Monday of a week, and how messages and reports word them."""

import datetime as dt


def monday_of(day: dt.date) -> dt.date:
    """The Monday of the week that holds this day."""
    return day - dt.timedelta(day.weekday())


def day_text(day: dt.date) -> str:
    """Word a day like 'Mon 04 Jan'."""
    return f"{day:%a %d %b}"


def date_text(day: dt.date) -> str:
    """Word a date like 'Mon 04 Jan 2027'."""
    return f"{day:%a %d %b %Y}"


def time_text(moment: dt.datetime) -> str:
    """Word a moment like 'Mon 04 Jan 06:00'."""
    return f"{moment:%a %d %b %H:%M}"


def hours_text(start: dt.datetime, end: dt.datetime) -> str:
    """Word a stretch of time like '06:00–14:00'.

    An end that is more than a day away gets its date.
    """
    if end - start > dt.timedelta(days=1):
        return f"{start:%H:%M} to {time_text(end)}"
    return f"{start:%H:%M}–{end:%H:%M}"
