"""The fewest products whose limits must give way, found by packing runs into periods.

For one period, an integer programme gives each product a multiplier and a first period, and counts
those that this takes outside their limits. What it finds is a proposal, for a search to confirm.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from elsp.model.policies import POLICY_SPECS, Policy
from elsp.solvers import paper
from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.limits import ANY_PERIOD
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme

_MOST_SLOTS = 16  # periods that are told apart; a rarer run is taken to recur that often
_PLACINGS = 2_000  # products times periods that are told apart
_HALVINGS = 4  # a product's limit suggests itself as a period, and so do this many halvings
_MOST_PERIODS = 300  # that are screened
_PERIODS_PACKED = 4
_BRANCHES = 200
_COVER_WEIGHT = 2  # a shelf life is harder to change than a lot
_GAP = 0.02  # of the tie-break, to which the programme is solved
_GAP_WITH_PINS = 1e-5  # they differ little, and which one gives way must not be left to the solver


class Proposal(NamedTuple):
    """Covers and freed pins with which the runs would fit.

    `covers` and `unpinned` are (products,). `changed` is how many products need a change.
    """

    changed: int
    effort: float
    period: float
    covers: Array
    unpinned: Array


@dataclass(frozen=True)
class PeriodFill:
    """Packs runs into periods, to find the fewest products that must change.

    `fill` is the share of a period that may be used. `once_each` makes it a common cycle.

    `setup_time` is (products,).
    """

    problem: Problem
    policy: Policy
    setup_time: Array
    fill: float
    once_each: bool = False

    @cached_property
    def _slots(self) -> int:
        """The periods that are told apart: the multiplier that the most others divide."""
        allowed = self.problem.limits.multipliers
        if self.once_each or not self._staggers:
            return 1
        few = allowed[allowed <= min(_MOST_SLOTS, max(_PLACINGS // self.problem.size, 1))]
        return int(few[(few[:, None] % few == 0).sum(axis=1).argmax()])

    @cached_property
    def _multipliers(self) -> Array:
        """Those that are tried. Where any whole number is allowed, the large ones are thinned."""
        limits = self.problem.limits
        allowed = limits.multipliers[: 1 if self.once_each else None]
        kept = (allowed <= _MOST_SLOTS) | (np.bitwise_count(allowed) == 1)
        pinned = np.isin(allowed, limits.lowest_multiplier)
        return allowed[kept | pinned | bool(limits.wheel_length)]

    @property
    def _staggers(self) -> bool:
        return self.policy in ("staggered", "time-varying")

    def periods(self) -> Array:
        """Those at which some limit is just met, or all changeovers just fit."""
        limits, free = self.problem.limits, self.fill - self.problem.load.sum()
        if free <= 0:
            return np.zeros(0)
        shortest = paper.shortest_period(self.setup_time.sum(), free)
        economic = paper.economic_period(self.problem.setup_cost.sum(), self.problem.slope.sum())
        edges = np.concatenate([limits.shortest, limits.longest])
        edges = np.unique(edges[:, None] / self._multipliers[: _HALVINGS + 1])
        edges = edges[(edges > 0) & (edges < np.inf)]
        own = np.outer([shortest, economic], 2.0 ** np.arange(_HALVINGS + 1)).ravel()
        return np.append(edges[:: len(edges) // _MOST_PERIODS + 1], own[own > 0])

    def best(self, periods: Array, monitor: Monitor, near: float | None = None) -> Proposal | None:
        """On a tie, the period nearest to `near` wins, or else the least change."""
        screened = []
        for period in periods.tolist():
            count, effort = self._at_least(period)
            screened.append((count, abs(np.log(period / near)) if near else effort, -period))
        best = None
        for count, _, period in sorted(screened)[:_PERIODS_PACKED]:
            if count >= (best.changed if best else np.inf):
                break
            found = self._packed(-period, monitor)
            best = min(filter(None, (best, found)), key=lambda p: p[:2], default=None)
        return best

    def _choices(self, period: float) -> tuple[Array, Array, Array]:
        """Three arrays of shape (products, multipliers).

        A run's share of the period, how far its lot is outside the limits (from 0 to 1), and
        whether it breaks a pinned multiplier.
        """
        problem, limits, k = self.problem, self.problem.limits, self._multipliers
        share = problem.load[:, None] * k + self.setup_time[:, None] / period
        cover = k * period
        needless = (k > (limits.wheel_length or np.inf)) & (cover >= 2 * limits.shortest[:, None])
        share[needless] = np.inf
        small = np.maximum(1 - cover / np.maximum(limits.shortest[:, None], cover), 0)
        old = np.maximum(1 - limits.longest[:, None] / cover, 0).clip(max=1)
        small, old = small * (small > ROUNDING), old * (old > ROUNDING)
        both = (small > 0) & (old > 0)
        outside = (small + _COVER_WEIGHT * (old + both)) / (1 + 2 * _COVER_WEIGHT)
        off_pin = (k < limits.lowest_multiplier[:, None]) | (k > limits.highest_multiplier[:, None])
        if not self._staggers:
            off_pin |= limits.first_period[:, None] > 0
        return share, outside, off_pin & POLICY_SPECS[self.policy].has_periods

    def _at_least(self, period: float) -> tuple[float, float]:
        """How many products must change for the mean period to fit, and how far the forced ones."""
        share, outside, off_pin = self._choices(period)
        taken = np.where(share <= self.fill + ROUNDING, share, np.inf)
        taken = taken / self._multipliers if self._staggers else taken
        least = taken.min(axis=1)
        left = self.fill + ROUNDING - least.sum()
        if left < 0:
            return np.inf, np.inf
        kept = np.where((outside > 0) | off_pin, np.inf, taken).min(axis=1)
        count = (np.sort(kept - least).cumsum() > left).sum()
        effort = np.where(taken < np.inf, outside + off_pin, np.inf).min(axis=1).sum()
        return float(count), float(effort)

    def _unpinning(self, period: float) -> Array:
        """By product, the effort of freeing its pin, up to 1. The longest run gives way first."""
        problem = self.problem
        share = problem.load * problem.limits.lowest_multiplier + self.setup_time / period
        return np.asarray(1 / (1 + share))

    def _packed(self, period: float, monitor: Monitor) -> Proposal | None:
        share, outside, off_pin = self._choices(period)
        size, pins = self.problem.size, self.problem.limits.first_period
        slots, spacing = self._slots, np.gcd(self._multipliers, self._slots)
        # (placings,): each product at each multiplier and each first period.
        product, choice, first = np.nonzero(
            (share <= self.fill + ROUNDING)[..., None] & (np.arange(slots) < spacing[:, None])
        )
        moved = (pins[product] != ANY_PERIOD) & (pins[product] % spacing[choice] != first)
        unpinned = off_pin[product, choice] | (moved & POLICY_SPECS[self.policy].has_periods)
        effort = (outside[product, choice] + unpinned * self._unpinning(period)[product]) / 2
        changed = effort > 0
        programme = Programme(
            monitor,
            mip_max_nodes=_BRANCHES,
            mip_abs_gap=_GAP_WITH_PINS if self.problem.limits.pinned else _GAP,
            mip_rel_gap=0.0,
            mip_feasibility_tolerance=ROUNDING,
        )
        placings = programme.add_columns(changed * size + effort, 0, 1)
        programme.make_whole(placings)
        programme.add_rows(size, 1, 1, (product, placings, 1))
        slot, placing = np.nonzero(np.arange(slots)[:, None] % spacing[choice] == first)
        taken = share[product, choice][placing]
        programme.add_rows(slots, 0, self.fill + ROUNDING, (slot, placing, taken))
        programme.solve()
        # A packing that is not proven best is still a proposal.
        solution = programme.highs.getSolution()
        chosen = np.flatnonzero(np.array(solution.col_value) > 0.5)
        if not solution.value_valid or len(chosen) != size:
            return None
        covers = self._multipliers[choice[chosen]] * period
        count, total = int(changed[chosen].sum()), float(effort[chosen].sum())
        return Proposal(count, total, period, covers, unpinned[chosen])
