"""The replay's own calendar, and the demand that runs on it."""

import datetime as dt
from bisect import bisect_right
from collections import defaultdict

import numpy as np

from elsp.model.dated import DatedSchedule
from elsp.model.line import Product

DAY, HOUR = 86_400, 3_600
BLUR = 2.5  # seconds: two times that were each rounded, and a firm run's
_MOST_WEEKS_AHEAD = 520


class Clock:
    """Every edge of a shift, stop or closure, and what goes on between each and the next."""

    def __init__(self, schedule: DatedSchedule) -> None:
        week, line = schedule.week, schedule.line
        pattern, first = week.pattern(line.units), week.first_day
        self.first, self.zero = first, dt.datetime.combine(first, dt.time())
        last = max([schedule.end, *(run.end for run in schedule.runs)])
        life = max(product.max_cover or 0 for product in line.products) / pattern.hours_per_week
        ending = ((p.last_date - first).days // 7 for p in line.products if p.last_date)
        ahead = max([int(life), *(week for week in ending if week < _MOST_WEEKS_AHEAD)])
        weeks = (last - self.zero).days // 7 + 3 + min(ahead, _MOST_WEEKS_AHEAD)
        self.days_known = 7 * (weeks - 1)
        mondays = (np.arange(-1, weeks) * 7 - first.weekday()) * DAY
        shifts = sorted((m + s.start, m + s.end) for m in mondays for s in pattern.shifts)
        stops = [(m + s.start, m + s.end) for m in mondays for s in pattern.pauses]
        self.cleans = sorted((m + s.start, m + s.end) for m in mondays for s in pattern.cleans)
        extra = [(self.seconds(s.start), self.seconds(s.end)) for s in week.extra_shifts]
        shut = [(self.seconds(s.start), self.seconds(s.end)) for s in week.closed_hours]
        begins = self.seconds(dt.datetime.combine(first, week.start_time or dt.time()))
        spans = shifts + stops + extra + shut
        self.edges = np.unique([begins, *(edge for span in spans for edge in span)])
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        # For each piece, the day on which its shift began, and whether demand runs in it.
        self.days, self.selling = np.zeros(len(middles), int), np.zeros(len(middles), bool)
        for start, end in reversed(shifts):
            within = slice(*np.searchsorted(middles, (start, end)))
            self.days[within], self.selling[within] = start // DAY, True
        for stop in stops:
            self.selling[slice(*np.searchsorted(middles, stop))] = False
        self.selling &= middles > begins if week.start_time else self.days >= 0
        is_open = self.selling & ~np.isin(self.days, [(d - first).days for d in week.closed])
        for span in extra:
            is_open[slice(*np.searchsorted(middles, span))] |= bool(week.start_time) or span[0] >= 0
        for span in shut + self.cleans:
            is_open[slice(*np.searchsorted(middles, span))] = False
        self.open = self.total(is_open & (middles > begins))
        self.usual = self.total(self.selling)
        self.usual_week = pattern.hours_per_week * HOUR
        self.begins, self.end = self.seconds(schedule.start), self.seconds(schedule.end)
        self.forecast, self.orders = defaultdict(list), defaultdict(list)
        for entry in week.forecast:
            self.forecast[entry.product].append(((entry.week - first).days, entry.quantity))
        for order in week.orders:
            if (order.due - first).days < self.days_known:
                self.orders[order.product].append(order)
        self.shipped = week.shipped
        self._leaves: dict[dt.date, float] = {}

    def total(self, per_second: np.ndarray) -> np.ndarray:
        return np.concatenate([[0.0], np.cumsum(per_second * np.diff(self.edges))])

    def seconds(self, moment: dt.datetime) -> float:
        return (moment - self.zero).total_seconds()

    def worked(self, moment: dt.datetime) -> float:
        return float(np.interp(self.seconds(moment), self.edges, self.open))

    def cleaned(self, since: float, until: float) -> bool:
        """Whether a weekly clean goes on at any time between those seconds."""
        later = bisect_right(self.cleans, since, key=lambda clean: clean[1])
        return bool(later < len(self.cleans) and self.cleans[later][0] < until)

    @property
    def longest_between_cleans(self) -> float:
        """In usual working seconds."""
        return float(np.diff(np.interp(np.ravel(self.cleans), self.edges, self.usual)).max())

    def leaves(self, due: dt.date) -> float:
        """The last second on or before that date in which demand runs, or else the start."""
        if due not in self._leaves:
            midnight = ((due - self.first).days + 1.0) * DAY
            ends = self.edges[1:][self.selling & (self.edges[:-1] < midnight)]
            self._leaves[due] = min(midnight, ends[-1]) if len(ends) else self.begins
        return self._leaves[due]

    def spread_demand(self, product: Product) -> np.ndarray:
        """What is not ordered, cumulative at each edge."""
        pace = np.full(len(self.days), 0.0 if product.make_to_order else product.demand / HOUR)
        weeks = sorted(self.forecast[product.name], key=lambda entry: entry[0])
        for day, quantity in weeks:
            pace[(self.days >= day) & (self.days < day + 7)] = quantity / self.usual_week
        ordered: dict[dt.date, float] = defaultdict(float)
        for order in self.orders[product.name]:
            ordered[order.due] += order.quantity * (not order.extra and order.due >= self.first)
        for order in (order for order in self.shipped if order.product == product.name):
            ordered[order.due] += order.quantity * (not order.extra)
        for date, quantity in ordered.items():
            due = (date - self.first).days
            day = max((d for d, _ in weeks if d <= due < d + 7), default=due - date.weekday())
            pace[(self.days >= day) & (self.days < day + 7)] -= quantity / self.usual_week
        return self.total(np.maximum(0.0, pace) * self.selling)
