"""What a run list stands on: a wheel, which may be out of date, and today's table and stock."""

from dataclasses import dataclass
from functools import cached_property

from elsp.model.dated import DatedSchedule
from elsp.model.errors import InputError
from elsp.model.line import Line
from elsp.model.plan import Plan
from elsp.model.week import WorkingWeek
from elsp.scheduling import make_schedule
from elsp.tables.weekly.updates import stock_counts
from elsp.work.study import Inputs, Result


@dataclass(frozen=True)
class Basis:
    """`earlier` are the inputs that gave the plan, if today's would give another.

    A line that is too full for any wheel has no `plan`.
    """

    plan: Plan | None
    inputs: Inputs
    earlier: Inputs | None = None

    @classmethod
    def of(cls, inputs: Inputs, result: Result) -> "Basis":
        earlier = result.inputs.with_settings(rates=inputs.settings.rates)
        return cls(
            result.plan(inputs.settings.rates), inputs, None if result.answers(inputs) else earlier
        )

    @cached_property
    def today(self) -> Line | None:
        """The line as the table now has it. None while that cannot stand in for the wheel's."""
        try:
            line = self.inputs.reading.line
        except InputError:
            return None
        same_unit = not self.plan or line.units.time_unit == self.plan.line.units.time_unit
        return line if same_unit else None

    @property
    def line(self) -> Line:
        return self.today or self.wheel_line

    @property
    def inputs_of_line(self) -> Inputs:
        """The inputs that gave `line`."""
        return self.inputs if self.today else self.earlier or self.inputs

    @property
    def wheel_line(self) -> Line:
        """With the figures that the wheel was designed for."""
        return self.plan.line if self.plan else self.inputs.reading.line

    @cached_property
    def _count(self) -> tuple[dict[str, float | None], list[str]]:
        stock, faults = stock_counts(self.inputs.table, self.inputs.plant)
        return stock, [fault.message for fault in faults]

    @property
    def stock(self) -> dict[str, float | None]:
        """Today's count by name, however old the plan. None for a blank or unreadable cell."""
        return self._count[0]

    @property
    def unreadable(self) -> list[str]:
        """The reader's message for each stock cell that it cannot read."""
        return self._count[1]

    @property
    def on_hand(self) -> list[float | None]:
        """The same, in the order of the plan's products."""
        return [self.stock.get(name) for name in self.wheel_line.names]

    def schedule(self, week: WorkingWeek) -> DatedSchedule:
        """A product that has not been counted for this start has what it should have left."""
        return make_schedule(self.plan, week, self.stock | week.standing_in(self.stock), self.today)
