"""When plans exist, but none is found within the limit on pallets or on stock value."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, POLICY_NAMES, POLICY_SPECS, Policy, Rates
from elsp.model.search import Options
from elsp.model.stock_limits import LeastStock, StockLimitError, StockSetting, limits_broken
from elsp.model.units import Measure, listing, number
from elsp.planning.conflicts.crowding import SURELY
from elsp.planning.conflicts.nearest import round_numbers
from elsp.planning.conflicts.remedy import MOST_REMEDIES, Remedy, round_to, sentences
from elsp.solvers import bounds
from elsp.solvers.changeovers import Setups
from elsp.solvers.problem import Problem

# A search may not repeat its leanest plan. These multiples of that plan's stock are then tried.
_EASINGS = (1.0, 1.01, 1.03, 1.1, 1.3)
_DIGITS = 3  # of an advised limit

# For a line, options, policy and rates: whether a plan fits, and the plans that came nearest.
TrialSearch = Callable[[Line, Options, Policy, Rates], tuple[bool, list[Plan]]]


def out_of_reach(line: Line, problem: Problem, policy: Policy) -> dict[StockSetting, float]:
    """For each limit that no plan can keep, an amount of stock that none can go below.

    It is the plain lower bound, with stock in place of cost. A peak is never below the mean.
    """
    limits, found = problem.limits, {}
    if limits.period and POLICY_SPECS[policy].has_periods:
        periods = np.maximum(np.ceil(limits.shortest / limits.period / SURELY), 1)
        limits = replace(limits, shortest=np.minimum(periods * limits.period, limits.longest))
    quickest = problem.setups.after_clean or problem.setups
    free_setups = Setups(quickest.time, np.zeros_like(quickest.cost))
    settings: tuple[StockSetting, ...] = ("max_pallets", "max_stock_value")
    for setting, limit in zip(settings, (limits.pallets, limits.value), strict=True):
        if limit.given:
            stocked = replace(
                problem,
                weight=limit.weight,
                safety_floor=limit.floor,
                safety_factor=limit.factor,
                running_cost=0.0,
                setups=free_setups,
                limits=limits,
            )
            if (least := bounds.relax(stocked).bound + limit.standing) > getattr(
                line, setting
            ) * SURELY:
                found[setting] = least
    return found


@dataclass
class StockAdviser:
    """Finds the least stock that a plan can hold, and what would bring it within the limits.

    `plans` starts with those at hand, which keep every other limit, and gains each trial's.
    """

    line: Line
    options: Options
    problem: Problem
    policy: Policy
    rates: Rates
    trial: TrialSearch
    plans: list[Plan] = field(default_factory=list)
    _tried: dict[Remedy, bool] = field(default_factory=dict)

    def refusal(self) -> StockLimitError:
        floors = out_of_reach(self.line, self.problem, self.policy)
        if floors:  # no search has run, so one runs now, as near to the limits as makes sense
            self._works(Remedy(stock_limits=tuple(floors.items())))
        remedies = list(islice(self._remedies(floors), MOST_REMEDIES))
        nearest = self._nearest()
        least = limits_broken(self.line, nearest)
        error = StockLimitError(*self._causes(least, floors), *sentences(self.line, remedies))
        error.nearest, error.least = nearest, least
        return error

    def _nearest(self) -> Plan:
        def overshoot(plan: Plan) -> float:
            return sum(over.least / over.limit - 1 for over in limits_broken(self.line, plan))

        return min(self.plans, key=overshoot)

    def _causes(
        self, least: tuple[LeastStock, ...], floors: dict[StockSetting, float]
    ) -> Iterator[str]:
        for over in least:
            pallets = over.setting == "max_pallets"
            unit = " pallets" if pallets else f" {self.line.units.currency}".rstrip()
            limit = f"{'' if pallets else 'a stock value of '}{number(over.limit)}{unit}"
            verdict = f"The search found no plan for '{POLICY_NAMES[self.policy]}'"
            verdict = "No plan fits" if over.setting in floors else verdict
            parts = {
                "safety": over.safety,
                "rounding": over.rounding,
                "unreleased": over.unreleased,
            }
            held = [f"{number(x, 3)}{unit} as {kind} stock" for kind, x in parts.items() if x]
            yield (
                f"{verdict} within {limit}. The least that was found is "
                f"{number(over.least, 3, 'up')}{unit}"
                f"{', with ' + listing(held) if held else ', none of it safety stock'}."
            )

    def _remedies(self, floors: dict[StockSetting, float]) -> Iterator[Remedy | str]:
        if eased := self._eased_limits(floors):
            yield eased
        if self.rates == "full" and self.trial(self.line, self.options, self.policy, "fixed")[0]:
            yield "With slowed runs, which hold less stock, a plan fits the limits as they are."
        if (
            self.rates == "fixed"
            and self.trial(self.line, self.options, self.policy, "flexible")[0]
        ):
            yield "With two speeds in a run, a plan fits the limits as they are."
        for richer in POLICIES[POLICIES.index(self.policy) + 1 :]:
            if self.trial(self.line, self.options, richer, self.rates)[0]:
                yield f"'{POLICY_NAMES[richer]}' finds a plan with the limits as they are."
                break
        if self.options.period and self._works_with(remedy := Remedy(lifted=("period",))):
            yield remedy

    def _eased_limits(self, floors: dict[StockSetting, float]) -> Remedy | None:
        """The lowest limits that a search keeps: first any that do, and then each one lowered."""
        least = limits_broken(self.line, self._nearest())
        eased = (
            Remedy(stock_limits=tuple((o.setting, _typed(o.least * by)) for o in least))
            for by in _EASINGS
        )
        if remedy := next(filter(self._works, eased), None):
            for over in least:
                remedy = self._lowered(remedy, over.setting, floors.get(over.setting, over.limit))
        return remedy

    def _lowered(self, remedy: Remedy, setting: StockSetting, too_low: float) -> Remedy:
        """Halve the way from a limit that works to one that does not.

        A search that misses its limit by far tells little of how lean a plan can be. Only those
        under a limit that can just be kept find the leanest.
        """
        limits = dict(remedy.stock_limits)

        def at(most: float) -> Remedy:
            return Remedy(stock_limits=tuple((limits | {setting: most}).items()))

        lower = list(round_numbers(limits[setting], too_low, lambda _: Measure(1, ""), _DIGITS))
        working = bisect_left(lower, True, key=lambda most: not self._works(at(most)))
        lowest = lower[working - 1] if working else limits[setting]
        # The halving may pass over a limit that works, so the least stock found is tried too.
        for over in limits_broken(self.line, self._nearest()):
            most = _typed(over.least)
            if over.setting == setting and most < lowest and self._works(at(most)):
                lowest = most
        return at(lowest)

    def _works(self, remedy: Remedy) -> bool:
        """For a remedy that eases only the limits on stock, so that its plans count here too."""
        if remedy not in self._tried:
            eased = remedy.applied(self.line, self.options)
            self._tried[remedy], plans = self.trial(*eased, self.policy, self.rates)
            self.plans += plans
        return self._tried[remedy]

    def _works_with(self, remedy: Remedy) -> bool:
        return self.trial(*remedy.applied(self.line, self.options), self.policy, self.rates)[0]


def _typed(stock: float) -> float:
    return round_to(stock, _DIGITS, "up")
