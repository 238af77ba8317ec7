"""Our genetic algorithm against pymoo's: the same cost function, population and generations."""

from collections.abc import Iterator
from functools import partial
from statistics import mean, median
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize

from benchmarks.report import Row, timed
from elsp import GeneticSettings, example_line
from elsp.model.policies import ONE_SPEED_RATES
from elsp.model.search import Options
from elsp.solvers import basic_period
from elsp.solvers.arrays import Array
from elsp.solvers.basic_period.genetic import evolve
from elsp.solvers.basic_period.model import Model, cost_of
from elsp.solvers.basic_period.operators import Encoding
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.task import Task

SEEDS = 3  # pymoo takes a minute or two for each
_SETTINGS = GeneticSettings()


class _Wheel(PymooProblem):
    """Our encoding and our vectorised score, behind pymoo's row of bits."""

    def __init__(self, model: Model) -> None:
        self.model, self.encoding = model, Encoding(model.top_levels(tight=True))
        bits = self.encoding.length
        self.weights = np.zeros((bits, model.problem.size))
        self.weights[np.arange(bits), self.encoding.gene_of_bit] = self.encoding.bit_value
        super().__init__(n_var=bits, n_obj=1, xl=0, xu=1, vtype=bool)

    def _evaluate(self, x: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.model.score(self.encoding.decode((x @ self.weights).astype(np.uint8)))


def _pymoo(problem: Problem, seed: int) -> float:
    algorithm = GA(
        pop_size=_SETTINGS.population_for(problem.size),
        sampling=BinaryRandomSampling(),
        crossover=UniformCrossover(prob=_SETTINGS.crossover_rate),
        mutation=BitflipMutation(prob=1.0, prob_var=_SETTINGS.mutation_rate_for(problem.size)),
        eliminate_duplicates=False,  # its default would only slow it down
    )
    stop = "n_gen", _SETTINGS.generations + 1  # it counts the random first one
    return cost_of(minimize(_Wheel(Model(problem)), algorithm, stop, seed=seed).F[0])


def _ours(problem: Problem, seed: int) -> float:
    """As the product runs it: with the fallback and the closing local search."""
    task = Task(problem, Options(), [], np.random.default_rng(seed), Monitor())
    return basic_period.solve(task)[0].cost(problem).total


def _breeding_alone(problem: Problem, seed: int) -> float:
    return evolve(Model(problem), _SETTINGS, np.random.default_rng(seed), Monitor()).cost


def measure() -> Iterator[Row]:
    for example in ("paper", "bomberger", "line-30"):
        for rates in ONE_SPEED_RATES:
            problem = Problem.of(example_line(example), rates)
            pairs = [
                (*timed(partial(_ours, problem, seed)), *timed(partial(_pymoo, problem, seed)))
                for seed in range(SEEDS)
            ]
            our_times, our_costs, their_times, their_costs = zip(*pairs, strict=True)
            ratio = median(their_times) / median(our_times)
            alone = mean(_breeding_alone(problem, seed) for seed in range(SEEDS))
            yield {
                "Products": str(problem.size),
                "Rates": rates,
                "Our time": f"{median(our_times):.3f} s",
                "pymoo's time": f"{median(their_times):.2f} s",
                "Ratio": f"{ratio:.0f}×",
                "Our cost": f"{mean(our_costs):,.3f}",
                "Before the closing steps": f"{alone:,.3f}",
                "pymoo's cost": f"{mean(their_costs):,.3f}",
            }
