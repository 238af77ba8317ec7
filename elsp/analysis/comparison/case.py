"""The case for a plan: against today's or, where there is none, top speed against slowed."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from elsp.analysis.comparison.footprint import Footprint
from elsp.analysis.comparison.today import Today, TodayTyped, read_today, typed_today
from elsp.analysis.plan.slowing import slowing_saves
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.work.study import Inputs, Result


@dataclass(frozen=True)
class Case:
    """`inputs` are those that gave `result`, and `typed` is today's plan for the same line."""

    inputs: Inputs
    result: Result
    proposed: Plan
    typed: TodayTyped
    out_of_date: bool = False

    @cached_property
    def today(self) -> Today | None:
        return self.typed.today

    @cached_property
    def about_slowing(self) -> bool:
        """Whether it sets top speed against slowed."""
        return not self.today and slowing_saves(self.result.traditional, self.result.fixed)

    @property
    def after(self) -> Plan:
        return self.result.fixed if self.about_slowing else self.proposed

    @cached_property
    def footprints(self) -> tuple[Footprint | None, Footprint]:
        """Before and after. With no today, and nothing saved by slowing, the plan stands alone."""
        after = Footprint.of_plan(self.after)
        if self.today:
            return Footprint.of_today(self.today), after
        return Footprint.of_plan(self.result.traditional) if self.about_slowing else None, after


def make_case(inputs: Inputs, result: Result) -> Case:
    """For the chosen plan. A result that is out of date is judged on its own inputs."""
    proposed = result.plan(inputs.settings.rates)
    if result.answers(inputs):
        return Case(inputs, result, proposed, typed_today(inputs.reading))
    typed = _today_since(inputs, result) or typed_today(result.inputs.reading)
    return Case(result.inputs, result, proposed, typed, out_of_date=True)


def _today_since(inputs: Inputs, result: Result) -> TodayTyped | None:
    """Today's plan is often typed in after the search. Its intervals hold for the old line too."""
    line = result.fixed.line
    with suppress(InputError):
        today = read_today(inputs.reading)
        if today and today.line.index.keys() >= line.index.keys():
            now, then = today.line.units.interval, line.units.interval
            if now.unit == then.unit:
                own = (today.intervals[today.line.index[name]] for name in line.names)
                return TodayTyped(line, tuple(time * now.factor / then.factor for time in own))
    return None
