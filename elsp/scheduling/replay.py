"""A second opinion on a dated schedule. It shares no code with the engine, nor with its calendar.

It goes by the dates in the runs, as the floor would, in seconds from the first midnight.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from elsp.model.dated import DatedSchedule, Overflow, Shortage, negligible
from elsp.model.line import Product
from elsp.model.week import DatedRun, Order

_DAY, _HOUR = 86_400, 3_600
_BLUR = 2.5  # seconds: two times that were each rounded, and a firm run's
_JUST = 0.01  # seconds before an order leaves
_PALLET_BLUR = 0.5


def faults(schedule: DatedSchedule) -> list[str]:
    """Everything that is wrong with it, or that it does not own up to."""
    clock = _Clock(schedule)
    by_product = defaultdict(list)
    for run in schedule.runs:
        by_product[run.product].append(run)
    stocks = [_Stock(schedule, clock, p, by_product[p.name]) for p in schedule.line.products]
    found = [*_run_faults(schedule, clock), *_missing_runs(schedule), *_settled_faults(schedule)]
    for stock in stocks:
        found += [*stock.level_faults(), *stock.order_faults(), *stock.shelf_life_faults()]
    return [*found, *_pallet_faults(schedule, clock, stocks)]


class _Clock:
    """Every edge of a shift, stop or closure, and what goes on between each and the next."""

    def __init__(self, schedule: DatedSchedule) -> None:
        week, line = schedule.week, schedule.line
        pattern, first = week.pattern(line.units), week.first_day
        self.first, self.zero = first, dt.datetime.combine(first, dt.time())
        last = max([schedule.end, *(run.end for run in schedule.runs)])
        life = max(product.max_cover or 0 for product in line.products) / pattern.hours_per_week
        weeks = (last - self.zero).days // 7 + 3 + min(int(life), 520)
        mondays = (np.arange(-1, weeks) * 7 - first.weekday()) * _DAY
        shifts = sorted((m + s.start, m + s.end) for m in mondays for s in pattern.shifts)
        stops = [(m + s.start, m + s.end) for m in mondays for s in pattern.stops]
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
            self.days[within], self.selling[within] = start // _DAY, True
        for stop in stops:
            self.selling[slice(*np.searchsorted(middles, stop))] = False
        self.selling &= middles > begins if week.start_time else self.days >= 0
        is_open = self.selling & ~np.isin(self.days, [(d - first).days for d in week.closed])
        for span in extra:
            is_open[slice(*np.searchsorted(middles, span))] |= bool(week.start_time) or span[0] >= 0
        for span in shut:
            is_open[slice(*np.searchsorted(middles, span))] = False
        self.open = self.total(is_open & (middles > begins))
        self.usual = self.total(self.selling)
        self.usual_week = pattern.hours_per_week * _HOUR
        self.begins, self.end = self.seconds(schedule.start), self.seconds(schedule.end)
        self.forecast, self.orders = defaultdict(list), defaultdict(list)
        for entry in week.forecast:
            self.forecast[entry.product].append(((entry.week - first).days, entry.quantity))
        for order in week.orders:
            if (order.due - first).days < 7 * (weeks - 1):
                self.orders[order.product].append(order)
        self._leaves: dict[dt.date, float] = {}

    def total(self, per_second: np.ndarray) -> np.ndarray:
        return np.concatenate([[0.0], np.cumsum(per_second * np.diff(self.edges))])

    def seconds(self, moment: dt.datetime) -> float:
        return (moment - self.zero).total_seconds()

    def worked(self, moment: dt.datetime) -> float:
        return float(np.interp(self.seconds(moment), self.edges, self.open))

    def leaves(self, due: dt.date) -> float:
        """The last second on or before that date in which demand runs, or else the start."""
        if due not in self._leaves:
            midnight = ((due - self.first).days + 1) * _DAY
            ends = self.edges[1:][self.selling & (self.edges[:-1] < midnight)]
            self._leaves[due] = min(midnight, ends[-1]) if len(ends) else self.begins
        return self._leaves[due]

    def spread_demand(self, product: Product) -> np.ndarray:
        """What is not ordered, cumulative at each edge."""
        pace = np.full(len(self.days), 0.0 if product.make_to_order else product.demand / _HOUR)
        weeks = sorted(self.forecast[product.name], key=lambda entry: entry[0])
        for day, quantity in weeks:
            pace[(self.days >= day) & (self.days < day + 7)] = quantity / self.usual_week
        ordered: dict[dt.date, float] = defaultdict(float)
        for order in self.orders[product.name]:
            ordered[order.due] += order.quantity * (not order.extra and order.due >= self.first)
        for date, quantity in ordered.items():
            due = (date - self.first).days
            day = max((d for d, _ in weeks if d <= due < d + 7), default=due - date.weekday())
            pace[(self.days >= day) & (self.days < day + 7)] -= quantity / self.usual_week
        return self.total(np.maximum(0.0, pace) * self.selling)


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
            needed, cost = (0.0, 0.0) if before == place else line.changeover(before, place)
            if abs(run.changeover_cost - cost) > 1e-9 * cost:
                yield f"{label} has the wrong changeover cost"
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
    if twice := [n for n, times in Counter(r.number for r in schedule.runs).items() if times > 1]:
        yield f"two runs have the number '{twice[0]}'"


def _missing_runs(schedule: DatedSchedule) -> Iterator[str]:
    """Firm runs are made in order, so one may be absent only if no other run comes after them."""
    week, runs = schedule.week, schedule.runs
    if week.in_progress and runs:
        first = runs[0]
        as_told = (first.product, first.quantity) == (week.on_line, week.in_progress)
        if not as_told or first.setup_start != first.start:
            yield f"the run of {week.on_line} that is in progress is not finished first"
    if not runs or runs[-1].firm:
        return
    wanted = [(run.product, run.start, run.quantity) for run in week.firm if not run.begun]
    edited = {hold.product for hold in week.holds} | {run.product for run in week.firm}
    if week.frozen_days and week.last_schedule:
        wanted += [
            (run.product, run.start, run.quantity)
            for run in week.last_schedule.runs
            if schedule.start <= run.setup_start < schedule.start + dt.timedelta(week.frozen_days)
            and run.reason != "carried over"
            and run.product not in edited
        ]
    made = {(run.product, run.quantity) for run in runs if run.firm}
    for product, start, quantity in wanted:
        due = product in schedule.line.index and schedule.start <= start < runs[-1].start
        if due and (product, quantity) not in made:
            yield f"the frozen run of {product} at {start} is missing"


def _settled_faults(schedule: DatedSchedule) -> Iterator[str]:
    """The dips are checked on their own, so they can be relied on here."""
    ends = [run.end for run in schedule.runs if run.off_wheel and run.start < schedule.end]
    ends += [spell.until for spell in (*schedule.dips, *schedule.shortages)]
    if schedule.settled and ends and max(ends).date() >= schedule.settled:
        yield f"it is not back on the wheel by {schedule.settled}"


def _owned_up(
    clock: _Clock, times: np.ndarray, said: Iterable[Shortage | Overflow]
) -> list[np.ndarray]:
    """For each spell that the schedule states, which of the times lie in it."""
    return [
        (times >= clock.seconds(spell.start) - 1) & (times <= clock.seconds(spell.until) + 1)
        for spell in said
    ]


class _Stock:
    """One product's stock. `times` has every second of the schedule at which it bends or steps."""

    def __init__(
        self, schedule: DatedSchedule, clock: _Clock, product: Product, runs: list[DatedRun]
    ) -> None:
        self.schedule, self.clock, self.product, self.runs = schedule, clock, product, runs
        self.path, self.spread = schedule.paths[product.name], clock.spread_demand(product)
        counted = schedule.stock.get(product.name)
        self.opening = self.path.stock[0] if counted is None else counted
        self.orders: list[Order] = sorted(clock.orders[product.name], key=lambda order: order.due)
        self.steps = np.array([clock.leaves(order.due) for order in self.orders])
        self.ordered = np.cumsum([0.0, *(order.quantity for order in self.orders)])
        marks = [clock.seconds(moment) for run in runs for moment in (run.start, run.end)]
        self.totals = np.cumsum([0.0, *(run.quantity for run in runs)])
        self.worked = np.interp([-9 * _DAY, *marks], clock.edges, clock.open)
        self.worked += np.arange(len(marks) + 1) * 1e-6
        pace = (np.diff(self.spread) / np.diff(clock.edges)).max()
        self.blur = _BLUR * max(product.production_rate / _HOUR, pace) + 1e-3
        self.blur += 1e-9 * (abs(self.opening) + self.totals[-1] + self.ordered[-1])
        times = np.concatenate([[clock.end], clock.edges, marks, self.steps, self.steps - _JUST])
        self.times = np.unique(times[(times >= clock.begins) & (times <= clock.end)])

    def used(self, seconds: np.ndarray) -> np.ndarray:
        gone = self.ordered[np.searchsorted(self.steps, seconds, side="right")]
        return np.asarray(np.interp(seconds, self.clock.edges, self.spread) + gone)

    def at(self, seconds: np.ndarray) -> np.ndarray:
        worked = np.interp(seconds, self.clock.edges, self.clock.open)
        made = np.interp(worked, self.worked, self.totals.repeat(2)[:-1])
        return np.asarray(self.opening + made - self.used(seconds))

    def level_faults(self) -> Iterator[str]:
        name, schedule = self.product.name, self.schedule
        seconds = np.array([*map(self.clock.seconds, self.path.times)])
        # At the second in which an order leaves, the path has the stock before it and after it.
        lowest, highest = np.sort([self.at(seconds - _JUST), self.at(seconds)], axis=0)
        if np.maximum(lowest - self.path.stock, self.path.stock - highest).max() > self.blur:
            yield f"the projected stock of {name} is not what its runs give"
        stock, safety = self.at(self.times), schedule.safety_stock[name]
        yield from self._spell_faults(stock, schedule.shortages, "short", "runs out")
        if safety < self.product.least_safety_stock:
            yield f"{name} has less safety stock than the table asks for"
        if safety:
            words = "below its safety stock", "dips into its safety stock"
            yield from self._spell_faults(stock - safety, schedule.dips, *words)

    def _spell_faults(
        self, margin: np.ndarray, stated: Iterable[Shortage], state: str, event: str
    ) -> Iterator[str]:
        name, owned = self.product.name, np.zeros(len(margin), bool)
        own = [spell for spell in stated if spell.product == name]
        for spell, within in zip(own, _owned_up(self.clock, self.times, own), strict=True):
            owned |= within
            if abs(-margin[within].min(initial=0) - spell.quantity) > self.blur:
                yield f"{name} is not {state} by the stated {spell.quantity:g}"
        if margin[~owned].min(initial=0) < -negligible(self.product) - self.blur:
            yield f"{name} {event} unannounced"

    def order_faults(self) -> Iterator[str]:
        if not self.orders:
            return
        stated = {id(late.order): late.missing for late in self.schedule.late_orders}
        # Orders that leave in the same second are served one after another.
        behind = self.ordered[np.searchsorted(self.steps, self.steps, side="right")]
        lacking = -(self.at(self.steps) + behind - self.ordered[1:])
        leeway = negligible(self.product) + self.blur
        for order, leaves, lacks in zip(self.orders, self.steps, lacking.tolist(), strict=True):
            missing = min(order.quantity, max(0.0, lacks))
            if leaves <= self.clock.end and abs(stated.get(id(order), 0.0) - missing) > leeway:
                yield f"the order for {order.product} due on {order.due} lacks {missing:g}"

    def shelf_life_faults(self) -> Iterator[str]:
        product, clock = self.product, self.clock
        if not product.max_cover:
            return
        leeway = 2 * negligible(product) + self.blur
        for run, supply in zip(self.runs, self.opening + self.totals[1:], strict=True):
            made = np.interp(clock.seconds(run.start), clock.edges, clock.usual)
            expires = made + product.max_cover * _HOUR
            if expires > clock.usual[-1]:
                continue
            left = supply - self.used(np.interp([expires + _BLUR], clock.usual, clock.edges))[0]
            left = min(left, run.quantity)
            # Only the planner's own lot, or one that could not be smaller, may leave some over.
            least = product.smallest_lot + (product.lot_multiple or 1)
            if left > leeway and not (run.outlasts and (run.firm or left <= least + leeway)):
                yield f"the run of {product.name} at {run.start} outlasts its shelf life"


def _pallet_faults(schedule: DatedSchedule, clock: _Clock, stocks: list[_Stock]) -> Iterator[str]:
    if not (most := schedule.line.max_pallets):
        return
    times = np.unique(np.concatenate([stock.times for stock in stocks]))
    over, blur = np.full(len(times), -most, float), _PALLET_BLUR
    for stock in stocks:
        over += np.maximum(0.0, stock.at(times)) / (stock.product.pallet_size or 1)
        blur += stock.blur / (stock.product.pallet_size or 1)
    owned = np.zeros(len(times), bool)
    spells = _owned_up(clock, times, schedule.overflows)
    for overflow, within in zip(schedule.overflows, spells, strict=True):
        owned |= within
        if abs(over[within].max(initial=0) - overflow.pallets) > blur:
            yield f"the warehouse is not over by the stated {overflow.pallets:g} pallets"
    if over[~owned].max(initial=0) > blur:
        yield "the warehouse overflows unannounced"
