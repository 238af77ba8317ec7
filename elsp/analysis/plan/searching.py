"""The searches that the Plan page starts, and the pace at which they are watched."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace

from elsp.analysis.plan.limits import Wish, given_up
from elsp.analysis.plan.slowing import two_speeds_pay
from elsp.model.errors import NoPlanError
from elsp.model.plan import Plan
from elsp.model.policies import Policy, Rates
from elsp.model.search import Progress, Watcher
from elsp.planning import Planner
from elsp.work.study import Inputs, Result, run

_RICHER: tuple[Policy, ...] = ("staggered", "time-varying")
_PACED_GENERATIONS = 200  # later ones take a fifth of the chart, and seldom bring anything new


def timed_run(inputs: Inputs, watcher: Watcher) -> tuple[Result, float]:
    """The result, and the seconds of work that it took. Pauses for a watcher do not count."""
    began = time.thread_time()
    return run(inputs, watcher), time.thread_time() - began


def has_curve(result: Result) -> bool:
    """Whether the genetic algorithm bred at least one generation for it."""
    return any(p.fitting is not None and p.step > 0 for p in result.history)


def brisk_pace(progress: Progress) -> float:
    """A rest after each generation: half a second a search, spread evenly along the chart."""
    if progress.fitting is None or progress.step > _PACED_GENERATIONS:
        return 0
    return 0.11 / (progress.step + 3)


def slow_pace(progress: Progress) -> float:
    """About six seconds a search, for a class to follow."""
    return 0 if progress.fitting is None else 1.2 / (progress.step + 6)


@dataclass(frozen=True)
class Cheaper:
    """What Look for a cheaper plan has found.

    `kept` gives up nothing that `before` has, and is `before` itself if nothing beat it.

    `trade_off` is cheaper still, but only by giving up what `given_up` names. `two_speeds` is on
    offer to one who slows at one speed, if it is worth having.
    """

    before: Result
    kept: Result
    trade_off: Result | None = None
    given_up: tuple[Wish, ...] = ()
    two_speeds: Plan | None = None

    @property
    def improved(self) -> bool:
        return self.kept is not self.before


def cheaper(before: Result, rates: Rates, watcher: Watcher) -> Cheaper:
    """Search the richer kinds of plan. Of two that cost the same, the more regular one is kept."""
    inputs, found = before.inputs, Cheaper(before, before)
    planner = Planner(inputs.reading.line, inputs.options, watcher)
    for policy in _RICHER:
        with suppress(NoPlanError):
            slowed = planner.plan(policy, "fixed")  # first: it may find top speed a cheaper order
            fast, flexible = planner.plan(policy, "full"), planner.plan(policy, "flexible")
            settings = inputs.with_settings(policy=policy, rates=rates)
            result = Result(settings, fast, slowed, flexible=flexible)
            plan = result.plan(rates)
            if plan.cost.total >= found.kept.plan(rates).cost.total * (1 - 1e-6):
                continue
            if lost := given_up(plan, inputs.options):
                found = replace(found, trade_off=result, given_up=lost)
            else:
                found = replace(found, kept=result)
    if rates == "fixed" and two_speeds_pay(found.kept.fixed, found.kept.plan("flexible")):
        return replace(found, two_speeds=found.kept.plan("flexible"))
    return found
