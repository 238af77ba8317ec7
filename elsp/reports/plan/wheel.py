"""The wheel in words: its length, the names of its rows, and its occasional places."""

import math
from fractions import Fraction

from elsp.analysis.plan.places import WheelPlace, occasional_places, skipped_turns
from elsp.analysis.plan.spans import row_count, row_length
from elsp.model.line import named
from elsp.model.plan import Plan
from elsp.model.units import count_text, listing, number

_MOST_NAMES = 3  # in one sentence; the table of products has the rest
_FROM = "From time"
_FINEST_SHARE = 5  # turns: a share of them is given as so many in at most this many


def row_name(plan: Plan, row: int, width: float | None = None) -> str:
    """Name a row, counted from 0: 'Week 3', 'Weeks 3–4', 'Day 2', 'Period 1' or 'From time 20'."""
    units, length = plan.line.units, row_length(plan, width)
    week = units.hours_per_week or math.inf
    for word, size in (("Week", week), ("Day", week / (units.days_per_week or 1))):
        count = round(length / size)
        if count and math.isclose(count * size, length):
            first, last = row * count + 1, (row + 1) * count
            return f"{word} {first}" if count == 1 else f"{word}s {first}–{last}"
    if plan.basic_period:
        return f"Period {row + 1}"
    return "Cycle" if row_count(plan, width) == 1 else f"{_FROM} {number(row * length)}"


def occasional_texts(plan: Plan) -> dict[str, str]:
    """For each product that is not made at every turn of its own: how often it is."""
    skipped = {name: _share_of_turns(share) for name, share in skipped_turns(plan).items()}
    return skipped | {name: _every(place) for name, place in occasional_places(plan).items()}


def _share_of_turns(share: float) -> str:
    """Such as 'about 2 turns in 3'."""
    near = Fraction(share).limit_denominator(_FINEST_SHARE) if share > 1 / _FINEST_SHARE else 0
    if near == 1:
        return "about 9 turns in 10"
    used, turns = near.as_integer_ratio() if near else (1, round(1 / share))
    return f"about {count_text(used, 'turn')} in {turns:,}"


def _every(place: WheelPlace) -> str:
    """Such as 'every 2nd turn, from turn 1'. Turns are 2, 4, 8 and so on."""
    ending = "nd" if place.turns % 10 == 2 and place.turns % 100 != 12 else "th"
    return f"every {place.turns}{ending} turn, from turn {place.first_turn}"


def skipping_message(plan: Plan) -> str:
    """Say that some turns are used only now and then.

    Empty if every turn needs a whole lot multiple.
    """
    line, skipped = plan.line, skipped_turns(plan)
    each = [
        f"{named(line.products[line.index[name]])} ({_share_of_turns(skipped[name])})"
        for name in sorted(skipped, key=skipped.__getitem__)
    ]
    if not each:
        return ""
    return (
        f"Some turns need less than one tank or batch, and are used only when stock calls for it: "
        f"{listing(each, _MOST_NAMES)}. The cost counts a changeover at every turn."
    )


def wheel_length_text(plan: Plan) -> str:
    """The length that was asked for, or else the whole cycle."""
    if plan.wheel_length and plan.basic_period:
        return plan.line.units.duration(plan.wheel_length * plan.basic_period)
    return plan.line.units.duration(plan.cycle_length)


def wheel_phrase(plan: Plan) -> str:
    """Describe the wheel in a phrase, such as 'a weekly wheel that repeats after 16 weeks'."""
    units, length = plan.line.units, wheel_length_text(plan)
    period = units.duration(plan.basic_period) if plan.basic_period else length
    if period == length:
        return f"a wheel that repeats after {length}"
    if math.isclose(plan.basic_period or 0, units.hours_per_week or 0):
        return f"a weekly wheel that repeats after {length}"
    return f"a wheel that has periods of {period} and repeats after {length}"


def ring_name(plan: Plan, row: int, width: float | None) -> str:
    """Name a ring as `row_name` does a row, but with no time: a ring has no scale for it."""
    name = row_name(plan, row, width)
    return f"Part {row + 1}" if name.startswith(_FROM) else name


def wheel_message(plan: Plan) -> str:
    """Describe a wheel whose length was asked for. Empty for any other plan."""
    if not (plan.wheel_length and plan.basic_period):
        return ""
    line, occasional = plan.line, occasional_places(plan)
    said = f"{wheel_length_text(plan)}."
    if not occasional:
        return f"{said} Every product has a place in every turn."
    names = listing([named(line.products[line.index[name]]) for name in occasional], _MOST_NAMES)
    return f"{said} Made only in some turns, as one lot lasts longer than a turn: {names}."


def loads_message(plan: Plan) -> str:
    """Say how full the periods are, or the cycle."""
    loads = plan.period_loads()
    if len(loads) == 1:
        return f"Runs and changeovers fill {loads[0]:.0%} of the cycle."
    name = "week" if plan.basic_period == plan.line.units.hours_per_week else "period"
    least, most = (f"{pick(loads):.0%}" for pick in (min, max))
    if least == most:
        return f"Every {name} is {most} full."
    return f"The {name}s are from {least} to {most} full."
