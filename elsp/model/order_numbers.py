"""Production order numbers, such as 270104-012, or 270104-B012 on a plant's second machine.

A number is the start date of the schedule that first had the run, the machine's letter and a
serial. The date and the letter are its *series*. The highest number of every series is kept, so
that none is given twice.
"""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from itertools import count
from string import ascii_uppercase

LONGEST = 12  # characters, which is what ERPs allow
_LETTERS = [letter for letter in ascii_uppercase if letter not in "IO"]  # which look like digits
_NUMBER = re.compile(r"(\d{6}-[A-Z]{0,2})(\d+)")


def letter_of(place: int) -> str:
    """A machine's letter, from its place among the plant's: A to Z, and then AA."""
    first, second = divmod(place, len(_LETTERS))
    return (_LETTERS[first - 1] if first else "") + _LETTERS[second]


def _last_serials(numbers: Iterable[str]) -> dict[str, int]:
    last: dict[str, int] = {}
    for match in filter(None, map(_NUMBER.fullmatch, numbers)):
        last[match[1]] = max(last.get(match[1], 0), int(match[2]))
    return last


def highest(numbers: Iterable[str]) -> tuple[str, ...]:
    """The highest order number of each series."""
    return tuple(f"{series}{last:03d}" for series, last in sorted(_last_serials(numbers).items()))


def unused(day: dt.date, letter: str, used: Iterable[str]) -> Iterator[str]:
    """New numbers, without end. A series that is full goes on in that of the next day."""
    last = _last_serials(used)
    for days in count():
        series = f"{day + dt.timedelta(days):%y%m%d}-{letter}"
        for serial in range(last.get(series, 0) + 1, 10 ** (LONGEST - len(series))):
            yield f"{series}{serial:03d}"
