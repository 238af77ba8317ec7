"""The bound that counts waiting: while one product runs slowly, all the others are away as long.

For each product j and length ℓ, the share of time in others' turns that are busy for more than ℓ is
at most the share that j is away for ℓ or more. A linear programme mixes turns under these rules,
and its duals are prices. The bound is the sum of each product's cheapest turn at those prices, and
holds whatever the prices are. A first, coarse pass shows at which lengths the rules bite.
"""

from typing import NamedTuple

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.bounds.plain import relax
from elsp.solvers.bounds.turns import Turns
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme

MOST_PRODUCTS = 40  # the gain shrinks as lines grow, and the time does not
_COARSE = np.geomspace(0.04, 25, 13)  # lengths, in typical cycles
# The second pass has about this many rules (products times lengths), within this range of lengths.
_RULES, _FEWEST_LENGTHS, _MOST_LENGTHS = 360, 14, 48
_ROUNDS = 20  # of a pass
_COARSE_GAP, _FINE_GAP = 3e-3, 4e-4  # a pass ends once the bound is this near its programme
_NEW_TURNS = 12  # for each product and round
_SPREAD = (0.5, 1.0, 0.5)  # a step's neighbours share in its importance
_EVERYWHERE = 0.03  # of the greatest importance: what every step gets
_NO_TURN = 100.0  # a product may go unmade at this many plain bounds, so there is always a solution
_MARGIN = 1e-8  # taken off for rounding, as a share


class Prices(NamedTuple):
    """Of a share of the line's time, and, (products, steps), of a share of each one's time away."""

    line: float
    away: Array

    @property
    def busy(self) -> Array:
        """(products, steps): being busy takes the line, and keeps all the others away."""
        return self.line + self.away.sum(axis=0) - self.away


def may_help(problem: Problem) -> bool:
    """Whether this bound could be higher than the plain one.

    At top speed no run is long enough for the rules to bite. They do not know of cleans, and their
    cheapest turns are those at one speed.
    """
    if problem.setups.after_clean or problem.two_speeds:
        return False
    has_setups = bool((problem.setup_cost + problem.setup_time).any())
    return problem.slows and has_setups and problem.size <= MOST_PRODUCTS


def bound(problem: Problem, monitor: Monitor) -> float:
    """A cost that no plan can go below, counting how long products wait for a slow run."""
    typical = _typical_cycle(problem)
    coarse = Mix(problem, typical * _COARSE, monitor)
    best = coarse.improve(_COARSE_GAP)
    if coarse.importance.any() and not monitor.stopped:
        count = int(np.clip(_RULES // problem.size, _FEWEST_LENGTHS, _MOST_LENGTHS))
        fine = Mix(problem, typical * _refined(coarse.importance, count), monitor)
        best = max(best, fine.improve(_FINE_GAP))
    return best * (1 - _MARGIN)


def _typical_cycle(problem: Problem) -> float:
    """The geometric mean of the plain bound's cycles, in which each counts by its holding cost."""
    cycles = relax(problem).cycles
    return float(np.exp(np.average(np.log(cycles), weights=problem.slope * cycles)))


def _refined(importance: Array, count: int) -> Array:
    """Lengths that lie closest in the coarse steps that matter most."""
    ratio = _COARSE[1] / _COARSE[0]
    ends = np.log([_COARSE[0] / ratio, *_COARSE, _COARSE[-1] * ratio])
    passed = np.append(0, (importance + _EVERYWHERE * importance.max()).cumsum())
    return np.exp(np.interp((np.arange(count) + 0.5) / count * passed[-1], passed, ends))


class Mix:
    """The programme: a column is one turn, and its value the share of its product's time.

    The rule for a length is kept by a chain: from the longest step down, each row passes on the
    time away that no other product's turn has needed. Costs are in plain bounds.

    `importance` is (steps,): about how much is lost by not dividing each step further.
    """

    def __init__(self, problem: Problem, lengths: Array, monitor: Monitor) -> None:
        self.problem, self.monitor, self.turns = problem, monitor, Turns(problem, lengths)
        size, steps, self._unit = problem.size, len(lengths) + 1, relax(problem).bound
        self.importance = np.zeros(steps)
        # A price on a length that nearly every turn exceeds is only the line's price again.
        self._tells_apart = np.minimum(np.append(lengths, np.inf) / _typical_cycle(problem), 1) ** 2
        # New columns leave the last basis feasible, which suits the primal simplex method (4).
        self._programme = programme = Programme(monitor, presolve="off", simplex_strategy=4)
        self._whole = programme.add_rows(size, 1, 1)
        self._line = programme.add_rows(1, -np.inf, problem.limits.max_load)[0]
        self._busy = programme.add_rows(steps, 0, 0)
        self._waits = programme.add_rows(size * steps, 0, 0).reshape(size, steps)

        each, cells = np.arange(steps), np.arange(size * steps).reshape(size, steps)
        totals = (each, self._busy, 1), (each, self._waits, -1)
        self._all_busy = programme.add_columns(np.zeros(steps), -np.inf, np.inf, *totals)
        chain = (cells, self._waits, -1), (cells[:, 1:], self._waits[:, :-1], 1)
        spare = np.where(cells % steps, 0, -np.inf).ravel()  # step 0 has no length, and so no rule
        programme.add_columns(np.zeros(size * steps), spare, np.inf, *chain)
        programme.add_columns(np.full(size, _NO_TURN), 0, np.inf, (np.arange(size), self._whole, 1))

        edges = self.turns.edges
        self._by_step = np.flatnonzero(np.diff(edges.product * steps + edges.busy_step, prepend=-1))
        self._by_product = np.flatnonzero(np.diff(edges.product, prepend=-1))

    def improve(self, gap: float) -> float:
        """The best bound seen: solve, price every turn, add those that would pay, and repeat."""
        size, steps = self._waits.shape
        prices = Prices(relax(self.problem).price, np.zeros((size, steps)))
        best = self.offer(prices, np.full(size, np.inf), steps)
        for number in range(_ROUNDS):
            if self.monitor.report("bound", number, _ROUNDS, np.inf):
                break
            if (found := self._programme.solve()) is None:
                break
            duals = found.duals * self._unit
            away = np.maximum.accumulate(duals[self._waits].clip(0), axis=1)
            prices = Prices(max(-duals[self._line], 0), away)
            best = max(best, self.offer(prices, duals[self._whole], _NEW_TURNS))
            rise = np.convolve(np.diff(away.sum(axis=0), prepend=0), _SPREAD, "same")
            busy = np.convolve(found.values[self._all_busy].clip(0), _SPREAD, "same")
            self.importance = np.sqrt(rise * busy * self._tells_apart)
            if best >= found.objective * self._unit * (1 - gap):
                break
        return best

    def offer(self, prices: Prices, to_beat: Array, most: int) -> float:
        """The bound at these prices. Each product's `most` best turns below `to_beat` are added."""
        busy, cost, priced = self.turns.cheapest(prices.busy, prices.away)
        chosen = self._best_turns(priced, to_beat, most)
        new, edges, busy = np.arange(len(chosen)), self.turns.edges.only(chosen), busy[chosen]
        self._programme.add_columns(
            np.minimum(cost[chosen] / self._unit, _NO_TURN**3),
            0,
            np.inf,
            (new, self._whole[edges.product], 1),
            (new, self._line, busy),
            (new, self._busy[edges.busy_step], -busy),
            (new, self._waits[edges.product, edges.busy_step], busy),
            (new, self._waits[edges.product, edges.away_step], 1 - busy),
        )
        cheapest = np.minimum.reduceat(priced, self._by_product).sum()
        return float(cheapest - prices.line * self.problem.limits.max_load)

    def _best_turns(self, priced: Array, to_beat: Array, most: int) -> Array:
        """Their edges. Each is the best in its step of L, so that they differ."""
        product = self.turns.edges.product
        least = np.minimum.reduceat(priced, self._by_step)
        best = np.flatnonzero(priced == least.repeat(np.diff(self._by_step, append=len(priced))))
        best = best[best.searchsorted(self._by_step)]
        best = best[least < to_beat[product[best]]]
        best = best[np.lexsort((priced[best], product[best]))]
        return best[np.arange(len(best)) - product[best].searchsorted(product[best]) < most]
