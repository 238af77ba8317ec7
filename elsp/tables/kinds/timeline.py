"""From the periods that a history names to one evenly spaced row of them."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.sheets.dates import are_months
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.periods import Period

_IN_A_YEAR = {"week": 52, "month": 12, "quarter": 4}
_FORTNIGHT = 14  # days; a shorter history is kept by the day
# A time with no rows is asked about if it is so many usual steps long, and this share of the whole.
_LONG_GAP, _WEIGHTY = 4, 0.15
_USUAL = 0.8  # a weekday is a usual one if this share of weeks has orders on it


@dataclass(frozen=True)
class HistoryPeriods:
    """Each period is `span` times the `unit`. `slots` gives a label's place among `names`.

    A label has no slot if it is left out, as in a week that the history covers only in part.
    """

    unit: str
    span: int
    names: tuple[str, ...]
    slots: dict[str, int]
    notes: tuple[str, ...] = ()


def _weekly(dates: set[dt.date]) -> bool:
    return len({date.weekday() for date in dates}) == 1


def timeline(ledger: Ledger, periods: Mapping[str, Period], listed: bool) -> HistoryPeriods:
    """Put the periods that a history names into one evenly spaced row.

    In a list, a period with no rows counts too. Columns are taken as they stand.
    """
    kinds = {period.kind for period in periods.values()}
    if len(kinds) > 1:
        one, other = list({p.kind: label for label, p in periods.items()}.values())[:2]
        raise InputError(f"'{one}' and '{other}' are periods of different kinds. Keep one kind.")
    kind = kinds.pop()
    if not listed:
        _steps(1, len(periods), 1)  # which refuses too many columns
    if kind == "date":
        texts = {label: _date_text(label, period) for label, period in periods.items()}
        read = ledger.read_dates(texts.values(), None, regular=True)
        days = {label: read[text] for label, text in texts.items()}
        weeks = {label: day.toordinal() // 7 for label, day in days.items()}
        kept = _without_strays(ledger, weeks) if listed else weeks
        return _by_date({label: days[label] for label in kept}, listed)
    if kind == "month" and any(p.year and p.number > 12 for p in periods.values()):
        kind = "week"
    unit = {"period": "", "quarter": "per month"}.get(kind, f"per {kind}")
    span = 3 if kind == "quarter" else 1
    if not listed:
        return HistoryPeriods(
            unit, span, tuple(periods), {label: at for at, label in enumerate(periods)}
        )
    places = {label: _place(period, kind) for label, period in periods.items()}
    if not any(period.year for period in periods.values()):
        places = _round_the_year(places, kind)
    places = _without_strays(ledger, places)
    known = {place: label for label, place in places.items()}
    steps = _steps(min(known), max(known), 1)
    names = tuple(known.get(place, "no rows") for place in steps)
    return HistoryPeriods(unit, span, names, {label: at - steps[0] for label, at in places.items()})


def _date_text(label: str, period: Period) -> str:
    """A label may have its year from another column, so one that is clear is written afresh."""
    return str(dt.date.fromordinal(period.number)) if period.swapped is None else label


def _without_strays(ledger: Ledger, places: dict[str, int]) -> dict[str, int]:
    """One mistyped date would add a long time with no demand, and so lower every mean."""
    taken = sorted(set(places.values()))
    steps = sorted((after - before, before, after) for before, after in pairwise(taken))
    if not steps:
        return places
    gap, before, after = steps[-1]
    usual = steps[(len(steps) - 2) // 2][0] if len(steps) > 1 else _LONG_GAP
    if gap <= _LONG_GAP * usual or gap < _WEIGHTY * (taken[-1] - taken[0]):
        return places
    labels = {place: label for label, place in places.items()}
    early = {label: place for label, place in places.items() if place <= before}
    late = {label: place for label, place in places.items() if place >= after}
    last, first = (f"'{shorten(labels[place])}'" for place in (before, after))
    question = (
        f"The history has no row for any product between {last} and {first}. Is there a mistyped "
        "date, or was nothing sold?"
    )
    choices = {
        f"Leave out {first} and all later": "early",
        f"Leave out {last} and all earlier": "late",
    }
    choices = dict(
        sorted(choices.items(), reverse=len(late) > len(early), key=lambda each: each[1])
    )
    chosen = ledger.answers.choose(
        "gap", question, choices | {"Nothing was sold": "zero"}, save=False
    )
    return {"early": early, "late": late, "zero": places}[chosen]


def _place(period: Period, kind: str) -> int:
    if kind == "week" and period.year:
        return dt.date.fromisocalendar(period.year, 1, 1).toordinal() // 7 + period.number
    return period.year * _IN_A_YEAR.get(kind, 0) + period.number


def _round_the_year(places: dict[str, int], kind: str) -> dict[str, int]:
    """Weeks 51, 52, 1 and 2 follow each other."""
    taken, usual = sorted(set(places.values())), _IN_A_YEAR.get(kind, 0)
    if not usual or len(taken) < 2 or taken[-1] > usual + 1:
        return places
    year = max(usual, taken[-1])
    gap, start = max((after - before, after) for before, after in pairwise(taken))
    if gap <= taken[0] + year - taken[-1]:
        return places
    return {label: place + year * (place < start) for label, place in places.items()}


def _steps(first: int, last: int, step: int) -> range:
    steps = range(first, last + 1, step)
    if len(steps) > ceilings.HISTORY_PERIODS:
        raise InputError(
            f"The history spans {len(steps):,} periods, and the limit is "
            f"{ceilings.HISTORY_PERIODS:,}. Look for a mistyped date, or keep the latest years."
        )
    return steps


def _by_date(dates: dict[str, dt.date], listed: bool) -> HistoryPeriods:
    days = set(dates.values())
    first, last = min(days), max(days)
    if are_months(days):
        unit, places = "per month", {k: d.year * 12 + d.month - 1 for k, d in dates.items()}
    elif not _weekly(days) and (last - first).days + 1 < _FORTNIGHT:
        slots = {day: at for at, day in enumerate(sorted(days))}
        unit = "per calendar day" if len({day.weekday() for day in days}) == 7 else "per day"
        return HistoryPeriods(
            unit, 1, tuple(map(str, slots)), {k: slots[d] for k, d in dates.items()}
        )
    else:  # weeks from Monday, whose ordinals leave 1 when divided by 7
        unit, places = "per week", {k: (d.toordinal() - 1) // 7 for k, d in dates.items()}
    notes: tuple[str, ...] = ()
    if daily := unit == "per week" and not _weekly(days):
        partial = _partial_weeks(days)
        places = {label: week for label, week in places.items() if week not in partial}
        notes = ("Dates are summed by week, from Monday.",)
        notes += ("A first or last week that is not whole is left out.",) * bool(partial)
    taken = sorted(set(places.values()))
    gaps = [after - before for before, after in pairwise(taken)]
    step = math.gcd(*gaps) if len(set(gaps)) == 1 and len(gaps) >= 1 + listed and not daily else 1
    steps = list(_steps(taken[0], taken[-1], step)) if listed or daily else taken
    names = tuple(
        f"{dt.date(at // 12, at % 12 + 1, 1):%b %Y}"
        if unit == "per month"
        else str(dt.date.fromordinal(at * 7 + 1 + (0 if daily else first.weekday())))
        for at in steps
    )
    slot = {place: at for at, place in enumerate(steps)}
    return HistoryPeriods(unit, step, names, {k: slot[place] for k, place in places.items()}, notes)


def _partial_weeks(days: set[dt.date]) -> set[int]:
    """The first and the last week, if they begin late or end early in an otherwise daily list."""
    first, last = min(days), max(days)
    weeks = [(day.toordinal() - 1) // 7 for day in (first, last)]
    inner = weeks[1] - weeks[0] - 1
    counts = Counter(d.weekday() for d in days if weeks[0] < (d.toordinal() - 1) // 7 < weeks[1])
    usual = [weekday for weekday, count in counts.items() if count >= _USUAL * inner]
    if inner < 2 or len(usual) < 4:
        return set()
    cut = (first.weekday() > min(usual), last.weekday() < max(usual))
    return {week for week, short in zip(weeks, cut, strict=True) if short}
