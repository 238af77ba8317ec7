"""The kinds of figure, and the units that each may come in."""

from dataclasses import dataclass
from typing import Literal

CLOCK = "h:mm"
SHORT_CLOCK = "mm:ss"
PERCENT = "% of top speed"
IN_PERCENT, AS_FRACTION = "%", "fraction"
CALENDAR_DAY = "per calendar day"
_FLOWS = ("per second", "per minute", "per hour", "per day", "per week", "per month", "per year")
_AGES = ("hours", "days", "weeks", "months", "years")


@dataclass(frozen=True)
class Kind:
    """A figure's dimension is product^`quantity` · time^`time`, which is how it is converted.

    `calendar` time goes on while the line is shut. With `needs_unit`, a table that has units must
    give this figure one.
    """

    name: str
    units: tuple[str, ...] = ()
    quantity: Literal[-1, 0, 1] = 0
    time: float = 0
    calendar: bool = False
    money: bool = False
    needs_unit: bool = False


TEXT = Kind("text")
SWITCH = Kind("switch")
DAY_FIRST, MONTH_FIRST = "day first", "month first"
DATE = Kind("date", (DAY_FIRST, MONTH_FIRST))
# These hold no number.
WORDED = (TEXT, SWITCH, DATE)
NUMBER = Kind("number")
SHARE = Kind("share")
# A share that may be so small that a plain 0.5 could be a half, or half a percent.
LOSS = Kind("loss", (IN_PERCENT, AS_FRACTION))
MONEY = Kind("money", money=True)
PRICE = Kind("price", quantity=-1, money=True)
AMOUNT = Kind("amount", quantity=1)
DEMAND = Kind("demand", (*_FLOWS, CALENDAR_DAY), 1, -1, needs_unit=True)
SPREAD = Kind("spread", (*_FLOWS[2:], CALENDAR_DAY), 1, -0.5)
SPEED = Kind("speed", _FLOWS, 1, -1, needs_unit=True)
SLOW_SPEED = Kind("slow speed", (PERCENT, *_FLOWS), 1, -1, needs_unit=True)
PIECE_TIME = Kind(
    "piece time", ("seconds", "minutes", "hours", SHORT_CLOCK), -1, 1, needs_unit=True
)
DURATION = Kind(
    "duration",
    ("seconds", "minutes", "hours", CLOCK, SHORT_CLOCK, "days", "weeks"),
    time=1,
    needs_unit=True,
)
# A plain number counts periods. With a unit it is a time, which the given period must divide.
WHEEL = Kind("wheel", DURATION.units, time=1)
HOLDING = Kind("holding", _FLOWS[2:], -1, -1, calendar=True, money=True, needs_unit=True)
AGE = Kind("age", _AGES, time=1, calendar=True, needs_unit=True)
# Amounts that may also be given as a time: of running at top speed, or of demand.
RUN_AMOUNT = Kind("run amount", ("minutes", "hours", "days", "weeks"), quantity=1)
STOCK_AMOUNT = Kind("stock amount", (*_AGES[:4], "calendar days"), quantity=1)
