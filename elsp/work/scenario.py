"""All of a planner's work, as one frozen value."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.line import is_overloaded
from elsp.model.week import WorkingWeek
from elsp.tables.table import Plant, Table
from elsp.work.basis import Basis
from elsp.work.study import Inputs, Result, Settings


@dataclass(frozen=True)
class MachineWork:
    """The settings, wheel and week of a machine that is not open."""

    plant: Plant
    settings: Settings
    result: Result | None
    week: WorkingWeek


@dataclass(frozen=True)
class Scenario:
    """`inputs`, `result` and `week` are those of the machine that is open. All share the table.

    `machines` holds the others that have been opened, and `defaults` the plant's settings, from
    which a machine starts. `as_loaded` is the table as its file gave it, so that the planner's own
    entries can be told from the file's. `answers` settle how Monday's files are read, by shape.
    """

    inputs: Inputs
    result: Result | None = None
    week: WorkingWeek = field(default_factory=WorkingWeek)
    pinned: dict[str, Result] = field(default_factory=dict)
    machines: dict[str, MachineWork] = field(default_factory=dict)
    defaults: Plant | None = None
    as_loaded: Table | None = None
    answers: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def fresh_result(self) -> Result | None:
        """The result, unless the inputs have changed in a way that could change its plans."""
        return self.result if self.result and self.result.answers(self.inputs) else None

    @cached_property
    def basis(self) -> Basis:
        """Raises InputError while there is no wheel, unless the line is too full to have one."""
        if self.result:
            return Basis.of(self.inputs, self.result)
        if self.inputs.table.has_units and is_overloaded(self.inputs.reading.line):
            return Basis(None, self.inputs)
        raise InputError("There is no plan yet. Press Run on the Plan page.")

    @cached_property
    def schedule(self) -> DatedSchedule:
        """The open machine's dated runs, from today's stock."""
        return self.basis.schedule(self.week)

    @property
    def weeks(self) -> list[WorkingWeek]:
        """Of every machine."""
        return [self.week, *(machine.week for machine in self.machines.values())]

    def with_every_week(self, change: Callable[[WorkingWeek], WorkingWeek]) -> "Scenario":
        machines = {name: replace(m, week=change(m.week)) for name, m in self.machines.items()}
        return replace(self, week=change(self.week), machines=machines)

    def with_table(self, table: Table) -> "Scenario":
        return replace(self, inputs=replace(self.inputs, table=table))

    def dated(self) -> "Scenario":
        """With the default start date written down, so that the runs keep their dates."""
        if all(week.start for week in self.weeks) or not self.inputs.table.has_units:
            return self
        return self.with_every_week(lambda week: replace(week, start=week.first_day))

    def with_result(self, result: Result) -> "Scenario":
        """A place in the old cycle means nothing in a new one."""
        rates = self.inputs.settings.rates
        same = self.result is not None and self.result.plan(rates).runs == result.plan(rates).runs
        week = self.week if same else replace(self.week, first_run=0)
        return replace(self, result=result, week=week)
