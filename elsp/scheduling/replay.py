"""A second opinion on a dated schedule. It shares no code with the engine, nor with its calendar.

It goes by the dates in the runs, as the floor would, in seconds from the first midnight.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from elsp.model.dated import DatedSchedule, negligible
from elsp.model.line import Product
from elsp.model.week import DatedRun

_DAY, _HOUR = 86_400, 3_600
_BLUR = 2.5  # seconds: two times that were each rounded, and a firm run's


def faults(schedule: DatedSchedule) -> list[str]:
    """Everything that is wrong with it, or that it does not own up to."""
    clock = _Clock(schedule)
    by_product = defaultdict(list)
    for run in schedule.runs:
        by_product[run.product].append(run)
    found = list(_run_faults(schedule, clock))
    for product in schedule.line.products:
        found += _stock_faults(schedule, clock, product, by_product[product.name])
    return found


class _Clock:
    """Every edge of a shift, stop or extra shift, and what goes on between each and the next."""

    def __init__(self, schedule: DatedSchedule) -> None:
        week, line = schedule.week, schedule.line
        pattern, first = week.pattern(line.units), week.first_day
        self.zero = dt.datetime.combine(first, dt.time())
        last = max([schedule.end, *(run.end for run in schedule.runs)])
        life = max(product.max_cover or 0 for product in line.products) / pattern.hours_per_week
        weeks = (last - self.zero).days // 7 + 3 + min(int(life), 520)
        mondays = (np.arange(-1, weeks) * 7 - first.weekday()) * _DAY
        shifts = sorted((m + s.start, m + s.end) for m in mondays for s in pattern.shifts)
        stops = [(m + s.start, m + s.end) for m in mondays for s in pattern.stops]
        extra = [(self.seconds(s.start), self.seconds(s.end)) for s in week.extra_shifts]
        self.edges = np.unique([0, *(edge for span in shifts + stops + extra for edge in span)])
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        # The day on which the shift began that each piece belongs to, or −1.
        self.days = np.full(len(middles), -1)
        for start, end in reversed(shifts):
            self.days[slice(*np.searchsorted(middles, (start, end)))] = max(-1, start // _DAY)
        for span in stops:
            self.days[slice(*np.searchsorted(middles, span))] = -1
        is_open = (self.days >= 0) & ~np.isin(self.days, [(d - first).days for d in week.closed])
        for added in extra:
            is_open[slice(*np.searchsorted(middles, added))] |= added[0] >= 0
        self.open = self.total(is_open)
        self.usual = self.total(self.days >= 0)
        self.usual_week = pattern.hours_per_week * _HOUR
        self.forecast = defaultdict(list)
        for entry in week.forecast:
            self.forecast[entry.product].append(((entry.week - first).days, entry.quantity))

    def total(self, per_second: np.ndarray) -> np.ndarray:
        return np.concatenate([[0.0], np.cumsum(per_second * np.diff(self.edges))])

    def seconds(self, moment: dt.datetime) -> float:
        return (moment - self.zero).total_seconds()

    def worked(self, moment: dt.datetime) -> float:
        return float(np.interp(self.seconds(moment), self.edges, self.open))

    def demand(self, product: Product) -> np.ndarray:
        """Cumulative, at each edge."""
        pace = np.full(len(self.days), 0.0 if product.make_to_order else product.demand / _HOUR)
        for day, quantity in sorted(self.forecast[product.name], key=lambda entry: entry[0]):
            pace[(self.days >= day) & (self.days < day + 7)] = quantity / self.usual_week
        return self.total(pace * (self.days >= 0))


def _run_faults(schedule: DatedSchedule, clock: _Clock) -> Iterator[str]:
    line, before = schedule.line, schedule.line.index.get(schedule.week.on_line)
    for first, second in pairwise(schedule.runs):
        if clock.worked(second.setup_start) < clock.worked(first.end) - _BLUR:
            yield f"{second.product} begins at {second.setup_start}, before the line is free"
    holds = {hold.product: hold.until for hold in schedule.week.holds}
    for run in schedule.runs:
        place, label = line.index[run.product], f"the run of {run.product} at {run.start}"
        product = line.products[place]
        begins, start, end = map(clock.worked, (run.setup_start, run.start, run.end))
        if not schedule.start <= run.setup_start <= run.start <= run.end:
            yield f"{label} has its times out of order"
        if before is None:
            others = (line.changeover(i, place) for i in range(len(line.products)) if i != place)
            needed = max((change.time for change in others if change.allowed), default=0.0)
        else:
            needed = 0.0 if before == place else line.changeover(before, place).time
        if start - begins < needed * _HOUR - _BLUR:
            yield f"{label} has too short a changeover, or a forbidden one"
        if abs(run.quantity / run.rate * _HOUR - (end - start)) > _BLUR + 1e-7 * (end - start):
            yield f"{label} does not make its quantity in the hours that are open"
        if run.rate > product.production_rate * (1 + 1e-9):
            yield f"{label} is above top speed"
        if not run.firm:
            lots = run.quantity / (product.lot_multiple or 1)
            if run.rate < (product.min_rate or 0) * (1 - 1e-6):
                yield f"{label} is below the minimum speed"
            if abs(lots - round(lots)) > 1e-6 * max(1, lots * 1e-6) or round(lots) < 1:
                yield f"{label} is not a whole number of multiples"
            if run.quantity < (product.min_lot or 0) * (1 - 1e-9):
                yield f"{label} is under the minimum lot"
            if start < clock.worked(holds.get(run.product, schedule.start)) - _BLUR:
                yield f"{label} is made while the product is held"
        before = place
    made = [(run.product, run.quantity) for run in schedule.runs if run.firm]
    last = schedule.runs[-1].start if schedule.runs else schedule.start
    for firm in schedule.week.firm:
        due = firm.product in line.index and schedule.start <= firm.start < last
        if due and (firm.product, firm.quantity) not in made and not schedule.runs[-1].firm:
            yield f"the frozen run of {firm.product} at {firm.start} is missing"


def _stock_faults(
    schedule: DatedSchedule, clock: _Clock, product: Product, runs: list[DatedRun]
) -> Iterator[str]:
    name, path, demand = product.name, schedule.paths[product.name], clock.demand(product)
    counted = schedule.stock.get(name)
    opening = path.stock[0] if counted is None else counted
    marks = [clock.seconds(moment) for run in runs for moment in (run.start, run.end)]
    totals = np.cumsum([0.0, *(run.quantity for run in runs)])
    worked = np.interp([-_DAY, *marks], clock.edges, clock.open) + np.arange(len(marks) + 1) * 1e-6

    def stock_at(seconds: np.ndarray) -> np.ndarray:
        made = np.interp(np.interp(seconds, clock.edges, clock.open), worked, totals.repeat(2)[:-1])
        return np.asarray(opening + made - np.interp(seconds, clock.edges, demand))

    fastest = max(product.production_rate / _HOUR, (np.diff(demand) / np.diff(clock.edges)).max())
    blur, end = _BLUR * fastest + 1e-9 * (abs(opening) + totals[-1]), clock.seconds(schedule.end)
    if np.abs(stock_at(np.array([*map(clock.seconds, path.times)])) - path.stock).max() > blur:
        yield f"the projected stock of {name} is not what its runs give"
    times = np.unique([end, *clock.edges, *marks])
    times = times[(times >= clock.seconds(schedule.start)) & (times <= end)]
    stock, owned = stock_at(times), np.zeros(len(times), bool)
    for said in (spell for spell in schedule.shortages if spell.product == name):
        within = (times >= clock.seconds(said.start) - 1) & (times <= clock.seconds(said.until) + 1)
        owned |= within
        if abs(-stock[within].min(initial=0) - said.quantity) > blur:
            yield f"{name} is not short by the stated {said.quantity:g}"
    if stock[~owned].min(initial=0) < -negligible(product) - blur:
        yield f"{name} runs out unannounced"
    life = (product.max_cover or 0) * _HOUR
    for run, supply in zip(runs, opening + totals[1:], strict=True):
        expires = np.interp(clock.seconds(run.start), clock.edges, clock.usual) + life
        if not life or expires > clock.usual[-1]:
            continue
        left = supply - np.interp(expires, clock.usual, demand)
        # Only the planner's own lot, or one that could not be smaller, may leave some over.
        least = product.smallest_lot + (product.lot_multiple or 1)
        excused = run.outlasts and (run.firm or left <= least + 2 * negligible(product) + blur)
        if left > 2 * negligible(product) + blur and not excused:
            yield f"the run of {name} at {run.start} outlasts its shelf life"
