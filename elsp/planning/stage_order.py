"""Which searches a plan rests on. A stage is one policy's search, at top speed or slowed."""

from collections.abc import Iterator
from importlib import import_module

from elsp.model.policies import POLICIES, POLICY_SPECS, RATES, Policy, Rates
from elsp.solvers.task import Solver

Stage = tuple[Policy, Rates]


def solver_of(policy: Policy) -> Solver:
    """Imported only when needed, since the richer searches load a compiler."""
    return import_module(f"elsp.solvers.{policy.replace('-', '_')}").solve


def rivals_of(policy: Policy, rates: Rates) -> Iterator[Stage]:
    """The stages whose plan this one must match or beat."""
    if rates == "fixed":
        yield policy, "full"
    for simpler in POLICY_SPECS[policy].includes:
        yield simpler, rates


def stages(policy: Policy, rates: Rates) -> list[Stage]:
    """Every search that this plan rests on, in the order in which they run."""
    needed = {(policy, rates)}.union(*(stages(*rival) for rival in rivals_of(policy, rates)))
    return sorted(needed, key=lambda stage: (POLICIES.index(stage[0]), RATES.index(stage[1])))
