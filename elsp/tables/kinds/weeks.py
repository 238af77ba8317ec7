"""Which days the labels of a forecast stand for: 'KW 1', '202701', 'W/E 10-Jan', 'Feb-27'."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from elsp.model.errors import InputError
from elsp.model.moments import date_text, monday_of
from elsp.model.units import shorten
from elsp.tables.sheets import periods
from elsp.tables.sheets.dates import month_end, readings
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.periods import Period, PeriodKind
from elsp.tables.vocabulary import words

WEEK = dt.timedelta(7)
_FRIDAY = 4
_HALF_YEAR, _QUARTER = dt.timedelta(183), dt.timedelta(92)
# Figures up to so many times the table's weekly demand are a week's, and from so many a month's.
_LIKE_WEEKS, _LIKE_MONTHS = 1.5, 3.0
_YEARS_AROUND = 5  # 'Jan 27' is a month if 27 is this near to the year, and otherwise a day
_DASH = re.compile(r"\s*[-–]\s*|\s+(?:to|bis|au|al)\s+")
_WEEKS_OR_MONTHS = {"Weeks": "weeks", "Months": "months"}


class DateRange(NamedTuple):
    """The days from `first` to `last`, both included."""

    kind: Literal["day", "week", "month", "quarter"]
    first: dt.date
    last: dt.date


def week_from(first: dt.date) -> DateRange:
    """The seven days from this date."""
    return DateRange("week", first, first + dt.timedelta(6))


def _month(year: int, month: int) -> DateRange:
    return DateRange("month", dt.date(year, month, 1), month_end(year, month))


def is_label(text: str, hint: PeriodKind | None, start: dt.date) -> bool:
    """Whether it names a day, a week, a month or a quarter."""
    period = periods.period_of(_with_century(text, start), hint)
    if period and period.kind in ("date", "week", "month", "quarter"):
        return True
    return bool(_ends(text, start)) or (any(readings(text, start)) and not text.isdecimal())


def _ends(text: str, start: dt.date) -> tuple[str, str] | None:
    """The two dates of a label such as '4 Jan - 10 Jan', '4-10 Jan' or 'Jan 4-10'."""
    for dash in () if any(readings(text, start)) else _DASH.finditer(text):
        first, last = text[: dash.start()], text[dash.end() :]
        if re.fullmatch(r"\d\d?\.?", first):
            first = re.sub(r"^\d+", first.rstrip("."), last)
        elif re.fullmatch(r"\d\d?", last):
            last = re.sub(r"\d+$", last, first)
        if all(any(readings(end, start)) and not end.isdecimal() for end in (first, last)):
            return first, last
    return None


def _with_century(text: str, start: dt.date) -> str:
    """'2701' as the first week of 2027."""
    near = len(text) == 4 and text.isdecimal() and abs(int(text[:2]) - start.year % 100) <= 1
    return f"{start.year // 100}{text[:2]}-W{text[2:]}" if near else text


@dataclass
class LabelReader:
    """Reads a forecast's labels as ranges of dates.

    `context` has the headers and titles that may say whether these are weeks, or their ends.

    `across` says that the labels head columns, and so come in order. `size` is the file's usual
    figure over the table's weekly demand, and `worked` are the weekdays on which the line works.
    With `only_order`, it matters only which label comes before which.
    """

    ledger: Ledger
    start: dt.date
    hint: PeriodKind | None
    context: str = ""
    across: bool = False
    size: float = 1.0
    worked: frozenset[int] = frozenset()
    only_order: bool = False

    def read(self, labels: Sequence[str]) -> dict[str, DateRange | None]:
        """None stands for a week that does not exist, and is to be left out."""
        ends = {label: both for label in labels if (both := _ends(label, self.start))}
        found = {label: self._period(label) for label in labels if label not in ends}
        self._settle_two_digits(found)
        numbered = {label: p for label, p in found.items() if p and p.kind != "date"}
        dated = [label for label in found if label not in numbered]
        dates = self.ledger.read_dates(dated, self.start, regular=True)
        if unread := [label for label in dated if label not in dates]:
            raise InputError(
                f"'{shorten(unread[0])}' is no date, week or month. Write it like 2027-01-04, "
                "2027-W01 or Jan 2027."
            )
        ranges = self._numbered(numbered) | (self._dated(dates) if dates else {})
        ranges |= self._between(ends)
        return {label: ranges[label] for label in labels}

    def _between(self, ends: dict[str, tuple[str, str]]) -> dict[str, DateRange | None]:
        """Monday to Friday is a week. A longer range is spread as a month is."""
        dates = self.ledger.read_dates([end for both in ends.values() for end in both], self.start)
        ranges: dict[str, DateRange | None] = {}
        for label, (first, last) in ((k, (dates[a], dates[b])) for k, (a, b) in ends.items()):
            if not first <= last <= first + 2 * _HALF_YEAR:
                raise InputError(f"'{shorten(label)}' is no range of up to a year. Correct it.")
            is_week = _FRIDAY <= (last - first).days < WEEK.days
            ranges[label] = week_from(first) if is_week else DateRange("month", first, last)
        return ranges

    def _period(self, label: str) -> Period | None:
        period = periods.period_of(_with_century(label, self.start), self.hint)
        return period if period and period.kind in ("date", "week", "month", "quarter") else None

    def _settle_two_digits(self, found: dict[str, Period | None]) -> None:
        """The 27 of 'Jan 27' or '01/27' is a year only if every such number could be one."""
        ends = {
            label: int(end[1])
            for label in found
            if any(periods.days_in_a_year(label)) and (end := re.search(r"(\d+)\.?$", label))
        }
        year = self.start.year % 100
        are_years = all(abs(end - year) <= _YEARS_AROUND for end in ends.values())
        are_years = are_years and max(ends.values(), default=0) >= year
        for label in ends:
            in_full = re.sub(r"(\d+)\.?$", rf"{self.start.year // 100}\1", label)
            found[label] = self._period(in_full) if are_years else None

    def _numbered(self, found: dict[str, Period]) -> dict[str, DateRange | None]:
        bare = [k for k, p in found.items() if p.kind == "month" and not re.search("[a-zA-Z]", k)]
        if bare and self.hint != "month" and self._are_weeks(bare, found):
            found |= {label: found[label]._replace(kind="week") for label in bare}
        from_january = self._counts_from_january(found)
        ranges: dict[str, DateRange | None] = {}
        near = self.start
        for label, period in found.items():
            best = _nearest(period, near, from_january)
            if best and not period.year and abs(best.first - near) > _HALF_YEAR + WEEK:
                best = None
            if not best and period.number != 53:
                raise InputError(f"There is no {period.kind} '{shorten(label)}'. Correct it.")
            ranges[label] = best
            # Columns that begin about now run on, however far ahead they reach.
            first = next(filter(None, ranges.values()), None)
            if self.across and best and first and abs(first.first - self.start) <= _QUARTER:
                near = best.first
        return ranges

    def _are_weeks(self, labels: list[str], found: dict[str, Period]) -> bool:
        """202701 may be the first week of 2027, or its first month."""
        if any(found[label].number > 12 for label in labels):
            return True
        as_months_are = all(
            re.fullmatch(r"\d{4}-\d\d?|\d\d?/(\d\d){1,2}", label) for label in labels
        )
        likely = "months" if as_months_are or self.size > _LIKE_WEEKS else "weeks"
        sure = self.size >= _LIKE_MONTHS if as_months_are else self.size <= _LIKE_WEEKS
        question = f"Do labels such as '{shorten(labels[0])}' count weeks or months?"
        chosen = self.ledger.answers.choose(
            "periods", question, _WEEKS_OR_MONTHS, likely if sure else None, likely=likely
        )
        return chosen == "weeks"

    def _counts_from_january(self, found: dict[str, Period]) -> bool:
        """A week 53 in a year that has none shows that the file may number its weeks otherwise."""
        for label, period in found.items():
            year = period.year or (self.start - _HALF_YEAR).year
            if (period.kind, period.number) == ("week", 53) and not _range_of(period, year, False):
                question = (
                    f"The file has '{shorten(label)}', but {year} has only 52 weeks in the usual "
                    "(ISO) numbering. How is it to be read?"
                )
                choices = {
                    "Leave that week out": "leave out",
                    "Week 1 is the one with 1 January": "from 1 January",
                }
                return self.ledger.answers.choose("week53", question, choices) != "leave out"
        # The answer holds for the rest of the year's files too, which have no week 53.
        earlier = self.ledger.answers.earlier("week53")
        bare = [(k, p) for k, p in found.items() if p.kind == "week" and not p.year]
        if earlier or not bare or self.only_order:
            return earlier == "from 1 January"
        label, period = bare[0] if self.across else min(bare, key=self._first_day)
        usual, excel = (_nearest(period, self.start, way) for way in (False, True))
        if not (usual and excel) or usual == excel or usual.first == monday_of(self.start):
            return False
        days = [date_text(each.first) for each in (usual, excel)]
        question = f"Does '{shorten(label)}' stand for the week from {days[0]}, or from {days[1]}?"
        choices = {f"ISO weeks: {days[0]}": "iso", f"As Excel counts: {days[1]}": "from 1 January"}
        likely = "from 1 January" * (excel.first == monday_of(self.start))
        return self.ledger.answers.choose("weeks", question, choices, likely=likely) != "iso"

    def _first_day(self, labelled: tuple[str, Period]) -> dt.date:
        found = _nearest(labelled[1], self.start, False)
        return found.first if found else dt.date.max

    def _dated(self, dates: dict[str, dt.date]) -> dict[str, DateRange | None]:
        days = sorted(set(dates.values()))
        if self._are_months(days):
            return {label: _month(day.year, day.month) for label, day in dates.items()}
        said = words.meanings(self.context)
        due = not self.across and "due" in said and self.hint != "week"
        months = [] if due or self.hint == "week" else _months_at_the_end(days)
        weekly = [day for day in days if day not in months]
        if due or len({day.weekday() for day in weekly}) > 1:
            if self.hint == "week" and not due:  # a holiday has moved a week's date
                return {label: week_from(monday_of(day)) for label, day in dates.items()}
            return {label: DateRange("day", day, day) for label, day in dates.items()}
        ending = self._are_ends(weekly[0], next(iter(dates)), said)
        return {
            label: _month(day.year, day.month)
            if day in months
            else week_from(self._first_of(day) if ending else day)
            for label, day in dates.items()
        }

    def _are_months(self, days: list[dt.date]) -> bool:
        if self.hint in ("month", "week") or "due" in words.meanings(self.context):
            return self.hint == "month"
        edges = {day.day for day in days} == {1} or all(
            d == month_end(d.year, d.month) for d in days
        )
        if not edges and (len(days) < 2 or len({day.day for day in days}) > 1):
            return False
        one_weekday = len({day.weekday() for day in days}) == 1
        default: str | None = "months"
        if one_weekday:
            usual = days[0].weekday() in (0, self.start.weekday())
            default = "weeks" if usual and self.size <= _LIKE_WEEKS else None
        question = f"Does a date such as {days[0]} stand for a week, or for a month?"
        return self.ledger.answers.choose("periods", question, _WEEKS_OR_MONTHS, default) != "weeks"

    def _are_ends(self, day: dt.date, label: str, said: frozenset[words.Meaning]) -> bool:
        default: str | None = "first"
        if "ending" in said and "starting" not in said:
            default = "last"
        elif "starting" not in said and _FRIDAY <= day.weekday() != self.start.weekday():
            default = None
        question = (
            f"'{shorten(label)}' is a {day:%A}. Is that the first or the last day of its week?"
        )
        choices = {"The first day": "first", "The last day": "last"}
        ending = (
            self.ledger.answers.choose("week", question, choices, default, likely="last") == "last"
        )
        self.ledger.remark("week ending", [label] * ending)
        return ending

    def _first_of(self, last: dt.date) -> dt.date:
        """A week that ends on Friday is the one from Monday, on a line that rests at weekends."""
        first = last - dt.timedelta(6)
        if first.weekday() > _FRIDAY and not self.worked & set(range(first.weekday(), 7)):
            return monday_of(last)
        return first


def _months_at_the_end(days: list[dt.date]) -> list[dt.date]:
    """A forecast may go on by the month after its first weeks."""
    months: list[dt.date] = []
    for day in reversed(days):
        if day.day != 1:
            break
        months.append(day)
    weeks = days[: len(days) - len(months)]
    steady = len(weeks) > 1 and all(after - before == WEEK for before, after in pairwise(weeks))
    return months if steady and months and months != [weeks[-1] + WEEK] else []


def _nearest(period: Period, near: dt.date, from_january: bool) -> DateRange | None:
    years = [period.year] if period.year else range(near.year - 1, near.year + 2)
    options = filter(None, (_range_of(period, year, from_january) for year in years))
    return min(options, key=lambda each: abs(each.first - near), default=None)


def _range_of(period: Period, year: int, from_january: bool) -> DateRange | None:
    number = period.number
    if period.kind == "month":
        return _month(year, number) if 1 <= number <= 12 else None
    if period.kind == "quarter":
        if not 1 <= number <= 4:
            return None
        return DateRange("quarter", dt.date(year, 3 * number - 2, 1), month_end(year, 3 * number))
    if from_january:
        first = monday_of(dt.date(year, 1, 1)) + (number - 1) * WEEK
        return week_from(first) if number and first.year <= year else None
    weeks = dt.date(year, 12, 28).isocalendar().week
    return week_from(dt.date.fromisocalendar(year, number, 1)) if 1 <= number <= weeks else None
