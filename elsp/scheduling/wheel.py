"""The wheel unrolled over the weeks ahead: each product's turns, in groups called beats.

The runs of a beat follow each other with no idle time, and a beat does not begin before its time
unless stock requires it. Times are usual hours from the schedule's start.
"""

import hashlib
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.scheduling.search_data import TURN, Records
from elsp.solvers.arrays import Array

# Beats this far back are kept, for last week's runs that are still to be made.
_WEEKS_BEHIND = 4
# More starting places than this are sampled. They would differ too little to matter.
_MOST_POSITIONS = 400
# In choosing where to begin, a turn that comes too early counts for this much of a late one.
_EARLY_WEIGHT = 0.2
# Above this share of the limit on pallets, runs that were closed up could pass it.
_FULL_WAREHOUSE = 0.9


@dataclass(frozen=True)
class Unrolled:
    """The wheel's turns over the weeks ahead.

    `beats` are times, and `opens_period` says which of them begin a period or a week.
    """

    turns: Records
    beats: Array
    opens_period: Array

    def beat_at(self, hour: float) -> int:
        return max(0, int(np.searchsorted(self.beats, hour, side="right")) - 1)


@dataclass(frozen=True)
class Wheel:
    """The plan's runs for the products that today's line still has, in today's hours."""

    plan: Plan
    line: Line

    @cached_property
    def week(self) -> float:
        return self.line.units.hours_per_week or 1.0

    @cached_property
    def scale(self) -> float:
        """A weekly wheel stays weekly when the shifts change."""
        return self.week / (self.plan.line.units.hours_per_week or 1.0)

    @cached_property
    def cycle(self) -> float:
        return self.plan.cycle_length * self.scale

    @cached_property
    def period(self) -> float:
        return self.plan.basic_period * self.scale if self.plan.basic_period else self.week

    @cached_property
    def digest(self) -> str:
        cycle = self.plan.cycle_length
        shape = [(run.product, round(run.start / cycle, 6)) for run in self.plan.runs]
        return hashlib.sha256(repr(shape).encode()).hexdigest()[:16]

    @cached_property
    def _closes_up(self) -> bool:
        """Whether a period's runs follow each other, with its idle time in one piece at the end.

        The plan has gaps where a product is not due. They stay only if the warehouse needs them.
        """
        plan, most = self.plan, self.plan.line.max_pallets
        if not plan.basic_period or self.period > self.week * (1 + 1e-9):
            return False
        return not most or (plan.peak_pallets or 0.0) <= _FULL_WAREHOUSE * most

    @cached_property
    def once(self) -> Unrolled:
        """One cycle, from its own start."""
        rows, beats, opens, free, period = [], list[float](), [], -math.inf, -1
        in_beat: set[str] = set()
        for run, allowance in zip(self.plan.runs, self.plan.allowances, strict=True):
            if run.product not in self.line.index:
                continue
            begins = run.setup_start * self.scale
            number = math.floor(begins / self.period + 1e-9)
            idle = begins > free + 1e-9 * self.cycle and not self._closes_up
            if idle or number != period or run.product in in_beat or begins > beats[-1] + self.week:
                opens.append(number != period)
                beats.append(number * self.period if opens[-1] and self._closes_up else begins)
                in_beat = set()
            in_beat.add(run.product)
            free, period = (run.end + allowance.time) * self.scale, number
            place = self.line.index[run.product]
            today = self.line.products[place]
            designed = self.plan.line.products[self.plan.line.index[run.product]]
            share = min(1.0, run.rate / designed.production_rate)
            rate = max(today.min_rate or 0.0, today.production_rate * share)
            rows.append((place, len(beats) - 1, run.start * self.scale, 0.0, rate, 0.0, 0.0))
        if not rows:
            raise InputError("The wheel has none of the table's products. Make a new wheel.")
        turns = np.array(rows, TURN)
        for own in self._own_turns(turns):
            times = turns["time"][own]
            turns["cover"][own] = np.diff(times, append=times[0] + self.cycle)
        return Unrolled(turns, np.array(beats), np.array(opens))

    def _own_turns(self, turns: Records) -> list[Array]:
        return [np.flatnonzero(turns["product"] == i) for i in np.unique(turns["product"])]

    def unroll(self, position: float, horizon: float) -> Unrolled:
        """From `position`, in cycles turned, to the last beat that begins within `horizon`."""
        once, origin = self.once, position * self.cycle
        earliest = -_WEEKS_BEHIND * self.week
        cycles = range(
            math.floor((origin + earliest) / self.cycle) - 1,
            math.ceil((origin + horizon) / self.cycle),
        )
        count = horizon / self.cycle * len(once.turns)
        if count > ceilings.RUN_LIST_RUNS:
            raise InputError(
                f"Looking {horizon / self.week:.0f} weeks ahead takes about {count:,.0f} runs, and "
                f"the limit is {ceilings.RUN_LIST_RUNS:,}. Choose fewer weeks, or a longer period."
            )
        shifts = np.array(cycles) * self.cycle - origin
        beats = np.round((shifts[:, None] + once.beats).ravel(), 9)
        turns = np.tile(once.turns, len(cycles))
        turns["time"] += np.repeat(shifts, len(once.turns))
        turns["beat"] += np.repeat(np.arange(len(cycles)) * len(once.beats), len(once.turns))
        first = max(0, int(np.searchsorted(beats, earliest)) - 1)
        last = int(np.searchsorted(beats, horizon))
        turns = turns[(turns["beat"] >= first) & (turns["beat"] < last)]
        turns["beat"] -= first
        opens = np.tile(once.opens_period, len(cycles))
        return Unrolled(turns, beats[first:last], opens[first:last])

    @property
    def keeps_weeks(self) -> bool:
        """Whether the periods are whole weeks, or whole parts of one."""
        length = self.period if self.plan.basic_period else self.cycle
        ratio = max(length / self.week, self.week / length)
        return math.isclose(ratio, round(ratio), rel_tol=1e-6)

    def best_position(self, lasts: Array, into_week: float) -> float:
        """Where to begin so that turns come as stock runs down. `lasts` is NaN where unknown.

        The wheel's weeks begin on Monday, or after the weekly clean, which was so many hours ago.
        """
        if self.keeps_weeks:
            after_clean = self.plan.clean_periods and self.plan.line.units.pattern
            step = self.week if after_clean else min(self.period, self.week)
            origins = into_week + step * np.arange(max(1, round(self.cycle / step)))
        else:
            shown = [run for run in self.plan.runs if run.product in self.line.index]
            origins = np.array([0.0] + [run.setup_start * self.scale for run in shown[1:]])
        if any(product.first_period for product in self.line.products):
            origins = origins[:1]  # the planner has said which period comes first
        origins = origins[:: math.ceil(len(origins) / _MOST_POSITIONS)]
        turns, misfit = self.once.turns, np.zeros(len(origins))
        for own in self._own_turns(turns):
            cover, stock_lasts = self.cycle / len(own), lasts[turns["product"][own[0]]]
            if not math.isnan(stock_lasts):
                waits = ((turns["time"][own] - origins[:, None] + 1e-9) % self.cycle).min(axis=1)
                late = (waits - stock_lasts) / cover
                # A turn that comes a whole cover early is simply skipped.
                early = -late % 1 if math.isfinite(stock_lasts) else 0.0
                misfit += np.where(late > 1e-3, 1 + late, _EARLY_WEIGHT * early * (late < -1e-3))
        return float(origins[np.argmin(misfit.round(6))] / self.cycle)
