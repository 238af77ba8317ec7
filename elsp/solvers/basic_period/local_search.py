"""The closing local search, which does for large tables what the genetic algorithm cannot."""

import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.basic_period.model import UNFIT, Model
from elsp.solvers.monitor import Monitor

_GENES_TO_START_FROM = 300
_GENES_PER_STEP = 400_000
_GENES_IN_ALL = 40_000_000


def improve(model: Model, levels: Array, monitor: Monitor) -> Array:
    """Descend from these levels and from the best rounded guesses, and keep the best end."""
    guesses = _rounded_guesses(model)
    distinct = np.unique(model.score(guesses), return_index=True)[1]  # cheapest first
    count = np.clip(_GENES_TO_START_FROM // len(levels), 1, 8)
    starts = [levels, *guesses[distinct[:count]]]
    ends = np.array([descend(model, start, monitor) for start in starts])
    return ends[model.score(ends).argmin()]


def descend(model: Model, levels: Array, monitor: Monitor) -> Array:
    """Take the best neighbour until none is better."""
    top, score, spent = model.top_levels(tight=True), model.score(levels[None])[0], 0
    while spent < _GENES_IN_ALL and not monitor.stopped:
        rows = _neighbours(levels, top)
        scores = model.score(rows)
        spent += rows.size
        if not scores.min() < score * (1 - 1e-12):
            break
        levels, score = rows[scores.argmin()], scores.min()
    return levels.astype(int)


def _neighbours(levels: Array, top: Array) -> Array:
    """One level up or down, all up or down, and one up with another down."""
    size = len(levels)
    unit = np.eye(size, dtype=np.int8)
    up, down = unit[levels < top], -unit[levels > 0]
    steps = [up, down, np.ones((1, size), np.int8), -np.ones((1, size), np.int8)]
    if len(up) * len(down) * size <= _GENES_PER_STEP:
        steps.append((up[:, None] + down).reshape(-1, size))
    return (levels.astype(np.int8) + np.concatenate(steps)).clip(0, top.astype(np.int8))


def _rounded_guesses(model: Model) -> Array:
    """For a period and a price on period 1's time, each product picks its own best level."""
    problem = model.problem
    count = int(model.top_levels(tight=True).max()) + 1
    setup, holding, load = model.terms[:, :, :count].transpose(0, 2, 1)
    plain = max(np.sqrt(setup[0].sum() / holding[0].sum()), model.setups / problem.spare)
    longest = min(max(plain, problem.limits.shortest.max()), problem.limits.longest.min())
    periods = np.geomspace(
        min(plain / 16, longest), min(2 * longest, problem.limits.longest.min()), 40
    )
    # Where lots are limited, the roomiest periods are those at which a cover is just met.
    covers = np.outer(np.sort(problem.limits.longest)[:20], 0.5 ** np.arange(count)).ravel()
    periods = np.append(
        periods, covers[np.isfinite(covers) & (covers <= problem.limits.longest.min())]
    )
    prices = holding[0].sum() * np.append(0, np.geomspace(0.01, 1000, 24))[:, None, None]
    guesses = []
    for period in [problem.limits.period] if problem.limits.period else periods:
        misfit = problem.limits.misfit(period * 2.0 ** np.arange(count)[:, None])
        cost = setup / period + (holding + prices * load) * period
        guesses.append(np.where(misfit > 0, UNFIT * misfit, cost).argmin(axis=1))
    return np.concatenate(guesses)
