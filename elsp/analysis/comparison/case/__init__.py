"""The case for a plan: against today's or, where that is not given, top speed against slowed."""

from dataclasses import dataclass
from functools import cached_property

from elsp.analysis.comparison.case.figures import Figure, Footprint, side_by_side
from elsp.analysis.comparison.today import Today, read_today
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.work.study import Inputs, Result


@dataclass(frozen=True)
class Case:
    """`inputs` are those that gave `result`. `today_faults` say why `today` could not be read."""

    inputs: Inputs
    result: Result
    proposed: Plan
    today: Today | None
    today_faults: tuple[str, ...] = ()
    out_of_date: bool = False

    @property
    def names(self) -> tuple[str, str]:
        return ("Today", "Proposed") if self.today else ("Top speed", "Slowed")

    @property
    def after(self) -> Plan:
        return self.proposed if self.today else self.result.fixed

    @cached_property
    def figures(self) -> list[Figure]:
        """The cost comes first."""
        before = Footprint.of_plan(self.result.traditional)
        if self.today:
            before = Footprint.of_today(self.today)
        return side_by_side(self.proposed.line, before, Footprint.of_plan(self.after))


def make_case(inputs: Inputs, result: Result) -> Case:
    """For the chosen plan. A result that is out of date is judged on its own inputs."""
    proposed, stale = result.plan(inputs.settings.rates), not result.answers(inputs)
    if stale:
        inputs = result.inputs
    try:
        return Case(inputs, result, proposed, read_today(inputs.reading), out_of_date=stale)
    except InputError as error:
        return Case(inputs, result, proposed, None, tuple(f.message for f in error.faults), stale)
