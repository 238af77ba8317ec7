"""Time-varying lots: any cyclic sequence of runs, each lot lasting until its product's next."""

import math

import numpy as np
from numpy.random import Generator

from elsp.model import ceilings
from elsp.solvers.bounds import priced, relax
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import TIE, Schedule
from elsp.solvers.task import Task
from elsp.solvers.time_varying import moves
from elsp.solvers.time_varying.covers import DENSE_RUNS
from elsp.solvers.time_varying.one_thread import one_thread
from elsp.solvers.time_varying.retiming import screen, settle
from elsp.solvers.time_varying.wheel import Wheel

_EFFORT = 1_000_000  # in the units of _work
_TOP_SPEED_SHARE = 0.6  # of that effort: with no slowing the timing is convex, and settles sooner
_FAMILIES = 8
_CHILDREN = 64
_JOINED = 20  # the most runs in a cycle that is joined to another
_LONGEST_GUESS = 12_000


def solve(task: Task) -> list[Schedule]:
    """Families of sequences each breed small changes; the weaker families drop out over time."""
    problem, options, known, rng, monitor = vars(task).values()
    if monitor.stopped:
        return []
    with one_thread():
        wheels = [Wheel(s.product, s.start, s.cycle) for s in known]
        if not options.polish_only:
            wheels += _guesses(problem, rng)
        search = _Search(problem, rng, monitor)
        families = search.begin([wheel for wheel in wheels if _allowed(problem, wheel)])
        while families and not options.polish_only and search.spent < search.effort:
            if monitor.report("search", search.spent, search.effort, families[0].score):
                break
            alive = math.ceil(_FAMILIES * (1 - search.spent / search.effort) ** 1.5)
            families = search.breed(families[: max(alive, 1)])
        return search.finish()


def _work(wheel: Wheel) -> int:
    """Roughly the microseconds that it takes to screen a wheel."""
    runs = len(wheel)
    return 130 + runs**2 // 14 if runs <= DENSE_RUNS else 4_000 + 8 * runs + runs**2 // 400


def _allowed(problem: Problem, wheel: Wheel) -> bool:
    counts = np.bincount(wheel.product, minlength=problem.size)
    within_cap = counts.max() <= counts.min() * 2**problem.limits.max_level
    return bool(within_cap and wheel.cycle > 0) and 0 < len(wheel) <= min(
        4 * _LONGEST_GUESS, ceilings.RUNS_IN_CYCLE
    )


def _guesses(problem: Problem, rng: Generator) -> list[Wheel]:
    guesses: list[Wheel] = []
    price, spent = relax(problem).price, 0
    while len(guesses) < 80 and spent < _EFFORT / 5:
        cycles = priced(problem, price * rng.uniform(0.9, 1.2)).cycles
        cycle = max(
            np.quantile(cycles, 0.8) * 2 ** rng.uniform(-0.7, 2), problem.limits.shortest.max()
        )
        cycle = min(cycle, _LONGEST_GUESS / (1 / cycles).sum())
        if problem.limits.period:
            cycle = problem.limits.period * 2 ** max(
                0, math.ceil(math.log2(cycle / problem.limits.period) - 0.3)
            )
        guesses.append(moves.evenly_spaced(problem, cycles, cycle, rng))
        spent += _work(guesses[-1])
    return guesses


def _rank(wheel: Wheel) -> float:
    """A cycle twice as long has to be cheaper to be worth having."""
    return wheel.score * (1 + TIE * math.log2(len(wheel)))


class _Search:
    def __init__(self, problem: Problem, rng: Generator, monitor: Monitor) -> None:
        self.problem, self.rng, self.monitor = problem, rng, monitor
        self.spent, self.effort = 0, int(_EFFORT * (1 if problem.slows else _TOP_SPEED_SHARE))
        self.best_by_length: dict[int, Wheel] = {}
        self.first: list[Wheel] = []

    def _screen(self, wheels: list[Wheel], steps: int) -> list[Wheel]:
        timed = screen(self.problem, wheels, steps)
        self.spent += sum(map(_work, wheels)) * (steps + 30) // 60 + 50 * steps
        for wheel in timed:
            if wheel.score < self.best_by_length.setdefault(len(wheel), wheel).score:
                self.best_by_length[len(wheel)] = wheel
        return timed

    def begin(self, wheels: list[Wheel]) -> list[Wheel]:
        """The best of each size, so that short cycles, which improve fastest, get their turn."""
        self.first = self._screen(wheels, 60)
        by_size: dict[int, Wheel] = {}
        for wheel in sorted(self.first, key=_rank):
            by_size.setdefault(round(4 * math.log2(len(wheel))), wheel)
        return list(by_size.values())

    def breed(self, families: list[Wheel]) -> list[Wheel]:
        """One round: each family's best child takes over, if it is no worse than its parent."""
        broods = [self._children(parent, _CHILDREN // len(families)) for parent in families]
        timed = iter(self._screen([child for brood in broods for child in brood], 20))
        heirs = [min((next(timed) for _ in brood), key=_rank) for brood in broods]
        heirs = self._screen(heirs, 30)
        heat = max(0, 1 - 1.3 * self.spent / self.effort)
        leeway = 1 + 0.001 * heat * min(1, 10 / self.problem.size)
        pairs = zip(families, heirs, strict=True)
        kept = [heir if _rank(heir) < _rank(parent) * leeway else parent for parent, heir in pairs]
        return sorted(kept, key=_rank)

    def _children(self, parent: Wheel, count: int) -> list[Wheel]:
        if len(parent) > DENSE_RUNS:  # one small change is lost in a long cycle
            return [moves.even_out(parent, self.rng)]
        children = {}
        short = sorted((w for w in self.best_by_length.values() if len(w) <= _JOINED), key=_rank)[
            :4
        ]
        for choice in self.rng.integers(len(moves.MOVES), size=count):
            child = parent
            if len(parent) <= _JOINED and self.rng.random() < 0.3:
                child = moves.join(parent, short[self.rng.integers(len(short))], self.rng)
            child = moves.MOVES[choice](child, self.rng)
            if _allowed(self.problem, child) and self.rng.random() < 0.2:
                child = moves.MOVES[self.rng.integers(len(moves.MOVES))](child, self.rng)
            if len(child) <= DENSE_RUNS and _allowed(self.problem, child):
                children[child.product.tobytes()] = child
        children.pop(parent.product.tobytes(), None)
        return list(children.values()) or [parent]

    def finish(self) -> list[Schedule]:
        """Settle the leaders, and go on down the list while limits rule them out."""
        ranked = sorted(self.best_by_length.values(), key=_rank)
        found: list[Schedule] = []
        spent = 0
        for wheel in [*ranked[:12], *sorted(self.first, key=_rank)[:4]]:
            if spent > _EFFORT / (10 if found else 2) or len(found) >= 5:
                break
            if found and self.monitor.stopped:
                break
            steps = 20 if self.monitor.stopped else int(np.clip(600_000 // len(wheel), 60, 400))
            schedule = settle(self.problem, wheel, steps)
            found += [schedule] if schedule else []
            spent += _work(wheel) * 5
        return found
