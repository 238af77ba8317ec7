"""All of a planner's work, as one frozen value."""

from dataclasses import dataclass, field, replace
from itertools import chain, count

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.week import WorkingWeek
from elsp.work.study import Inputs, Result


@dataclass(frozen=True)
class Scenario:
    inputs: Inputs
    result: Result | None = None
    week: WorkingWeek = field(default_factory=WorkingWeek)
    pinned: dict[str, Result] = field(default_factory=dict)

    def dated(self) -> "Scenario":
        """With the default start date written down, so that the runs keep their dates."""
        if self.week.start or not self.inputs.table.has_units:
            return self
        return replace(self, week=replace(self.week, start=self.week.first_day))

    def with_result(self, result: Result) -> "Scenario":
        """A place in the old cycle means nothing in a new one."""
        rates = self.inputs.settings.rates
        same = self.result is not None and self.result.plan(rates).runs == result.plan(rates).runs
        week = self.week if same else replace(self.week, first_run=0)
        return replace(self, result=result, week=week)

    def pins_missing_from(self, other: "Scenario") -> dict[str, Result]:
        theirs = {name: pin.inputs for name, pin in other.pinned.items()}
        return {name: pin for name, pin in self.pinned.items() if theirs.get(name) != pin.inputs}

    def with_pins(self, more: dict[str, Result]) -> "Scenario":
        """A name that is taken gets a number."""
        pinned = dict(self.pinned)
        for name, pin in more.items():
            names = chain([name], (f"{name} ({copy})" for copy in count(2)))
            pinned[next(free for free in names if free not in pinned)] = pin
        if len(pinned) > ceilings.PINNED_SCENARIOS:
            raise InputError(
                f"That makes {len(pinned)} pinned scenarios, and the limit is "
                f"{ceilings.PINNED_SCENARIOS}. Remove some on the Compare page first."
            )
        return replace(self, pinned=pinned)
