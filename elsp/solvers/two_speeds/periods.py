"""The best timing of a wheel's runs at two speeds, with its multipliers and its order kept.

Times are shares of the period, and the pace is a known period over the one that is sought. In those
terms every limit on time is linear, and the cost is convex. A linear programme follows the cost by
chords, which are drawn closer round its answer in each round.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme
from elsp.solvers.schedule import Schedule
from elsp.solvers.stock import StockLimit

# By round: how far the chords reach on either side of the last answer, as a share of the range.
_REACHES = (1.0, 0.2, 0.03)
_CHORD_ENDS = np.array([-1, -0.5, -0.2, 0, 0.2, 0.5, 1])  # as shares of that reach
_PACE_ENDS = np.linspace(-1, 1, 21)  # the same for the logarithm of the pace, which is one figure
_FARTHEST = 4.0  # one round changes the period by at most this factor
# A wheel with more slots has one round. Each then has so little idle time that more gain nothing.
_MOST_REFINED = 150
_INSIDE = 1 - 1e-7  # of a limit on stock, for the programme's tolerance


def retimed(problem: Problem, schedule: Schedule, monitor: Monitor) -> Schedule | None:
    """Time a wheel's runs again, for two speeds.

    None if no timing of these runs keeps the limits.
    """
    if not np.isfinite(schedule.changeover_times(problem)).all():
        return None
    slots, found = Slots.of(schedule), []
    for reach in _REACHES if len(slots.run) <= _MOST_REFINED else _REACHES[:1]:
        if (timed := _Timing(problem, schedule, slots, reach, monitor).solve()) is None:
            break
        schedule = timed
        found += [] if timed.stock_misfit(problem) else [timed]
    return min(found, key=lambda each: each.cost(problem).total, default=None)


class Slots(NamedTuple):
    """A product starts at the same time in all its periods. So those of its runs that have the same
    product after them have the same time to fill: they share a slot.

    `of_run` is (runs,). The rest are (slots,): one of its runs, how many it has, and the product
    after it, which is -1 at a period's end.
    """

    of_run: Array
    run: Array
    runs: Array
    after: Array

    @classmethod
    def of(cls, schedule: Schedule) -> "Slots":
        product = schedule.product
        ends_period = np.diff(schedule.period_numbers, append=-1) != 0
        after = np.where(ends_period, -1, np.roll(product, -1))
        pair = product * (product.max() + 2) + after + 1
        _, run, of_run, count = np.unique(
            pair, return_index=True, return_inverse=True, return_counts=True
        )
        return cls(of_run, run, count, after[run])


class _Timing:
    """One round's programme, around the timing of `schedule`.

    `start`, `extra` and `pace` hold the numbers of its columns: each product's start, the time that
    slowing adds to each slot, and the pace. The other arrays are (slots,).
    """

    def __init__(
        self, problem: Problem, schedule: Schedule, slots: Slots, reach: float, monitor: Monitor
    ) -> None:
        assert schedule.period and schedule.multipliers is not None
        self.problem, self.schedule, self.slots, self.reach = problem, schedule, slots, reach
        self.period, self.multipliers = schedule.period, schedule.multipliers
        self.product = schedule.product[slots.run]
        self.cover = self.multipliers[self.product].astype(float)
        self.running = problem.load[self.product] * self.cover
        self.extra_now = (schedule.duration[slots.run] / self.period - self.running).clip(0)
        self.changeover = schedule.changeover_times(problem) / self.period
        self.programme = Programme(monitor, primal_feasibility_tolerance=ROUNDING / 10)
        self.cost_unit = schedule.cost(problem).total / len(slots.run)

    def solve(self) -> Schedule | None:
        problem, limits = self.problem, self.problem.limits
        shortest, longest = map(float, limits.period_range(self.multipliers))
        if shortest > longest * (1 + ROUNDING) or longest <= 0:
            return None
        self.start = self.programme.add_columns(np.zeros(problem.size))
        self._add_slowing()
        self._add_pace(min(shortest, longest), longest)
        self._keep_order()
        if limits.max_load < 1:
            self._keep_load()
        if limits.value.given:
            self._keep_value(limits.value)
        if limits.pallets.given:
            self._keep_pallets(limits.pallets)
        found = self.programme.solve()
        return None if found is None else self._timed(found.values)

    def _mean_stock(self, weight: Array, extra: Array) -> Array:
        """(..., slots): each one's part of the mean stock, in periods of weighted demand."""
        room, turns = self.problem.limits.room[self.product], self.schedule.cycle / self.period
        held = costs.two_speed_stock_cost(
            weight[self.product], self.cover, self.running, extra, room
        )
        return held * self.slots.runs / turns

    def _cost_of_slots(self, extra: Array) -> Array:
        paid = self.problem.running_cost * extra * self.slots.runs / self.schedule.cycle
        return self.period * (self._mean_stock(self.problem.weight, extra) + paid)

    def _add_slowing(self) -> None:
        """A slot's extra time is the sum of its chords, which fill in the order of their gain."""
        problem = self.problem
        most = np.minimum(problem.limits.room[self.product] * self.cover, 1 - self.running).clip(0)
        busiest = np.minimum(most, problem.spare * self.cover)
        near = self.extra_now + self.reach * busiest * _CHORD_ENDS[:, None]
        self.ends = np.vstack([0 * most, near.clip(0, most), most])
        self.drawn = np.diff(self.ends, axis=0) > ROUNDING
        self.slot_of_chord = np.nonzero(self.drawn)[1]
        slopes = self._slopes(self._cost_of_slots) / self.cost_unit
        self.chords = self.programme.add_columns(slopes, 0, np.diff(self.ends, axis=0)[self.drawn])

    def _slopes(self, curve: Callable[[Array], Array]) -> Array:
        """(chords,): of a curve over each slot's extra time."""
        rise = np.diff(curve(self.ends), axis=0)[self.drawn]
        return rise / np.diff(self.ends, axis=0)[self.drawn]

    def _with_extra(self, times: Any) -> tuple[Array, Array, Any]:
        """The term for each slot's extra time, in rows that are one for each slot."""
        return self.slot_of_chord, self.chords, times

    def _add_pace(self, shortest: float, longest: float) -> None:
        problem, schedule = self.problem, self.schedule
        middle = min(max(self.period, shortest), longest)
        factors = np.concatenate([[1 / _FARTHEST], np.exp(self.reach * _PACE_ENDS), [_FARTHEST]])
        paces = np.unique(self.period / (middle * factors).clip(shortest, longest))
        changing = problem.setups.costs_along(schedule.product, schedule.period_numbers).sum()
        held = self._mean_stock(problem.weight, self.extra_now).sum()
        periods = self.period / paces
        safety = problem.safety_cost(periods[:, None] * self.multipliers).sum(axis=1)
        cost = changing / schedule.cycle * paces + held * periods + safety
        widths = np.diff(paces)
        chords = self.programme.add_columns(np.diff(cost) / widths / self.cost_unit, 0, widths)
        self.pace = self.programme.add_columns(np.zeros(1))
        self.programme.add_rows(1, paces[0], paces[0], (0, self.pace, 1), (0, chords, -1))

    def _keep_order(self) -> None:
        """A run ends before the next changeover or its period's end, and begins after its own."""
        slots, product, add_rows = self.slots, self.schedule.product, self.programme.add_rows
        each, followed = np.arange(len(slots.run)), np.flatnonzero(slots.after >= 0)
        next_start = followed, self.start[slots.after[followed]], -1
        next_changeover = followed, self.pace, self.changeover[slots.run[followed] + 1]
        own = (each, self.start[self.product], 1), self._with_extra(1)
        free = (slots.after < 0) - self.running
        add_rows(len(each), -np.inf, free, *own, next_start, next_changeover)

        first = np.flatnonzero(np.diff(self.schedule.period_numbers, prepend=-1))
        before = np.zeros(self.problem.size)
        np.maximum.at(before, product[first], self.changeover[first])
        opens = np.flatnonzero(before)
        each = np.arange(len(opens))
        terms = (each, self.start[opens], 1), (each, self.pace, -before[opens])
        add_rows(len(opens), 0, np.inf, *terms)

    def _keep_load(self) -> None:
        each, number, slot = np.arange(len(self.product)), self.schedule.period_numbers, self.slots
        extra = self.programme.add_columns(np.zeros(len(each)))
        self.programme.add_rows(len(each), 0, 0, (each, extra, -1), self._with_extra(1))
        free = self.problem.limits.max_load - np.bincount(number, self.running[slot.of_run])
        terms = (number, extra[slot.of_run], 1), (number, self.pace, self.changeover)
        self.programme.add_rows(len(free), -np.inf, free, *terms)

    def _room_for_lots(self, limit: StockLimit) -> tuple[float, float]:
        """What the safety stock leaves of a limit, over the period: a constant, and times the pace.

        Safety stock grows no faster than the root of the period, so this tangent is never too much.
        """
        covers = self.period * self.multipliers
        safety = costs.safety_cost(limit.floor, limit.factor, covers)
        growing = float(safety[safety > limit.floor].sum()) / 2
        return -growing / limit.most, _INSIDE - (safety.sum() - growing) / limit.most

    def _keep_value(self, limit: StockLimit) -> None:
        weight = limit.weight * self.period / limit.most
        constant, by_pace = self._room_for_lots(limit)
        at_top_speed = self._mean_stock(weight, 0 * self.running).sum()
        slopes = self._slopes(lambda extra: self._mean_stock(weight, extra))
        terms = (0, self.chords, slopes), (0, self.pace, -by_pace)
        self.programme.add_rows(1, -np.inf, constant - at_top_speed, *terms)

    def _keep_pallets(self, limit: StockLimit) -> None:
        """At the end of each run: the opening stock, plus what was made, less what was sold."""
        schedule, programme = self.schedule, self.programme
        weight, number = limit.weight * self.period / limit.most, schedule.period_numbers
        sold, each = weight.sum(), np.arange(len(self.product))
        opening, waited = programme.add_columns(np.zeros(1)), weight @ number[schedule.first_runs]
        programme.add_rows(1, waited, waited, (0, opening, 1), (0, self.start, -weight))
        made = (weight * self.multipliers)[schedule.product].cumsum()
        highest = np.full(len(each), -np.inf)
        np.maximum.at(highest, self.slots.of_run, made - sold * number)
        constant, by_pace = self._room_for_lots(limit)
        programme.add_rows(
            len(each),
            -np.inf,
            constant - highest + sold * self.running,
            (each, opening, 1),
            (each, self.start[self.product], -sold),
            self._with_extra(-sold),
            (each, self.pace, -by_pace),
        )

    def _timed(self, values: Array) -> Schedule:
        schedule, slot = self.schedule, self.slots.of_run
        period = self.problem.limits.period or self.period / float(values[self.pace[0]])
        extra = np.bincount(self.slot_of_chord, values[self.chords], len(self.product))
        extra = np.where(extra > ROUNDING, extra, 0)
        return replace(
            schedule,
            start=(values[self.start][schedule.product] + schedule.period_numbers) * period,
            duration=(self.running + extra)[slot] * period,
            cover=self.cover[slot] * period,
            cycle=round(schedule.cycle / self.period) * period,
            period=period,
            proven=False,
        )
