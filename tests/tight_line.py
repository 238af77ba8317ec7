"""A made-up line of long runs, which are hard to share out among its weeks of 90 hours."""

from pathlib import Path

import elsp

TODAY_WEEKS = 1, 2, 2, 4, 4, 6, 4, 8, 8, 8


def tight_line():
    table = Path(__file__).with_suffix(".csv")
    return elsp.read_line(table, shifts="Mon-Fri 06:00-24:00", carrying_rate="25%")
