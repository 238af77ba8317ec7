"""Branch and bound over the multipliers: the proven optimum of the paper's model.

Products are fixed one by one, in the order in which they are picked for slowing. For a period B
and a price on period 1's time, the open products no longer interact, which gives a bound. 1/B is
replaced by its tangent on each interval of a grid; the bound is then concave along the interval, so
its two ends speak for all of it. It leaves the running cost out, which can only lower it.

It needs setups that do not depend on the product before.
"""

from functools import lru_cache

import numpy as np

from elsp.solvers import costs, paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.basic_period.model import MULTIPLIERS, NOISE, Model, cost_of, slowed_shares
from elsp.solvers.economic import economic_cover
from elsp.solvers.monitor import Monitor

EFFORT = 60_000_000  # in genes of the nodes visited
_CHUNK = 256  # nodes that are bounded in one go; a call's overhead counts as this many more
_LEAST_GENES = 12  # that a node counts as, since its bound takes time however shallow it is
_NO_GAIN = 1e-10  # a node whose bound is within this share of the best cost is dropped
_INTERVAL = 0.1  # of the grid, in the logarithm of B: the tangent is then within 0.3%
_MOST_INTERVALS = 200
_PRICES = np.array([0, 0.1, 0.3, 1, 2, 4, 10, 30])  # on period 1's time, in holding slopes
_KEPT_TABLES = 2048


def prove(model: Model, levels: Array, monitor: Monitor) -> tuple[Array, bool]:
    """Improve on `levels` if that is possible. The flag says whether the whole tree was seen."""
    limits = model.problem.limits
    if model.problem.load @ MULTIPLIERS[limits.lowest_level] >= limits.max_load - NOISE:
        return levels, True  # nothing fits
    levels = min(levels, limits.lowest_level, key=model.cost)
    best = model.cost(levels)
    tree = _Tree(model, best)
    stack, spent = [np.zeros((1, 0), dtype=np.int8)], 0
    while stack:
        if spent >= EFFORT or monitor.report("proof", spent, EFFORT, best):
            return levels, False
        nodes = tree.branch(stack.pop())
        spent += (len(nodes) + _CHUNK) * max(_LEAST_GENES, nodes.shape[1])
        if not len(nodes):
            continue
        if nodes.shape[1] == model.problem.size:
            leaves = nodes[:, tree.order.argsort()]
            scores = model.score(leaves)
            if cost_of(scores.min()) < best:
                best, levels = float(scores.min()), leaves[scores.argmin()].astype(int)
            continue
        bounds = tree.bound(nodes)
        hopeful = nodes[bounds.argsort(kind="stable")[: (bounds < best * (1 - _NO_GAIN)).sum()]]
        stack += [hopeful[i : i + _CHUNK] for i in reversed(range(0, len(hopeful), _CHUNK))]
    return levels, True


class _Tree:
    """`nodes` are (nodes, depth): the levels of the first products of `order`.

    All that is by product is in that order. `periods` is (ends,): both ends of each interval, and
    `starts` and `ends` give each one's own interval.
    """

    def __init__(self, model: Model, incumbent: float) -> None:
        problem, limits = self.problem, self.limits = model.problem, model.problem.limits
        self.setup_time, self.slows = model.setup_time, problem.slows
        others = np.flatnonzero(limits.room == 0)
        others = others[np.argsort(-(problem.setup_cost * problem.slope)[others], stable=True)]
        order = self.order = np.concatenate([model.priority, others])
        self.lowest, self.top = limits.lowest_level[order], model.top_levels(tight=True)[order]
        self.terms = model.terms[:, order, : self.top.max() + 1]
        self.densest = self.terms[:, np.arange(problem.size), self.lowest]
        self.room = limits.room[order]
        self.gain = costs.slowing_gain(problem.weight[order], 1.0, 0.0) * (self.room > 0)

        edges = self._period_grid(incumbent)
        self.starts, self.ends = np.repeat(edges[:-1], 2), np.repeat(edges[1:], 2)
        self.periods = np.column_stack([edges[:-1], edges[1:]]).ravel()
        middle = (self.starts + self.ends) / 2
        self.inverse = (2 - self.periods / middle) / middle

        # (products, levels, ends): safety stock, or infinity where the limits bar the level.
        level = np.arange(self.terms.shape[2])[:, None]
        k, column = MULTIPLIERS[level], (order, None, None)
        barred = (
            (k * self.ends * (1 + ROUNDING) < limits.shortest[column])
            | (k * self.starts > limits.longest[column] * (1 + ROUNDING))
            | (level > self.top[:, None, None])
            | (level < self.lowest[:, None, None])
        )
        floor, factor = problem.safety_floor[column], problem.safety_factor[column]
        # One of the two for a whole interval, which keeps the bound concave.
        safety = np.where(
            factor**2 * k * middle > floor**2, factor * np.sqrt(k * self.periods), floor
        )
        self.own = np.where(barred, np.inf, safety)
        self.has_own = limits.on_lots or bool(safety.any())
        self.prices = problem.slope.sum() * _PRICES
        self.open_cost = lru_cache(maxsize=_KEPT_TABLES)(self._open_cost)

    def _period_grid(self, incumbent: float) -> Array:
        """Past eq. 13 and the minimum lots there is no idle time, so cost is at least B·Σslope."""
        problem, limits = self.problem, self.limits
        if limits.period:
            return np.full(2, limits.period)
        setup_cost, slope, _ = self.terms[:, np.arange(problem.size), self.top].sum(axis=1)
        factor = problem.safety_factor[self.order] @ np.sqrt(MULTIPLIERS[self.top])
        low: float = max(
            float(economic_cover(setup_cost, slope, factor)), self.setup_time / problem.usable
        )
        low = min(low, (limits.longest[self.order] / MULTIPLIERS[self.top]).min())
        setup_cost, slope, _ = self.densest.sum(axis=1)
        economic = paper.economic_period(setup_cost, slope)
        high: float = max(economic, incumbent / slope, *limits.shortest)
        high = max(low, min(high, limits.longest.min()))
        return np.geomspace(
            low, high, min(_MOST_INTERVALS, int(np.log(high / low) / _INTERVAL) + 2)
        )

    def branch(self, nodes: Array) -> Array:
        """Each node with each level of the next product, unless that must overload period 1."""
        depth = nodes.shape[1]
        choices = np.arange(self.lowest[depth], self.top[depth] + 1, dtype=np.int8)
        grown = np.column_stack([nodes.repeat(len(choices), axis=0), np.tile(choices, len(nodes))])
        load = self.terms[2, np.arange(depth + 1), grown].sum(axis=1)
        return grown[load + self.densest[2, depth + 1 :].sum() < self.limits.max_load + ROUNDING]

    def _open_cost(self, depth: int, premium: float) -> Array:
        """(prices, ends): the least that the products from `depth` on can cost."""
        setup_cost, slope, load = self.terms[:, depth:, :, None]
        base = self.own[depth:] + setup_cost * self.inverse + slope * self.periods
        priced = (base + (premium + price) * load * self.periods for price in self.prices)
        return np.array([cost.min(axis=1).sum(axis=0) for cost in priced])

    def bound(self, nodes: Array) -> Array:
        """(nodes,): no plan that begins with these levels costs less."""
        depth = nodes.shape[1]
        setup_cost, slope, load = self.terms[:, np.arange(depth), nodes].sum(axis=2)
        open_setup_cost, open_slope, open_load = self.densest[:, depth:].sum(axis=1)
        free = self.limits.max_load - load
        # These two are (nodes, ends), and count only the products that are settled.
        idle = paper.idle_time(self.setup_time, free[:, None], self.periods)
        settled = np.outer(setup_cost, self.inverse) + np.outer(slope, self.periods)
        settled[np.outer(free - open_load + ROUNDING, self.ends) < self.setup_time] = np.inf
        if self.has_own:
            settled += self.own[np.arange(depth), nodes].sum(axis=1)

        def priced(rows: Array | slice, premium: float) -> Array:
            """(nodes, prices, ends). Valid if a unit of idle time saves no more than `premium`."""
            earned = (premium + self.prices)[:, None] * idle[rows, None]
            return settled[rows, None] + self.open_cost(depth, premium) - earned

        def by_interval(bounds: Array) -> Array:
            return np.minimum(bounds[..., ::2], bounds[..., 1::2]).max(axis=1)

        at_top_speed = priced(slice(None), 0.0)
        bounds = by_interval(at_top_speed)
        if self.slows:
            per_idle, per_period = self._most_saved(nodes)
            slowing = by_interval(at_top_speed - np.outer(per_period, self.periods)[:, None])
            for premium in np.unique(per_idle):
                rows = per_idle == premium
                slowing[rows] = np.maximum(slowing[rows], by_interval(priced(rows, premium)))
            idle_until = paper.economic_period(setup_cost + open_setup_cost, slope + open_slope)
            idle_until = np.maximum(idle_until, self.limits.period or self.limits.shortest.max())
            bounds = np.where(self.starts[::2] <= idle_until[:, None], slowing, bounds)
        return bounds.min(axis=1)

    def _most_saved(self, nodes: Array) -> tuple[Array, Array]:
        """Two caps on the saving: per unit of idle time, and (from minimum speeds) of period."""
        depth = nodes.shape[1]
        gains, lowest = slowed_shares(nodes) * self.gain[:depth], nodes.min(axis=1)
        per_idle = gains.sum(axis=1) + self.gain[depth] * lowest / 2
        open_most = (self.gain * self.room)[depth:].max() * (MULTIPLIERS[lowest] - 1) / 2
        return per_idle, (gains * MULTIPLIERS[nodes]) @ self.room[:depth] + open_most
