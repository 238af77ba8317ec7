"""The case for a plan: against today's or, where there is none, top speed against slowed."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from elsp.analysis.comparison.footprint import Footprint
from elsp.analysis.comparison.lived import SideBySide
from elsp.analysis.comparison.today import AS_MUCH, TodayQuestion, remembered_answer
from elsp.analysis.comparison.trade import Trade, tradable
from elsp.analysis.comparison.typed_today import TodayTyped, typed_today
from elsp.analysis.plan.expected import expected_cost
from elsp.analysis.plan.slowing import slowing_saves
from elsp.model.errors import InputError
from elsp.model.plan import Plan
from elsp.model.stock_limits import LeastStock, StockSetting, limits_broken
from elsp.planning.today import Today
from elsp.work.study import Inputs, Result

# Of today's: a cost that is the same within the estimate's error, and stock that is worth saving.
_SAME_COST, _CLEARLY_LESS = 1.005, 0.95


class Choices(NamedTuple):
    """The cheapest plans within every limit: with no more stock than today, and with any stock."""

    lean: Plan | None
    cheapest: Plan


@dataclass(frozen=True)
class Case:
    """A result beside today's plan for the same line, as the manager's page argues it.

    `inputs` are those that gave `result`, and `typed` has today's intervals for the same line.

    The last three each take a search, and are added as they are found.
    """

    inputs: Inputs
    result: Result
    proposed: Plan
    typed: TodayTyped
    out_of_date: bool = False
    today: Today | None = None
    trade: Trade | None = None
    lived: SideBySide | None = None

    @cached_property
    def today_question(self) -> TodayQuestion | None:
        return TodayQuestion.of(self.typed, self.inputs.options)

    @property
    def curve_limits(self) -> list[StockSetting]:
        """Those that a curve can trade against today's plan. There is none for an old result."""
        return tradable(self.proposed.line, True) if self.today and not self.out_of_date else []

    @property
    def can_be_lived(self) -> bool:
        """Whether the table says enough for both plans to be lived, with nothing assumed."""
        line = self.proposed.line
        varies = line.units.hours_per_week and any(p.demand_sd for p in line.products)
        return bool(self.today and varies and not self.out_of_date)

    @property
    def curve_is_whole(self) -> bool:
        return bool(self.trade and self.trade.finished)

    @cached_property
    def choices(self) -> Choices:
        found = [self.proposed, *(self.trade.all_plans if self.trade else ())]
        allowed = [plan for plan in found if not limits_broken(self.proposed.line, plan)]
        allowed = sorted(allowed or found[:1], key=expected_cost)
        most = AS_MUCH * ((self.today and self.today.stock_value) or 0.0)
        lean = (plan for plan in allowed if most and (plan.mean_stock_value or 0) <= most)
        return Choices(next(lean, None), allowed[0])

    @cached_property
    def leanest_for_the_money(self) -> Plan | None:
        """A plan within every limit that holds clearly less stock than today, at about its cost."""
        if not (self.today and self.today.stock_value and self.trade):
            return None
        most_cost, most_stock = _SAME_COST * expected_cost(self.today.plan), self.today.stock_value
        fitting = (
            plan
            for plan in self.trade.all_plans
            if expected_cost(plan) <= most_cost and not limits_broken(self.proposed.line, plan)
            if (plan.mean_stock_value or 0) <= _CLEARLY_LESS * most_stock
        )
        return min(fitting, key=lambda plan: plan.mean_stock_value or 0, default=None)

    @cached_property
    def today_over_stock_limits(self) -> tuple[LeastStock, ...]:
        return limits_broken(self.proposed.line, self.today.plan) if self.today else ()

    @property
    def today_over_load(self) -> bool:
        return bool(self.today and self.today.plan.line.max_load != self.proposed.line.max_load)

    @property
    def today_breaks_limits(self) -> bool:
        return bool(self.today_over_stock_limits or self.today_over_load)

    @cached_property
    def about_slowing(self) -> bool:
        """Whether it sets top speed against slowed."""
        return not self.today and slowing_saves(self.result.traditional, self._slowed)

    @property
    def after(self) -> Plan:
        return self._slowed if self.about_slowing else self.proposed

    @property
    def _slowed(self) -> Plan:
        return self.result.slowed(self.proposed.rates)

    @cached_property
    def footprints(self) -> tuple[Footprint | None, Footprint]:
        """Before and after. With no today, and nothing saved by slowing, the plan stands alone."""
        if self.today:
            return Footprint.as_scheduled(self.today.plan), Footprint.as_scheduled(self.after)
        after = Footprint.of_plan(self.after)
        return Footprint.of_plan(self.result.traditional) if self.about_slowing else None, after


def make_case(inputs: Inputs, result: Result) -> Case:
    """Make the case for the chosen plan.

    A result that is out of date is judged on its own inputs.
    """
    proposed = result.plan(inputs.settings.rates)
    if result.answers(inputs):
        return Case(inputs, result, proposed, typed_today(inputs.reading))
    typed = _today_since(inputs, result) or typed_today(result.inputs.reading)
    return Case(result.inputs, result, proposed, typed, out_of_date=True)


def with_today(case: Case) -> Case:
    """Add today's plan to the case, if it is given. That takes a search the first time."""
    question = None if case.today else case.today_question
    return replace(case, today=remembered_answer(question)) if question else case


def _today_since(inputs: Inputs, result: Result) -> TodayTyped | None:
    """Today's plan is often typed in after the search. Its intervals hold for the old line too."""
    line = result.fixed.line
    with suppress(InputError):
        today = typed_today(inputs.reading)
        if today.whole and today.line.index.keys() >= line.index.keys():
            now, then = today.line.units.interval, line.units.interval
            if now.unit == then.unit:
                own = (today.intervals[today.line.index[name]] for name in line.names)
                return TodayTyped(line, tuple(time * now.factor / then.factor for time in own))
    return None
