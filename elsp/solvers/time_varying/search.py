"""The stages of the search."""

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from elsp.model import ceilings
from elsp.solvers.arrays import Array
from elsp.solvers.bounds import relax
from elsp.solvers.cores import side_by_side
from elsp.solvers.kernels import Figures, new_seed
from elsp.solvers.monitor import Monitor
from elsp.solvers.schedule import Schedule
from elsp.solvers.task import Task
from elsp.solvers.time_varying import by_families, guesses
from elsp.solvers.time_varying.annealing import SequenceCooling, anneal, merit
from elsp.solvers.time_varying.descent import Effort, descend
from elsp.solvers.time_varying.guesses import Guess
from elsp.solvers.time_varying.score import Strictness
from elsp.solvers.time_varying.sequence import RUN, TALLY, from_starts
from elsp.solvers.time_varying.settling import aimed, settle, stiffened


@dataclass(frozen=True)
class SequenceParameters:
    """The tuning of the search for a sequence. Work is counted in runs times gradient steps."""

    work: int = 5_000_000  # for annealing, with slowing, on a table of `usual_size`
    usual_size: int = 10
    growth: float = 0.35  # the work grows with this power of the size,
    largest_size: int = 100  # up to here
    top_speed_share: float = 0.5  # of the work: with no slowing the timing is convex, and settles
    # All of it, though, where order matters and lots are limited: such sequences get stuck most.
    order_factor: float = 5.0  # times the work, where changeovers depend on the order,
    order_growth: float = 0.55  # which then grows with this power
    guess_share: float = 0.3  # of the work, on top, for timing guesses
    guesses: int = 60
    guess_steps: int = 40
    family_sequences: int = 3  # the best orders of the families' visits that become guesses
    family_share: float = 1.2  # of the work, on top, for their search; less below `largest_size`
    # Which products join every visit is a guess, and the best one differs from line to line. So
    # from `largest_size` on, the families are searched again with these leeways,
    further_leeways: tuple[float, ...] = (1.2, 1.4)
    further_share: float = 0.5  # each with this share of the work
    survivors: tuple[int, ...] = (12, 6, 3, 2)  # the sequences that go into each round,
    narrowing: float = 0.5  # and fewer by this power of the size on longer tables
    heats: tuple[float, ...] = (0.075, 0.05, 0.03, 0.01)  # by round, of a run's part of the cost
    order_heating: float = 2.2  # times those where order matters, and down to 1 on longer tables
    order_reaches: tuple[float, ...] = (0.25, 0.02, 0.01, 0.005)  # by round, shares behind the best
    held_rounds: int = 2  # in which all but the best keep a set length of cycle,
    held_spread: float = 0.05  # about this share away from their own
    short_tries: int = 3  # of the first round, and more on a smaller table, where they are quicker,
    most_short_tries: int = 6  # up to here
    cooling: float = 0.1  # a round's last heat over its first
    longest_annealed: int = 500  # runs: in a longer cycle one move is lost, unless order matters
    least_room: int = 30  # a sequence may grow to this many runs, or to twice its own
    stiffness: float = 120.0
    # By round, shares of that where order matters. Soft fines let a child be timed in few steps,
    # and the last rounds must not gain by breaking a limit.
    order_softening: tuple[float, ...] = (0.05, 0.1, 0.25, 1.0)
    stiffening: float = 4.0  # while nothing fits, each new try has fines this much higher
    tries: int = 5
    tries_beside_known: int = 2  # a known plan is there to fall back on
    finalists: int = 4
    finalist_reach: float = 0.003  # settling seldom gains more than this share
    most_settled: int = 12  # limits may rule some out
    least_settling_steps: int = 120
    settling_steps: int = 1_500  # for one finalist, as far as its share of the work allows
    settling_share: float = 0.1


_GUESS_WORK, _GUESS_WORK_PER_RUN = 5_000, 10  # what making a guess takes, beside timing it
_LENGTHS_PER_DOUBLING = 4  # sequences nearer than that in length count as equally long
_TOLERANCE = 1e-3  # for start times, as a share of a run's time


class Candidate(NamedTuple):
    merit: float
    runs: Array
    cycle: float


class Search:
    """One search for a sequence, with a method for each of its stages."""

    def __init__(self, task: Task, parameters: SequenceParameters, stiffness: float) -> None:
        problem = task.problem
        self.task, self.parameters, self.figures = task, parameters, Figures.of(problem)
        self.order_matters = problem.setups.depend_on_order
        self.full_stiffness = stiffness
        self.strictness = Strictness(stiffness, float(relax(problem).bound), 0.0)
        self.tally, self.spent = np.zeros(problem.size, TALLY), 0
        size = min(problem.size, parameters.largest_size) / parameters.usual_size
        hard = problem.slows or (self.order_matters and problem.limits.on_lots)
        work = parameters.work * (1 if hard else parameters.top_speed_share) * task.options.effort
        self.breadth = min(1, parameters.usual_size / problem.size) ** parameters.narrowing
        if self.order_matters:
            self.work = int(work * parameters.order_factor * size**parameters.order_growth)
        else:
            self.work = int(work * size**parameters.growth)

    def timed(self, guess: Guess) -> Candidate:
        return self.retimed(from_starts(self.task.problem, *guess), float(guess.cycle))

    def retimed(self, runs: Array, cycle: float) -> Candidate:
        effort = Effort(self.parameters.guess_steps, _TOLERANCE, math.inf)
        found = descend(self.figures, runs, self.tally, cycle, self.strictness, effort)
        self.spent += found.work + _GUESS_WORK + _GUESS_WORK_PER_RUN * len(runs)
        return Candidate(merit(found.score, len(runs)), runs, found.cycle)

    def starts(self) -> list[Candidate]:
        """The best of each length, so that short cycles, which improve fastest, get their turn."""
        task, problem, parameters = self.task, self.task.problem, self.parameters
        timed = [self.timed(Guess(s.product, s.start, s.cycle)) for s in task.known]
        fresh = guesses.evenly_spaced(problem, task.rng)
        explores = not (task.options.polish_only and timed)
        if self.order_matters and task.known:
            known = next((s for s in task.known if s.period), task.known[0])
            passes = guesses.in_passes(problem, known.order, task.rng)
            blocks = guesses.in_blocks(problem, known, task.rng)
            if explores and parameters.family_sequences and not problem.slows:
                timed += map(self.timed, self.from_families(known))
            fresh = chain.from_iterable(zip(passes, blocks, blocks, strict=True))
        elif self.order_matters and (walk := guesses.walk(problem)):
            timed.append(self.timed(walk))
        for _ in range(parameters.guesses if explores or not timed else 0):
            if self.spent > parameters.guess_share * self.work:
                break
            if len((guess := next(fresh)).product) <= ceilings.RUNS_IN_CYCLE:
                timed.append(self.timed(guess))
        by_length: dict[int, Candidate] = {}
        for candidate in sorted(timed, key=lambda candidate: candidate.merit):
            by_length.setdefault(
                round(_LENGTHS_PER_DOUBLING * math.log2(len(candidate.runs))), candidate
            )
        return [candidate for candidate in by_length.values() if candidate.merit < math.inf]

    def from_families(self, known: Schedule) -> Iterator[Guess]:
        """Guesses from whole searches of lines that have one product for each family."""
        parameters = self.parameters
        length = min(self.task.problem.size / parameters.largest_size, 1)
        yield from self._by_visits(known, 1.0, parameters.family_share * length)
        for leeway in parameters.further_leeways if length == 1 else ():
            yield from self._by_visits(known, leeway, parameters.further_share)

    def _by_visits(self, known: Schedule, leeway: float, share: float) -> Iterator[Guess]:
        task, parameters = self.task, self.parameters
        if (families := by_families.in_families(task.problem, known.order, leeway)) is None:
            return
        quiet = Monitor(lambda _: task.monitor.still_busy())  # its costs are not the line's
        short = Task(families.problem, task.options, [families.one_round], task.rng, quiet)
        search = Search(short, replace(parameters, family_sequences=0), parameters.stiffness)
        search.work = int(self.work * share)
        for leader in search.improve(search.starts())[: parameters.family_sequences]:
            yield from by_families.filled_in(
                task.problem, families, leader.runs, leader.cycle, task.rng
            )

    def improve(self, leaders: list[Candidate]) -> list[Candidate]:
        """Rounds of annealing, each with the same work, shared between fewer sequences."""
        parameters, beaten, done = self.parameters, list[Candidate](), 0
        monitor = self.task.monitor
        # Short sequences are quick to search, but get stuck, so the shortest has several tries.
        shortest = sorted(leaders, key=lambda leader: len(leader.runs))[:1]
        tries = parameters.short_tries * parameters.usual_size // self.task.problem.size
        leaders = shortest * min(tries, parameters.most_short_tries) + leaders
        for number, most in enumerate(parameters.survivors):
            leaders, dropped = self.hopeful(
                self.rescored(leaders, number), number, math.ceil(most * self.breadth)
            )
            beaten = dropped + beaten
            work = self.work // len(parameters.survivors) // max(len(leaders), 1)
            best = min((leader.merit for leader in leaders), default=math.inf)
            if not leaders or monitor.report("search", done, self.work, best):
                break
            rounds = [
                partial(self._branch().improved, leader, work, number, leader.merit == best)
                for leader in leaders
            ]
            for place, improved in enumerate(side_by_side(rounds, monitor)):
                leaders[place], best, done = improved, min(best, improved.merit), done + work
                monitor.report("search", done, self.work, best)
            leaders.sort(key=lambda candidate: candidate.merit)
        return leaders + beaten

    def _branch(self) -> "Search":
        """A copy for another thread, with its own random numbers and its own room to work in."""
        branch = copy(self)
        branch.task, branch.tally = (
            replace(self.task, rng=self.task.rng.spawn(1)[0]),
            self.tally.copy(),
        )
        return branch

    def hopeful(
        self, leaders: list[Candidate], round_: int, most: int
    ) -> tuple[list[Candidate], list[Candidate]]:
        """Those that go into this round, and the rest.

        Where order matters a guess can be far off, and work on it would be lost to the best.
        """
        reach = self.parameters.order_reaches[round_] if self.order_matters else math.inf
        worst = min((leader.merit for leader in leaders), default=0) * (1 + reach)
        near = [leader for leader in leaders if leader.merit <= worst]
        return near[:most], near[most:] + [leader for leader in leaders if leader.merit > worst]

    def improved(self, leader: Candidate, work: int, round_: int, is_best: bool) -> Candidate:
        parameters, heat = self.parameters, self.parameters.heats[round_]
        if not self.order_matters:
            long = len(leader.runs) > parameters.longest_annealed
            return self.even_out(leader, work) if long else self.anneal(leader, work, heat)
        heat *= max(1, parameters.order_heating * self.breadth)
        if is_best or self.figures.period or round_ >= parameters.held_rounds:
            return self.anneal(leader, work, heat)
        # A free cycle follows its sequence, and the two get stuck together. Holding the cycle at a
        # nearby length makes the sequence change to suit it.
        cycle = leader.cycle * math.exp(self.task.rng.normal(0, parameters.held_spread))
        held = self.anneal(leader._replace(cycle=cycle), work, heat, hold_cycle=True)
        return self.retimed(held.runs, held.cycle)

    def rescored(self, leaders: list[Candidate], round_: int) -> list[Candidate]:
        """Under this round's fines, with aims for stock at which the best keeps its limits."""
        problem = self.task.problem
        if not (leaders and (problem.limits.on_stock or self.order_matters)):
            return leaders
        best = min(leaders, key=lambda leader: leader.merit)
        self.strictness = aimed(problem, best.runs, best.cycle, self.strictness, 0.0)
        if self.order_matters:
            stiffness = self.full_stiffness * self.parameters.order_softening[round_]
            self.strictness = stiffened(self.strictness, stiffness, 0.0)
        return [self.retimed(leader.runs.copy(), leader.cycle) for leader in leaders]

    def even_out(self, leader: Candidate, work: int) -> Candidate:
        until = self.spent + work
        while self.spent < until and not self.task.monitor.stopped:
            child = self.timed(guesses.evened_out(leader.runs, leader.cycle, self.task.rng))
            leader = child if child.merit < leader.merit else leader
        return leader

    def anneal(
        self, leader: Candidate, work: int, heat: float, hold_cycle: bool = False
    ) -> Candidate:
        figures = self.figures._replace(period=leader.cycle) if hold_cycle else self.figures
        size, time_price = len(leader.runs), relax(self.task.problem).time_price
        most = min(max(self.parameters.least_room, 2 * size), max(size, ceilings.RUNS_IN_CYCLE))
        room = np.zeros((3, 2 * most + 1), RUN)
        room[0, :size] = leader.runs
        heats = heat / size, heat / size * self.parameters.cooling
        cooling = SequenceCooling(work, *heats, most, time_price, new_seed(self.task.rng))
        size, score, cycle = anneal(
            figures, room, size, self.tally, leader.cycle, self.strictness, cooling
        )
        return Candidate(merit(score, size), room[0, :size].copy(), cycle)

    def settle(self, leaders: list[Candidate]) -> list[Schedule]:
        """The first few that keep the limits. One that cannot win any more is passed over."""
        task, parameters, found, least = self.task, self.parameters, list[Schedule](), math.inf
        for leader in leaders[: parameters.most_settled]:
            hopeless = leader.merit > least * (1 + parameters.finalist_reach)
            if found and (hopeless or len(found) >= parameters.finalists or task.monitor.stopped):
                break
            affordable = int(parameters.settling_share * self.work / len(leader.runs))
            steps = int(
                np.clip(affordable, parameters.least_settling_steps, parameters.settling_steps)
            )
            schedule = settle(
                task.problem, leader.runs, leader.cycle, self.strictness, steps, task.monitor
            )
            if schedule and schedule.stock_misfit(task.problem):
                task.over_limit.append(schedule)
            elif schedule:
                found.append(schedule)
                least = min(least, schedule.cost(task.problem).total)
        return found
