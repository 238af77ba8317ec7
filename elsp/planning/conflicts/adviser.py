"""The smallest change that gives a plan. Nothing is advised until a search has confirmed it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from elsp.model.errors import NoPlanError
from elsp.model.line import Line
from elsp.model.policies import POLICIES, POLICY_NAMES, Policy
from elsp.model.search import Options
from elsp.model.units import Measure
from elsp.planning.conflicts import pairs
from elsp.planning.conflicts.fewest import Packing, Proposal
from elsp.planning.conflicts.obstacles import beyond_limits, obstacles
from elsp.planning.conflicts.remedy import Change, Remedy, as_typed, changes_for
from elsp.solvers import tours
from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem

# If a search cannot repeat a tight packing, a roomier one is proposed: it uses this share of the
# time that demand leaves, and changeovers that depend on the order are this much longer.
_ROOMIER, _LONGER_CHANGEOVERS = 0.85, 1.5
_HIGHER_LOADS = (0.25, 0.5, 0.75, 1.0)  # shares of the way to 100% that are tried as a maximum load
_MOST_TO_THIN = 3  # products in a remedy, up to which a search tries doing without each
_PERCENT = Measure(100, "%")


@dataclass(frozen=True)
class Adviser:
    """`fits` runs the very search that the user would get for a line, options and policy."""

    line: Line
    options: Options
    problem: Problem
    monitor: Monitor
    fits: Callable[[Line, Options, Policy], bool]
    _tried: dict[tuple[Remedy, Policy], bool] = field(default_factory=dict)
    _said: dict[Policy, list[str]] = field(default_factory=dict)

    def refusal(self, policy: Policy) -> NoPlanError:
        """For a policy that has no plan. Slowing makes no difference to that."""
        if policy not in self._said:
            self._said[policy] = list(self._explanation(policy))
        return NoPlanError(*self._said[policy])

    def _explanation(self, policy: Policy) -> Iterator[str]:
        line, problem, monitor = self.line, self.problem, self.monitor
        if hopeless := beyond_limits(line, problem, policy, monitor):
            yield from hopeless
            return
        no_tour = pairs.no_tour(line, problem, monitor)
        yield from obstacles(line, problem, policy, monitor) + no_tour or [self._verdict(policy)]
        for number, remedy in enumerate([] if no_tour else self.remedies(policy)):
            yield f"{'So would one' if number else 'A plan would fit'} with {remedy.text(line)}."
        for richer in POLICIES[POLICIES.index(policy) + 1 :]:
            if self._works(Remedy(), richer):
                pins = problem.limits.pinned and richer == "time-varying"
                kept = "by leaving the pins out" if pins else "with the limits as they are"
                yield f"'{POLICY_NAMES[richer]}' finds a plan {kept}."
                break

    def _verdict(self, policy: Policy) -> str:
        title, setups = f"'{POLICY_NAMES[policy]}'", self.problem.setups
        if policy == "common-cycle" and (
            not setups.depend_on_order or tours.shortest(setups.time, self.monitor).proven
        ):
            return f"{title} has no plan within these limits."
        return f"The search found no plan for {title} within the limits. One may still exist."

    def remedies(self, policy: Policy) -> list[Remedy]:
        """The fewest products to change, and then each setting whose change spares some of them."""
        found: list[Remedy] = []
        fewest = self.problem.size + 1
        has_period, loads = bool(self.options.period), self._higher_loads()
        ways: list[tuple[bool, list[float | None]]] = [(False, [None])]
        ways += [(True, [None])] if has_period else []
        ways += [(False, loads), (has_period, loads)] if loads else []
        for number, (new_period, max_loads) in enumerate(ways):
            if number == len(ways) - 1 and loads and found:
                break  # two settings at once are the last resort
            if remedy := self._first_that_works(policy, new_period, max_loads, fewest):
                found.append(remedy)
                fewest = max(len(remedy.products), 1)
                if len(found) == 1 and (same := remedy.for_all(self.line)):
                    found += [same] if self._works(same, policy) else []
        return found

    def _higher_loads(self) -> list[float | None]:
        if self.problem.limits.max_load == 1:
            return []
        low = max(self.problem.limits.max_load, self.line.load)
        return [min(as_typed(_PERCENT, low + (1 - low) * way, "up"), 1) for way in _HIGHER_LOADS]

    def _first_that_works(
        self, policy: Policy, new_period: bool, max_loads: list[float | None], fewer_than: int
    ) -> Remedy | None:
        for packings in zip(*(self._packings(policy, load) for load in max_loads), strict=True):
            proposed = [
                (proposal, load)
                for packing, load in zip(packings, max_loads, strict=True)
                if (proposal := self._proposal(packing, new_period))
            ]
            if not proposed:
                continue
            proposal, load = min(proposed, key=lambda pair: pair[0].changed)
            remedy = Remedy(self._changes(proposal), proposal.period if new_period else None, load)
            if proposal.changed < fewer_than and remedy != Remedy() and self._works(remedy, policy):
                return self._thinned(remedy, policy)
        return None

    def _packings(self, policy: Policy, max_load: float | None) -> Iterator[Packing]:
        """A tight one, a roomier one, and last a common cycle, which every search finds."""
        problem, setups = self.problem, self.problem.setups
        fill, times, longer = max_load or problem.limits.max_load, problem.setup_time, 1.0
        if setups.depend_on_order:
            order = tours.shortest(setups.time, self.monitor).order
            assert order is not None
            times, longer = setups.times_along(order)[order.argsort()], _LONGER_CHANGEOVERS
        if policy != "common-cycle":
            roomier = self.line.load + (fill - self.line.load) * _ROOMIER
            yield Packing(problem, policy, times, fill, problem.limits.max_level)
            yield Packing(problem, policy, times * longer, roomier, problem.limits.max_level)
        yield Packing(problem, policy, times, fill, top_level=0)

    def _proposal(self, packing: Packing, new_period: bool) -> Proposal | None:
        given, time = self.options.period, self.line.units.time
        periods: Array = np.array([given]) if given and not new_period else packing.periods()
        if new_period:
            typed = [(as_typed(time, p, "down"), as_typed(time, p, "up")) for p in periods.tolist()]
            periods = np.setdiff1d(typed, [given or 0])
        return packing.best(periods, self.monitor, near=given)

    def _changes(self, proposal: Proposal) -> tuple[Change, ...]:
        covers = enumerate(proposal.covers.tolist())
        lots = [
            change for place, cover in covers for change in changes_for(self.line, place, cover)
        ]
        return (
            *lots,
            *(Change(place, "pin") for place in np.flatnonzero(proposal.unpinned).tolist()),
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
