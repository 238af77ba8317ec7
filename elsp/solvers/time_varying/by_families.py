"""Guesses for a line in families: order the families' visits first, and then fill in the products.

A change of one run is lost in a long cycle, so annealing seldom changes how often a family is
visited. On a line with one product for each family, that is a single move.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from elsp.model.changeovers import Changeovers
from elsp.model.line import Line, Product
from elsp.model.search import Options
from elsp.solvers import costs
from elsp.solvers.arrays import Array
from elsp.solvers.bounds.families import partition
from elsp.solvers.bounds.plain import own_cycles, relax
from elsp.solvers.changeovers import price_between
from elsp.solvers.problem import Problem
from elsp.solvers.schedule import Schedule
from elsp.solvers.time_varying.guesses import LONGEST_GUESS, Guess

_LEAST_MEAN_SIZE = 2  # products in a family: with fewer, the short line is no easier
_USUAL_ENTRY = 0.25  # a good sequence enters a family at about this quantile of the ways in
_REPEATS = (1, 2, 4, 8)  # of the families' cycle, so that slow products can be made less often
_SELDOM = 0.95  # it is repeated until it is as long as this quantile of the products' own cycles
_NEARLY = 0.9  # of a limit on a cover: the timing can make up for the rest
_AS_EVEN = 1.002  # patterns of visits within this factor of the evenest are drawn by lot
_MOST_VISITS = 100  # of one family: the patterns take time with the cube of this


class Families(NamedTuple):
    """`problem` has one product for each family. `members` are the true ones, in running order."""

    problem: Problem
    members: list[Array]

    @property
    def one_round(self) -> Schedule:
        """A rough plan to start from, with each family once."""
        size, cycle = self.problem.size, float(np.median(own_cycles(self.problem)))
        places, cover = np.arange(size), np.full(size, cycle)
        return Schedule(places, places * cycle / size, self.problem.load * cycle, cover, cycle)


def in_families(problem: Problem, order: Array, leeway: float = 1.0) -> Families | None:
    """The line with each family as one product. None if its changeovers show no such families.

    A product is taken to join every visit if its own cycle is at most `leeway` times its family's.
    """
    family = partition(problem.setups)[order]
    members = [order[family == each] for each in dict.fromkeys(family.tolist())]
    if not 1 < len(members) <= problem.size / _LEAST_MEAN_SIZE:
        return None
    regulars = [_in_every_visit(problem, own, leeway) for own in members]
    products = tuple(
        _as_product(problem, str(at), members[at], regulars[at]) for at in range(len(members))
    )
    if sum(product.load for product in products) >= problem.limits.max_load:
        return None
    firsts, lasts = ([own[end] for own in regulars] for end in (0, -1))
    tables = (
        table[np.ix_(lasts, firsts)] + [table[own[:-1], own[1:]].sum() for own in regulars]
        for table in (problem.setups.time, problem.setups.cost)
    )
    changeovers = Changeovers(*(table.tolist() for table in tables))
    line = Line(products, changeovers=changeovers, max_load=problem.limits.max_load)
    return Families(Problem.of(line, "full", Options(period=problem.limits.period)), members)


def _in_every_visit(problem: Problem, members: Array, leeway: float) -> Array:
    """Those whose own best cycle is about the family's or less (Silver 1976), in their order."""
    setups, time_price, own = problem.setups, relax(problem).price, own_cycles(problem)
    others = np.setdiff1d(np.arange(problem.size), members)
    ways_in = price_between(setups.time, setups.cost, others[:, None], members, time_price or 1e-12)
    keenest = members[np.argsort(own[members], kind="stable")]
    each = (problem.setup_cost + time_price * problem.setup_time)[keenest]
    entry = max(float(np.quantile(ways_in, _USUAL_ENTRY)) - each[0], 0)
    cycles = np.sqrt((entry + each.cumsum()) / problem.slope[keenest].cumsum())
    count = max(1, np.count_nonzero(own[keenest] <= leeway * cycles))
    return members[np.isin(members, keenest[:count])]


def _as_product(problem: Problem, name: str, members: Array, regulars: Array) -> Product:
    """It takes the time of all members. Only the regulars' stock depends on how often it comes."""
    own, others = own_cycles(problem), np.setdiff1d(members, regulars)
    load = problem.load[members].sum() + (problem.setup_time / own)[others].sum()
    slope = (problem.slope + problem.safety_factor / (2 * np.sqrt(own)))[regulars].sum()
    longest = problem.limits.longest[members].min()
    return Product(
        name,
        demand=load,
        production_rate=1.0,
        setup_cost=0.0,
        setup_time=0.0,
        holding_cost=slope / costs.holding_slope(load, min(load, problem.load.sum())),
        min_lot=min(problem.limits.shortest[regulars].min(), longest) * load or None,
        max_cover=longest if longest < np.inf else None,
    )


def filled_in(
    problem: Problem, families: Families, visits: Array, cycle: float, rng: Generator
) -> Iterator[Guess]:
    """Sequences of the true products, for these timed runs of the families."""
    wanted = max(np.quantile(own_cycles(problem), _SELDOM), problem.limits.shortest.max())
    enough = next((count for count in _REPEATS if count * cycle >= wanted), _REPEATS[-1])
    for count in (count for count in _REPEATS if enough / 2 <= count <= enough):
        family, whole = np.tile(visits["product"], count), count * cycle
        starts = (visits["start"] + cycle * np.arange(count)[:, None]).ravel()
        if np.bincount(family).max() > _MOST_VISITS:
            return
        runs = [
            run
            for at, members in enumerate(families.members)
            for run in _joining(problem, members, np.flatnonzero(family == at), starts, whole, rng)
        ]
        visit, product, cover = map(np.concatenate, zip(*runs, strict=True))
        if len(visit) <= LONGEST_GUESS:
            order = visit.argsort(kind="stable")
            visit, product, cover = visit[order], product[order], cover[order]
            lengths = problem.load[product] * cover + problem.setup_time[product]
            before = lengths.cumsum() - lengths
            before -= before[visit.searchsorted(visit)]
            room = np.diff(starts, append=whole)[visit] / np.bincount(visit, lengths)[visit]
            yield Guess(product, starts[visit] + before * np.minimum(room, 1), whole)


def _joining(
    problem: Problem, members: Array, visits: Array, starts: Array, cycle: float, rng: Generator
) -> Iterator[tuple[Array, Array, Array]]:
    """For each member, the runs that cost it least: their visits, their product and covers."""
    limits, price = problem.limits, relax(problem).price
    patterns = [_even_patterns(starts[visits], count + 1, cycle) for count in range(len(visits))]
    covers = [gaps[0] for _, gaps in patterns]
    count, squares, least, most = np.array(
        [(len(each), each @ each, each.min(), each.max()) for each in covers]
    ).T
    for product in members:
        per_run = problem.setup_cost[product] + price * problem.setup_time[product]
        cost = (per_run * count + problem.slope[product] * squares) / cycle
        cost += costs.safety_cost(
            problem.safety_floor[product], problem.safety_factor[product], most
        )
        misfit = np.maximum(limits.shortest[product] * _NEARLY - least, 0)
        misfit += np.maximum(most * _NEARLY - limits.longest[product], 0)
        places, gaps = patterns[np.lexsort((cost, misfit))[0]]
        row = rng.integers(len(places))
        yield visits[places[row]], np.full(places.shape[1], product), gaps[row]


def _even_patterns(starts: Array, count: int, cycle: float) -> tuple[Array, Array]:
    """(patterns, count): the most even ways to take so many of these starts, and their gaps."""
    size, steps = len(starts), np.arange(count)
    twice = np.append(starts, starts + cycle)
    by_time = ((twice[1:] + twice[:-1]) / 2).searchsorted(starts[:, None] + steps * cycle / count)
    by_turn = np.arange(size)[:, None] + steps * size // count
    places = np.sort(np.vstack([by_time, by_turn]) % size, axis=1)
    places = places[(np.diff(places, axis=1) > 0).all(axis=1)]
    gaps = np.diff(starts[places], axis=1, append=starts[places[:, :1]] + cycle)
    squares = (gaps**2).sum(axis=1)
    even = squares <= squares.min() * _AS_EVEN
    return places[even], gaps[even]
