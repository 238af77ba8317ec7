"""What steers a search, and what it reports while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Literal, get_args

from elsp.model import ceilings
from elsp.model.ceilings import require_within
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.model.policies import Policy, Rates

# The paper's population of 10n holds up to 31 products. Past that it shrinks, to keep the pace:
# on such tables it is the closing local search that finds the answer.
_DEFAULT_GENES, _LEAST_POPULATION = 10_000, 10
LARGEST_SEED = 2**32 - 1

Crossover = Literal["uniform", "two-point", "single-point"]
Selection = Literal["ranking", "tournament"]
CROSSOVERS: tuple[Crossover, ...] = get_args(Crossover)
SELECTIONS: tuple[Selection, ...] = get_args(Selection)


@dataclass(frozen=True)
class GeneticSettings:
    """The settings of the paper's genetic algorithm. None means the paper's rule for n products.

    `keep_best`, `rescue`, `tight_range` and `local_search` are additions to the paper: see
    docs/method.md.
    """

    population: int | None = None
    generations: int = 1000
    crossover_rate: float = 0.6
    mutation_rate: float | None = None
    crossover: Crossover = "uniform"
    selection_pressure: float = 2.0
    varying_rates: bool = False
    early_stop: bool = False
    keep_best: bool = True
    rescue: bool = True
    tight_range: bool = True
    local_search: bool = True
    selection: Selection = "ranking"

    def __post_init__(self) -> None:
        if self.population is not None:
            require_within("The population", self.population, 2, ceilings.POPULATION)
        if self.mutation_rate is not None:
            require_within("The mutation rate", self.mutation_rate, 0, 1)
        require_within("The number of generations", self.generations, 1, ceilings.GENERATIONS)
        require_within("The crossover rate", self.crossover_rate, 0, 1)
        require_within("The selection pressure", self.selection_pressure, 1, 2)
        if self.crossover not in CROSSOVERS:
            raise InputError(
                f"The crossover is {self.crossover}. Choose uniform, two-point or single-point."
            )
        if self.selection not in SELECTIONS:
            raise InputError(f"The selection is {self.selection}. Choose ranking or tournament.")

    def population_for(self, products: int) -> int:
        if self.population is None:
            return min(10 * products, max(_LEAST_POPULATION, _DEFAULT_GENES // products))
        most = ceilings.POPULATION_GENES // products
        require_within(f"For {products:,} products the population", self.population, 2, most)
        return self.population

    def mutation_rate_for(self, products: int) -> float:
        return 1 / products if self.mutation_rate is None else self.mutation_rate


def literal(settings: GeneticSettings) -> GeneticSettings:
    """The settings with every addition to the paper switched off."""
    return replace(settings, keep_best=False, rescue=False, tight_range=False, local_search=False)


@dataclass(frozen=True)
class Options:
    """All that steers a search, beside the line and the policy.

    `start` holds plans to search from; with `polish_only`, nothing else is explored.

    Without `tight_bound` a plan gets only the plain lower bound, which takes no time.
    `wheel_length` is in periods: every multiplier divides it, but for a product whose smallest lot
    outlasts it. `whole_multipliers` allows any whole multiplier, and not only powers of two.
    Without `clean_periods` no period begins clean, whatever the line says: so free order is sought.
    `effort` is the share of their usual work that the annealing searches do.
    """

    seed: int = 0
    period: float | None = None
    max_multiplier: int | None = None
    exact: bool = False
    time_limit: float | None = None
    genetic: GeneticSettings = field(default_factory=GeneticSettings)
    start: tuple[Plan, ...] = ()
    polish_only: bool = False
    tight_bound: bool = True
    wheel_length: int | None = None
    whole_multipliers: bool = False
    clean_periods: bool = True
    effort: float = 1.0

    def __post_init__(self) -> None:
        require_within("The seed", self.seed, 0, LARGEST_SEED)
        if self.period is not None:
            require_within("The period", self.period, 1e-9, 10**12)
        if self.max_multiplier is not None:
            require_within("The largest multiplier", self.max_multiplier, 1, ceilings.MULTIPLIER)
        if self.time_limit is not None:
            require_within("The time limit", self.time_limit, 0, 10**9)
        if (length := self.wheel_length) is not None:
            if not isinstance(length, Real) or length % 1:
                raise InputError(f"The wheel length is {length}. Give a whole number of periods.")
            require_within("The wheel length", length, 1, ceilings.MULTIPLIER)
            object.__setattr__(self, "wheel_length", int(length))


Phase = Literal[
    "generation", "rescue", "fallback", "local search", "proof", "search", "compiling", "bound"
]


@dataclass(frozen=True, slots=True)
class Progress:
    """A snapshot of a search. `best` is the lowest cost so far, or None while nothing fits.

    The genetic algorithm adds the mean cost of the chromosomes that fit, their share, and the
    quartiles of their costs. The phase "compiling" is reported once, before a first use's wait.
    """

    policy: Policy
    rates: Rates
    phase: Phase
    step: int
    steps: int
    best: float | None
    mean: float | None = None
    fitting: float | None = None
    quartiles: tuple[float, float] | None = None


# Return True to stop the search and keep the best plan so far.
Watcher = Callable[[Progress], bool | None]


class StopLatch:
    """A watcher that passes progress on, and remembers whether it has been told to stop."""

    def __init__(self, watcher: Watcher | None) -> None:
        self.stopped, self._watcher = False, watcher

    def __call__(self, progress: Progress) -> bool:
        self.stopped = self.stopped or bool(self._watcher and self._watcher(progress))
        return self.stopped
