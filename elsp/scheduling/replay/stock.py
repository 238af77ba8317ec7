"""What the runs do to the stock, held against what the schedule says of it."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator

import numpy as np

from elsp.model.dated import DatedSchedule, Overflow, Shortage, StockPath, negligible
from elsp.model.line import Product
from elsp.model.week import DatedRun, Order
from elsp.scheduling.replay.clock import BLUR, DAY, HOUR, Clock

_JUST = 0.01  # seconds before an order leaves
_PALLET_BLUR = 0.5


def _owned_up(
    clock: Clock, times: np.ndarray, said: Iterable[Shortage | Overflow]
) -> list[np.ndarray]:
    """For each spell that the schedule states, which of the times lie in it."""
    return [
        (times >= clock.seconds(spell.start) - 1) & (times <= clock.seconds(spell.until) + 1)
        for spell in said
    ]


class Stock:
    """One product's stock. `times` has every second of the schedule at which it bends or steps."""

    def __init__(
        self, schedule: DatedSchedule, clock: Clock, product: Product, runs: list[DatedRun]
    ) -> None:
        self.schedule, self.clock, self.product = schedule, clock, product
        is_guest = product.name in schedule.week.guests
        self.runs = runs = [] if is_guest else runs
        self.path, self.spread = schedule.paths[product.name], clock.spread_demand(product)
        counted = 0.0 if is_guest else schedule.stock.get(product.name)
        self.opening = self.path.stock[0]  # which may be what a count in whole units rounds
        if counted is not None and abs(counted - self.opening) > 0.5:
            self.opening = counted
        self.wait = (product.release_time or 0.0) * HOUR * 7 * DAY / clock.usual_week
        self.orders: list[Order] = sorted(clock.orders[product.name], key=lambda order: order.due)
        self.steps = np.array([clock.leaves(order.due) for order in self.orders])
        self.ordered = np.cumsum([0.0, *(order.quantity for order in self.orders)])
        self.arrivals = [run for run in schedule.week.arrivals if run.product == product.name]
        self.last_sale = clock.leaves(product.last_date) if product.last_date else math.inf
        self.expiries, self.expired = self._write_offs(counted)
        if product.discontinued:
            self.last_sale = min(self.last_sale, self._sold_out())
        marks = np.array([clock.seconds(moment) for run in runs for moment in (run.start, run.end)])
        self.totals = np.cumsum([0.0, *(run.quantity for run in runs)])
        self.worked = np.interp([-9 * DAY, *marks], clock.edges, clock.open)
        self.worked += np.arange(len(marks) + 1) * 1e-6
        pace = (np.diff(self.spread) / np.diff(clock.edges)).max()
        pace += sum(abs(run.quantity) / HOUR for run in self.arrivals)
        self.blur = BLUR * max(product.production_rate / HOUR, pace) + 1e-3
        self.blur += 1e-9 * (abs(self.opening) + self.totals[-1] + self.ordered[-1])
        steps = np.concatenate([self.steps, self.expiries])
        coming = [clock.seconds(moment) for run in self.arrivals for moment in (run.start, run.end)]
        bends = [clock.edges, marks, steps, steps - _JUST, coming, [clock.end, self.last_sale]]
        times = np.concatenate(
            bends + [clock.edges + self.wait, marks + self.wait] * bool(self.wait)
        )
        self.times = np.unique(times[(times >= clock.begins) & (times <= clock.end)])

    def _write_offs(self, counted: float | None) -> tuple[np.ndarray, np.ndarray]:
        """When each batch expires, and all that has been written off before and after each."""
        clock, product = self.clock, self.product
        batches = [batch for batch in self.schedule.week.batches if batch.product == product.name]
        left = 0.0 if counted is None else min(0.0, counted - sum(b.quantity for b in batches))
        early = math.ceil(7 * (product.remaining_life or 0.0) * HOUR / clock.usual_week - 1e-6)
        seconds, totals = [], [0.0]
        for batch in sorted(batches, key=lambda batch: batch.expires):
            day, left = (batch.expires - clock.first).days - early, left + batch.quantity
            if day < clock.days_known:
                seconds.append(clock.leaves(clock.first + dt.timedelta(max(-1, day))))
                too_old = day < 0 or seconds[-1] <= clock.begins
                sold = 0.0 if too_old else float(self.sold(np.array(seconds[-1])))
                totals.append(max(totals[-1], min(left - sold, totals[-1] + batch.quantity)))
        return np.array(seconds), np.array(totals)

    def _sold_out(self) -> float:
        """When only enough is left for the open orders."""
        orders = self.schedule.week.orders
        free = self.opening - sum(o.quantity for o in orders if o.product == self.product.name)
        last = min(self.last_sale, self.clock.edges[-1])
        times = np.unique([*self.clock.edges, last, *self.expiries, *(self.expiries - _JUST)])
        gone = np.interp(np.minimum(times, self.last_sale), self.clock.edges, self.spread)
        gone += self.expired[np.searchsorted(self.expiries, times, side="right")]
        return float(np.interp(free + 1e-9, gone, times, right=math.inf))

    def sold(self, seconds: np.ndarray) -> np.ndarray:
        spread = np.interp(np.minimum(seconds, self.last_sale), self.clock.edges, self.spread)
        return np.asarray(spread + self.ordered[np.searchsorted(self.steps, seconds, side="right")])

    def used(self, seconds: np.ndarray) -> np.ndarray:
        """What is sold or written off, less what has come from other machines."""
        clock = self.clock
        gone = self.sold(seconds) + self.expired[np.searchsorted(self.expiries, seconds, "right")]
        for run in (run for run in self.arrivals if run.end > self.schedule.start):
            marks = [clock.seconds(run.start), clock.seconds(run.end)]
            first, last = np.interp(marks, clock.edges, clock.usual)
            now = np.interp(seconds, clock.edges, clock.usual)
            gone = gone - np.interp(now, [min(first, last - _JUST), last], [0.0, run.quantity])
        return np.asarray(gone)

    def held(self, seconds: np.ndarray, wait: float = 0.0) -> np.ndarray:
        """The stock, with the output that was made at least `wait` seconds before."""
        worked = np.interp(seconds - wait, self.clock.edges, self.clock.open)
        made = np.interp(worked, self.worked, self.totals.repeat(2)[:-1])
        return np.asarray(self.opening + made - self.used(seconds))

    def at(self, seconds: np.ndarray) -> np.ndarray:
        """The stock that may be sold."""
        return self.held(seconds, self.wait)

    def _safety(self, level: float) -> np.ndarray | float:
        """It is used up by the product's last date."""
        last = self.product.last_date
        if not last or (last - self.clock.first).days >= self.clock.days_known:
            return level
        return np.clip(self.sold(np.array(self.last_sale)) - self.sold(self.times), 0.0, level)

    def level_faults(self) -> Iterator[str]:
        name, schedule = self.product.name, self.schedule
        seconds = np.array([*map(self.clock.seconds, self.path.times)])
        # At the second in which an order leaves, the path has the stock before it and after it.
        lowest, highest = np.sort([self.at(seconds - _JUST), self.at(seconds)], axis=0)
        wrong = np.maximum(lowest - self.path.stock, self.path.stock - highest) > self.blur
        if wrong[seconds < self.clock.end].any() or (wrong.any() and not self.wait):
            yield f"the projected stock of {name} is not what its runs give"
        stock, safety = self.at(self.times), schedule.safety_stock[name]
        yield from self._spell_faults(stock, schedule.shortages, "short", "runs out")
        keeps_stock = self.product.demand and not self.product.discontinued
        if keeps_stock and safety < self.product.least_safety_stock:
            yield f"{name} has less safety stock than the table asks for"
        if safety:
            words = "below its safety stock", "dips into its safety stock"
            yield from self._spell_faults(stock - self._safety(safety), schedule.dips, *words)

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
            expires = made + (product.max_cover - (product.remaining_life or 0.0)) * HOUR
            if expires > clock.usual[-1]:
                continue
            left = supply - self.used(np.interp([expires + BLUR], clock.usual, clock.edges))[0]
            left = min(left, run.quantity)
            # Only the planner's own lot, or one that could not be smaller, may leave some over.
            least = max(product.min_lot or 0, product.lot_multiple or 0) + (
                product.lot_multiple or 1
            )
            if left > leeway and not (run.outlasts and (run.firm or left <= least + leeway)):
                yield f"the run of {product.name} at {run.start} outlasts its shelf life"


def pallet_faults(schedule: DatedSchedule, clock: Clock, stocks: list[Stock]) -> Iterator[str]:
    """Every way in which the schedule misstates its pallets against the limit."""
    if not (most := schedule.line.max_pallets):
        return
    elsewhere = schedule.pallets_elsewhere or StockPath((schedule.start,), (0.0,))
    moments = np.array([*map(clock.seconds, elsewhere.times)])
    moments -= _JUST * (np.diff(moments, append=math.inf) == 0)
    within = moments[(moments >= clock.begins) & (moments <= clock.end)]
    times = np.unique(np.concatenate([within, *(stock.times for stock in stocks)]))
    over, blur = np.interp(times, moments, elsewhere.stock) - most, _PALLET_BLUR
    for stock in stocks:
        over += np.maximum(0.0, stock.held(times)) / (stock.product.pallet_size or 1)
        blur += stock.blur / (stock.product.pallet_size or 1)
    owned = np.zeros(len(times), bool)
    spells = _owned_up(clock, times, schedule.overflows)
    for overflow, within in zip(schedule.overflows, spells, strict=True):
        owned |= within
        if abs(over[within].max(initial=0) - overflow.pallets) > blur:
            yield f"the warehouse is not over by the stated {overflow.pallets:g} pallets"
    if over[~owned].max(initial=0) > blur:
        yield "the warehouse overflows unannounced"
