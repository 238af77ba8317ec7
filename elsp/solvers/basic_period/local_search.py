"""The closing local search, which does for large tables what the genetic algorithm cannot.

Effort is counted in genes: a row of levels that is scored has one for each product.
"""

import numpy as np

from elsp.solvers import paper
from elsp.solvers.arrays import Array
from elsp.solvers.basic_period.model import NOISE, UNFIT, Model
from elsp.solvers.limits import cover_misfit
from elsp.solvers.monitor import Monitor

_GENES_TO_START_FROM = 300  # so small tables start from several guesses, and large ones from one
_MOST_GUESSES = 8
_GENES_PER_STEP = 30_000  # for single moves, and again for pairs; past it they are shortlisted
_GENES_PER_DESCENT = 2_000_000
_MOST_TO_PAIR = 60  # single moves up, and down, from which pairs are made
# The guesses try these periods, as shares of the common cycle, and these prices on period 1's
# time, as shares of the holding slope.
_PERIODS, _SHORTEST_PERIOD, _LONGEST_PERIOD = 40, 1 / 16, 2
_PRICES = np.append(0, np.geomspace(0.01, 1000, 24))
_TIGHTEST_COVERS = 20  # products whose maximum cover also suggests periods
# Whole multipliers are guessed among the divisors of each of these, which keeps the cycle short.
_CYCLES = (12, 60, 360, 2520)
_NOBODY = -1  # in place of the product that a single move leaves alone


def improve(model: Model, levels: Array, monitor: Monitor) -> Array:
    """Descend from these levels and from the best rounded guesses, and keep the best end."""
    guesses = rounded_guesses(model)
    distinct = np.unique(model.score(guesses), return_index=True)[1]  # cheapest first
    count = np.clip(_GENES_TO_START_FROM // len(levels), 1, _MOST_GUESSES)
    starts = [levels, *guesses[distinct[:count]]]
    ends = np.array([descend(model, start, monitor) for start in starts])
    return ends[model.score(ends).argmin()]


def descend(model: Model, levels: Array, monitor: Monitor) -> Array:
    """Take the best neighbour until none is better."""
    top, score, spent = model.top_levels(tight=True), model.score(levels[None])[0], 0
    while spent < _GENES_PER_DESCENT and not monitor.stopped:
        rows = neighbours(model, levels, top)
        scores = model.score(rows)
        spent += rows.size
        if not scores.min() < score * (1 - NOISE):
            break
        levels, score = rows[scores.argmin()], scores.min()
    return levels.astype(int)


def neighbours(model: Model, levels: Array, top: Array) -> Array:
    """(rows, products): one level up or down, one up with another down, and all up or all down."""
    lowest, most = model.lowest_levels, _GENES_PER_STEP // len(levels)
    up, down = np.flatnonzero(levels < top), np.flatnonzero(levels > lowest)
    singles = np.full((2, len(up) + len(down)), _NOBODY)
    singles[0, : len(up)], singles[1, len(up) :] = up, down
    raised = _shortlist(model, levels, singles[:, : len(up)], _MOST_TO_PAIR)[0]
    lowered = _shortlist(model, levels, singles[:, len(up) :], _MOST_TO_PAIR)[1]
    pairs = np.array([raised.repeat(len(lowered)), np.tile(lowered, len(raised))])
    moves = np.hstack([_shortlist(model, levels, kind, most) for kind in (singles, pairs)])
    rows = np.tile(levels, (moves.shape[1] + 2, 1))
    for step, who in zip((1, -1), moves, strict=True):
        moving = np.flatnonzero(who != _NOBODY)
        rows[moving, who[moving]] += step
    rows[-2:] = (levels + np.array([[1], [-1]])).clip(lowest, top)
    return rows


def _shortlist(model: Model, levels: Array, moves: Array, most: int) -> Array:
    """The `most` likely of `moves`, which is (2, moves): who goes up a level, and who down.

    They are judged at top speed, from the sums of eq. 13 alone, within today's range of periods.
    """
    if moves.shape[1] <= most:
        return moves
    limits, products = model.problem.limits, np.arange(len(levels))
    now = model.terms[:, products, levels]
    today = model.evaluate(levels[None]).period[0]
    sums, misfit = now.sum(axis=1, keepdims=True), 0
    for step, who in zip((1, -1), moves, strict=True):
        moved = (levels + step).clip(0, len(model.multipliers) - 1)
        sums = sums + (model.terms[:, products, moved] - now).take(who, axis=1) * (who != _NOBODY)
        if limits.on_lots:
            after, before = _misfit(model, model.multipliers[np.array([moved, levels])], today)
            misfit = misfit + (after - before)[who] * (who != _NOBODY)
    setup_cost, slope, load = sums
    low, high = limits.period_range(model.multipliers[levels])
    shortest = paper.shortest_period(model.setup_time, np.maximum(limits.max_load - load, NOISE))
    period = np.maximum(paper.economic_period(setup_cost, slope).clip(low, high), shortest)
    cost = paper.cost_rate(setup_cost, slope, np.maximum(period, today * NOISE))
    misfit = misfit + np.maximum(shortest / high - 1, 0)
    return moves[:, np.argpartition(cost + UNFIT * misfit, most)[:most]]


def _misfit(model: Model, multipliers: Array, period: float) -> Array:
    limits = model.problem.limits
    return cover_misfit(multipliers * period, limits.shortest, limits.longest_at(multipliers))


def rounded_guesses(model: Model) -> Array:
    """(rows, products): for a period and a price on period 1's time, each picks its best level."""
    top = model.top_levels(tight=True)
    k = model.multipliers[: top.max() + 1]
    choices = [np.arange(len(k))]
    if not (model.nested or model.problem.limits.wheel_length):
        choices = [np.flatnonzero(cycle % k == 0) for cycle in _CYCLES]
    guesses = np.concatenate([_guesses_among(model, levels) for levels in choices])
    return guesses.clip(model.lowest_levels, top)


def _guesses_among(model: Model, levels: Array) -> Array:
    problem, k = model.problem, model.multipliers[levels, None]
    setup_cost, slope, load = model.terms[:, :, levels].transpose(0, 2, 1)  # (levels, products)
    priced_slope = slope + slope[0].sum() * _PRICES[:, None, None] * load
    guesses = []
    for period in _periods_to_try(model, k):
        misfit = _misfit(model, k, period)
        own = np.where(misfit > 0, UNFIT * misfit, problem.safety_cost(period * k))
        guesses.append((own + paper.cost_rate(setup_cost, priced_slope, period)).argmin(axis=1))
    return levels[np.concatenate(guesses)]


def _periods_to_try(model: Model, multipliers: Array) -> Array:
    problem, limits = model.problem, model.problem.limits
    if limits.period:
        return np.array([limits.period])
    setup_cost, slope, _ = model.terms[:, :, 0].sum(axis=1)
    common = max(
        paper.economic_period(setup_cost, slope),
        paper.shortest_period(model.setup_time, max(problem.usable, NOISE)),
    )
    ceiling = limits.longest.min()
    longest = min(max(common, limits.shortest.max()), ceiling)
    shortest = min((common or longest) * _SHORTEST_PERIOD, longest)
    periods = np.geomspace(shortest, min(_LONGEST_PERIOD * longest, ceiling), _PERIODS)
    # Where lots are limited, the roomiest periods are those at which a cover is just met.
    covers = (np.sort(limits.longest)[:_TIGHTEST_COVERS] / multipliers).ravel()
    return np.append(periods, np.unique(covers[np.isfinite(covers) & (covers <= ceiling)]))
