"""Find the plans along a sweep, and the value at which the line stops coping."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from elsp import workers
from elsp.analysis.plan.slowing import NO_SAVING, two_speeds_pay
from elsp.analysis.plan.variants import VariantSearch
from elsp.analysis.sweeps.strain import Limit, each_lifted
from elsp.analysis.sweeps.sweep import POINTS, Sweep, tidy
from elsp.model.line import Line, is_overloaded
from elsp.model.plan import Plan
from elsp.model.policies import RATES, Policy, Rates
from elsp.model.search import Options, Progress, StopLatch, Watcher
from elsp.planning import Planner, stages
from elsp.work.study import Result

_ANCHORS = 4  # a full search takes ten times as long as a polish; this is two for each of two cores


@dataclass(frozen=True)
class SweepPoint:
    """One value of a sweep, with its plans.

    `plans` are at top speed, slowed and at two speeds. There are none if none was found.
    """

    value: float
    plans: tuple[Plan, ...] = ()

    @property
    def saving(self) -> float:
        return self._saving_of(self.plans[1])

    @property
    def saving_at_two_speeds(self) -> float:
        return self._saving_of(self.plans[2])

    @property
    def two_speeds_pay(self) -> bool:
        return bool(self.plans) and two_speeds_pay(*self.plans[1:])

    def _saving_of(self, plan: Plan) -> float:
        return max(0.0, 1 - plan.cost.total / self.plans[0].cost.total)


@dataclass(frozen=True)
class Findings:
    """The points so far, in order. `limit` is the last value with a plan, to one step.

    `stopped_by` has each limit without which there is a plan one step further.
    """

    points: tuple[SweepPoint, ...]
    limit: float | None = None
    finished: bool = False
    stopped_by: tuple[Limit, ...] = ()


def run_sweep(sweep: Sweep, options: Options, watcher: Watcher | None = None) -> Iterator[Findings]:
    """Search along a sweep, and give the findings as they grow.

    Each finding replaces the one before. A point that was cut short is never given.

    A few anchors are searched in full. From them plans are handed from neighbour to neighbour and
    polished, upwards and downwards, so that a good one spreads and luck leaves no bumps. That
    gives the whole curve soon. The other values are then searched in full too, so that no point is
    dearer than the plan that the same settings give on their own.
    """
    options, watch = replace(options, tight_bound=False), StopLatch(watcher)
    best: dict[float, SweepPoint] = {}

    def so_far() -> tuple[SweepPoint, ...]:
        return tuple(best[value] for value in sorted(best))

    def gather(work: Callable[..., Any], tasks: Iterable[object]) -> Iterator[Findings]:
        arguments = [(sweep, options, task) for task in tasks if not watch.stopped]
        for _, point in workers.spread(work, arguments, watch):
            if point:
                best[point.value] = _better(best.get(point.value, point), point)
                yield Findings(so_far())
            # A quick policy reports nothing by itself, so the watcher is asked here too.
            if watch(Progress(sweep.policy, "fixed", "search", len(best), POINTS, None)):
                return

    anchors = _anchors(sweep)
    for values in (anchors, [value for value in sweep.values if value not in anchors]):
        before = dict(best)
        yield from gather(_search_afresh, values)
        if best != before:
            route = [best.get(value, value) for value in sweep.values]
            yield from gather(_hand_on, (route, route[::-1]))
    last_task = [] if watch.stopped else [(sweep, options, so_far())]
    for _, limit in workers.spread(_limit, last_task, watch):
        stopped_by = () if limit is None else _stopped_by(sweep, options, limit, watch)
        if not watch.stopped:
            yield Findings(so_far(), limit, True, stopped_by)


def _stopped_by(sweep: Sweep, options: Options, last: float, watch: StopLatch) -> tuple[Limit, ...]:
    line = sweep.line_at(tidy(last + sweep.spec.strain * sweep.step))
    if is_overloaded(line):
        return ()
    lifted = [each for each in each_lifted(line, options) if each[0] != sweep.quantity]
    tasks = [(freer, steering, sweep.policy) for _, freer, steering in lifted]
    fitting = dict(workers.spread(_has_plan, tasks, watch))
    return tuple(limit for at, (limit, *_) in enumerate(lifted) if fitting.get(at))


def _has_plan(line: Line, options: Options, policy: Policy, watcher: Watcher | None) -> bool:
    planner = Planner(line, options, watcher).for_policy(policy)
    return planner.any_plan(policy, "full") is not None


def handed_back(
    result: Result, findings: Findings, watcher: Watcher | None = None
) -> Result | None:
    """A cheaper answer to the result's own inputs, if one of the sweep's plans leads to it."""
    known = [result.traditional, result.fixed, *(p for x in findings.points for p in x.plans)]
    search, rates = VariantSearch(watcher, known), result.inputs.settings.rates
    for _, found in search.batch([result.inputs], polish_only=True):
        if found and found.plan(rates).cost.total < result.plan(rates).cost.total * (1 - NO_SAVING):
            return found
    return None


def _anchors(sweep: Sweep) -> list[float]:
    """Today's value, so that it agrees with the Plan page; then each time the farthest one."""
    values = [value for value in sweep.values if not is_overloaded(sweep.line_at(value))]
    chosen = [value for value in values if value == sweep.today] or values[:1]
    while len(chosen) < min(_ANCHORS, len(values)):
        chosen.append(max(values, key=lambda value: min(abs(value - c) for c in chosen)))
    return chosen


def _better(one: SweepPoint, other: SweepPoint) -> SweepPoint:
    if not (one.plans and other.plans):
        return one if one.plans else other
    pairs = zip(one.plans, other.plans, strict=True)
    return SweepPoint(
        one.value, tuple(min(pair, key=lambda plan: plan.cost.total) for pair in pairs)
    )


def _search_afresh(
    sweep: Sweep, options: Options, value: float, watcher: Watcher | None
) -> SweepPoint | None:
    """The very search that Run would make. Only today's value starts from the chosen plan."""
    own = options if value == sweep.today else replace(options, start=())
    return _search(sweep, own, value, watcher)


def _search(
    sweep: Sweep,
    options: Options,
    value: float,
    watcher: Watcher | None,
    speeds: Sequence[Rates] = RATES,
) -> SweepPoint | None:
    """None if it was cut short."""
    line = sweep.line_at(value)
    if is_overloaded(line):
        return SweepPoint(value)
    planner = Planner(line, options, watcher)
    # Asked first, since explaining why nothing fits takes far longer than finding that out.
    fits = planner.fits(sweep.policy) and not planner.monitor.stopped
    # The slowed plan is asked for first, since its search may also improve the other.
    plans = tuple(planner.plan(sweep.policy, rates) for rates in speeds[::-1] if fits)[::-1]
    return None if planner.monitor.stopped else SweepPoint(value, plans)


def _hand_on(
    sweep: Sweep, options: Options, route: Sequence[SweepPoint | float], watcher: Watcher | None
) -> Iterator[SweepPoint]:
    """From the first anchor that has plans, polish each stop from the plans of the last one.

    A stop is an anchor, or a value that has not been searched.
    """
    plans: tuple[Plan, ...] = ()
    for stop in route:
        anchor = stop if isinstance(stop, SweepPoint) else SweepPoint(stop)
        if not plans:
            plans = anchor.plans
            continue
        polishing = replace(options, start=plans, polish_only=True)
        if not (found := _search(sweep, polishing, anchor.value, watcher)):
            return
        yield found
        plans = _better(anchor, found).plans or plans


def _limit(
    sweep: Sweep, options: Options, points: Sequence[SweepPoint], watcher: Watcher | None
) -> float | None:
    """Halve the gap between a value that has a plan and one that has none, down to one step.

    The gap may reach outside the range, so that the answer does not depend on the range.
    """
    step = sweep.spec.strain * sweep.step  # counted so that more steps are harder on the line
    if not step:
        return None
    fitted = [point for point in points if point.plans]
    for easier in (sweep.today, min(sweep.widest_range, key=lambda value: value / step)):
        if not fitted and easier and (found := _fit(sweep, options, easier, watcher)):
            fitted = [found]
    if not fitted:
        return None
    last = max(fitted, key=lambda point: point.value / step)
    hopeless = [point.value for point in points if not point.plans] + [sweep.overload_at]
    beyond = [value / step for value in hopeless if value and value / step > last.value / step]
    if not beyond:
        return None
    fits, fails = math.floor(tidy(last.value / step)), math.ceil(tidy(min(beyond)))
    while fails - fits > 1:
        middle = (fits + fails) // 2
        if found := _fit(sweep, replace(options, start=last.plans), tidy(middle * step), watcher):
            fits, last = middle, found
        else:
            fails = middle
    return last.value


def _fit(
    sweep: Sweep, options: Options, value: float, watcher: Watcher | None
) -> SweepPoint | None:
    """Any plan at top speed. A common cycle is found at once, so it goes first where it counts."""
    policies = [sweep.policy]
    if sweep.policy != "common-cycle" and ("common-cycle", "full") in stages(sweep.policy, "full"):
        policies.insert(0, "common-cycle")
    for policy in policies:
        point = _search(replace(sweep, policy=policy), options, value, watcher, ["full"])
        if point and point.plans:
            return point
    return None
