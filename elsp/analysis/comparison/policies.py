"""Every policy at top speed, slowed and at two speeds, and which of them to recommend."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from elsp.analysis.plan.limits import Wish, given_up
from elsp.analysis.plan.slowing import NO_SAVING, slowing_saves, two_speeds_pay
from elsp.model.errors import NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.policies import POLICIES, Policy, Rates
from elsp.model.search import Options, Watcher
from elsp.planning import Planner

NEAR = 0.01  # a simpler plan this close to the cheapest is worth a mention


@dataclass(frozen=True)
class PolicyEntry:
    """A plan, with the wishes that it gives up; or the planner's `faults` if there is none."""

    policy: Policy
    rates: Rates
    plan: Plan | None
    faults: tuple[str, ...] = ()
    gives_up: tuple[Wish, ...] = ()

    @property
    def reason(self) -> str:
        return " ".join(self.faults)


def compare(line: Line, options: Options, watcher: Watcher | None = None) -> Iterator[PolicyEntry]:
    """Three entries as each policy finishes. Once stopped, it starts no further policy."""
    planner = Planner(line, options, watcher)
    for policy in POLICIES:
        if planner.monitor.ended == "stopped":
            return
        # The slowed plan is asked for first, since its search may also improve the other.
        slowed = _entry(planner, policy, "fixed")
        yield from (_entry(planner, policy, "full"), slowed)
        if planner.find(policy, "flexible"):
            yield _entry(planner, policy, "flexible")
        else:  # the advice for one speed holds for two, and takes long to work out
            yield replace(slowed, rates="flexible")


def _entry(planner: Planner, policy: Policy, rates: Rates) -> PolicyEntry:
    try:
        plan = planner.plan(policy, rates)
    except NoPlanError as error:
        return PolicyEntry(policy, rates, None, tuple(fault.message for fault in error.faults))
    return PolicyEntry(policy, rates, plan, gives_up=given_up(plan, planner.options))


def plans_of(entries: Sequence[PolicyEntry]) -> list[Plan]:
    """The plans of those entries that have one."""
    return [entry.plan for entry in entries if entry.plan]


def cheapest(plans: Sequence[Plan]) -> Plan:
    """Pick the cheapest plan.

    Of those that cost as good as the same, the first: the simpler policy, and top speed.
    """
    least = min(plan.cost.total for plan in plans)
    return next(plan for plan in plans if plan.cost.total <= least / (1 - NO_SAVING))


def contenders(entries: Sequence[PolicyEntry]) -> list[Plan]:
    """The plans that keep all that was asked for. If none does, all the plans."""
    entries = with_two_speeds_that_pay(entries)
    return plans_of([entry for entry in entries if not entry.gives_up]) or plans_of(entries)


def picks(entries: Sequence[PolicyEntry]) -> tuple[Plan, Plan]:
    """The cheapest contender, and the simplest that comes near it."""
    plans = contenders(entries)
    best = cheapest(plans)
    return best, next(plan for plan in plans if plan.cost.total <= best.cost.total * (1 + NEAR))


def slowing_pays(entries: Sequence[PolicyEntry], policy: Policy) -> bool:
    """Whether the policy's slowed plan is worth showing beside its plan at top speed."""
    plans = {entry.rates: entry.plan for entry in entries if entry.policy == policy}
    fast, slowed = plans.get("full"), plans.get("fixed")
    if not (fast and slowed):
        return slowed is not None
    return slowing_saves(fast, slowed)


def with_two_speeds_that_pay(entries: Sequence[PolicyEntry]) -> list[PolicyEntry]:
    """Leave out each plan of two speeds that gains too little over the same policy's at one."""

    def pays(flexible: Plan | None) -> bool:
        fixed = flexible and flexible.one_speed
        return bool(flexible and (not fixed or two_speeds_pay(fixed, flexible)))

    return [entry for entry in entries if entry.rates != "flexible" or pays(entry.plan)]


def worth_showing(entries: Sequence[PolicyEntry]) -> list[PolicyEntry]:
    """The entries with a plan, less the slowed ones that save nothing."""
    return [
        entry
        for entry in with_two_speeds_that_pay(entries)
        if entry.plan and (entry.rates != "fixed" or slowing_pays(entries, entry.policy))
    ]
