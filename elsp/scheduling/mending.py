"""Mending the first draft where it is in trouble. Elsewhere the wheel is left as it is.

The search takes a window of a few weeks at a time, from the first trouble on.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from elsp.scheduling import bridges, timing
from elsp.scheduling.annealing import improved
from elsp.scheduling.objective import evaluate
from elsp.scheduling.search_data import (
    NEGLIGIBLE_PALLETS,
    NEVER,
    OFF_WHEEL,
    TALLY,
    Records,
    SearchData,
    WindowEdges,
)
from elsp.solvers.arrays import Array


@dataclass(frozen=True)
class PassEffort:
    """One pass over the schedule. A step takes time in proportion to the lots in its window."""

    weeks: float  # in a window
    most_lots: int  # in a window, but for the rest of a beat
    steps_per_lot: int
    heat: float  # in typical changeovers
    budget: float  # of steps × lots, for the pass


# Gentle enough to leave the wheel's order standing.
_FIRST = PassEffort(weeks=4, most_lots=400, steps_per_lot=500, heat=0.2, budget=5e7)
# Tried in turn for as long as something is short that might be saved, each followed by tidying.
_HARDER = (
    PassEffort(weeks=3, most_lots=150, steps_per_lot=1000, heat=3.0, budget=2e7),
    PassEffort(weeks=8, most_lots=500, steps_per_lot=700, heat=1.0, budget=2e7),
    PassEffort(weeks=2, most_lots=80, steps_per_lot=2000, heat=20.0, budget=2e7),
)
_TIDY = PassEffort(weeks=4, most_lots=100, steps_per_lot=400, heat=0.2, budget=1.5e7)
_FEWEST_LOTS = 30
_NO_PAUSE = 0.25  # hours
# A lot that starts this share of a week before its beat is worth a second look.
_FAR_AHEAD = 0.5


class Mender:
    """`locked` lots, counted from the first, are as the planner has seen them, and stay."""

    def __init__(self, data: SearchData, on_line: int, horizon: float) -> None:
        self.data, self.on_line, self.horizon = data, on_line, horizon
        self.locked = 0

    def timed(self, lots: Records) -> Records:
        self._badness(lots)
        return lots

    def mend(self, lots: Records) -> Records:
        lots = self._lawful(self._pass(lots, _FIRST, self._troubled))
        if not self._avoidable(lots)[self.locked :].any():
            return self._joined(lots)
        for effort in _HARDER:
            if not self._avoidable(lots)[self.locked :].any():
                break
            tried = self._lawful(self._pass(lots, effort, self._avoidable))
            lots = min(lots, tried, key=self._badness)
        tidied = self._lawful(self._pass(lots, _TIDY, self._troubled))
        return self._joined(min(lots, tidied, key=self._badness))

    def _joined(self, lots: Records) -> Records:
        """Two lots of a product with no pause between become one, if shelf life allows."""
        same = (np.diff(lots["product"]) == 0) & (lots["start"][1:] - lots["end"][:-1] < _NO_PAUSE)
        free = (lots["firm"][1:] + lots["firm"][:-1]) == 0
        for k in reversed(self.locked + np.flatnonzero((same & free)[self.locked :])):
            joined = np.delete(lots, k + 1)
            joined["quantity"][k] += lots["quantity"][k + 1]
            late = [self._dips(self.timed(one)).sum() for one in (lots, joined)]
            if late[1] <= late[0] and joined["start"][k] <= lots["start"][k] + timing.ON_TIME:
                lots = joined
        return lots

    def _lawful(self, lots: Records) -> Records:
        lots = bridges.clear_way(self.data, self.on_line, lots)
        return self.timed(bridges.bridged(self.data, self.on_line, lots))

    def _pass(
        self, lots: Records, effort: PassEffort, trouble: Callable[[Records], Array]
    ) -> Records:
        per_week = len(lots) * self.data.week / self.horizon
        size = int(np.clip(effort.weeks * per_week, _FEWEST_LOTS, effort.most_lots))
        done, budget = self.locked, effort.budget
        while len(found := np.flatnonzero(trouble(lots)[done:])):
            first, last = self._window(lots, done + found[0] - size // 2, size)
            # The nearest weeks matter most, so they may take twice their share of what is left.
            share = budget * min(1.0, 2 / len(np.unique(found // (size // 2))))
            count = last - first
            steps = max(count, int(min(effort.steps_per_lot * count, share / count)))
            edges = self._edges(lots, first, last)
            window = improved(self.data, edges, lots[first:last], steps, effort.heat)
            at_end = last == len(lots)
            lots = self.timed(np.concatenate([lots[:first], window, lots[last:]]))
            if at_end:
                break
            done = max(done + size // 4, first + len(window) * 3 // 4)
            budget -= steps * count
        return lots

    def _window(self, lots: Records, first: int, size: int) -> tuple[int, int]:
        """Widened to whole beats, so that the search sees which of their turns are taken."""
        first = max(self.locked, first)
        cuts = np.flatnonzero(np.diff(lots["beat"], prepend=-1, append=len(self.data.beats)) > 0)
        last = cuts[cuts >= min(len(lots), first + size)][0]
        return max(self.locked, int(cuts[cuts <= first][-1])), int(last)

    def _edges(self, lots: Records, first: int, last: int) -> WindowEdges:
        count, before = len(self.data.products), lots[:first]
        made = np.bincount(before["product"], before["quantity"], count)
        supply = self.data.products["stock"] + made
        edges = WindowEdges(
            on_line=self.on_line,
            free_from=0.0,
            first_beat=0,
            supply=supply,
            pallets=float(supply @ self.data.products["pallets"]),
            tally=np.zeros(count, TALLY),
            following=OFF_WHEEL,
            following_beat=len(self.data.beats),
            wished=NEVER,
            allowed=NEVER,
        )
        if first:
            product, beat, end = lots[["product", "beat", "end"]][first - 1].item()
            edges = edges._replace(on_line=product, free_from=end, first_beat=beat + 1)
        if last < len(lots):
            product, beat, latest, start = lots[["product", "beat", "latest", "start"]][last].item()
            edges = edges._replace(
                following=product, following_beat=beat, wished=latest, allowed=max(latest, start)
            )
        return edges

    def _badness(self, lots: Records) -> float:
        edges = self._edges(lots, 0, len(lots))
        return evaluate(self.data, edges, lots, np.zeros(len(lots)))

    def _avoidable(self, lots: Records) -> Array:
        """The lots that break a rule or run short, but for those that nothing could save."""
        products = lots["product"]
        before = np.concatenate([[self.on_line], products])[:-1]
        forbidden = self.data.setup_price[before, products] >= NEVER
        waits = lots["start"] > lots["release"] + timing.ON_TIME
        short = (lots["depth"] > self.data.products["grace"][products]) & (lots["due"] > 0)
        firm, held = lots["firm"] > 0, self.data.products["held_until"][products] > lots["start"]
        return forbidden | (waits & (short | firm)) | (firm & short & ~held)

    def _troubled(self, lots: Records) -> Array:
        ahead = lots["start"] < self.data.beats[lots["beat"]] - _FAR_AHEAD * self.data.week
        small = lots["quantity"] < self.data.products["small"][lots["product"]]
        doubtful = (lots["turn"] == OFF_WHEEL) | small | ahead | self._dips(lots)
        doubtful |= (lots["excess"] > NEGLIGIBLE_PALLETS) | self._rebooked(lots)
        return self._avoidable(lots) | (doubtful & (lots["firm"] == 0))

    def _rebooked(self, lots: Records) -> Array:
        """The lots that have come into the booked weeks, or have left them."""
        before = np.concatenate([[self.on_line], lots["product"]])[:-1]
        begins = lots["start"] - self.data.setup_time[before, lots["product"]]
        return (begins < self.data.booked_until - timing.ON_TIME) != (lots["booked"] > 0)

    def _dips(self, lots: Records) -> Array:
        """The lots that start too late to keep their floor, by enough to matter."""
        missing = (lots["start"] - lots["safe_due"]) * lots["pace"]
        return missing > self.data.products["grace"][lots["product"]]
