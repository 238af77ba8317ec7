"""Which searches a plan rests on. A stage is one policy's search, for one choice of rates."""

from collections.abc import Iterator
from importlib import import_module

from elsp.model.policies import POLICIES, POLICY_SPECS, RATES, Policy, Rates
from elsp.solvers import two_speeds
from elsp.solvers.task import Solver

Stage = tuple[Policy, Rates]
_TWO_SPEED_STEPS: dict[Policy, Solver] = {
    "common-cycle": two_speeds.once_a_cycle,
    "basic-period": two_speeds.in_periods,
    "staggered": two_speeds.in_periods,
}


def solver_of(policy: Policy, rates: Rates = "fixed") -> Solver:
    """The search for a policy.

    It is imported only when needed, since the richer searches load a compiler.
    """
    if rates == "flexible" and policy in _TWO_SPEED_STEPS:
        return _TWO_SPEED_STEPS[policy]
    return import_module(f"elsp.solvers.{policy.replace('-', '_')}").solve


def rivals_of(policy: Policy, rates: Rates) -> Iterator[Stage]:
    """The stages whose plan this one must match or beat."""
    if rates != "full":
        yield policy, RATES[RATES.index(rates) - 1]
    if (policy, rates) == ("basic-period", "flexible"):
        yield "common-cycle", rates  # at two speeds the paper's rules no longer tell them apart
    for simpler in POLICY_SPECS[policy].includes:
        yield simpler, rates


def stages(policy: Policy, rates: Rates) -> list[Stage]:
    """Every search that this plan rests on, in the order in which they run."""
    needed = {(policy, rates)}.union(*(stages(*rival) for rival in rivals_of(policy, rates)))
    return sorted(needed, key=lambda stage: (POLICIES.index(stage[0]), RATES.index(stage[1])))


def serves(found_with: Rates, asked_for: Rates) -> bool:
    """Whether a plan may stand in for another. One of two speeds never does for one of one speed,
    which thus stays the same whether or not two speeds were asked for.
    """
    return found_with != "flexible" or asked_for == "flexible"
