"""The one door to the solvers. Every plan is replayed before it leaves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from elsp import simulation
from elsp.model.errors import CutShortError, InputError, NoPlanError
from elsp.model.line import Line
from elsp.model.plan import Ending, Plan
from elsp.model.policies import POLICIES, RATES, Policy, Rates
from elsp.model.search import GeneticSettings, Options, Watcher
from elsp.planning import conflicts
from elsp.solvers import basic_period, bounds, common_cycle, staggered
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, choose, from_plan, to_plan

Stage = tuple[Policy, Rates]
# Every plan of these policies is also a plan of the policy that lists them.
_INCLUDES: dict[Policy, tuple[Policy, ...]] = {
    "common-cycle": (),
    "basic-period": (),
    "staggered": ("common-cycle", "basic-period"),
    "time-varying": ("staggered",),
}


def solve(
    line: Line,
    policy: Policy = "basic-period",
    rates: Rates = "fixed",
    *,
    seed: int = 0,
    period: float | None = None,
    max_multiplier: int | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    genetic: GeneticSettings | None = None,
    on_progress: Watcher | None = None,
) -> Plan:
    """Find a plan for the line, and check it by replaying its runs.

    The same line, options and seed give the same plan. `period` is in the line's time unit.
    `on_progress` gets a Progress at each step, and may return True to keep the best so far.
    Raises InputError for a bad option, and NoPlanError if nothing that fits is found.
    """
    settings = genetic or GeneticSettings()
    options = Options(seed, period, max_multiplier, exact, time_limit, settings)
    return Planner(line, options, on_progress).plan(policy, rates)


def _rivals(policy: Policy, rates: Rates) -> Iterator[Stage]:
    """The stages whose plan this one must match or beat."""
    if rates == "fixed":
        yield policy, "full"
    for simpler in _INCLUDES[policy]:
        yield simpler, rates


def stages(policy: Policy, rates: Rates) -> list[Stage]:
    """Every search that this plan rests on, in the order in which they run."""
    needed = {(policy, rates)}.union(*(stages(*rival) for rival in _rivals(policy, rates)))
    return sorted(needed, key=lambda stage: (POLICIES.index(stage[0]), RATES.index(stage[1])))


class Planner:
    """Plans for one line and one set of options. Each search runs once, however often it is used.

    A richer policy starts from the plans of the simpler ones, and slowing from the plan at top
    speed, and it keeps them unless it finds better. So their order of cost holds on any table.
    """

    def __init__(self, line: Line, options: Options, watcher: Watcher | None = None) -> None:
        self.line, self.options = line, options
        self.problems = {rates: Problem.of(line, rates, options) for rates in RATES}
        self.monitor = Monitor(watcher, options.time_limit)
        self._found: dict[Stage, tuple[Schedule | None, Ending]] = {}

    def plan(self, policy: Policy, rates: Rates) -> Plan:
        if policy not in POLICIES or rates not in RATES:
            raise InputError(
                f"There is no policy '{policy}' with rates '{rates}'. The policies are "
                f"{', '.join(POLICIES)}, and the rates are {' or '.join(RATES)}."
            )
        problem = self.problems[rates]
        conflicts.require_room(self.line, problem)
        schedule, ended = self._result(policy, rates)
        if schedule is None:
            if ended != "finished":
                raise CutShortError(
                    "The search was cut short before it found a plan. Let it run on."
                )
            richer = POLICIES[POLICIES.index(policy) + 1 :]
            fitting = next((other for other in richer if self._result(other, "full")[0]), None)
            raise conflicts.explain(self.line, problem, policy, fitting)
        return checked(replace(self._as_plan(schedule, policy, rates), ended=ended), self.options)

    def _as_plan(self, schedule: Schedule, policy: Policy, rates: Rates) -> Plan:
        problem = self.problems[rates]
        return to_plan(schedule, self.line, problem, policy, rates, bounds.relax(problem).bound)

    def _result(self, policy: Policy, rates: Rates) -> tuple[Schedule | None, Ending]:
        for stage in stages(policy, rates):
            if stage not in self._found:
                schedule = self._search(*stage)
                complete = schedule is not None and schedule.proven
                self._found[stage] = schedule, "finished" if complete else self.monitor.ended
        return self._found[policy, rates]

    def _search(self, policy: Policy, rates: Rates) -> Schedule | None:
        problem = self.problems[rates]
        if policy == "common-cycle":
            return common_cycle.solve(problem)
        self.monitor.begin(policy, rates, problem.safety_cost)
        rivals = [s for stage in _rivals(policy, rates) if (s := self._found[stage][0])]
        given = [
            from_plan(plan)
            for plan in self.options.start
            if plan.policy == policy and plan.line.names == self.line.names
        ]
        rng = np.random.default_rng([self.options.seed, POLICIES.index(policy), RATES.index(rates)])
        arguments = problem, self.options, rivals + given, rng, self.monitor
        if policy == "basic-period":
            return basic_period.solve(*arguments)
        if policy == "staggered":
            found = staggered.solve(*arguments)
        else:
            # It needs SciPy, which would add half a second to the start of every other command.
            from elsp.solvers import time_varying

            found = time_varying.solve(*arguments)

        def runs(schedule: Schedule) -> bool:
            """Rounding can spoil a plan with a tiny lot in a long cycle. The next best may do."""
            plan, options = self._as_plan(schedule, policy, rates), self.options
            return not simulation.replay(plan, options.period, options.max_multiplier)

        return choose(problem, filter(runs, found), rivals)


def checked(plan: Plan, options: Options | None = None) -> Plan:
    """The plan, if the simulation passes it."""
    options = options or Options()
    if faults := simulation.replay(plan, options.period, options.max_multiplier):
        raise NoPlanError(
            f"A plan was found, but it failed the stock simulation ({faults[0]}), so it is not "
            "shown. This can happen when figures are a billion times apart: check their units."
        )
    return plan
