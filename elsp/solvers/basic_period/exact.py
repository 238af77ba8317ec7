"""Branch and bound over the multipliers: the proven optimum of the paper's model.

Products are fixed one by one, in the order in which they are picked for slowing. For a period B
and a price on period 1's time, the open products no longer interact, which gives a bound. 1/B is
replaced by its tangent on each stretch of a grid; the bound is then concave along the stretch, so
its two ends speak for all of it.
"""

from functools import lru_cache

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.basic_period.model import Model, cost_of, slowed_shares
from elsp.solvers.monitor import Monitor

EFFORT = 60_000_000  # in genes of the nodes visited
_CHUNK = 256


def prove(model: Model, levels: Array, monitor: Monitor) -> tuple[Array, bool]:
    """Improve on `levels` if that is possible. The flag says whether the whole tree was seen."""
    best = cost_of(model.score(levels[None])[0])
    tree = _Tree(model, best)
    stack, spent = [np.zeros((1, 0), dtype=np.int8)], 0
    while stack:
        if spent >= EFFORT or monitor.report("proof", spent, EFFORT, best):
            return levels, False
        nodes = tree.branch(stack.pop())
        spent += (len(nodes) + _CHUNK) * max(12, nodes.shape[1])
        if not len(nodes):
            continue
        if nodes.shape[1] == model.problem.size:
            leaves = nodes[:, tree.order.argsort()]
            scores = model.score(leaves)
            if cost_of(scores.min()) < best:
                best, levels = float(scores.min()), leaves[scores.argmin()].astype(int)
            continue
        bounds = tree.bound(nodes)
        hopeful = nodes[bounds.argsort(kind="stable")[: (bounds < best * (1 - 1e-10)).sum()]]
        stack += [hopeful[i : i + _CHUNK] for i in reversed(range(0, len(hopeful), _CHUNK))]
    return levels, True


class _Tree:
    def __init__(self, model: Model, incumbent: float) -> None:
        problem = self.problem = model.problem
        self.setups, self.slowable = model.setups, len(model.priority)
        others = np.flatnonzero(problem.limits.room == 0)
        others = others[np.argsort(-(problem.setup_cost * problem.slope)[others], stable=True)]
        self.order = np.concatenate([model.priority, others])
        self.top = model.top_levels(tight=True)[self.order]
        self.terms = model.terms[:, self.order, : self.top.max() + 1]
        self.worth = (problem.weight * (problem.limits.room > 0))[self.order] / 2
        self.stretch = problem.limits.room[self.order]

        edges = self._period_grid(incumbent)
        self.starts, self.ends = np.repeat(edges[:-1], 2), np.repeat(edges[1:], 2)
        self.periods = np.column_stack([edges[:-1], edges[1:]]).ravel()
        middle = (self.starts + self.ends) / 2
        self.inverse = (2 - self.periods / middle) / middle
        k = 2.0 ** np.arange(self.terms.shape[2])[:, None]
        self.barred = (
            (k * self.ends * (1 + ROUNDING) < problem.limits.shortest[self.order, None, None])
            | (k * self.starts > problem.limits.longest[self.order, None, None] * (1 + ROUNDING))
            | (k > 2.0 ** self.top[:, None, None])
        )
        self.prices = problem.slope.sum() * np.array([0, 0.1, 0.3, 1, 2, 4, 10, 30])
        self.open_cost = lru_cache(maxsize=2048)(self._open_cost)

    def _period_grid(self, incumbent: float) -> Array:
        """Past eq. 13 and the minimum lots there is no idle time, so cost is at least B·Σslope."""
        problem = self.problem
        if problem.limits.period:
            return np.full(2, problem.limits.period)
        sparsest = self.terms[:, np.arange(problem.size), self.top].sum(axis=1)
        densest = self.terms[:, :, 0].sum(axis=1)
        low = max(np.sqrt(sparsest[0] / sparsest[1]), self.setups / problem.spare)
        low = min(low, (problem.limits.longest[self.order] / 2.0**self.top).min())
        high = max(
            np.sqrt(densest[0] / densest[1]), incumbent / densest[1], problem.limits.shortest.max()
        )
        high = max(low, min(high, problem.limits.longest.min()))
        return np.geomspace(low, high, min(200, int(np.log(high / low) / 0.1) + 2))

    def branch(self, nodes: Array) -> Array:
        depth = nodes.shape[1]
        choices = np.arange(self.top[depth] + 1, dtype=np.int8)
        grown = np.column_stack([nodes.repeat(len(choices), axis=0), np.tile(choices, len(nodes))])
        load = self.terms[2, np.arange(depth + 1), grown].sum(axis=1)
        return grown[load + self.terms[2, depth + 1 :, 0].sum() < 1 + ROUNDING]

    def _open_cost(self, depth: int, premium: float) -> Array:
        """By price and period: the least that the products from `depth` on can cost."""
        setup, holding, load = self.terms[:, depth:, :, None]
        base = np.where(self.barred[depth:], np.inf, setup * self.inverse + holding * self.periods)
        priced = (base + (premium + price) * load * self.periods for price in self.prices)
        return np.array([cost.min(axis=1).sum(axis=0) for cost in priced])

    def bound(self, nodes: Array) -> Array:
        depth = nodes.shape[1]
        setup, holding, load = self.terms[:, np.arange(depth), nodes].sum(axis=2)
        open_setup, open_holding, open_load = self.terms[:, depth:, 0].sum(axis=1)
        idle = np.outer(1 - load, self.periods) - self.setups
        fixed = np.outer(setup, self.inverse) + np.outer(holding, self.periods)
        room = np.outer(1 - load - open_load + ROUNDING, self.ends)
        fixed[room < self.setups] = np.inf
        if self.problem.limits.on_lots:
            fixed[self.barred[np.arange(depth), nodes].any(axis=1)] = np.inf

        def priced(rows: Array | slice, premium: float) -> Array:
            """Valid if a unit of idle time saves no more than `premium`."""
            earned = (premium + self.prices)[:, None] * idle[rows, None]
            return fixed[rows, None] + self.open_cost(depth, premium) - earned

        def by_stretch(bounds: Array) -> Array:
            return np.minimum(bounds[..., ::2], bounds[..., 1::2]).max(axis=1)

        at_top_speed = priced(slice(None), 0.0)
        bounds = by_stretch(at_top_speed)
        if self.slowable:
            per_idle, per_period = self._most_saved(nodes)
            slowing = by_stretch(at_top_speed - np.outer(per_period, self.periods)[:, None])
            for premium in np.unique(per_idle):
                rows = per_idle == premium
                slowing[rows] = np.maximum(slowing[rows], by_stretch(priced(rows, premium)))
            roomiest = np.sqrt((setup + open_setup) / (holding + open_holding))
            roomiest = np.maximum(
                roomiest, self.problem.limits.period or self.problem.limits.shortest.max()
            )
            bounds = np.where(self.starts[::2] <= roomiest[:, None], slowing, bounds)
        return bounds.min(axis=1)

    def _most_saved(self, nodes: Array) -> tuple[Array, Array]:
        """Two caps on the saving: per unit of idle time, and (from minimum speeds) of period."""
        depth = nodes.shape[1]
        shares, lowest = slowed_shares(nodes) * self.worth[:depth], nodes.min(axis=1)
        per_idle = shares.sum(axis=1) + self.worth[depth] * lowest / 2
        open_most = (self.worth * self.stretch)[depth:].max() * (2.0**lowest - 1) / 2
        return per_idle, (shares * 2.0**nodes) @ self.stretch[:depth] + open_most
