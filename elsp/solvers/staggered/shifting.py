"""A linear programme for the start times, where several runs share a period's idle time."""

import numpy as np

from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme
from elsp.solvers.schedule import Schedule

_REACH = 1.25  # the period may change by this factor, as the search's own is near the best
_TANGENTS = 41  # to 1/B: enough to have the setup cost right to a few parts in 100,000
_PRECISION = 1e-9  # well within the replay's tolerance


def shift(
    problem: Problem, schedule: Schedule, offsets: Array, monitor: Monitor
) -> tuple[float, Array] | None:
    """A better period and offsets for the same order of runs, or None if none was found.

    The unknowns are the period B, its inverse, the offsets and each run's extra time, all in units
    of the old period. The running cost and the safety stock enter by their slope there.
    """
    assert schedule.period is not None and schedule.multipliers is not None
    unit, product, limits = schedule.period, schedule.product, problem.limits
    multipliers, number = schedule.multipliers, schedule.period_numbers
    run = np.arange(len(product))
    cover, setup = multipliers * unit, schedule.changeover_times(problem) / unit
    top_speed = (problem.load * multipliers)[product]
    scale = schedule.cost(problem).total
    gain = costs.slowing_gain(problem.weight, cover, problem.running_cost)[product]
    safety = problem.safety_cost(cover)
    holding = problem.slope @ cover + safety[safety > problem.safety_floor].sum() / 2
    low, high = (float(end) / unit for end in limits.period_range(multipliers))
    earliest = np.zeros(problem.size)
    np.maximum.at(earliest, product, setup)

    programme = Programme(monitor, primal_feasibility_tolerance=_PRECISION)
    lengths = min(max(low, 1 / _REACH), 1), max(min(high, _REACH), 1)
    period = programme.add_columns(np.array([holding / scale]), *lengths)
    inverse = programme.add_columns(np.array([schedule.cost(problem).setup / scale]))
    offset = programme.add_columns(np.zeros(problem.size), earliest)
    extra = programme.add_columns(-gain * unit / schedule.cycle / scale)
    # Each run ends before the next changeover, or the last before the end of its period.
    inner = np.append(number[1:] == number[:-1], False)
    programme.add_rows(
        len(run),
        -np.inf,
        -np.roll(setup, -1) * inner,
        (run, offset[product], 1),
        (run, period, top_speed - ~inner),
        (run, extra, 1),
        (run[inner], offset[np.roll(product, -1)][inner], -1),
    )
    room = (limits.room * multipliers)[product]
    programme.add_rows(len(run), -np.inf, 0, (run, extra, 1), (run, period, -room))
    count = number.max() + 1
    fullest = (np.arange(count), period, -limits.max_load)
    setups = np.bincount(number, setup)
    programme.add_rows(
        count, -np.inf, -setups, (number, period, top_speed), (number, extra, 1), fullest
    )
    row, touch = np.arange(_TANGENTS), np.geomspace(1 / _REACH, _REACH, _TANGENTS)
    programme.add_rows(_TANGENTS, 2 / touch, np.inf, (row, period, touch**-2), (row, inverse, 1))

    if (found := programme.solve()) is None:
        return None
    return limits.period or float(found.values[period[0]] * unit), found.values[offset] * unit
