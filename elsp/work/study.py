"""A planner's inputs, and a result kept together with the inputs that gave it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.model.policies import ONE_SPEED_RATES, Policy, Rates
from elsp.model.search import GeneticSettings, Options, Progress, Watcher
from elsp.planning import Planner, in_two_speeds
from elsp.tables.reading.line import Reading, interpret
from elsp.tables.table import Plant, Table


@dataclass(frozen=True)
class Settings:
    """The planner's choice of policy and rates, and of how to search.

    `rates` says which of a result's plans is the current one.
    """

    policy: Policy = "basic-period"
    rates: Rates = "fixed"
    seed: int = 0
    max_multiplier: int | None = None
    exact: bool = False
    genetic: GeneticSettings = field(default_factory=GeneticSettings)
    whole_multipliers: bool = False

    def __post_init__(self) -> None:
        Options(self.seed, max_multiplier=self.max_multiplier)  # which checks their ranges


@dataclass(frozen=True)
class Inputs:
    """All that decides a plan: the table, the plant's settings and the search's."""

    table: Table
    plant: Plant = field(default_factory=Plant)
    settings: Settings = field(default_factory=Settings)

    @property
    def reading(self) -> Reading:
        """Raises InputError while the table or the plant's settings need mending."""
        if isinstance(self._read, InputError):
            raise self._read.with_traceback(None)
        return self._read

    @cached_property
    def _read(self) -> Reading | InputError:
        """A refusal is kept too, or a page would read a long table six times for one bad cell."""
        try:
            return interpret(self.table, self.plant)
        except InputError as error:
            return error

    @property
    def options(self) -> Options:
        s = self.settings
        s.genetic.population_for(len(self.reading.line.products))
        return Options(
            s.seed,
            self.reading.period,
            s.max_multiplier,
            s.exact,
            genetic=s.genetic,
            wheel_length=self.reading.wheel_length,
            whole_multipliers=s.whole_multipliers,
        )

    def with_settings(self, **changes: object) -> "Inputs":
        return replace(self, settings=replace(self.settings, **changes))  # type: ignore[arg-type]

    def same_problem(self, other: "Inputs") -> bool:
        """Whether any one policy would give the same plans for both."""
        try:
            return (self.reading.line, self.options) == (other.reading.line, other.options)
        except InputError:
            return False


@dataclass(frozen=True)
class Result:
    """One policy's plans at each choice of rates, and how the paper's search went.

    Where `flexible` was not searched with the others, it is made from `fixed` when it is asked for.
    """

    inputs: Inputs
    traditional: Plan
    fixed: Plan
    history: tuple[Progress, ...] = ()
    flexible: Plan | None = None

    def plan(self, rates: Rates) -> Plan:
        return self.traditional if rates == "full" else self.slowed(rates)

    def slowed(self, rates: Rates) -> Plan:
        """The plan to set against top speed: that of one speed, unless two are chosen."""
        return self._two_speeds if rates == "flexible" else self.fixed

    @cached_property
    def _two_speeds(self) -> Plan:
        return self.flexible or in_two_speeds(self.fixed, self.inputs.options)

    def answers(self, inputs: Inputs) -> bool:
        """False once the inputs have changed in a way that could change the plans."""
        return inputs.settings.policy == self.fixed.policy and self.inputs.same_problem(inputs)

    def still_runs(self, inputs: Inputs) -> bool:
        """Whether the line and its limits are the same, however the search is now steered."""
        own = self.inputs.settings
        return self.answers(
            inputs.with_settings(seed=own.seed, exact=own.exact, genetic=own.genetic)
        )

    @property
    def cut_short(self) -> bool:
        plans = self.traditional, self.fixed, self.flexible
        return any(plan and plan.ended != "finished" for plan in plans)

    def beats(self, other: "Result") -> bool:
        """Cheaper at top speed or slowed, and dearer at neither."""
        costs = [
            (self.plan(rates).cost.total, other.plan(rates).cost.total) for rates in ONE_SPEED_RATES
        ]
        return all(own <= rival for own, rival in costs) and any(a < b for a, b in costs)


def with_stock_of(inputs: Inputs, counted: Inputs) -> Inputs:
    """Take over the other's stock on hand, as typed, for each product that both have."""
    source, table = counted.table, inputs.table
    column = source.column("on_hand")
    stock = dict(zip(source.names(), source.cells("on_hand"), strict=True))
    own = table.names()
    if column is None or not stock.keys() & own:
        return inputs
    table = table.with_field("on_hand")
    at = table.index("on_hand")
    assert at is not None
    table = table.with_column(at, replace(column, letter=table.columns[at].letter))
    table = table.with_cells(
        (row, "on_hand", stock[name]) for row, name in enumerate(own) if name in stock
    )
    return replace(inputs, table=table)


def run(
    inputs: Inputs,
    watcher: Watcher | None = None,
    time_limit: float | None = None,
    known: Iterable[Plan] = (),
) -> Result:
    """Search for the inputs' plans at all three choices of rates.

    None is dearer than a `known` plan that fits these inputs.
    """
    history: list[Progress] = []

    def record(progress: Progress) -> bool | None:
        # A long step repeats its last snapshot by the clock, and the bound may be known already.
        if progress.phase != "bound" and history[-1:] != [progress]:
            history.append(progress)
        return watcher(progress) if watcher else None

    options = replace(inputs.options, time_limit=time_limit)
    planner, policy = Planner(inputs.reading.line, options, record), inputs.settings.policy
    planner.offer(known)
    planner.plan(policy, "full")  # first, so that a line with no plan is refused at once
    fixed = planner.plan(policy, "fixed")
    traditional = planner.plan(policy, "full")  # slowing may have found it a cheaper order
    bred = thinned(history) if policy == "basic-period" else ()
    return Result(inputs, traditional, fixed, bred, planner.plan(policy, "flexible"))


def thinned(history: list[Progress]) -> tuple[Progress, ...]:
    """Thin a search's history to enough to draw.

    That is every improvement, every early step, and ever fewer of the later ones.
    """
    kept: list[Progress] = []
    for progress, following in zip(history, [*history[1:], None], strict=False):
        last = kept[-1] if kept else None
        if (
            last is None
            or following is None
            or (last.rates, last.phase, last.best)
            != (progress.rates, progress.phase, progress.best)
            or progress.step > last.step * 1.04
            or following.phase != progress.phase
        ):
            kept.append(progress)
    return tuple(kept)
