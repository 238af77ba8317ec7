"""From slots to timed runs: one start time for a product in all its periods."""

from collections.abc import Callable

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import TIE, Schedule, periodic, slowed
from elsp.solvers.staggered.finalists import Arrangement, Finalists
from elsp.solvers.staggered.shifting import shift
from elsp.solvers.task import Task

_SHORTLIST = 8  # the search's prices are near the laid-out ones, so few can overtake the leader
_RUNS_TO_SHIFT = 3_000  # in all: the programme takes about a second for that many

Offsets = Callable[[Problem, Arrangement], tuple[Arrangement, Array]]


def lay_out_best(
    task: Task, finalists: Finalists, offsets_of: Offsets | None = None
) -> list[Schedule]:
    """The leaders as schedules, with their start times shifted where that could save more."""
    problem, schedules, runs, least = task.problem, [], 0, np.inf
    several_share = problem.speed_limited or (problem.slows and problem.setups.depend_on_order)
    for leader in finalists.leaders(_SHORTLIST):
        if leader.merit > least * (1 + 2 * TIE) and not several_share:
            break
        leader, offsets = (offsets_of or packed_offsets)(problem, leader)
        schedules.append(lay_out(problem, leader.slots, leader.period, offsets))
        runs += len(schedules[-1].product)
        if runs > _RUNS_TO_SHIFT:
            break
        if several_share and (shifted := shift(problem, schedules[-1], offsets, task.monitor)):
            schedules.append(lay_out(problem, leader.slots, *shifted))
        least = min(least, schedules[-1].cost(problem).total)
    return schedules


def lay_out(problem: Problem, slots: Array, period: float, offsets: Array) -> Schedule:
    """Turn slots into a schedule of timed runs.

    `offsets` is each product's start within its periods. A run slows into the gap after it.
    """
    schedule = periodic(problem, period, slots["multiplier"], slots["first"] * period + offsets)
    next_setup = schedule.start - schedule.changeover_times(problem)
    until = np.minimum(np.append(next_setup[1:], np.inf), (schedule.period_numbers + 1) * period)
    return slowed(problem, schedule, until - schedule.start - schedule.duration)


def packed_offsets(problem: Problem, packing: Arrangement) -> tuple[Arrangement, Array]:
    """Fill each period from both ends, by rising k, so that its idle time follows its best run.

    The products of a slot go to the front if one of them gains more than all that came before
    (that one last), and otherwise to the back. So in every period the gap in the middle comes
    straight after the run that gains most from it.
    """
    packing = _merged(problem, packing)
    slots, period = packing.slots, packing.period
    cover = period * slots["multiplier"]
    gain = costs.slowing_gain(problem.weight, cover, problem.running_cost)
    gain = np.where(problem.limits.room > 0, gain, 0).clip(0)
    duration = problem.load * cover
    if problem.speed_limited:
        duration = duration + _shared_idle_time(problem, packing, gain)
    count = slots["multiplier"].max()
    front, back, best = np.zeros(count), np.full(count, period), np.zeros(count)
    offsets = np.empty(problem.size)
    for multiplier, first in sorted(set(slots.tolist())):
        members = np.flatnonzero((slots["multiplier"] == multiplier) & (slots["first"] == first))
        members = members[np.argsort(gain[members], kind="stable")]
        periods = slice(first, None, multiplier)
        ends = (problem.setup_time + duration)[members].cumsum()
        if gain[members[-1]] >= best[first]:
            offsets[members] = front[first] + ends - duration[members]
            front[periods] += ends[-1]
            best[periods] = gain[members[-1]]
        else:
            back[periods] -= ends[-1]
            offsets[members] = back[first] + ends - duration[members]
    return packing, offsets


def _merged(problem: Problem, packing: Arrangement) -> Arrangement:
    """With no product in every period, neighbouring periods merge at no loss."""
    least, limits = int(packing.slots["multiplier"].min()), problem.limits
    if limits.period or limits.pinned or limits.wheel_length or least == 1:
        return packing
    slots = packing.slots.copy()
    slots["multiplier"] //= least
    slots["first"] //= least
    return packing._replace(slots=slots, period=packing.period * least)


def _shared_idle_time(problem: Problem, packing: Arrangement, gain: Array) -> Array:
    """(products,): the most that each can add to all its runs, those that gain most first."""
    multipliers, period = packing.slots["multiplier"], packing.period
    periods = [slice(first, None, multiplier) for multiplier, first in packing.slots.tolist()]
    idle = np.full(multipliers.max(), problem.limits.max_load * period)
    for place, length in enumerate(problem.setup_time + problem.load * multipliers * period):
        idle[periods[place]] -= length
    extra, room = np.zeros(problem.size), problem.limits.room * multipliers * period
    for place in np.argsort(-gain, kind="stable")[: np.count_nonzero(gain)]:
        extra[place] = np.clip(idle[periods[place]].min(), 0, room[place])
        idle[periods[place]] -= extra[place]
    return extra
