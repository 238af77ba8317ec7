"""All of a planner's work, as one frozen value."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from elsp.model import order_numbers
from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.facts import Facts
from elsp.model.policies import one_speed
from elsp.model.records import Handover, Records
from elsp.model.week import Issue, MachineWeek, WorkingWeek
from elsp.scheduling.problem import followed
from elsp.tables.reading.machines import plant_machines
from elsp.tables.table import Plant, Table
from elsp.work import shares
from elsp.work.basis import Basis
from elsp.work.study import Inputs, Result, Settings


@dataclass(frozen=True)
class MachineWork:
    """The settings, wheel and week of a machine that is not open."""

    plant: Plant
    settings: Settings
    result: Result | None
    own: MachineWeek


@dataclass(frozen=True)
class Scenario:
    """The work, seen from one machine: `inputs`, `result` and `own` are the open machine's.

    The table, the `facts` and the `records` are the plant's. `machines` holds the others that have
    been opened, and `defaults` the plant's settings, from which a machine starts. `as_loaded` is
    the table as its file gave it, so that the planner's own entries can be told from the file's.
    `answers` settle how files are read, by shape. A schedule is worked out from all this, and is
    stored only when it is handed over.
    """

    inputs: Inputs
    result: Result | None = None
    facts: Facts = field(default_factory=Facts)
    own: MachineWeek = field(default_factory=MachineWeek)
    records: Records = field(default_factory=Records)
    pinned: dict[str, Result] = field(default_factory=dict)
    machines: dict[str, MachineWork] = field(default_factory=dict)
    defaults: Plant | None = None
    as_loaded: Table | None = None
    answers: dict[str, dict[str, str]] = field(default_factory=dict)
    kept_products: tuple[str, ...] = ()  # which an assignment leaves on today's machine

    @cached_property
    def machine(self) -> str:
        """The open one, as the table spells it. Empty while none is chosen."""
        return shares.open_machine(self.inputs.table, self.inputs.plant)

    @property
    def fresh_result(self) -> Result | None:
        """The result, unless the inputs have changed in a way that could change its plans."""
        return self.result if self.result and self.result.answers(self.inputs) else None

    @cached_property
    def basis(self) -> Basis:
        """Raises InputError while there is no wheel, unless the machine can do without one."""
        on_line = self.own.on_line if self.result else ""  # which decides the next changeover
        guests = shares.guests(self.inputs.table, self.machine, self.own.firm, on_line)
        if self.result:
            return replace(Basis.of(self.inputs, self.result), facts=self.facts, guests=guests)
        basis = Basis(None, self.inputs, facts=self.facts, guests=guests)
        spare = guests and shares.is_spare(self.inputs.table, self.machine)
        if spare or not self.needs_wheel:
            return basis
        raise InputError("There is no plan yet. Press Run on the Plan page.")

    @property
    def needs_wheel(self) -> bool:
        """Whether the open machine's schedule keeps to a wheel, and does not follow the cost."""
        inputs = self.inputs
        return not inputs.table.has_units or followed(inputs.reading.line, self.own) == "wheel"

    @cached_property
    def handovers(self) -> tuple[Handover, ...]:
        """The open machine's, but for those that the planner says it did not run."""
        record = self.records.machines.get(self.machine)
        return tuple(h for h in (record.handovers if record else ()) if h.serial > self.own.void)

    @cached_property
    def given(self) -> Issue | None:
        """The schedule that the open machine's crew has for this start, less what is made."""
        issues = [each.schedule for each in self.handovers if each.schedule.now <= self.facts.now]
        if not issues or issues[-1].now == self.facts.now:
            return issues[-1] if issues else None
        done = self.facts.made.keys() - {run.number for run in self.own.firm}  # but for a rest
        runs = (
            r for r in issues[-1].runs if r.setup_start < self.facts.now or r.number not in done
        )
        return replace(issues[-1], runs=tuple(runs), missed=self.own.missed)

    @cached_property
    def week(self) -> WorkingWeek:
        """The open machine's own week, with its share of the plant's facts and its last record."""
        facts, table, closed = self.facts, self.inputs.table, self.facts.closed(self.machine)
        share, plant = shares.of_machine(table, self.machine), plant_machines(table)
        stock = shares.machine_stock(table, self.inputs.plant, facts, self.machine)
        several = len(plant) > 1 and self.machine in plant
        week = WorkingWeek(
            facts.start,
            start_time=facts.start_time,
            weeks=facts.weeks,
            closed=closed.days,
            closed_hours=closed.hours,
            forecast=shares.scaled(facts.forecast, share),
            orders=shares.scaled(facts.orders, share),
            shipped=shares.scaled(facts.shipped, share),
            batches=tuple(batch for each in stock.values() for batch in each.batches),
            letter=order_numbers.letter_of(plant.index(self.machine)) if several else "",
            last_numbers=self.records.last_numbers,
            **self.own.by_name(),
        )
        if not self.given:
            return week
        return replace(week, issued=week.issued or self.given, previous=self.given)

    @cached_property
    def schedule(self) -> DatedSchedule:
        """The open machine's dated runs: those that were handed over, or else a proposal."""
        from elsp.work.plant_schedule import schedule_of  # which looks at the other machines

        return schedule_of(self)

    @property
    def has_schedule(self) -> bool:
        """Whether the open machine has what a dated schedule is made from."""
        try:
            return bool(self.basis.line.units.hours_per_week)
        except InputError:
            return False

    def with_own(self, own: MachineWeek) -> "Scenario":
        """The order numbers in it now count as used, whatever is undone later.

        A run that is no longer frozen is no longer for another machine's share.
        """
        used = [n for issue in (own.issued, own.previous) if issue for n in issue.last_numbers]
        records = self.records.with_numbers([*used, *(run.number for run in own.firm)])
        thawed = {run.number for run in self.own.firm} - {run.number for run in own.firm}
        made_for = {n: name for n, name in self.facts.made_for.items() if n not in thawed}
        return replace(self, own=own, records=records).with_facts(made_for=made_for)

    def with_week(self, week: WorkingWeek) -> "Scenario":
        """With what is the open machine's own in an edited `week`."""
        return self.with_own(replace(MachineWeek(**week.by_name()), previous=self.own.previous))

    def with_facts(self, **changes: object) -> "Scenario":
        return replace(self, facts=replace(self.facts, **changes))  # type: ignore[arg-type]

    def with_table(self, table: Table) -> "Scenario":
        return replace(self, inputs=replace(self.inputs, table=table))

    def dated(self) -> "Scenario":
        """With the default start date written down, so that the runs keep their dates."""
        if self.facts.start or not self.inputs.table.has_units:
            return self
        return self.with_facts(start=self.facts.first_day)

    def with_result(self, result: Result) -> "Scenario":
        """A place in the old cycle means nothing in a new one."""
        rates = one_speed(self.inputs.settings.rates)
        same = self.result is not None and self.result.plan(rates).runs == result.plan(rates).runs
        return replace(
            self, result=result, own=replace(self.own, first_run=self.own.first_run * same)
        )
