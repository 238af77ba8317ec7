"""From a roughly timed sequence to a schedule that keeps every limit."""

import math

import numpy as np

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.kernels import Figures
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.programme import Programme
from elsp.solvers.schedule import Schedule, slowed
from elsp.solvers.time_varying.descent import Effort, descend, slack_range
from elsp.solvers.time_varying.score import Strictness
from elsp.solvers.time_varying.sequence import TALLY
from elsp.solvers.time_varying.timing import find_starts

_STIFFNESS = (200.0, 400.0, 800.0, 1600.0, 3200.0)  # in turn, where the score has corners or fines
_STIFFNESS_FOR_STOCK = (*_STIFFNESS, *_STIFFNESS[-1:] * 3)  # the aims take some turns to settle
_INSIDE_STOCK = (1e-4, 1e-3, 5e-3, 2e-2)  # shares by which stock aims below its limit, in turn
_LOWEST_AIM = 0.8  # a limit that cannot be met would push its aim down for ever
_TOLERANCE, _EXACT = 1e-6, 1e-13  # for start times: of a run's time, and at last of cycle/spare
_EXACT_SWEEPS = 2_000
_PROGRAMME_RUNS = 1_000  # a longer sequence takes the programme seconds
_MARGINS = (1e-3, 1e-2, 4e-2)  # so it aims this far inside its limits instead, until it is in them
_HOPELESS = 0.05  # a cover this far out after the fines cannot be brought in at a fair price
_MET = 1e-7  # a limit that is missed by less than this share is met: the replay allows more
_SMALLEST_COVER = 1e-6  # of a run's mean time: below that a lot is rounding error


def settle(
    problem: Problem,
    runs: Array,
    cycle: float,
    strictness: Strictness,
    steps: int,
    monitor: Monitor,
) -> Schedule | None:
    """Time a sequence so that it keeps every limit.

    None if no timing of this sequence was found that keeps the limits on lots.

    If none was found that keeps the limits on stock as well, the one that came nearest.
    """
    nearest = None
    for inside in _INSIDE_STOCK:
        found = _within_lots(problem, runs, cycle, strictness, inside, steps, monitor)
        if found is None:
            break
        misfit = found.stock_misfit(problem)
        nearest = found if nearest is None or misfit < nearest.stock_misfit(problem) else nearest
        if not 0 < misfit < _INSIDE_STOCK[-1] or monitor.still_busy():
            break
    return nearest


def aimed(
    problem: Problem, runs: Array, cycle: float, strictness: Strictness, inside: float
) -> Strictness:
    """Move each aim for stock by as much as these runs miss a share `inside` its limit.

    This is the method of multipliers, with each multiplier written as a share of its limit.
    """
    if not problem.limits.on_stock:
        return strictness
    schedule, limits = _schedule(problem, runs, cycle), problem.limits

    def moved(aim: float, stock: float, most: float) -> float:
        return min(max(aim + 1 - inside - stock / most, _LOWEST_AIM), 1 - inside)

    return strictness._replace(
        value_aim=moved(strictness.value_aim, schedule.stock_value(problem), limits.value.most),
        pallet_aim=moved(
            strictness.pallet_aim, schedule.peak_pallets(problem), limits.pallets.most
        ),
    )


def stiffened(strictness: Strictness, stiffness: float, margin: float) -> Strictness:
    """Raise the fines, with aims that keep the same price on stock."""
    share = strictness.stiffness / stiffness
    aims = (1 - (1 - aim) * share for aim in (strictness.value_aim, strictness.pallet_aim))
    return Strictness(stiffness, strictness.scale, margin, *aims)


def _within_lots(
    problem: Problem,
    runs: Array,
    cycle: float,
    strictness: Strictness,
    inside: float,
    steps: int,
    monitor: Monitor,
) -> Schedule | None:
    figures, runs = Figures.of(problem), runs.copy()
    tally, limits = np.zeros(problem.size, TALLY), problem.limits
    low, high = limits.shortest[runs["product"]], limits.longest[runs["product"]]
    smooth = not (limits.on_lots or problem.speed_limited or figures.sized_safety)
    stages: tuple[float, ...] = _STIFFNESS[:1] if smooth else _STIFFNESS
    effort = Effort(steps // len(stages), _TOLERANCE, math.inf)
    if limits.on_stock:
        stages = _STIFFNESS_FOR_STOCK
        effort = Effort(steps // len(_STIFFNESS), _TOLERANCE, math.inf)
    for margin in (0.0,) if len(runs) <= _PROGRAMME_RUNS else _MARGINS:
        inset = np.minimum(margin, (high / np.maximum(low, ROUNDING * cycle) - 1).clip(0) / 4)
        for number, stiffness in enumerate(stages):
            runs["push"] *= stages[number - 1] / stiffness
            strictness = stiffened(strictness, stiffness, margin)
            cycle = descend(figures, runs, tally, cycle, strictness, effort).cycle
            if not find_starts(runs, cycle, _EXACT * cycle / problem.spare, _EXACT_SWEEPS):
                monitor.mishaps.append("the start times of a sequence did not converge")
                return None
            pushed = runs["cover"] + runs["push"]  # the method of multipliers
            runs["push"] = pushed - pushed.clip(low * (1 + inset), high * (1 - inset))
            strictness = aimed(problem, runs, cycle, strictness, inside)
        if runs["cover"].min() < _SMALLEST_COVER * cycle / len(runs):
            return None
        if not (misfit := _misfit(runs, low, high)):
            return _schedule(problem, runs, cycle)
        if misfit > _HOPELESS or monitor.still_busy():
            return None
    if len(runs) > _PROGRAMME_RUNS or not (cycle := _repair(problem, runs, cycle, monitor)):
        return None
    find_starts(runs, cycle, _EXACT * cycle / problem.spare, _EXACT_SWEEPS)
    sound = runs["cover"].min() >= _SMALLEST_COVER * cycle / len(runs)
    return _schedule(problem, runs, cycle) if sound and not _misfit(runs, low, high) else None


def _misfit(runs: Array, low: Array, high: Array) -> float:
    misfit = float(np.abs(runs["cover"].clip(low, high) / runs["cover"] - 1).max())
    return misfit if misfit > _MET else 0.0


def _schedule(problem: Problem, runs: Array, cycle: float) -> Schedule:
    product, cover = runs["product"].copy(), runs["cover"].copy()
    start = runs["start"] + runs["changeover"][-1]
    at_top_speed = Schedule(product, start, runs["load"] * cover, cover, cycle)
    return slowed(problem, at_top_speed, runs["slack"])


def _repair(problem: Problem, runs: Array, cycle: float, monitor: Monitor) -> float:
    """A fine leaves limits slightly broken. A linear programme finds the nearest slack that keeps
    them. Returns the new cycle, or 0. Times in it are in units of a run's mean time."""
    size, limits = len(runs), problem.limits
    run, unit, setups = np.arange(size), cycle / size, float(runs["changeover"].sum())
    totals = slack_range(Figures.of(problem), setups, cycle, 0.0)
    programme = Programme(monitor, primal_feasibility_tolerance=_MET / 10)
    start = programme.add_columns(np.zeros(size), 0, np.where(run, np.inf, 0))
    end = programme.add_columns(np.zeros(1), *((t + setups) / problem.spare / unit for t in totals))
    added = programme.add_columns(np.ones(size))
    taken = programme.add_columns(np.ones(size), 0, runs["slack"] / unit)

    def cover(times: Array) -> list[tuple[Array, Array, Array]]:
        wraps = runs["next"] <= run
        return [(run, start[runs["next"]], times), (run, end, times * wraps), (run, start, -times)]

    gap = (runs["slack"] + runs["changeover"]) / unit
    steps = (run, np.append(start[1:], end), 1), (run, start, -1), (run, added, -1), (run, taken, 1)
    programme.add_rows(size, gap, gap, *steps, *cover(-runs["load"]))
    allowed = limits.shortest[runs["product"]] / unit, limits.longest[runs["product"]] / unit
    programme.add_rows(size, *allowed, *cover(np.ones(size)))
    if (found := programme.solve()) is None:
        return 0.0
    runs["slack"] = (runs["slack"] + (found.values[added] - found.values[taken]) * unit).clip(0)
    return float(runs["slack"].sum() + setups) / problem.spare
