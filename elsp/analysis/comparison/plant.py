"""The wheels of all of a plant's machines, and their total."""

from dataclasses import dataclass

from elsp.analysis.comparison.case import Case, make_case, with_today
from elsp.analysis.plan.expected import expected_cost
from elsp.model.plan import Plan
from elsp.model.plant_plan import plant_cost
from elsp.work import machines
from elsp.work.scenario import Scenario


@dataclass(frozen=True)
class PlantCase:
    """The cases of all of a plant's machines.

    `cases` are by machine. Both are empty for someone with one line.

    Machines may work different hours, so costs here are in the unit that is shown, such as a year.
    """

    cases: dict[str, Case]
    unplanned: tuple[str, ...]

    @property
    def costs(self) -> list[float]:
        """Against today's they are as scheduled, as on each machine's own sheet."""
        if self.costs_today:
            return [_as_scheduled(case.proposed) for case in self.cases.values()]
        return [plant_cost([case.proposed]) for case in self.cases.values()]

    @property
    def costs_today(self) -> list[float] | None:
        """None unless every machine has a plan for today."""
        todays = [case.today for case in self.cases.values() if case.today]
        costs = [_as_scheduled(today.plan) for today in todays]
        return costs if len(costs) == len(self.cases) else None


def _as_scheduled(plan: Plan) -> float:
    return expected_cost(plan) * plan.line.units.cost.factor


def plant_case(work: Scenario, opened: Case | None = None) -> PlantCase:
    """Make the case for each machine that has a wheel.

    `opened` is the open machine's case, if more is known of that.
    """
    each = machines.machine_work(work)
    cases = {name: make_case(own.inputs, own.result) for name, own in each.items() if own.result}
    if opened and work.machine in cases:
        cases[work.machine] = opened
    cases = {name: case if case is opened else with_today(case) for name, case in cases.items()}
    return PlantCase(cases, tuple(name for name in each if name not in cases))
