"""Run the searches for a cycle in order, and replay every plan."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from elsp import simulation
from elsp.model.errors import Fault, InputError
from elsp.model.line import Line
from elsp.model.plan import Ending, Plan
from elsp.model.policies import POLICIES, POLICY_SPECS, RATES, Policy, Rates
from elsp.model.search import GeneticSettings, Options, Progress, Watcher
from elsp.model.stock_limits import without_stock_limits
from elsp.model.turns import changeover_into, starts_clean
from elsp.planning import conflicts
from elsp.planning.plans import (
    at_one_speed,
    by_preference,
    from_plan,
    to_plan,
    with_idle_time_last,
    with_todays_tanks,
)
from elsp.planning.refusals import Refusals, failed_replay
from elsp.planning.stage_order import Stage, rivals_of, serves, solver_of, stages
from elsp.solvers import allowances, alone, bounds, buffers, part_weeks
from elsp.solvers.arrays import ROUNDING
from elsp.solvers.economic import TINY
from elsp.solvers.limits import longest_cover, takes_whole_multipliers
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task

_NO_PERIOD = Fault(
    "Each period is to begin on a clean line, so give the period too, such as '1 week'.",
    "--period",
    setting="period",
)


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
    wheel_length: int | None = None,
    whole_multipliers: bool = False,
) -> Plan:
    """Find a plan for the line, and check it by replaying its runs.

    `rates` is "full" for top speed, "fixed" for runs slowed at one speed, or "flexible" for runs
    that begin slowly and end at top speed. The same line, options and seed give the same plan.
    `period` is in the line's time unit, and `wheel_length` in periods. `whole_multipliers` allows
    others than powers of two.
    `on_progress` gets a Progress at each step, and may return True to keep the best so far.
    Raises InputError for a bad option, and NoPlanError if nothing that fits is found.
    """
    options = Options(
        seed=seed,
        period=period,
        max_multiplier=max_multiplier,
        exact=exact,
        time_limit=time_limit,
        genetic=genetic or GeneticSettings(),
        wheel_length=wheel_length,
        whole_multipliers=whole_multipliers,
    )
    return Planner(line, options, on_progress).plan(policy, rates)


class Planner:
    """Plans for one line and one set of options. Each search runs once, however often it is used.

    A richer policy starts from the plans of the simpler ones, and slowing from the plan at top
    speed, and it keeps them unless it finds better. So their order of cost holds on any table.

    A plan that was offered, or that was found while slowing and is the cheaper at top speed too,
    is returned in place of the search's own. So ask for the slowed plan first. Two speeds are one
    more step after those searches, and change none of their plans.

    `dropped` says why a search's plan failed the replay, for each one that did. Rounding can do
    that to a tiny lot in a long cycle, and the next best plan is then taken.
    """

    def __init__(self, line: Line, options: Options, watcher: Watcher | None = None) -> None:
        self.line, self.options = line, (options := _with_period_if_alone(line, options))
        if faults := list(conflicts.off_the_wheel(line, options)):
            raise InputError(*faults)
        full = Problem.of(line, "full", options)
        fixed = Problem.of(line, "fixed", options, full.setups)
        self.problems = {"full": full, "fixed": fixed, "flexible": replace(fixed, two_speeds=True)}
        self.monitor = Monitor(watcher, options.time_limit, line.standing_cost)
        self.dropped: list[str] = []
        self._found: dict[Stage, tuple[Schedule | None, Ending]] = {}
        self._unreplayed: dict[Stage, list[Schedule]] = {}
        self._replayed: dict[Stage, Plan] = {}
        self._bounds: dict[Rates, float] = {}
        self._offered: list[tuple[Stage, Schedule]] = []
        self._over_limit: dict[Stage, list[Schedule]] = {}
        self._rests_on_one_plan = False
        self.refusals = Refusals(self)

    def for_policy(self, policy: Policy) -> "Planner":
        """Free order has no periods to begin clean, so it rests on searches that have none."""
        clean_periods = self.problems["full"].setups.after_clean is not None
        return self._unclean if clean_periods and not POLICY_SPECS[policy].has_periods else self

    @cached_property
    def _unclean(self) -> "Planner":
        planner = Planner(self.line, replace(self.options, clean_periods=False))
        planner.monitor, planner.dropped, planner._offered = (
            self.monitor,
            self.dropped,
            self._offered,
        )
        return planner

    def offer(self, plans: Iterable[Plan]) -> None:
        """Plans for the same products from elsewhere, such as from under a tighter limit.

        No plan that is asked for afterwards is dearer than one of these that passes the replay as
        an answer to it. Searches that have not yet run also start from them.
        """
        names = self.line.names
        self._offered += [
            ((plan.policy, plan.rates), from_plan(plan))
            for plan in plans
            if plan.line.names == names
        ]

    def rest_on(self, fixed: Plan) -> None:
        """Take this plan in place of every search at one speed, so that only two are sought."""
        planner = self.for_policy(fixed.policy)
        for stage in stages(fixed.policy, "fixed") + stages("common-cycle", "fixed"):
            planner._found[stage], planner._over_limit[stage] = (None, fixed.ended), []
        planner._found[fixed.policy, "fixed"] = from_plan(fixed), fixed.ended
        planner._replayed[fixed.policy, "fixed"] = fixed
        planner._bounds["fixed"], planner._rests_on_one_plan = fixed.lower_bound, True

    def plan(self, policy: Policy, rates: Rates) -> Plan:
        if policy not in POLICIES or rates not in RATES:
            raise InputError(
                f"There is no policy '{policy}' with rates '{rates}'. The policies are "
                f"{', '.join(POLICIES)}, and the rates are {', '.join(RATES)}."
            )
        if self._lacks_period(policy):
            raise InputError(_NO_PERIOD)
        if plan := self.find(policy, rates):
            return plan
        refusal = self.for_policy(policy).refusals.of(policy, rates)
        if plan := self.find(policy, rates):  # the searches for advice may have met one
            return plan
        raise refusal

    def find(self, policy: Policy, rates: Rates) -> Plan | None:
        """As `plan`, but None where there is none: working out why takes time."""
        planner = self.for_policy(policy)
        if planner.is_barred(policy, rates):
            return None
        ended = planner.result(policy, rates)[1]
        if (plan := planner._cheapest(policy, rates)) is None:
            return None
        plan = replace(plan, lower_bound=planner.bound(rates), ended=ended)
        if rates == "flexible":
            plan = replace(plan, one_speed=self.find(policy, "fixed") or at_one_speed(plan))
        if faults := simulation.bound_faults(plan):
            raise failed_replay(faults[0])
        return plan

    def fits(self, policy: Policy) -> bool:
        """Whether the search of this policy finds any plan at top speed."""
        return self.for_policy(policy).result(policy, "full")[0] is not None

    def bound(self, rates: Rates) -> float:
        if rates not in self._bounds:
            problem, excess = buffers.for_bound(self.problems[rates])
            bound = bounds.lower_bound(problem, self.monitor, self.options.tight_bound)
            self._bounds[rates] = max(bound - float(excess.sum()), TINY) + self.line.standing_cost
        return self._bounds[rates]

    def is_barred(self, policy: Policy, rates: Rates) -> bool:
        """Whether arithmetic alone shows that there is no plan."""
        problem = self.problems[rates]
        return bool(
            self._lacks_period(policy)
            or conflicts.obstacles(self.line, problem, policy, self.monitor)
            or conflicts.out_of_reach(self.line, problem, policy)
        )

    def _lacks_period(self, policy: Policy) -> bool:
        wanted = self.line.clean_periods and self.options.clean_periods
        return wanted and POLICY_SPECS[policy].has_periods and not self.options.period

    def variant(self, line: Line, options: Options) -> "Planner":
        """A planner for other limits. The watcher can stop it, but is not shown its costs."""
        if (line, options) == (self.line, self.options):
            return self
        options = replace(options, time_limit=None, tight_bound=False)
        return Planner(line, options, self._still_busy)

    def any_plan(self, policy: Policy, rates: Rates) -> Plan | None:
        """A simpler stage's plan is enough to show that one fits, as the richer would keep it."""
        for stage in [] if self.is_barred(policy, rates) else stages(policy, rates):
            if self.result(*stage)[0]:
                return self._replayed[stage]
        return None

    def nearest(self, policy: Policy, rates: Rates) -> list[Plan]:
        """The plans that the searches found just over the limits on stock."""
        line = without_stock_limits(self.line)
        plans = [
            to_plan(schedule, line, self.problems[rates], policy, rates, bound=0.0)
            for stage in stages(policy, rates)
            for schedule in self._over_limit.get(stage, [])
        ]
        period, most = self.options.period, self.options.max_multiplier
        return [plan for plan in plans if not simulation.run_faults(plan, period, most)]

    @cached_property
    def _powers_of_two(self) -> "Planner | None":
        """Where whole multipliers are asked for and no pin needs them: the planner without them."""
        options = replace(self.options, whole_multipliers=False)
        if self._rests_on_one_plan:
            return None
        if not self.options.whole_multipliers or takes_whole_multipliers(self.line, options):
            return None
        return None if options.wheel_length else self.variant(self.line, options)

    def _still_busy(self, progress: Progress) -> bool:
        if progress.phase == "compiling":
            self.monitor.report_compiling()
        return self.monitor.still_busy()

    def result(self, policy: Policy, rates: Rates) -> tuple[Schedule | None, Ending]:
        """What this stage's own search found, after running all that it rests on.

        The step to two speeds takes less time than its replay. So a plan of two speeds that only
        leads to a richer one is not replayed until it is asked for.
        """
        for stage in stages(policy, rates):
            if stage not in self._found:
                ranked = self._unreplayed[stage] = self._search(*stage)
                self._found[stage] = next(iter(ranked), None), self.monitor.ended
            if stage in self._unreplayed and (stage[1] != "flexible" or stage == (policy, rates)):
                schedule = self._first_that_runs(self._unreplayed.pop(stage), *stage)
                complete = schedule is not None and schedule.proven
                self._found[stage] = schedule, "finished" if complete else self._found[stage][1]
        return self._found[policy, rates]

    def _search(self, policy: Policy, rates: Rates) -> list[Schedule]:
        """Its own schedules and those of its rivals, the most wanted first."""
        problem, options = self.problems[rates], self.options
        rivals = [s for stage in rivals_of(policy, rates) if (s := self._found[stage][0])]
        self.monitor.begin(policy, rates)
        if self._powers_of_two and policy != "common-cycle":
            rivals += filter(None, [self._powers_of_two.result(policy, rates)[0]])
        given = [
            from_plan(plan)
            for plan in options.start
            if plan.policy == policy
            and serves(plan.rates, rates)
            and plan.line.names == self.line.names
        ]
        given += [s for its, s in self._offered if its[0] == policy and serves(its[1], rates)]
        if not rivals:  # a plan just over a limit on stock is then the best start that there is
            near = (self._over_limit[stage] for stage in rivals_of(policy, rates))
            given += [schedule for schedules in near for schedule in schedules[:1]]
        seeds = options.seed, POLICY_SPECS[policy].seed_number, RATES.index(rates)
        task = Task(problem, options, rivals + given, np.random.default_rng(seeds), self.monitor)
        self._over_limit[policy, rates] = task.over_limit
        if problem.size == 1 and (rates != "full" or (policy == "time-varying" and rivals)):
            found = alone.slowed_versions(problem, rivals)
        else:
            search = partial(part_weeks.solve, partial(buffers.solve, solver_of(policy, rates)))
            found = allowances.solve(search, task)
        return by_preference(problem, policy, found, rivals)

    def _first_that_runs(
        self, ranked: list[Schedule], policy: Policy, rates: Rates
    ) -> Schedule | None:
        for schedule in ranked:
            if POLICY_SPECS[policy].has_periods:
                schedule = with_idle_time_last(self.problems[rates], schedule)
            plan, faults = self._replay(schedule, policy, rates)
            if not faults:
                self._replayed[policy, rates] = plan
                return schedule
            self.dropped.append(faults[0])
        return None

    def _replay(self, schedule: Schedule, policy: Policy, rates: Rates) -> tuple[Plan, list[str]]:
        plan = to_plan(schedule, self.line, self.problems[rates], policy, rates, bound=0.0)
        return plan, simulation.run_faults(plan, self.options.period, self.options.max_multiplier)

    def _cheapest(self, policy: Policy, rates: Rates) -> Plan | None:
        """The search's own plan, unless one that was offered or found by slowing is cheaper."""
        problem, best = self.problems[rates], self._replayed.get((policy, rates))
        shapes = {simpler for simpler, _ in stages(policy, rates)}
        others = [(its, schedule) for its, (schedule, _) in self._found.items() if schedule]
        if self._powers_of_two:
            powers = self._powers_of_two._found.items()
            others += [(its, schedule) for its, (schedule, _) in powers if schedule]
        standing = self.line.standing_cost
        for (shape, its_rates), other in self._offered + others:
            if shape not in shapes or not serves(its_rates, rates):
                continue
            for schedule in (other, other.at_top_speed(problem))[rates == "full" :]:
                cost = schedule.cost(problem).total + standing
                is_cheaper = best is None or cost < best.cost.total * (1 - ROUNDING)
                if is_cheaper and schedule.stock_misfit(problem) <= simulation.TOLERANCE:
                    plan, faults = self._replay(replace(schedule, proven=False), policy, rates)
                    best = best if faults else plan
        return best


def _with_period_if_alone(line: Line, options: Options) -> Options:
    """A lone product that follows itself for nothing has no best lot. It is made once a week."""
    product = line.products[0]
    if (
        len(line.products) > 1
        or options.period
        or product.smallest_lot
        or any(changeover_into(line, 0, 0))
    ):
        return options
    period = min(line.units.hours_per_week or 1.0, longest_cover(line, product))
    return replace(options, period=period) if period > 0 else options


def in_two_speeds(fixed: Plan, options: Options) -> Plan:
    """The step to two speeds alone, for a `fixed` plan that is already at hand."""
    planner = Planner(fixed.line, replace(options, start=(), time_limit=None))
    planner.rest_on(fixed)
    return replace(planner.plan(fixed.policy, "flexible"), ended=fixed.ended, one_speed=fixed)


def checked(plan: Plan, options: Options | None = None) -> Plan:
    """The plan, if the simulation passes it."""
    options = options or Options()
    if faults := simulation.replay(plan, options.period, options.max_multiplier):
        raise failed_replay(faults[0])
    return plan


def restated(plan: Plan, options: Options) -> Plan:
    """A plan from a file, with its bound and its proof worked out afresh, as they cannot be read.

    Raises InputError if it does not run.
    """
    whole = takes_whole_multipliers(plan.line, options)
    clean = POLICY_SPECS[plan.policy].has_periods and starts_clean(plan.line, options.period)
    plan = replace(
        plan, wheel_length=options.wheel_length, whole_multipliers=whole, clean_periods=clean
    )
    if plan.line.rounding_cost and simulation.run_faults(plan, None, None):
        plan = with_todays_tanks(plan, options)
    if faults := simulation.run_faults(plan, options.period, options.max_multiplier):
        raise InputError(f"its plan does not run: {faults[0]}")
    planner = Planner(plan.line, replace(options, exact=True, start=(plan,), polish_only=True))
    planner, proven = planner.for_policy(plan.policy), False
    if plan.proven and POLICY_SPECS[plan.policy].proof:
        best = planner.result(plan.policy, plan.rates)[0]
        if best is not None and best.proven:
            optimum = best.cost(planner.problems[plan.rates]).total + plan.line.standing_cost
            proven = abs(plan.cost.total / optimum - 1) <= simulation.TOLERANCE
    return checked(replace(plan, lower_bound=planner.bound(plan.rates), proven=proven), options)
