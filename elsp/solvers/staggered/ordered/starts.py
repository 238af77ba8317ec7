"""Where the rounds begin: at the known plans, and at guesses."""

import math

import numpy as np

from elsp.solvers.arrays import Array, is_nested
from elsp.solvers.bounds.plain import own_cycles
from elsp.solvers.limits import Limits
from elsp.solvers.problem import Problem
from elsp.solvers.staggered.finalists import Arrangement
from elsp.solvers.staggered.guesses import guess_multipliers, rounded
from elsp.solvers.staggered.slots import Divisors, new_slots, slots_of
from elsp.solvers.task import Task

_LEAST_CYCLE = 4  # periods that a round with powers of two has room for
# Whole multipliers are searched among the divisors of one of these at a time, or of its doubles.
_WHOLE_CYCLES = (12, 12, 20, 12, 18, 30)
_LONGEST_CYCLE = 240  # a known plan with more periods is rounded, or its rounds would be slow
_LARGEST_GUESS = 8  # unless the smallest lot needs a larger multiplier


def cycle_for(limits: Limits, number: int) -> int:
    """The cycle whose divisors the number-th start may use."""
    allowed = limits.multipliers
    whole = not is_nested(allowed)
    cycle = limits.wheel_length or (
        _WHOLE_CYCLES[number % len(_WHOLE_CYCLES)] if whole else _LEAST_CYCLE
    )
    pinned = math.lcm(*limits.lowest_multiplier.tolist())
    with_pins = math.lcm(cycle, pinned)
    return with_pins if with_pins <= max(cycle, allowed[-1], _LONGEST_CYCLE) else pinned


def _first_to_slow(problem: Problem) -> Array:
    return problem.weight == (problem.weight * (problem.limits.room > 0)).max()


def _choices(limits: Limits, cycle: int, largest: float) -> Array:
    """The divisors of this cycle, doubled until it is as long as the largest multiplier wanted."""
    while cycle < min(largest, limits.multipliers[-1]):
        cycle *= 2
    return Divisors.of(limits, cycle).multipliers


def known_starts(task: Task) -> list[Arrangement]:
    """The starts that the task's known plans give."""
    problem, limits, starts = task.problem, task.problem.limits, []
    for known in task.known:
        if not known.period or known.multipliers is None:
            continue
        slots = slots_of(limits, known)
        k = slots["multiplier"]
        if math.lcm(*k.tolist()) > max(k.max(), _LONGEST_CYCLE):
            choices = _choices(limits, cycle_for(limits, 0), k.max())
            k = rounded(problem, choices, k[None] * known.period, np.array([known.period]))[0]
            slots = new_slots(limits, k, slots["first"])
        slowed = (known.duration > problem.load[known.product] * known.cover)[known.first_runs]
        eager = slowed if slowed.any() else _first_to_slow(problem)
        starts.append(Arrangement(math.inf, slots, known.period, known.order, eager))
    return starts


def guessed_starts(task: Task, order: Array, count: int) -> list[Arrangement]:
    """Guess starts in this order, for a spread of periods, with neighbours in the same periods."""
    problem, limits, starts = task.problem, task.problem.limits, []
    along, cycles = order.argsort() / problem.size, own_cycles(problem)
    for number, period in enumerate(guess_multipliers(problem, count, task.rng)[1]):
        wanted = np.maximum(np.minimum(cycles, _LARGEST_GUESS * period), limits.shortest)
        choices = _choices(limits, cycle_for(limits, number), wanted.max() / period)
        k = rounded(problem, choices, wanted[None], np.array([period]))[0]
        slots = new_slots(limits, k, (along * k).astype(int))
        starts.append(Arrangement(math.inf, slots, period, order, _first_to_slow(problem)))
    return starts
