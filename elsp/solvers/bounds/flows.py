"""The bound for changeovers that depend on the product before.

A linear programme chooses how often each changeover happens, with as many out of a product as into
it. If the line is away from a product, or from its family, for a share q of the time in φ absences
per time unit, the product's stock costs at least d·h·q²/(2·(1 − ρ)·φ). That is convex, so its
tangents are added as rows until little is missing. Every solution on the way is a bound.

Time is counted in typical cycles, and cost in that of holding such a cycle's stock.
"""

from typing import Any

import numpy as np

from elsp.solvers import paper
from elsp.solvers.arrays import Array
from elsp.solvers.bounds.families import families
from elsp.solvers.economic import TINY
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme

_ROUNDS = 20
_CLOSE = 0.001  # it ends once further tangents could add no more than this share
_FIRST_TANGENTS = (1 / 16, 1 / 4, 1)  # as lengths of an absence
_SHORTEST, _LONGEST = 1e-3, 1e4  # absences at which a tangent is still well within HiGHS's range
_DEAREST = 1e6  # a changeover's time or cost is lowered to this, for the same reason
_MARGIN = 1e-5  # taken off, as a share and as an amount: a hundred times HiGHS's tolerances


def bound(problem: Problem, monitor: Monitor) -> float:
    """A cost that no plan can go below, counting the way into and out of every family."""
    cycle = _typical_cycle(problem)
    if not cycle:
        return 0.0
    flows, best = _Flows(problem, cycle, monitor), 0.0
    for number in range(_ROUNDS):
        if monitor.report("bound", number, _ROUNDS, np.inf):
            break
        if (found := flows.programme.solve()) is None:
            break
        best = found.objective + flows.constant
        # A solution may never come back at all, so absences are let grow only by doubling.
        if flows.tighten(found.values, min(2.0 ** (number + 1), _LONGEST)) <= _CLOSE * best:
            break
    return (best * (1 - _MARGIN) - _MARGIN) * flows.cost_unit


def _typical_cycle(problem: Problem) -> float:
    """Roughly the common cycle, in an order picked at random."""
    setups, size = problem.setups, problem.size
    allowed = np.isfinite(setups.time)
    cost, time = (
        size * np.median(table[allowed]) or size * table[allowed].mean()
        for table in (setups.cost, setups.time)
    )
    economic = paper.economic_period(cost, problem.slope.sum())
    return float(max(economic, paper.shortest_period(time, problem.spare)))


class _Flows:
    """The programme. Its attributes that name columns hold their numbers.

    An absence is of one kind: from a product between its runs, from a product between its visits,
    from a family, or from all outside a family. `count`, `away` and `least_away` are (kinds,), and
    `waits` is (kinds, products): who is not made meanwhile.
    """

    def __init__(self, problem: Problem, cycle: float, monitor: Monitor) -> None:
        self.problem, self.cycle, self.cost_unit = problem, cycle, cycle * problem.slope.sum()
        self.programme, limits = Programme(monitor, presolve="off"), problem.limits
        source, members = families(problem.setups)
        size, each = problem.size, np.arange(problem.size)

        before, after, time, cost, again, cleaned = self._changeovers(source)
        flow = self._columns(len(time), np.minimum(cost / cycle / self.cost_unit, _DEAREST))
        time = np.minimum(time / cycle, _DEAREST)
        if cleaned.any():
            between_cleans = problem.setups.clean_every * (limits.period or np.inf)
            self._rows(1, 0, cycle / between_cleans, (0, flow[cleaned], 1))
        self._rows(source.max() + 1, 0, 0, (before, flow, 1), (source[after], flow, -1))

        # (products,): the shares of time that each runs, and that it holds the line, idle or not.
        price = problem.running_cost / self.cost_unit
        running = self._columns(size, price, problem.load, problem.load + limits.room)
        holds, self.constant = self._columns(size), -price * problem.load.sum()
        self._rows(size, 0, np.inf, (each, holds, 1), (each, running, -1))
        self._rows(1, 1, 1, (0, holds, 1), (0, flow, time))
        self._rows(1, 0, limits.max_load, (0, running, 1), (0, flow, time))

        most_lots = np.where(limits.shortest > 0, cycle / np.maximum(limits.shortest, TINY), np.inf)
        lots, visits = self._columns(size, 0, 0, most_lots), self._columns(size)
        self._rows(size, 0, 0, (each, lots, -1), (after, flow, 1))
        self._rows(size, 0, 0, (each, visits, -1), (after, flow, ~again))
        between_runs, between_visits = self._columns(size), self._columns(size)
        self._rows(size, 1, 1, (each, between_runs, 1), (each, running, 1))
        own_setups = (after[again], flow[again], time[again])
        self._rows(size, 1, 1, (each, between_visits, 1), (each, holds, 1), own_setups)

        # (families,), from masks of shape (families, changeovers).
        count, kind = len(members), np.arange(len(members))
        starts = members[:, np.unique(source, return_index=True)[1][before]]
        ends, (family, member) = members[:, after], np.nonzero(members)
        entries, outside, inside = (self._columns(count) for _ in range(3))

        def over(mask: Array, coefficient: Array) -> tuple[Array, Array, Array]:
            rows, changeovers = np.nonzero(mask)
            return rows, flow[changeovers], coefficient[changeovers]

        held = (family, holds[member], 1)
        self._rows(count, 0, 0, (kind, entries, -1), over(~starts & ends, np.ones(len(flow))))
        self._rows(count, 1, 1, (kind, outside, 1), held, over(starts & ends, time))
        self._rows(count, 0, 0, (kind, inside, -1), held, over(starts | ends, time))

        self.count = np.concatenate([lots, visits, entries, entries])
        self.away = np.concatenate([between_runs, between_visits, outside, inside])
        self.waits = np.vstack([np.eye(size, dtype=bool)] * 2 + [members, ~members])
        self.least_away = ~self.waits @ problem.load

        # (products,): q²/φ, one over the longest cover, and the root of that cover.
        self._stock_price = problem.weight / (2 * (1 - problem.load)) * cycle / self.cost_unit
        self._root_price = problem.safety_factor * np.sqrt(cycle) / self.cost_unit
        served = self._root_price > 0
        self.constant += problem.safety_floor[~served].sum() / self.cost_unit
        least_root = (
            problem.safety_floor / self.cost_unit / np.where(served, self._root_price, np.inf)
        )
        self.stock = self._columns(size, self._stock_price)
        self.seldomest = self._columns(size, 0, cycle / limits.longest)
        self.root = self._columns(size, self._root_price, least_root)
        self._rows(size, 0, np.inf, (each, lots, 1), (each, self.seldomest, -1))
        for length in _FIRST_TANGENTS:
            self._add_tangents(each, size + each, np.full(size, length))

    def _columns(self, count: int, cost: Any = 0, low: Any = 0, high: Any = np.inf) -> Array:
        return self.programme.add_columns(np.full(count, cost, dtype=float), low, high)

    def _rows(self, count: int, low: Any, high: Any, *terms: Any) -> None:
        self.programme.add_rows(int(count), low, high, *terms)

    def _changeovers(self, source: Array) -> list[Array]:
        """Each one's source, its product, and the least time and least cost of its pairs; whether
        it is of a product to itself, and whether it goes through a clean.
        """
        setups, each = self.problem.setups, np.arange(self.problem.size)
        least = []
        for table in (setups.time, setups.cost):
            others = np.where(each == each[:, None], np.inf, table)
            least.append(np.array([others[source == s].min(axis=0) for s in np.unique(source)]))
        before, after = np.nonzero(np.isfinite(least[0]))
        kinds = [
            (before, after, least[0][before, after], least[1][before, after], False, False),
            (source, each, setups.time.diagonal(), setups.cost.diagonal(), True, False),
        ]
        if fresh := setups.after_clean:
            others = np.bincount(source)[:, None] > (np.unique(source)[:, None] == source)
            before, after = np.nonzero(others)
            kinds += [
                (before, after, fresh.least_time[after], fresh.least_cost[after], False, True),
                (source, each, fresh.least_time, fresh.least_cost, True, True),
            ]
        columns = zip(*(np.broadcast_arrays(*kind) for kind in kinds), strict=True)
        return [np.concatenate(column) for column in columns]

    def _add_tangents(self, products: Array, kinds: Array, length: Array) -> None:
        """q²/φ ≥ 2·t·q − t²·φ, which is exact where an absence lasts t."""
        new = np.arange(len(products))
        away, count = (new, self.away[kinds], -2 * length), (new, self.count[kinds], length**2)
        self._rows(len(new), 0, np.inf, (new, self.stock[products], 1), away, count)

    def tighten(self, values: Array, longest: float) -> float:
        """Add each product's most broken rows. Returns about how much cost the solution hides."""
        count, away = np.maximum(values[self.count], TINY), values[self.away]
        length = (away / count).clip(_SHORTEST, longest)
        stock = np.where(self.waits, (2 * length * away - length**2 * count)[:, None], 0)
        hidden = np.maximum(stock.max(axis=0) - values[self.stock], 0) * self._stock_price
        short = np.flatnonzero(hidden > _CLOSE * hidden.max())
        kinds = stock.argmax(axis=0)[short]
        self._add_tangents(short, kinds, length[kinds])
        return float(hidden.sum()) + self._tighten_covers(values, count, longest)

    def _tighten_covers(self, values: Array, count: Array, longest: float) -> float:
        """Some lot outlasts the mean absence, which counts for safety stock and maximum cover."""
        problem, seldomest = self.problem, values[self.seldomest]
        matters = (self._root_price > 0) | np.isfinite(problem.limits.longest)
        allowed = np.where(self.waits, (count / self.least_away)[:, None], np.inf)
        most = allowed.min(axis=0) * (1 - problem.load)
        over = np.flatnonzero(matters & (seldomest > most * (1 + _CLOSE)))
        new, kinds = np.arange(len(over)), allowed.argmin(axis=0)[over]
        absences = (new, self.count[kinds], 1 - problem.load[over])
        covers = (new, self.seldomest[over], -self.least_away[kinds])
        self._rows(len(new), 0, np.inf, absences, covers)

        # √T ≥ 1.5·√t − t·√t/(2·T), which is exact at a cover of t.
        cover = (1 / np.maximum(np.minimum(seldomest, most), TINY)).clip(_SHORTEST, longest)
        hidden = np.maximum(np.sqrt(cover) - values[self.root], 0) * self._root_price
        short = np.flatnonzero(hidden > _CLOSE * hidden.max())
        new, root = np.arange(len(short)), np.sqrt(cover[short])
        terms = (new, self.root[short], 1), (new, self.seldomest[short], root**3 / 2)
        self._rows(len(new), 1.5 * root, np.inf, *terms)
        too_seldom = most * problem.limits.longest < self.cycle * (1 - _CLOSE)
        return np.inf if too_seldom.any() else float(hidden.sum())
