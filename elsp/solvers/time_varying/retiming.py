"""Find good start times for given sequences: roughly for many, exactly for a few."""

import numpy as np
from scipy import optimize, sparse

from elsp.solvers.arrays import Array
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule, slowed
from elsp.solvers.time_varying.covers import DENSE_RUNS, equations
from elsp.solvers.time_varying.timing import Timing
from elsp.solvers.time_varying.wheel import Wheel

_SOFT, _STIFF = 30.0, 3000.0
_LEAST_SLACK = 1e-10  # of the cycle: with no setup times, no slack at all would be no cycle


def screen(problem: Problem, wheels: list[Wheel], steps: int) -> list[Wheel]:
    """The wheels, in order, after some projected gradient steps (Barzilai and Borwein 1988)."""
    order = sorted(range(len(wheels)), key=lambda i: len(wheels[i]))
    timed: dict[int, Wheel] = {}
    while order:
        widest = min(DENSE_RUNS, 1.3 * len(wheels[order[0]]) + 8)
        count = max(1, sum(len(wheels[i]) <= widest for i in order))
        batch, order = order[:count], order[count:]
        timing = Timing(problem, [wheels[i] for i in batch])
        timed.update(zip(batch, timing.timed(*_descend(timing, steps)), strict=True))
    return [timed[i] for i in range(len(wheels))]


def _descend(timing: Timing, steps: int) -> tuple[Array, Array]:
    slack = timing.first_slack()
    least = _LEAST_SLACK * timing.cycle[:, None] * timing.real
    score, gradient = timing.score(slack, _SOFT)
    best, best_slack = score, slack.copy()
    reach = timing.cycle * timing.problem.spare / timing.real.sum(axis=1)
    length = 0.1 * reach / (abs(gradient).max(axis=1) + 1e-100)
    for step in range(steps):
        wanted = slack - (length[:, None] * gradient).clip(-reach[:, None], reach[:, None])
        moved = np.maximum(wanted, least) - slack
        slack = slack + moved
        score, new_gradient = timing.score(slack, _SOFT)
        turned, gradient = (new_gradient - gradient) * (moved != 0), new_gradient
        curve = (moved * turned).sum(axis=1)
        if step % 2:
            above, below = curve, (turned * turned).sum(axis=1)
        else:
            above, below = (moved * moved).sum(axis=1), curve
        length = np.divide(above, below, out=length * 1.5, where=(curve > 0) & (below > 1e-200))
        better = score < best
        best, best_slack[better] = np.minimum(score, best), slack[better]
    return best_slack, best


def settle(problem: Problem, wheel: Wheel, steps: int) -> Schedule | None:
    """The wheel as a schedule that keeps every limit, or None if no timing of it can."""
    timing = Timing(problem, [wheel])
    slack = timing.first_slack()
    unit, scale = timing.cycle[0] * problem.spare / len(wheel), timing.score(slack, _SOFT)[0][0]

    def objective(x: Array, stiffness: float) -> tuple[float, Array]:
        score, gradient = timing.score(x[None] * unit, stiffness)
        return score[0] / scale * len(wheel), gradient[0] * unit / scale * len(wheel)

    limited = problem.limits.on_lots or problem.speed_limited
    for stiffness in (_SOFT * 5, _STIFF) if limited else (_SOFT,):
        found = optimize.minimize(
            objective,
            slack[0] / unit,
            args=(stiffness,),
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(_LEAST_SLACK, np.inf),
            options={"maxfun": steps, "ftol": 1e-11, "gtol": 1e-7},
        )
        slack = found.x[None] * unit
    if problem.limits.on_lots:
        if (repaired := _within_limits(timing, slack)) is None:
            return None
        slack = repaired
    (timed,) = timing.timed(slack, np.zeros(1))
    product, cover = wheel.product, timed.cover
    allowed = cover.clip(problem.limits.shortest[product], problem.limits.longest[product])
    if cover.min() < 1e-6 * timed.cycle / len(wheel) or abs(allowed / cover - 1).max() > 1e-7:
        return None
    start = timed.start + problem.setup_time[product[0]]
    at_top_speed = Schedule(product, start, problem.load[product] * cover, cover, timed.cycle)
    return slowed(problem, at_top_speed, slack[0])


def _within_limits(timing: Timing, slack: Array) -> Array | None:
    """A fine leaves limits slightly broken. A linear programme finds the nearest slack that
    keeps them."""
    system, covers = equations(timing.wheels[0].successor, timing.load[0])
    runs = slack.shape[1]
    unit, setups = timing.cycle[0] / runs, timing.next_setup[0]
    identity = sparse.eye_array(runs)
    cycle = sparse.eye_array(1, runs, k=runs - 1)
    # Columns: the times, slack added, slack taken away.
    rows = sparse.block_array(
        [[system, -identity, identity], [covers, None, None], [cycle, None, None]]
    )
    given = timing.cycle if timing.problem.limits.period else None
    low = [setups + slack[0], timing.shortest[0], [0] if given is None else given]
    high = [setups + slack[0], timing.longest[0], [np.inf] if given is None else given]
    found = optimize.milp(
        np.repeat([0, 1, 1], runs),
        constraints=(rows, np.concatenate(low) / unit, np.concatenate(high) / unit),
        bounds=(0, np.append(np.full(2 * runs, np.inf), slack[0] / unit)),
    )
    if not found.success:
        return None
    _, added, taken = found.x.reshape(3, runs) * unit
    return np.maximum(slack + added - taken, 0)
