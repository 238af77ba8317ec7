"""Branch and bound over the multipliers: the proven optimum of the paper's model.

Products are settled one by one, in the order in which they are picked for slowing. For a period B
and a price on period 1's time, the open products no longer interact, which gives a bound: see
docs/method.md. 1/B is replaced by its tangent on each interval of a grid. The bound is then concave
along the interval, and so lowest at one of its ends. Leaving out the running cost only lowers it.

It needs setups that do not depend on the product before.
"""

from functools import lru_cache

import numpy as np

from elsp.solvers import costs, paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.basic_period.model import NOISE, SHORTEST_SHARE, Model, cost_of
from elsp.solvers.basic_period.slowing import slowed_shares
from elsp.solvers.economic import economic_cover
from elsp.solvers.monitor import Monitor

EFFORT = 60_000_000  # in genes of the nodes visited
_CHUNK = 256  # nodes that are branched in one go; a call's overhead counts as this many more
_MOST_CHILDREN = 4096  # of one chunk, which is smaller where a product has many levels
_LEAST_GENES = 12  # that a node counts as, since its bound takes time however shallow it is
_NO_GAIN = 1e-10  # a node whose bound is within this share of the best cost is dropped
# The grid's step, in the logarithm of B. The tangent is then within 0.3% of 1/B. Where levels lie
# closer than powers of two, so do their costs, and the finer step keeps it within 0.02%.
_INTERVAL, _FINE_INTERVAL = 0.1, 0.025
_MOST_INTERVALS = 200
_PRICES = np.array([0, 0.1, 0.3, 1, 2, 4, 10, 30])  # on period 1's time, in holding slopes
_PREMIUM_STEP = 1.25  # the worth of idle time is rounded up to a power of this, to share tables
_KEPT_TABLES = 2048


def prove(model: Model, levels: Array, monitor: Monitor) -> tuple[Array, bool]:
    """Improve on `levels` if that is possible. The flag says whether the whole tree was seen."""
    limits = model.problem.limits
    if model.problem.load @ limits.lowest_multiplier >= limits.max_load - NOISE:
        return levels, True  # nothing fits
    levels = min(levels, model.lowest_levels, key=lambda row: model.score(row[None])[0])
    best = model.cost(levels)
    tree = _Tree(model, best)
    # Each entry is some nodes, and the intervals of the grid in which they may still win.
    stack, spent = [(np.zeros((1, 0), dtype=np.int16), np.arange(len(tree.periods) // 2))], 0
    while stack:
        if spent >= EFFORT or monitor.report("proof", spent, EFFORT, best):
            return levels, False
        parents, intervals = stack.pop()
        nodes = tree.branch(parents)
        spent += (len(nodes) + _CHUNK) * max(_LEAST_GENES, nodes.shape[1])
        if not len(nodes):
            continue
        if nodes.shape[1] == model.problem.size:
            leaves = nodes[:, tree.order.argsort()]
            scores = model.score(leaves)
            if cost_of(scores.min()) < best:
                best, levels = float(scores.min()), leaves[scores.argmin()].astype(int)
            continue
        bounds = tree.bound(nodes, intervals)
        may_win = bounds < best * (1 - _NO_GAIN)
        hopeful = bounds.min(axis=1).argsort(kind="stable")[: may_win.any(axis=1).sum()]
        step = min(_CHUNK, _MOST_CHILDREN // tree.choices(nodes.shape[1]).size)
        chunks = (hopeful[i : i + step] for i in reversed(range(0, len(hopeful), step)))
        stack += [(nodes[chunk], intervals[may_win[chunk].any(axis=0)]) for chunk in chunks]
    return levels, True


class _Tree:
    """`nodes` are (nodes, depth): the levels of the first products of `order`.

    All that is by product is in that order. `periods` is (ends,): both ends of each interval, and
    `starts` and `ends` give each one's own interval.
    """

    def __init__(self, model: Model, incumbent: float) -> None:
        problem, limits = self.problem, self.limits = model.problem, model.problem.limits
        self.setup_time, self.slows, self.nested = model.setup_time, problem.slows, model.nested
        others = np.flatnonzero(limits.room == 0)
        others = others[np.argsort(-(problem.setup_cost * problem.slope)[others], stable=True)]
        order = self.order = np.concatenate([model.priority, others])
        self.lowest, self.top = model.lowest_levels[order], model.top_levels(tight=True)[order]
        self.k = model.multipliers[: self.top.max() + 1]
        self.terms = model.terms[:, order, : len(self.k)]
        self.densest = self.terms[:, np.arange(problem.size), self.lowest]
        self.room = limits.room[order]
        self.gain = costs.slowing_gain(problem.weight[order], 1.0, 0.0) * (self.room > 0)

        longest = np.broadcast_to(limits.longest_at(self.k[:, None]), (len(self.k), problem.size))
        self.longest = longest.T[order]  # (products, levels)
        edges = self._period_grid(incumbent)
        self.starts, self.ends = np.repeat(edges[:-1], 2), np.repeat(edges[1:], 2)
        self.periods = np.column_stack([edges[:-1], edges[1:]]).ravel()
        middle = (self.starts + self.ends) / 2
        self.inverse = (2 - self.periods / middle) / middle

        # (products, levels, ends): safety stock, or infinity where the limits bar the level.
        level, k, column = np.arange(len(self.k))[:, None], self.k[:, None], (order, None, None)
        barred = (
            (k * self.ends * (1 + ROUNDING) < limits.shortest[column])
            | (k * self.starts > self.longest[..., None] * (1 + ROUNDING))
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
        self.least_cost = lru_cache(maxsize=_KEPT_TABLES)(self._least_cost)
        self.open_cost = lru_cache(maxsize=_KEPT_TABLES)(self._open_cost)

        # (products, levels, intervals): the least mean stock, as a share of each limit. The peak
        # of pallets is no lower than their mean.
        self.stock_shares = []
        for limit in (each for each in (limits.value, limits.pallets) if each.given):
            cover = k * edges[:-1]
            held = costs.holding_slope(limit.weight, problem.load)[column] * cover
            held += costs.safety_cost(limit.floor[column], limit.factor[column], cover)
            self.stock_shares.append(np.where(barred[..., ::2], np.inf, held / limit.most))

    def _period_grid(self, incumbent: float) -> Array:
        """Past eq. 13 and the minimum lots there is no idle time, so cost is at least B·Σslope."""
        problem, limits, products = self.problem, self.limits, np.arange(self.problem.size)
        if limits.period:
            return np.full(2, limits.period)
        setup_cost, slope, _ = self.terms[:, products, self.top].sum(axis=1)
        sparsest = np.empty(problem.size)
        sparsest[self.order] = self.k[self.top]
        low = float(economic_cover(setup_cost, slope, problem.safety_factor @ np.sqrt(sparsest)))
        fitting = max(self.setup_time / problem.usable, (limits.shortest / sparsest).max())
        if limits.on_stock:  # that may shorten the period, but not until setups alone cost more
            low = max(setup_cost / incumbent, 0 if fitting else low * SHORTEST_SHARE)
        low = max(low, fitting)
        low = min(low, float(limits.period_range(sparsest)[1]))
        setup_cost, slope, _ = self.densest.sum(axis=1)
        economic = paper.economic_period(setup_cost, slope)
        high: float = max(economic, incumbent / slope, *limits.shortest)
        for limit in (limits.value, limits.pallets):
            sawtooths = costs.holding_slope(limit.weight, problem.load) @ limits.lowest_multiplier
            high = min(high, float(limit.longest_period(limits.lowest_multiplier, sawtooths)))
        high = max(low, min(high, limits.longest.min()))
        count = np.log(high / low) / (_INTERVAL if self.nested else _FINE_INTERVAL)
        return np.geomspace(low, high, int(min(_MOST_INTERVALS, count + 2)))

    def choices(self, depth: int) -> Array:
        return np.arange(self.lowest[depth], self.top[depth] + 1, dtype=np.int16)

    def branch(self, nodes: Array) -> Array:
        """Each node with each level of the next product, unless that must overload period 1."""
        depth = nodes.shape[1]
        choices = self.choices(depth)
        load = self.terms[2, np.arange(depth), nodes].sum(axis=1)
        load = load[:, None] + self.terms[2, depth, choices] + self.densest[2, depth + 1 :].sum()
        parent, choice = np.nonzero(load < self.limits.max_load + ROUNDING)
        return np.column_stack([nodes[parent], choices[choice]])

    def _open_cost(self, depth: int, premium: float) -> Array:
        """(prices, ends): the least that the products from `depth` on can cost."""
        total = np.zeros((len(self.prices), len(self.periods)))
        for place in range(depth, self.problem.size):
            total += self.least_cost(place, premium)
        return total

    def _least_cost(self, place: int, premium: float) -> Array:
        """(prices, ends): one product at its best level."""
        setup_cost, slope, load = self.terms[:, place, : self.top[place] + 1, None]
        base = self.own[place, : len(load)] + setup_cost * self.inverse + slope * self.periods
        return (base + (premium + self.prices)[:, None, None] * (load * self.periods)).min(axis=1)

    def bound(self, nodes: Array, intervals: Array) -> Array:
        """(nodes, intervals): no plan that begins with these levels costs less there."""
        depth, at = nodes.shape[1], (2 * intervals[:, None] + [0, 1]).ravel()
        settled_levels, periods = (np.arange(depth), nodes), self.periods[at]
        setup_cost, slope, load = self.terms[:, *settled_levels].sum(axis=2)
        open_setup_cost, open_slope, open_load = self.densest[:, depth:].sum(axis=1)
        free = self.limits.max_load - load
        # These two are (nodes, ends), and count only the products that are settled.
        idle = paper.idle_time(self.setup_time, free[:, None], periods)
        settled = np.outer(setup_cost, self.inverse[at]) + np.outer(slope, periods)
        settled[np.outer(free - open_load + ROUNDING, self.ends[at]) < self.setup_time] = np.inf
        if self.has_own:
            settled += self.own[:depth, :, at][settled_levels].sum(axis=1)

        def priced(rows: Array | slice, premium: float) -> Array:
            """(nodes, prices, ends). Valid if a unit of idle time saves no more than `premium`."""
            earned = (premium + self.prices)[:, None] * idle[rows, None]
            return settled[rows, None] + self.open_cost(depth, premium)[:, at] - earned

        def by_interval(bounds: Array) -> Array:
            return np.minimum(bounds[..., ::2], bounds[..., 1::2]).max(axis=1)

        at_top_speed = priced(slice(None), 0.0)
        bounds = by_interval(at_top_speed)
        if self.slows:
            per_idle, per_period = self._most_saved(nodes)
            slowing = by_interval(at_top_speed - np.outer(per_period, periods)[:, None])
            for premium in np.unique(per_idle):
                rows = per_idle == premium
                slowing[rows] = np.maximum(slowing[rows], by_interval(priced(rows, premium)))
            idle_until = paper.economic_period(setup_cost + open_setup_cost, slope + open_slope)
            idle_until = np.maximum(idle_until, self.limits.period or self.limits.shortest.max())
            bounds = np.where(self.starts[at[::2]] <= idle_until[:, None], slowing, bounds)
        for shares in self.stock_shares:
            least = shares[:depth, :, intervals][settled_levels].sum(axis=1)
            least += shares[depth:, :, intervals].min(axis=1).sum(axis=0)
            bounds[least > 1 + ROUNDING] = np.inf
        return bounds

    def _most_saved(self, nodes: Array) -> tuple[Array, Array]:
        """Two caps on the saving: per unit of idle time, and (from minimum speeds) of period.

        An open product is slowed only in periods that make none of the settled ones.
        """
        depth, k = nodes.shape[1], self.k[nodes]
        # A last product that is made in every period would be slowed in all of those.
        shares = slowed_shares(np.column_stack([k, np.ones(len(k))]), self.nested)
        gains, left = shares[:, :-1] * self.gain[:depth], shares[:, -1]
        per_idle, per_period = gains.sum(axis=1), (gains * k) @ self.room[:depth]
        by_room = (self.gain * self.room)[depth:]
        if not self.nested:
            per_idle = per_idle + left * self.gain[depth:].sum()
            steps = np.ceil(np.log(per_idle / self.gain[0]) / np.log(_PREMIUM_STEP) - NOISE)
            per_period += left * (by_room @ self.k[self.top[depth:]])
            return self.gain[0] * _PREMIUM_STEP**steps, per_period
        # They save most by taking the levels below the lowest settled one, a level each.
        step_shares, lowest = np.append(0, 1 - self.k[:-1] / self.k[1:]), nodes.min(axis=1)
        per_idle += self.gain[depth] * step_shares.cumsum()[lowest]
        per_period += by_room.max() * (step_shares * np.roll(self.k, 1)).cumsum()[lowest]
        return per_idle, per_period
