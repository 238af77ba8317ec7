"""The smallest change that gives a plan. Nothing is advised until a search has confirmed it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from elsp.model.errors import NoPlanError
from elsp.model.line import Line, named
from elsp.model.policies import POLICIES, POLICY_NAMES, Policy
from elsp.model.search import Options
from elsp.model.units import listing
from elsp.planning.conflicts import pairs, run_rules
from elsp.planning.conflicts.fewest import PeriodFill, Proposal
from elsp.planning.conflicts.nearest import nearest
from elsp.planning.conflicts.obstacles import beyond_limits, obstacles
from elsp.planning.conflicts.remedy import (
    MOST_REMEDIES,
    PERCENT,
    LiftedSetting,
    LimitChange,
    Remedy,
    as_typed,
    changes_for,
    sentences,
)
from elsp.solvers import allowances, tours
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

# If a search cannot repeat a tight packing, a roomier one is proposed: it uses this share of the
# time that demand leaves, and changeovers that depend on the order are this much longer.
_ROOMIER, _LONGER_CHANGEOVERS = 0.85, 1.5
_HIGHER_LOADS = (0.25, 0.5, 0.75, 1.0)  # shares of the way to 100% that are tried as a maximum load
_MOST_TO_THIN = 3  # products in a remedy, up to which a search tries doing without each
_SHORT_LIST = 5  # products in a remedy; a longer one is given only if there is no other
_LIFTABLE: tuple[LiftedSetting, ...] = ("wheel_length", "max_multiplier")
_PERIOD_DIGITS = (1, 2, 4)
_PARTS_OF_A_WEEK = range(1, 8)


@dataclass(frozen=True)
class Adviser:
    """Finds the changes to the limits that would give a plan.

    `fits` runs the very search that the user would get for a line, options and policy.
    """

    line: Line
    options: Options
    problem: Problem
    monitor: Monitor
    fits: Callable[[Line, Options, Policy], bool]
    _tried: dict[tuple[Remedy, Policy], bool] = field(default_factory=dict)
    _said: dict[Policy, list[str]] = field(default_factory=dict)

    def refusal(self, policy: Policy) -> NoPlanError:
        """For a line with no limit on stock, where slowing makes no difference to what fits."""
        if policy not in self._said:
            self._said[policy] = list(self._explanation(policy))
        return NoPlanError(*self._said[policy])

    def fewest_products(self, policy: Policy) -> set[int | None]:
        line, problem, monitor = self.line, self.problem, self.monitor
        if beyond_limits(line, problem, policy, monitor) or pairs.no_tour(line, problem, monitor):
            return set()
        packings = self._packings(policy, None)
        remedy = self._first_that_works(policy, False, {None: packings}, problem.size + 1)
        return remedy.products if remedy else set()

    def _explanation(self, policy: Policy) -> Iterator[str]:
        line, problem, monitor = self.line, self.problem, self.monitor
        if hopeless := beyond_limits(line, problem, policy, monitor):
            yield from hopeless
            return
        no_tour = pairs.no_tour(line, problem, monitor)
        richer = self._richer_policy(policy)
        remedies = [] if no_tour else self._best_few(policy, MOST_REMEDIES - len(richer))
        causes = obstacles(line, problem, policy, monitor) + no_tour
        yield from causes or [self._verdict(policy, remedies)]
        if not no_tour:
            yield from run_rules.in_the_way(
                line, lambda freer: self.fits(freer, self.options, policy)
            )
        yield from sentences(line, [*remedies, *richer])

    def _richer_policy(self, policy: Policy) -> list[str]:
        for richer in POLICIES[POLICIES.index(policy) + 1 :]:
            if self._works(Remedy(), richer):
                pins = self.problem.limits.pinned and richer == "time-varying"
                kept = "by leaving the pins out" if pins else "with the limits as they are"
                return [f"'{POLICY_NAMES[richer]}' finds a plan {kept}."]
        return []

    def _verdict(self, policy: Policy, remedies: list[Remedy]) -> str:
        """Where arithmetic shows no cause, the remedies show whose limits are in the way."""
        title, setups = f"'{POLICY_NAMES[policy]}'", self.problem.setups
        said = f"The search found no plan for {title}"
        if policy == "common-cycle" and (
            not setups.depend_on_order or tours.shortest(setups.for_tours.time, self.monitor).proven
        ):
            said = f"{title} has no plan"
        places = next((r.products for r in remedies if r.products - {None}), set())
        blamed = [named(p) for place, p in enumerate(self.line.products) if place in places]
        if not blamed:
            return f"{said} within these limits."
        return f"{said}: the limits of {listing(blamed, _SHORT_LIST)} leave too little room."

    def _best_few(self, policy: Policy, most: int) -> list[Remedy]:
        """Those that change the fewest products."""
        part = self._part_of_the_week(policy)
        found = self._remedies(policy, any_period=not part)
        found += [part] if part else []
        for setting in _LIFTABLE:
            lifted = Remedy(lifted=(setting,))
            if getattr(self.options, setting) and self._works(lifted, policy):
                found.append(lifted)
        found = [remedy for remedy in found if len(remedy.products) <= _SHORT_LIST] or found
        kept = sorted(found, key=lambda remedy: len(remedy.products))[:most]
        works = partial(self._works, policy=policy)
        near = (
            each if each is part else nearest(each, self.line, self.options, works)
            for each in found
            if each in kept
        )
        return list(dict.fromkeys(near))

    def _part_of_the_week(self, policy: Policy) -> Remedy | None:
        """For stock that does not last the given period: the longest shorter one that divides the
        week, so that every week is alike. It must be a number that can be typed.
        """
        units, lasts = self.line.units, self.problem.limits.longest.min()
        if not units.hours_per_week or lasts >= (self.options.period or 0):
            return None
        for period in (units.hours_per_week / parts for parts in _PARTS_OF_A_WEEK):
            typed = as_typed(units.time_scale(period), period, "down", _PERIOD_DIGITS[-1])
            if (
                period <= lasts
                and math.isclose(typed, period)
                and self._works(remedy := Remedy(period=typed), policy)
            ):
                return remedy
        return None

    def _remedies(self, policy: Policy, any_period: bool) -> list[Remedy]:
        """The fewest products to change, and then each setting whose change spares some of them."""
        found: list[Remedy] = []
        fewest = self.problem.size + 1
        has_period, loads = any_period and bool(self.options.period), self._higher_loads()
        ways: list[tuple[bool, list[float | None]]] = [(False, [None])]
        ways += [(True, [None])] if has_period else []
        ways += [(False, loads), (has_period, loads)] if loads else []
        for number, (new_period, max_loads) in enumerate(ways):
            if number == len(ways) - 1 and loads and found:
                break  # two settings at once are the last resort
            packings = {load: self._packings(policy, load) for load in max_loads}
            if remedy := self._first_that_works(policy, new_period, packings, fewest):
                found.append(remedy)
                fewest = max(len(remedy.products), 1)
                if len(found) == 1 and (same := remedy.for_all(self.line)):
                    found += [same] if self._works(same, policy) else []
        return found

    def _higher_loads(self) -> list[float | None]:
        if self.problem.limits.max_load == 1:
            return []
        low = max(self.problem.limits.max_load, self.line.load)
        return [min(as_typed(PERCENT, low + (1 - low) * way, "up"), 1) for way in _HIGHER_LOADS]

    def _first_that_works(
        self,
        policy: Policy,
        new_period: bool,
        by_max_load: dict[float | None, Iterator[PeriodFill]],
        fewer_than: int,
    ) -> Remedy | None:
        for packings in zip(*by_max_load.values(), strict=True):
            proposed = [
                (proposal, load)
                for packing, load in zip(packings, by_max_load, strict=True)
                if (proposal := self._proposal(packing, new_period))
            ]
            if not proposed:
                continue
            proposal, load = min(proposed, key=lambda pair: pair[0].changed)
            remedy = Remedy(self._changes(proposal), proposal.period if new_period else None, load)
            if proposal.changed < fewer_than and remedy != Remedy() and self._works(remedy, policy):
                return self._thinned(remedy, policy)
        return None

    def _packings(self, policy: Policy, max_load: float | None) -> Iterator[PeriodFill]:
        """A tight one, a roomier one, and last a common cycle, which every search finds."""
        problem, setups = allowances.padded(self.problem), self.problem.setups
        fill, times, longer = max_load or problem.limits.max_load, problem.setup_time, 1.0
        if setups.depend_on_order:
            tour = tours.shortest(setups.for_tours.time, self.monitor).order
            assert tour is not None
            order = setups.order_of(tour)
            times, longer = setups.times_along(order)[order.argsort()], _LONGER_CHANGEOVERS
        if policy != "common-cycle":
            roomier = fill - (fill - problem.load.sum()) * (1 - _ROOMIER)
            yield PeriodFill(problem, policy, times, fill)
            yield PeriodFill(problem, policy, times * longer, roomier)
        yield PeriodFill(problem, policy, times, fill, once_each=True)

    def _proposal(self, packing: PeriodFill, new_period: bool) -> Proposal | None:
        """A new period is as round a number as it can be without changing more products."""
        given, units = self.options.period, self.line.units
        if not new_period:
            periods = np.array([given]) if given else packing.periods()
            return packing.best(periods, self.monitor, near=given)
        best = None
        for digits in _PERIOD_DIGITS:
            typed = [
                as_typed(units.time_scale(period), period, side, digits)
                for period in packing.periods().tolist()
                for side in ("down", "up")
            ]
            found = packing.best(np.setdiff1d(typed, [given or 0]), self.monitor, near=given)
            best = min(filter(None, (best, found)), key=lambda p: p.changed, default=None)
            if best and not best.changed:
                break
        return best

    def _changes(self, proposal: Proposal) -> tuple[LimitChange, ...]:
        covers = enumerate(proposal.covers.tolist())
        lots = [
            change for place, cover in covers for change in changes_for(self.line, place, cover)
        ]
        return (
            *lots,
            *(LimitChange(place, "pin") for place in np.flatnonzero(proposal.unpinned).tolist()),
        )

    def _thinned(self, remedy: Remedy, policy: Policy) -> Remedy:
        """Where the packing only approximates the search, a product may turn out not to matter."""
        approximate = policy == "time-varying" or self.problem.setups.depend_on_order
        if approximate and policy != "common-cycle" and len(remedy.products) <= _MOST_TO_THIN:
            for place in dict.fromkeys(change.place for change in remedy.changes):
                fewer = replace(
                    remedy, changes=tuple(c for c in remedy.changes if c.place != place)
                )
                if fewer != Remedy() and self._works(fewer, policy):
                    remedy = fewer
        return remedy

    def _works(self, remedy: Remedy, policy: Policy) -> bool:
        if (remedy, policy) not in self._tried:
            line, options = remedy.applied(self.line, self.options)
            self._tried[remedy, policy] = not self.monitor.stopped and self.fits(
                line, options, policy
            )
        return self._tried[remedy, policy]
