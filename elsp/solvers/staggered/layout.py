"""From slots to timed runs: one start time per product, and each run as slow as there is room."""

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import TIE, Schedule, periodic, slowed
from elsp.solvers.staggered.slots import Periods, Tree, worth

_LONG_CYCLE = 4_000  # runs: past this, `_shift` takes seconds, so it must stand to gain something


def lay_out(problem: Problem, tree: Tree, slots: Array, period: float) -> Schedule:
    levels, first = tree.level[slots], tree.first_periods(slots)
    if not problem.limits.period:
        # With no product in every period, neighbouring periods merge at no loss.
        merged = int(levels.min())
        if merged:
            slots = _merged(tree, slots, merged)
            levels, first, period = levels - merged, first >> merged, period * 2**merged
    offsets = _offsets(problem, tree, slots, period)
    schedule = periodic(problem, period, levels, first * period + offsets)
    plain = _fill_idle_time(problem, schedule, offsets)
    if not problem.speed_limited:
        return plain
    if len(plain.product) > _LONG_CYCLE:
        hoped = Periods(problem, tree, slots[None]).best().cost[0]
        if plain.cost(problem).total - problem.safety_floor.sum() <= hoped * (1 + TIE):
            return plain
    period, offsets = _shift(problem, schedule, offsets)
    schedule = periodic(problem, period, levels, first * period + offsets)
    return _fill_idle_time(problem, schedule, offsets)


def _fill_idle_time(problem: Problem, schedule: Schedule, offsets: Array) -> Schedule:
    """Slow each run into the gap that follows it in its own period."""
    period = schedule.period
    assert period is not None
    number = np.rint((schedule.start - offsets[schedule.product]) / period)
    next_setup = np.append((schedule.start - problem.setup_time[schedule.product])[1:], np.inf)
    until = np.minimum(next_setup, (number + 1) * period)
    return slowed(problem, schedule, until - schedule.start - schedule.duration)


def _merged(tree: Tree, slots: Array, levels: int) -> Array:
    """The same slots, when every 2^levels periods in a row count as one."""
    width = 2 ** (tree.level[slots] - levels)
    return width - 1 + (slots + 1) % width


def _offsets(problem: Problem, tree: Tree, slots: Array, period: float) -> Array:
    """Fill each period from both ends, by rising k, so that its idle time follows its best run.

    The products of a slot go to the front if one of them is worth more than all that came before
    (that one last), and otherwise to the back. So in every period the gap in the middle comes
    straight after the run that gains most from it.
    """
    k = tree.multipliers[tree.level[slots]]
    value, duration = worth(problem, k), problem.load * k * period
    front, back, best = (
        np.zeros(tree.periods),
        np.full(tree.periods, period),
        np.zeros(tree.periods),
    )
    offsets = np.empty(problem.size)
    for slot in np.unique(slots):
        members = np.flatnonzero(slots == slot)
        members = members[np.argsort(value[members], kind="stable")]
        periods = tree.member[slot]
        ends = (problem.setup_time + duration)[members].cumsum()
        if value[members[-1]] >= best[periods][0]:
            offsets[members] = front[periods][0] + ends - duration[members]
            front[periods] += ends[-1]
            best[periods] = value[members[-1]]
        else:
            back[periods] -= ends[-1]
            offsets[members] = back[periods][0] + ends - duration[members]
    return offsets


def _shift(problem: Problem, schedule: Schedule, offsets: Array) -> tuple[float, Array]:
    """With minimum speeds several runs share a period's idle time: a linear programme.

    It keeps the order of the runs, and chooses the period, the offsets and each run's extra time.
    The setup cost A/B is convex, and enters by its tangents. Times are in units of the old period.
    """
    # SciPy takes half a second to load, and most plans do not need it.
    from scipy import optimize, sparse

    assert schedule.period is not None and schedule.levels is not None
    unit, product, k = schedule.period, schedule.product, 2.0**schedule.levels
    runs = len(product)
    number = np.rint((schedule.start - offsets[product]) / unit)
    last = np.append(number[1:] != number[:-1], True)
    which = sparse.eye_array(problem.size, format="csr")[product]
    following = sparse.diags_array(1.0 - last) @ which[np.roll(np.arange(runs), -1)]
    extra, touch = sparse.eye_array(runs), np.geomspace(0.5, 2, 141)[:, None]
    # Columns: the period, its inverse, the offsets, the extra times.
    rows = sparse.block_array(
        [
            [((problem.load * k)[product] - last)[:, None], None, which - following, extra],
            [-(problem.limits.room * k)[product, None], None, None, extra],
            [-1 / touch**2, -np.ones_like(touch), None, None],
        ]
    )
    limits = [-following @ problem.setup_time / unit, np.zeros(runs), -2 / touch[:, 0]]
    gain = worth(problem, k)[product] * unit**2 / schedule.cycle
    at_top_speed = np.array([k @ problem.slope * unit, problem.setup_cost @ (1 / k) / unit])
    low, high = (float(limit) / unit for limit in problem.limits.period_range(k))
    bounds = [(min(max(low, 0.5), 1), max(min(high, 2), 1)), (0, None)]
    bounds += [(time / unit, None) for time in problem.setup_time] + [(0, None)] * runs
    found = optimize.linprog(
        np.concatenate([at_top_speed, np.zeros(problem.size), -gain]) / at_top_speed.sum(),
        A_ub=rows,
        b_ub=np.concatenate(limits),
        bounds=bounds,
        options={"primal_feasibility_tolerance": 1e-9},
    )
    if not found.success:
        return unit, offsets
    return problem.limits.period or float(found.x[0] * unit), found.x[2 : 2 + problem.size] * unit
