"""Dates, times and counts as the run list words them."""

import datetime as dt


def day_text(day: dt.date) -> str:
    return f"{day:%a %d %b}"


def date_text(day: dt.date) -> str:
    return f"{day:%a %d %b %Y}"


def time_text(moment: dt.datetime) -> str:
    return f"{moment:%a %d %b %H:%M}"


def count_text(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
