"""The rounds of annealing, which both staggered searches take in the same way."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from elsp.solvers.monitor import Monitor
from elsp.solvers.staggered.finalists import Arrangement, Finalists

_FRESH_SHARE = 0.5  # of the rounds begin at one of the starts, and the others at a leader


def beginnings(
    monitor: Monitor,
    starts: Sequence[Arrangement],
    finalists: Finalists,
    *,
    rounds: int,
    leaders: int,
    persistence: int,
) -> Iterator[tuple[Arrangement, bool]]:
    """Where each round begins, and whether that is one of the best `leaders` found so far.

    For as long as nothing fits, there are up to `persistence` times the rounds.
    """
    for number in range(rounds * persistence):
        best = finalists.leaders(leaders)
        stop = monitor.report("search", min(number, rounds), rounds, finalists.merit)
        if stop or (best and number >= rounds):
            return
        leading = bool(best) and number >= rounds * _FRESH_SHARE
        pool = best if leading else starts
        yield pool[number % len(pool)], leading


def drawn(rng: Generator, ends: tuple[float, float]) -> float:
    """Evenly on a log scale."""
    return math.exp(rng.uniform(*np.log(ends)))
