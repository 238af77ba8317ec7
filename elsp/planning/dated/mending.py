"""Mending the first draft where it is in trouble. Elsewhere the wheel is left as it is.

The search takes a window of a few weeks at a time, from the first trouble on.
"""

from dataclasses import dataclass

import numpy as np

from elsp.planning.dated import bridges, timing
from elsp.planning.dated.annealing import LAST_WEIGHT, improved
from elsp.planning.dated.facts import NEVER, OFF_WHEEL, TALLY, Array, Edges, Facts, Records


@dataclass(frozen=True)
class Effort:
    """One pass over the schedule. A step takes time in proportion to the lots in its window."""

    weeks: float  # in a window
    most_lots: int  # in a window
    steps_per_lot: int
    heat: float  # in typical changeovers
    budget: float  # of steps × lots, for the pass


_FIRST = Effort(weeks=4, most_lots=500, steps_per_lot=400, heat=0.2, budget=2e8)
# Tried in turn for as long as something is short.
_HARDER = (
    Effort(weeks=3, most_lots=120, steps_per_lot=1000, heat=5.0, budget=6e7),
    Effort(weeks=8, most_lots=600, steps_per_lot=500, heat=2.0, budget=6e7),
    Effort(weeks=2, most_lots=60, steps_per_lot=2000, heat=30.0, budget=4e7),
)
_FEWEST_LOTS = 30
# A lot that starts this share of a week before its beat is worth a second look.
_FAR_AHEAD = 0.5


class Mender:
    """`locked` lots, counted from the first, are as the planner has seen them, and stay."""

    def __init__(self, facts: Facts, on_line: int, horizon: float) -> None:
        self.facts, self.on_line, self.horizon = facts, on_line, horizon
        self.locked = 0

    def timed(self, lots: Records) -> Records:
        self._badness(lots)
        return lots

    def mend(self, lots: Records) -> Records:
        lots = self._pass(lots, _FIRST, self._troubled)
        lots = self.timed(bridges.clear_way(self.facts, self.on_line, lots))
        lots = self.timed(bridges.bridged(self.facts, self.on_line, lots))
        for effort in _HARDER:
            if not self._avoidable(lots)[self.locked :].any():
                break
            tried = self._pass(lots.copy(), effort, self._avoidable)
            tried = self._pass(tried, _FIRST, self._troubled)
            lots = min(lots, tried, key=self._badness)
        return lots

    def _pass(self, lots: Records, effort: Effort, trouble) -> Records:
        per_week = len(lots) * self.facts.week / self.horizon
        size = int(np.clip(effort.weeks * per_week, _FEWEST_LOTS, effort.most_lots))
        done, budget = self.locked, effort.budget
        while len(found := np.flatnonzero(trouble(lots)[done:])):
            first = max(self.locked, done + found[0] - size // 2)
            last = min(len(lots), first + size)
            windows = len(np.unique(found // (size // 2)))
            # The nearest weeks matter most, so they may take twice their share.
            share = budget * min(1.0, 2 / windows)
            steps = int(min(effort.steps_per_lot * size, share / size))
            edges = self._edges(lots, first, last)
            window = improved(
                self.facts, edges, lots[first:last], max(steps, 2 * size), effort.heat
            )
            at_end = last == len(lots)
            lots = self.timed(np.concatenate([lots[:first], window, lots[last:]]))
            if at_end:
                break
            done = max(done + 1, first + (len(window) * 3) // 4)
            budget -= steps * size
        return lots

    def _edges(self, lots: Records, first: int, last: int) -> Edges:
        count, before = len(self.facts.products), lots[:first]
        made = np.bincount(before["product"], before["quantity"], count)
        on_line, free = (before["product"][-1], before["end"][-1]) if first else (self.on_line, 0)
        following = OFF_WHEEL, len(self.facts.beats), NEVER, NEVER
        if last < len(lots):
            lot = lots[last]
            allowed = max(lot["latest"], lot["start"])
            following = int(lot["product"]), int(lot["beat"]), lot["latest"], allowed
        first_beat = int(before["beat"][-1]) if first else 0
        supply = self.facts.products["stock"] + made
        return Edges(
            int(on_line), float(free), first_beat, supply, np.zeros(count, TALLY), *following
        )

    def _badness(self, lots: Records) -> float:
        edges = self._edges(lots, 0, len(lots))
        cost, lateness, shortages = timing.evaluate(self.facts, edges, lots, np.zeros(len(lots)))
        return cost + LAST_WEIGHT * (lateness + shortages)

    def _avoidable(self, lots: Records) -> Array:
        """The lots that run short or break a rule, but for those that nothing could save."""
        before = np.concatenate([[self.on_line], lots["product"]])[:-1]
        forbidden = self.facts.setup_price[before, lots["product"]] >= NEVER
        waits = lots["start"] > lots["release"] + timing.ON_TIME
        grace = self.facts.products["grace"][lots["product"]]
        short = (lots["start"] - lots["due"]) * lots["pace"] > grace
        return forbidden | (waits & (short | (lots["firm"] > 0)))

    def _troubled(self, lots: Records) -> Array:
        grace = self.facts.products["grace"][lots["product"]]
        dips = (lots["start"] - lots["safe_due"]) * lots["pace"] > grace
        ahead = lots["start"] < self.facts.beats[lots["beat"]] - _FAR_AHEAD * self.facts.week
        small = lots["quantity"] < self.facts.products["small"][lots["product"]]
        doubtful = (lots["turn"] == OFF_WHEEL) | small | ahead | dips
        return self._avoidable(lots) | (doubtful & (lots["firm"] == 0))
