"""Good slack for a given sequence, by projected gradient steps (Barzilai and Borwein 1988)."""

import math
from typing import NamedTuple

from elsp.solvers.arrays import ROUNDING, Array
from elsp.solvers.kernels import Figures, inlined, kernel
from elsp.solvers.time_varying.score import Strictness, score
from elsp.solvers.time_varying.sequence import link
from elsp.solvers.time_varying.timing import carry_back, find_starts

_SWEEPS = 30  # at most, for one step: an unfinished solve goes on in the next
_FIRST_STEP = 0.5  # of the step that the holding costs' curvature suggests
_STEP_GROWTH = 1.5  # where the cost does not curve upwards
_LEAST_CYCLE = 1e-3  # of the wanted one: with no setup times, no slack would be no cycle
_PROJECTION_STEPS = 50
# The descent looks at its pace after each block of steps, and gives up unless this many more
# blocks at that pace would reach the score to beat.
_BLOCK, _HOPE = 3, 3.0


class Effort(NamedTuple):
    """How hard a descent tries.

    `tolerance` is for start times, as a share of the mean time between two.
    """

    steps: int
    tolerance: float
    to_beat: float


class Timed(NamedTuple):
    """`work` counts runs times steps."""

    score: float
    cycle: float
    work: int


@inlined
def project(runs: Array, low: float, high: float) -> float:
    """Move to the nearest slack that is 0 or more and adds up to within a range. Its sum."""
    total = lift = 0.0
    for run in runs:
        total += max(run.slack, 0.0)
    wanted = min(max(total, low), high)
    for _ in range(_PROJECTION_STEPS):  # Newton's method on what to add to all
        if abs(total - wanted) <= ROUNDING**1.5 * wanted:
            break
        count, highest = 0, -math.inf
        for run in runs:
            count, highest = count + (run.slack + lift > 0), max(highest, run.slack)
        lift = lift + (wanted - total) / count if count else wanted - highest
        total = 0.0
        for run in runs:
            total += max(run.slack + lift, 0.0)
    for run in runs:
        run.slack = max(run.slack + lift, 0.0)
    return total


@inlined
def slack_range(
    figures: Figures, setup_time: float, wanted_cycle: float, least_cycle: float
) -> tuple[float, float]:
    """The total slack allowed. With a given period, that of the nearest cycle which fits.

    Without one, the cycle is at least `least_cycle`.
    """
    usable = figures.spare - 1 + figures.max_load
    shortest = setup_time / usable if setup_time else 0.0
    if not figures.period:
        shortest = max(shortest, least_cycle, _LEAST_CYCLE * wanted_cycle)
        return max(figures.spare * shortest - setup_time, 0.0), math.inf
    cycle = figures.period
    while cycle * math.sqrt(2) < wanted_cycle or cycle < shortest * (1 - ROUNDING):
        cycle *= 2
    total = max(figures.spare * cycle - setup_time, 0.0)
    return total, total


@kernel
def descend(
    figures: Figures,
    runs: Array,
    tally: Array,
    cycle: float,
    strictness: Strictness,
    effort: Effort,
) -> Timed:
    """Find good slack for a sequence.

    Leave the best slack in `runs`. Their starts are for a cycle of about this length.
    """
    setups = link(figures, runs, tally)
    if setups[0] == math.inf:
        return Timed(math.inf, cycle, len(runs) // 4)
    slopes = least_cycle = 0.0
    for place in range(len(tally)):
        slopes += figures.products[place].slope
        # A product's covers add up to the cycle, so no shorter one holds its smallest lots.
        least_cycle = max(least_cycle, tally[place].count * figures.products[place].shortest)
    low, high = slack_range(figures, setups[1], cycle, least_cycle)
    length = _FIRST_STEP * cycle * figures.spare / (2 * slopes)
    best = mark = math.inf
    best_cycle, step = cycle, 0
    for step in range(effort.steps + 1):
        before, cycle = cycle, (project(runs, low, high) + setups[1]) / figures.spare
        for run in runs:
            run.start *= cycle / before
        find_starts(runs, cycle, effort.tolerance * cycle / len(runs), _SWEEPS)
        value, by_cycle = score(figures, runs, tally, cycle, setups, strictness)
        if value < best:
            best, best_cycle = value, cycle
            for run in runs:
                run.best_slack = run.slack
        if step % _BLOCK == 0:
            if best - _HOPE * (mark - best) > effort.to_beat:
                break
            mark = best
        if step == effort.steps:
            break

        carry_back(runs, cycle, effort.tolerance, _SWEEPS)
        moved = curve = turned = 0.0
        free = False
        for run in runs:
            run.gradient = (run.gradient + run.by_gap) / cycle + by_cycle / figures.spare
            move, turn = run.slack - run.old_slack, run.gradient - run.old_gradient
            if move:
                moved, curve, turned = moved + move**2, curve + move * turn, turned + turn**2
            free |= run.slack > 0 or run.gradient < 0
        if not free or (step and not moved):
            break
        if step:
            by_turns = curve / turned if step % 2 else moved / curve
            length = by_turns if curve > 0 else length * _STEP_GROWTH
        reach, mean = cycle * figures.spare / len(runs), 0.0
        if low == high:  # a part that all share would only be projected away
            for run in runs:
                mean += run.gradient * run.slack / max(low, ROUNDING * cycle)
        for run in runs:
            run.old_slack, run.old_gradient = run.slack, run.gradient
            run.slack -= min(max(length * (run.gradient - mean), -reach), reach)
    for run in runs:
        run.slack, run.start = run.best_slack, run.start * best_cycle / cycle
    return Timed(best, best_cycle, len(runs) * (step + 2))
